"""Restate a solved box model as the Ecopath model that has the same flows."""

import math
from typing import Any

import numpy as np

from ecobox.arrays import Floats
from ecobox.massbalance.box.flows import BoxSolution, is_range
from ecobox.model import DerivedValue, Group, Model, Value, add_landings, fleet_catches
from ecobox.text import rounded_range

_BOX_ONLY = dict.fromkeys(("catch", "z", "m", "f", "ration_range", "conversion_range"))
_AS_ECOPATH = {"method": "ecopath", "ration_range": (3, 6), "conversion_range": (5, 25)}
_PLACEHOLDER_PB = 100


class CompletedValue(Value):
    """A number that the box method completed: the middle of a range.

    Its `source` gives the range. Its `cv` treats the range as the 95% limits of a lognormal.
    """

    __slots__ = ()


class Placeholder(Value):
    """A number that Ecopath needs, but that no flow depends on."""

    __slots__ = ()


def build_link_model(model: Model) -> Model:
    """Give a qualitative model equal diet proportions, so that its trophic levels can be solved."""
    groups: dict[str, dict[str, Any]] = {}
    for name, group in model.groups.items():
        groups[name] = {"kind": group.kind, "producer_share": group.producer_share}
        groups[name] |= {"biomass": 1, "pb": 1, "detritus_fate": {}}
        if group.feeds:
            groups[name] |= {"qb": 1, **_build_equal_diet(group)}
    return model.replace(groups=groups, fleets={}, **_AS_ECOPATH)


def build_ecopath_model(model: Model, solution: BoxSolution) -> Model:
    """Build the Ecopath model that has the flows of the middle of a box solution."""
    boxes, caught = solution.boxes, fleet_catches(model.fleets)
    groups, landings = {}, {}
    for i, (name, group) in enumerate(model.groups.items()):
        if solution.unsolved[i]:
            fields = _build_unsolved(group)
        elif boxes.biomass[i] == 0:
            fields = {"biomass": group.biomass, "pb": boxes.rates[i].z}
            fields |= _build_equal_diet(group) if group.feeds else {}
        else:
            fields = (_build_consumer if group.feeds else _build_source)(group, i, solution)
        if group.biomass_in_habitat is not None:
            del fields["biomass"]
        groups[name] = group.replace(eats=(), **_BOX_ONLY, **fields)
        rates, biomass = boxes.rates[i], solution.middle.biomass[0, i]
        if rates.catch and not caught.get(name):
            landings[name] = rates.catch
        elif not rates.catch and rates.f and biomass > 0:
            ends = rates.f * solution.ranges.biomass[:, i]
            landings[name] = _annotate(rates.f * biomass, ends, "F × B")
    return model.replace(groups=groups, fleets=add_landings(model.fleets, landings), **_AS_ECOPATH)


def _build_unsolved(group: Group) -> dict[str, Any]:
    """Build the fields of a box of unknown biomass, which keeps its links but eats nothing."""
    numbers = {"biomass": Placeholder(1), "pb": Placeholder(1), "qb": Placeholder(0)}
    return numbers | _build_equal_diet(group) | {"detritus_fate": {}}


def _build_equal_diet(group: Group) -> dict[str, Any]:
    diet = {prey: 1 / len(group.eats) for prey in group.eats}
    return {"diet": diet, "diet_import": float(not diet)}


def _build_consumer(group: Group, i: int, solution: BoxSolution) -> dict[str, Any]:
    boxes, middle = solution.boxes, solution.middle
    biomass, intake, eaten = middle.biomass[0, i], middle.intake[0, i], middle.flows[0, :, i]
    pb_range, qb_range = solution.rate_ranges
    qb = _annotate(intake / biomass, qb_range[:, i], "intake / B")
    return {
        "biomass": boxes.rates[i].biomass
        or _annotate(biomass, solution.ranges.biomass[:, i], "intake / ration"),
        "pb": boxes.rates[i].z
        or _annotate(middle.production[0, i] / biomass, pb_range[:, i], "outflow / B"),
        "qb": group.qb if group.qb and math.isclose(group.qb, qb) else qb,
        "diet": {boxes.names[prey]: eaten[prey] / intake for prey in np.flatnonzero(eaten)},
        "diet_import": float(not group.eats),
    }


def _build_source(group: Group, i: int, solution: BoxSolution) -> dict[str, Any]:
    """Build the fields of a producer or detritus group, which supplies whatever is eaten of it."""
    rates = solution.boxes.rates[i]
    fields: dict[str, Any] = {"biomass": rates.biomass, "pb": rates.z}
    if group.kind == "producer" and None in fields.values():
        if solution.middle.production[0, i] > 0:
            fields["ee"] = DerivedValue(1, source="only what is eaten is counted")
        else:
            fields["biomass"] = rates.biomass or Placeholder(1, source="placeholder")
        if rates.z is None and (rates.biomass is None or "ee" not in fields):
            fields["pb"] = Placeholder(_PLACEHOLDER_PB, source="placeholder")
    return fields


def _annotate(middle: float, ends: Floats, formula: str) -> float:
    """Give a number its range as its source and CV, or its formula if the range is one point."""
    if not is_range(ends):
        return DerivedValue(middle, source=formula)
    cv = math.sqrt(math.expm1((math.log(ends[1] / ends[0]) / 3.92) ** 2)) if ends[0] > 0 else None
    return CompletedValue(middle, cv, f"completed by the box method: {rounded_range(ends)}")
