"""Placing the boxes. Height is trophic level, so only the horizontal position is free."""

from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Flags, Floats, Indices

_GAP_X, _GAP_Y = 34.0, 30.0
_PAGE_ASPECT = 1.5
_SPARE_WIDTH = 1.25
# Costs, in points of arrow length.
_CROSSING, _BOX_IN_THE_WAY, _NO_ROOM_FOR_LABEL = 50.0, 220.0, 250.0
# With more boxes or arrows than this, the search would be slow, so the first layout is kept.
_MAX_BOXES_SEARCHED, _MAX_ARROWS_SEARCHED = 160, 400


@dataclass(frozen=True)
class Layout:
    """The centre and size of each box, in points. Height is measured from trophic level 1."""

    centres: Floats
    sizes: Floats
    level_height: float


def lay_out(levels: Floats, sizes: Floats, links: Indices) -> Layout:
    """Place the boxes to keep arrows short and clear. `links` has a row (source, target) each."""
    links = links[links[:, 0] != links[:, 1]]
    # The more arrows a box has, the more space it needs round it for them and their labels.
    padded = sizes + 26 * np.clip(len(links) / len(levels) - 1.6, 0, 2)
    level_height, width = _size_page(levels, padded)
    page = _Page((levels - 1) * level_height, padded, links, width)
    random = np.random.default_rng(0)
    searched = len(levels) <= _MAX_BOXES_SEARCHED and len(links) <= _MAX_ARROWS_SEARCHED
    tries = []
    for _ in range(max(1, min(6, 90 // len(levels))) if searched else 1):
        page.pack(page.spread_by_links(random))
        if searched:
            page.improve(random)
        tries.append((page.total_cost() if searched else 0.0, page.x.copy()))
    x = min(tries, key=lambda attempt: attempt[0])[1]
    x -= (x - sizes[:, 0] / 2).min()
    return Layout(np.column_stack([x, page.y]), sizes, level_height)


def _size_page(levels: Floats, sizes: Floats) -> tuple[float, float]:
    """Return the smallest height of a level that gives a landscape page, and the page's width."""
    span = max(float(np.ptp(levels)), 1.0)
    height = max(float(np.median(sizes[:, 1])) + 80, float(sizes[:, 1].max()) + 50)
    while True:
        tops = (levels - 1) * height + (sizes[:, 1] + _GAP_Y) / 2
        bottoms = tops - sizes[:, 1] - _GAP_Y
        beside = (bottoms[:, None] >= bottoms) & (bottoms[:, None] < tops)
        width = _SPARE_WIDTH * float((beside @ (sizes[:, 0] + _GAP_X)).max())
        # Boxes of one level stay side by side however tall the page is.
        if span * height * _PAGE_ASPECT >= width or height > 60 * np.sqrt(len(levels)) + 100:
            return height, max(width, min(span * height * 1.2, 170 * np.sqrt(len(levels)) + 200))
        height *= 1.06


class _Page:
    """A layout that is being improved. Boxes are `abreast` if their heights overlap."""

    def __init__(self, y: Floats, sizes: Floats, links: Indices, width: float) -> None:
        self.x, self.y, self.links, self.width = np.zeros(len(y)), y, links, width
        self.half = sizes / 2
        half_heights = self.half[:, 1]
        self.abreast: Flags = np.abs(y[:, None] - y) < half_heights[:, None] + half_heights + _GAP_Y
        np.fill_diagonal(self.abreast, False)

    def spread_by_links(self, random: np.random.Generator) -> Floats:
        """Spread the boxes across the page, each near the mean of those it is linked to."""
        count, (sources, targets) = len(self.y), self.links.T
        x = random.uniform(0, self.width, count)
        degree = np.bincount(self.links.ravel(), minlength=count)
        room = self.abreast * (2 * self.half[:, 0] + _GAP_X)
        own = 2 * self.half[:, 0] + _GAP_X
        for _ in range(25):
            pull = np.bincount(sources, x[targets], count) + np.bincount(targets, x[sources], count)
            x = (x + pull) / (1 + degree) + random.uniform(0, 1e-3, count)
            # Spread each box's row over the page again, or all would drift to the middle.
            to_the_left = (room * (x < x[:, None])).sum(axis=1) + own / 2
            x = self.width * to_the_left / (room.sum(axis=1) + own)
        return np.asarray(x, dtype=float)

    def pack(self, wanted: Floats) -> None:
        """Put each box in the free place nearest to the one it wants, from left to right."""
        placed = np.zeros(len(wanted), dtype=bool)
        for box in np.argsort(wanted):
            places = self.find_free_places(box, wanted[box : box + 1], placed)
            self.x[box] = places[np.abs(places - wanted[box]).argmin()]
            placed[box] = True

    def find_free_places(self, box: int, wanted: Floats, present: Flags | bool = True) -> Floats:
        """Return the free places among `wanted` and those right beside other boxes."""
        others = np.flatnonzero(self.abreast[box] & present)
        reach = self.half[others, 0] + self.half[box, 0] + _GAP_X
        places = np.concatenate([wanted, self.x[others] - reach, self.x[others] + reach])
        is_free = (np.abs(places[:, None] - self.x[others]) >= reach - 1e-6).all(axis=1)
        return np.asarray(places[is_free])

    def improve(self, random: np.random.Generator) -> None:
        for _ in range(7):
            for box in random.permutation(len(self.x)).tolist():
                self.move(box, random)
                if len(others := np.flatnonzero(self.abreast[box])):
                    self.try_swap(box, int(random.choice(others)))

    def move(self, box: int, random: np.random.Generator) -> None:
        margin = self.half[box, 0]
        grid = margin + (np.arange(40) + random.uniform()) / 40 * (self.width - 2 * margin)
        places = self.find_free_places(box, np.append(grid, self.x[box]))
        self.x[box] = places[self.cost(box, places).argmin()]

    def try_swap(self, one: int, other: int) -> None:
        before, cost = self.x.copy(), self.cost_here(one) + self.cost_here(other)
        self.x[[one, other]] = before[[other, one]]
        for box in (one, other):
            places = self.find_free_places(box, self.x[box : box + 1])
            self.x[box] = places[np.abs(places - self.x[box]).argmin()]
        if self.cost_here(one) + self.cost_here(other) >= cost:
            self.x = before

    def total_cost(self) -> float:
        return sum(map(self.cost_here, range(len(self.x))))

    def cost_here(self, box: int) -> float:
        return float(self.cost(box, self.x[box : box + 1])[0])

    def cost(self, box: int, places: Floats) -> Floats:
        """Score how much this box tangles the picture, if it were at each of `places`."""
        points = self.x + 1j * self.y
        here = (places + 1j * self.y[box])[:, None]
        mine = (self.links == box).any(axis=1)
        partners = self.links[mine].sum(axis=1) - box
        starts, ends = points[self.links[~mine, 0]], points[self.links[~mine, 1]]
        reach = points[partners] - here

        crossings = _is_crossing(here[:, :, None], points[partners, None], starts, ends)
        in_my_way = _is_through_box(here[:, :, None], points[partners, None], points, self.half)
        in_my_way[:, np.arange(len(partners)), partners] = False
        in_my_way[:, :, box] = False
        in_their_way = _is_through_box(starts, ends, here, self.half[box])
        clear = np.maximum(
            np.abs(reach.real) - self.half[partners, 0] - self.half[box, 0] - 25,
            np.abs(reach.imag) - self.half[partners, 1] - self.half[box, 1],
        )
        overhang = np.abs(places - self.width / 2) + self.half[box, 0] - self.width / 2
        return np.asarray(
            0.5 * np.abs(reach).sum(axis=1)
            + _CROSSING * crossings.sum(axis=(1, 2))
            + _BOX_IN_THE_WAY * (in_my_way.sum(axis=(1, 2)) + in_their_way.sum(axis=1))
            + _NO_ROOM_FOR_LABEL * (clear < 36).sum(axis=1)
            + 20 * np.maximum(overhang, 0)
        )


def _side_of_line(origin: np.ndarray, towards: np.ndarray, point: np.ndarray) -> Floats:
    """Return a number that is positive left of the line. Points are complex numbers."""
    return np.asarray((np.conj(towards - origin) * (point - origin)).imag)


def _is_crossing(a: np.ndarray, b: np.ndarray, c: np.ndarray, d: np.ndarray) -> Flags:
    """Flag where the segment from a to b crosses the segment from c to d."""
    straddles_ab = _side_of_line(a, b, c) * _side_of_line(a, b, d) < -1
    return straddles_ab & (_side_of_line(c, d, a) * _side_of_line(c, d, b) < -1)


def _is_through_box(start: np.ndarray, end: np.ndarray, centre: np.ndarray, half: Floats) -> Flags:
    """Flag where a segment passes through a box, or within 6 points of it."""
    across, up = half[..., 0] + 6, half[..., 1] + 6
    run, offset = (end - start) / 2, (start + end) / 2 - centre
    return np.asarray(
        (np.abs(offset.real) < across + np.abs(run.real))
        & (np.abs(offset.imag) < up + np.abs(run.imag))
        & (np.abs((np.conj(run) * offset).imag) < across * np.abs(run.imag) + up * np.abs(run.real))
    )
