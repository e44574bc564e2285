"""The results of a run as arrays: a row for each year or month, as `Results` describes them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ecobox.arrays import Floats, ratio
from ecobox.dynamics.run.run_state import RunState
from ecobox.massbalance import SolvedWeb

TOTALS = ("biomass", "catch", "landings", "discards", "value", "profit", "trophic_level_of_catch")


@dataclass(frozen=True)
class RunTotals:
    solved: SolvedWeb
    course: RunState
    months: int = 12

    @cached_property
    def relative_biomass(self) -> Floats:
        return self._ends(self.course.history.biomass)

    @cached_property
    def biomass(self) -> Floats:
        return self.relative_biomass * self.solved.state.biomass

    @cached_property
    def relative_mean(self) -> Floats:
        return self._sums(self.course.history.mean_biomass) / self.months

    @cached_property
    def mean_biomass(self) -> Floats:
        return self.relative_mean * self.solved.state.biomass

    @cached_property
    def catch(self) -> Floats:
        return self.course.fishing.hauls.by_group(self._killed)

    @property
    def last_catch(self) -> float:
        """The total of the last year, which is quicker than the whole table."""
        fished = self.course.catch_rates(slice(-12, None))
        return float(fished.mean(axis=0) @ self.course.web.groups["biomass"])

    @cached_property
    def fishing_mortality(self) -> Floats:
        return ratio(self.catch, np.nan_to_num(self.mean_biomass)) * 12 / self.months

    @cached_property
    def spawning_biomass(self) -> Floats:
        return self._ends(self.course.history.spawning_biomass)

    @cached_property
    def recruitment(self) -> Floats:
        return self._sums(self.course.history.recruitment) / self.months

    @cached_property
    def effort(self) -> Floats:
        return self._sums(self.course.fishing.effort[self.course.schedule.period_of]) / self.months

    @cached_property
    def fleet_catch(self) -> Floats:
        return self.course.fishing.hauls.by_fleet(self._killed)

    @cached_property
    def fleet_value(self) -> Floats:
        hauls, prices = self.course.fishing.hauls, self.solved.state.inputs.fishery.prices
        prices = np.vstack([prices, np.zeros(hauls.group_count)])[: len(hauls.fleet_names)]
        value = hauls.by_fleet(self._landed * prices[hauls.fleet, hauls.group])
        return np.where(prices.any(axis=1), value, np.nan)

    @cached_property
    def fleet_profit(self) -> Floats:
        profit, count = self.fleet_value.copy(), len(self.solved.model.fleets)
        profit[:, :count] -= costs_of(self.solved, self.effort[:, :count]) * self.months / 12
        return profit

    @cached_property
    def totals(self) -> Floats:
        state, catch = self.solved.state, self.catch.sum(axis=1)
        is_priced = state.inputs.fishery.prices.any()
        columns = [
            np.nansum(self.mean_biomass[:, state.inputs.living], axis=1),
            catch,
            self._landed.sum(axis=1),
            self._taken(self.course.fishing.discards).sum(axis=1),
            *(
                np.nansum(money, axis=1) if is_priced else np.nan * catch
                for money in (self.fleet_value, self.fleet_profit)
            ),
            ratio(self.catch @ state.trophic_level, catch, np.nan),
        ]
        return np.column_stack(columns)

    @cached_property
    def _landed(self) -> Floats:
        return self._taken(self.course.fishing.landings)

    @cached_property
    def _killed(self) -> Floats:
        return self._landed + self._taken(self.course.fishing.dead_discards)

    @cached_property
    def _fished(self) -> Floats:
        """Month × haul, in years."""
        history, groups = self.course.history, self.course.fishing.hauls.group
        mean = history.mean_biomass[:, groups]
        fished = mean - history.spared[:, groups]
        return np.where(fished > 1e-13 * mean, fished / 12, 0.0)  # less is rounding

    def _taken(self, flows: Floats) -> Floats:
        return self._sums(flows[self.course.schedule.period_of] * self._fished)

    def _ends(self, monthly: Floats) -> Floats:
        return monthly[self.months - 1 :: self.months].copy()

    def _sums(self, monthly: Floats) -> Floats:
        rows, columns = monthly.shape
        return np.asarray(monthly.reshape(rows // self.months, self.months, columns).sum(axis=1))


def costs_of(solved: SolvedWeb, effort: Floats) -> Floats:
    """Each fleet's in a year: the fixed cost, and the others in proportion to effort."""
    fishery = solved.state.inputs.fishery
    fixed = np.array([fleet.fixed_cost for fleet in solved.model.fleets.values()], dtype=float)
    value: Floats = (fishery.landings * fishery.prices).sum(axis=1)
    return np.asarray(value * (fixed + (fishery.cost_share - fixed) * effort))
