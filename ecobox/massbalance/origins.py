"""Build the table that says where each number of a food web came from."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ecobox.massbalance.box import CompletedValue
from ecobox.massbalance.ecopath import SteadyState
from ecobox.model import (
    DEFAULT_FLEET,
    DerivedValue,
    EstimatedValue,
    Group,
    Model,
    Record,
    Value,
    biomass_leader,
    derive_rates,
    fleet_catches,
    gives_rates,
    qb_leader,
)
from ecobox.text import pluralise

Row = dict[str, Any]
_COLUMNS = ["group", "quantity", "value", "origin", "method", "inputs", "entered", "cv", "source"]
_BASIC_INPUTS = ("biomass", "pb", "qb", "ee")


def build_origins_table(model: Model, solved: Model, state: SteadyState) -> pd.DataFrame:
    """Build the table `FoodWeb.origins`. `solved` is the Ecopath model that was solved."""
    rows = [*_build_group_rows(model, solved, state)]
    if model.method == "box" and DEFAULT_FLEET in solved.fleets:
        landings = solved.fleets[DEFAULT_FLEET].landings.items()
        rows += [_build_row(n, "catch", v, v) for n, v in landings if isinstance(v, CompletedValue)]
    for name, part in (*model.fleets.items(), *model.stanzas.items()):
        rows += [_build_row(name, key, value, value) for key, value in find_annotated_values(part)]
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"entered": float, "cv": float})


def find_annotated_values(part: Record) -> Iterator[tuple[str, Value]]:
    """Yield the key and the value of each number that is estimated, or has a CV or a source."""
    for key, entry in part.__dict__.items():
        if entry is None:  # most fields are, and this test is the quickest
            continue
        if isinstance(entry, Value):
            yield key, entry
        elif isinstance(entry, dict) and not set(map(type, entry.values())) <= {float}:
            yield from ((f"{key}: {n}", v) for n, v in entry.items() if isinstance(v, Value))


def _build_group_rows(model: Model, solved: Model, state: SteadyState) -> Iterator[Row]:
    followers, catches = set(), fleet_catches(model.fleets)
    for stanzas in solved.stanzas.values():
        for key, leader in (("biomass", biomass_leader), ("qb", qb_leader)):
            leading = leader(stanzas, solved.groups)
            followers |= {(stanza, key) for stanza in stanzas.stages if stanza != leading}
    for i, (name, group) in enumerate(solved.groups.items()):
        for key in _BASIC_INPUTS:
            value = getattr(state, key)[i]
            if not (np.isnan(value) or (key == "qb" and not group.feeds)):
                yield _build_basic_row(name, group, key, value, (name, key) in followers)
        original = model.groups[name]
        others: dict[str, float | None] = dict(find_annotated_values(original))
        if gives_rates(original):
            rates = derive_rates(original, catches.get(name, 0))
            catch = None if name in catches else rates.catch or None
            others |= {"catch": catch, "m": rates.m, "f": rates.f or original.f}
        for key, number in others.items():
            if number is not None and key not in (*_BASIC_INPUTS, "biomass_in_habitat", "z"):
                yield _build_row(name, key, number, number)


def _build_basic_row(name: str, group: Group, key: str, value: float, follows: bool) -> Row:
    """Build the row of a B, P/B, Q/B or EE. `follows` is true if a leading stanza sets it."""
    typed = entered = getattr(group, key)
    if key == "biomass":
        typed, entered = group.biomass_in_habitat if typed is None else typed, group.stated_biomass
    row = _build_row(name, key, value, typed) | {"entered": entered if _is_entered(typed) else None}
    if follows and entered != value:
        return row | {"origin": "solved", "method": "from the leading stanza"}
    if entered is None:
        by_pq = group.pq is not None and (key == "qb" or (key == "pb" and group.qb))
        how = {"origin": "derived", "method": "from P/Q"} if by_pq else {"origin": "solved"}
        return row | how
    return row if entered == value else row | {"origin": "recomputed"}


def _is_entered(number: float | None) -> bool:
    return not isinstance(number, DerivedValue | CompletedValue | EstimatedValue)


def _build_row(name: str, key: str, value: float, typed: float | None) -> Row:
    """Build the row of a number whose final value is `value`, and whose input was `typed`."""
    row = dict.fromkeys(_COLUMNS, "") | {"group": name, "quantity": key, "origin": "entered"}
    numbers = {"value": float(value), "entered": typed if _is_entered(typed) else None, "cv": None}
    if isinstance(typed, DerivedValue | CompletedValue):
        origin = "derived" if isinstance(typed, DerivedValue) else "completed"
        row |= {"origin": origin, "method": typed.source or ""}
    elif isinstance(typed, EstimatedValue):
        row |= {"origin": "estimated", "method": typed.method}
        row["inputs"] = _describe_inputs(typed.inputs)
    if isinstance(typed, Value):
        numbers["cv"] = typed.cv
        row["source"] = "" if row["origin"] in ("derived", "completed") else typed.source or ""
    return row | numbers


def _describe_inputs(inputs: Mapping[str, Any]) -> str:
    def describe(entry: Any) -> str:
        if isinstance(entry, Mapping) and "method" in entry:
            inner = {key: value for key, value in entry.items() if key != "method"}
            return f"{entry['method']}({_describe_inputs(inner)})"
        if isinstance(entry, Mapping):
            return str(entry.get("value", "a table"))
        return pluralise(len(entry), "value") if isinstance(entry, list) else str(entry)

    return ", ".join(f"{name}={describe(entry)}" for name, entry in inputs.items())
