"""The balanced web as the start of a run: what it may lack, and what is then assumed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ecobox.arrays import Flags
from ecobox.dynamics.run.parameters import unsized
from ecobox.errors import EcoboxError, Problem, warn
from ecobox.massbalance import ROUNDING, FoodWeb, SolvedWeb, get_solved
from ecobox.model import get_origin, name_part
from ecobox.text import list_names

# Rpath's, for a pool whose biomass is not given: a year's inflow over the biomass.
_POOL_TURNOVER = 0.5


def start_of(web: FoodWeb) -> SolvedWeb:
    """Refuses a web that cannot be run, and warns of what must be assumed for one that can."""
    solved, label = get_solved(web), get_origin(web.model).label
    if problems := _lacks(solved):
        raise EcoboxError(*problems).in_file(label)
    for note in assumptions(web):
        warn(str(Problem(note, file=label)))
    state, inflow = solved.state, np.zeros(len(solved.state.biomass))
    inflow[state.inputs.detritus] = np.maximum(state.detritus.inflow, 0)
    biomass = np.where(_unsized_pools(solved), inflow / _POOL_TURNOVER, state.biomass)
    return replace(solved, state=replace(state, biomass=biomass))


def assumptions(web: FoodWeb) -> Iterator[str]:
    solved = get_solved(web)
    state, pools = solved.state, _unsized_pools(solved)
    for which, text in (
        (pools, "{} has no biomass, and is given that of two years' inflow, as in Rpath."),
        (
            unsized(state) & (state.biomass != 0) & ~pools,
            "the size of {} is unknown, so each is held constant, as a source that never runs "
            "short. Give a biomass to let it respond.",
        ),
        (
            state.inputs.living & (state.ee > 1 + ROUNDING),
            "the EE of {} is above 1, so the run rests on a negative mortality. Balance the model "
            "first; `ecobox repair` can.",
        ),
    ):
        if which.any():
            yield text.format(list_names(state.inputs.names[i] for i in np.flatnonzero(which)))


def _unsized_pools(solved: SolvedWeb) -> Flags:
    state = solved.state
    return np.asarray(np.isnan(state.biomass) & ~state.inputs.living & (solved.boxes is None))


def _lacks(solved: SolvedWeb) -> list[Problem]:
    if solved.is_qualitative:
        text = "a qualitative web has no numbers to run through time; give its fished groups"
        return [Problem(f"{text} a catch and two of z, m and f.")]
    state = solved.state
    text = "its size is unknown, so it cannot be run through time; give it a biomass and a z."
    lacking = np.flatnonzero(state.inputs.eats & np.isnan(state.biomass + state.pb))
    return [Problem(text, name_part("group", state.inputs.names[i])) for i in lacking]
