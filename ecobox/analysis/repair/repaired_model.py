"""The user's own model, with a repair's changes written into it."""

import math
from typing import Any

import numpy as np

from ecobox.analysis.repair.marks import REPAIRED_DIET_NOTE, REPAIRED_SOURCE
from ecobox.analysis.repair.problem import RepairProblem
from ecobox.analysis.repair.search import Found
from ecobox.model import (
    EXACT_WITHIN,
    DerivedValue,
    EstimatedValue,
    Fleet,
    Group,
    Model,
    Value,
    derive_rates,
    diet_import,
    diet_sum,
    fleet_catches,
    states_rates,
    whole_of_shares,
)

UNCHANGED = 1e-7
# A repair moves nearly every input a little. A plain one that moves less stays plain.
_LEAST_MARKED = 0.01


def repaired(model: Model, problem: RepairProblem, found: Found) -> Model:
    state, count = problem.state, problem.count
    changes = found.evaluation.changes
    biomass, production, consumption = problem.amounts_at(found.point)
    with np.errstate(invalid="ignore"):
        factors = np.array(
            [
                biomass / state.biomass,
                production / biomass / state.pb,
                consumption / biomass / state.qb,
            ]
        )
    factors = np.where(np.isfinite(factors) & state.inputs.living, factors, 1)
    fishing = dict(zip(model.groups, np.exp(changes[3 * count : 4 * count]).tolist(), strict=True))
    diets: dict[str, dict[int, float]] = {name: {} for name in model.groups}
    for link, change in enumerate(changes[4 * count :].tolist()):
        diets[state.inputs.names[problem.predator[link]]][int(problem.prey[link])] = change
    catches, groups = fleet_catches(model.fleets), {}
    for i, (name, group) in enumerate(model.groups.items()):
        b, pb, qb = factors[:, i].tolist()
        fields = _rates(group, catches.get(name, 0), b, pb, qb, fishing[name])
        fields |= _diet(group, diets[name], problem, i)
        if group.stated_qb is None and problem.model.groups[name].qb is not None:
            fields["qb"] = _scaled(float(state.qb[i]), factors[2, i])
        if group.ee is not None and problem.ee_is_held[i] and group.ee > problem.highest_ee[i]:
            fields["ee"] = float(problem.highest_ee[i])
        if _has_new_diet(group, fields) and REPAIRED_DIET_NOTE not in group.note:
            fields["note"] = f"{group.note} {REPAIRED_DIET_NOTE}".strip()
        groups[name] = group.replace(**fields) if fields else group
    fleets = {name: _fleet(fleet, fishing) for name, fleet in model.fleets.items()}
    return model.replace(groups=groups, fleets=fleets)


def _has_new_diet(group: Group, fields: dict[str, Any]) -> bool:
    old, new = (
        np.array(list(diet.values())) for diet in (group.diet, fields.get("diet", group.diet))
    )
    return bool(old.any() and np.abs(new / new.sum() - old / old.sum()).max() >= _LEAST_MARKED)


def _scaled(number: float, factor: float, is_marked: bool = True) -> float:
    """To 8 digits, with its uncertainty, and with what it was as its source."""
    if not number or (abs(math.log(factor)) < UNCHANGED and not isinstance(number, DerivedValue)):
        return number
    new, was = float(f"{number * factor:.8g}"), f"{REPAIRED_SOURCE} {number:.4g}"
    if isinstance(number, EstimatedValue):
        return Value(new, number.cv, f"{was} by {number.method}")
    if isinstance(number, DerivedValue):
        return Value(new, number.cv, f"{was}, which was {number.source}")
    if isinstance(number, Value):
        source = number.source or ""
        told = source if source.startswith(REPAIRED_SOURCE) else was + f" ({source})" * bool(source)
        return Value(new, number.cv, told)
    return Value(new, source=was) if is_marked and abs(factor - 1) >= _LEAST_MARKED else new


def _rates(
    group: Group, fleet_catch: float, b: float, pb: float, qb: float, fishing: float
) -> dict[str, Any]:
    numbers = {
        key: getattr(group, key)
        for key in ("biomass", "biomass_in_habitat", "pb", "qb", "pq", "catch")
    }
    fields: dict[str, Any] = {}
    if states_rates(group) and np.abs(np.log([b, pb, fishing])).max() >= UNCHANGED:
        # What followed from Z, M and F is now stated in their place.
        rates = derive_rates(group, fleet_catch)
        fields = {"z": None, "m": None, "f": None}
        numbers |= {"pb": rates.z, "catch": None if fleet_catch else rates.catch or None}
        numbers |= {"biomass": rates.biomass} if group.stated_biomass is None else {}
    factors = {
        "biomass": b,
        "biomass_in_habitat": b,
        "pb": pb,
        "qb": qb,
        "pq": pb / qb,
        "catch": fishing,
    }
    scaled = {key: _scaled(x, factors[key]) for key, x in numbers.items() if x is not None}
    return fields | {key: x for key, x in scaled.items() if x is not getattr(group, key)}


def _diet(
    group: Group, changes: dict[int, float], problem: RepairProblem, i: int
) -> dict[str, Any]:
    if max(map(abs, changes.values()), default=0) < UNCHANGED:
        return {}
    total, position = diet_sum(group), problem.state.inputs.position
    unit = whole_of_shares(total) or 1
    was_rescaled = abs(total / unit - 1) > EXACT_WITHIN and problem.model.convention == "ewe"
    scale = unit / total if was_rescaled else 1

    def share(number: float, prey: int) -> float:
        return _scaled(number, scale * math.exp(changes.get(prey, 0)), is_marked=False)

    imported = group.diet_import if group.diet_import == diet_import(group) else diet_import(group)
    diet = {prey: share(number, position[prey]) for prey, number in group.diet.items()}
    return {"diet": diet, "diet_import": share(imported, problem.count)}


def _fleet(fleet: Fleet, fishing: dict[str, float]) -> Fleet:
    tables = {"landings": fleet.landings, "discards": fleet.discards}
    return fleet.replace(
        **{
            key: {n: _scaled(x, fishing[n]) for n, x in table.items()}
            for key, table in tables.items()
        }
    )
