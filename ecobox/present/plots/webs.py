"""The pictures of a web's network, and of its PREBAL diagnostics."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ecobox.analysis.checks import fit_trends
from ecobox.analysis.network import Network
from ecobox.arrays import Floats, ratio
from ecobox.errors import EcoboxError
from ecobox.massbalance import FoodWeb, get_solved
from ecobox.present.plots.panels import chosen_groups
from ecobox.present.plots.plot import no_plot
from ecobox.present.plots.style import BLUE, GREEN, GREY, INK, ORANGE, RED, SKY
from ecobox.text import list_names, quote, rounded, shorten

MOST_GROUPS = 150
_ROMAN = ("I", "II", "III", "IV", "V", "VI")


def draw(
    result: object, figure: Figure, kind: str | None = None, groups: Sequence[str] | None = None
) -> None:
    if not isinstance(result, FoodWeb | Network):
        raise no_plot()
    if kind is None or kind not in _KINDS:
        said = "a web has several plots" if kind is None else f"there is no plot {quote(kind)}"
        raise EcoboxError(f"{said}; its kind can be {list_names(_KINDS, 'or')}.")
    analysis = result if isinstance(result, Network) else Network(result)
    if get_solved(analysis.web).is_qualitative:
        raise EcoboxError("a qualitative web has no flows to plot; diagram() draws its links.")
    if kind in _BY_GROUP:
        if groups is None and len(analysis.web.groups) > MOST_GROUPS:
            raise EcoboxError(f"this plot takes up to {MOST_GROUPS} groups; choose with groups=.")
        _BY_GROUP[kind](analysis, figure, groups)
    elif groups is not None:
        raise EcoboxError(f"groups= goes with the kinds {list_names(_BY_GROUP)}.")
    else:
        _OF_THE_WHOLE[kind](analysis, figure)


def _impacts(analysis: Network, figure: Figure, groups: Sequence[str] | None) -> None:
    chosen = chosen_groups(list(analysis.impacts.index), groups)
    table = analysis.impacts.loc[chosen, chosen]
    side, size = 4.2 + 0.125 * len(table), 10 if len(table) < 25 else 8
    figure.set_size_inches(side + 0.8, side)
    axes, names = figure.subplots(), list(map(shorten, table.index))
    limit = float(np.quantile(np.abs(table.to_numpy()), 0.99)) or 1
    image = axes.imshow(table, cmap="RdBu", vmin=-limit, vmax=limit, interpolation="none")
    axes.set_xticks(range(len(names)), names, rotation=90, fontsize=size)
    axes.set_yticks(range(len(names)), names, fontsize=size)
    axes.tick_params(length=0)
    axes.grid(visible=False)
    axes.set(xlabel="Impacted", ylabel="Impacting", title="Mixed trophic impact")
    figure.colorbar(image, shrink=0.4, extend="both", label="Harms (red) or helps (blue); no unit")


def _label(axes: Axes, names: list[str], x: Floats, y: Floats, which: Any) -> None:
    """In a column at the right, in the order of height, so that no two collide."""
    chosen = sorted(which, key=lambda i: y[i])
    heights = axes.transLimits.transform(axes.transScale.transform(np.column_stack([x, y])))[:, 1]
    places: list[float] = []
    for i in chosen:
        places.append(max(heights[i], places[-1] + 0.055 if places else 0))
    places = [min(place, 1 - 0.055 * (len(places) - n)) for n, place in enumerate(places)]
    for i, place in zip(chosen, places, strict=True):
        axes.annotate(
            shorten(names[i], 30),
            (x[i], y[i]),
            (1.03, place),
            textcoords="axes fraction",
            va="center",
            fontsize=9,
            arrowprops={"arrowstyle": "-", "color": "#c9ced3", "lw": 0.7, "relpos": (0, 0.5)},
        )


def _keystoneness(analysis: Network, figure: Figure) -> None:
    figure.set_size_inches(8.4, 5.2)
    axes, table = figure.subplots(), analysis.keystoneness.dropna()
    x, y = table["relative_impact"].to_numpy(), table["keystone_3"].to_numpy()
    axes.plot(x, y, "o", color=BLUE, alpha=0.8)
    axes.set(
        xlabel="Total impact, as a share of the largest",
        ylabel="Keystoneness (Valls' index; no unit)",
        xlim=(0, 1.04),
    )
    axes.set(title="Keystone groups: a large impact for their biomass", ylim=axes.get_ylim())
    leaders = np.argsort(-y)[:10]
    axes.plot(x[leaders], y[leaders], "D", color=RED)
    _label(axes, list(table.index), x, y, leaders)


def _spine(analysis: Network, figure: Figure) -> None:
    table = analysis.spine.loc[["all"]].query("throughput > 0").head(len(_ROMAN))
    figure.set_size_inches(1.2 + 1.9 * len(table), 3.6)
    axes = figure.subplots()
    axes.set(xlim=(-0.45, len(table) - 0.1), ylim=(-1.15, 1.1))
    axes.set_title(f"Lindeman spine, in {analysis.web.model.unit} a year")
    axes.axis("off")

    def arrow(start: tuple[float, float], end: tuple[float, float], colour: str) -> None:
        axes.annotate("", end, start, arrowprops={"arrowstyle": "-|>", "color": colour, "lw": 1.5})

    for x, level in enumerate(table.to_dict("records")):
        colour = GREEN if x == 0 else BLUE
        axes.add_patch(
            FancyBboxPatch((x - 0.25, -0.3), 0.5, 0.6, "square,pad=0", fc=f"{colour}22", ec=colour)
        )
        efficiency = f"TE {rounded(level['transfer_efficiency'])}%" if x else "with detritus"
        axes.text(x, 0.17, _ROMAN[x], ha="center", va="center", weight="bold")
        axes.text(
            x,
            -0.1,
            f"B {rounded(level['biomass'])}\n{efficiency}",
            ha="center",
            va="center",
            fontsize=9,
        )
        arrow((x + 0.25, 0), (x + 0.75, 0), INK)
        axes.text(x + 0.5, 0.06, rounded(level["predation"]), ha="center", fontsize=9)
        for key, title, offset, side, hue in (
            ("export", "catch and export" if x else "exported", 0, 1, ORANGE if x else GREY),
            ("respiration", "respired", -0.2, -1, GREY),
            ("flow_to_detritus", "to detritus", 0.2, -1, GREY),
        ):
            if level[key]:
                arrow((x + offset, 0.3 * side), (x + offset, 0.65 * side), hue)
                text = f"{title}\n{rounded(level[key])}"
                axes.text(x + 1.1 * offset, 0.83 * side, text, ha="center", va="center", fontsize=9)


def _mortality(analysis: Network, figure: Figure, groups: Sequence[str] | None) -> None:
    web = analysis.web
    chosen = chosen_groups(list(web.mortality.index), groups)
    causes = np.hstack([web.predation_mortality.loc[chosen], web.fishing_mortality.loc[chosen]])
    names = [*web.predation_mortality, *web.fishing_mortality]
    rates, predators = web.mortality.loc[chosen].fillna(0), web.predation_mortality.shape[1]
    # With an EE above 1, the bar is what is taken.
    total = np.nansum(causes, axis=1) + rates["other"].clip(lower=0).to_numpy()
    shares = 100 * ratio(np.nan_to_num(causes), total[:, None])
    figure.set_size_inches(10, 1.6 + 0.23 * len(rates))
    axes, bars = figure.subplots(), []
    for row, own in enumerate(shares):
        left = 0.0
        for start, end, colours in (
            (0, predators, (SKY, "#a9d7f3")),
            (predators, None, (ORANGE, "#f4cf7d")),
        ):
            part = own[start:end]
            named = [i for i in np.argsort(-part) if part[i] >= 8]
            for i in named:
                bars.append((row, part[i], left, colours[0]))
                text = shorten(names[start + i], int(part[i] * 1.25) - 1)
                axes.text(
                    left + part[i] / 2, row, text, ha="center", va="center_baseline", fontsize=8
                )
                left += part[i]
            bars.append((row, rest := part.sum() - part[named].sum(), left, colours[1]))
            left += rest
        bars.append((row, 100 - left, left, "#e4e6e8"))
    rows, widths, lefts, hues = zip(*(bar for bar in bars if bar[1] > 0.01), strict=True)
    axes.barh(rows, widths, 0.85, lefts, color=hues, edgecolor="white", linewidth=0.8)
    for title, hue in (("Predation", SKY), ("Fishing", ORANGE), ("Other deaths", "#e4e6e8")):
        axes.fill([], [], color=hue, label=title)
    axes.set_yticks(range(len(rates)), list(map(shorten, rates.index)), fontsize=9)
    axes.set(
        xlim=(0, 100),
        ylim=(len(rates) - 0.4, -0.6),
        xlabel="Share of deaths (%); paler parts are several small causes",
    )
    axes.set_title("Who causes each group's mortality")
    axes.grid(visible=False)
    figure.legend(loc="outside lower center", ncols=3, fontsize=10)


def _prebal(analysis: Network, figure: Figure) -> None:
    figure.set_size_inches(11.5, 7.4)
    found, unit = fit_trends(get_solved(analysis.web).state), analysis.web.model.unit
    if not found:
        raise EcoboxError("the PREBAL plots need three living groups or more, at different levels.")
    for number, trend in enumerate(found, 1):
        axes, ends = (
            figure.add_subplot(2, 2, number),
            np.array([trend.levels.min(), trend.levels.max()]),
        )
        axes.semilogy(ends, 10 ** (trend.intercept + trend.slope * ends), color=GREY, linewidth=1.3)
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: rounded(value)))
        axes.yaxis.set_minor_formatter(NullFormatter())
        if trend.values.max() < 100 * trend.values.min():
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.plot(trend.levels, trend.values, "o", color=BLUE, alpha=0.8, markersize=5)
        axes.plot(trend.levels[trend.outliers], trend.values[trend.outliers], "D", color=RED)
        axes.set(xlabel="Trophic level", ylim=axes.get_ylim(), xlim=axes.get_xlim())
        axes.set_ylabel(f"{trend.title} ({unit if trend.title == 'Biomass' else 'per year'})")
        axes.set_title(f"{trend.title}: × {rounded(10**trend.slope, 2)} for each level")
        _label(
            axes, trend.names, trend.levels, trend.values, np.argsort(-np.abs(trend.distance))[:5]
        )


_BY_GROUP = {"impacts": _impacts, "mortality": _mortality}
_OF_THE_WHOLE = {"keystoneness": _keystoneness, "spine": _spine, "prebal": _prebal}
_KINDS = (*_BY_GROUP, *_OF_THE_WHOLE)
