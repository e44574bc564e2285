"""Read the Basic input grid, which defines the groups, and interpret its numbers as EwE does."""

import re
from collections.abc import Collection

from ecobox.io.files import file_error
from ecobox.io.grids.grid import Grid, ModelUnits, build_defining_grid
from ecobox.io.grids.grid_set import GridSet
from ecobox.io.grids.labels import Labels
from ecobox.io.grids.layout import BASIC, OTHER_PRODUCTION, build_fields
from ecobox.io.grids.recognition import is_basic_header
from ecobox.io.notes import name_all
from ecobox.io.tables import (
    Fields,
    MissingAreaError,
    UnitError,
    find_amount_unit,
    find_conversion,
    find_field,
    is_blank,
    is_summary_label,
    parse_unit,
    split_remark,
)
from ecobox.model import duplicate_name_problem, name_part, refuse_too_many
from ecobox.text import list_names, rounded

_KINDS = {"0": "consumer", "1": "producer", "2": "detritus", "primary producer": "producer"}
_DETRITUS_NAME = r"(?i)detrit(us|o)\b(?!.(feed|eat))|détritus|\b[pd]o[mc]\b|offal|discard|carrion"
# A model can be in any unit, also one that cannot be converted.
_OTHER_BIOMASS_UNIT = re.compile(r"/|²|-2|\bunits\b")
# A row with no other entries than these is not a group.
_INCIDENTAL_KEYS = {"habitat_fraction", "detritus_fate", "note"}
_UNUSED_KEYS = {"producer": ("pq", "unassimilated"), "detritus": ("ee", "pq", "unassimilated")}


def read_basic_input(grids: GridSet, description: Fields) -> dict[str, str]:
    """Read the groups, their labels and the model's units into `grids`.

    Return the multi-stanza group of each stanza. EwE shows a multi-stanza group as a row without
    numbers, above stanzas that have Z and no P/B.
    """
    sheet, groups = grids.sheets["basic"], grids.groups
    table = grids.use_table("basic", sheet.find_table(is_basic_header) or sheet.to_table(",", 0))
    grid, by_number, parents, parent = build_defining_grid(table), {}, {}, ""
    refuse_too_many(sum(not grid.is_empty(row) for row in range(len(table.rows))), "group")
    grids.units = _choose_units(grid, description)
    columns = grid.match_columns(BASIC | OTHER_PRODUCTION, grids.units)
    _omit_totals(grid, columns)
    for row, line in enumerate(table.lines):
        name, number = grid.get_name(row), grid.get_row_number(row)
        if grid.is_empty(row) and (not name or (grid.name_column and not number)):
            table.omit_row(row, "is a subheading", is_expected=True)
            parent = name
        elif row in table.omitted_rows:
            continue
        elif not name:
            table.add_problem(f"line {line} has no group name. Give it one.")
        elif name in groups:
            table.problems.append(duplicate_name_problem("group", name))
        else:
            groups[name] = grid.read_fields(row, columns, name_part("group", name))
            by_number[number or str(len(groups))] = name
            if parent and "pb" in columns and groups[name].keys() & {"z", "pb"} == {"z"}:
                parents[name] = parent
    if not groups:
        raise file_error(sheet.path, "the table has no groups. Add a named row for each group.")
    grids.labels = Labels("group", list(groups), by_number)
    return parents


def _choose_units(grid: Grid, description: Fields) -> ModelUnits:
    """Take the model's unit from the Model grid, or else from the heading of the biomass.

    A biomass for the whole area, such as tonnes, becomes t/km² if the area is known.
    """
    area, own = description.get("area_km2"), description.get("unit", "")
    area = area if isinstance(area, int | float) and area > 0 else None
    stated = _find_biomass_unit(grid, own)
    if not stated:
        return ModelUnits(own or "t/km²", area)
    tidy = stated.replace("^2", "²").replace("km2", "km²")
    try:
        find_conversion(stated, own or "t/km²")
    except MissingAreaError:
        return ModelUnits(own or "t/km²" if area else tidy, area, stated)
    except UnitError:
        return ModelUnits(tidy, area, stated)
    return ModelUnits(own or tidy, area, stated)


def _find_biomass_unit(grid: Grid, model_unit: str) -> str:
    fields = build_fields(BASIC)
    for column, heading in grid.headings.items():
        key, reading = find_field(heading, fields) or ("", None)
        if reading and key.startswith("biomass"):
            if model_unit in reading.remarks:
                return model_unit
            parts = [part for remark in reading.remarks for part in split_remark(remark)]
            for part in (*parts, find_amount_unit(grid.table.above[column])):
                unit = parse_unit(part)
                if (unit and unit.is_amount) or _OTHER_BIOMASS_UNIT.search(part):
                    return part
    return next(filter(None, map(find_amount_unit, grid.table.captions)), "")


