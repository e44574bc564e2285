"""What all grids have in common: a column of names, perhaps one of numbers, and a header."""

import re
import tomllib
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ecobox.errors import Problem
from ecobox.io.files import file_error
from ecobox.io.grids.layout import IGNORED, NAME_HEADINGS, Column, key_for, unit_in
from ecobox.io.tables import Names, Sheet, Table, header_key, is_blank, is_total, is_units_row
from ecobox.text import did_you_mean, list_names, quote

Fields = dict[str, Any]
_TEXTS = ("note", "kind", "species", "leading_biomass", "leading_qb")
_FLAGS = ("fixed_fecundity", "plus_group", "keep_entered")
_YES_OR_NO = dict.fromkeys(("true", "yes", "1", "x"), True) | dict.fromkeys(
    ("false", "no", "0"), False
)
_CORNERS = {"Group name", "Fleet name", "Prey \\ predator", "Source / fate"}
_NOT_A_YEAR = r"\bd(?![a-z])|day|daily|month|week|season|hour"
_SUMMARY = re.compile(r"(?i)(grand )?(total|sum|mean|average)\b")
_NUMBER = re.compile(r"[-+−]?[\d., ]*\d([eE][-+]?\d+)? ?%?")


@dataclass
class Grid:
    """`label` is the column of names. Those before it hold row numbers."""

    table: Table
    label: int

    def number_of(self, row: int) -> str:
        return self.table.rows[row][0].rstrip(".") if self.label else ""

    def name_of(self, row: int) -> str:
        return self.table.rows[row][self.label]

    def is_empty(self, row: int) -> bool:
        return all(map(is_blank, self.table.rows[row][self.label + 1 :]))

    def is_text(self, column: int) -> bool:
        cells = [row[column] for row in self.table.rows if not is_blank(row[column])]
        return bool(cells) and all(re.search(r"[^\W\d_]{3}", cell) for cell in cells)

    def complain(self, text: str) -> None:
        self.table.problems.append(Problem(text, file=str(self.table.path)))

    @property
    def headings(self) -> dict[int, str]:
        return dict(list(enumerate(self.table.header))[self.label + 1 :])

    def columns(self, known: Mapping[str, Column], notes: list[str]) -> dict[str, int]:
        found: dict[str, int] = {}
        strangers = []
        for column, heading in self.headings.items():
            key, unit = key_for(heading, known), unit_in(heading).casefold()
            if f"{key}_rate" in known and re.match(r"/|1/|per |y(ea)?r?\W", unit):
                key = f"{key}_rate"
            if key in found and key != "note":
                both = list_names([self.table.header[found[key]], heading])
                self.complain(f"the columns {both} say the same thing; keep one.")
            elif key and key not in found:
                found[key] = column
                if key != "start_months" and re.search(_NOT_A_YEAR, unit):
                    self.complain(f"the column {quote(heading)} must be per year; convert it.")
            elif not IGNORED.fullmatch(header_key(heading)):
                strangers.append(heading)
        if strangers:
            notes.append(
                f"the column {list_names(strangers)} of {self.table.path.name} was left out."
            )
        return found

    def fields(self, row: int, columns: Mapping[str, int], where: str) -> Fields:
        found = {key: self._entry(row, column, key, where) for key, column in columns.items()}
        return {key: entry for key, entry in found.items() if entry is not None}

    def _entry(self, row: int, column: int, key: str, where: str) -> Any:
        cell = self.table.rows[row][column]
        if key in _TEXTS:
            return self.table.text(row, column) or None
        if is_blank(cell):
            return None
        if key in _FLAGS:
            return _YES_OR_NO.get(cell.casefold(), cell)
        if key.endswith("_range"):
            return toml_or_text(cell)
        number, unit = self.amount(row, column, where, key), unit_in(self.table.header[column])
        return number and 12 * number if key == "start_months" and unit.startswith("y") else number

    def amount(self, row: int, column: int, where: str, key: str) -> float | None:
        number = self.table.number(row, column, where, key)
        in_percent = unit_in(self.table.header[column]) == "%"
        if number is None or not in_percent or "%" in self.table.rows[row][column]:
            return number
        return float(f"{number / 100:.15g}")


def is_summary(label: str) -> bool:
    return is_total(label) or bool(_SUMMARY.match(label))


def toml_or_text(text: str) -> Any:
    try:
        return tomllib.loads(f"entry = {text}")["entry"]
    except (ValueError, RecursionError):
        return text


def grid_with_names(table: Table) -> Grid:
    """For a grid that defines its names."""
    named = (table.column(heading) for heading in NAME_HEADINGS)
    # A column Group can hold categories, with the names beside it.
    label = max(
        (c for c in named if c is not None),
        key=lambda c: (not _is_numbering(table, c), len({row[c] for row in table.rows})),
        default=None,
    )
    if label is None or (_is_numbering(table, label) and table.header[label] not in _CORNERS):
        label = next((c for c in range(len(table.header)) if not _is_numbering(table, c)), 0)
    return _with_names_first(table, label)


