"""`simulate`: one scenario through time."""

import html
from collections.abc import Iterable, Mapping
from dataclasses import astuple, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ecobox.dynamics.run.events import Event, events_of
from ecobox.dynamics.run.initial_state import assumptions, start_of
from ecobox.dynamics.run.results import Results
from ecobox.dynamics.run.run_state import continued, prepare_run, run_through
from ecobox.dynamics.run.stability import unstable_groups
from ecobox.dynamics.run.totals import RunTotals
from ecobox.errors import EcoboxError, Problem, SimulationWarning, warn
from ecobox.massbalance import FoodWeb, SolvedWeb, require_web
from ecobox.model import Scenario, describe_size, get_scenario_origin, parse_changes
from ecobox.text import join_words, quote, rounded

_MOST_EVENTS_WARNED_OF = 10


class Run(Results):
    """What `simulate` gives: tables by year, and the same tables by month under `monthly`."""

    def __init__(
        self, web: FoodWeb, scenario: Scenario, amounts: RunTotals, notes: list[str]
    ) -> None:
        super().__init__(amounts, scenario.start_year)
        self.web, self.scenario, self.notes = web, scenario, tuple(notes)
        self._solved, self._course = amounts.solved, amounts.course
        self._events = events_of(self._course, self._solved.state, scenario.start_year)

    @cached_property
    def monthly(self) -> Results:
        """The tables with an index of year and month."""
        return Results(RunTotals(self._solved, self._course, months=1), self._start_year)

    @cached_property
    def events(self) -> pd.DataFrame:
        """The year in which a group first collapsed, blew up or could not supply its catch."""
        columns = [field.name for field in fields(Event)]
        return pd.DataFrame(map(astuple, self._events), columns=columns).astype({"year": int})

    @cached_property
    def unstable_groups(self) -> list[str]:
        """Those that would not stay as they are in the balanced web even if it were left alone."""
        return unstable_groups(self._solved, self.scenario.dynamics)

    def resume(self, years: int, changes: Iterable[Mapping[str, Any]] = ()) -> "Run":
        """This run with more years after it. New changes start with them, unless they say later.

        The earlier changes stay in force. This run stays as it is, and can be resumed again.
        """
        first_year, problems = self.scenario.last_year + 1, list[Problem]()
        if not isinstance(years, int | np.integer) or years < 1:
            problems.append(Problem(f"years is {years!r}; give how many more years to run."))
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
        scenario = self.scenario.replace(years=self.scenario.years + years)
        if scenario.alternatives:
            ((name, own),) = scenario.alternatives.items()
            scenario = scenario.replace(alternatives={name: [*own, *added]})
        else:
            scenario = scenario.replace(changes=[*scenario.changes, *added])
        return run_of(self.web, self._solved, scenario, earlier=self)

    def __repr__(self) -> str:
        span = f"years {self.scenario.start_year} to {self.scenario.last_year}"
        return f"<Run {quote(self.scenario.name)}: {describe_size(self._solved.model)}, {span}>"

    def _repr_html_(self) -> str:
        table = self.biomass.to_html(na_rep="", float_format=lambda x: rounded(x, 4), max_rows=12)
        return f"<p><b>{html.escape(self.scenario.name)}</b> Biomass by year</p>{table}"


def simulate(web: FoodWeb, scenario: Scenario | None = None) -> Run:
    """Run a scenario from the balanced web. Without one, nothing is changed for 50 years.

    Warns of each group that collapses, blows up or cannot supply its catch.
    """
    require_web(web, "simulate")
    scenario = Scenario() if scenario is None else scenario
    require_scenario(scenario, "simulate")
    if len(scenario.alternatives) > 1:
        raise EcoboxError(
            "this scenario has alternatives; ecobox.compare(web, scenario) runs them."
        )
    return run_of(web, start_of(web), scenario)


def require_scenario(scenario: object, function: str) -> None:
    if not isinstance(scenario, Scenario):
        raise EcoboxError(
            f"{function}() takes a Scenario after the web; ecobox.load_scenario(path) reads one."
        )


def run_of(
    web: FoodWeb, solved: SolvedWeb, scenario: Scenario, earlier: Run | None = None, name: str = ""
) -> Run:
    """`name` tells its warnings from those of other runs."""
    label, notes = get_scenario_origin(scenario).label, list[Problem]()
    try:
        course, month = prepare_run(solved, scenario, notes), 0
        if earlier:
            course, month = continued(course, earlier._course), 12 * earlier.scenario.years
        run_through(course, solved, scenario.start_year, month)
    except EcoboxError as error:
        raise error.in_file(label) from None
    notes = _merged(notes)
    for note in notes:
        warn(str(replace(note, file=label)))
    run = Run(web, scenario, RunTotals(solved, course), [*assumptions(web), *map(str, notes)])
    _warn_of([e for e in run._events if e.year >= scenario.start_year + month // 12], name)
    return run


def _merged(notes: list[Problem]) -> list[Problem]:
    """What is said of many changes is said once."""
    places: dict[str, list[str]] = {}
    for note in dict.fromkeys(notes):
        places.setdefault(note.text, []).append(note.where)
    return [
        Problem(
            text,
            join_words(wheres if len(wheres) < 4 else [*wheres[:2], f"{len(wheres) - 2} more"]),
        )
        for text, wheres in places.items()
    ]


def _warn_of(events: list[Event], name: str) -> None:
    texts = [f"in year {event.year}, {quote(event.group)} {event.description}" for event in events]
    if (more := len(texts) - _MOST_EVENTS_WARNED_OF) > 1:
        texts[_MOST_EVENTS_WARNED_OF:] = [f"{more} more such events are in the table of events."]
    for text in texts:
        warn(str(Problem(text, name)), SimulationWarning)
