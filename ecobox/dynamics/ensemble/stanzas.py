"""How the biomass and Q/B of life stages follow their drawn mortalities."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from ecobox.arrays import Floats, Indices
from ecobox.massbalance import SolvedWeb, sums_by_stanza
from ecobox.model import biomass_leader, qb_leader

# The logarithms of the factors on mortality at which each stage's sums are tabulated.
_LOG_FACTORS = np.linspace(-3, 3, 61)


@dataclass(frozen=True)
class _Species:
    """`log_sums` gives each stage's biomass and consumption, per fish that enters it."""

    groups: Indices
    leaders: tuple[int, int]
    deaths: Floats
    log_sums: list[CubicSpline]


class StageFactors:
    def __init__(self, solved: SolvedWeb) -> None:
        model, position = solved.model, solved.state.inputs.position
        # For each group, the one whose biomass it follows, and whose Q/B.
        self.leaders = np.tile(np.arange(len(position)), (2, 1))
        self._species: dict[int, _Species] = {}
        for one in model.stanzas.values():
            groups = np.array([position[stage] for stage in one.stages])
            first, second = (
                one.stages.index(f(one, model.groups)) for f in (biomass_leader, qb_leader)
            )
            self.leaders[:, groups] = groups[[[first], [second]]]
            starts = np.array([one.start_months[stage] for stage in one.stages])
            z, months = solved.state.pb[groups], np.append(np.diff(starts), 0)
            tables = []
            for factor in np.exp(_LOG_FACTORS):
                loss = np.maximum(factor * z + one.accumulation_rate, 1e-3) / 12
                sums = np.maximum(sums_by_stanza(one, starts, loss), 1e-300)
                tables.append(np.log(sums) + np.cumsum(loss * months) - loss * months)
            log_sums = np.transpose(tables - tables[len(tables) // 2])
            splines = [CubicSpline(_LOG_FACTORS, own, axis=1) for own in log_sums]
            species = _Species(groups, (first, second), z * months / 12, splines)
            self._species |= dict.fromkeys(groups.tolist(), species)

    def update(self, by_age: Floats, pb_factors: Floats, group: int) -> None:
        """If `group` is a stage: the factors on its species' B and Q/B, from the leader's."""
        if (species := self._species.get(group)) is None:
            return
        factors = pb_factors[species.groups]
        more_deaths = species.deaths[:, None] * (factors - 1)
        entering = more_deaths - np.cumsum(more_deaths, axis=0)
        logs = np.clip(np.log(factors), _LOG_FACTORS[0], _LOG_FACTORS[-1])
        sums = [spline(own) for spline, own in zip(species.log_sums, logs, strict=True)]
        biomass, consumption = entering + np.stack(sums, axis=1)
        qb = consumption - biomass
        by_age[0, species.groups] = np.exp(biomass - biomass[species.leaders[0]])
        by_age[1, species.groups] = np.exp(qb - qb[species.leaders[1]])
