"""Read the cells in a row of an EwE table, with EwE's conventions for unknown values."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ecobox.errors import Problem
from ecobox.text import printable, quote

# Table and column names are in lower case, because their case varies between EwE's versions.
Tables = Mapping[str, list[dict[str, str]]]
# The number of rows and the columns of every table in a file, all named as the file names them.
Outline = dict[str, tuple[int, list[str]]]
_UNKNOWN = -9999


@dataclass
class Row:
    """One row of `table`. Its methods take a column's name in any case.

    A cell that should be a number and is not adds a problem, at the place that `where` names.
    """

    table: str
    cells: Mapping[str, str]
    problems: list[Problem]
    where: str = ""

    def text(self, column: str) -> str:
        """Return a cell's text, or "" if the table lacks the column."""
        return printable(self.cells.get(column.lower(), "").strip())

    def is_true(self, column: str) -> bool:
        """Tell whether a yes-or-no cell is set. Access stores true as -1."""
        return self.text(column).lower() in ("true", "1", "-1")

    def number(self, column: str) -> float | None:
        """Return a cell's number, or None if it is blank, faulty or -9999."""
        text = self.cells.get(column.lower(), "").strip()
        try:
            number = float(text) if text else math.nan
        except ValueError:
            message = f"{column} in table {self.table} is {quote(text)}, which is not a number."
            self.problems.append(Problem(message, self.where, keys=(column,)))
            return None
        return number if math.isfinite(number) and number != _UNKNOWN else None

    def numbers(self, column: str) -> list[float | None]:
        """Return a series, which EwE stores in one cell with spaces between the values."""
        words = self.text(column).replace(",", ".").split()
        return [replace(self, cells={column.lower(): word}).number(column) for word in words]

    def positive(self, column: str) -> float | None:
        """Return the number, for a column in which EwE takes 0 or less as unknown."""
        number = self.number(column)
        return number if number is not None and number > 0 else None

    def not_negative(self, column: str) -> float | None:
        """Return the number, for a column in which EwE takes a negative number as unknown."""
        number = self.number(column)
        return number if number is not None and number >= 0 else None


def list_rows(tables: Tables, table: str, problems: list[Problem]) -> list[Row]:
    """List the rows of a table as they are stored. A missing table has none."""
    return [Row(table, cells, problems) for cells in tables.get(table.lower(), [])]


def sort_rows(rows: list[Row], column: str = "Sequence") -> list[Row]:
    """Sort rows by a column of numbers, if their table has that column."""
    has_column = rows and column.lower() in rows[0].cells
    return sorted(rows, key=lambda row: row.number(column) or 0) if has_column else rows
