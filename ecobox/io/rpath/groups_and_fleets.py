"""Read Rpath's model file, which has a row for each group and each fleet."""

from contextlib import suppress
from dataclasses import replace

from ecobox.errors import EcoboxError, Problem
from ecobox.io.notes import name_all
from ecobox.io.rpath.flow_columns import match_flow_columns
from ecobox.io.rpath.layout import MODEL_COLUMNS
from ecobox.io.rpath.named_columns import list_input_columns, use_row_numbers
from ecobox.io.tables import (
    Fields,
    Names,
    Table,
    UnitError,
    find_amount_unit,
    find_conversion,
    find_field,
    is_blank,
    match_columns,
)
from ecobox.model import duplicate_name_problem, name_part, refuse_too_many
from ecobox.text import quote

# The position of each row or column, by its name.
_Positions = dict[str, int]
_KINDS = {0.0: "consumer", 1.0: "producer", 2.0: "detritus", 3.0: "fleet"}
_KEYS_OF_KIND = {
    "producer": ("biomass", "pb", "ee", "accumulation"),
    "detritus": ("biomass", "pb", "detritus_import"),
    "consumer": ("biomass", "pb", "qb", "ee", "pq", "accumulation", "unassimilated"),
}
_USUAL_UNIT = "t/km²"


def read_groups_and_fleets(table: Table, in_diets: Names) -> Fields:
    """Read the model's unit, groups and fleets. Faulty cells go to the table's problems.

    A row that is named `in_diets` is a group, even if it looks like a total.
    """
    name_column, type_column = (_use_label_column(table, title) for title in ("Group", "Type"))
    codes = [table.read_figure(row, type_column) for row in range(len(table.rows))]
    types = {
        r: x.value for r, x in enumerate(codes) if x and (x.value in _KINDS or 0 < x.value < 1)
    }
    owners = [table.rows[row][name_column] for row, code in types.items() if code >= 2]
    use_row_numbers(table, owners)
    unit, columns = _match_inputs(table, owners)
    _omit_other_rows(table, name_column, type_column, types, in_diets)
    group_rows, fleet_rows = _sort_rows(table, name_column, type_column, types)
    detritus = [name for name, row in group_rows.items() if types[row] == 2]
    flows = match_flow_columns(table, detritus, list(fleet_rows), unit)

    def read_fate(row: int, where: str, key: str) -> dict[str, float]:
        fates = flows["fate"].items()
        return {to: x for to, column in fates if (x := table.read_number(row, column, where, key))}

    def read_catch(column: int, where: str, key: str) -> dict[str, float]:
        return {
            g: x for g, r in group_rows.items() if (x := table.read_number(r, column, where, key))
        }

    groups, fleets = {}, {}
    for name, row in group_rows.items():
        where = name_part("group", name)
        groups[name] = _read_group(table, row, columns, types[row], where)
        groups[name]["detritus_fate"] = read_fate(row, where, "detritus_fate")
    for name, row in fleet_rows.items():
        where = name_part("fleet", name)
        fleets[name] = {k: read_catch(flows[k][name], where, k) for k in ("landings", "discards")}
        fleets[name]["discard_fate"] = read_fate(row, where, "discard_fate")
    return {"unit": unit, "groups": groups, "fleets": fleets}


def _use_label_column(table: Table, title: str) -> int:
    if (column := table.find_column(title.lower())) is None:
        raise _lack_of_columns([title])
    table.use_column(column, title)
    return column


def _lack_of_columns(titles: list[str]) -> EcoboxError:
    fix = "Every column of Rpath's model file must be present, even if it is empty."
    return EcoboxError(f"the file lacks {name_all('column', titles)}. {fix}")


def _match_inputs(table: Table, owners: list[str]) -> tuple[str, _Positions]:
    """Return the model's unit, which is that of its biomass, and the column of each input."""
    free = list_input_columns(table, owners, (field.title for field in MODEL_COLUMNS.values()))
    unit = _find_biomass_unit(table, free)
    fields = {k: replace(f, unit=(f.unit or "").format(unit)) for k, f in MODEL_COLUMNS.items()}
    columns = match_columns(table, fields, free)
    if absent := [field.title for key, field in fields.items() if key not in columns]:
        raise _lack_of_columns(absent)
    return unit, columns


