"""Changing a group or a fleet to match what was typed in the input panel."""

from collections.abc import Mapping
from typing import Any

from ecobox import Group, Model, Value
from ecobox.errors import EcoboxError
from ecobox.explorer.forms import Fields, field_error, find_names, read_optional_number
from ecobox.model import diet_in_percent, gives_rates, stated_fields
from ecobox.text import quote

# No group can have an empty name, so it stands for the imported diet.
IMPORTED = ""
# The inputs of a group, in the panel's order, each with its title and unit. {} is the model's unit.
GROUP_INPUTS = {
    "biomass": ("biomass", "{}"),
    "biomass_in_habitat": ("biomass in habitat area", "{}"),
    "habitat_fraction": ("habitat area", "proportion"),
    "catch": ("catch", "{}/year"),
    "z": ("Z", "/year"),
    "m": ("M", "/year"),
    "f": ("F", "/year"),
    "pb": ("P/B", "/year"),
    "qb": ("Q/B", "/year"),
    "ee": ("EE", ""),
    "pq": ("P/Q", ""),
    "unassimilated": ("unassimilated consumption", "proportion"),
    "producer_share": ("primary production", "proportion"),
    "accumulation": ("biomass accumulation", "{}/year"),
    "accumulation_rate": ("biomass accumulation rate", "/year"),
    "detritus_import": ("detritus import", "{}/year"),
    "immigration": ("immigration", "{}/year"),
    "immigration_rate": ("immigration rate", "/year"),
    "emigration": ("emigration", "{}/year"),
    "emigration_rate": ("emigration rate", "/year"),
}


def list_editable_keys(model: Model, group: Group) -> list[str]:
    """List the inputs that this kind of group needs, and any others that the group gives."""
    keys = set(group.to_dict())
    keys |= {"biomass"} if group.biomass_in_habitat is None else set()
    if group.kind != "detritus" and model.method == "box":
        keys |= {"catch", "m", "f"} if group.pb else {"catch", "z", "m", "f"}
    elif group.kind != "detritus":
        has_mortalities = gives_rates(group) and (group.z or group.m) is not None
        keys |= {"ee"} | ({"z", "m", "f"} if has_mortalities and not group.pb else {"pb"})
        keys |= {"qb", "unassimilated"} if group.feeds else set()
    return [key for key in GROUP_INPUTS if key in keys]


def edit_group(model: Model, name: str, fields: Fields) -> Model:
    """Return the model with one group changed.

    `fields` holds only what was typed. An empty field makes its input unknown, or its default.
    """
    group, changes = model.groups[name], dict[str, Any]()
    for key, (title, _) in GROUP_INPUTS.items():
        if key in fields:
            number = read_optional_number(fields, key, title)
            old, default = getattr(group, key), getattr(Group(), key)
            changes[key] = default if number is None else _replace_value(old, number)
    if percentages := _read_diet_percentages(fields):
        changes |= _rescale_diet(group, percentages)
    return model.replace_group(name, **changes)


def edit_fleet(model: Model, name: str, fields: Fields) -> Model:
    """Return the model with one fleet's landings changed. An empty field means no landings."""
    fleet = model.fleets[name]
    landings = dict(fleet.landings)
    for group, key in _find_group_fields(fields, "landings").items():
        number = read_optional_number(fields, key, f"the amount of {quote(group)} landed")
        landings[group] = _replace_value(landings.get(group), number or 0.0)
    edited = stated_fields(fleet) | {"landings": landings}
    return model.replace(fleets={**model.fleets, name: edited})


def _replace_value(old: float | None, number: float) -> float:
    """Give the new number the old one's CV. The old source or estimator no longer applies."""
    if old is not None and number == old:
        return old
    return Value(number, old.cv) if isinstance(old, Value) and old.cv is not None else number


def _find_group_fields(fields: Fields, table: str) -> dict[str, str]:
    """Name each group's field in the table "diet" or "landings", including a newly added group."""
    keys = {group: f"{table}:{group}" for group in find_names(fields, table)}
    if fields.get("new_amount", "").strip():
        if not fields.get("new_group"):
            raise field_error("new_group", "choose the group that this number is for.")
        keys[fields["new_group"]] = "new_amount"
    return keys


def _read_diet_percentages(fields: Fields) -> dict[str, float]:
    percentages = {}
    for prey, key in _find_group_fields(fields, "diet").items():
        title = f"the proportion of {quote(prey)} in the diet" if prey else "the imported diet"
        percentages[prey] = percent = read_optional_number(fields, key, title) or 0.0
        if not 0 <= percent <= 100:
            raise field_error(key, f"{title} is {percent:g}%; give a percentage from 0 to 100.")
    return percentages


def _rescale_diet(group: Group, typed: Mapping[str, float]) -> dict[str, Any]:
    """Make a diet with the typed percentages. The other prey are scaled to make up the rest."""
    old = diet_in_percent(group, IMPORTED)
    rest = 100 - sum(typed.values())
    untyped = sum(percent for prey, percent in old.items() if prey not in typed)
    if rest < -1e-9 or (rest > 1e-9 and not untyped):
        text = f"the percentages that you typed sum to {100 - rest:g}%, but must sum to 100%."
        hint = "Change one of them, or add another prey." if rest > 0 else "Lower one of them."
        raise EcoboxError(f"{text} {hint}")
    new = {prey: percent * max(rest, 0) / (untyped or 1) for prey, percent in old.items()}
    new |= typed
    proportions = {prey: float(f"{percent / 100:.10g}") for prey, percent in new.items() if percent}
    imported = proportions.pop(IMPORTED, 0.0)
    diet = {prey: _replace_value(group.diet.get(prey), x) for prey, x in proportions.items()}
    return {"diet": diet, "diet_import": imported}
