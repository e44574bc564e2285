"""Pope's isopleths, and the yield along fixed F-ratios (Pauly 1981, Figures 1 to 5)."""

from collections.abc import Sequence
from itertools import cycle
from string import ascii_uppercase
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.ndimage import distance_transform_edt, uniform_filter

from ecobox.arrays import Floats
from ecobox.present.plots.panels import add_legend_below, find_pair
from ecobox.present.plots.style import (
    BLUE,
    GREEN,
    GREY,
    HOLLOW,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SHADE,
    SKY,
)
from ecobox.text import rounded
from ecobox.yields.pope_system import PopeSystem, Ray, get_surface

_RAY_COLOURS = (RED, GREEN, PURPLE, ORANGE, SKY)
_CELLS = 360


def draw_pope_system(
    system: PopeSystem,
    figure: Figure,
    ratios: Sequence[Sequence[float]] = (),
    pair: Sequence[str] | None = None,
) -> None:
    """Draw the isopleths of total yield and, beside them, the yield along any `ratios`."""
    rays = [system.along(ratio) for ratio in ratios]
    if len(system.names) == 1:
        _draw_along_rays(figure.subplots(), system, rays or [system.along([1])])
        return
    figure.set_size_inches((12.4, 6.2) if rays else (6.8, 6.6))
    panels = figure.subplots(1, 2 if rays else 1, squeeze=False)[0]
    if pair is None:
        largest = np.argsort(-system.optimum.species["yield"].fillna(0).to_numpy(), kind="stable")
        pair = [system.names[i] for i in sorted(largest[:2])]
    _draw_isopleths(panels[0], system, find_pair(system.names, pair), rays)
    if rays:
        _draw_along_rays(panels[1], system, rays)


def _draw_isopleths(axes: Axes, system: PopeSystem, pair: list[int], rays: list[Ray]) -> None:
    optimum, surface = system.optimum, get_surface(system)
    best: Floats = np.array(optimum.f.fillna(0), dtype=np.float64)
    alone = optimum.species["f_alone"].to_numpy()
    reach = np.maximum(2.5 * alone, 1.9 * best)[pair] * (1 if np.isfinite(optimum.msy) else 1.6)
    x, y = np.meshgrid(*(np.linspace(0, end, _CELLS if len(best) < 12 else 130) for end in reach))
    f: Floats = np.tile(best, (*x.shape, 1))
    f[..., pair[0]], f[..., pair[1]] = x, y
    *_, (present, _) = surface.drop_out_rounds(f)
    total = surface.partial_yields(f).sum(axis=-1)
    highest = optimum.msy if np.isfinite(optimum.msy) else float(np.quantile(total, 0.97))
    ticks = MaxNLocator(9, steps=[1, 2, 2.5, 5, 10]).tick_values(0, highest)
    levels = [level for level in ticks if 0 < level < 0.985 * highest]

    shades = np.ma.masked_where(~present[..., pair].all(axis=-1), total)
    bounds = [0, *levels, max(total.max(), highest) * 1.01]
    axes.contourf(x, y, shades, bounds, cmap="Blues", vmin=0, vmax=2.3 * highest)
    axes.set_facecolor(SHADE)
    # The surface jumps where a species drops out, so each side of such a line is drawn by itself.
    # Random weights give each set of absent species its own number.
    regions = (~present) @ np.random.default_rng(0).uniform(size=len(best))
    rays = rays if len(best) == 2 else []  # with more species, a ray leaves this plane
    directions = [np.array(ray.ratio)[pair] / reach for ray in rays]
    placed = [np.linspace(0, 1, 60)[:, None] * along / along.max() for along in directions]
    for region in np.unique(regions)[:12]:
        part = np.ma.masked_where(regions != region, total)
        if within := [level for level in levels if part.min() < level < part.max()]:
            lines = axes.contour(x, y, part, within, colors=BLUE, linewidths=1)
            _label_isopleths(axes, lines, part, (x, y), placed)
    axes.fill([], [], facecolor=SHADE, edgecolor=GREY, label="One species is lost")
    dashes = dict(zip(pair, ("--", "-."), strict=True))
    others = [int(i) for i in np.flatnonzero(best > 0) if i not in pair][:3]
    for species in [*pair, *others]:
        stock, dash = surface.stocks(f)[..., species], dashes.get(species, ":")
        if len(best) > 2:  # a species that has dropped out moves the lines of the others
            stock = uniform_filter(present[..., species] - 0.5, 5)
        if stock.min() < 0 < stock.max():
            axes.contour(x, y, stock, [0], colors=INK, linewidths=1.5, linestyles=[dash])
            label = f"{system.names[species]} drops out"
            axes.plot([], [], dash, color=INK, linewidth=1.5, label=label)
    _mark_optima(axes, system, pair)
    for letter, colour, ray in zip(ascii_uppercase, cycle(_RAY_COLOURS), rays):
        end = np.array(ray.ratio)[pair] / (np.array(ray.ratio)[pair] / reach).max()
        axes.plot([0, end[0]], [0, end[1]], color=colour, linewidth=1.6)
        circle = {"boxstyle": "circle,pad=0.15", "fc": "white", "ec": colour}
        text = axes.annotate(letter, tuple(0.95 * end), ha="center", va="center", bbox=circle)
        text.set(color=colour, fontweight="bold")
    names = [system.names[species] for species in pair]
    axes.set(xlim=(0, reach[0]), ylim=(0, reach[1]))
    axes.set_title("Total yield" + ", with the other species at their optimal F" * (len(best) > 2))
    axes.set(xlabel=f"F on {names[0]} (per year)", ylabel=f"F on {names[1]} (per year)")
    axes.grid(visible=False)
    add_legend_below(axes)