def _with_names_first(table: Table, label: int) -> Grid:
    """Only row numbers stay before the names."""
    is_numbered = label and IGNORED.fullmatch(header_key(table.header[0]))
    first = int(bool(is_numbered) or (label == 1 and _is_numbering(table, 0)))
    if label > first:
        for cells in (table.header, *table.rows):
            cells.insert(first, cells.pop(label))
        table.exact_cells = ()
    return Grid(table, first)


def _is_numbering(table: Table, column: int) -> bool:
    cells = [row[column] for row in table.rows if row[column]]
    is_followed = column + 1 < len(table.header) and not table.holds_numbers(column + 1)
    numbers = [cell for cell in cells if cell.rstrip(".").isdigit()]
    return is_followed and len(set(numbers) - {"0"}) >= 0.7 * len(cells)


@dataclass
class Labels:
    """The names that rows and columns can stand for, and the numbers that they go by."""

    names: Collection[str]
    by_number: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._names = Names(self.names)
        self._numbered = {re.sub(r"^\d+[.:)]? ", "", name): name for name in self.names}

    def find(self, label: str) -> str | None:
        """A label can have a number before it, or a unit after it."""
        shorter = (re.sub(r"^\d+[.:)]? ", "", label), without_unit(label))
        return next(
            filter(None, map(self._names.find, filter(None, (label, *shorter)))),
            self._numbered.get(label),
        )

    def grid_in(self, sheet: Sheet, what: str) -> Grid:
        """The header is EwE's, or the last row above those that begin with a name."""
        if layout := sheet.find_header(_has_ewe_s_corner):
            table = sheet.table(layout)
            corner = int(table.header[0] not in _CORNERS)
            if any(self.find(row[corner]) for row in table.rows):
                return _with_names_first(table, corner)
        found = []
        for separator in sheet.separators:
            rows = sheet.first_rows(separator)
            for position, cells in enumerate(rows[1:], 1):
                label = next((c for c, cell in enumerate(cells) if self.find(cell)), None)
                if label is not None and self._is_body(cells, label):
                    label += cells[label].isdigit() and any(map(self.find, cells[label + 1 :][:1]))
                    headers = [p for p in range(position) if _is_header(rows[p], label)]
                    found += [(len(cells), separator, p, label) for p in headers[-1:]]
                    if headers:
                        break
        if not found and (layout := sheet.find_header(self._is_of_numbers)):
            return Grid(sheet.table(layout), 0)
        if not found:
            names = list_names(self.names, most=3)
            raise file_error(
                sheet.path, f"it needs a header, and under it a row for each {what}: {names}."
            )
        _, separator, position, label = max(found)
        return _with_names_first(sheet.table((separator, position)), label)

    def _is_of_numbers(self, cells: Sequence[str]) -> bool:
        return len(cells) > 2 and all(cell in self.by_number for cell in cells[1:])

    def _is_body(self, cells: Sequence[str], label: int) -> bool:
        after = [cell for cell in cells[label + 1 : label + 6] if cell]
        if not any(cells[:label]) and not after:
            return False  # a heading over some rows
        words = [cell for cell in after if not _NUMBER.fullmatch(cell)]
        return not words or len(words) < len(after) or not all(map(self.find, words))

    def rows_of(self, grid: Grid, others: Collection[str] = ()) -> Iterator[tuple[str, int]]:
        """Each row's name. Any of `others` is given as its `header_key`, after a NUL."""
        seen: dict[str, int] = {}
        for row in range(len(grid.table.rows)):
            label, line = grid.name_of(row) or grid.number_of(row), grid.table.lines[row]
            name = self.find(label) or self.by_number.get(label)
            if name is None or name in seen:
                if header_key(label) in others:
                    yield f"\0{header_key(label)}", row
                    continue
                if grid.is_empty(row) or is_summary(label):
                    continue
            if name is None:
                hint = did_you_mean(label, self.names, "Add it to the basic input, or remove it.")
                grid.complain(f"line {line} names {quote(label)}, which is not known. {hint}")
            elif name in seen and not grid.is_empty(seen[name]):
                grid.complain(f"line {line} names {quote(name)} a second time; keep one.")
            else:
                seen[name] = row
                yield name, row


def _has_ewe_s_corner(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and not _CORNERS.isdisjoint(cells[:2])


def _is_header(cells: Sequence[str], label: int) -> bool:
    """Not a heading over some rows, a row of units, or a row of data with a mistyped name."""
    after = [cell for cell in cells[label + 1 :] or cells[1:label] or cells[:label] if cell]
    if not after or is_units_row(cells):
        return False
    counts_up = (
        all(map(str.isdecimal, after)) and len(set(after)) == len(after) and "0" not in after
    )
    is_data = all(_NUMBER.fullmatch(cell) or is_blank(cell) for cell in after)
    corner = "".join(cells[: label + 1]).casefold()
    return not is_data or (counts_up and (len(after) > 2 or not corner or _is_corner(corner)))


def _is_corner(text: str) -> bool:
    return "prey" in text or header_key(text) in NAME_HEADINGS


def without_unit(heading: str) -> str:
    return re.sub(r"\s*[(\[][^()\[\]]*(/|%|\bt\b|tonnes|km)[^()\[\]]*[)\]]$", "", heading)
