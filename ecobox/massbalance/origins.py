"""Where each number of a food web came from."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ecobox.massbalance.box import CompletedValue
from ecobox.massbalance.ecopath import SteadyState
from ecobox.model import (
    FISHERY,
    DerivedValue,
    EstimatedValue,
    Group,
    Model,
    Record,
    Value,
    biomass_leader,
    derive_rates,
    fleet_catches,
    qb_leader,
    states_rates,
)
from ecobox.text import pluralise

_COLUMNS = ["group", "quantity", "value", "origin", "method", "inputs", "entered", "cv", "source"]
_BASIC = ("biomass", "pb", "qb", "ee")


def origins(model: Model, plain: Model, state: SteadyState) -> pd.DataFrame:
    """`plain` is the model as it was solved, with what follows from the inputs filled in."""
    rows = [*_basic_rows(model, plain, state)]
    if model.method == "box" and FISHERY in plain.fleets:
        landings = plain.fleets[FISHERY].landings.items()
        rows += [_row(name, "catch", v, v) for name, v in landings if isinstance(v, CompletedValue)]
    for name, part in (*model.fleets.items(), *model.stanzas.items()):
        rows += [_row(name, key, value, value) for key, value in annotated_values(part)]
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"entered": float, "cv": float})


def annotated_values(part: Record) -> Iterator[tuple[str, Value]]:
    """Each number that is estimated, or has an uncertainty or a source."""
    for key, entry in part.__dict__.items():
        if entry is None:
            continue
        if isinstance(entry, Value):
            yield key, entry
        elif isinstance(entry, dict) and not set(map(type, entry.values())) <= {float}:
            yield from ((f"{key}: {n}", v) for n, v in entry.items() if isinstance(v, Value))


def _basic_rows(model: Model, plain: Model, state: SteadyState) -> Iterator[dict[str, Any]]:
    followers, catches = set(), fleet_catches(model.fleets)
    for species in plain.stanzas.values():
        for key, leader in (("biomass", biomass_leader), ("qb", qb_leader)):
            leading = leader(species, plain.groups)
            followers |= {(stage, key) for stage in species.stages if stage != leading}
    for i, (name, group) in enumerate(plain.groups.items()):
        for key in _BASIC:
            value = getattr(state, key)[i]
            if not (np.isnan(value) or (key == "qb" and not group.feeds)):
                yield _basic_row(name, group, key, value, (name, key) in followers)
        original = model.groups[name]
        others: dict[str, float | None] = dict(annotated_values(original))
        if states_rates(original):
            rates = derive_rates(original, catches.get(name, 0))
            catch = None if name in catches else rates.catch or None
            others |= {"catch": catch, "m": rates.m, "f": rates.f or original.f}
        for key, number in others.items():
            if number is not None and key not in (*_BASIC, "biomass_in_habitat", "z"):
                yield _row(name, key, number, number)


def _basic_row(name: str, group: Group, key: str, value: float, follows: bool) -> dict[str, Any]:
    typed = entered = getattr(group, key)
    if key == "biomass":
        typed, entered = typed or group.biomass_in_habitat, group.stated_biomass
    row = _row(name, key, value, typed) | {"entered": entered if _is_own(typed) else None}
    if follows and entered != value:
        return row | {"origin": "solved", "method": "from the leading stage"}
    if entered is None:
        by_pq = group.pq is not None and (key == "qb" or (key == "pb" and group.qb))
        return row | (
            {"origin": "derived", "method": "from P/Q"} if by_pq else {"origin": "solved"}
        )
    return row if entered == value else row | {"origin": "recomputed"}


def _is_own(number: float | None) -> bool:
    return not isinstance(number, DerivedValue | CompletedValue | EstimatedValue)


def _row(name: str, key: str, value: float, typed: float | None) -> dict[str, Any]:
    row = dict.fromkeys(_COLUMNS, "") | {"group": name, "quantity": key, "origin": "entered"}
    numbers = {"value": float(value), "entered": typed if _is_own(typed) else None, "cv": None}
    if isinstance(typed, DerivedValue | CompletedValue):
        origin = "derived" if isinstance(typed, DerivedValue) else "completed"
        row |= {"origin": origin, "method": typed.source or ""}
    elif isinstance(typed, EstimatedValue):
        row |= {"origin": "estimated", "method": typed.method, "inputs": _described(typed.inputs)}
    if isinstance(typed, Value):
        numbers["cv"] = typed.cv
        row["source"] = "" if row["origin"] in ("derived", "completed") else typed.source or ""
    return row | numbers


def _described(inputs: Mapping[str, Any]) -> str:
    def text(entry: Any) -> str:
        if isinstance(entry, Mapping) and "method" in entry:
            inner = {key: value for key, value in entry.items() if key != "method"}
            return f"{entry['method']}({_described(inner)})"
        if isinstance(entry, Mapping):
            return str(entry.get("value", "a table"))
        return pluralise(len(entry), "value") if isinstance(entry, list) else str(entry)

    return ", ".join(f"{name}={text(entry)}" for name, entry in inputs.items())
