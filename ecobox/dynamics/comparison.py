"""`compare`: run several scenarios, and set them beside the baseline scenario."""

import html
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ecobox.dynamics.run import Run, prepare_baseline, require_scenario, run_scenario
from ecobox.errors import EcoboxError, collect_warnings, warn
from ecobox.limits import MAX_COMPARED_CATCH_YEARS, MAX_COMPARED_GROUP_YEARS, MAX_GROUP_YEARS
from ecobox.massbalance import FoodWeb, get_solved, require_web
from ecobox.model import BASELINE, Scenario, get_scenario_origin, name_part
from ecobox.text import list_names, pluralise, rounded

# A group is a winner or a loser if its mean biomass changes by at least this proportion.
NOTABLE_CHANGE = 0.05


class Comparison:
    """Several runs beside the baseline scenario, as `compare` returns them.

    The tables `groups`, `fleets` and `totals` describe the last year. Each change is measured from
    the baseline scenario in that year, as a proportion: 0.1 means +10%.

    Attributes
    ----------
    runs : dict of str to Run
        Each run by its name. The first is "Baseline".
    baseline : Run
        The run of the baseline scenario.
    groups : pandas.DataFrame
        Each group's biomass and catch, and whether it is a winner or a loser.
    fleets : pandas.DataFrame
        Each fleet's effort, catch, value and profit.
    totals : pandas.DataFrame
        The totals of each scenario.
    events : pandas.DataFrame
        The events of every run.

    Examples
    --------
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> half = ecobox.Scenario(name="Half", years=10, changes=[{"effort": 0.5}])
    >>> groups = ecobox.compare(web, half).groups.set_index(["scenario", "group"])
    >>> print(groups.loc[("Half", "Grouper"), "outcome"])
    winner
    """

    def __init__(self, runs: dict[str, Run], title: str = "") -> None:
        self.runs, self._title = runs, "" if title in runs else title
        self.baseline = runs[BASELINE]

    @cached_property
    def groups(self) -> pd.DataFrame:
        """Each group's biomass and catch in the last year of each scenario.

        One row for each ``scenario`` and ``group``. The other columns are:

        - ``biomass``: the mean over the year, in the model's unit (such as t/km²).
        - ``catch``: in the model's unit per year.
        - ``biomass_change``, ``catch_change``: the change from the baseline scenario, as a
          proportion. ``catch_change`` is NaN where the baseline scenario has no catch.
        - ``outcome``: "winner" or "loser" if the biomass has changed by at least 5%; else empty.
        """
        table = self._tabulate_last_year("group", biomass="mean_biomass", catch="catch")
        # Relative biomass gives a change even for a group whose biomass is unknown.
        ends = np.array([run._totals.relative_mean[-1] for run in self.runs.values()])
        table["biomass_change"] = change = (ends / ends[0] - 1).ravel()
        outcomes = [change >= NOTABLE_CHANGE, change <= -NOTABLE_CHANGE]
        return table.assign(outcome=np.select(outcomes, ["winner", "loser"], ""))

    @cached_property
    def fleets(self) -> pd.DataFrame:
        """Each fleet's results in the last year of each scenario.

        One row for each ``scenario`` and ``fleet``. The other columns are:

        - ``effort``: relative to the Ecopath baseline.
        - ``catch``: in the model's unit per year (such as t/km²/year).
        - ``value``, ``profit``: in money per unit of area per year; NaN without prices.
        - ``catch_change``, ``value_change``: from the baseline scenario, as a proportion.
        """
        tables = {"catch": "fleet_catch", "value": "fleet_value", "profit": "fleet_profit"}
        table = self._tabulate_last_year("fleet", effort="effort", **tables)
        return table.drop(columns=["effort_change", "profit_change"])

    @cached_property
    def totals(self) -> pd.DataFrame:
        """The totals for the whole food web in the last year of each scenario.

        Index: ``scenario``. The columns are those of `Run.totals`, and ``collapses``: the number of
        groups that collapsed at any time in the run.
        """
        table = pd.DataFrame([run.totals.iloc[-1] for run in self.runs.values()])
        table.index = pd.Index(list(self.runs), name="scenario")
        collapsed = [(run.events["event"] == "collapse").sum() for run in self.runs.values()]
        return table.assign(collapses=collapsed)

    @cached_property
    def events(self) -> pd.DataFrame:
        """The events of every run: a column ``scenario``, and then the columns of `Run.events`."""
        return self.stacked(lambda run: run.events).reset_index("scenario").reset_index(drop=True)

    def stacked(self, table_of: Callable[[Run], pd.DataFrame]) -> pd.DataFrame:
        """Join one table from each run into a single table.

        Parameters
        ----------
        table_of : callable
            A function that takes a `Run` and returns one of its tables, such as
            ``lambda run: run.biomass``.

        Returns
        -------
        pandas.DataFrame
            The tables one below the other, with ``scenario`` as the first level of the index.
        """
        tables = {name: table_of(run) for name, run in self.runs.items()}
        return pd.concat(tables, names=["scenario"])

    def _tabulate_last_year(self, noun: str, **tables: str) -> pd.DataFrame:
        """Tabulate the last row of some tables of each run, with its change from the baseline."""

        def tabulate(run: Run) -> pd.DataFrame:
            columns: dict[str, pd.Series] = {}
            for key, name in tables.items():
                own, base = (getattr(one, name).iloc[-1] for one in (run, self.baseline))
                base = base.reindex(own.index)
                columns |= {key: own, f"{key}_change": own / base.where(base > 0) - 1}
            return pd.DataFrame(columns).rename_axis(noun)

        return self.stacked(tabulate).reset_index()

    def __repr__(self) -> str:
        return f"<Comparison of {list_names(list(self.runs)[1:]) or 'nothing'} with the baseline>"

    def _repr_html_(self) -> str:
        table = self.totals.to_html(na_rep="", float_format=lambda x: rounded(x, 4))
        heading = f"{pluralise(len(self.runs), 'run')}, in year {self.baseline.scenario.last_year}"
        return f"<p><b>{html.escape(self.baseline.web.model.name)}</b> {heading}</p>{table}"


