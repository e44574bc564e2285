"""The tables of a run, by year or by month."""

from functools import cached_property

import pandas as pd

from ecobox.dynamics.run.totals import TOTALS, RunTotals


class Results:
    """The tables of a run, with one row for each year or each month.

    A `Run` has these tables by year, and `Run.monthly` has them by month. Catch, value and profit
    are amounts for the year or the month of the row.

    Attributes
    ----------
    biomass, relative_biomass, mean_biomass : pandas.DataFrame
        Each group's biomass.
    catch, fishing_mortality : pandas.DataFrame
        Each group's catch and F.
    spawning_biomass, recruitment : pandas.DataFrame
        The spawners and the recruits of each multi-stanza group.
    effort, fleet_catch, fleet_value, fleet_profit : pandas.DataFrame
        Each fleet's effort, catch, landed value and profit.
    totals : pandas.DataFrame
        Totals for the whole food web.
    """

    def __init__(self, totals: RunTotals) -> None:
        self._totals = totals

    @cached_property
    def biomass(self) -> pd.DataFrame:
        """Biomass at the end of each year or month.

        Index: ``year``, or ``year`` and ``month`` in `Run.monthly`. One column for each group, in
        the model's unit (such as t/km²). It is NaN for a group whose biomass is unknown.
        """
        return self._build_table("biomass")

    @cached_property
    def relative_biomass(self) -> pd.DataFrame:
        """Biomass at the end of each year or month, relative to the Ecopath baseline.

        Index: ``year``, or ``year`` and ``month`` in `Run.monthly`. One column for each group,
        without a unit: 1 is the Ecopath baseline. A group with a biomass of 0 stays at 1.
        """
        return self._build_table("relative_biomass")

    @cached_property
    def mean_biomass(self) -> pd.DataFrame:
        """Mean biomass over each year or month.

        Index: ``year``, or ``year`` and ``month`` in `Run.monthly`. One column for each group, in
        the model's unit (such as t/km²). It is NaN for a group whose biomass is unknown.
        """
        return self._build_table("mean_biomass")

    @cached_property
    def catch(self) -> pd.DataFrame:
        """Catch in each year or month: the landings and the dead discards.

        Index: ``year``, or ``year`` and ``month`` in `Run.monthly`. One column for each group, in
        the model's unit (such as t/km²).
        """
        return self._build_table("catch")

    @cached_property
    def fishing_mortality(self) -> pd.DataFrame:
        """Fishing mortality F: the catch divided by the mean biomass.

        Index: ``year``, or ``year`` and ``month`` in `Run.monthly`. One column for each group, as a
        rate per year, also in the monthly table.
        """
        return self._build_table("fishing_mortality")

    @cached_property
    def spawning_biomass(self) -> pd.DataFrame:
        """Biomass of the fish above the maturity weight, at the end of each year or month.

        Index: ``year``, or ``year`` and ``month`` in `Run.monthly`. One column for each
        multi-stanza group, in the model's unit (such as t/km²).
        """
        return self._build_table("spawning_biomass")

    @cached_property
    def recruitment(self) -> pd.DataFrame:
        """Mean recruitment in each year or month, relative to the Ecopath baseline.

        Index: ``year``, or ``year`` and ``month`` in `Run.monthly`. One column for each
        multi-stanza group, without a unit.
        """
        return self._build_table("recruitment")

    @cached_property
    def effort(self) -> pd.DataFrame:
        """Mean fishing effort in each year or month, relative to the Ecopath baseline.

        Index: ``year``, or ``year`` and ``month`` in `Run.monthly`. One column for each fleet,
        without a unit. Effort is 0 while all of a fleet's fishing is closed.
        """
        return self._build_table("effort")

    @cached_property
    def fleet_catch(self) -> pd.DataFrame:
        """Each fleet's catch in each year or month: its landings and its dead discards.

        Index: ``year``, or ``year`` and ``month`` in `Run.monthly`. One column for each fleet, in
        the model's unit (such as t/km²). If a change fishes a group that no fleet catches, that
        catch is in a column "Other fishing".
        """
        return self._build_table("fleet_catch")

    @cached_property
    def fleet_value(self) -> pd.DataFrame:
        """The value of each fleet's landings in each year or month, at constant prices.

        Index: ``year``, or ``year`` and ``month`` in `Run.monthly`. One column for each fleet, in
        money per unit of area. It is NaN for a fleet without prices.
        """
        return self._build_table("fleet_value")

    @cached_property
    def fleet_profit(self) -> pd.DataFrame:
        """Each fleet's profit in each year or month: its landed value less its costs.

        Index: ``year``, or ``year`` and ``month`` in `Run.monthly`. One column for each fleet, in
        money per unit of area. It is NaN for a fleet without prices. The fixed cost is constant,
        and the other costs are proportional to effort.
        """
        return self._build_table("fleet_profit")

    @cached_property
    def totals(self) -> pd.DataFrame:
        """Totals for the whole food web in each year or month.

        Index: ``year``, or ``year`` and ``month`` in `Run.monthly`. Columns:

        - ``biomass``: the mean biomass of all living groups, in the model's unit (such as t/km²).
        - ``catch``, ``landings``, ``discards``: in the same unit. ``discards`` includes those that
          survive, and ``catch`` does not.
        - ``value``, ``profit``: in money per unit of area; NaN if the model has no prices.
        - ``trophic_level_of_catch``: the mean trophic level of the catch, from the trophic levels
          of the Ecopath baseline.
        """
        return self._build_table("totals")

    def _build_table(self, table: str) -> pd.DataFrame:
        scenario = self._totals.state.scenario
        index: pd.Index = pd.RangeIndex(scenario.start_year, scenario.last_year + 1, name="year")
        if self._totals.months == 1:
            index = pd.MultiIndex.from_product([index, range(1, 13)], names=["year", "month"])
        return pd.DataFrame(getattr(self._totals, table), index, self._get_columns(table))

    def _get_columns(self, table: str) -> pd.Index:
        state = self._totals.state
        if table == "totals":
            return pd.Index(TOTALS)
        if table in ("spawning_biomass", "recruitment"):
            return pd.Index(list(state.solved.model.stanzas), name="species")
        if table == "effort" or table.startswith("fleet"):
            return pd.Index(state.fishing.pairs.fleet_names, name="fleet")
        return pd.Index(state.solved.state.inputs.names, name="group")


YEARLY_TABLES = tuple(name for name in vars(Results) if not name.startswith("_"))
"""The names of the tables, in the order in which they are defined."""
