"""Match the rows of a grid to the groups or fleets that are already defined."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from ecobox.io.files import file_error
from ecobox.io.grids.grid import EWE_CORNERS, Grid, is_summary, move_names_first
from ecobox.io.grids.layout import NAME_HEADINGS, strip_unit
from ecobox.io.tables import Names, Sheet, header_key, is_blank, is_units_row
from ecobox.text import did_you_mean, list_names, quote

# The name that stands for imported diet. No group can have a control character in its name.
IMPORT = "\0import"
_NUMBER = re.compile(r"[-+−]?[\d., ]*\d([eE][-+]?\d+)? ?%?")
_LEADING_NUMBER = re.compile(r"^\d+[.:)]? ")


@dataclass
class Labels:
    """The groups or fleets that rows and columns can refer to, by name or by number."""

    noun: str
    names: Collection[str]
    by_number: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._names = Names(self.names)
        self._without_number = {_LEADING_NUMBER.sub("", name): name for name in self.names}

    def find(self, label: str) -> str | None:
        """Find the name that a label spells. The label may add a number before or a unit after."""
        spellings = filter(None, (label, _LEADING_NUMBER.sub("", label), strip_unit(label)))
        return next(filter(None, map(self._names.find, spellings)), self._without_number.get(label))

    def find_name_or_number(self, label: str) -> str | None:
        """Find the name that a label spells, or whose number it is."""
        return self.find(label) or self.by_number.get(label)

    def describe_unknown(self, label: str, line: int) -> str:
        """Say that a line names an unknown group or fleet, and how to fix that."""
        title = "Basic input" if self.noun == "group" else "Definition of fleets"
        hint = did_you_mean(label, self.names, f"Add it to the {title}, or remove the line.")
        return f"line {line} names {quote(label)}, which is not a {self.noun}. {hint}"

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

    def match_rows(self, grid: Grid, imports: Collection[str] = ()) -> Iterator[tuple[str, int]]:
        """Yield the name and position of each row. A row labelled as in `imports` is IMPORT."""
        seen: dict[str, int] = {}
        for row, line in enumerate(grid.table.lines):
            label = grid.get_name(row) or grid.get_row_number(row)
            name = self.find_name_or_number(label)
            if name is None or name in seen:
                if header_key(label) in imports:
                    yield IMPORT, row
                    continue
                if grid.is_empty(row) or is_summary(label):
                    continue
            if name is None:
                grid.table.add_problem(self.describe_unknown(label, line))
            elif name in seen and not grid.is_empty(seen[name]):
                text = f"line {line} names {quote(name)} a second time. Keep only one of the lines."
                grid.table.add_problem(text)
            else:
                seen[name] = row
                yield name, row

    def _is_header_of_numbers(self, cells: Sequence[str]) -> bool:
        return len(cells) > 2 and all(cell in self.by_number for cell in cells[1:])

    def _is_data_row(self, cells: Sequence[str], name_column: int) -> bool:
        after = [cell for cell in cells[name_column + 1 : name_column + 6] if cell]
        if not any(cells[:name_column]) and not after:
            return False  # a subheading over some rows
        words = [cell for cell in after if not _NUMBER.fullmatch(cell)]
        return not words or len(words) < len(after) or not all(map(self.find, words))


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
