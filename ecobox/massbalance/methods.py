"""`balance`: from a model to its food web, by whichever method the model names."""

from collections.abc import Iterator
from dataclasses import fields, replace

import numpy as np

from ecobox.errors import EcoboxError, InputWarning, Problem, warn
from ecobox.massbalance.box import (
    Placeholder,
    as_ecopath,
    box_notes,
    boxes_of,
    is_qualitative,
    solve_boxes,
    with_equal_shares,
)
from ecobox.massbalance.cautions import cautions, input_cautions
from ecobox.massbalance.ecopath import SteadyState, solve_steady_state
from ecobox.massbalance.foodweb import FoodWeb, SolvedWeb, get_solved
from ecobox.massbalance.origins import annotated_values
from ecobox.model import (
    DerivedValue,
    EstimatedValue,
    Model,
    Origin,
    find_missing_inputs,
    get_origin,
    name_part,
    set_origin,
    to_ecopath_inputs,
)
from ecobox.text import list_names


def balance(model: Model) -> FoodWeb:
    """Solve a model's unknowns so that every group's production equals its losses.

    An EE above 1 is a finding, not an error: see `FoodWeb.is_balanced`. Raises `EcoboxError`
    when the unknowns cannot be solved, and warns of every input that had to be adjusted.
    """
    if not isinstance(model, Model):
        raise EcoboxError("balance() takes a Model; ecobox.load(path) reads one from a file.")
    origin = get_origin(model)
    notes = list(input_cautions(model))
    try:
        solved = (
            _by_box_method(model, notes) if model.method == "box" else _by_ecopath(model, notes)
        )
    except EcoboxError as error:
        raise error.in_file(origin.label) from None
    warnings = [
        *_estimators_warnings(model),
        *((note, InputWarning) for note in dict.fromkeys(notes)),
    ]
    for note, category in warnings:
        warn(str(replace(note, file=origin.label)), category)
    return FoodWeb(model, solved, notes=(*origin.notes, *(str(note) for note, _ in warnings)))


def to_ecopath(model: Model) -> Model:
    """The Ecopath model that has a box model's flows. An Ecopath model is returned as it is.

    A value completed from the ranges is their middle, with the range as its source and its cv.
    """
    if isinstance(model, Model) and model.method == "ecopath":
        return model
    plain = get_solved(balance(model)).model
    if is_qualitative(model):
        text = "a qualitative web has no numbers to convert; give its catches and mortalities."
        raise EcoboxError(text).in_file(get_origin(model).label)
    if unsized := [name for name, g in plain.groups.items() if isinstance(g.qb, Placeholder)]:
        text = (
            f"the size of {list_names(unsized)} is unknown, and Ecopath needs it; give a biomass."
        )
        raise EcoboxError(text).in_file(get_origin(model).label)
    if placeholders := [name for name, g in plain.groups.items() if isinstance(g.pb, Placeholder)]:
        warn(f"the pb of {list_names(placeholders)} is a placeholder: no flow depends on it.")
    converted = Model(**plain.to_dict())
    set_origin(converted, Origin(files=get_origin(model).files))
    return converted


def _by_ecopath(model: Model, notes: list[Problem]) -> SolvedWeb:
    if problems := find_missing_inputs(model.groups, model.fleets, model.stanzas):
        raise EcoboxError(*problems)
    plain = to_ecopath_inputs(model)
    state = solve_steady_state(plain, notes)
    notes += cautions(plain, state)
    return SolvedWeb(plain, state)


def _by_box_method(model: Model, notes: list[Problem]) -> SolvedWeb:
    if is_qualitative(model):
        plain = with_equal_shares(model)
        return SolvedWeb(
            plain, _without_numbers(model, solve_steady_state(plain, [])), is_qualitative=True
        )
    solution = solve_boxes(boxes_of(model))
    notes += box_notes(model, solution)
    plain = as_ecopath(model, solution)
    plain = _with_enough_detritus(plain, solve_steady_state(plain, []))
    state = solve_steady_state(plain, notes)
    return SolvedWeb(plain, _without_placeholders(plain, state), solution)


def _with_enough_detritus(model: Model, state: SteadyState) -> Model:
    """The box method takes detritus for a source, and does not ask where all of it comes from."""
    for group, inflow in zip(state.inputs.detritus, state.detritus.inflow, strict=True):
        name, shortfall = state.inputs.names[group], state.predation[group] - inflow
        if shortfall > 0 and not model.groups[name].detritus_import:
            imported = DerivedValue(shortfall, source="what is eaten beyond the web's own waste")
            model = model.replace_group(name, detritus_import=imported)
    return model


def _without_placeholders(model: Model, state: SteadyState) -> SteadyState:
    groups = list(model.groups.values())
    no_pb = np.array([isinstance(group.pb, Placeholder) for group in groups])
    no_biomass = [isinstance(g.biomass, Placeholder) or g.stated_biomass is None for g in groups]
    no_biomass = np.array(no_biomass) & (
        no_pb | [isinstance(g.biomass, Placeholder) for g in groups]
    )
    is_idle = np.array([isinstance(group.qb, Placeholder) for group in groups])
    unknown = ("qb", "ee", "production", "respiration", "other_deaths")
    return replace(
        state,
        **{key: np.where(is_idle, np.nan, getattr(state, key)) for key in unknown},  # type: ignore[arg-type]
        pb=np.where(no_pb, np.nan, state.pb),
        biomass=np.where(no_biomass, np.nan, state.biomass),
    )


def _without_numbers(model: Model, state: SteadyState) -> SteadyState:
    structure = ("inputs", "detritus", "trophic_level", "catch")
    unknown = np.full(len(model.groups), np.nan)
    numbers = {field.name: unknown for field in fields(state) if field.name not in structure}
    numbers["biomass"] = np.array([g.stated_biomass for g in model.groups.values()], dtype=float)
    gone = np.full(len(state.inputs.detritus), np.nan)
    pools = replace(state.detritus, inflow=gone, ee=gone, accumulation=gone, export=gone)
    return replace(state, detritus=pools, **numbers)  # type: ignore[arg-type]


def _estimators_warnings(model: Model) -> Iterator[tuple[Problem, type]]:
    sections = {"group": model.groups, "fleet": model.fleets, "stanzas": model.stanzas}
    for noun, parts in sections.items():
        for name, part in parts.items():
            for key, value in annotated_values(part):
                for text, category in value.warnings if isinstance(value, EstimatedValue) else ():
                    yield Problem(f"for {key}, {text}", name_part(noun, name)), category
