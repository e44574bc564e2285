"""Correct the inputs of a draft that no factor can repair: a negative proportion, and a 0."""

import math
from collections.abc import Collection, Iterator, Mapping

from ecobox.analysis.needed_biomass import (
    find_needed_biomass,
    get_highest_ee,
    get_leader,
    restate_biomass,
)
from ecobox.analysis.repair.explanations import ChangedInput
from ecobox.analysis.repair.locks import IMPORT, Locks
from ecobox.analysis.repair.source_notes import REPAIRED_SOURCE
from ecobox.errors import EcoboxError, Problem
from ecobox.model import (
    Model,
    Value,
    diet_sum,
    find_negative_proportions,
    get_origin,
    intended_sum,
    name_part,
    remove_negative_proportions,
    set_origin,
    to_ecopath_inputs,
)


def clear_negative_diets(model: Model) -> tuple[Model, list[ChangedInput]]:
    """Return the model without negative diet proportions, and a row for each that was removed."""
    rows, reason = [], "a proportion cannot be negative"
    for name, group in model.groups.items():
        for prey, proportion in find_negative_proportions(group).items():
            numbers = proportion / (intended_sum(diet_sum(group)) or 1), 0.0, -1.0, math.nan
            rows.append(ChangedInput(name, "diet", prey or IMPORT, *numbers, False, reason))
    if not rows:
        return model, []
    groups = {name: remove_negative_proportions(group) for name, group in model.groups.items()}
    cleared = model.replace(groups=groups)
    set_origin(cleared, get_origin(model))
    return cleared, rows


def give_biomass(
    model: Model, inputs: Model, locks: Locks, max_ee: float
) -> tuple[Model, dict[str, float]]:
    """Give each absent group that is eaten or caught the biomass that this needs.

    `inputs` is `model` in terms of B, P/B and fleets. Return the new model, and the highest EE of
    each group that was given a biomass.
    """
    needed = find_needed_biomass(model, inputs, max_ee).by_group
    if locked := [name for name in needed if locks.is_locked(name, "biomass")]:
        text = "the group is eaten or caught, but its biomass is locked at 0. Unlock it."
        raise EcoboxError(*(Problem(text, name_part("group", name)) for name in locked))
    highest = {name: get_highest_ee(model.groups[name], max_ee) for name in needed}
    return _set_biomasses(model, needed, model), highest


def trim_new_biomasses(
    repaired: Model, draft: Model, names: Collection[str], max_ee: float
) -> Model:
    """Lower the biomasses that the `draft` lacked to what the repaired model needs."""
    emptied = _set_biomasses(repaired, dict.fromkeys(names, 0.0), draft)
    try:
        needed = find_needed_biomass(emptied, to_ecopath_inputs(emptied), max_ee).by_group
    except EcoboxError:
        return repaired
    return _set_biomasses(repaired, needed, draft)


def list_new_biomasses(repaired: Model, names: Collection[str]) -> Iterator[ChangedInput]:
    """List the change from 0 of each of these groups' biomass."""
    for name in names:
        numbers = 0.0, float(repaired.groups[name].stated_biomass or 0), math.nan, math.nan
        yield ChangedInput(name, "biomass", "", *numbers, False, "to supply what is taken of it")


def _set_biomasses(model: Model, biomasses: Mapping[str, float], draft: Model) -> Model:
    """Enter the biomasses, with the cv that each has in the `draft`."""
    if not biomasses:
        return model
    groups = dict(model.groups)
    for name, group in model.groups.items():
        if name in biomasses:
            key, number = restate_biomass(group, biomasses[name])
            cv = getattr(getattr(draft.groups[name], key), "cv", None)
            new = Value(float(f"{number:.12g}"), cv, f"{REPAIRED_SOURCE} 0")
            groups[name] = group.replace(**{key: new})
        elif group.stated_biomass == 0 and get_leader(draft, name) in biomasses:
            groups[name] = group.replace(biomass=None, biomass_in_habitat=None)
    return model.replace(groups=groups)
