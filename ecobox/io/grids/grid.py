"""What all grids have in common: a header, a column of names, and perhaps row numbers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ecobox.errors import EcoboxError
from ecobox.io.grids.layout import (
    FLAG_KEYS,
    NAME_HEADINGS,
    RESULTS,
    ROW_NUMBERS,
    TEXT_KEYS,
    Column,
    build_fields,
)
from ecobox.io.tables import Fields, Table, fold_unit_column, header_key, is_blank, match_columns
from ecobox.io.toml import load_toml

_FLAGS = {"true": True, "yes": True, "1": True, "x": True, "false": False, "no": False, "0": False}
EWE_CORNERS = {"Group name", "Fleet name", "Prey \\ predator", "Source / fate"}


@dataclass(frozen=True)
class ModelUnits:
    """The unit of the model's biomass, and its area if that is known.

    An amount whose heading states no unit is in `unstated`, the unit of the biomass column.
    """

    biomass: str = "t/km²"
    area_km2: float | None = None
    unstated: str = ""


@dataclass
class Grid:
    """A table whose rows are named in `name_column`. A column before that one has row numbers."""

    table: Table
    name_column: int

    def __post_init__(self) -> None:
        if self.name_column >= 0:
            self.table.use_column(self.name_column, "names")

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

    def match_columns(self, known: Mapping[str, Column], units: ModelUnits) -> dict[str, int]:
        """Find the column for each key of `known` that the grid has, in the model's units."""
        fold_unit_column(self.table)
        fields = build_fields(known, units.biomass)
        unstated = {key: units.unstated for key, column in known.items() if "{}" in column.heading}
        found = match_columns(self.table, fields, self.headings, units.area_km2, unstated)
        for column, heading in self.headings.items():
            key = header_key(heading)
            if column not in found.values() and RESULTS.fullmatch(key):
                self.table.omit_column(column, "is a result, which ecobox computes", True)
            elif column not in found.values() and key and ROW_NUMBERS.fullmatch(key):
                self.table.omit_column(column, "numbers the rows", True)
        return found

    def read_fields(self, row: int, columns: Mapping[str, int], where: str) -> Fields:
        """Read the cells of a row that are not blank, by key. `where` names the row in problems."""
        self.table.read_rows.add(row)
        found = {key: self._read_entry(row, column, where, key) for key, column in columns.items()}
        return {key: entry for key, entry in found.items() if entry is not None}

    def _read_entry(self, row: int, column: int, where: str, key: str) -> Any:
        if key in TEXT_KEYS:
            return self.table.read_text(row, column) or None
        if is_blank(cell := self.table.rows[row][column]):
            return None
        if key in FLAG_KEYS:
            return _FLAGS.get(cell.casefold(), cell)
        if key.endswith("_range"):
            return parse_toml_or_text(cell)
        return self.table.read_number(row, column, where, key)


def parse_toml_or_text(text: str) -> Any:
    """Parse a cell that holds a TOML value, such as [0.1, 0.3]. Return other text unchanged."""
    try:
        return load_toml(f"entry = {text}")["entry"]
    except (ValueError, EcoboxError):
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
    is_numbered = name_column and ROW_NUMBERS.fullmatch(header_key(table.header[0]))
    first = int(bool(is_numbered) or (name_column == 1 and _is_numbering(table, 0)))
    if name_column > first:
        table.move_column(name_column, first)
    if first:
        table.use_column(0, "row numbers")
    return Grid(table, first)


def _is_numbering(table: Table, column: int) -> bool:
    cells = [row[column] for row in table.rows if row[column]]
    precedes_text = column + 1 < len(table.header) and not table.has_numbers(column + 1)
    numbers = [cell for cell in cells if cell.rstrip(".").isdigit()]
    return precedes_text and len(set(numbers) - {"0"}) >= 0.7 * len(cells)
