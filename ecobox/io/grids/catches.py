"""What each column of a grid of landings, discards, their mortality or prices stands for."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from ecobox.io.grids.grid import Grid, Labels, without_unit
from ecobox.io.grids.layout import IGNORED, size_of_unit, unit_in
from ecobox.io.tables import header_key
from ecobox.model import FISHERY
from ecobox.text import did_you_mean, quote

_TOTAL = re.compile(r"(?i)(grand )?(total|sum|all)\b|%|(catch(es)?|yield)$")
_KIND = re.compile(r"(?i)\W*\b(landing|discard)s?\b\W*")
_FOR_ALL = re.compile(r"(offvessel|market)?prices?|value|(discard)?mortality(rate)?")
_REMARKS = ("note", "notes", "remarks", "source", "comment", "comments", "reference")


@dataclass
class CatchColumns:
    """`of` gives the column for a fleet and a key. `total` is that of the sums, if there is one."""

    of: dict[tuple[str, str], int]
    total: int | None = None


def catch_columns(
    grid: Grid, key: str, fleets: Collection[str], unit: str, notes: list[str]
) -> CatchColumns:
    found, known, is_amount = (
        CatchColumns({}),
        Labels(list(fleets)),
        key in ("landings", "discards"),
    )
    unnamed: dict[str, int] = {}
    for column, heading in grid.headings.items():
        name, text, kind = known.find(heading), without_unit(heading), key
        if name is None or (name, key) in found.of:
            if _TOTAL.match(text):
                found.total = column if found.total is None and "%" not in heading else found.total
                continue
            if _is_no_fleet(grid, column, notes):
                continue
            if is_amount and (word := _KIND.search(text)):
                text, kind = _KIND.sub(" ", text).strip(), f"{word[1].lower()}s"
            name = known.find(text) or text
        if is_amount:
            _require_unit(grid, heading, unit)
        if not name:
            unnamed[kind] = column
        elif is_amount or name in fleets:
            if found.of.setdefault((name, kind), column) != column:
                grid.complain(f"the fleet {quote(name)} has two columns; keep one.")
        elif _FOR_ALL.fullmatch(header_key(name)):
            found.of |= {(fleet, key): column for fleet in fleets}
        else:
            hint = did_you_mean(name, fleets, "Name it as in the landings.")
            grid.complain(f"the column {quote(heading)} is not a fleet. {hint}")
    _add_the_one_fleet(grid, found, unnamed, key, fleets, unit)
    return found


def _is_no_fleet(grid: Grid, column: int, notes: list[str]) -> bool:
    heading, has_numbers = grid.table.header[column], grid.table.holds_numbers(column)
    if has_numbers and not heading:
        grid.complain(f"column {column + 1} has numbers but no heading; give it a fleet's name.")
    elif re.fullmatch(r"(19|20)\d\d", heading) or header_key(heading) in ("fleet", "gear"):
        grid.complain(
            f"it has a column {quote(heading)}; it needs one for each fleet, for one year."
        )
    elif (
        grid.is_text(column)
        or header_key(heading) in _REMARKS
        or IGNORED.fullmatch(header_key(heading))
    ):
        notes += [f"the column {quote(heading)} of {grid.table.path.name} was left out."] * bool(
            heading
        )
    else:
        return False
    return True


def _add_the_one_fleet(
    grid: Grid,
    found: CatchColumns,
    unnamed: dict[str, int],
    key: str,
    fleets: Collection[str],
    unit: str,
) -> None:
    """A column that names no fleet is a sum of those that do, or else it is the only fleet's."""
    named = {kind for _, kind in found.of}
    if found.total is not None and not (named or unnamed):
        if any(row[found.total].strip("0.,") for row in grid.table.rows):
            _require_unit(grid, grid.table.header[found.total], unit)
            unnamed[key] = found.total
        found.total = None
    for kind, column in unnamed.items():
        if kind not in named:
            found.of[next(iter(fleets)) if len(fleets) == 1 else FISHERY, kind] = column


def _require_unit(grid: Grid, heading: str, unit: str) -> None:
    theirs, ours = size_of_unit(unit_in(heading)), size_of_unit(unit)
    if theirs and ours and theirs != ours:
        grid.complain(f"the column {quote(heading)} is not in the biomass's {unit}; convert it.")
