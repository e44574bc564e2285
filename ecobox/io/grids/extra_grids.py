"""Read the grids that ecobox adds to EwE's: Model, Multi-stanza, Pedigree and Sources."""

import math
import re
from collections.abc import Sequence

from ecobox.errors import EcoboxError
from ecobox.io.files import file_error
from ecobox.io.grids import layout
from ecobox.io.grids.grid import Grid, parse_toml_or_text
from ecobox.io.grids.grid_set import GridSet
from ecobox.io.tables import Field, Fields, Table, find_field, header_key, is_blank, match_columns
from ecobox.model import SECTIONS, Model, call_estimator, name_part
from ecobox.text import join_words, quote

_SETTINGS = {header_key(key): key for key in Model.model_fields if key not in SECTIONS}
_SETTINGS |= {"modelname": "name", "title": "name", "author": "authors", "reference": "citation"}
_TOML_SETTINGS = ("year", "ration_range", "conversion_range", "detritus_fate")
_AREA = {"area_km2": Field("Area of the model", "km²", "area modelarea totalarea surface")}
_NUMBER_AND_UNIT = re.compile(r"([\d.,' ]*\d) ?([^\W\d_eE].*)")
_STANZA_COLUMNS = layout.STANZAS | {"group": layout.Column("Group name", "stage")}


def read_description(grids: GridSet) -> Fields:
    """Read the Model grid, in which each row has a key and its value."""
    sheet = grids.sheets["model"]
    splits = [sheet.first_rows.get(separator, []) for separator in sheet.separators]
    rows = sheet.cells or max(splits, key=lambda split: sum(len(row) > 1 for row in split))
    pairs = [[*row, ""][:2] for row in rows if row and header_key(row[0]) != "key"]
    # With the keys as its header, it is read like any other table.
    table = Table(sheet.path, ["", ""], pairs, []).transpose()
    table.header[0] = table.rows[0][0] = ""
    grids.use_table("model", table)
    fields: Fields = {}
    for column, (key, text) in enumerate(pairs, 1):
        setting = _SETTINGS.get(header_key(key), "")
        if header_key(key) == "format":
            table.use_column(column, "format")
            if text.isdecimal() and int(text) > layout.WORKBOOK_FORMAT:
                text = f"the file is in format {text}. Install a newer ecobox."
                raise file_error(sheet.path, text)
        elif setting != "area_km2" and setting and (text or setting == "name"):
            table.use_column(column, setting)
            fields[setting] = parse_toml_or_text(text) if setting in _TOML_SETTINGS else text
        elif (number := _NUMBER_AND_UNIT.fullmatch(text)) and find_field(key, _AREA):
            table.header[column], table.rows[0][column] = f"{key} ({number[2]})", number[1]
    table.read_rows.add(0)
    unused = [column for column in range(len(table.header)) if column not in table.used_columns]
    area = table.read_number(0, match_columns(table, _AREA, unused).get("area_km2"))
    return fields if area is None else fields | {"area_km2": area}


def read_stanzas(grids: GridSet) -> dict[str, Fields]:
    """Read the multi-stanza groups from a row for each stanza.

    A value for the whole multi-stanza group can stand in any of its rows.
    """
    if not (table := grids.open_table("stanzas", _has_start_age, "a column named Start age")):
        return {}
    grid = Grid(table, table.find_column("groupname", "group", "stage") or 0)
    columns = Grid(table, -1).match_columns(_STANZA_COLUMNS, grids.units)
    columns.pop("group", None)
    found, name = dict[str, Fields](), ""
    for stanza, row in grids.labels.match_rows(grid):
        fields = grid.read_fields(row, columns, name_part("group", stanza))
        name = fields.pop("species", name)
        shared = found.setdefault(name, {"start_months": {}})
        shared["start_months"][stanza] = fields.pop("start_months", None)
        for key, entry in fields.items():
            if shared.setdefault(key, entry) != entry:
                table.add_problem(
                    f"the stanzas of {quote(name)} differ in {key}. Give it only once."
                )
    return found


def _has_start_age(cells: Sequence[str]) -> bool:
    fields = layout.build_fields({"start_months": layout.STANZAS["start_months"]})
    return any(find_field(cell, fields) for cell in cells)


def read_pedigree(grids: GridSet) -> None:
    """Add the pedigree to each group. EwE's own Pedigree grid cannot be read, and gets a note."""
    grid = grids.labels.find_grid(grids.sheets["pedigree"])
    fields = layout.build_fields(layout.PEDIGREE)
    if not any(find_field(heading, fields) for heading in grid.table.header):
        cells = (cell for row in grid.table.rows for cell in row[grid.name_column + 1 :])
        is_unfilled = all(is_blank(cell) or cell in ("-1", "0") for cell in cells)
        why = "EwE's Pedigree grid gives only the number of each level, and not its meaning"
        fix = "To get the pedigree, open the EwE database"
        grids.account.omit_files([grid.table.path], f"{why}. {fix}", is_expected=is_unfilled)
        return
    grids.use_table("pedigree", grid.table)
    columns = grid.match_columns(layout.PEDIGREE, grids.units)
    for name, row in grids.labels.match_rows(grid):
        for key, number in grid.read_fields(row, columns, name_part("group", name)).items():
            table, _, item = key.partition(".")
            grids.groups.get(name, {}).setdefault(table, {})[item] = number


def add_sources(grids: GridSet, model: Fields) -> None:
    """Give numbers their CV and source, and restore the estimators that they came from."""
    header = layout.SOURCES_HEADER
    expected = f"the columns {join_words(header)}"
    if not (table := grids.open_table("sources", lambda row: list(row[:7]) == header, expected)):
        return
    for column, heading in enumerate(header):
        table.use_column(column, heading)
    for row, (name, section, key, item, _, _, call, *_) in enumerate(table.rows):
        table.read_rows.add(row)
        holder = model.get(section, {}).get(name, {}) if section in SECTIONS else model
        key = key if key in holder else layout.SAME_INPUT.get(key, key)
        holder, key = (holder.get(key), item) if item else (holder, key)
        if not isinstance(holder, dict) or not isinstance(number := holder.get(key), int | float):
            table.omit_row(row, "refers to a number that is not given")
        elif not call:
            extra = {
                "cv": table.read_number(row, 4),
                "source": table.read_text(row, 5) or None,
            }
            holder[key] = {"value": number} | {k: v for k, v in extra.items() if v is not None}
        elif isinstance(call := parse_toml_or_text(call), dict) and _is_estimate_of(call, number):
            holder[key] = call
        else:
            text = f"the estimator on {table.name_line(row)} does not give the {number:g} entered."
            grids.notes.append(f"{text} The entered number is used.")


def _is_estimate_of(call: Fields, value: float) -> bool:
    try:
        return math.isclose(call_estimator(call, ()), value, rel_tol=1e-6)
    except (EcoboxError, KeyError):
        return False