def _omit_totals(grid: Grid, columns: dict[str, int]) -> None:
    """Leave out rows of totals and means. A row with a Type, or EwE's number, is a group."""
    table = grid.table
    rows = {row: grid.get_name(row) for row in range(len(table.rows)) if not grid.is_empty(row)}

    def has(row: int, *keys: str) -> bool:
        return any(not is_blank(table.rows[row][columns[key]]) for key in keys if key in columns)

    certain = {
        row
        for row in rows
        if has(row, "kind") or (grid.get_row_number(row) and has(row, "habitat_fraction"))
    }
    # Detritus comes last, and its one number can equal the sum of the others by chance.
    certain |= {
        row
        for row, name in rows.items()
        if re.search(_DETRITUS_NAME, name) and not is_summary_label(name.partition("(")[0])
    }
    numeric = [column for column in columns.values() if table.has_numbers(column)]
    table.omit_summary_rows(rows, numeric, certain, lambda row: has(row, "pb", "qb", "z"), True)


def infer_kinds(grids: GridSet, detritus: Collection[str]) -> None:
    """Give each group a kind, for which EwE's grids have no column, and drop rows without data.

    `detritus` has the groups that a Detritus fate or Discard fate grid has columns for.
    """
    used = {prey for group in grids.groups.values() for prey in group.get("diet", ())}
    used |= {name for fleet in grids.fleets.values() for name in fleet.get("landings", ())}
    empty, guessed = [], []
    for name, group in grids.groups.items():
        grows = any(group.get(key) for key in ("pb", "z", "m", "catch"))
        if stated := group.get("kind", "").casefold():
            group["kind"] = _KINDS.get(stated, stated)
        elif name in detritus:
            group["kind"] = "detritus"
        elif "diet" in group or "eats" in group or group.get("qb") or group.get("pq"):
            group["kind"] = "consumer"
        elif re.search(_DETRITUS_NAME, name) and not (detritus and grows):
            group["kind"] = "detritus"
        elif name not in used and group.keys() <= _INCIDENTAL_KEYS:
            empty.append(name)
        else:
            group["kind"] = "producer" if grows or detritus else "detritus"
            guessed += [name] if group["kind"] == "detritus" else []
    if guessed:
        grids.notes.append(
            f"groups with no diet or P/B are read as detritus: {list_names(guessed)}."
        )
    if empty:
        grids.notes.append(f"rows with no numbers are not read as groups: {list_names(empty)}.")
    grids.groups = {name: group for name, group in grids.groups.items() if name not in empty}


def resolve_stanzas(grids: GridSet, parents: dict[str, str], with_ages: set[str]) -> None:
    """Keep stanzas without ages as separate groups, and drop every stanza's biomass accumulation.

    A stanza's biomass accumulation is a result of the age structure, and is not part of its EE.
    """
    for name in parents.keys() & grids.groups.keys():
        if name not in with_ages:
            grids.groups[name].setdefault("note", f"A stanza of {parents[name]}.")
        for key in ("accumulation", "accumulation_rate"):
            grids.groups[name].pop(key, None)
    if unaged := dict.fromkeys(parent for name, parent in parents.items() if name not in with_ages):
        grids.notes.append(
            f"no ages are given for {name_all('multi-stanza group', unaged)}. Each stanza is read "
            "as a separate group, with its stored values and no biomass accumulation."
        )


def resolve_numbers(group: Fields, where: str, notes: list[str], is_stanza: bool) -> None:
    """Keep one form of each input that the grids show twice, and drop zeros that mean unknown.

    A biomass of 0 that cannot be solved, from an EE or a leading stanza, stays 0.
    """
    is_absent = not (is_stanza or group.get("ee") or group["kind"] == "detritus")
    for key in ("biomass", "biomass_in_habitat", "pb", "z", "pq", "habitat_fraction"):
        if group.get(key) == 0 and not (is_absent and "biomass" in key):
            del group[key]
            if "biomass" in key and group["kind"] != "detritus":
                notes.append(f"{where}: its biomass of 0 is read as unknown, as in EwE.")
    _resolve_mortality(group, where, notes)
    in_habitat = group.pop("biomass_in_habitat", None)
    if in_habitat is not None and "biomass" not in group:
        is_everywhere = group.get("habitat_fraction", 1) == 1
        group["biomass" if is_everywhere else "biomass_in_habitat"] = in_habitat
    unused = [f"{key}_rate" for key in ("accumulation", "emigration") if group.get(key)]
    unused += ["qb"] if group["kind"] == "producer" and not group.get("qb") else []
    for key in (*unused, *_UNUSED_KEYS.get(group["kind"], ())):
        group.pop(key, None)


def _resolve_mortality(group: Fields, where: str, notes: list[str]) -> None:
    if "z" in group and ("pb" in group or group.keys().isdisjoint(("m", "f", "catch"))):
        z = group.pop("z")
        if abs(group.setdefault("pb", z) - z) > 0.01 * z:
            text = f"its P/B is {rounded(group['pb'])} but its total mortality is {rounded(z)}."
            notes.append(f"{where}: {text} The P/B is used.")
    if other := group.pop("other_mortality", None):
        group.setdefault("ee", 1 - other)
    has_biomass = not group.keys().isdisjoint(("biomass", "biomass_in_habitat"))
    if group.get("ee", 0) > 1 and has_biomass and "pb" in group:
        notes.append(f"{where}: its EE of {group.pop('ee'):g} is recomputed from biomass and P/B.")
