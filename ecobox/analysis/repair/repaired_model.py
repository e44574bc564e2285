"""Write the changes of a repair into the user's own model."""

import math
from typing import Any

import numpy as np

from ecobox.analysis.repair.problem import RepairProblem
from ecobox.analysis.repair.solver import RepairSolution
from ecobox.analysis.repair.source_notes import REPAIRED_DIET_NOTE, REPAIRED_SOURCE
from ecobox.model import (
    SUM_TOLERANCE,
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
    gives_rates,
    intended_sum,
)

# An input whose logarithm moves by less than this is left as it was.
MIN_CHANGE = 1e-7
# A repair moves nearly every input a little. Smaller changes than this are not marked as repaired,
# unless the number has a source or a cv.
_MIN_MARKED_CHANGE = 0.01


def apply_changes(model: Model, problem: RepairProblem, solution: RepairSolution) -> Model:
    """Return the model with the new values. What the model left unknown stays unknown."""
    state, count, changes = problem.state, problem.count, solution.evaluation.changes
    biomass, production, consumption = problem.amounts_at(solution.point)
    with np.errstate(invalid="ignore"):
        new = np.array([biomass, production / biomass, consumption / biomass])
        factors = new / np.array([state.biomass, state.pb, state.qb])
    factors = np.where(np.isfinite(factors) & state.inputs.living, factors, 1)
    fishing = dict(zip(model.groups, np.exp(changes[3 * count : 4 * count]).tolist(), strict=True))
    diet_changes: dict[str, dict[int, float]] = {name: {} for name in model.groups}
    for link, change in enumerate(changes[4 * count :].tolist()):
        diet_changes[state.inputs.names[problem.predator[link]]][int(problem.prey[link])] = change
    catches, groups = fleet_catches(model.fleets), {}
    for i, (name, group) in enumerate(model.groups.items()):
        b, pb, qb = factors[:, i].tolist()
        fields = _scale_basic_inputs(group, catches.get(name, 0), b, pb, qb, fishing[name])
        fields |= _scale_diet(group, diet_changes[name], problem)
        if group.stated_qb is None and problem.model.groups[name].qb is not None:
            fields["qb"] = _scale_number(float(state.qb[i]), factors[2, i])
        if group.ee is not None and problem.has_fixed_ee[i] and group.ee > problem.max_ee[i]:
            fields["ee"] = float(problem.max_ee[i])
        if _has_new_diet(group, fields) and REPAIRED_DIET_NOTE not in group.note:
            fields["note"] = f"{group.note} {REPAIRED_DIET_NOTE}".strip()
        groups[name] = group.replace(**fields) if fields else group
    fleets = {name: _scale_catches(fleet, fishing) for name, fleet in model.fleets.items()}
    return model.replace(groups=groups, fleets=fleets)


def _has_new_diet(group: Group, fields: dict[str, Any]) -> bool:
    old = np.array(list(group.diet.values()))
    new = np.array(list(fields.get("diet", group.diet).values()))
    return bool(old.any() and np.abs(new / new.sum() - old / old.sum()).max() >= _MIN_MARKED_CHANGE)


def _scale_number(number: float, factor: float, is_marked: bool = True) -> float:
    """Scale a number to 8 digits, keeping its cv and recording its old value as its source."""
    if not number or (abs(math.log(factor)) < MIN_CHANGE and not isinstance(number, DerivedValue)):
        return number
    new, was = float(f"{number * factor:.8g}"), f"{REPAIRED_SOURCE} {number:.4g}"
    if isinstance(number, EstimatedValue):
        return Value(new, number.cv, f"{was} by {number.method}")
    if isinstance(number, DerivedValue):
        return Value(new, number.cv, f"{was}, which was {number.source}")
    if isinstance(number, Value):
        if (number.source or "").startswith(REPAIRED_SOURCE):  # keep the first value
            return Value(new, number.cv, number.source)
        return Value(new, number.cv, f"{was} ({number.source})" if number.source else was)
    return Value(new, source=was) if is_marked and abs(factor - 1) >= _MIN_MARKED_CHANGE else new


def _scale_basic_inputs(
    group: Group, fleet_catch: float, b: float, pb: float, qb: float, fishing: float
) -> dict[str, Any]:
    """Return the fields that change when B, P/B, Q/B and the catch are scaled by these factors."""
    factors = {"biomass": b, "biomass_in_habitat": b, "catch": fishing}
    factors |= {"pb": pb, "qb": qb, "pq": pb / qb}
    numbers = {key: getattr(group, key) for key in factors}
    fields: dict[str, Any] = {}
    if gives_rates(group) and np.abs(np.log([b, pb, fishing])).max() >= MIN_CHANGE:
        # Z, M and F no longer hold, so the values that followed from them take their place.
        rates = derive_rates(group, fleet_catch)
        fields = {"z": None, "m": None, "f": None}
        numbers |= {"pb": rates.z, "catch": None if fleet_catch else rates.catch or None}
        numbers |= {"biomass": rates.biomass} if group.stated_biomass is None else {}
    scaled = {key: _scale_number(x, factors[key]) for key, x in numbers.items() if x is not None}
    return fields | {key: x for key, x in scaled.items() if x is not getattr(group, key)}


def _scale_diet(group: Group, changes: dict[int, float], problem: RepairProblem) -> dict[str, Any]:
    """Return the new diet, in the unit that it was entered in. `changes` is by the prey's row."""
    if max(map(abs, changes.values()), default=0) < MIN_CHANGE:
        return {}
    total, position = diet_sum(group), problem.state.inputs.position
    unit = intended_sum(total) or 1
    was_rescaled = abs(total / unit - 1) > SUM_TOLERANCE and problem.model.convention == "ewe"
    rescaling = unit / total if was_rescaled else 1

    def scale(number: float, prey: int) -> float:
        return _scale_number(number, rescaling * math.exp(changes.get(prey, 0)), is_marked=False)

    imported = group.diet_import if group.diet_import == diet_import(group) else diet_import(group)
    diet = {prey: scale(number, position[prey]) for prey, number in group.diet.items()}
    return {"diet": diet, "diet_import": scale(imported, problem.count)}


def _scale_catches(fleet: Fleet, fishing: dict[str, float]) -> Fleet:
    landings = {name: _scale_number(x, fishing[name]) for name, x in fleet.landings.items()}
    discards = {name: _scale_number(x, fishing[name]) for name, x in fleet.discards.items()}
    return fleet.replace(landings=landings, discards=discards)
