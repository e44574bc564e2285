"""Read Rpath's two stanza files: one lists the multi-stanza groups, and the other their stanzas."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ecobox.errors import Problem
from ecobox.io.files import file_error
from ecobox.io.rpath.layout import HEADERS
from ecobox.io.tables import Account, Fields, Names, Table, is_blank, read_table, read_text
from ecobox.limits import MAX_AGE_MONTHS
from ecobox.model import SECTIONS, duplicate_name_problem, name_part
from ecobox.text import rounded

_GROWTH_COLUMNS = {
    "k": "vbgfksp",
    "consumption_exponent": "vbgfd",
    "maturity_weight": "wmat",
    "accumulation_rate": "bab",
    "recruitment_power": "recpower",
}


def read_stanzas(
    files: Mapping[str, Path], groups: dict[str, Fields], problems: list[Problem], account: Account
) -> dict[str, Fields]:
    """Read the multi-stanza groups, and update their stanzas in `groups` as Rpath does."""
    parents, stanzas = (_open_table(files, role, account) for role in ("stanza_groups", "stanzas"))
    if parents is None or stanzas is None:
        if alone := parents or stanzas:
            other = "stanzas" if parents else "stanza_groups"
            fix = "Fill in both of Rpath's stanza files, and keep them in the same folder."
            raise file_error(alone.path, f"the {other} file is missing or empty. {fix}")
        return {}
    found: dict[str, Fields] = {}
    unclaimed = {row: _read_number(stanzas, row, "stgroupnum") for row in range(len(stanzas.rows))}
    for row in range(len(parents.rows)):
        name = parents.get_cell(row, "stanzagroup")
        number = _read_number(parents, row, "stgroupnum")
        rows = [r for r in unclaimed if unclaimed[r] == number]
        unclaimed = {r: other for r, other in unclaimed.items() if other != number}
        if name in found:
            problems.append(duplicate_name_problem(SECTIONS["stanzas"], name))
        where = name_part(SECTIONS["stanzas"], name)
        numbers = {k: _read_number(parents, row, c, where, k) for k, c in _GROWTH_COLUMNS.items()}
        growth = {key: number for key, number in numbers.items() if number is not None}
        found[name] = growth | _read_ages(stanzas, rows, growth, groups, where, account)
    for row in unclaimed:
        text = f"line {stanzas.lines[row]} has a StGroupNum that is not in {parents.path.name}."
        problems.append(Problem(f"{text} Add it there.", file=str(stanzas.path)))
    problems += parents.problems + stanzas.problems
    return found


def _open_table(files: Mapping[str, Path], role: str, account: Account) -> Table | None:
    """Return None for a missing file, or one with only the row of NA that means no stanzas."""
    if role not in files or not read_text(files[role], []).strip('" \n'):
        return None
    table = read_table(files[role], HEADERS[role], "a column StGroupNum", account, "Rpath stanzas")
    keys, rows = ("stanzagroup", "group", "groupnum", "first", "vbgfksp"), range(len(table.rows))
    kept = [row for row in rows if not all(is_blank(table.get_cell(row, key)) for key in keys)]
    table.rows, table.lines = [table.rows[r] for r in kept], [table.lines[r] for r in kept]
    return table if kept else None


def _read_number(table: Table, row: int, heading: str, *place: str) -> float | None:
    return table.read_number(row, table.find_column(heading), *place)


def _read_ages(
    table: Table, rows: list[int], growth: Fields, groups: Fields, where: str, account: Account
) -> Fields:
    """Read the start age of each stanza in `rows`, and which stanza is leading."""
    names, starts, leading = Names(groups), {}, []
    by_number: dict[float, str] = dict(enumerate(groups, 1))
    for row in rows:
        label = table.get_cell(row, "group")
        label = label or by_number.get(_read_number(table, row, "groupnum") or 0, "")
        stanza = names.find(label) or label
        starts[stanza] = _read_number(table, row, "first", where, "start_months")
        if table.get_cell(row, "leading").casefold() in ("true", "t", "1", "yes", "wahr", "vrai"):
            leading.append(stanza)
        z, group = _read_number(table, row, "z", where, "z"), groups.get(stanza, {})
        if z and abs(group.setdefault("pb", z) - z) > 1e-3 * z:
            account.notes.append(
                f"{name_part('group', stanza)}: its PB is {rounded(group['pb'], 4)} but its Z is "
                f"{rounded(z, 4)}. PB is used for both, whereas Rpath uses Z for the age structure."
            )
    fields: Fields = {"start_months": starts, "plus_group": False}
    if rows and len(leading) != 1:
        table.add_problem(f"{len(leading)} stanzas have Leading = TRUE. Mark exactly one.", where)
    if len(leading) != 1 or None in starts.values():
        return fields
    for stanza in starts.keys() & groups.keys() - set(leading):
        # Rpath computes these from the leading stanza.
        groups[stanza].pop("biomass", None)
        groups[stanza].pop("qb", None)
    oldest = max(starts, key=lambda stanza: starts[stanza] or 0)
    last = _find_last_month(starts[oldest] or 0, groups.get(oldest, {}).get("pb", 0), growth)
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
