"""How the biomass and Q/B of stanzas follow from their sampled mortalities."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from ecobox.arrays import Floats, Indices
from ecobox.massbalance import SolvedWeb, sums_by_stanza
from ecobox.model import biomass_leader, qb_leader

# Each stanza's biomass and consumption are tabulated at these log factors on its mortality.
_LOG_FACTORS = np.linspace(-3, 3, 61)


@dataclass(frozen=True)
class _MultiStanza:
    """One multi-stanza group.

    `log_sums` interpolates each stanza's biomass and consumption per fish that enters it. `deaths`
    is each stanza's Z times its duration.
    """

    groups: Indices
    leaders: tuple[int, int]
    deaths: Floats
    log_sums: list[CubicSpline]


class StanzaFactors:
    """The factors on the stanzas' biomass and Q/B that keep a stable age structure.

    `leaders` has two rows: for each group, the leading stanza for biomass and the one for Q/B. A
    group without stanzas is its own leader.
    """

    def __init__(self, solved: SolvedWeb) -> None:
        model, position = solved.model, solved.state.inputs.position
        self.leaders = np.tile(np.arange(len(position)), (2, 1))
        self._by_group: dict[int, _MultiStanza] = {}
        for one in model.stanzas.values():
            groups = np.array([position[name] for name in one.stages])
            first = one.stages.index(biomass_leader(one, model.groups))
            second = one.stages.index(qb_leader(one, model.groups))
            self.leaders[:, groups] = groups[[[first], [second]]]
            starts = np.array([one.start_months[name] for name in one.stages])
            z, months = solved.state.pb[groups], np.append(np.diff(starts), 0)
            tables = []
            for factor in np.exp(_LOG_FACTORS):
                loss = np.maximum(factor * z + one.accumulation_rate, 1e-3) / 12
                sums = np.maximum(sums_by_stanza(one, starts, loss), 1e-300)
                tables.append(np.log(sums) + np.cumsum(loss * months) - loss * months)
            log_sums = np.transpose(tables - tables[len(tables) // 2])
            splines = [CubicSpline(_LOG_FACTORS, own, axis=1) for own in log_sums]
            stanzas = _MultiStanza(groups, (first, second), z * months / 12, splines)
            self._by_group |= dict.fromkeys(groups.tolist(), stanzas)

    def update(self, by_age: Floats, pb_factors: Floats, group: int) -> None:
        """If `group` is a stanza, recompute `by_age` for its whole multi-stanza group."""
        if (stanzas := self._by_group.get(group)) is None:
            return
        factors = pb_factors[stanzas.groups]
        more_deaths = stanzas.deaths[:, None] * (factors - 1)
        entering = more_deaths - np.cumsum(more_deaths, axis=0)
        logs = np.clip(np.log(factors), _LOG_FACTORS[0], _LOG_FACTORS[-1])
        sums = [spline(own) for spline, own in zip(stanzas.log_sums, logs, strict=True)]
        biomass, consumption = entering + np.stack(sums, axis=1)
        qb = consumption - biomass
        by_age[0, stanzas.groups] = np.exp(biomass - biomass[stanzas.leaders[0]])
        by_age[1, stanzas.groups] = np.exp(qb - qb[stanzas.leaders[1]])
