"""Check for what a draft may still hold: a biomass of 0, or a negative diet proportion."""

from collections.abc import Iterator

import numpy as np

from ecobox.analysis.checks.findings import Finding
from ecobox.analysis.checks.remedies import describe_new_biomass
from ecobox.analysis.needed_biomass import find_needed_biomass, get_leader, restate_biomass
from ecobox.errors import EcoboxError
from ecobox.massbalance import FoodWeb, SteadyState, find_ee_above_one, get_solved
from ecobox.model import Model, find_negative_proportions, name_food
from ecobox.text import join_words, list_names, quote, rounded


def check_absent_groups(web: FoodWeb) -> Iterator[Finding]:
    """Find the groups whose biomass is 0. It is an error if anything is taken of such a group."""
    model, state = get_solved(web).model, get_solved(web).state
    if not state.absent.any():
        return
    causes = {found.group: found.cause for found in find_ee_above_one(model, state)}
    try:
        needed, is_enough = find_needed_biomass(web.model, model, 1.0)
    except EcoboxError:
        needed, is_enough = {}, True
    for i in np.flatnonzero(state.absent).tolist():
        name = state.inputs.names[i]
        if name in causes:
            leader = get_leader(model, name)
            remedy = f"Give {quote(leader)} a biomass, and any rates and diet that it lacks."
            if not is_enough:
                remedy = f"Give {quote(leader)} a biomass, for example with `ecobox repair`."
            elif leader in needed:
                key, biomass = restate_biomass(model.groups[leader], needed[leader])
                remedy = describe_new_biomass(leader, key, biomass)
            yield Finding("error", "absent", name, causes[name], (remedy, *_list_removal(state, i)))
        else:
            cause = "the biomass is 0, so the group produces and eats nothing."
            remedy = "Give the group a biomass, or remove it from the model."
            yield Finding("warning", "absent", name, cause, (remedy,))


def _list_removal(state: SteadyState, group: int) -> Iterator[str]:
    """Yield the remedy of taking nothing of the group, if only predators and fleets take it."""
    inputs, fishery = state.inputs, state.inputs.fishery
    predators = list_names(inputs.names[j] for j in np.flatnonzero(state.eaten[group]))
    fleets = list_names(fishery.names[k] for k in np.flatnonzero(fishery.catch[:, group]))
    places = [f"the {noun} of {x}" for noun, x in (("diet", predators), ("catch", fleets)) if x]
    if places and state.accumulation[group] + state.emigration[group] <= 0:
        yield f"Remove {quote(inputs.names[group])} from {join_words(places)}."


def check_negative_diets(model: Model) -> Iterator[Finding]:
    """Find the diet proportions that are below 0."""
    for name, group in model.groups.items():
        for prey, proportion in find_negative_proportions(group).items():
            cause = f"the proportion of {name_food(prey)} in the diet is {rounded(proportion)}."
            remedy = "Set it to 0 and scale down the rest of the diet, as `ecobox repair` does."
            yield Finding("warning", "diet", name, cause, (remedy,))
