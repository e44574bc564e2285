"""A table: the cells under one header row, and the problems found in reading them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from ecobox.errors import EcoboxError, Problem
from ecobox.io.tables.cells import header_key, is_blank
from ecobox.io.tables.numbers import find_decimal_marks, is_numeric, parse_number
from ecobox.text import quote, tidy_name

# What a reader has found for one group, fleet or other record, by key.
Fields = dict[str, Any]


@dataclass
class Table:
    """The cells under one header row, as text.

    `lines` has each row's line number in the file. `exact_cells` has all the cells of a workbook's
    sheet, untidied. `problems` collects the faults, so that they can be reported together.
    """

    path: Path
    header: list[str]
    rows: list[list[str]]
    lines: list[int]
    exact_cells: Sequence[Sequence[str]] = ()
    problems: list[Problem] = field(default_factory=list)

    def find_column(self, *spellings: str) -> int | None:
        """Find the column for the first of `spellings` that is the `header_key` of a heading."""
        keys = [header_key(cell) for cell in self.header]
        return next((keys.index(key) for key in spellings if key in keys), None)

    def get_cell(self, row: int, *spellings: str) -> str:
        """Return a row's cell under one of these headings, or "" if there is no such column."""
        column = self.find_column(*spellings)
        return "" if column is None else self.rows[row][column]

    def get_exact_text(self, row: int, column: int) -> str:
        """Return a cell with its line breaks, which only a workbook keeps."""
        cell = self.rows[row][column]
        exact = self.exact_cells[self.lines[row] - 1][column:] if self.exact_cells else ()
        return exact[0] if exact and tidy_name(exact[0]) == cell else cell

    def is_empty_column(self, column: int) -> bool:
        """Tell whether every cell of a column is blank."""
        return all(is_blank(row[column]) for row in self.rows)

    def has_numbers(self, column: int) -> bool:
        """Tell whether any cell of a column looks like a number."""
        return any(is_numeric(row[column]) for row in self.rows)

    def has_number(self, row: int, column: int) -> bool:
        """Tell whether a cell looks like a number."""
        return is_numeric(self.rows[row][column])

    def read_number(
        self, row: int, column: int | None, where: str = "", key: str = ""
    ) -> float | None:
        """Read the number in a cell. Return None for a blank or faulty cell, or for no column.

        A faulty cell adds a problem for the input `key` of `where`, such as 'group "Cod"'.
        """
        if column is None or is_blank(cell := self.rows[row][column]):
            return None
        try:
            number = 0.0 if cell == "0" else parse_number(cell, lambda: self._decimal_marks)
        except ValueError as error:
            text = f"{self.name_cell(row, column)} holds {quote(cell)}, {error}"
            self.add_problem(text, where, key)
            return None
        return None if number == -9999 else number

    def name_cell(self, row: int, column: int) -> str:
        """Name a cell for a message, as in 'line 4, column "Biomass"'."""
        return f"line {self.lines[row]}, column {quote(self.header[column])}"

    def name_line(self, row: int) -> str:
        """Name a row for a note, as in "line 4 of diet.csv"."""
        return f"line {self.lines[row]} of {self.path.name}"

    def add_problem(self, text: str, where: str = "", *keys: str) -> None:
        """Record a problem in this table's file, so that reading can go on."""
        self.problems.append(Problem(text, where, str(self.path), keys))

    def raise_problems(self) -> None:
        """Raise one error with all the recorded problems, if there are any."""
        if self.problems:
            raise EcoboxError(*self.problems)

    @cached_property
    def _decimal_marks(self) -> set[str]:
        return find_decimal_marks({cell for row in self.rows for cell in row})
