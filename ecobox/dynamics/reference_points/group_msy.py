"""One group's yield curve against its own F, and its F_MSY."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from ecobox.dynamics.reference_points.equilibrium_solver import EXTINCT, EquilibriumSolver
from ecobox.dynamics.reference_points.yields import Fishery, Yields

# The Fs that are tried, as multiples of the group's P/B. The last is the upper bound.
F_LEVELS = (*np.linspace(0, 1, 11), 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 4, 5)


@dataclass(frozen=True)
class GroupYields:
    """A yield `curve` in the order of F. It includes `best`, the yield at F_MSY."""

    curve: list[Yields]
    best: Yields
    is_on_bound: bool


def find_group_msy(
    fishing: Fishery, solver: EquilibriumSolver, group: int, pb: float
) -> GroupYields:
    """Trace one group's yield curve outwards from its baseline F, and find the maximum."""
    found: dict[float, Yields] = {}

    def solve_at(f: float) -> Yields:
        near = found[min(found, key=lambda other: abs(other - f))] if found else None
        found[f] = fishing.solve(solver, fishing.baseline_effort, {group: f}, near)
        return found[f]

    levels = [float(level * pb) for level in F_LEVELS]
    baseline_f = float(fishing.f[group])
    lower, higher = [f for f in levels if f < baseline_f], [f for f in levels if f > baseline_f]
    for f in [baseline_f, *reversed(lower), *higher]:
        if solve_at(f).solution.biomass[group] < EXTINCT and f > baseline_f:
            break
    tried = sorted(found)
    top = max(range(len(tried)), key=lambda i: found[tried[i]].catch[group])
    ends = tried[max(top - 1, 0)], tried[min(top + 1, len(tried) - 1)]
    minimize_scalar(lambda f: -solve_at(f).catch[group], bounds=ends, options={"xatol": 1e-6 * pb})
    best = max(found, key=lambda f: found[f].catch[group])
    curve = [found[f] for f in sorted({*tried, best})]
    return GroupYields(curve, found[best], is_on_bound=bool(best >= levels[-1] * (1 - 1e-5)))