def _find_biomass_unit(table: Table, columns: list[int]) -> str:
    biomass = {"biomass": MODEL_COLUMNS["biomass"]}
    own = [column for column in columns if find_field(table.header[column], biomass)][:1]
    texts = [text for c in own for text in (table.header[c], f"({table.above[c].strip('()')})")]
    stated = next(filter(None, map(find_amount_unit, texts)), _USUAL_UNIT)
    with suppress(UnitError):
        if find_conversion(stated, _USUAL_UNIT).factor == 1:
            return _USUAL_UNIT
    return stated


def _read_group(table: Table, row: int, columns: _Positions, code: float, where: str) -> Fields:
    """Read the inputs for this Type of group. Values that Rpath ignores may be invalid."""
    kind = _KINDS.get(code, "mixotroph")
    keys = _KEYS_OF_KIND.get(kind, _KEYS_OF_KIND["consumer"])
    numbers = {key: table.read_number(row, columns[key], where, key) for key in keys}
    group: Fields = {key: number for key, number in numbers.items() if number is not None}
    if group.get("pq") == 0:
        del group["pq"]
    if group.get("ee", 0) > 1 and "biomass" in group and "pb" in group:
        table.notes.append(
            f"{where}: its EE of {group.pop('ee'):g} is recomputed from Biomass and PB."
        )
    feeding = (table.read_number(row, columns[key], where, key) for key in ("qb", "unassimilated"))
    if kind == "producer" and all(feeding):
        table.notes.append(
            f"{where}: a producer's QB is not used, whereas Rpath makes detritus from it."
        )
    if "unassimilated" in keys:
        group.setdefault("unassimilated", 0.0)
    return group | {"kind": kind} | ({"producer_share": code} if kind == "mixotroph" else {})


def _omit_other_rows(
    table: Table, name_column: int, type_column: int, types: dict[int, float], in_diets: Names
) -> None:
    """Leave out the rows that hold no values, and those that are totals or means of the others."""
    numbering = [c for c, use in table.used_columns.items() if use.meaning == "row numbers"]
    values = [c for c in range(len(table.header)) if c not in (name_column, *numbering)]
    labels = {}
    for row, cells in enumerate(table.rows):
        if all(is_blank(cells[column]) for column in values):
            table.omit_row(row, "has no Type and no values", is_blank(cells[name_column]))
        else:
            labels[row] = cells[name_column]
    certain = [row for row, code in types.items() if code == 3 or in_diets.find(labels[row])]
    values.remove(type_column)
    table.omit_summary_rows(labels, values, certain, types.__contains__)


def _sort_rows(
    table: Table, name_column: int, type_column: int, types: dict[int, float]
) -> tuple[_Positions, _Positions]:
    """Return the rows of the groups and the rows of the fleets."""
    rows: dict[str, _Positions] = {"group": {}, "fleet": {}}
    untyped = []
    for row, cells in enumerate(table.rows):
        if row in table.omitted_rows:
            continue
        name, line = table.read_text(row, name_column), table.lines[row]
        if not name:
            raise EcoboxError(f"line {line} needs a name in the column Group.")
        if row not in types:
            text = f"line {line} has {quote(cells[type_column])} for its Type. Give 0 (consumer), "
            text += "1 (producer), 2 (detritus), 3 (fleet), or between 0 and 1 for a mixotroph."
            untyped.append(Problem(text, name_part("group", name)))
            continue
        noun = "fleet" if types[row] == 3 else "group"
        if name in rows[noun]:
            table.problems.append(duplicate_name_problem(noun, name))
            name = f"{name} (line {line})"
        rows[noun][name] = row
    for noun, found in rows.items():
        refuse_too_many(len(found), noun)
    if untyped:  # without every Type, the columns of detritus groups and fleets cannot be told
        raise EcoboxError(*untyped)
    if not rows["group"]:
        raise EcoboxError("the file has no groups. Give each group a row under the header.")
    return rows["group"], rows["fleet"]
