"""The Ecopath baseline as the start of a run: what it must have, and what is assumed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ecobox.arrays import Flags, Floats
from ecobox.errors import EcoboxError, Problem, warn
from ecobox.massbalance import (
    ROUNDING,
    FoodWeb,
    SolvedWeb,
    SteadyState,
    find_negative_respiration,
    get_solved,
)
from ecobox.model import get_origin
from ecobox.text import list_names

# Rpath's yearly inflow divided by biomass, for a detritus group whose biomass is not given.
_DETRITUS_TURNOVER = 0.5


def prepare_baseline(web: FoodWeb) -> SolvedWeb:
    """Return the baseline that runs start from, with missing detritus biomasses filled in.

    Raise an error if the food web cannot be run, and warn of each assumption if it can.
    """
    solved, label = get_solved(web).without_negative_diets, get_origin(web.model).label
    if problems := _find_missing_inputs(solved):
        raise EcoboxError(*problems).in_file(label)
    for note in describe_assumptions(web):
        warn(str(Problem(note, file=label)))
    state, inflow = solved.state, np.zeros(len(solved.state.biomass))
    inflow[state.inputs.detritus] = np.maximum(state.detritus.inflow, 0)
    is_missing = _find_detritus_without_biomass(solved)
    biomass = np.where(is_missing, inflow / _DETRITUS_TURNOVER, state.biomass)
    return replace(solved, state=replace(state, biomass=biomass))


def describe_assumptions(web: FoodWeb) -> Iterator[str]:
    """Describe what a run of this food web has to assume."""
    solved = get_solved(web).without_negative_diets
    state, detritus = solved.state, _find_detritus_without_biomass(solved)
    lacks_food = [found.group for found in find_negative_respiration(solved.model, state)]
    for groups, text in (
        (
            detritus,
            "no biomass is given for {}, so it is set to twice the yearly inflow, as in Rpath.",
        ),
        (
            find_unknown_biomass(state) & (state.biomass != 0) & ~detritus,
            "the biomass of {} is unknown. Such a group is held constant, as a food source "
            "that never runs out. Give the group a biomass to let it respond.",
        ),
        (
            state.inputs.living & (state.ee > 1 + ROUNDING),
            "the EE of {} is above 1, so the run uses a negative other mortality. Balance the "
            "model first, for example with `ecobox repair`.",
        ),
        (
            ~state.inputs.living & (state.ee > 1 + ROUNDING),
            "the EE of {} is above 1, so the run imports the detritus that is lacking. Balance the "
            "model first, for example with `ecobox repair`.",
        ),
        (
            np.isin(state.inputs.names, lacks_food),
            "the production of {} is more than is assimilated, and stays so in the run. Balance "
            "the model first, for example with `ecobox repair`.",
        ),
    ):
        if groups.any():
            yield text.format(list_names(state.inputs.names[i] for i in np.flatnonzero(groups)))


def find_unknown_biomass(state: SteadyState) -> Flags:
    """Flag the groups without a positive biomass or without a P/B. A run holds them constant."""
    return np.asarray(~(state.biomass > 0) | (state.inputs.living & np.isnan(state.pb)))


def get_biomass_scale(state: SteadyState) -> Floats:
    """Return what a relative biomass of 1 stands for: the baseline biomass, or else 1."""
    return np.where(state.biomass > 0, state.biomass, 1.0)


def _find_detritus_without_biomass(solved: SolvedWeb) -> Flags:
    state = solved.state
    return np.asarray(np.isnan(state.biomass) & ~state.inputs.living & (solved.boxes is None))


def _find_missing_inputs(solved: SolvedWeb) -> list[Problem]:
    if solved.is_qualitative:
        text = "a qualitative food web has no numbers, so it cannot be run through time."
        return [Problem(f"{text} Give each fished group a catch and two of z, m and f.")]
    state = solved.state
    text = "its biomass is unknown, so it cannot be run through time; give it a biomass and a z."
    lacking = state.inputs.eats & np.isnan(state.biomass + state.pb) & ~state.absent
    problems = [state.inputs.build_problem(i, text) for i in np.flatnonzero(lacking).tolist()]
    text = (
        "its biomass is 0, but it is eaten, is caught, accumulates or migrates, so the model "
        "cannot be run through time. Give it a biomass, for example with `ecobox repair`."
    )
    flows = [state.predation, state.catch, state.accumulation, state.immigration, state.emigration]
    needed = state.absent & np.any(flows, axis=0)
    return problems + [state.inputs.build_problem(i, text) for i in np.flatnonzero(needed).tolist()]
