"""What happened in a run that its user must be told of."""

from collections.abc import Iterator
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from ecobox.arrays import Flags
from ecobox.dynamics.run.run_state import RunState
from ecobox.massbalance import SteadyState
from ecobox.text import pluralise, rounded

COLLAPSE, BLOW_UP = 0.01, 100.0
# Above the integrator's error in a month's catch.
_LEAST_SHORTFALL = 1e-3


@dataclass(frozen=True)
class Event:
    year: int
    group: str
    event: str
    description: str


def events_of(course: RunState, state: SteadyState, start_year: int) -> list[Event]:
    """The first of each kind for each group, the earliest first."""
    found = sorted([*_shortfalls(course, state), *_extremes(course, state)], key=itemgetter(0))
    return [
        Event(start_year + month // 12, state.inputs.names[group], event, text)
        for month, group, event, text in found
    ]


def _firsts(is_so: Flags) -> Iterator[tuple[int, int]]:
    for group in np.flatnonzero(is_so.any(axis=0)):
        yield int(is_so[:, group].argmax()), int(group)


def _extremes(course: RunState, state: SteadyState) -> Iterator[tuple[int, int, str, str]]:
    biomass, schedule = course.history.biomass, course.schedule
    if biomass.min() >= COLLAPSE and biomass.max() <= BLOW_UP:
        return
    is_free = ~schedule.drivers["is_held"][schedule.period_of]
    for month, group in _firsts((biomass < COLLAPSE) & is_free & state.inputs.living):
        has_recovered = biomass[-1, group] >= COLLAPSE
        end = f", and ends at {rounded(100 * biomass[-1, group], 2)}%" * bool(has_recovered)
        yield month, group, "collapse", f"falls below {COLLAPSE:.0%} of its starting biomass{end}."
    for month, group in _firsts((biomass > BLOW_UP) & is_free):
        text = f"passes {BLOW_UP:g} times its starting biomass, far beyond what the model can tell."
        yield month, group, "blow-up", text


def _shortfalls(course: RunState, state: SteadyState) -> Iterator[tuple[int, int, str, str]]:
    drivers, period_of = course.schedule.drivers, course.schedule.period_of
    if not (drivers["quota"] > 0).any():
        return
    wanted = (np.maximum(drivers["quota"], 0) * drivers["f"])[period_of]
    taken = course.catch_rates()
    is_short = (wanted > 0) & (taken < wanted * (1 - _LEAST_SHORTFALL))
    for month, group in _firsts(is_short):
        short = is_short[:, group]
        years = pluralise(int(short.reshape(-1, 12).any(axis=1).sum()), "year")
        lacking = rounded((wanted - taken)[short, group].sum() * state.biomass[group] / 12)
        yield month, group, "shortfall", f"cannot supply its catch: {lacking} short over {years}."
