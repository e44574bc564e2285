"""A table: the cells under one header, and the record of how each column and row was used."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from ecobox.errors import EcoboxError, Problem
from ecobox.io.tables.agreement import Figure
from ecobox.io.tables.cells import is_blank
from ecobox.io.tables.headings import header_key
from ecobox.io.tables.numbers import find_decimal_marks, find_step, is_numeric, parse_number
from ecobox.io.tables.totals import Judgement, judge_lines
from ecobox.io.tables.units import Conversion
from ecobox.text import quote, tidy_name

# What a reader has found for one group, fleet or other record, by key.
Fields = dict[str, Any]
_UPPER_LIMIT = re.compile(r"(<=?|≤) ?")


@dataclass(frozen=True)
class ColumnUse:
    """What a column was read as. `unit` is the one that it states, if any."""

    meaning: str
    unit: str = ""
    wanted_unit: str = ""
    conversion: Conversion = field(default_factory=Conversion)


@dataclass(frozen=True)
class Omission:
    """Why a row or column was left out. `reason` continues a sentence about it.

    `is_expected` marks what the format always has, such as a total. That needs no warning.
    """

    reason: str
    is_expected: bool = False


@dataclass
class Table:
    """The cells under one header, as text.

    A reader says what each column is for, with `use_column` or the functions of `columns.py`. Any
    column that it does not use, and any row that it does not read, is reported to the user.

    `lines` has each row's line number in the file. `exact_cells` has all the cells of a workbook's
    sheet, untidied. `above` has the upper row of a two-row header, and `captions` the titles and
    footnotes. `problems` collects the faults, so that they can be reported together.
    """

    path: Path
    header: list[str]
    rows: list[list[str]]
    lines: list[int]
    exact_cells: Sequence[Sequence[str]] = ()
    above: list[str] = field(default_factory=list)
    captions: Sequence[str] = ()
    is_transposed: bool = False
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    used_columns: dict[int, ColumnUse] = field(default_factory=dict)
    read_rows: set[int] = field(default_factory=set)
    omitted_columns: dict[int, Omission] = field(default_factory=dict)
    omitted_rows: dict[int, Omission] = field(default_factory=dict)
    upper_limits: dict[tuple[int, int], float] = field(default_factory=dict)
    after_upper_limits: str = ""  # what else the reader does about them, for the same warning

    def __post_init__(self) -> None:
        self.above = [*self.above, *[""] * len(self.header)][: len(self.header)]

    def find_column(self, *spellings: str) -> int | None:
        """Find the column for the first of `spellings` that is the `header_key` of a heading."""
        keys = [header_key(cell) for cell in self.header]
        return next((keys.index(key) for key in spellings if key in keys), None)

    def get_spanning_heading(self, column: int) -> str:
        """Return the upper heading over a column. It can stand over a column further left."""
        return next(filter(None, self.above[column:0:-1]), "")

    def is_empty_column(self, column: int) -> bool:
        """Tell whether every cell of a column is blank."""
        return all(is_blank(row[column]) for row in self.rows)

    def has_numbers(self, column: int) -> bool:
        """Tell whether any cell of a column looks like a number."""
        return any(self.has_number(row, column) for row in range(len(self.rows)))

    def has_number(self, row: int, column: int) -> bool:
        """Tell whether a cell looks like a number, or like an upper limit such as "< 0.01"."""
        return is_numeric(self.rows[row][column].lstrip("<≤= "))

    def counts_rows(self, column: int, rows: Iterable[int] | None = None) -> bool:
        """Tell whether a column holds 1, 2, 3 and so on, in these `rows` or in all."""
        cells = [self.rows[row][column] for row in (rows or range(len(self.rows)))]
        return cells == [str(number) for number in range(1, len(cells) + 1)]

    def use_column(self, column: int, meaning: str) -> None:
        """Record what a column of text, or of numbers in any unit, is read as."""
        self.used_columns[column] = ColumnUse(meaning)

    def omit_column(self, column: int, reason: str, is_expected: bool = False) -> None:
        """Record why a column is left out."""
        self.used_columns.pop(column, None)
        self.omitted_columns[column] = Omission(reason, is_expected)

    def omit_row(self, row: int, reason: str, is_expected: bool = False) -> None:
        """Record why a row is left out."""
        self.omitted_rows[row] = Omission(reason, is_expected)

    def read_text(self, row: int, column: int) -> str:
        """Read a cell as text, with the line breaks that only a workbook keeps."""
        self.read_rows.add(row)
        cell = self.rows[row][column]
        exact = self.exact_cells[self.lines[row] - 1][column:] if self.exact_cells else ()
        return exact[0] if exact and tidy_name(exact[0]) == cell else cell

    def read_number(
        self, row: int, column: int | None, where: str = "", key: str = ""
    ) -> float | None:
        """Read a cell in the unit that its column was given. "< 0.01" is read as half of 0.01.

        Return None for a blank or faulty cell, or for no column. A faulty cell adds a problem for
        the input `key` of `where`, such as 'group "Cod"'.
        """
        if column is None:
            return None
        self.read_rows.add(row)
        if column not in self.used_columns:
            raise LookupError(f"{self.name_column(column)} is read before it has a meaning")
        if is_blank(cell := self.rows[row][column]):
            return None
        try:
            number = self._parse_cell(cell, column)
        except ValueError as error:
            text = f"{self.name_cell(row, column)} holds {quote(cell)}, {error}"
            self.add_problem(text, where, key)
            return None
        if number and cell[0] in "<≤":
            self.upper_limits[row, column] = number
            return number / 2
        return number

    def read_figure(self, row: int, column: int) -> Figure | None:
        """Read a cell to compare it with a total, without recording it as read or as faulty."""
        try:
            number = self._parse_cell(cell := self.rows[row][column], column)
        except ValueError:
            return None
        if number is None or not math.isfinite(number):
            return None
        factor = self.used_columns.get(column, ColumnUse("")).conversion.factor
        return Figure(number, find_step(cell) * factor)

    def omit_summary_rows(
        self,
        labels: Mapping[int, str],
        columns: Iterable[int],
        certain: Collection[int] = (),
        can_be_data: Callable[[int], bool] = lambda _: False,
        are_expected: bool = False,
    ) -> None:
        """Leave out the rows that are totals or means of the others, in these `columns`.

        `labels` has the label of each row to compare. For `certain` and `can_be_data`, see
        `judge_lines`. With `are_expected`, a labelled total that adds up needs no warning.
        """
        rows, columns = list(labels), list(columns)
        judged = judge_lines(
            list(labels.values()),
            lambda i: [self.read_figure(rows[i], column) for column in columns],
            [i for i, row in enumerate(rows) if row in certain],
            lambda i: can_be_data(rows[i]),
        )
        for i, judgement in judged.items():
            if judgement.is_summary:
                self.omit_row(rows[i], judgement.reason, are_expected and judgement.is_plain)
            else:
                self._note_doubt(self.name_line(rows[i]), judgement)

    def omit_summary_columns(
        self, labels: Mapping[int, str], rows: Iterable[int], certain: Collection[int] = ()
    ) -> None:
        """Leave out the columns that are totals of the others, in these `rows`.

        `labels` has the label of each column to compare. Those in `certain` are known to be data.
        """
        columns, rows = list(labels), list(rows)

        @cache
        def read_figures(i: int) -> list[Figure]:
            return [self.read_figure(row, columns[i]) or Figure(0.0, 1e-12) for row in rows]

        def stands_alone(i: int) -> bool:
            """A wrong total still follows its terms. A fleet has numbers where no other has."""
            filled = [[bool(f.value) for f in read_figures(j)] for j in range(len(columns))]
            alone = [sum(cells) == 1 for cells in zip(*filled, strict=True) if cells[i]]
            return 2 * sum(alone) > len(alone)

        known = [i for i, column in enumerate(columns) if column in certain]
        judged = judge_lines(list(labels.values()), read_figures, known, stands_alone, True)
        for i, judgement in judged.items():
            if judgement.is_summary:
                self.omit_column(columns[i], judgement.reason, judgement.is_plain)
            else:
                self._note_doubt(self.name_column(columns[i]), judgement)

    def move_column(self, column: int, position: int) -> None:
        """Move a column to another position. Do so before any column is used."""
        for cells in (self.header, self.above, *self.rows):
            cells.insert(position, cells.pop(column))
        self.exact_cells = ()

    def transpose(self) -> "Table":
        """Return the table with its first column as the header. Messages keep the file's terms."""
        header, *rows = map(list, zip(self.header, *self.rows, strict=True))
        numbers, captions = list(range(2, len(rows) + 2)), [*self.above, *self.captions]
        return Table(self.path, header, rows, numbers, captions=captions, is_transposed=True)

    @property
    def nouns(self) -> tuple[str, str]:
        """What the table's rows and columns are called in the file."""
        return ("column", "row") if self.is_transposed else ("line", "column")

    def name_cell(self, row: int, column: int) -> str:
        """Name a cell for a message, as in 'line 4, column "Biomass"'."""
        return f"{self.nouns[0]} {self.lines[row]}, {self.nouns[1]} {quote(self.header[column])}"

    def name_line(self, row: int) -> str:
        """Name a row for a note, as in "line 4 of diet.csv"."""
        return f"{self.nouns[0]} {self.lines[row]} of {self.path.name}"

    def name_column(self, column: int) -> str:
        """Name a column for a message, as in 'the column "Biomass"'."""
        heading, noun = self.header[column], self.nouns[1]
        return f"the {noun} {quote(heading)}" if heading else f"{noun} {column + 1}"

    def add_problem(self, text: str, where: str = "", *keys: str) -> None:
        """Record a problem in this table's file, so that reading can go on."""
        self.problems.append(Problem(text, where, str(self.path), keys))

    def raise_problems(self) -> None:
        """Raise one error with all the recorded problems, if there are any."""
        if self.problems:
            raise EcoboxError(*self.problems)

    def _parse_cell(self, cell: str, column: int) -> float | None:
        use = self.used_columns.get(column)
        if cell == "0" and not (use and use.conversion.offset):
            return 0.0
        text = _UPPER_LIMIT.sub("", cell, count=1) if cell[:1] in "<≤" else cell
        if use and "%" in use.unit:  # the heading's conversion already divides by 100
            text = text.removesuffix("%").rstrip()
        if (number := parse_number(text, lambda: self._decimal_marks)) == -9999:
            return None
        return use.conversion.apply(number) if use else number

    def _note_doubt(self, subject: str, judgement: Judgement) -> None:
        fix = "It was read as data. If it is not data, remove it."
        place = "" if self.path.name in subject else f" of {self.path.name}"
        self.notes.append(f"{subject}{place} {judgement.reason}. {fix}")

    @cached_property
    def _decimal_marks(self) -> set[str]:
        return find_decimal_marks({cell for row in self.rows for cell in row})
