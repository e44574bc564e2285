"""`compare`: several scenarios beside their baseline."""

import html
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ecobox.dynamics.run import Run, require_scenario, run_of, start_of
from ecobox.errors import EcoboxError, collect_warnings, warn
from ecobox.massbalance import FoodWeb, require_web
from ecobox.model import BASELINE, Scenario
from ecobox.text import list_names, pluralise, quote, rounded

# A smaller change makes a group neither a winner nor a loser.
NOTABLE_CHANGE = 0.05


class Comparison:
    """What `compare` gives. `runs` has each `Run` by its name, the baseline's first.

    The tables are for the last year. A `change` is from the baseline in that year: 0.1 is +10%.
    """

    def __init__(self, runs: dict[str, Run], title: str = "") -> None:
        self.runs, self._title = runs, "" if title in runs else title
        self.baseline = runs[BASELINE]

    @cached_property
    def groups(self) -> pd.DataFrame:
        """For each scenario and group: mean biomass and catch, their changes, and the outcome."""
        table = self._last_year("group", biomass="mean_biomass", catch="catch")
        # A group of unknown size has a change too.
        ends = np.array([run._amounts.relative_mean[-1] for run in self.runs.values()])
        table["biomass_change"] = change = (ends / ends[0] - 1).ravel()
        outcomes = [change >= NOTABLE_CHANGE, change <= -NOTABLE_CHANGE]
        return table.assign(outcome=np.select(outcomes, ["winner", "loser"], ""))

    @cached_property
    def fleets(self) -> pd.DataFrame:
        """For each scenario and fleet: effort, catch, value and profit, and their changes."""
        tables = {"catch": "fleet_catch", "value": "fleet_value", "profit": "fleet_profit"}
        table = self._last_year("fleet", effort="effort", **tables)
        return table.drop(columns=["effort_change", "profit_change"])

    @cached_property
    def totals(self) -> pd.DataFrame:
        """For each scenario: its totals, and how many groups have collapsed by then."""
        table = pd.DataFrame([run.totals.iloc[-1] for run in self.runs.values()])
        table.index = pd.Index(list(self.runs), name="scenario")
        collapsed = [(run.events["event"] == "collapse").sum() for run in self.runs.values()]
        return table.assign(collapses=collapsed)

    @cached_property
    def events(self) -> pd.DataFrame:
        """The events of every run."""
        return self.stacked(lambda run: run.events).reset_index("scenario").reset_index(drop=True)

    def stacked(self, table_of: Callable[[Run], pd.DataFrame]) -> pd.DataFrame:
        """One table of all the runs, as in `stacked(lambda run: run.biomass)`."""
        tables = {name: table_of(run) for name, run in self.runs.items()}
        return pd.concat(tables, names=["scenario"])

    def _last_year(self, noun: str, **tables: str) -> pd.DataFrame:
        def of(run: Run) -> pd.DataFrame:
            columns: dict[str, pd.Series] = {}
            for key, name in tables.items():
                own, base = (getattr(one, name).iloc[-1] for one in (run, self.baseline))
                base = base.reindex(own.index)
                columns |= {key: own, f"{key}_change": own / base.where(base > 0) - 1}
            return pd.DataFrame(columns).rename_axis(noun)

        return self.stacked(of).reset_index()

    def __repr__(self) -> str:
        return f"<Comparison of {list_names(list(self.runs)[1:]) or 'nothing'} with the baseline>"

    def _repr_html_(self) -> str:
        table = self.totals.to_html(na_rep="", float_format=lambda x: rounded(x, 4))
        heading = f"{pluralise(len(self.runs), 'run')}, in year {self.baseline.scenario.last_year}"
        return f"<p><b>{html.escape(self.baseline.web.model.name)}</b> {heading}</p>{table}"


def compare(web: FoodWeb, *scenarios: Scenario) -> Comparison:
    """Run scenarios and a baseline, which is the first of them without its changes.

    For a scenario with alternatives, the baseline has its changes, and each adds its own.
    """
    require_web(web, "compare")
    if len(scenarios) == 1 and isinstance(scenarios[0], list | tuple):
        scenarios = tuple(scenarios[0])
    plans, solved = _runs_in(scenarios), start_of(web)
    with collect_warnings() as warnings:  # so that a shared change is warned of once
        runs = {
            n: run_of(web, solved, one, name=f"scenario {quote(n)}") for n, one in plans.items()
        }
    for message, category in warnings:
        warn(message, category)
    return Comparison(runs, scenarios[0].name if scenarios[0].alternatives else "")


def _runs_in(scenarios: Sequence[Any]) -> dict[str, Scenario]:
    """Each run by its name, the baseline first, as a scenario with one alternative at most."""
    for scenario in scenarios or [None]:
        require_scenario(scenario, "compare")
    spans = {f"{scenario.start_year} to {scenario.last_year}" for scenario in scenarios}
    if len(spans) > 1:
        text = f"the scenarios cover different years: {list_names(sorted(spans))}."
        raise EcoboxError(f"{text} Give them the same years and start_year.")
    first, *others = (one.changes if one.alternatives else () for one in scenarios)
    if any(shared != first for shared in others):
        raise EcoboxError(
            "the scenarios have different baselines, since one has alternatives on top of changes "
            "that another lacks. Make them all alternatives in one file."
        )
    runs = {BASELINE: scenarios[0].replace(name=BASELINE, changes=first, alternatives={})}
    for name, scenario in _apart(scenarios):
        label, number = name, 1
        while label in runs:
            label, number = f"{name} ({number + 1})", number + 1
        runs[label] = scenario.replace(name=label)
    return runs


def _apart(scenarios: Sequence[Scenario]) -> Iterator[tuple[str, Scenario]]:
    for scenario in scenarios:
        for name, changes in scenario.alternatives.items():
            yield name, scenario.replace(alternatives={name: changes})
        is_different = scenario.changes or scenario.dynamics != scenarios[0].dynamics
        if is_different and not scenario.alternatives:
            yield scenario.name or "Scenario", scenario
