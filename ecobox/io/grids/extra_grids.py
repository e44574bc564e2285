"""Read the grids that ecobox adds to EwE's: Model, Multi-stanza, Pedigree and Sources."""

import math
from collections.abc import Sequence

from ecobox.errors import EcoboxError
from ecobox.io.files import file_error
from ecobox.io.grids import layout
from ecobox.io.grids.grid import Grid, parse_toml_or_text
from ecobox.io.grids.grid_set import GridSet
from ecobox.io.notes import describe_unread
from ecobox.io.tables import Fields, Sheet, header_key, is_blank
from ecobox.model import SECTIONS, Model, call_estimator, name_part
from ecobox.text import join_words, quote

_SETTINGS = {header_key(key): key for key in Model.model_fields if key not in SECTIONS}
_SETTINGS |= {"modelname": "name", "title": "name", "author": "authors", "reference": "citation"}
_TOML_SETTINGS = ("year", "area_km2", "ration_range", "conversion_range", "detritus_fate")
_STANZA_COLUMNS = layout.STANZAS | {"group": layout.Column("Group name", "stage")}


def read_description(sheet: Sheet, notes: list[str]) -> Fields:
    """Read the Model grid, in which each row has a key and its value."""
    splits = [sheet.first_rows.get(separator, []) for separator in sheet.separators]
    rows = sheet.cells or max(splits, key=lambda split: sum(len(row) > 1 for row in split))
    fields, unread = {}, []
    for key, text, *_ in ([*row, ""] for row in rows if row):
        setting = _SETTINGS.get(header_key(key))
        if header_key(key) == "format" and text.isdecimal() and int(text) > layout.WORKBOOK_FORMAT:
            raise file_error(sheet.path, f"the file is in format {text}. Install a newer ecobox.")
        if setting and (text or setting == "name"):
            fields[setting] = parse_toml_or_text(text) if setting in _TOML_SETTINGS else text
        elif text and header_key(key) not in ("key", "format"):
            unread.append(key)
    notes += describe_unread("row", unread, sheet.path)
    return fields


def read_stanzas(grids: GridSet) -> dict[str, Fields]:
    """Read the multi-stanza groups from a row for each stanza.

    A value for the whole multi-stanza group can stand in any of its rows.
    """
    if not (table := grids.open_table("stanzas", _has_start_age, "a column named Start age")):
        return {}
    grid = Grid(table, table.find_column("groupname", "group", "stage") or 0)
    columns = Grid(table, -1).match_columns(_STANZA_COLUMNS, grids.notes)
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
    return any(layout.find_key(cell, layout.STANZAS) == "start_months" for cell in cells)


def read_pedigree(grids: GridSet) -> None:
    """Add the pedigree to each group. EwE's own Pedigree grid cannot be read, and gets a note."""
    grid = grids.open_grid("pedigree")
    if not any(layout.find_key(heading, layout.PEDIGREE) for heading in grid.table.header):
        cells = (cell for row in grid.table.rows for cell in row[grid.name_column + 1 :])
        if any(not is_blank(cell) and cell not in ("-1", "0") for cell in cells):
            why = "EwE's grid gives only the number of each level, and not its meaning"
            fix = "To get the pedigree, open the EwE database."
            grids.notes.append(f"the pedigree was not read, because {why}. {fix}")
        return
    columns = grid.match_columns(layout.PEDIGREE, grids.notes)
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
    for row, (name, section, key, item, _, _, call, *_) in enumerate(table.rows):
        holder = model.get(section, {}).get(name, {}) if section in SECTIONS else model
        key = key if key in holder else layout.SAME_INPUT.get(key, key)
        holder, key = (holder.get(key), item) if item else (holder, key)
        line = table.name_line(row)
        if not isinstance(holder, dict) or not isinstance(number := holder.get(key), int | float):
            grids.notes.append(f"{line} refers to a number that is not given, and was not read.")
        elif not call:
            extra = {
                "cv": table.read_number(row, 4),
                "source": table.get_exact_text(row, 5) or None,
            }
            holder[key] = {"value": number} | {k: v for k, v in extra.items() if v is not None}
        elif isinstance(call := parse_toml_or_text(call), dict) and _is_estimate_of(call, number):
            holder[key] = call
        else:
            text = f"the estimator on {line} does not give the {number:g} that was entered."
            grids.notes.append(f"{text} The entered number is used.")


def _is_estimate_of(call: Fields, value: float) -> bool:
    try:
        return math.isclose(call_estimator(call, ()), value, rel_tol=1e-6)
    except (EcoboxError, KeyError):
        return False
