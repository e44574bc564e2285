"""The pictures of a web's yield curves, and of Pope's model beside the web it came from."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ecobox.arrays import Floats
from ecobox.dynamics.reference_points import DEPLETED, PopeApproximation, ReferencePoints
from ecobox.errors import EcoboxError
from ecobox.present.plots.panels import chosen_groups, from_zero, legend_above, panels, require_kind
from ecobox.present.plots.style import BLUE, GREY, INK, RED
from ecobox.text import list_names, rounded, shorten
from ecobox.yields.pope_system import get_surface

_CELLS = 33


def draw_curves(
    points: ReferencePoints,
    figure: Figure,
    kind: str = "fleets",
    groups: Sequence[str] | None = None,
) -> None:
    require_kind(kind, ("fleets", "groups", "trade_off"))
    if kind == "groups":
        _groups(points, figure, chosen_groups(list(points.groups.index), groups))
    else:
        (_fleets if kind == "fleets" else _trade_off)(points, figure)


def _fleets(points: ReferencePoints, figure: Figure) -> None:
    curves = dict(iter(points.fleet_curves.groupby("fleet", sort=False)))
    grid = panels(figure, list(map(str, curves)), "Steady effort, as a multiple of the model's")
    for axes, curve in zip(grid, curves.values(), strict=True):
        axes.plot(curve["effort"], curve["landings"], color=BLUE, label="All landings")
        if (curve["own_landings"] != curve["landings"]).any():
            axes.plot(
                curve["effort"],
                curve["own_landings"],
                "--",
                color=INK,
                linewidth=1.3,
                label="That fleet's",
            )
        top = curve.iloc[int(curve["landings"].argmax())]
        if 0 < top["effort"] < points.max_effort:
            axes.plot(top["effort"], top["landings"], "o", color=BLUE, label="The most")
        more = curve[curve["depleted"].diff() > 0]
        axes.plot(more["effort"], more["landings"], "x", color=RED, label="More groups depleted")
        axes.axvline(1, color=GREY, linewidth=1, label="Now")
        from_zero(axes)
    figure.supylabel(f"Landings ({points.web.model.unit} a year)", fontsize=11)
    legend_above(figure, grid)


def _groups(points: ReferencePoints, figure: Figure, groups: list[str]) -> None:
    grid = panels(figure, groups, "Fishing mortality F (per year)")
    for axes, name in zip(grid, groups, strict=True):
        row, own = points.groups.loc[name], points.group_curves.query("group == @name")
        for web, suffix, colour, line, label in (
            ("responding", "", BLUE, "-", "The web responds"),
            ("held", "_alone", RED, "--", "The web is held still"),
        ):
            curve = own[own["web"] == web]
            axes.plot(curve["f"], curve["catch"], line, color=colour, label=label)
            axes.plot(row[f"f_msy{suffix}"], row[f"msy{suffix}"], "o", color=colour, markersize=5)
        axes.plot(row["f"], row["catch"], "D", color=INK, markersize=5, label="Now")
        from_zero(axes)
    figure.supylabel(f"Catch at equilibrium ({points.web.model.unit} a year)", fontsize=11)
    legend_above(figure, grid)


def _trade_off(points: ReferencePoints, figure: Figure) -> None:
    table, axes = points.trade_off, figure.subplots()
    axes.plot(100 * table.index, table["landings"], "o-", color=BLUE, clip_on=False)
    for row in table[table["depleted"] > 0].reset_index().to_dict("records"):
        text = (
            f"{row['depleted']:.0f} under {DEPLETED:.0%}"
            + f", {row['extinct']:.0f} extinct" * bool(row["extinct"])
        )
        axes.annotate(
            text,
            (100 * row["min_biomass"], row["landings"]),
            (8, 4),
            textcoords="offset points",
            color=RED,
        )
    axes.axhline(
        points.system["landings"]["Now"],
        color=GREY,
        linewidth=1,
        label="Landings now",
    )
    axes.set(
        xlabel="Every group is kept above (% of its unfished biomass)",
        ylabel=f"Most landings ({points.web.model.unit} a year)",
        title="Yield against depleted groups",
        xlim=(0, None),
    )
    from_zero(axes)
    axes.legend()


def draw_pope(pope: PopeApproximation, figure: Figure, pair: Sequence[str] | None = None) -> None:
    """Any others stay as they are fished now."""
    names, base, axes = list(pope.base.index), pope.base.to_numpy(), figure.subplots()
    pair = names[:2] if pair is None else list(pair)
    if len(set(pair)) != min(len(names), 2) or not set(pair) <= set(names):
        raise EcoboxError(f"pair must be two of {list_names(names)}.")
    own = [names.index(name) for name in pair]
    reach = np.maximum(1.8 * pope.system.optimum.species["f_alone"].to_numpy(), 1.6 * base)[own]
    what = "F of {} (per year)" if pope.base.name == "f" else "Effort of {} (× the model's)"
    axes.set_xlabel(what.format(shorten(pair[0])))
    if len(own) == 1:
        f = np.linspace(0, reach[0], 2 * _CELLS)[:, None]
        axes.plot(f, pope.full_yields(f), color=BLUE, label="The full model")
        axes.plot(f, pope.system.yields(f), "--", color=RED, label="Pope's parabola")
        axes.plot(base, pope.full_yields(base), "D", color=INK, label="Now")
        axes.set_ylabel(f"Yield ({pope.unit} a year)")
    else:
        figure.set_size_inches(6.8, 6.6)
        _isopleths(axes, pope, own, reach)
        axes.set_ylabel(what.format(shorten(pair[1])))
    near, far = (abs(pope.errors["error"][key]) for key in ("±25%", "±50%"))
    axes.set_title(
        f"Total yield ({pope.unit} a year). Pope's is off by up to {near:.1%}\n"
        f"within 25% of the fishing now, and {far:.1%} within 50%."
    )
    figure.legend(loc="outside lower center", ncols=3)


def _isopleths(axes: Axes, pope: PopeApproximation, own: list[int], reach: Floats) -> None:
    def grid(cells: int) -> tuple[Floats, Floats, Floats]:
        x, y = np.meshgrid(*(np.linspace(0, end, cells) for end in reach))
        f: Floats = np.tile(pope.base.to_numpy(), (cells, cells, 1))
        f[..., own[0]], f[..., own[1]] = x, y
        return x, y, f

    x, y, f = grid(_CELLS)
    f[1::2] = f[1::2, ::-1]  # to and fro, so that each equilibrium is near the last
    full = pope.full_yields(f).sum(axis=-1)
    full[1::2] = full[1::2, ::-1]
    ticks = MaxNLocator(11, steps=[1, 2, 2.5, 5, 10]).tick_values(0, full.max())
    levels = [level for level in ticks if level > 0]
    axes.contourf(x, y, full, [0, *levels], cmap="Blues", vmin=0, vmax=2.6 * full.max())
    axes.clabel(
        axes.contour(x, y, full, levels, colors=BLUE, linewidths=1.2), fmt=rounded, fontsize=9
    )

    x, y, f = grid(6 * _CELLS)
    # Pope's surface breaks off where one of them drops out.
    is_broken = (get_surface(pope.system).stocks(f) <= 0).any(axis=-1)
    approximate = np.ma.masked_where(is_broken, pope.system.yields(f).sum(axis=-1))
    lines = axes.contour(x, y, approximate, levels, colors=RED, linewidths=1.2, linestyles="dashed")
    axes.clabel(lines, fmt=rounded, fontsize=9)
    axes.plot([], [], color=BLUE, linewidth=1.2, label="The full model")
    axes.plot([], [], "--", color=RED, linewidth=1.2, label="Pope's, until one drops out")
    axes.plot(*pope.base.iloc[own], "D", color=INK, label="Now", clip_on=False)
    axes.grid(visible=False)
