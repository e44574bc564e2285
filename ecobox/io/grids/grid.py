"""What all grids have in common: a header, a column of names, and perhaps row numbers."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ecobox.io.grids.layout import IGNORED, NAME_HEADINGS, Column, find_key, find_unit
from ecobox.io.notes import describe_unread, name_all
from ecobox.io.tables import Fields, Table, header_key, is_blank, is_total
from ecobox.text import quote

_TEXT_KEYS = ("note", "kind", "species", "leading_biomass", "leading_qb")
_FLAG_KEYS = ("fixed_fecundity", "plus_group", "keep_entered")
_FLAGS = {"true": True, "yes": True, "1": True, "x": True, "false": False, "no": False, "0": False}
EWE_CORNERS = {"Group name", "Fleet name", "Prey \\ predator", "Source / fate"}
_OTHER_TIME_UNIT = r"\bd(?![a-z])|day|daily|month|week|season|hour"
_SUMMARY = re.compile(r"(?i)(grand )?(total|sum|mean|average)\b")


@dataclass
class Grid:
    """A table whose rows are named in `name_column`. A column before that one has row numbers."""

    table: Table
    name_column: int

    @property
    def headings(self) -> dict[int, str]:
        """The heading of each column after the names."""
        return dict(list(enumerate(self.table.header))[self.name_column + 1 :])

    def get_row_number(self, row: int) -> str:
        """Return the number written before a row's name, or "" if there is none."""
        return self.table.rows[row][0].rstrip(".") if self.name_column else ""

    def get_name(self, row: int) -> str:
        """Return the name of a row, as it is written."""
        return self.table.rows[row][self.name_column]

    def is_empty(self, row: int) -> bool:
        """Tell whether a row is blank after its name."""
        return all(map(is_blank, self.table.rows[row][self.name_column + 1 :]))

    def is_text(self, column: int) -> bool:
        """Tell whether a column has words in every cell that is not blank, and has such cells."""
        cells = [row[column] for row in self.table.rows if not is_blank(row[column])]
        return bool(cells) and all(re.search(r"[^\W\d_]{3}", cell) for cell in cells)

    def match_columns(self, known: Mapping[str, Column], notes: list[str]) -> dict[str, int]:
        """Find the column for each key of `known` that the grid has, and note the other columns."""
        table, found, unread = self.table, dict[str, int](), []
        for column, heading in self.headings.items():
            key, unit = find_key(heading, known), find_unit(heading).casefold()
            if f"{key}_rate" in known and re.match(r"/|1/|per |y(ea)?r?\W", unit):
                key = f"{key}_rate"
            if key in found and key != "note":
                both = name_all("column", [table.header[found[key]], heading])
                table.add_problem(f"{both} give the same input. Keep only one of them.")
            elif key and key not in found:
                found[key] = column
                if key != "start_months" and re.search(_OTHER_TIME_UNIT, unit):
                    text = f"the column {quote(heading)} must be per year. Convert its values."
                    table.add_problem(text)
            elif not IGNORED.fullmatch(header_key(heading)):
                unread.append(heading)
        notes += describe_unread("column", unread, table.path)
        return found

    def read_fields(self, row: int, columns: Mapping[str, int], where: str) -> Fields:
        """Read the cells of a row that are not blank, by key. `where` names the row in problems."""
        found = {key: self._read_entry(row, column, where, key) for key, column in columns.items()}
        return {key: entry for key, entry in found.items() if entry is not None}

    def read_number(self, row: int, column: int, where: str, key: str) -> float | None:
        """Read a number as `Table.read_number` does, and divide by 100 if the column is in %."""
        number = self.table.read_number(row, column, where, key)
        in_percent = find_unit(self.table.header[column]) == "%"
        if number is None or not in_percent or "%" in self.table.rows[row][column]:
            return number
        return float(f"{number / 100:.15g}")

    def _read_entry(self, row: int, column: int, where: str, key: str) -> Any:
        if key in _TEXT_KEYS:
            return self.table.get_exact_text(row, column) or None
        if is_blank(cell := self.table.rows[row][column]):
            return None
        if key in _FLAG_KEYS:
            return _FLAGS.get(cell.casefold(), cell)
        if key.endswith("_range"):
            return parse_toml_or_text(cell)
        number = self.read_number(row, column, where, key)
        in_years = key == "start_months" and find_unit(self.table.header[column]).startswith("y")
        return 12 * number if number and in_years else number


def is_summary(label: str) -> bool:
    """Tell whether a row's label names a total or a mean."""
    return is_total(label) or bool(_SUMMARY.match(label))


def parse_toml_or_text(text: str) -> Any:
    """Parse a cell that holds a TOML value, such as [0.1, 0.3]. Return other text unchanged."""
    try:
        return tomllib.loads(f"entry = {text}")["entry"]
    except (ValueError, RecursionError):
        return text


def build_defining_grid(table: Table) -> Grid:
    """Find the column of names in a table that defines groups or fleets."""
    # A column named Group can hold categories, so prefer the column with the most distinct names.
    column = max(
        (c for c in map(table.find_column, NAME_HEADINGS) if c is not None),
        key=lambda c: (not _is_numbering(table, c), len({row[c] for row in table.rows})),
        default=None,
    )
    if column is None or (_is_numbering(table, column) and table.header[column] not in EWE_CORNERS):
        column = next((c for c in range(len(table.header)) if not _is_numbering(table, c)), 0)
    return move_names_first(table, column)


def move_names_first(table: Table, name_column: int) -> Grid:
    """Move the column of names to the front, behind only a column of row numbers."""
    is_numbered = name_column and IGNORED.fullmatch(header_key(table.header[0]))
    first = int(bool(is_numbered) or (name_column == 1 and _is_numbering(table, 0)))
    if name_column > first:
        for cells in (table.header, *table.rows):
            cells.insert(first, cells.pop(name_column))
        table.exact_cells = ()
    return Grid(table, first)


def _is_numbering(table: Table, column: int) -> bool:
    cells = [row[column] for row in table.rows if row[column]]
    precedes_text = column + 1 < len(table.header) and not table.has_numbers(column + 1)
    numbers = [cell for cell in cells if cell.rstrip(".").isdigit()]
    return precedes_text and len(set(numbers) - {"0"}) >= 0.7 * len(cells)
