"""Collect the cells of a workbook as text, in the same way for every format."""

import datetime
import re
from decimal import Decimal
from functools import lru_cache
from typing import Any

from ecobox.errors import EcoboxError
from ecobox.io.tables.units import is_unit
from ecobox.limits import MAX_CELLS, MAX_FILE_BYTES
from ecobox.text import quote

MAX_CELL_TEXT = 32_767
# The size of a sheet in Excel and LibreOffice.
MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384
PROTECTED = "the file is protected by a password. Save a copy without the password."
TOO_MANY_CELLS = f"the workbook has more cells than the limit of {MAX_CELLS:,}."
TOO_MANY_ROWS = f"the workbook spans more rows than the limit of {MAX_ROWS:,}."
TOO_MANY_COLUMNS = f"a row of the workbook has more cells than the limit of {MAX_COLUMNS:,}."
# The parts of a number format that are shown as they are, and those that are not shown.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')


class SheetCells:
    """The sheets that have been read so far. The limits are checked before a sheet grows."""

    def __init__(self) -> None:
        self.sheets: dict[str, list[list[str]]] = {}
        self.has_comments = False
        # The number formats in use, in which a unit can hide: 0" kg" shows 4 as "4 kg".
        self.number_formats: set[str] = set()
        self._title = ""
        self._cell_count = self._text_length = self._skipped_rows = 0

    def start_sheet(self, title: str) -> None:
        """Add an empty sheet, which takes the cells from now on."""
        if title in self.sheets:
            raise ValueError("two sheets have one name")
        self._title, self.sheets[title] = title, []

    def put(self, row: int, column: int, texts: list[str], repeats: int = 1) -> None:
        """Put texts side by side into `repeats` rows, from this cell on. A1 is row 0, column 0."""
        if not any(texts):
            return
        rows = self.sheets[self._title]
        end = column + next(n for n in range(len(texts), 0, -1) if texts[n - 1])
        old_width = len(rows[row]) if row < len(rows) else 0
        self._skipped_rows += max(row - len(rows), 0)
        self._cell_count += max(end - old_width, 0) * repeats + max(row + repeats - len(rows), 0)
        self._text_length += sum(map(len, texts)) * repeats
        if self._cell_count > MAX_CELLS:
            self._refuse(TOO_MANY_CELLS, row + repeats - 1, end - 1)
        if self._skipped_rows > MAX_ROWS or row + repeats > MAX_ROWS:
            self._refuse(TOO_MANY_ROWS, row + repeats - 1, end - 1)
        if self._text_length > MAX_FILE_BYTES:
            limit = f"{MAX_FILE_BYTES // 10**6} MB"
            raise EcoboxError(f"the workbook has more text than the limit of {limit}.")
        rows.extend([] for _ in range(row + repeats - len(rows)))
        for cells in rows[row : row + repeats]:
            cells.extend([""] * (column - len(cells)))
            cells[column:end] = texts[: end - column]

    def list_hidden_units(self) -> list[str]:
        """List the units that a number format shows, and that no cell of a header states."""
        texts = {
            "".join(m[1] or m[2] or "" for m in _LITERAL.finditer(section)).strip(" ()-")
            for number_format in self.number_formats
            for section in number_format.split(";")
        }
        top = " ".join(cell for rows in self.sheets.values() for row in rows[:30] for cell in row)
        units = [text for text in sorted(texts) if text != "%" and is_unit(text)]
        return [
            unit for unit in units if not re.search(rf"(?<![a-z/]){re.escape(unit)}(?![a-z/])", top)
        ]

    def build_formula_error(self, row: int, column: int) -> EcoboxError:
        """Build the error for a formula whose result is not in the file."""
        text = f"the formula in {_name_cell(row, column)} of the sheet {quote(self._title)}"
        fix = "Open the workbook in a spreadsheet program and save it."
        return EcoboxError(f"{text} was never calculated. {fix}")

    def _refuse(self, text: str, row: int, column: int) -> None:
        place = f"The sheet {quote(self._title)} reaches cell {_name_cell(row, column)}."
        raise EcoboxError(f"{text} {place} Delete the rows and columns that are not needed.")


def format_cell(cell: Any, number_format: str = "") -> str:
    """Format a cell's value with all its digits. A number that is shown with a % sign keeps it."""
    if type(cell) in (int, float):
        if (power := _find_percent_power(number_format, cell < 0)) is not None:
            whole, _, decimals = f"{Decimal(repr(cell)).scaleb(power):f}".partition(".")
            return f"{whole}.{decimals.rstrip('0')}0%"
        # The exponent shows that the point in 1.234 is not a thousands separator.
        return re.sub(r"^(-?\d+\.\d{3})$", r"\1e0", repr(cell).removesuffix(".0"))
    if isinstance(cell, datetime.timedelta):
        cell = (datetime.datetime.min + cell % datetime.timedelta(days=1)).time()
    return "" if cell is None else str(cell)


@lru_cache(maxsize=1000)
def _find_percent_power(number_format: str, is_negative: bool) -> int | None:
    """Find the power of 10 by which a format with a % sign multiplies. None means no such sign.

    0% shows 0.8 as 80%, and 0"%" shows 80 as 80%. A second section is for negative numbers.
    """
    # A % sign that is only text becomes \0, and all other text is dropped.
    marked = _LITERAL.sub(lambda m: "\0" * ((m[1] or m[2] or "").strip() == "%"), number_format)
    section = marked.split(";")[:2][-1 if is_negative else 0]
    return 2 if "%" in section else 0 if "\0" in section else None


def _name_cell(row: int, column: int) -> str:
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"{letters}{row + 1}"
