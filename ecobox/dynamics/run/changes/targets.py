"""Find the groups and fleets that a change applies to, and check that it suits them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Flags
from ecobox.dynamics.run.initial_state import find_unknown_biomass
from ecobox.errors import Problem
from ecobox.massbalance import SolvedWeb
from ecobox.model import Change, stanza_names
from ecobox.text import did_you_mean, list_names, quote


@dataclass(frozen=True)
class Targets:
    """Flags for the fleets, the groups and the prey that a change applies to."""

    fleets: Flags
    groups: Flags
    prey: Flags


def find_targets(solved: SolvedWeb, change: Change, quantity: str) -> Targets:
    """Find what one quantity of a change applies to: those named, or else all eligible.

    Recruitment applies to the youngest stanza of each multi-stanza group that is named.
    """
    inputs = solved.state.inputs
    groups = _flag_names(inputs.names, _expand_names(solved, change.group))
    if quantity == "recruitment":
        stanzas = solved.model.stanzas.values()
        hit = [one for one in stanzas if any(groups[inputs.position[s]] for s in one.start_months)]
        groups = np.isin(inputs.names, [one.stages[0] for one in hit])
    return Targets(
        _flag_names(inputs.fishery.names, change.fleet),
        groups & _find_eligible(solved, quantity)[0],
        _flag_names(inputs.names, _expand_names(solved, change.prey)),
    )


def find_change_problems(solved: SolvedWeb, change: Change, where: str) -> list[Problem]:
    """List the unknown names in a change, or else the ways in which it cannot apply."""
    texts = list(_find_unknown_names(solved, change)) or [
        text for quantity in change.quantities for text in _find_misuses(solved, change, quantity)
    ]
    return [Problem(text, where) for text in texts]


def describe_unknown_name(name: object, noun: str, known: Collection[str]) -> str:
    """Say that `name` is not a group or a fleet, and suggest what was meant."""
    choices = f"The {noun}s are {list_names(known)}." if known else f"The model has no {noun}s."
    return f"{quote(name)} is not a {noun}. {did_you_mean(str(name), known, choices)}"


def _flag_names(names: Sequence[str], wanted: Sequence[str]) -> Flags:
    return np.array([not wanted or name in wanted for name in names], dtype=bool)


def _expand_names(solved: SolvedWeb, names: Sequence[str]) -> list[str]:
    """Replace the name of each multi-stanza group by the names of its stanzas."""
    groups, stanzas = solved.model.groups, solved.model.stanzas
    return [s for name in names for s in ([name] if name in groups else stanzas[name].stages)]


def _find_unknown_names(solved: SolvedWeb, change: Change) -> Iterator[str]:
    model = solved.model
    groups = [*model.groups, *model.stanzas]
    for noun, names, known in (
        ("fleet", change.fleet, list(model.fleets)),
        ("group", change.group + change.prey, groups),
    ):
        yield from (describe_unknown_name(name, noun, known) for name in names if name not in known)


def _find_eligible(solved: SolvedWeb, quantity: str) -> tuple[Flags, str]:
    """Flag the groups for which a quantity can be set, and describe them for a message."""
    state, inputs = solved.state, solved.state.inputs
    match quantity:
        case "production":
            return inputs.producer_share > 0, "producers"
        case "mortality":
            is_known = ~find_unknown_biomass(state)
            return inputs.living & is_known, "living groups with a known biomass"
        case "recruitment":
            stanzas = stanza_names(solved.model.stanzas)
            return np.isin(inputs.names, list(stanzas)), "multi-stanza groups"
        case "search_rate":
            return inputs.diet.sum(axis=0) > 0, "groups that eat other groups"
        case "f" | "catch" | "harvest_rule" | "biomass":
            return state.biomass > 0, "groups with a known biomass"
    return np.ones(len(inputs.names), dtype=bool), ""


def _find_misuses(solved: SolvedWeb, change: Change, quantity: str) -> Iterator[str]:
    inputs, (eligible, kinds) = solved.state.inputs, _find_eligible(solved, quantity)
    named = _expand_names(solved, change.group)
    if absent := [name for name in named if solved.state.absent[inputs.position[name]]]:
        yield f"{quantity} cannot be set for {list_names(absent)}, whose biomass in the model is 0."
    elif ineligible := [name for name in named if not eligible[inputs.position[name]]]:
        yield f"{quantity} cannot be set for {list_names(ineligible)}: it applies only to {kinds}."
    elif not eligible.any():
        yield f"{quantity} cannot be set: it applies only to {kinds}, and this model has none."
    elif quantity in ("catch", "biomass") and len(named) > len(change.group):
        yield f"{quantity} is an amount, so set it for each stanza: {list_names(named)}."
    elif quantity in ("selectivity", "discard_share", "discard_mortality") and named:
        fishery, targets = inputs.fishery, find_targets(solved, change, quantity)
        caught = (fishery.landings + fishery.discards)[targets.fleets].sum(axis=0)
        by = list_names(change.fleet, "or") or "any fleet"
        for name in change.group:
            if not any(caught[inputs.position[s]] for s in _expand_names(solved, [name])):
                yield f"{quote(name)} is not caught by {by} in the model. To fish it, set its f."
    elif change.prey:
        targets = find_targets(solved, change, quantity)
        if not inputs.diet[targets.prey][:, targets.groups].any():
            predators = list_names(change.group, "or")
            prey = list_names(change.prey, "or")
            yield f"{predators} does not eat {prey}." if predators else f"no group eats {prey}."
