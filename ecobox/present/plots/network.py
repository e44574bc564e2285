"""Plots of a food web's network analysis, mortality and PREBAL diagnostics."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import LogLocator

from ecobox.analysis.checks import fit_trends
from ecobox.analysis.network import Network, network as analyse_network
from ecobox.arrays import Floats, ratio
from ecobox.errors import EcoboxError
from ecobox.massbalance import FoodWeb, get_solved
from ecobox.present.plots.panels import choose_groups, label_log_axis, require_kind
from ecobox.present.plots.style import BLUE, GREEN, GREY, INK, ORANGE, PALE_GREY, RED, SKY
from ecobox.text import list_names, rounded, shorten

_MAX_GROUPS = 150
_ROMAN = ("I", "II", "III", "IV", "V", "VI")
_POINTER = {"arrowstyle": "-", "color": PALE_GREY, "lw": 0.7, "relpos": (0, 0.5)}
_NAME_STYLE: dict[str, Any] = {"va": "center", "fontsize": 9, "arrowprops": _POINTER}


def draw_network(
    result: FoodWeb | Network,
    figure: Figure,
    kind: str | None = None,
    groups: Sequence[str] | None = None,
) -> None:
    """Draw one kind of plot of a food web."""
    kinds = (*_BY_GROUP, *_OF_THE_WHOLE)
    if kind is None:
        raise EcoboxError(f"a food web has several plots; set kind to {list_names(kinds, 'or')}.")
    require_kind(kind, kinds)
    # PREBAL and the causes of mortality are for finding out why a food web does not balance.
    build = Network if kind in ("prebal", "mortality") else analyse_network
    network = result if isinstance(result, Network) else build(result)
    if get_solved(network.web).is_qualitative:
        raise EcoboxError("a qualitative food web has no flows to plot; diagram() draws its links.")
    if kind in _BY_GROUP:
        if groups is None and len(network.web.groups) > _MAX_GROUPS:
            raise EcoboxError(f"this plot takes up to {_MAX_GROUPS} groups; list some in groups=.")
        _BY_GROUP[kind](network, figure, groups)
    elif groups is not None:
        raise EcoboxError(f"groups= can be used only with the kinds {list_names(_BY_GROUP)}.")
    else:
        _OF_THE_WHOLE[kind](network, figure)


def _draw_impacts(network: Network, figure: Figure, groups: Sequence[str] | None) -> None:
    chosen = choose_groups(list(network.impacts.index), groups)
    table = network.impacts.loc[chosen, chosen]
    side, size = 4.2 + 0.125 * len(table), 10 if len(table) < 25 else 8
    figure.set_size_inches(side + 0.8, side)
    axes, names = figure.subplots(), list(map(shorten, table.index))
    limit = float(np.quantile(np.abs(table.to_numpy()), 0.99)) or 1
    image = axes.imshow(table, cmap="RdBu", vmin=-limit, vmax=limit, interpolation="none")
    axes.set_xticks(range(len(names)), names, rotation=90, fontsize=size)
    axes.set_yticks(range(len(names)), names, fontsize=size)
    axes.tick_params(length=0)
    axes.grid(visible=False)
    axes.set(xlabel="Impacted group", ylabel="Impacting group", title="Mixed trophic impact")
    figure.colorbar(image, shrink=0.4, extend="both", label="Negative (red) or positive (blue)")


def _name_points(axes: Axes, names: list[str], x: Floats, y: Floats, which: Any) -> None:
    """Name the points `which` in a column at the right, in order of height so none collide."""
    chosen = sorted(which, key=lambda i: y[i])
    heights = axes.transLimits.transform(axes.transScale.transform(np.column_stack([x, y])))[:, 1]
    places: list[float] = []
    for i in chosen:
        places.append(max(heights[i], places[-1] + 0.055 if places else 0))
    places = [min(place, 1 - 0.055 * (len(places) - n)) for n, place in enumerate(places)]
    for i, place in zip(chosen, places, strict=True):
        name, point = shorten(names[i], 30), (x[i], y[i])
        axes.annotate(name, point, (1.03, place), textcoords="axes fraction", **_NAME_STYLE)


def _draw_keystoneness(network: Network, figure: Figure) -> None:
    figure.set_size_inches(8.4, 5.2)
    axes, table = figure.subplots(), network.keystoneness.dropna()
    x, y = table["relative_impact"].to_numpy(), table["keystone_3"].to_numpy()
    axes.plot(x, y, "o", color=BLUE, alpha=0.8)
    axes.set(xlabel="Relative total impact", ylabel="Keystoneness (Valls' index)", xlim=(0, 1.04))
    axes.set(title="Keystone groups: a large impact for their biomass", ylim=axes.get_ylim())
    leaders = np.argsort(-y)[:10]
    axes.plot(x[leaders], y[leaders], "D", color=RED)
    _name_points(axes, list(table.index), x, y, leaders)


def _draw_spine(network: Network, figure: Figure) -> None:
    table = network.spine.loc[["all"]].query("throughput > 0").head(len(_ROMAN))
    figure.set_size_inches(1.2 + 1.9 * len(table), 3.6)
    axes = figure.subplots()
    axes.set(xlim=(-0.45, len(table) - 0.1), ylim=(-1.15, 1.1))
    axes.set_title(f"Lindeman spine (flows in {network.web.model.unit}/year)")
    axes.axis("off")

    def draw_arrow(start: tuple[float, float], end: tuple[float, float], colour: str) -> None:
        axes.annotate("", end, start, arrowprops={"arrowstyle": "-|>", "color": colour, "lw": 1.5})

    for x, level in enumerate(table.to_dict("records")):
        colour = GREEN if x == 0 else BLUE
        axes.add_patch(Rectangle((x - 0.25, -0.3), 0.5, 0.6, fc=f"{colour}22", ec=colour))
        efficiency = f"TE {rounded(level['transfer_efficiency'])}%" if x else "with detritus"
        axes.text(x, 0.17, _ROMAN[x], ha="center", va="center", weight="bold")
        text = f"B {rounded(level['biomass'])}\n{efficiency}"
        axes.text(x, -0.1, text, ha="center", va="center", fontsize=9)
        draw_arrow((x + 0.25, 0), (x + 0.75, 0), INK)
        axes.text(x + 0.5, 0.06, rounded(level["predation"]), ha="center", fontsize=9)
        for key, title, offset, side, hue in (
            ("export", "catch and export" if x else "export", 0, 1, ORANGE if x else GREY),
            ("respiration", "respiration", -0.2, -1, GREY),
            ("flow_to_detritus", "to detritus", 0.2, -1, GREY),
        ):
            if level[key]:
                draw_arrow((x + offset, 0.3 * side), (x + offset, 0.65 * side), hue)
                text = f"{title}\n{rounded(level[key])}"
                axes.text(x + 1.1 * offset, 0.83 * side, text, ha="center", va="center", fontsize=9)


def _draw_mortality(network: Network, figure: Figure, groups: Sequence[str] | None) -> None:
    web = network.web
    chosen = choose_groups(list(web.mortality.index), groups)
    causes = np.hstack([web.predation_mortality.loc[chosen], web.fishing_mortality.loc[chosen]])
    names = [*web.predation_mortality, *web.fishing_mortality]
    rates, predators = web.mortality.loc[chosen].fillna(0), web.predation_mortality.shape[1]
    # With an EE above 1, other mortality is negative, so the bar is what predators and fleets take.
    total = np.nansum(causes, axis=1) + rates["other"].clip(lower=0).to_numpy()
    percents = 100 * ratio(np.nan_to_num(causes), total[:, None])
    figure.set_size_inches(10, 1.6 + 0.23 * len(rates))
    axes, bars = figure.subplots(), []
    predation, fishing = (0, predators, (SKY, "#a9d7f3")), (predators, None, (ORANGE, "#f4cf7d"))
    for row, own in enumerate(percents):
        left = 0.0
        for start, end, colours in (predation, fishing):
            part = own[start:end]
            named = [i for i in np.argsort(-part) if part[i] >= 8]
            for i in named:
                bars.append((row, part[i], left, colours[0]))
                text = shorten(names[start + i], int(part[i] * 1.25) - 1)
                middle = left + part[i] / 2
                axes.text(middle, row, text, ha="center", va="center_baseline", fontsize=8)
                left += part[i]
            bars.append((row, rest := part.sum() - part[named].sum(), left, colours[1]))
            left += rest
        bars.append((row, 100 - left, left, "#e4e6e8"))
    rows, widths, lefts, hues = zip(*(bar for bar in bars if bar[1] > 0.01), strict=True)
    axes.barh(rows, widths, 0.85, lefts, color=hues, edgecolor="white", linewidth=0.8)
    for title, hue in (("Predation", SKY), ("Fishing", ORANGE), ("Other mortality", "#e4e6e8")):
        axes.fill([], [], color=hue, label=title)
    axes.set_yticks(range(len(rates)), list(map(shorten, rates.index)), fontsize=9)
    axes.set(xlim=(0, 100), ylim=(len(rates) - 0.4, -0.6), title="Causes of mortality")
    axes.set_xlabel("Percentage of total mortality (a pale part combines several small causes)")
    axes.grid(visible=False)
    figure.legend(loc="outside lower center", ncols=3, fontsize=10)


def _draw_prebal(network: Network, figure: Figure) -> None:
    figure.set_size_inches(11.5, 7.4)
    trends, unit = fit_trends(get_solved(network.web).state), network.web.model.unit
    if not trends:
        raise EcoboxError("PREBAL needs at least three living groups, at different trophic levels.")
    for number, trend in enumerate(trends, 1):
        axes = figure.add_subplot(2, 2, number)
        ends = np.array([trend.levels.min(), trend.levels.max()])
        axes.semilogy(ends, 10 ** (trend.intercept + trend.slope * ends), color=GREY, linewidth=1.3)
        label_log_axis(axes.yaxis)
        if trend.values.max() < 100 * trend.values.min():
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.plot(trend.levels, trend.values, "o", color=BLUE, alpha=0.8, markersize=5)
        axes.plot(trend.levels[trend.outliers], trend.values[trend.outliers], "D", color=RED)
        axes.set(xlabel="Trophic level", ylim=axes.get_ylim(), xlim=axes.get_xlim())
        axes.set_ylabel(f"{trend.title} ({unit if trend.title == 'Biomass' else 'per year'})")
        axes.set_title(f"{trend.title}: × {rounded(10**trend.slope, 2)} per trophic level")
        furthest = np.argsort(-np.abs(trend.distance))[:5]
        _name_points(axes, trend.names, trend.levels, trend.values, furthest)


_BY_GROUP = {"impacts": _draw_impacts, "mortality": _draw_mortality}
_OF_THE_WHOLE = {"keystoneness": _draw_keystoneness, "spine": _draw_spine, "prebal": _draw_prebal}
