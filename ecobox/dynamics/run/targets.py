"""Which groups and fleets of a web a change applies to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Flags
from ecobox.dynamics.run.parameters import unsized
from ecobox.errors import Problem
from ecobox.massbalance import SolvedWeb
from ecobox.model import Change, stanza_names
from ecobox.text import did_you_mean, list_names, quote


@dataclass(frozen=True)
class Targets:
    fleets: Flags
    groups: Flags
    prey: Flags


def targets_of(solved: SolvedWeb, change: Change, lever: str) -> Targets:
    """What is not named stands for all that the lever can act on."""
    inputs = solved.state.inputs
    groups = _chosen(inputs.names, _groups_named(solved, change.group))
    if lever == "recruitment":
        species = solved.model.stanzas.values()
        hit = [one for one in species if any(groups[inputs.position[s]] for s in one.start_months)]
        groups = np.isin(inputs.names, [one.stages[0] for one in hit])
    return Targets(
        _chosen(inputs.fishery.names, change.fleet),
        groups & _can_take(solved, lever)[0],
        _chosen(inputs.names, _groups_named(solved, change.prey)),
    )


def misfits(solved: SolvedWeb, change: Change, where: str) -> list[Problem]:
    """What a change names that the web does not have, or cannot do."""
    texts = list(_unknown_names(solved, change)) or [
        text for lever in change.levers for text in _misuses(solved, change, lever)
    ]
    return [Problem(text, where) for text in texts]


def _chosen(names: Sequence[str], wanted: Sequence[str]) -> Flags:
    return np.array([not wanted or name in wanted for name in names], dtype=bool)


def _groups_named(solved: SolvedWeb, names: Sequence[str]) -> list[str]:
    """The name of a species with life stages stands for all of them."""
    groups, stanzas = solved.model.groups, solved.model.stanzas
    return [s for name in names for s in ([name] if name in groups else stanzas[name].stages)]


def _unknown_names(solved: SolvedWeb, change: Change) -> Iterator[str]:
    model = solved.model
    groups = [*model.groups, *model.stanzas]
    for noun, names, known in (
        ("fleet", change.fleet, list(model.fleets)),
        ("group", change.group + change.prey, groups),
    ):
        for name in (name for name in names if name not in known):
            choices = f"The {noun}s are {list_names(known)}." if known else "The model has none."
            yield f"{quote(name)} is not a {noun}. {did_you_mean(name, known, choices)}"


def _can_take(solved: SolvedWeb, lever: str) -> tuple[Flags, str]:
    state, inputs = solved.state, solved.state.inputs
    match lever:
        case "production":
            return inputs.producer_share > 0, "it is no producer"
        case "mortality":
            return inputs.living & ~unsized(state), "it is not a living group of known size"
        case "recruitment":
            stages = stanza_names(solved.model.stanzas)
            return np.isin(inputs.names, list(stages)), "it has no life stages"
        case "search_rate":
            return inputs.diet.sum(axis=0) > 0, "it eats no group"
        case "f" | "catch" | "harvest_rule" | "biomass":
            return state.biomass > 0, "its biomass is unknown"
    return np.ones(len(inputs.names), dtype=bool), ""


def _misuses(solved: SolvedWeb, change: Change, lever: str) -> Iterator[str]:
    inputs, (able, reason) = solved.state.inputs, _can_take(solved, lever)
    named = _groups_named(solved, change.group)
    if unable := [name for name in named if not able[inputs.position[name]]]:
        yield f"{lever} cannot be set for {list_names(unable)}: {reason}."
    elif not able.any():
        yield f"{lever} cannot be set for any group of this model: in each case, {reason}."
    elif lever in ("catch", "biomass") and len(named) > len(change.group):
        yield f"{lever} is an amount, so set it for each life stage: {list_names(named)}."
    elif lever in ("selectivity", "discard_share", "discard_mortality") and named:
        fishery, targets = inputs.fishery, targets_of(solved, change, lever)
        caught = (fishery.landings + fishery.discards)[targets.fleets].sum(axis=0)
        by = list_names(change.fleet, "or") or "any fleet"
        for name in change.group:
            if not any(caught[inputs.position[s]] for s in _groups_named(solved, [name])):
                yield f"{quote(name)} is not caught by {by} in the model. To fish it, set its f."
    elif change.prey:
        targets = targets_of(solved, change, lever)
        if not inputs.diet[targets.prey][:, targets.groups].any():
            yield (
                f"{list_names(change.group) or 'no group'} does not eat "
                f"{list_names(change.prey, 'or')}."
            )