def _label_isopleths(
    axes: Axes, lines: ContourSet, part: Any, grid: tuple[Any, Any], placed: list[Any]
) -> None:
    """Label each isopleth where it is furthest from the edges and from the points in `placed`."""
    size, cells = np.array([axis.max() for axis in grid]), len(part)
    room = distance_transform_edt(np.pad(~np.ma.getmaskarray(part), 1))[1:-1, 1:-1] / cells
    spots = []
    for path in lines.get_paths():
        points = np.asarray(path.vertices)[::2] / size
        if not len(points):
            continue
        columns, rows = np.round(points * (cells - 1)).astype(int).T
        taken = np.vstack([[9, 9], *placed])
        nearest = np.linalg.norm(points[:, None] - taken, axis=2).min(axis=1)
        clearance = np.minimum(room[rows, columns], nearest)
        if clearance.max() > 0.025:
            placed.append(points[clearance.argmax()])
            spots.append(tuple(placed[-1] * size))
    if spots:
        axes.clabel(lines, fmt=rounded, fontsize=9, manual=spots)


def _mark_optima(axes: Axes, system: PopeSystem, pair: list[int]) -> None:
    optimum = system.optimum
    if np.isfinite(optimum.msy):
        point = optimum.f.to_numpy()[pair]
        label = f"MSY {rounded(optimum.msy)} at F = {rounded(point[0])}, {rounded(point[1])}"
        axes.plot(*point, "*", color=INK, markersize=15, label=label, clip_on=False, zorder=5)
    else:
        axes.plot([], [], " ", label="No maximum")
    for axis, species in enumerate(pair if len(system.names) == 2 else ()):
        own = optimum.species.iloc[species]
        label = f"MSY with only {system.names[species]} fished: {rounded(own['msy_alone'])}"
        axes.plot(*np.eye(2)[axis] * own["f_alone"], "os"[axis], label=label, zorder=4, **HOLLOW)


def _draw_along_rays(axes: Axes, system: PopeSystem, rays: list[Ray]) -> None:
    surface, msy = get_surface(system), system.optimum.msy
    scale = system.optimum.species["f_alone"].sum()
    tops = [ray.effort * sum(ray.ratio) for ray in rays if np.isfinite(ray.effort)]
    total_f = np.linspace(0, 2.15 * max(tops, default=scale), 900)
    for letter, colour, ray in zip(ascii_uppercase, cycle(_RAY_COLOURS), rays):
        f = np.outer(total_f, ray.ratio) / sum(ray.ratio)
        *_, (present, _) = surface.drop_out_rounds(f)
        total = surface.partial_yields(f).sum(axis=1)
        jumps = np.flatnonzero((present[1:] != present[:-1]).any(axis=1)) + 1
        ratio = " : ".join(map(rounded, ray.ratio[:4])) + " : …" * (len(ray.ratio) > 4)
        best = f"maximum {rounded(ray.best_yield)}" if np.isfinite(ray.best_yield) else "no maximum"
        # The line breaks where a species drops out, and dots bridge the gap.
        x, y = (np.insert(values, jumps, np.nan) for values in (total_f, total))
        axes.plot(x, y, color=colour, label=f"{letter} ({ratio}), {best}")
        for gap in (slice(jump - 1, jump + 1) for jump in jumps):
            axes.plot(total_f[gap], total[gap], ":", color=colour, linewidth=1.2)
        if np.isfinite(ray.effort):
            axes.plot(ray.effort * sum(ray.ratio), ray.best_yield, "o", color=colour)
    if np.isfinite(msy):
        axes.axhline(msy, color=GREY, linestyle="--", linewidth=1.2, label=f"MSY {rounded(msy)}")
    axes.set(xlim=(0, total_f[-1]), ylim=0, title="Yield along fixed F-ratios")
    axes.set(xlabel="Sum of F over all species (per year)", ylabel="Total yield (in units of a·F)")
    add_legend_below(axes)
