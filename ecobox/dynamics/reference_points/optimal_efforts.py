"""Search for the efforts that maximise landings or profit, under a limit on biomass.

Extinctions give the surface kinks and several peaks. So the search samples it widely, climbs from
the best points, and then scans along each fleet's effort until no scan finds a higher point.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc

from ecobox.arrays import Flags, Floats
from ecobox.dynamics.reference_points.yields import Yields

_SAMPLES, _CLIMBS, _SCAN_POINTS, _MAX_SCANS = 128, 4, 11, 3
_SLACK = 1e-7

Objective = Callable[[Yields], float]


@dataclass
class EffortSearch:
    """A search over the fleets' efforts. It keeps every result, for reuse and as starting points.

    `solve` gives the yields at some efforts, starting from a nearby result. `status` gives the
    biomass of each protected group as a proportion of its unfished biomass.
    """

    solve: Callable[[Floats, Yields | None], Yields]
    status: Callable[[Yields], Floats]
    max_effort: float
    seen: list[Yields] = field(default_factory=list)
    _efforts: Floats = field(default_factory=lambda: np.empty((0, 0)))
    _sampled: set[bytes] = field(default_factory=set)

    def find_yields(self, effort: Floats) -> Yields:
        """Return the yields at these efforts, solving from the nearest known equilibrium."""
        near = None
        if self.seen:
            distances = np.abs(np.sqrt(self._efforts) - np.sqrt(effort)).sum(axis=1)
            near = self.seen[int(distances.argmin())]
            if distances.min() == 0:
                return near
        found = self.solve(effort.copy(), near)
        self._efforts = np.vstack([self._efforts, effort]) if self.seen else effort[None].copy()
        self.seen.append(found)
        return found

    def maximise(self, objective: Objective, free: Flags, limit: float) -> Yields | None:
        """Maximise `objective`, with each group's status at least `limit`.

        The fleets that are not `free` keep an effort of 1. Return None if no efforts meet the
        limit.
        """

        def ranked() -> list[Yields]:
            allowed = (
                one
                for one in self.seen
                if (one.effort[~free] == 1).all()
                and (one.effort <= self.max_effort).all()
                and (not limit or self.status(one).min(initial=1) >= limit - _SLACK)
            )
            return sorted(allowed, key=objective, reverse=True)

        self._sample(free)
        for start in _choose_starts(ranked(), self.max_effort):
            self._climb(start, objective, free, limit)
        for _ in range(_MAX_SCANS if ranked() else 0):
            before = ranked()[0]
            self._scan(before, free)
            if objective(ranked()[0]) <= objective(before) + 1e-9 * abs(objective(before)):
                break
            self._climb(ranked()[0], objective, free, limit)
        return next(iter(ranked()), None)

    def _all_efforts(self, efforts: Floats, free: Flags) -> Floats:
        """Return every fleet's effort from those of the free fleets, snapped to the bounds."""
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
            # Half of the points are scaled down, because a biomass limit allows only low efforts.
            unit = qmc.Sobol(count + 1, seed=0).random(_SAMPLES)
            scale = self.max_effort * np.minimum(1, 400 ** (unit[:, :1] - 0.5))
            points += sorted(unit[:, 1:] * scale, key=np.sum)
        for point in points:
            self.find_yields(self._all_efforts(point, free))

    def _levels(self) -> Floats:
        return self.max_effort * np.linspace(0, 1, _SCAN_POINTS) ** 2

    def _scan(self, around: Yields, free: Flags) -> None:
        for fleet in np.flatnonzero(free):
            for level in sorted(self._levels(), key=lambda x: abs(x - around.effort[fleet])):
                self.find_yields(np.where(np.arange(len(free)) == fleet, level, around.effort))

    def _climb(self, start: Yields, objective: Objective, free: Flags, limit: float) -> None:
        """Climb to a local maximum from `start`, by sequential quadratic programming."""
        scale = max(abs(objective(one)) for one in self.seen) or 1.0
        slopes: dict[bytes, Floats] = {}

        def values(yields: Yields) -> Floats:
            return np.concatenate([[-objective(yields) / scale], self.status(yields) - limit])

        def evaluate(efforts: Floats) -> Floats:
            return values(self.find_yields(self._all_efforts(efforts, free)))

        def slope(efforts: Floats) -> Floats:
            if efforts.tobytes() not in slopes:
                here = self.find_yields(self._all_efforts(efforts, free))
                steps = 1e-5 * np.eye(len(free))[free]
                moved = [values(self.solve(here.effort + step, here)) for step in steps]
                slopes[efforts.tobytes()] = (np.array(moved) - values(here)).T / 1e-5
            return slopes[efforts.tobytes()]

        constraint = {
            "type": "ineq",
            "fun": lambda x: evaluate(x)[1:],
            "jac": lambda x: slope(x)[1:],
        }
        if free.any():
            minimize(  # type: ignore[call-overload]
                lambda x: evaluate(x)[0],
                start.effort[free],
                jac=lambda x: slope(x)[0].copy(),
                bounds=[(0, self.max_effort)] * int(free.sum()),
                constraints=[constraint] if limit else [],
                method="SLSQP",
                options={"ftol": 1e-9, "maxiter": 60},
            )


def _choose_starts(ranked: list[Yields], max_effort: float) -> list[Yields]:
    """Choose the best few results that are not close to a better one."""
    starts: list[Yields] = []
    for one in ranked:
        gaps = (np.abs(np.sqrt(one.effort) - np.sqrt(s.effort)).max(initial=0) for s in starts)
        if len(starts) < _CLIMBS and all(gap > 0.2 * max_effort**0.5 for gap in gaps):
            starts.append(one)
    return starts
