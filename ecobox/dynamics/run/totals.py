"""The results of a run as arrays, without the cost of building pandas tables."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ecobox.arrays import Floats, ratio
from ecobox.dynamics.run.run_state import RunState
from ecobox.massbalance import SolvedWeb

TOTALS = ("biomass", "catch", "landings", "discards", "value", "profit", "trophic_level_of_catch")


@dataclass(frozen=True)
class RunTotals:
    """The engine's monthly history, summed or averaged over rows of `months` months.

    Each array holds the values of the table of the same name in `Results`.
    """

    state: RunState
    months: int = 12

    @cached_property
    def relative_biomass(self) -> Floats:
        return self._end_values(self.state.history.biomass)

    @cached_property
    def biomass(self) -> Floats:
        return self.relative_biomass * self.state.solved.state.biomass

    @cached_property
    def relative_mean(self) -> Floats:
        """Mean biomass, relative to the Ecopath baseline."""
        return self._sum_months(self.state.history.mean_biomass) / self.months

    @cached_property
    def mean_biomass(self) -> Floats:
        return self.relative_mean * self.state.solved.state.biomass

    @cached_property
    def catch(self) -> Floats:
        return self.state.fishing.pairs.by_group(self._catches)

    @property
    def last_catch(self) -> float:
        """The total catch of the last year, which is quicker to compute than the whole table."""
        fished = self.state.catch_rates(slice(-12, None))
        return float(fished.mean(axis=0) @ self.state.web.groups["biomass"])

    @cached_property
    def fishing_mortality(self) -> Floats:
        return ratio(self.catch, np.nan_to_num(self.mean_biomass)) * 12 / self.months

    @cached_property
    def spawning_biomass(self) -> Floats:
        return self._end_values(self.state.history.spawning_biomass) * self._is_present

    @cached_property
    def recruitment(self) -> Floats:
        return self._sum_months(self.state.history.recruitment) / self.months * self._is_present

    @cached_property
    def effort(self) -> Floats:
        monthly = self.state.fishing.effort[self.state.schedule.period_of]
        return self._sum_months(monthly) / self.months

    @cached_property
    def fleet_catch(self) -> Floats:
        return self.state.fishing.pairs.by_fleet(self._catches)

    @cached_property
    def fleet_value(self) -> Floats:
        pairs, fishery = self.state.fishing.pairs, self.state.solved.state.inputs.fishery
        prices = np.vstack([fishery.prices, np.zeros(pairs.group_count)])[: len(pairs.fleet_names)]
        value = pairs.by_fleet(self._landings * prices[pairs.fleet, pairs.group])
        return np.where(prices.any(axis=1), value, np.nan)

    @cached_property
    def fleet_profit(self) -> Floats:
        profit, solved = self.fleet_value.copy(), self.state.solved
        count = len(solved.model.fleets)
        profit[:, :count] -= fleet_costs(solved, self.effort[:, :count]) * self.months / 12
        return profit

    @cached_property
    def totals(self) -> Floats:
        baseline, catch = self.state.solved.state, self.catch.sum(axis=1)
        is_priced = baseline.inputs.fishery.prices.any()
        columns = [
            np.nansum(self.mean_biomass[:, baseline.inputs.living], axis=1),
            catch,
            self._landings.sum(axis=1),
            self._sum_flows(self.state.fishing.discards).sum(axis=1),
            *(
                np.nansum(money, axis=1) if is_priced else np.nan * catch
                for money in (self.fleet_value, self.fleet_profit)
            ),
            ratio(self.catch @ baseline.trophic_level, catch, np.nan),
        ]
        return np.column_stack(columns)

    @property
    def _is_present(self) -> Floats:
        """For each multi-stanza group, 0 if it is absent and otherwise 1."""
        model, baseline = self.state.solved.model, self.state.solved.state
        youngest = [baseline.inputs.position[one.stages[0]] for one in model.stanzas.values()]
        return np.where(baseline.absent[youngest], 0.0, 1.0)

    @cached_property
    def _landings(self) -> Floats:
        return self._sum_flows(self.state.fishing.landings)

    @cached_property
    def _catches(self) -> Floats:
        return self._landings + self._sum_flows(self.state.fishing.dead_discards)

    @cached_property
    def _exposure(self) -> Floats:
        """The relative biomass exposed to fishing, times 1/12 year, as month × fleet-group pair."""
        history, groups = self.state.history, self.state.fishing.pairs.group
        mean = history.mean_biomass[:, groups]
        fished = mean - history.spared[:, groups]
        return np.where(fished > 1e-13 * mean, fished / 12, 0.0)  # anything less is rounding error

    def _sum_flows(self, flows: Floats) -> Floats:
        """Return the amounts taken in each row, from flows at a relative biomass of 1."""
        return self._sum_months(flows[self.state.schedule.period_of] * self._exposure)

    def _end_values(self, monthly: Floats) -> Floats:
        return monthly[self.months - 1 :: self.months].copy()

    def _sum_months(self, monthly: Floats) -> Floats:
        rows, columns = monthly.shape
        return np.asarray(monthly.reshape(rows // self.months, self.months, columns).sum(axis=1))


def fleet_costs(solved: SolvedWeb, effort: Floats) -> Floats:
    """Return each fleet's cost per year: the fixed cost, and the others in proportion to effort."""
    fishery = solved.state.inputs.fishery
    fixed = np.array([fleet.fixed_cost for fleet in solved.model.fleets.values()], dtype=float)
    value: Floats = (fishery.landings * fishery.prices).sum(axis=1)
    return np.asarray(value * (fixed + (fishery.cost_share - fixed) * effort))
