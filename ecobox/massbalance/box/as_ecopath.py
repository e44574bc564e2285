"""A solved box model, restated as the Ecopath model with the same flows."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import Problem
from ecobox.massbalance.box.flows import BoxSolution
from ecobox.model import (
    DerivedValue,
    Group,
    Model,
    Value,
    fleet_catches,
    name_part,
    states_rates,
    with_landings,
)
from ecobox.text import list_names, rounded, rounded_range

_BOX_ONLY = dict.fromkeys(("catch", "z", "m", "f", "ration_range", "conversion_range")) | {
    "eats": ()
}
_AS_ECOPATH = {"method": "ecopath", "ration_range": (3, 6), "conversion_range": (5, 25)}
_PLACEHOLDER_PB = 100


class CompletedValue(Value):
    """The middle of a range. Its `source` gives the range, which its `cv` takes for 95% limits."""

    __slots__ = ()


class Placeholder(Value):
    """A number that Ecopath needs and no flow depends on."""

    __slots__ = ()


def is_qualitative(model: Model) -> bool:
    return model.method == "box" and not (
        any(fleet_catches(model.fleets).values())
        or any(states_rates(group) or group.pb or group.qb for group in model.groups.values())
    )


def with_equal_shares(model: Model) -> Model:
    """For a qualitative web: enough of a model to give it trophic levels."""
    groups: dict[str, dict[str, Any]] = {}
    for name, group in model.groups.items():
        groups[name] = {"kind": group.kind, "producer_share": group.producer_share}
        groups[name] |= {"biomass": 1, "pb": 1, "detritus_fate": {}}
        if group.feeds:
            diet = {prey: 1 / len(group.eats) for prey in group.eats}
            groups[name] |= {"qb": 1, "diet": diet, "diet_import": float(not diet)}
    return model.replace(groups=groups, fleets={}, **_AS_ECOPATH)


def as_ecopath(model: Model, solution: BoxSolution) -> Model:
    boxes, caught = solution.boxes, fleet_catches(model.fleets)
    groups, landings = {}, {}
    for i, (name, group) in enumerate(model.groups.items()):
        if solution.unsized[i]:
            fields = _idle(group)
        else:
            fields = (_consumer if group.feeds else _source)(group, i, solution)
        if group.biomass_in_habitat is not None:
            del fields["biomass"]
        groups[name] = group.replace(**_BOX_ONLY, **fields)
        rates, biomass = boxes.rates[i], solution.middle.biomass[0, i]
        if rates.catch and not caught.get(name):
            landings[name] = rates.catch
        elif not rates.catch and rates.f and biomass > 0:
            ends = rates.f * solution.ranges.biomass[:, i]
            landings[name] = _completed(rates.f * biomass, ends, "F × B")
    return model.replace(groups=groups, fleets=with_landings(model.fleets, landings), **_AS_ECOPATH)


def _idle(group: Group) -> dict[str, Any]:
    """An unsized box keeps its place in the web, and eats nothing."""
    diet = {prey: 1 / len(group.eats) for prey in group.eats}
    numbers = {"biomass": Placeholder(1), "pb": Placeholder(1), "qb": Placeholder(0)}
    return numbers | {"diet": diet, "diet_import": float(not diet), "detritus_fate": {}}


def _consumer(group: Group, i: int, solution: BoxSolution) -> dict[str, Any]:
    boxes, middle = solution.boxes, solution.middle
    biomass, intake, eaten = middle.biomass[0, i], middle.intake[0, i], middle.flows[0, :, i]
    pb_range, qb_range = rate_ranges(solution)
    qb = _completed(intake / biomass, qb_range[:, i], "intake / B")
    return {
        "biomass": boxes.rates[i].biomass
        or _completed(biomass, solution.ranges.biomass[:, i], "intake / ration"),
        "pb": boxes.rates[i].z
        or _completed(middle.production[0, i] / biomass, pb_range[:, i], "outflow / B"),
        "qb": group.qb if group.qb and math.isclose(group.qb, qb) else qb,
        "diet": {boxes.names[prey]: eaten[prey] / intake for prey in np.flatnonzero(eaten)},
        "diet_import": float(not group.eats),
    }


def _source(group: Group, i: int, solution: BoxSolution) -> dict[str, Any]:
    """A producer or a pool supplies what is asked of it."""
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


def rate_ranges(solution: BoxSolution) -> tuple[Floats, Floats]:
    """The ranges of P/B and Q/B. They are narrower than those of the amounts would suggest."""
    boxes, ranges = solution.boxes, solution.ranges
    is_sized = ~np.isnan(boxes.biomass)
    with np.errstate(all="ignore"):
        middle = solution.middle.intake[0] / solution.middle.biomass[0]
        ration = np.where(np.isnan(boxes.qb), boxes.ration, boxes.qb)
        ration = np.array([np.fmin(ration[0], middle), np.fmax(ration[1], middle)])
        qb = np.where(is_sized, ranges.intake / boxes.biomass, ration)
        pb = np.where(is_sized, ranges.production / boxes.biomass, ration * boxes.conversion)
        by_m = boxes.m + boxes.catch / ranges.biomass[::-1]
    pb = np.where(is_sized | np.isnan(boxes.m), pb, by_m)
    return np.where(np.isnan(boxes.z), pb, boxes.z), qb


def is_range(ends: Floats) -> Any:
    return ends[1] > ends[0] * (1 + 1e-9)


def _completed(middle: float, ends: Floats, formula: str) -> float:
    if not is_range(ends):
        return DerivedValue(middle, source=formula)
    cv = math.sqrt(math.expm1((math.log(ends[1] / ends[0]) / 3.92) ** 2)) if ends[0] > 0 else None
    return CompletedValue(middle, cv, f"completed by the box method: {rounded_range(ends)}")


def _why_unsized(solution: BoxSolution, box: int) -> str:
    boxes = solution.boxes
    causes = ["no box with data eats it"]
    if predators := np.flatnonzero(boxes.links[box] & ~solution.unsized).tolist():
        causes = [f"other prey fill the ration of {list_names(boxes.names[p] for p in predators)}"]
    if (boxes.links[:, box] & boxes.measured).any():
        causes.append("its prey have nothing to spare")
    return (
        f"its size is unknown, as {' and '.join(causes)}, so it is left out of the flows. Give its "
        "biomass, or its catch and f."
    )


def box_notes(model: Model, solution: BoxSolution) -> Iterator[Problem]:
    boxes, middle = solution.boxes, solution.middle
    for i, (name, group) in enumerate(model.groups.items()):
        where = name_part("group", name)
        if solution.unsized[i]:
            yield Problem(_why_unsized(solution, i), where)
            continue
        untouched = boxes.open_links[:, i] & (middle.flows[0, :, i] == 0) & ~solution.unsized
        if idle := np.flatnonzero(untouched).tolist():
            prey = list_names(boxes.names[p] for p in idle)
            yield Problem(f"its other prey already fill its ration, so it takes no {prey}.", where)
        qb = middle.intake[0, i] / middle.biomass[0, i] if group.feeds else 0
        if group.feeds and group.qb and abs(qb / group.qb - 1) > 0.01:
            text = f"its share of its prey gives a qb of {rounded(qb)}, not {rounded(group.qb)}."
            yield Problem(text, where)
