"""Grids in EwE's own layout, to paste into it."""

import math
from collections.abc import Iterator
from typing import Any

from ecobox.errors import EcoboxError
from ecobox.io.grids import layout as grid_layout, writer
from ecobox.io.grids.writer import Rows
from ecobox.massbalance import UNASSIMILATED, build_inputs, solve_steady_state
from ecobox.model import Group, Model, find_missing_inputs, has_respiration, stated_fields
from ecobox.text import list_names


def ewe_grids(model: Model, notes: list[str]) -> dict[str, Rows]:
    """For a model in terms of biomass, P/B and fleets."""
    notes += _losses(model)
    model, unit = _as_ewe_states_it(model, notes), model.unit
    groups = model.groups
    basic, other = (
        dict(list(columns.items())[:count])
        for columns, count in ((grid_layout.BASIC, 10), (grid_layout.OTHER_PRODUCTION, 5))
    )
    costs = {key: column for key, column in grid_layout.FLEETS.items() if key != "note"}
    by_group = {
        "basic": writer.by_record(groups, basic, "Group name", unit),
        "other": writer.by_record(groups, other, "Name", unit),
        "detritus_fate": writer.fates(model, groups, "detritus_fate", "Source / fate"),
        **{
            key: writer.by_fleet(model, key)
            for key in ("landings", "discards", "discard_mortality", "prices")
        },
    }
    for row, group in zip(by_group["basic"][1:], groups.values(), strict=True):
        row[1] = group.habitat_fraction
    numbers = {name: number for number, name in enumerate(groups, 1)}
    header, *prey, imports = writer.diet_matrix(model)
    grids = {role: _with_headings(_numbered(rows), model) for role, rows in by_group.items()}
    grids |= {
        "diet": [*_numbered([[header[0], *map(numbers.get, header[1:])], *prey]), [None, *imports]],
        "fleets": _numbered(writer.by_record(model.fleets, costs, "Fleet name", unit)),
        "discard_fate": _numbered(writer.fates(model, model.fleets, "discard_fate", "Fleet name")),
        "stanzas": writer.stanza_rows(model),
    }
    return {grid_layout.GRIDS[role][0]: rows for role, rows in grids.items()}


def _numbered(rows: Rows) -> Rows:
    return [[number or None, *row] for number, row in enumerate(rows)]


def _with_headings(rows: Rows, model: Model) -> Rows:
    firsts = {species.stages[0]: name for name, species in model.stanzas.items()}
    result = rows[:1]
    for row in rows[1:]:
        heading = [[None, firsts[row[1]], *[None] * (len(row) - 2)]] if row[1] in firsts else []
        result += [*heading, row]
    return result


def _as_ewe_states_it(model: Model, notes: list[str]) -> Model:
    """No defaults, shares that sum to 1, each species' stages together, and detritus last."""
    inputs, solved = build_inputs(model, []), _solved(model)
    pools = [inputs.names[pool] for pool in inputs.detritus]
    stages = {
        stage: species.stages for species in model.stanzas.values() for stage in species.stages
    }
    order = dict.fromkeys(name for one in model.groups for name in stages.get(one, [one]))
    groups = {}
    for name in sorted(order, key=pools.__contains__):
        group, i = model.groups[name], inputs.position[name]
        biomass, qb = solved.get(name, (group.stated_biomass, group.qb))
        shown = biomass if name in stages else group.stated_biomass
        fields: dict[str, Any] = {
            "biomass": None,
            "biomass_in_habitat": shown and shown / group.habitat_fraction,
            "detritus_fate": dict(zip(pools, inputs.detritus_fate[i], strict=True)),
            **_immigration(name, group, biomass, notes),
        }
        if group.feeds:
            fields["diet"] = {prey: inputs.diet[inputs.position[prey], i] for prey in group.diet}
            fields["diet_import"] = inputs.diet_import[i]
            if group.unassimilated is None and has_respiration(model):
                fields["unassimilated"] = UNASSIMILATED
        if name in stages:
            fields |= {
                "z": group.stated_pb,
                "pb": None,
                "qb": qb,
                "ee": None if shown else group.ee,
            }
        groups[name] = group.replace(**fields)
    fleets = {
        name: fleet.replace(
            discard_fate=dict(zip(pools, fate, strict=True)),
            discard_mortality=dict.fromkeys(fleet.discards, 1) | dict(fleet.discard_mortality),
        )
        for (name, fleet), fate in zip(
            model.fleets.items(), inputs.fishery.discard_fate, strict=True
        )
    }
    return model.model_copy(update={"groups": groups, "fleets": fleets})


def _solved(model: Model) -> dict[str, tuple[float, float]]:
    """Each group's biomass and Q/B; nothing for a draft that does not balance yet."""
    if find_missing_inputs(model.groups, model.fleets, model.stanzas):
        return {}
    try:
        state = solve_steady_state(model, [])
    except EcoboxError:
        return {}
    pairs = zip(model.groups, state.biomass.tolist(), state.qb.tolist(), strict=True)
    return {name: (biomass, qb) for name, biomass, qb in pairs if math.isfinite(biomass)}


def _immigration(
    name: str, group: Group, biomass: float | None, notes: list[str]
) -> dict[str, Any]:
    if not group.immigration_rate:
        return {}
    outcome = "written as an amount" if biomass else "left out"
    notes.append(f"EwE has no immigration rate, so that of {list_names([name])} is {outcome}.")
    return {"immigration_rate": 0, "immigration": group.immigration_rate * (biomass or 0)}


def _losses(model: Model) -> Iterator[str]:
    if mixotrophs := [name for name, group in model.groups.items() if group.kind == "mixotroph"]:
        yield f"the grids have no producer share; set that of {list_names(mixotrophs)} in EwE."
    if model.currency != "wet weight":
        yield f"the grids have no currency; set it to {model.currency} in EwE."
    if model.convention == "rpath":
        yield "EwE rescales diets and has its own trophic levels, so it can differ from Rpath."
    unlike = {"consumption_exponent", "plus_group", "last_month", "keep_entered"}
    if species := [
        name for name, one in model.stanzas.items() if unlike & stated_fields(one).keys()
    ]:
        yield f"EwE has its own age structure, and may change the stages of {list_names(species)}."
    if model.stanzas:
        yield "the ages in Multi-stanza.csv cannot be pasted; type them in EwE's stanza editor."
