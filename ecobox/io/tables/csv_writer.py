"""Write rows of cells as CSV text."""

import csv
from collections.abc import Iterable
from io import StringIO
from typing import Any

from ecobox.io.tables.cells import escape_formula

# A table to write, with its header first. A cell is text, a number, or None for a blank.
Rows = list[list[Any]]


def format_csv(rows: Iterable[Iterable[Any]], blank: str = "") -> str:
    """Format rows as CSV, with every digit of each number and with `blank` for None."""

    def format_cell(cell: Any) -> str:
        if cell is None or isinstance(cell, str):
            return blank if cell is None else escape_formula(cell)
        # R reads a column without decimal points as integers, and Rpath then truncates its results.
        return str(cell) if isinstance(cell, int) else repr(float(cell))

    buffer = StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(format_cell, row) for row in rows)
    return buffer.getvalue()
