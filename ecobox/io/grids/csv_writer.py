"""Write a model as CSV files in the layout of EwE's grids, to paste into EwE."""

import math
import os
from collections.abc import Collection, Iterator
from pathlib import Path

from ecobox.errors import EcoboxError
from ecobox.io.csv_export import choose_file_prefix, simplify_model
from ecobox.io.files import FileContents
from ecobox.io.grids import layout, tabulation
from ecobox.io.grids.tabulation import tabulate_fates, tabulate_records
from ecobox.io.tables import Fields, Rows, format_csv
from ecobox.massbalance import UNASSIMILATED, build_inputs, solve_steady_state
from ecobox.model import Model, find_missing_inputs, has_respiration, stated_fields
from ecobox.text import list_names, quote

_AGE_KEYS_NOT_IN_EWE = {"consumption_exponent", "plus_group", "last_month", "keep_entered"}


def build_grid_files(model: Model, folder: Path, notes: list[str]) -> FileContents:
    """Build a CSV file for each grid. Each starts with the mark by which Excel knows UTF-8."""
    model = simplify_model(model, {"pedigree": "pedigree"}, notes)
    notes += [*_describe_losses(model), *tabulation.describe_zero_biomass(model)]
    grids = _tabulate_grids(_restate_for_ewe(model, notes))
    return {_name_file(folder, role): "\ufeff" + format_csv(rows) for role, rows in grids.items()}


def find_leftover_grids(folder: Path, written: Collection[Path]) -> list[Path]:
    """Find the grids of an earlier set, such as its Pedigree, that would be read with this one."""
    files = [_name_file(folder, role) for role in layout.GRIDS]
    return [file for file in files if file not in written and os.path.isfile(file)]  # noqa: PTH113


def _name_file(folder: Path, role: str) -> Path:
    return folder / f"{choose_file_prefix(folder)}-{layout.GRIDS[role].title}.csv"


def _tabulate_grids(model: Model) -> dict[str, Rows]:
    groups, unit = model.groups, model.unit
    basic = dict(list(layout.BASIC.items())[:10])
    other = dict(list(layout.OTHER_PRODUCTION.items())[:5])
    costs = {key: column for key, column in layout.FLEETS.items() if key != "note"}
    by_group = {
        "basic": tabulate_records(groups, basic, "Group name", unit),
        "other": tabulate_records(groups, other, "Name", unit),
        "detritus_fate": tabulate_fates(model, "detritus_fate"),
        **{key: tabulation.tabulate_by_fleet(model, key) for key in layout.FLEET_GRIDS},
    }
    for row, group in zip(by_group["basic"][1:], groups.values(), strict=True):
        row[1] = group.habitat_fraction  # also where it is the default
    numbers = {name: number for number, name in enumerate(groups, 1)}
    (corner, *predators), *prey, imports = tabulation.tabulate_diet_matrix(model)
    return {
        **{role: _add_subheadings(_number_rows(rows), model) for role, rows in by_group.items()},
        "diet": [*_number_rows([[corner, *map(numbers.get, predators)], *prey]), [None, *imports]],
        "fleets": _number_rows(tabulate_records(model.fleets, costs, "Fleet name", unit)),
        "discard_fate": _number_rows(tabulate_fates(model, "discard_fate")),
        "stanzas": tabulation.tabulate_stanzas(model),
    }


def _number_rows(rows: Rows) -> Rows:
    return [[number or None, *row] for number, row in enumerate(rows)]


def _add_subheadings(rows: Rows, model: Model) -> Rows:
    """Put a row with the name of each multi-stanza group above its first stanza, as EwE does."""
    names = {one.stages[0]: name for name, one in model.stanzas.items()}
    result = rows[:1]
    for row in rows[1:]:
        subheading = [[None, names[row[1]], *[None] * (len(row) - 2)]] if row[1] in names else []
        result += [*subheading, row]
    return result


def _restate_for_ewe(model: Model, notes: list[str]) -> Model:
    """Fill in defaults, scale diets to sum to 1, keep stanzas together, and put detritus last."""
    inputs, solved = build_inputs(model, []), _solve_if_possible(model)
    detritus = [inputs.names[i] for i in inputs.detritus]
    stanzas = {stanza: one.stages for one in model.stanzas.values() for stanza in one.stages}
    order = dict.fromkeys(name for one in model.groups for name in stanzas.get(one, [one]))
    groups, fleets = {}, {}
    for name in sorted(order, key=detritus.__contains__):
        group, i = model.groups[name], inputs.position[name]
        biomass, qb = solved.get(name, (group.stated_biomass, group.qb))
        shown = biomass if name in stanzas else group.stated_biomass
        fields: Fields = {
            "biomass": None,
            "biomass_in_habitat": shown and shown / group.habitat_fraction,
        }
        fields["detritus_fate"] = dict(zip(detritus, inputs.detritus_fate[i], strict=True))
        if rate := group.immigration_rate:
            outcome = "saved as an amount" if biomass else "not saved"
            notes.append(f"EwE has no immigration rate, so the rate of {quote(name)} is {outcome}.")
            fields |= {"immigration_rate": 0, "immigration": rate * (biomass or 0)}
        if group.feeds:
            fields["diet"] = {prey: inputs.diet[inputs.position[prey], i] for prey in group.diet}
            fields["diet_import"] = inputs.diet_import[i]
            if group.unassimilated is None and has_respiration(model):
                fields["unassimilated"] = UNASSIMILATED
        if name in stanzas:
            fields.update(z=group.stated_pb, pb=None, qb=qb, ee=None if shown else group.ee)
        groups[name] = group.replace(**fields)
    for (name, fleet), row in zip(model.fleets.items(), inputs.fishery.discard_fate, strict=True):
        fate = dict(zip(detritus, row, strict=True))
        mortality = dict.fromkeys(fleet.discards, 1) | dict(fleet.discard_mortality)
        fleets[name] = fleet.replace(discard_fate=fate, discard_mortality=mortality)
    return model.model_copy(update={"groups": groups, "fleets": fleets})


def _solve_if_possible(model: Model) -> dict[str, tuple[float, float]]:
    """Return each group's biomass and Q/B, or nothing for a model that cannot be solved yet."""
    if find_missing_inputs(model.groups, model.fleets, model.stanzas):
        return {}
    try:
        state = solve_steady_state(model, [])
    except EcoboxError:
        return {}
    rows = zip(model.groups, state.biomass.tolist(), state.qb.tolist(), strict=True)
    return {name: (biomass, qb) for name, biomass, qb in rows if math.isfinite(biomass)}


def _describe_losses(model: Model) -> Iterator[str]:
    if mixotrophs := [name for name, group in model.groups.items() if group.kind == "mixotroph"]:
        yield f"the grids cannot hold a producer share. Set it in EwE for {list_names(mixotrophs)}."
    if model.currency != "wet weight":
        yield f"the grids cannot hold the currency. Set it to {model.currency} in EwE."
    if model.convention == "rpath":
        why = "EwE rescales diets and computes trophic levels in its own way"
        yield f"{why}, so its results can differ from Rpath's."
    stated = {name: stated_fields(one).keys() for name, one in model.stanzas.items()}
    if names := [name for name, keys in stated.items() if keys & _AGE_KEYS_NOT_IN_EWE]:
        yield f"EwE has its own age structure, and may change the stanzas of {list_names(names)}."
    if model.stanzas:
        yield "the ages in Multi-stanza.csv cannot be pasted. Type them in EwE's stanza editor."
