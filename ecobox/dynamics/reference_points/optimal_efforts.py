"""The efforts that give the most, with every group kept above a share of its unfished biomass.

Extinctions give the surface kinks and more than one top. So it is sampled widely, climbed from the
best samples, and then scanned along each fleet, until no scan finds a higher point.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc

from ecobox.arrays import Flags, Floats
from ecobox.dynamics.reference_points.equilibrium_yields import Harvest

_SAMPLES, _CLIMBS, _SCAN_POINTS, _MOST_SCANS = 128, 4, 11, 3
_SLACK = 1e-7

Worth = Callable[[Harvest], float]


@dataclass
class Search:
    """It keeps every harvest that it has worked out, for later searches and as starts."""

    harvest: Callable[[Floats, Harvest | None], Harvest]
    status: Callable[[Harvest], Floats]
    max_effort: float
    seen: list[Harvest] = field(default_factory=list)
    _efforts: Floats = field(default_factory=lambda: np.empty((0, 0)))
    _sampled: set[bytes] = field(default_factory=set)

    def at(self, effort: Floats) -> Harvest:
        near = None
        if self.seen:
            distances = np.abs(np.sqrt(self._efforts) - np.sqrt(effort)).sum(axis=1)
            near = self.seen[int(distances.argmin())]
            if distances.min() == 0:
                return near
        found = self.harvest(effort.copy(), near)
        self._efforts = np.vstack([self._efforts, effort]) if self.seen else effort[None].copy()
        self.seen.append(found)
        return found

    def best(self, worth: Worth, free: Flags, least: float) -> Harvest | None:
        """The fleets that are not `free` keep an effort of 1. None if no effort is allowed."""

        def ranked() -> list[Harvest]:
            allowed = (
                one
                for one in self.seen
                if (one.effort[~free] == 1).all()
                and (one.effort <= self.max_effort).all()
                and (not least or self.status(one).min(initial=1) >= least - _SLACK)
            )
            return sorted(allowed, key=worth, reverse=True)

        self._sample(free)
        for start in _spread(ranked(), self.max_effort):
            self._climb(start, worth, free, least)
        for _ in range(_MOST_SCANS if ranked() else 0):
            before = ranked()[0]
            self._scan(before, free)
            if worth(ranked()[0]) <= worth(before) + 1e-9 * abs(worth(before)):
                break
            self._climb(ranked()[0], worth, free, least)
        return next(iter(ranked()), None)

    def _whole(self, efforts: Floats, free: Flags) -> Floats:
        effort, own = np.ones(len(free)), np.clip(efforts, 0, self.max_effort)
        near_top = own > self.max_effort * (1 - 1e-9)
        effort[free] = np.where(near_top, self.max_effort, np.where(own < 1e-9, 0.0, own))
        return effort

    def _sample(self, free: Flags) -> None:
        if free.tobytes() in self._sampled:
            return
        self._sampled.add(free.tobytes())
        count = int(free.sum())
        points = [np.full(count, level) for level in (1.0, *self._levels())]
        if count <= 3:
            levels = self._levels()[:: 1 if count < 3 else 2]
            points += map(np.array, product(levels, repeat=count))
        if count > 1:
            # Half of them near zero, where a limit on biomass leaves the only room.
            unit = qmc.Sobol(count + 1, seed=0).random(_SAMPLES)
            scale = self.max_effort * np.minimum(1, 400 ** (unit[:, :1] - 0.5))
            points += sorted(unit[:, 1:] * scale, key=np.sum)
        for point in points:
            self.at(self._whole(point, free))

    def _levels(self) -> Floats:
        return self.max_effort * np.linspace(0, 1, _SCAN_POINTS) ** 2

    def _scan(self, around: Harvest, free: Flags) -> None:
        for fleet in np.flatnonzero(free):
            for level in sorted(self._levels(), key=lambda x: abs(x - around.effort[fleet])):
                self.at(np.where(np.arange(len(free)) == fleet, level, around.effort))

    def _climb(self, start: Harvest, worth: Worth, free: Flags, least: float) -> None:
        scale = max(abs(worth(one)) for one in self.seen) or 1.0
        slopes: dict[bytes, Floats] = {}

        def values(harvest: Harvest) -> Floats:
            return np.concatenate([[-worth(harvest) / scale], self.status(harvest) - least])

        def at(efforts: Floats) -> Floats:
            return values(self.at(self._whole(efforts, free)))

        def slope(efforts: Floats) -> Floats:
            if efforts.tobytes() not in slopes:
                here, steps = self.at(self._whole(efforts, free)), 1e-5 * np.eye(len(free))[free]
                moved = [values(self.harvest(here.effort + step, here)) for step in steps]
                slopes[efforts.tobytes()] = (np.array(moved) - values(here)).T / 1e-5
            return slopes[efforts.tobytes()]

        limits = {"type": "ineq", "fun": lambda x: at(x)[1:], "jac": lambda x: slope(x)[1:]}
        if free.any():
            minimize(  # type: ignore[call-overload]
                lambda x: at(x)[0],
                start.effort[free],
                jac=lambda x: slope(x)[0].copy(),
                bounds=[(0, self.max_effort)] * int(free.sum()),
                constraints=[limits] if least else [],
                method="SLSQP",
                options={"ftol": 1e-9, "maxiter": 60},
            )


def _spread(ranked: list[Harvest], max_effort: float) -> list[Harvest]:
    """The best few that are not close to a better one."""
    starts: list[Harvest] = []
    for one in ranked:
        gaps = (np.abs(np.sqrt(one.effort) - np.sqrt(s.effort)).max(initial=0) for s in starts)
        if len(starts) < _CLIMBS and all(gap > 0.2 * max_effort**0.5 for gap in gaps):
            starts.append(one)
    return starts
