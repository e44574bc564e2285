"""Headers that take more than one row: a row of units, or headings that are split over two rows."""

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from ecobox.io.tables.cells import is_blank
from ecobox.io.tables.headings import header_key
from ecobox.io.tables.numbers import is_numeric
from ecobox.io.tables.units import is_unit

_BRACKETED = re.compile(r"[(\[].*[)\]]|hh:mm")
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d")


def is_units_row(cells: Sequence[str]) -> bool:
    """Tell whether a row holds units and nothing else, except perhaps the label "Unit"."""
    units = [
        cell for cell in cells if not (is_blank(cell) or header_key(cell) in ("unit", "units"))
    ]
    return bool(units) and all(map(_is_unit_cell, units))


def continues_header(header: Sequence[str], rows: Sequence[Sequence[str]]) -> bool:
    """Tell whether the first of `rows` belongs to the header: it has words over numbers."""
    first, *later = rows
    words = {
        column: cell
        for column, cell in enumerate(first)
        if not (is_blank(cell) or header_key(cell) in ("name", "unit", "units"))
    }
    if not words or not all(re.search(r"[^\W\d_]|[%‰]", cell) for cell in words.values()):
        return False
    below = {c: [row[c] for row in later if c < len(row) and not is_blank(row[c])] for c in words}
    is_over_numbers = any(below.values()) and all(
        2 * sum(map(_is_value, cells)) >= len(cells) for cells in below.values()
    )
    is_over_names = any(header_key(heading).endswith("name") for heading in _pick(header, words))
    if not is_over_numbers or is_over_names or any(map(_is_value, words.values())):
        return False
    # A row with a label of its own, such as EwE's "Type", is not a continuation.
    return 0 not in words or is_units_row(first)


def join_headings(
    upper: Sequence[str], lower: Sequence[str], as_remarks: bool = False
) -> list[str]:
    """Join two rows into one header, or return an empty list if either holds a number.

    An upper heading also stands over the blank cells to its right, as a merged cell does.
    Units go in brackets. With `as_remarks` all the lower cells do, since any may be a unit.
    """
    if any(map(is_numeric, (*upper, *lower))):
        return []
    joined, spanning = [], ""
    for high, low in zip_longest(upper, lower, fillvalue=""):
        spanning = high or spanning
        if is_blank(low) or header_key(low) in ("unit", "units"):
            joined.append(high)
        elif spanning and header_key(low) != "name" and (as_remarks or _is_unit_cell(low)):
            joined.append(f"{spanning} {low}" if low[0] in "([" else f"{spanning} ({low})")
        else:
            joined.append(f"{spanning} {low}".strip())
    return joined


def _is_unit_cell(cell: str) -> bool:
    return bool(_BRACKETED.fullmatch(cell)) or (is_unit(cell) and not is_numeric(cell))


def _is_value(cell: str) -> bool:
    return is_numeric(cell) or bool(_TIME_OF_DAY.match(cell))


def _pick(cells: Sequence[str], columns: Iterable[int]) -> list[str]:
    return [cells[column] for column in columns if column < len(cells)]
