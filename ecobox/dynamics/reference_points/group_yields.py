"""One group's yield as its own F rises, and the F that gives the most."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from ecobox.dynamics.reference_points.equilibria import EXTINCT, Equilibria
from ecobox.dynamics.reference_points.equilibrium_yields import Harvest, SteadyFishing

# As multiples of the group's P/B. The last is the bound.
F_LEVELS = (*np.linspace(0, 1, 11), 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 4, 5)


@dataclass(frozen=True)
class GroupYields:
    """`curve` is in the order of F, and holds `best`."""

    curve: list[Harvest]
    best: Harvest
    is_on_bound: bool


def group_yields(
    fishing: SteadyFishing, equilibria: Equilibria, group: int, pb: float
) -> GroupYields:
    found: dict[float, Harvest] = {}

    def at(f: float) -> Harvest:
        near = found[min(found, key=lambda other: abs(other - f))] if found else None
        found[f] = fishing.harvest(equilibria, fishing.as_now, {group: f}, near)
        return found[f]

    levels = [float(level * pb) for level in F_LEVELS]
    now = float(fishing.f[group])
    for f in [now, *reversed([f for f in levels if f < now]), *(f for f in levels if f > now)]:
        if at(f).rest.biomass[group] < EXTINCT and f > now:
            break
    tried = sorted(found)
    top = max(range(len(tried)), key=lambda i: found[tried[i]].catch[group])
    ends = tried[max(top - 1, 0)], tried[min(top + 1, len(tried) - 1)]
    minimize_scalar(lambda f: -at(f).catch[group], bounds=ends, options={"xatol": 1e-6 * pb})
    best = max(found, key=lambda f: found[f].catch[group])
    curve = [found[f] for f in sorted({*tried, best})]
    return GroupYields(curve, found[best], is_on_bound=bool(best >= levels[-1] * (1 - 1e-5)))