def compare(web: FoodWeb, *scenarios: Scenario) -> Comparison:
    """Run one or more scenarios, and compare them with the baseline scenario.

    Parameters
    ----------
    web : FoodWeb
        The Ecopath baseline, from `balance`.
    *scenarios : Scenario
        One or more scenarios, or one list of them. All must cover the same years. Each alternative
        of a scenario is a separate run.

    Returns
    -------
    Comparison
        Every run, and tables of the differences in the last year.

    Raises
    ------
    EcoboxError
        If the scenarios cover different years or have different baseline scenarios, or if one of
        them cannot be run. Also if runs × years × groups is above 5,000,000, or runs × years ×
        catches is above 10,000,000, where a catch is one group that one fleet takes.

    Warns
    -----
    SimulationWarning, InputWarning
        As `simulate` does.

    Notes
    -----
    The baseline scenario is the first scenario without its changes. If that scenario has
    alternatives, the baseline scenario keeps the shared changes, and each alternative adds its own.

    Examples
    --------
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> plans = {"Less": [{"effort": 0.5}], "More": [{"effort": 1.5}]}
    >>> comparison = ecobox.compare(web, ecobox.Scenario(years=10, alternatives=plans))
    >>> list(comparison.runs)
    ['Baseline', 'Less', 'More']
    >>> comparison.totals["catch"].round(1).tolist()
    [4.5, 2.8, 5.6]
    """
    require_web(web, "compare")
    scenarios = unpack_scenarios(scenarios)
    plans, baseline, runs = plan_runs(web, scenarios), prepare_baseline(web), {}
    with collect_warnings() as warnings:  # so that a shared change is warned of only once
        for name, scenario in plans.items():
            runs[name] = run_scenario(web, baseline, scenario, name_part("scenario", name))
    for message, category in warnings:
        warn(message, category)
    return Comparison(runs, scenarios[0].name if scenarios[0].alternatives else "")


def unpack_scenarios(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """Return the scenarios, which can be given one by one or as one list."""
    is_list = len(arguments) == 1 and isinstance(arguments[0], list | tuple)
    return tuple(arguments[0]) if is_list else arguments


def plan_runs(web: FoodWeb, scenarios: Sequence[Any]) -> dict[str, Scenario]:
    """Return the scenario of each run by name, the baseline first, with one alternative at most."""
    for scenario in scenarios or [None]:
        require_scenario(scenario, "compare")
    spans = {f"{scenario.start_year} to {scenario.last_year}" for scenario in scenarios}
    if len(spans) > 1:
        text = f"the scenarios cover different years: {list_names(sorted(spans))}."
        raise EcoboxError(f"{text} Give them the same years and start_year.")
    first, *others = (one.changes if one.alternatives else () for one in scenarios)
    if any(shared != first for shared in others):
        raise EcoboxError(
            "the scenarios have different baselines: the alternatives of one scenario share "
            "changes that another scenario lacks. Put all of them in one file, as alternatives."
        )
    runs = {BASELINE: scenarios[0].replace(name=BASELINE, changes=first, alternatives={})}
    for name, scenario in _split_alternatives(scenarios):
        label, number = name, 1
        while label in runs:
            label, number = f"{name} ({number + 1})", number + 1
        runs[label] = scenario.replace(name=label)
    _refuse_too_large(web, len(runs), scenarios[0])
    return runs


def _refuse_too_large(web: FoodWeb, runs: int, scenario: Scenario) -> None:
    """Refuse runs that would not fit in memory together."""
    groups, years = len(web.model.groups), scenario.years
    if groups * years > MAX_GROUP_YEARS:  # even one run is too long, and it says so itself
        return
    fishery = get_solved(web).state.inputs.fishery
    catches = int(np.count_nonzero(fishery.landings + fishery.discards))
    for count, noun, meaning, limit in (
        (groups, "groups", "", MAX_COMPARED_GROUP_YEARS),
        (catches, "catches", " (one for each group in each fleet)", MAX_COMPARED_CATCH_YEARS),
    ):
        if runs * years * count > limit:
            error = EcoboxError(
                f"{runs:,} runs of {years:,} years with {count:,} {noun}{meaning} are too large "
                f"to compare. The number of runs × years × {noun} is limited to {limit:,}, and the "
                "baseline scenario counts as a run. Run fewer years, or fewer scenarios or "
                "alternatives at a time."
            )
            raise error.in_file(get_scenario_origin(scenario).label)


def _split_alternatives(scenarios: Sequence[Scenario]) -> Iterator[tuple[str, Scenario]]:
    """Yield each alternative as its own scenario, and each scenario that is not the baseline."""
    for scenario in scenarios:
        for name, changes in scenario.alternatives.items():
            yield name, scenario.replace(alternatives={name: changes})
        is_different = scenario.changes or scenario.dynamics != scenarios[0].dynamics
        if is_different and not scenario.alternatives:
            yield scenario.name or "Scenario", scenario
