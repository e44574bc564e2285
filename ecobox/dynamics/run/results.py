"""Step 4: wrap a finished run as a `Run`, and warn of what happened in it."""

import html
from collections.abc import Iterable, Mapping
from dataclasses import astuple, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ecobox.dynamics.run.arrays import prepare_run
from ecobox.dynamics.run.events import Event, find_events, warn_of_events
from ecobox.dynamics.run.initial_state import describe_assumptions
from ecobox.dynamics.run.integration import integrate
from ecobox.dynamics.run.run_state import RunState, naming_scenario_file
from ecobox.dynamics.run.stability import find_unstable_groups
from ecobox.dynamics.run.tables import Results
from ecobox.dynamics.run.totals import RunTotals
from ecobox.errors import EcoboxError, Problem, warn
from ecobox.massbalance import FoodWeb
from ecobox.model import Scenario, describe_size, get_scenario_origin, parse_changes
from ecobox.text import join_words, quote, rounded


class Run(Results):
    """The results of one scenario through time, as `simulate` returns them.

    Each table is a pandas DataFrame with one row for each year. It is computed when it is first
    used.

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
    monthly : Results
        The same tables by year and month.
    events : pandas.DataFrame
        The groups that collapsed, grew without limit or could not supply their catch.
    unstable_groups : list of str
        The groups that would leave the Ecopath baseline even with nothing changed.
    web : FoodWeb
        The balanced food web at the start of the run.
    scenario : Scenario
        The scenario that was run.
    notes : tuple of str
        The warnings about the inputs of the run.

    Examples
    --------
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> run = ecobox.simulate(web, ecobox.Scenario(years=3, changes=[{"effort": 2}]))
    >>> run.fishing_mortality["Grouper"].round(2).tolist()
    [0.5, 0.5, 0.5]
    >>> len(run.biomass), len(run.monthly.biomass)
    (3, 36)
    """

    def __init__(self, web: FoodWeb, state: RunState, notes: list[str]) -> None:
        super().__init__(RunTotals(state))
        self.web, self.scenario, self.notes = web, state.scenario, tuple(notes)
        self._state, self._solved, self._events = state, state.solved, find_events(state)

    @cached_property
    def monthly(self) -> Results:
        """The tables of the run by month.

        Each has the same name and columns as the yearly table, and an index of ``year`` and
        ``month`` (1 to 12). For example, ``run.monthly.catch`` is the catch in each month.
        """
        return Results(RunTotals(self._state, months=1))

    @cached_property
    def events(self) -> pd.DataFrame:
        """The year in which each group first collapsed, grew without limit or lacked its catch.

        One row for each event, the earliest first. Columns:

        - ``year``, ``group``: when and to which group it happened.
        - ``event``: "collapse" (below 1% of its starting biomass), "blow-up" (above 100 times its
          starting biomass) or "shortfall" (the group could not supply the catch that was set).
        - ``description``: the event in words.
        """
        columns = [field.name for field in fields(Event)]
        return pd.DataFrame(map(astuple, self._events), columns=columns).astype({"year": int})

    @cached_property
    def unstable_groups(self) -> list[str]:
        """The groups that would leave the Ecopath baseline even with nothing changed.

        A group is listed if a disturbance of 0.1% grows more than thirtyfold in 100 years. The most
        disturbed group comes first.
        """
        return find_unstable_groups(self._solved, self.scenario.dynamics)

    def resume(self, years: int, changes: Iterable[Mapping[str, Any]] = ()) -> "Run":
        """Continue the run for more years, with new changes if you wish.

        Parameters
        ----------
        years : int
            The number of years to add.
        changes : list of dict, optional
            New changes, written as in a `Scenario`. A change without ``from_year`` starts in the
            first added year. The earlier changes stay in force.

        Returns
        -------
        Run
            A new run that covers the old years and the added years. This run is not altered, so it
            can be resumed again in another way.

        Raises
        ------
        EcoboxError
            If `years` is not a positive whole number, or a change starts in a year already run.

        Examples
        --------
        >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
        >>> run = ecobox.simulate(web, ecobox.Scenario(years=2))
        >>> run.resume(2, [{"effort": 0.5}]).effort["Trawl"].tolist()
        [1.0, 1.0, 0.5, 0.5]
        """
        scenario = _extend_scenario(self.scenario, years, changes)
        with naming_scenario_file(scenario):
            state = prepare_run(self._solved, scenario)
            integrate(state, earlier=self._state)
        return wrap_results(self.web, state, years_reported=self.scenario.years)

    def __repr__(self) -> str:
        span = f"years {self.scenario.start_year} to {self.scenario.last_year}"
        return f"<Run {quote(self.scenario.name)}: {describe_size(self._solved.model)}, {span}>"

    def _repr_html_(self) -> str:
        table = self.biomass.to_html(na_rep="", float_format=lambda x: rounded(x, 4), max_rows=12)
        return f"<p><b>{html.escape(self.scenario.name)}</b> Biomass by year</p>{table}"


def wrap_results(web: FoodWeb, state: RunState, name: str = "", years_reported: int = 0) -> Run:
    """Build the `Run`, and warn of its notes and events.

    `name` tells its events from those of other runs. A resumed run does not warn again of the
    events in its first `years_reported` years.
    """
    notes = _merge_notes(state.notes)
    for note in notes:
        warn(str(replace(note, file=get_scenario_origin(state.scenario).label)))
    run = Run(web, state, [*describe_assumptions(web), *map(str, notes)])
    first_year = state.scenario.start_year + years_reported
    warn_of_events([event for event in run._events if event.year >= first_year], name)
    return run


def _merge_notes(notes: list[Problem]) -> list[Problem]:
    """Merge the notes that have the same text into one note that names their changes."""
    places: dict[str, list[str]] = {}
    for note in dict.fromkeys(notes):
        places.setdefault(note.text, []).append(note.where)
    return [
        Problem(text, join_words(own if len(own) < 4 else [*own[:2], f"{len(own) - 2} more"]))
        for text, own in places.items()
    ]


def _extend_scenario(
    scenario: Scenario, years: int, changes: Iterable[Mapping[str, Any]]
) -> Scenario:
    """Add years to a scenario, and changes that start in those years."""
    first_year, problems = scenario.last_year + 1, list[Problem]()
    if not isinstance(years, int | np.integer) or years < 1:
        problems.append(Problem(f"years is {years!r}; give the number of years to add, 1 or more."))
    added = [
        change.replace(from_year=first_year) if change.from_year is None else change
        for change in parse_changes(changes, problems)
    ]
    problems += [
        Problem(f"from_year is {change.from_year}, which is past; give {first_year} or later.")
        for change in added
        if change.from_year is not None and change.from_year < first_year
    ]
    if problems:
        raise EcoboxError(*problems)
    scenario = scenario.replace(years=scenario.years + years)
    if scenario.alternatives:
        ((name, own),) = scenario.alternatives.items()
        return scenario.replace(alternatives={name: [*own, *added]})
    return scenario.replace(changes=[*scenario.changes, *added])
