"""A group's or a fleet's inputs as fields of a form, and the model after they are changed."""

from collections.abc import Mapping
from typing import Any

from ecobox import Group, Model, Value
from ecobox.errors import EcoboxError
from ecobox.explorer.exchange import Fields, field_error, named, number_in
from ecobox.model import diet_in_percent, key_title, stated_fields, states_rates
from ecobox.text import quote

# No group can have this name, so it stands for the food from outside the model.
IMPORTED = ""
_RATES = ("catch", "z", "m", "f")
_KEYS = (
    *("biomass", "biomass_in_habitat", "habitat_fraction", *_RATES, "pb", "qb", "ee", "pq"),
    *("unassimilated", "producer_share", "accumulation", "accumulation_rate", "detritus_import"),
    *("immigration", "immigration_rate", "emigration", "emigration_rate"),
)


def editable_keys(model: Model, group: Group) -> list[str]:
    """Those that its kind of group needs, and any other that it states."""
    keys = set(group.to_dict())
    keys |= {"biomass"} if group.biomass_in_habitat is None else set()
    if group.kind != "detritus" and model.method == "box":
        keys |= set(_RATES) - ({"z"} if group.pb else set())
    elif group.kind != "detritus":
        has_mortalities = states_rates(group) and (group.z or group.m) is not None
        keys |= {"ee"} | ({"z", "m", "f"} if has_mortalities and not group.pb else {"pb"})
        keys |= {"qb", "unassimilated"} if group.feeds else set()
    return [key for key in _KEYS if key in keys]


def with_group_edited(model: Model, name: str, fields: Fields) -> Model:
    """`fields` holds only what was changed. An empty one makes its input unknown."""
    group, changes = model.groups[name], dict[str, Any]()
    for key in (key for key in _KEYS if key in fields):
        number = number_in(fields, key, key_title(key))
        old, default = getattr(group, key), getattr(Group(), key)
        changes[key] = default if number is None else _with_uncertainty_of(old, number)
    if shares := _typed_shares(fields):
        changes |= _diet_with(group, shares)
    return model.replace_group(name, **changes)


def with_fleet_edited(model: Model, name: str, fields: Fields) -> Model:
    fleet = model.fleets[name]
    landings = dict(fleet.landings)
    for group, key in _keys_by_group(fields, "landings").items():
        number = number_in(fields, key, f"the landing of {quote(group)}")
        landings[group] = _with_uncertainty_of(landings.get(group), number or 0.0)
    return model.replace(
        fleets={**model.fleets, name: stated_fields(fleet) | {"landings": landings}}
    )


def _with_uncertainty_of(old: float | None, number: float) -> float:
    """The old number's source or estimator no longer holds."""
    if old is not None and number == old:
        return old
    return Value(number, old.cv) if isinstance(old, Value) and old.cv is not None else number


def _keys_by_group(fields: Fields, table: str) -> dict[str, str]:
    """The fields of a diet or of landings, and that of the row for another group."""
    keys = {group: f"{table}:{group}" for group in named(fields, table)}
    if fields.get("new_amount", "").strip():
        if not fields.get("new_group"):
            raise field_error("new_group", "choose the group that this number is for.")
        keys[fields["new_group"]] = "new_amount"
    return keys


def _typed_shares(fields: Fields) -> dict[str, float]:
    shares = {}
    for prey, key in _keys_by_group(fields, "diet").items():
        title = f"the share of {quote(prey) if prey else 'imports'}"
        shares[prey] = number_in(fields, key, title) or 0.0
        if not 0 <= shares[prey] <= 100:
            raise field_error(key, f"{title} is {shares[prey]:g}; give from 0 to 100 percent.")
    return shares


def _diet_with(group: Group, typed: Mapping[str, float]) -> dict[str, Any]:
    """The shares that were not typed make up the rest, in their old proportions."""
    old = diet_in_percent(group, IMPORTED)
    rest, others = 100 - sum(typed.values()), sum(x for prey, x in old.items() if prey not in typed)
    if rest < -1e-9 or (rest > 1e-9 and not others):
        text = f"the shares that you typed sum to {100 - rest:g}%, and a diet sums to 100%."
        raise EcoboxError(f"{text} Change one{', or add another prey' * (rest > 0)}.")
    percent = {prey: share * max(rest, 0) / (others or 1) for prey, share in old.items()} | {
        **typed
    }
    shares = {prey: float(f"{share / 100:.10g}") for prey, share in percent.items() if share}
    imported = shares.pop(IMPORTED, 0.0)
    diet = {prey: _with_uncertainty_of(group.diet.get(prey), x) for prey, x in shares.items()}
    return {"diet": diet, "diet_import": imported}
