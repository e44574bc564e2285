"""Find the events of a run: collapses, growth without limit, and catches that were not met."""

from collections.abc import Iterator
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from ecobox.arrays import Flags
from ecobox.dynamics.run.run_state import RunState
from ecobox.errors import Problem, SimulationWarning, warn
from ecobox.text import pluralise, quote, rounded

_COLLAPSED, _UNBOUNDED = 0.01, 100.0
# This is above the solver's error in one month's catch.
_MIN_SHORTFALL = 1e-3
_MAX_EVENT_WARNINGS = 10


@dataclass(frozen=True)
class Event:
    """One row of `Run.events`."""

    year: int
    group: str
    event: str
    description: str


def find_events(state: RunState) -> list[Event]:
    """Find each group's first event of each kind, the earliest first."""
    found = sorted([*_find_shortfalls(state), *_find_extremes(state)], key=itemgetter(0))
    start, names = state.scenario.start_year, state.solved.state.inputs.names
    return [Event(start + month // 12, names[i], event, text) for month, i, event, text in found]


def warn_of_events(events: list[Event], run_name: str) -> None:
    """Warn of the first events one by one, and count the others."""
    texts = [f"in year {event.year}, {quote(event.group)} {event.description}" for event in events]
    if (more := len(texts) - _MAX_EVENT_WARNINGS) > 1:
        texts[_MAX_EVENT_WARNINGS:] = [f"{more} more events are listed in the table of events."]
    for text in texts:
        warn(str(Problem(text, run_name)), SimulationWarning)


def _find_first_months(flags: Flags) -> Iterator[tuple[int, int]]:
    """Yield the month and the group of the first true value in each column that has one."""
    for group in np.flatnonzero(flags.any(axis=0)):
        yield int(flags[:, group].argmax()), int(group)


def _find_extremes(state: RunState) -> Iterator[tuple[int, int, str, str]]:
    biomass, schedule = state.history.biomass, state.schedule
    if biomass.min() >= _COLLAPSED and biomass.max() <= _UNBOUNDED:
        return
    is_free = ~schedule.forcing["is_forced"][schedule.period_of]
    is_collapsed = (biomass < _COLLAPSED) & is_free & state.solved.state.inputs.living
    for month, group in _find_first_months(is_collapsed):
        has_recovered = biomass[-1, group] >= _COLLAPSED
        end = f", and ends at {rounded(100 * biomass[-1, group], 2)}%" * bool(has_recovered)
        text = f"falls below {_COLLAPSED:.0%} of its starting biomass{end}."
        yield month, group, "collapse", text
    for month, group in _find_first_months((biomass > _UNBOUNDED) & is_free):
        text = f"passes {_UNBOUNDED:g} times its starting biomass, so the run is unreliable."
        yield month, group, "blow-up", text


def _find_shortfalls(state: RunState) -> Iterator[tuple[int, int, str, str]]:
    forcing, period_of = state.schedule.forcing, state.schedule.period_of
    if not (forcing["quota"] > 0).any():
        return
    wanted = (np.maximum(forcing["quota"], 0) * forcing["f"])[period_of]
    taken = state.catch_rates()
    is_short = (wanted > 0) & (taken < wanted * (1 - _MIN_SHORTFALL))
    for month, group in _find_first_months(is_short):
        short = is_short[:, group]
        years = pluralise(int(short.reshape(-1, 12).any(axis=1).sum()), "year")
        missing = (wanted - taken)[short, group].sum() * state.solved.state.biomass[group] / 12
        amount = f"{rounded(missing)} {state.solved.model.unit}"
        text = f"cannot supply its catch. Over {years}, the catch is {amount} less than was set."
        yield month, group, "shortfall", text
