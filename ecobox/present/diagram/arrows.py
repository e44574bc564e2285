"""The path of each arrow, and a free place for its label.

Points are complex numbers. Each arrow is one smooth curve, bent just enough to miss the boxes.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ecobox.arrays import Flags, Floats, Indices
from ecobox.present.diagram.layout import Layout

Points = NDArray[np.complex128]

# Sideways shifts of the two control points, in units of the arrow's length.
_STEPS = (0, 0.07, -0.07, 0.15, -0.15, 0.25, -0.25, 0.38, -0.38, 0.55, -0.55)
_BENDS = np.array([(first, second) for first in _STEPS for second in _STEPS])
_ALONG = np.linspace(0, 1, 72)
_CELL = 6.0
_THINNEST, _THICKEST = 0.9, 6.5
# With more arrows than this, all are drawn straight, behind whatever boxes are in the way.
_MAX_ARROWS_BENT = 500


@dataclass(frozen=True)
class Route:
    """A cubic Bézier curve up to the arrowhead, and the tip of the arrowhead."""

    controls: Points
    tip: complex


@dataclass(frozen=True)
class LineWidths:
    """Line widths for flows. They span orders of magnitude, so the scale is logarithmic."""

    low: float
    high: float

    def __call__(self, flows: Floats) -> Floats:
        position = np.log(flows / self.low) / max(math.log(self.high / self.low), math.log(10))
        width = _THINNEST + (_THICKEST - _THINNEST) * position**2
        return np.asarray(width + 0.5 * (self.low == self.high))


def head_length(pen: float) -> float:
    """Return the length of the arrowhead for a line width, in points."""
    return 6.5 + 1.6 * pen


def route_arrows(layout: Layout, links: Indices, pens: Floats) -> list[Route]:
    """Route each arrow in turn, with the bend that best avoids the boxes and the earlier arrows.

    `links` has a row (source, target) for each arrow, and `pens` has its line width.
    """
    centres, half = layout.centres @ np.array([1, 1j]), layout.sizes / 2
    bends = _BENDS if len(links) <= _MAX_ARROWS_BENT else _BENDS[:1]
    right, top = (layout.centres + half).max(axis=0)
    bottom = (layout.centres[:, 1] - half[:, 1]).min()
    inked: set[int] = set()
    tips: list[complex] = []
    routes: dict[int, Route] = {}
    is_loop = links[:, 0] == links[:, 1]
    for arrow in np.flatnonzero(~is_loop).tolist():
        (source, target), pen = links[arrow], float(pens[arrow])
        start, run = centres[source], centres[target] - centres[source]
        # A short arrow needs as wide a swing as a long one to get round a box.
        side = 1j * run / abs(run) * min(max(abs(run), 260), 800)
        first = start + run / 3 + side * bends[:, 0]
        second = start + run * 2 / 3 + side * bends[:, 1]
        curves = np.column_stack(np.broadcast_arrays(start, first, second, start + run))
        best = 0
        if len(bends) > 1:
            points = _curve_points(curves, _ALONG)
            in_target = _is_inside(points, centres[target], half[target])
            visible = ~in_target & ~_is_inside(points, start, half[source])
            others = _is_near(points, centres, half)
            others[[source, target]] = False
            hidden = _is_inside(points[..., None], centres[others], half[others] + 4 + pen / 2)
            arrivals = points[np.arange(len(bends)), in_target.argmax(axis=1)]
            crowded = np.abs(arrivals[:, None] - np.array(tips)) < 13
            off_page = (points.imag > top + 10) | (points.imag < bottom - 10)
            off_page |= (points.real < -10) | (points.real > right + 10)
            cost = (
                14 * hidden.any(axis=1).sum(axis=1)
                + 0.3 * hidden.any(axis=2).sum(axis=1)
                + 0.25 * (np.isin(_grid_cells(points), list(inked)) & visible).sum(axis=1)
                + 2.5 * crowded.sum(axis=1)
                + 5 * off_page.sum(axis=1)
                + 6 * np.abs(bends).sum(axis=1)
                + 6 * np.abs(bends[:, 0] - bends[:, 1])
            )
            best = int(cost.argmin())
            inked.update(_grid_cells(_curve_points(curves[best], np.linspace(0, 1, 300))).tolist())
        routes[arrow] = _trim_to_boxes(curves[best], half[source], half[target], pen)
        tips.append(routes[arrow].tip)
    drawn = np.array([_curve_points(route.controls, _ALONG) for route in routes.values()], complex)
    for arrow in np.flatnonzero(is_loop).tolist():
        box = links[arrow, 0]
        routes[arrow] = _route_loop(centres[box], half[box], float(pens[arrow]), drawn)
    return [routes[arrow] for arrow in range(len(links))]


def _curve_points(controls: Points, t: Floats) -> Points:
    weights = np.stack([(1 - t) ** 3, 3 * (1 - t) ** 2 * t, 3 * (1 - t) * t**2, t**3])
    return np.asarray(controls @ weights)


def _is_inside(points: Points, centre: Points | complex, half: Floats) -> Flags:
    offset = points - centre
    return np.asarray((np.abs(offset.real) <= half[..., 0]) & (np.abs(offset.imag) <= half[..., 1]))


def _is_near(points: Points, centres: Points, half: Floats) -> Flags:
    """Flag the boxes that reach the rectangle round `points`, so the rest can be skipped."""
    low = complex(points.real.min(), points.imag.min())
    high = complex(points.real.max(), points.imag.max())
    reach = half + np.array([(high - low).real, (high - low).imag]) / 2 + 10
    return _is_inside(centres, (low + high) / 2, reach)


def _grid_cells(points: Points) -> Indices:
    """Number the grid cell of each point, to find where arrows run over each other."""
    return ((points.real // _CELL) * 1_000_003 + points.imag // _CELL).astype(np.intp)


def _trim_to_boxes(curve: Points, source_half: Floats, target_half: Floats, pen: float) -> Route:
    """Cut a curve between two centres down to the part between the edges of their boxes."""
    t = np.linspace(0, 1, 1500)
    points = _curve_points(curve, t)
    first = max(int(_is_inside(points, curve[0], source_half).argmin()) - 1, 0)
    tip = int(_is_inside(points, curve[3], target_half + 1).argmax())
    short_of_tip = np.abs(points[: tip + 1] - points[tip]) >= head_length(pen)
    last = max(int(np.flatnonzero(short_of_tip).max(initial=0)), first + 1)
    # The cubic through four points of a cubic is that same curve.
    thirds = np.linspace(0, 1, 4)
    through = _curve_points(curve, t[first] + thirds * (t[last] - t[first]))
    controls = np.linalg.solve(_curve_points(np.eye(4, dtype=complex), thirds).T, through)
    return Route(controls.astype(complex), complex(points[tip]))


def _route_loop(centre: complex, half: Floats, pen: float, others: Points) -> Route:
    """Route a cannibalism arrow round the corner of its box that the fewest others pass."""
    head = head_length(pen)
    shape = np.array([-16, -16 + 38j, 36 + head + 16j, 1 + head - 9j, 1 - 12j]) + complex(*half)
    corners = [centre + x * shape.real + 1j * y * shape.imag for y in (1, -1) for x in (1, -1)]
    best = min(corners, key=lambda loop: int((np.abs(others - loop[:4].mean()) < 34).sum()))
    return Route(best[:4], complex(best[4]))


def place_labels(layout: Layout, routes: list[Route], sizes: Floats) -> list[complex | None]:
    """Find a place on or beside each arrow that covers no box, label or arrowhead; else None."""
    count = len(layout.centres)
    heads = np.array([(route.tip + route.controls[3]) / 2 for route in routes])
    reach = np.array([0.4 * abs(route.tip - route.controls[3]) for route in routes])
    unplaced = np.full(len(routes), 1e18)  # a label is far away until it has a place
    centres = np.concatenate([layout.centres @ np.array([1, 1j]), heads, unplaced])
    half = np.concatenate([layout.sizes / 2 + 1, np.column_stack([reach, reach]), sizes / 2 + 0.5])
    t = np.linspace(0.04, 1, 49)
    paths = np.array([_curve_points(route.controls, np.linspace(0, 1, 120)) for route in routes])
    lengths = np.abs(np.diff(paths)).sum(axis=1) if routes else np.empty(0)
    places: list[complex | None] = [None] * len(routes)
    # The shortest first: they have the fewest places to choose from.
    for arrow in np.argsort(lengths, kind="stable").tolist():
        on_line, own = _curve_points(routes[arrow].controls, t), sizes[arrow] / 2
        across, up = own + 3
        shifts = np.array([x * across + 1j * y * up for x in (0, 1, -1) for y in (0, 1, -1)])
        candidates = (on_line + shifts[:, None]).ravel()
        near = _is_near(candidates, centres, half + own)
        free = ~_is_inside(candidates[:, None], centres[near], half[near] + own).any(axis=1)
        if not free.any():
            continue
        is_short = lengths[arrow] < 2 * own[0] + 40
        beside = np.abs(shifts) / up * (0.2 if is_short else 3.0)
        cost = np.tile(np.abs(t - 0.6), len(shifts)) + np.repeat(beside, len(t))
        if is_short:  # a label on it would hide most of it
            cost += 1.5 * _is_inside(candidates[:, None], paths[arrow], own).any(axis=1)
        if len(routes) <= _MAX_ARROWS_BENT:
            # A label that another arrow runs through could be taken for that arrow's.
            others = np.delete(paths, arrow, axis=0).ravel()
            others = others[_is_near(candidates, others, own)]
            cost += 1.0 * _is_inside(candidates[:, None], others, own + 2).any(axis=1)
        places[arrow] = complex(candidates[np.where(free, cost, np.inf).argmin()])
        centres[count + len(routes) + arrow] = places[arrow]
    return places
