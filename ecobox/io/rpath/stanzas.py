"""Rpath's two stanza files: one row a species, and one row a life stage."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ecobox.errors import Problem
from ecobox.io.files import file_error
from ecobox.io.folders import HEADERS
from ecobox.io.tables import Names, Table, is_blank, read_table, read_text
from ecobox.limits import MAX_AGE_MONTHS
from ecobox.model import duplicate_name_problem, name_part
from ecobox.text import quote, rounded

Fields = dict[str, Any]

_SPECIES_COLUMNS = {
    "k": "vbgfksp",
    "consumption_exponent": "vbgfd",
    "maturity_weight": "wmat",
    "accumulation_rate": "bab",
    "recruitment_power": "recpower",
}


def read_stanzas(
    files: Mapping[str, Path], groups: dict[str, Fields], problems: list[Problem], notes: list[str]
) -> dict[str, Fields]:
    species, stages = (_table(files, role, notes) for role in ("stanza_groups", "stanzas"))
    if species is None or stages is None:
        if (alone := species or stages) is not None:
            other = "stanzas" if species else "stanza_groups"
            raise file_error(
                alone.path, f"it needs its partner: a {other} file beside it, filled in."
            )
        return {}
    stanzas: dict[str, Fields] = {}
    numbers_of_stages = [_number(stages, r, "stgroupnum") for r in range(len(stages.rows))]
    unclaimed = set(range(len(stages.rows)))
    for row in range(len(species.rows)):
        name, number = _cell(species, row, "stanzagroup"), _number(species, row, "stgroupnum")
        own = [r for r in sorted(unclaimed) if numbers_of_stages[r] == number]
        unclaimed -= set(own)
        if name in stanzas:
            problems.append(duplicate_name_problem("stanzas", name))
        where = name_part("stanzas", name)
        numbers = {key: _number(species, row, c, where, key) for key, c in _SPECIES_COLUMNS.items()}
        fields: Fields = {key: number for key, number in numbers.items() if number is not None}
        stanzas[name] = fields | _stages(stages, own, fields, groups, where, notes)
    for row in sorted(unclaimed):
        text = f"line {stages.lines[row]} has a StGroupNum that {species.path.name} lacks; add it."
        problems.append(Problem(text, file=str(stages.path)))
    problems += species.problems + stages.problems
    return stanzas


def _table(files: Mapping[str, Path], role: str, notes: list[str]) -> Table | None:
    """None for a file that is absent, or is the row of NA that Rpath writes for no stanzas."""
    if role not in files or not read_text(files[role], []).strip('" \n'):
        return None
    table = read_table(files[role], HEADERS[role], "StGroupNum", notes)
    names = ("stanzagroup", "group", "groupnum", "first", "vbgfksp")
    kept = [
        r for r in range(len(table.rows)) if not all(is_blank(_cell(table, r, n)) for n in names)
    ]
    table.rows, table.lines = [table.rows[r] for r in kept], [table.lines[r] for r in kept]
    return table if kept else None


def _cell(table: Table, row: int, heading: str) -> str:
    column = table.column(heading)
    return "" if column is None else table.rows[row][column]


def _number(table: Table, row: int, heading: str, where: str = "", key: str = "") -> float | None:
    column = table.column(heading)
    return None if column is None else table.number(row, column, where, key)


def _stages(
    table: Table,
    rows: list[int],
    species: Fields,
    groups: dict[str, Fields],
    where: str,
    notes: list[str],
) -> Fields:
    names, starts, leaders = Names(groups), {}, []
    for row in rows:
        label = _cell(table, row, "group")
        if not label and (position := _number(table, row, "groupnum")) in range(1, len(groups) + 1):
            label = list(groups)[int(position or 0) - 1]
        stage = names.find(label) or label
        starts[stage] = _number(table, row, "first", where, "start_months")
        if _cell(table, row, "leading").casefold() in ("true", "t", "1", "yes", "wahr", "vrai"):
            leaders.append(stage)
        z, group = _number(table, row, "z", where, "z"), groups.get(stage, {})
        if z and abs(group.setdefault("pb", z) - z) > 1e-3 * z:
            notes.append(
                f"{name_part('group', stage)}: its PB is {rounded(group['pb'], 4)} and its Z is "
                f"{rounded(z, 4)}. PB is used for both, whereas Rpath ages the stage by Z."
            )
    fields: Fields = {"start_months": starts, "plus_group": False}
    if rows and len(leaders) != 1:
        text = f"{len(leaders)} of its stages have Leading = {quote('TRUE')}; mark exactly one."
        table.problems.append(Problem(text, where, str(table.path)))
    if len(leaders) != 1 or None in starts.values():
        return fields
    for stage in starts.keys() & groups.keys() - set(leaders):
        # Rpath overwrites these from the leading stage.
        groups[stage].pop("biomass", None)
        groups[stage].pop("qb", None)
    oldest = max(starts, key=lambda stage: starts[stage] or 0)
    last = _last_month(starts[oldest] or 0, groups.get(oldest, {}).get("pb", 0), species)
    return fields | {"leading_biomass": leaders[0], "leading_qb": leaders[0], "last_month": last}


def _last_month(start: float, z: float, species: Fields) -> int | None:
    """Rpath follows the oldest stage to the end of the year that completes 99.999% of its mass."""
    k, d = species.get("k", 0), species.get("consumption_exponent", 2 / 3)
    loss = z + species.get("accumulation_rate", 0)
    if not (0 < k < 1e3 and 0 < d < 1 and 0 < loss < 1e6 and 0 <= start < MAX_AGE_MONTHS - 12):
        return None  # the model's own checks report these
    ages = np.arange(int(start), MAX_AGE_MONTHS)
    # For this cut-off alone, Rpath applies the yearly K to ages in months.
    mass = np.cumsum(
        np.exp(-loss / 12 * (ages - ages[0])) * (-np.expm1(-k * (1 - d) * ages)) ** (1 / (1 - d))
    )
    complete = int(ages[np.argmax(mass > 0.99999 * mass[-1])])
    return max(-(-complete // 12) * 12 - 1, int(start) + 2)
