"""The grids for what EwE's own grids lack: the model's description, ages, pedigree and sources."""

import math
from collections.abc import Mapping
from typing import Any

from ecobox.errors import EcoboxError
from ecobox.io.files import file_error
from ecobox.io.grids import layout as grid_layout
from ecobox.io.grids.grid import Fields, Grid, Labels, toml_or_text
from ecobox.io.tables import Sheet, Table, header_key, is_blank
from ecobox.model import SECTIONS, Model, call_estimator, name_part
from ecobox.text import list_names, quote

_SETTINGS = {header_key(key): key for key in Model.model_fields if key not in SECTIONS}
_SETTINGS |= {"modelname": "name", "title": "name", "author": "authors", "reference": "citation"}
_NOT_TEXT = ("year", "area_km2", "ration_range", "conversion_range", "detritus_fate")
WORKBOOK_FORMAT = 1


def read_description(sheet: Sheet | None, notes: list[str]) -> Fields:
    """Rows of a key and its value."""
    if sheet is None:
        return {}
    separator = max(sheet.separators, key=lambda s: sum(len(r) > 1 for r in sheet.first_rows(s)))
    fields, strangers = {}, []
    for key, text, *_ in ([*row, ""] for row in sheet.cells or sheet.first_rows(separator) if row):
        setting = _SETTINGS.get(header_key(key))
        if header_key(key) == "format" and text.isdecimal() and int(text) > WORKBOOK_FORMAT:
            raise file_error(sheet.path, f"it is in format {text}; install a newer ecobox.")
        if setting and (text or setting == "name"):
            fields[setting] = toml_or_text(text) if setting in _NOT_TEXT else text
        elif text and header_key(key) not in ("key", "format"):
            strangers.append(key)
    if strangers:
        notes.append(f"the row {list_names(strangers)} of {sheet.path.name} was left out.")
    return fields


def read_stanzas(
    sheet: Sheet | None, labels: Labels, tables: list[Table], notes: list[str]
) -> dict[str, Fields]:
    """A row for each stage. What holds for the species can stand in any of its rows."""
    if sheet is None:
        return {}
    layout = sheet.find_header(
        lambda row: "start_months" in (grid_layout.key_for(c, grid_layout.STANZAS) for c in row)
    )
    if layout is None:
        notes.append(f"{sheet.path.name} has no column Start age, and was left behind.")
        return {}
    table = sheet.table(layout)
    tables.append(table)
    grid = Grid(table, table.column("groupname", "group", "stage") or 0)
    columns = Grid(table, -1).columns(grid_layout.STANZAS | {"group": _GROUP}, notes)
    columns.pop("group", None)
    stanzas: dict[str, Fields] = {}
    name = ""
    for stage, row in labels.rows_of(grid):
        fields = grid.fields(row, columns, name_part("group", stage))
        name = fields.pop("species", name)
        species = stanzas.setdefault(name, {"start_months": {}})
        species["start_months"][stage] = fields.pop("start_months", None)
        for key, entry in fields.items():
            if species.setdefault(key, entry) != entry:
                grid.complain(f"the stages of {quote(name)} differ in {key}; give it once.")
    return stanzas


_GROUP = grid_layout.Column("Group name", "stage")


def read_pedigree(
    sheet: Sheet | None,
    labels: Labels,
    groups: Mapping[str, Fields],
    tables: list[Table],
    notes: list[str],
) -> None:
    if sheet is None:
        return
    grid = labels.grid_in(sheet, "group")
    if not any(grid_layout.key_for(text, grid_layout.PEDIGREE) for text in grid.table.header):
        cells = (cell for row in grid.table.rows for cell in row[grid.label + 1 :])
        if any(not is_blank(cell) and cell not in ("-1", "0") for cell in cells):
            notes.append(
                "its pedigree was left behind: EwE's grid numbers the levels, and does not say "
                "what they are. EwE's database does."
            )
        return
    tables.append(grid.table)
    columns = grid.columns(grid_layout.PEDIGREE, notes)
    for name, row in labels.rows_of(grid):
        for key, number in grid.fields(row, columns, name_part("group", name)).items():
            table, _, graded = key.partition(".")
            groups.get(name, {}).setdefault(table, {})[graded] = number


def add_sources(sheet: Sheet | None, model: Fields, tables: list[Table], notes: list[str]) -> None:
    """Give numbers their cv and source, and put back the calls that they came from."""
    layout = sheet and sheet.find_header(lambda row: list(row[:7]) == grid_layout.SOURCES_HEADER)
    if sheet is None or not layout:
        notes += [f"{sheet.path.name} was left behind."] if sheet else []
        return
    table = sheet.table(layout)
    tables.append(table)
    for row, (name, section, key, item, _, _, call, *_) in enumerate(table.rows):
        holder = model.get(section, {}).get(name, {}) if section in SECTIONS else model
        key = key if key in holder else {"z": "pb", "biomass_in_habitat": "biomass"}.get(key, key)
        holder, key = (holder.get(key), item) if item else (holder, key)
        line = f"line {table.lines[row]} of {sheet.path.name}"
        if not isinstance(holder, dict) or not isinstance(number := holder.get(key), int | float):
            notes.append(f"{line} is about a number that is not given, and was left out.")
        elif not call:
            remarks = {"cv": table.number(row, 4), "source": table.text(row, 5) or None}
            holder[key] = {"value": number} | {k: v for k, v in remarks.items() if v is not None}
        elif _still_gives(call := toml_or_text(call), number):
            holder[key] = call
        else:
            notes.append(f"the call on {line} does not give the {number:g} entered, which is used.")


def _still_gives(call: Any, number: float) -> bool:
    try:
        return isinstance(call, dict) and math.isclose(
            call_estimator(call, ()), number, rel_tol=1e-6
        )
    except (EcoboxError, KeyError):
        return False
