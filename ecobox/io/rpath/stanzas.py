"""Read Rpath's two stanza files: one lists the multi-stanza groups, and the other their stanzas."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ecobox.io.files import file_error
from ecobox.io.rpath.named_columns import list_free_columns, use_row_numbers
from ecobox.io.tables import Field, Fields, Names, Table, header_key, is_blank, match_columns
from ecobox.limits import MAX_AGE_MONTHS
from ecobox.model import SECTIONS, duplicate_name_problem, name_part

_GROWTH = {
    "k": Field("VBGF_Ksp", "/year"),
    "consumption_exponent": Field("VBGF_d", ""),
    "maturity_weight": Field("Wmat", ""),
    "accumulation_rate": Field("BAB", "/year"),
    "recruitment_power": Field("RecPower", ""),
}
_FIELDS = {
    "stanza_groups": {"st_group_num": Field("StGroupNum"), "stanza_group": Field("StanzaGroup")}
    | _GROWTH,
    "stanzas": {
        "st_group_num": Field("StGroupNum"),
        "group_num": Field("GroupNum"),
        "group": Field("Group"),
        "start_months": Field("First", "months"),
        "z": Field("Z", "/year"),
        "leading": Field("Leading"),
    },
}
_OTHER_COLUMNS = {
    "follows from the start ages": "nstanzas stanzanum last oldest",
    "is a result of rpath.stanzas(), which ecobox computes": "r biomass cons qb",
    "is no longer used by Rpath": "wmat001 wmat50 amat001 amat50",
}
_TRUE = ("true", "t", "1", "yes", "wahr", "vrai")


@dataclass(frozen=True)
class _StanzaTable:
    """One of the two files, with the column of each input and the rows that are filled in."""

    table: Table
    columns: dict[str, int]
    rows: list[int]

    def read_number(self, row: int, key: str, where: str = "") -> float | None:
        return self.table.read_number(row, self.columns.get(key), where, key)

    def read_text(self, row: int, key: str) -> str:
        return self.table.read_text(row, self.columns[key]) if key in self.columns else ""


def read_stanzas(
    tables: Mapping[str, Table], groups: dict[str, Fields]
) -> tuple[dict[str, Fields], dict[str, float]]:
    """Read the multi-stanza groups, and update their stanzas in `groups` as Rpath does.

    Also return the Z of each stanza. Faults go to the problems of the tables.
    """
    parents, stanzas = (_open_table(tables.get(role), _FIELDS[role]) for role in _FIELDS)
    if parents is None or stanzas is None:
        if alone := parents or stanzas:
            other = "stanzas" if parents else "stanza_groups"
            fix = "Fill in both of Rpath's stanza files, and keep them in the same folder."
            raise file_error(alone.table.path, f"the {other} file is missing or empty. {fix}")
        return {}, {}
    found, mortalities = dict[str, Fields](), dict[str, float]()
    unclaimed = {row: stanzas.read_number(row, "st_group_num") for row in stanzas.rows}
    for row in parents.rows:
        name = parents.read_text(row, "stanza_group")
        number = parents.read_number(row, "st_group_num")
        rows = [r for r in unclaimed if unclaimed[r] == number]
        unclaimed = {r: other for r, other in unclaimed.items() if other != number}
        if name in found:
            parents.table.problems.append(duplicate_name_problem(SECTIONS["stanzas"], name))
        where = name_part(SECTIONS["stanzas"], name)
        numbers = {key: parents.read_number(row, key, where) for key in _GROWTH}
        growth = {key: number for key, number in numbers.items() if number is not None}
        found[name] = growth | _read_ages(stanzas, rows, growth, groups, where, mortalities)
    for row in unclaimed:
        text = f"line {stanzas.table.lines[row]} has a StGroupNum that is not in"
        stanzas.table.add_problem(f"{text} {parents.table.path.name}. Add it there.")
    return found, mortalities


def _open_table(table: Table | None, fields: dict[str, Field]) -> _StanzaTable | None:
    """Return None for a missing file, or one with only the row of NA that means no stanzas."""
    if table is None:
        return None
    use_row_numbers(table)
    columns = match_columns(table, fields, list_free_columns(table))
    for column in list_free_columns(table):
        for reason, headings in _OTHER_COLUMNS.items():
            if header_key(table.header[column]) in headings.split():
                table.omit_column(column, reason, is_expected=True)
    # Rpath fills in the other columns of a new file itself.
    keys = ("stanza_group", "group", "group_num", "start_months", "k")
    for row, cells in enumerate(table.rows):
        if all(is_blank(cells[columns[key]]) for key in keys if key in columns):
            table.omit_row(row, "names no group", is_expected=True)
    rows = [row for row in range(len(table.rows)) if row not in table.omitted_rows]
    return _StanzaTable(table, columns, rows) if rows else None


def _read_ages(
    stanzas: _StanzaTable,
    rows: list[int],
    growth: Fields,
    groups: Fields,
    where: str,
    mortalities: dict[str, float],
) -> Fields:
    """Read the start age of each stanza in `rows`, and which is leading. Add to `mortalities`."""
    names, starts, leading = Names(groups), {}, []
    by_number: dict[float | None, str] = dict(enumerate(groups, 1))
    for row in rows:
        if is_blank(label := stanzas.read_text(row, "group")) and label not in groups:
            label = by_number.get(stanzas.read_number(row, "group_num"), "")
        stanza = names.find(label) or label
        starts[stanza] = stanzas.read_number(row, "start_months", where)
        if stanzas.read_text(row, "leading").casefold() in _TRUE:
            leading.append(stanza)
        if z := stanzas.read_number(row, "z", where):
            mortalities[stanza] = z
            group = groups.get(stanza, {})
            from_qb = group.get("pq", 0) * group.get("qb", 0) if stanza in leading else 0
            group.setdefault("pb", from_qb or z)
            if z < 0:
                stanzas.table.add_problem(f"Z is {z:g}, but it cannot be negative.", where)
    fields: Fields = {"start_months": starts, "plus_group": False}
    if rows and len(leading) != 1:
        text = f"{len(leading)} stanzas have Leading = TRUE. Mark exactly one."
        stanzas.table.add_problem(text, where)
    if len(leading) != 1 or None in starts.values():
        return fields
    for stanza in starts.keys() & groups.keys() - set(leading):
        # Rpath computes these from the leading stanza.
        groups[stanza].pop("biomass", None)
        groups[stanza].pop("qb", None)
    oldest = max(starts, key=lambda stanza: starts[stanza] or 0)
    z = mortalities.get(oldest) or groups.get(oldest, {}).get("pb", 0)
    last = _find_last_month(starts[oldest] or 0, z, growth)
    return fields | {"leading_biomass": leading[0], "leading_qb": leading[0], "last_month": last}


def _find_last_month(start: float, z: float, growth: Fields) -> int | None:
    """Find where Rpath ends the oldest stanza: in the year that completes 99.999% of its mass."""
    k, d = growth.get("k", 0), growth.get("consumption_exponent", 2 / 3)
    loss = z + growth.get("accumulation_rate", 0)
    if not (0 < k < 1e3 and 0 < d < 1 and 0 < loss < 1e6 and 0 <= start < MAX_AGE_MONTHS - 12):
        return None  # the model's own checks report these
    ages = np.arange(int(start), MAX_AGE_MONTHS)
    # For this cut-off only, Rpath applies the yearly K to ages in months.
    weight = (-np.expm1(-k * (1 - d) * ages)) ** (1 / (1 - d))
    mass = np.cumsum(np.exp(-loss / 12 * (ages - ages[0])) * weight)
    complete = int(ages[np.argmax(mass > 0.99999 * mass[-1])])
    return max(-(-complete // 12) * 12 - 1, int(start) + 2)
