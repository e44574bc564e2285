"""Write a whole model as an Excel workbook, with a sheet for each grid."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ecobox.io.csv_export import find_annotated_values
from ecobox.io.files import FileContents
from ecobox.io.grids import layout, tabulation
from ecobox.io.grids.tabulation import tabulate_diet_list, tabulate_diet_matrix, tabulate_records
from ecobox.io.tables import MAX_CELL_TEXT, Rows, pack_workbook
from ecobox.io.toml import format_value
from ecobox.model import SECTIONS, EstimatedValue, Model, stated_fields
from ecobox.text import quote

# A larger diet matrix is too wide to read and slow to write, so the diets become a list.
_MAX_GROUPS_IN_MATRIX = 250
_USUAL_KEYS = {
    "kind",
    "biomass",
    "pb",
    "qb",
    "ee",
    "pq",
    "unassimilated",
    "detritus_import",
    "note",
}
_HELP = """How to fill in this workbook
Leave a cell blank if its value is unknown. Rates are per year.
You may add, rename or remove rows and columns.
Basic input: one row for each group. Type is consumer, producer, mixotroph or detritus.
Give two of Biomass, Production / biomass and Ecotrophic Efficiency. ecobox solves for the third.
Diet composition: one column for each predator. Each column, with its Import, sums to 1 or 100.
In a box model (on the sheet Model, method is box), write 1 for each prey instead.
Landings, Discards, Discard mortality rate and Off-vessel price: one column for each fleet.
Detritus fate: one column for each detritus group. With only one, a blank row sends all to it.
Multi-stanza: one row for each stanza. Species names its multi-stanza group. Give K only once.
Pedigree: a range of 0.3 means that the true value may be 30% above or below the input.
Sources: the uncertainty (CV) and source of single numbers, or the estimator that gave them.
To run the model, save this workbook and use the command: ecobox run FILE.xlsx"""


def build_workbook(model: Model, path: Path, notes: list[str]) -> FileContents:
    """Build the workbook, from which `load` gives the same model again."""
    groups, unit = model.groups, model.unit
    used = {key for group in groups.values() for key in stated_fields(group)} | _USUAL_KEYS
    used |= {"catch", "z", "m", "f"} if model.method == "box" else set()
    basic = {key: layout.BASIC[key] for key in ("kind", "biomass", *layout.BASIC) if key in used}
    is_large = len(groups) > _MAX_GROUPS_IN_MATRIX
    grids = {
        "model": _tabulate_description(model),
        "basic": tabulate_records(groups, basic, "Group name", unit),
        "diet": tabulate_diet_list(model) if is_large else tabulate_diet_matrix(model),
        **{key: tabulation.tabulate_by_fleet(model, key) for key in layout.FLEET_GRIDS},
        "fleets": tabulate_records(model.fleets, layout.FLEETS, "Fleet name", unit),
        **{key: tabulation.tabulate_fates(model, key) for key in ("detritus_fate", "discard_fate")},
        "other": tabulate_records(groups, layout.OTHER_PRODUCTION, "Group name", unit),
        "stanzas": tabulation.tabulate_stanzas(model),
        "pedigree": tabulate_records(groups, layout.PEDIGREE, "Group name", unit),
        "sources": [list(layout.SOURCES_HEADER), *_tabulate_sources(model, notes)],
    }
    for row, group in zip(grids["basic"][1:], groups.values(), strict=True):
        row[1] = group.kind  # also where it is the default
    notes += tabulation.describe_zero_biomass(model)
    cells = (cell for rows in grids.values() for row in rows for cell in row)
    if any(isinstance(cell, str) and len(cell) > MAX_CELL_TEXT for cell in cells):
        notes.append(f"a text was cut to the {MAX_CELL_TEXT:,} characters that a cell can hold.")
    sheets = {layout.GRIDS[role].title: rows for role, rows in grids.items()}
    return {path: pack_workbook(sheets | {"Help": [[line] for line in _HELP.splitlines()]})}


def _tabulate_description(model: Model) -> Rows:
    rows: Rows = [["Key", "Value"], ["format", layout.WORKBOOK_FORMAT]]
    for key in (key for key in Model.model_fields if key not in SECTIONS):
        if key in stated_fields(model) or not key.endswith(("range", "fate")):
            rows.append([key, tabulation.to_cell(getattr(model, key))])
    return rows


def _tabulate_sources(model: Model, notes: list[str]) -> Iterator[list[Any]]:
    for name, *place, value in find_annotated_values(model):
        call = None
        if isinstance(value, EstimatedValue):
            call = format_value(value.to_dict()).replace("\n    ", " ").replace(",\n]", " ]")
        if call and len(call) > MAX_CELL_TEXT:
            text = f"an estimator for {quote(name)} has too much data to fit in a cell"
            notes.append(f"{text}, so only its result is saved.")
            call = None
        yield [name, *place, value.cv, value.source, call]
