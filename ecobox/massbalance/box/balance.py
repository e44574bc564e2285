"""Solve a box model from start to finish, and present the result as an Ecopath steady state."""

from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Any

import numpy as np

from ecobox.errors import Problem
from ecobox.massbalance.box.ecopath_model import Placeholder, build_ecopath_model, build_link_model
from ecobox.massbalance.box.flows import BoxSolution, build_boxes, solve_boxes
from ecobox.massbalance.ecopath import SteadyState, solve_steady_state
from ecobox.model import (
    DerivedValue,
    Model,
    find_absent_groups,
    fleet_catches,
    gives_rates,
    name_part,
)
from ecobox.text import list_names, rounded


def balance_box_model(
    model: Model, notes: list[Problem]
) -> tuple[Model, SteadyState, BoxSolution | None]:
    """Return the Ecopath model with the same flows, its steady state, and the box solution.

    A qualitative model, which has no catches and no rates, has no box solution. Warnings are added
    to `notes`.
    """
    has_rates = any(gives_rates(group) or group.pb or group.qb for group in model.groups.values())
    if not (has_rates or any(fleet_catches(model.fleets).values())):
        links = build_link_model(model)
        return links, _hide_numbers(model, solve_steady_state(links, [])), None
    solution = solve_boxes(build_boxes(model))
    notes += _find_warnings(model, solution)
    ecopath = _add_detritus_import(build_ecopath_model(model, solution))
    return ecopath, _hide_placeholders(ecopath, solve_steady_state(ecopath, notes)), solution


def _find_warnings(model: Model, solution: BoxSolution) -> Iterator[Problem]:
    boxes, middle = solution.boxes, solution.middle
    for i, (name, group) in enumerate(model.groups.items()):
        where = name_part("group", name)
        if solution.unsolved[i]:
            yield Problem(_explain_unsolved(solution, i), where)
            continue
        if boxes.biomass[i] == 0:
            continue
        uneaten = boxes.open_links[:, i] & (middle.flows[0, :, i] == 0) & ~solution.unsolved
        if prey := list_names(boxes.names[p] for p in np.flatnonzero(uneaten)):
            yield Problem(f"other prey supply its whole ration, so it eats no {prey}.", where)
        qb = middle.intake[0, i] / middle.biomass[0, i] if group.feeds else 0
        if group.feeds and group.qb and abs(qb / group.qb - 1) > 0.01:
            text = f"its prey supply a Q/B of {rounded(qb)}, not the {rounded(group.qb)} entered."
            yield Problem(text, where)


def _explain_unsolved(solution: BoxSolution, box: int) -> str:
    boxes = solution.boxes
    cause = "no predator of known biomass eats it"
    if predators := np.flatnonzero(boxes.links[box] & ~solution.unsolved).tolist():
        cause = f"other prey supply the ration of {list_names(boxes.names[p] for p in predators)}"
    if (boxes.links[:, box] & boxes.measured).any():
        cause += " and its prey have no unused production"
    fix = "Give its biomass, or its catch and f."
    return f"its biomass is unknown, because {cause}. The box is left out of the flows. {fix}"


def _add_detritus_import(model: Model) -> Model:
    """Import any detritus that is eaten beyond its inflow. The box method assumes enough of it."""
    state = solve_steady_state(model, [])
    for group, inflow in zip(state.inputs.detritus, state.detritus.inflow, strict=True):
        name, shortfall = state.inputs.names[group], state.predation[group] - inflow
        if shortfall > 0 and not model.groups[name].detritus_import:
            imported = DerivedValue(shortfall, source="detritus eaten − inflow from the food web")
            model = model.replace_group(name, detritus_import=imported)
    return model


def _hide_placeholders(model: Model, state: SteadyState) -> SteadyState:
    """Set to NaN every number that is a placeholder, or that was computed from one."""
    no_biomass, no_pb, no_qb = (
        np.array([isinstance(getattr(group, key), Placeholder) for group in model.groups.values()])
        for key in ("biomass", "pb", "qb")
    )
    no_biomass |= no_pb & np.isnan(state.inputs.biomass)
    hidden = dict.fromkeys(("qb", "ee", "production", "respiration", "other_deaths"), no_qb)
    hidden |= {"pb": no_pb, "biomass": no_biomass}
    numbers = {key: np.where(where, np.nan, getattr(state, key)) for key, where in hidden.items()}
    return replace(state, **numbers)  # type: ignore[arg-type]


def _hide_numbers(model: Model, state: SteadyState) -> SteadyState:
    """Set a qualitative model's numbers to NaN, except trophic levels and entered biomasses."""
    kept = ("inputs", "detritus", "trophic_level", "catch")
    unknown = np.full(len(model.groups), np.nan)
    numbers: dict[str, Any] = {
        field.name: unknown for field in fields(state) if field.name not in kept
    }
    numbers["biomass"] = np.array([g.stated_biomass for g in model.groups.values()], dtype=float)
    absent = find_absent_groups(model.groups, {})
    numbers["inputs"] = replace(state.inputs, absent=np.isin(state.inputs.names, list(absent)))
    nans = np.full(len(state.inputs.detritus), np.nan)
    budget = replace(state.detritus, inflow=nans, ee=nans, accumulation=nans, export=nans)
    return replace(state, detritus=budget, **numbers)
