"""One record of an EwE table."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ecobox.errors import Problem
from ecobox.text import printable, quote

_UNKNOWN = -9999


@dataclass
class Row:
    """One record. A cell that should be a number and is not goes to `problems`."""

    table: str
    cells: Mapping[str, str]
    problems: list[Problem]
    where: str = ""

    def text(self, column: str) -> str:
        return printable(self.cells.get(column.lower(), "").strip())

    def number(self, column: str) -> float | None:
        text = self.cells.get(column.lower(), "").strip()
        try:
            number = float(text) if text else math.nan
        except ValueError:
            message = f"{column} in table {self.table} is {quote(text)}, which is not a number."
            self.problems.append(Problem(message, self.where, keys=(column,)))
            return None
        return number if math.isfinite(number) and number != _UNKNOWN else None

    def numbers(self, column: str) -> list[float | None]:
        """A series is one text, with spaces between its values."""
        words = self.text(column).replace(",", ".").split()
        return [replace(self, cells={column.lower(): word}).number(column) for word in words]

    def positive(self, column: str) -> float | None:
        """EwE takes any number up to 0 in such a column for a blank."""
        number = self.number(column)
        return number if number is not None and number > 0 else None

    def not_negative(self, column: str) -> float | None:
        number = self.number(column)
        return number if number is not None and number >= 0 else None
