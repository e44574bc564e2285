"""The tables of a run, by year or by month."""

from functools import cached_property

import pandas as pd

from ecobox.dynamics.run.totals import TOTALS, RunTotals


class Results:
    """Each table has a row for each year, or month, and a column for each group or fleet."""

    def __init__(self, amounts: RunTotals, start_year: int) -> None:
        self._amounts, self._start_year = amounts, start_year

    @cached_property
    def biomass(self) -> pd.DataFrame:
        """At the end of the year or month. It is empty for a group whose size is unknown."""
        return self._frame("biomass")

    @cached_property
    def relative_biomass(self) -> pd.DataFrame:
        """As a multiple of the biomass in the balanced web."""
        return self._frame("relative_biomass")

    @cached_property
    def mean_biomass(self) -> pd.DataFrame:
        """Over the year or month."""
        return self._frame("mean_biomass")

    @cached_property
    def catch(self) -> pd.DataFrame:
        """What fishing kills of each group: its landings and its dead discards."""
        return self._frame("catch")

    @cached_property
    def fishing_mortality(self) -> pd.DataFrame:
        """Catch over mean biomass, as a rate per year."""
        return self._frame("fishing_mortality")

    @cached_property
    def spawning_biomass(self) -> pd.DataFrame:
        """For each species with life stages, the biomass of its fish above the maturity weight."""
        return self._frame("spawning_biomass")

    @cached_property
    def recruitment(self) -> pd.DataFrame:
        """For each species with life stages, its recruits as a multiple of the balanced web's."""
        return self._frame("recruitment")

    @cached_property
    def effort(self) -> pd.DataFrame:
        """Each fleet's mean effort, as a multiple of the model's."""
        return self._frame("effort")

    @cached_property
    def fleet_catch(self) -> pd.DataFrame:
        """What each fleet kills."""
        return self._frame("fleet_catch")

    @cached_property
    def fleet_value(self) -> pd.DataFrame:
        """The value of each fleet's landings. It is empty for a fleet without prices."""
        return self._frame("fleet_value")

    @cached_property
    def fleet_profit(self) -> pd.DataFrame:
        """Value less the fixed cost, and less the other costs in proportion to effort."""
        return self._frame("fleet_profit")

    @cached_property
    def totals(self) -> pd.DataFrame:
        """Mean living biomass, catch, landings, discards, money, and the level of the catch."""
        return self._frame("totals")

    def _frame(self, table: str) -> pd.DataFrame:
        end = self._start_year + len(self._amounts.course.schedule.period_of) // 12
        index: pd.Index = pd.RangeIndex(self._start_year, end, name="year")
        if self._amounts.months == 1:
            index = pd.MultiIndex.from_product([index, range(1, 13)], names=["year", "month"])
        return pd.DataFrame(getattr(self._amounts, table), index, columns_of(self._amounts, table))


def columns_of(amounts: RunTotals, table: str) -> pd.Index:
    if table == "totals":
        return pd.Index(TOTALS)
    if table in ("spawning_biomass", "recruitment"):
        return pd.Index(list(amounts.solved.model.stanzas), name="species")
    if table == "effort" or table.startswith("fleet"):
        return pd.Index(amounts.course.fishing.hauls.fleet_names, name="fleet")
    return pd.Index(amounts.solved.state.inputs.names, name="group")
