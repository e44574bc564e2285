"""Plots of a food web's equilibrium yields, and of Pope's approximation to them."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ecobox.arrays import Floats
from ecobox.dynamics.reference_points import DEPLETED, PopeApproximation, ReferencePoints
from ecobox.present.plots import panels
from ecobox.present.plots.style import BLUE, GREY, INK, RED
from ecobox.text import rounded, shorten
from ecobox.yields.pope_system import get_surface

_CELLS = 33


def draw_reference_points(
    points: ReferencePoints,
    figure: Figure,
    kind: str = "fleets",
    groups: Sequence[str] | None = None,
) -> None:
    """Draw the yield curves by fleet or by group, or the trade-off between yield and biomass."""
    panels.require_kind(kind, ("fleets", "groups", "trade_off"))
    if kind == "groups":
        _draw_groups(points, figure, panels.choose_groups(list(points.groups.index), groups))
    else:
        (_draw_fleets if kind == "fleets" else _draw_trade_off)(points, figure)


def _draw_fleets(points: ReferencePoints, figure: Figure) -> None:
    curves = {str(name): curve for name, curve in points.fleet_curves.groupby("fleet", sort=False)}
    x_label = "Relative effort (Ecopath baseline = 1), at equilibrium"
    grid = panels.add_panels(figure, list(curves), x_label)
    for axes, curve in zip(grid, curves.values(), strict=True):
        effort, own = curve["effort"], curve["own_landings"]
        axes.plot(effort, curve["landings"], color=BLUE, label="Total landings")
        if (own != curve["landings"]).any():
            axes.plot(effort, own, "--", color=INK, linewidth=1.3, label="Landings of this fleet")
        top = curve.iloc[int(curve["landings"].argmax())]
        if 0 < top["effort"] < points.max_effort:
            axes.plot(
                top["effort"], top["landings"], "o", color=BLUE, label="Maximum total landings"
            )
        more = curve[curve["depleted"].diff() > 0]
        axes.plot(more["effort"], more["landings"], "x", color=RED, label="More groups depleted")
        axes.axvline(1, color=GREY, linewidth=1, label="Baseline effort")
        panels.start_at_zero(axes)
    figure.supylabel(f"Landings ({points.web.model.unit}/year)", fontsize=11)
    panels.add_legend_above(figure, grid)


def _draw_groups(points: ReferencePoints, figure: Figure, groups: list[str]) -> None:
    grid = panels.add_panels(figure, groups, "Fishing mortality F (per year), at equilibrium")
    for axes, name in zip(grid, groups, strict=True):
        row, own = points.groups.loc[name], points.group_curves.query("group == @name")
        for web, suffix, colour, line, label in (
            ("responding", "", BLUE, "-", "Multispecies"),
            ("held", "_alone", RED, "--", "Single-species"),
        ):
            curve = own[own["web"] == web]
            axes.plot(curve["f"], curve["catch"], line, color=colour, label=label)
            axes.plot(row[f"f_msy{suffix}"], row[f"msy{suffix}"], "o", color=colour, markersize=5)
        axes.plot(row["f"], row["catch"], "D", color=INK, markersize=5, label="Ecopath baseline")
        panels.start_at_zero(axes)
    figure.supylabel(f"Catch ({points.web.model.unit}/year)", fontsize=11)
    panels.add_legend_above(figure, grid)


def _draw_trade_off(points: ReferencePoints, figure: Figure) -> None:
    table, axes = points.trade_off, figure.subplots()
    axes.plot(100 * table.index, table["landings"], "o-", color=BLUE, clip_on=False)
    for row in table[table["depleted"] > 0].reset_index().to_dict("records"):
        text = f"{row['depleted']:.0f} depleted"
        text += f", {row['extinct']:.0f} extinct" if row["extinct"] else ""
        point = 100 * row["min_biomass"], row["landings"]
        axes.annotate(text, point, (8, 4), textcoords="offset points", color=RED)
    baseline = points.system["landings"]["Now"]
    axes.axhline(baseline, color=GREY, linewidth=1, label="Landings at baseline effort")
    axes.set_title(f"Yield and the number of depleted groups (below {DEPLETED:.0%} of unfished)")
    axes.set(xlim=(0, None), xlabel="Minimum biomass allowed for every group (% of unfished)")
    axes.set_ylabel(f"Maximum landings ({points.web.model.unit}/year)")
    panels.start_at_zero(axes)
    axes.legend()


def draw_pope_approximation(
    pope: PopeApproximation, figure: Figure, pair: Sequence[str] | None = None
) -> None:
    """Draw Pope's yield and the full model's. Those outside `pair` keep their baseline fishing."""
    names, base, axes = list(pope.base.index), pope.base.to_numpy(), figure.subplots()
    pair = names[:2] if pair is None else list(pair)
    own = panels.find_pair(names, pair, min(len(names), 2))
    reach = np.maximum(1.8 * pope.system.optimum.species["f_alone"].to_numpy(), 1.6 * base)[own]
    what = "F of {} (per year)" if pope.base.name == "f" else "Relative effort of {}"
    axes.set_xlabel(what.format(shorten(pair[0])))
    if len(own) == 1:
        f = np.linspace(0, reach[0], 2 * _CELLS)[:, None]
        axes.plot(f, pope.full_yields(f), color=BLUE, label="Full model")
        axes.plot(f, pope.system.yields(f), "--", color=RED, label="Pope's parabola")
        axes.plot(base, pope.full_yields(base), "D", color=INK, label="Ecopath baseline")
        axes.set_ylabel(f"Yield ({pope.unit}/year)")
    else:
        figure.set_size_inches(6.8, 6.6)
        _draw_isopleths(axes, pope, own, reach)
        axes.set_ylabel(what.format(shorten(pair[1])))
    near, far = (abs(pope.errors["error"][key]) for key in ("±25%", "±50%"))
    axes.set_title(
        f"Total yield ({pope.unit}/year). Pope's model has an error of up to {near:.1%}\n"
        f"within ±25% of baseline fishing, and up to {far:.1%} within ±50%."
    )
    figure.legend(loc="outside lower center", ncols=3, fontsize=10)


def _draw_isopleths(axes: Axes, pope: PopeApproximation, own: list[int], reach: Floats) -> None:
    def build_grid(cells: int) -> tuple[Floats, Floats, Floats]:
        x, y = np.meshgrid(*(np.linspace(0, end, cells) for end in reach))
        f: Floats = np.tile(pope.base.to_numpy(), (cells, cells, 1))
        f[..., own[0]], f[..., own[1]] = x, y
        return x, y, f

    x, y, f = build_grid(_CELLS)
    f[1::2] = f[1::2, ::-1]  # zigzag, so that each equilibrium is near the one before
    full = pope.full_yields(f).sum(axis=-1)
    full[1::2] = full[1::2, ::-1]
    ticks = MaxNLocator(11, steps=[1, 2, 2.5, 5, 10]).tick_values(0, full.max())
    levels = [level for level in ticks if level > 0]
    axes.contourf(x, y, full, [0, *levels], cmap="Blues", vmin=0, vmax=2.6 * full.max())
    lines = axes.contour(x, y, full, levels, colors=BLUE, linewidths=1.2)
    axes.clabel(lines, fmt=rounded, fontsize=9)

    x, y, f = build_grid(6 * _CELLS)
    # Pope's surface breaks off where a stock drops out.
    is_broken = (get_surface(pope.system).stocks(f) <= 0).any(axis=-1)
    approximate = np.ma.masked_where(is_broken, pope.system.yields(f).sum(axis=-1))
    lines = axes.contour(x, y, approximate, levels, colors=RED, linewidths=1.2, linestyles="dashed")
    axes.clabel(lines, fmt=rounded, fontsize=9)
    axes.plot([], [], color=BLUE, linewidth=1.2, label="Full model")
    axes.plot([], [], "--", color=RED, linewidth=1.2, label="Pope's model, until a stock drops out")
    axes.plot(*pope.base.iloc[own], "D", color=INK, label="Ecopath baseline", clip_on=False)
    axes.grid(visible=False)
