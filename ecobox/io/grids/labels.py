"""Match the rows of a grid to the groups or fleets that are already defined."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from ecobox.io.files import file_error
from ecobox.io.grids.grid import EWE_CORNERS, Grid, move_names_first
from ecobox.io.grids.layout import NAME_HEADINGS, RESULTS
from ecobox.io.tables import (
    Names,
    Reading,
    Sheet,
    Table,
    header_key,
    is_blank,
    is_summary_label,
    is_unit,
    is_units_row,
    list_name_readings,
)
from ecobox.text import did_you_mean, list_names, quote

# The name that stands for imported diet. No group can have a control character in its name.
IMPORT = "\0import"
_NUMBER = re.compile(r"[-+−]?[\d., ]*\d([eE][-+]?\d+)? ?%?")
_REMAINDER = re.compile(r"(?i)\(?1 ?[-−–] ?sum\)?")
_LEADING_NUMBER = re.compile(r"^\d+[.:)]? ")


@dataclass
class Labels:
    """The groups or fleets that rows and columns can refer to, by name or by number."""

    noun: str
    names: Collection[str]
    by_number: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._names, self._exact = Names(self.names), set(self.names)
        self._without_number = {_LEADING_NUMBER.sub("", name): name for name in self.names}

    def find(self, label: str) -> str | None:
        """Find the name that a label spells. The label may add a number before or a unit after."""
        return found.name if (found := self.divide(label)) else None

    def divide(self, label: str, any_remark: bool = False) -> Reading | None:
        """Divide a label into a known name and the unit after it, or return None.

        Other text in brackets makes another name, as in "Cod (juvenile)", unless `any_remark`.
        """
        if label in self._exact:
            return Reading(label)
        whole, *shorter = list_name_readings(label)
        with_unit = [r for r in shorter if any_remark or all(map(_is_like_a_unit, r.remarks))]
        for reading in (*with_unit, whole):
            spellings = filter(None, (reading.name, _LEADING_NUMBER.sub("", reading.name)))
            names = filter(None, map(self._names.find, spellings))
            if name := next(names, self._without_number.get(reading.name)):
                return Reading(name, reading.remarks)
        return None

    def find_name_or_number(self, label: str) -> str | None:
        """Find the name that a label spells, or whose number it is."""
        return self.find(label) or self.by_number.get(label)

    def describe_unknown(self, table: Table, row: int, label: str) -> str:
        """Say that a row names an unknown or repeated group or fleet, and how to fix that."""
        line = f"{table.nouns[0]} {table.lines[row]}"
        if name := self.find_name_or_number(label):
            return f"{line} names {quote(name)} a second time. Keep only one of them."
        title = "Basic input" if self.noun == "group" else "Definition of fleets"
        hint = did_you_mean(label, self.names, f"Add it to the {title}, or remove it here.")
        return f"{line} names {quote(label)}, which is not a {self.noun}. {hint}"

    def find_grid(self, sheet: Sheet) -> Grid:
        """Find the header: EwE's own, or else the last header above the rows that have names."""
        if table := sheet.find_table(_has_ewe_corner):
            corner = int(table.header[0] not in EWE_CORNERS)
            if any(self.find(row[corner]) for row in table.rows):
                return move_names_first(table, corner)
        found = []
        for separator, rows in sheet.first_rows.items():
            for position, cells in enumerate(rows[1:], 1):
                label = next((c for c, cell in enumerate(cells) if self.find(cell)), None)
                if label is not None and self._is_data_row(cells, label):
                    label += cells[label].isdigit() and any(map(self.find, cells[label + 1 :][:1]))
                    if headers := [p for p in range(position) if _is_header(rows[p], label)]:
                        found.append((len(cells), separator, headers[-1], label))
                        break
        if found:
            _, separator, position, label = max(found)
            return move_names_first(sheet.to_table(separator, position), label)
        if table := sheet.find_table(self._is_header_of_numbers):
            return Grid(table, 0)
        text = f"the table needs a header row, and under it a row for each {self.noun}"
        raise file_error(sheet.path, f"{text}: {list_names(self.names, most=3)}.")

    def match_rows(self, grid: Grid, imports: Collection[str] = ()) -> list[tuple[str, int]]:
        """List the name and position of each row. A row labelled as in `imports` is IMPORT.

        Totals and rows without numbers are left out. Any other unknown name is a problem.
        """
        table, named, others = grid.table, list[tuple[str, int]](), dict[int, str]()
        labels = [grid.get_name(row) or grid.get_row_number(row) for row in range(len(table.rows))]
        seen: dict[str, int] = {}
        for row, label in enumerate(labels):
            name = self.find_name_or_number(label)
            is_new = name is not None and name not in seen
            if not is_new and header_key(label) in imports:
                named.append((IMPORT, row))
            elif not is_new and grid.is_empty(row):
                table.omit_row(row, "has no numbers", is_expected=True)
                if name is None and len(label.split()) > 2:  # a footnote, which may give the unit
                    table.captions = [*table.captions, label]
            elif not is_new and (
                _REMAINDER.fullmatch(label) or RESULTS.fullmatch(header_key(label))
            ):
                table.omit_row(row, "is a result, which ecobox computes", is_expected=True)
            elif name is not None and (is_new or grid.is_empty(seen[name])):
                named.append((name, row))
                seen[name] = row
            elif name is None and not any(table.has_number(row, c) for c in grid.headings):
                table.omit_row(row, "has no numbers")
            else:
                others[row] = label
        if others:
            known = {row: labels[row] for _, row in named}
            # An unknown name is an error unless it adds up, so it needs no more proof than a blank.
            unknown = {row: x if is_summary_label(x) else "" for row, x in others.items()}
            compared = dict(sorted((known | unknown).items()))
            table.omit_summary_rows(compared, grid.headings, known, are_expected=True)
        for row, label in others.items():
            if row not in table.omitted_rows:
                table.add_problem(self.describe_unknown(table, row, label))
        self._refuse_units_in_labels(grid, named)
        return named

    def _refuse_units_in_labels(self, grid: Grid, named: list[tuple[str, int]]) -> None:
        """A unit belongs to a column, so one after a row's name would not be converted."""
        for _, row in named:
            found = self.divide(label := grid.get_name(row))
            if found and found.remarks and found.remarks != ("%",):
                text = f"{grid.table.name_line(row)} has a unit after its name, {quote(label)}."
                grid.table.add_problem(f"{text} Give the unit in the top left cell instead.")

    def _is_header_of_numbers(self, cells: Sequence[str]) -> bool:
        return len(cells) > 2 and all(cell in self.by_number for cell in cells[1:])

    def _is_data_row(self, cells: Sequence[str], name_column: int) -> bool:
        after = [cell for cell in cells[name_column + 1 : name_column + 6] if cell]
        if not any(cells[:name_column]) and not after:
            return False  # a subheading over some rows
        words = [cell for cell in after if not _NUMBER.fullmatch(cell)]
        return not words or len(words) < len(after) or not all(map(self.find, words))


def _is_like_a_unit(remark: str) -> bool:
    return is_unit(remark) or "/" in remark


def _has_ewe_corner(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and not EWE_CORNERS.isdisjoint(cells[:2])


def _is_header(cells: Sequence[str], label: int) -> bool:
    """Tell a header from a subheading, a row of units, and a row of data with a mistyped name."""
    after = [cell for cell in cells[label + 1 :] or cells[1:label] or cells[:label] if cell]
    if not after or is_units_row(cells):
        return False
    is_numbering = all(map(str.isdecimal, after)) and len(set(after) - {"0"}) == len(after)
    is_data = all(_NUMBER.fullmatch(cell) or is_blank(cell) for cell in after)
    corner = "".join(cells[: label + 1]).casefold()
    is_corner = not corner or "prey" in corner or header_key(corner) in NAME_HEADINGS
    return not is_data or (is_numbering and (len(after) > 2 or is_corner))
