"""Find the separator and the header row of a text file or a workbook's sheet."""

import csv
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from io import StringIO
from itertools import islice
from pathlib import Path

from ecobox.io.files import file_error
from ecobox.io.tables.cells import header_key, is_blank, is_units_row, tidy_cell
from ecobox.io.tables.csv_writer import format_csv
from ecobox.io.tables.table import Table
from ecobox.io.tables.text import read_text
from ecobox.io.tables.workbooks import is_workbook, read_workbook
from ecobox.text import quote, tidy_name

HeaderTest = Callable[[Sequence[str]], bool]
_MAX_HEADER_ROW = 30


@dataclass(frozen=True)
class Sheet:
    """A text file, or one sheet of a workbook as CSV text.

    `path` names it in messages. `separators` are those that it may use. `cells` has the exact
    cells of a workbook's sheet, and is empty for a text file.
    """

    path: Path
    title: str
    text: str
    separators: str = ",;\t|"
    cells: Sequence[Sequence[str]] = ()

    @cached_property
    def first_rows(self) -> dict[str, list[list[str]]]:
        """The rows in which a header is looked for, as split by each separator that occurs."""
        start = self.text[:1_000_000]
        return {
            separator: [row for _, row in islice(_split_rows(start, separator), _MAX_HEADER_ROW)]
            for separator in [s for s in self.separators if s in start] or ","
        }

    def find_header(self, is_header: HeaderTest) -> tuple[str, int] | None:
        """Find the header's separator, and the number of title rows above the header.

        Of several separators that give a header, the one that gives the most headings wins.
        """
        found = []
        for separator, rows in self.first_rows.items():
            for position, cells in enumerate(rows):
                if is_header(cells):
                    found.append((sum(map(bool, cells)), separator, position))
                    break
        return max(found)[1:] if found else None

    def has_heading(self, *keys: str) -> bool:
        """Tell whether one of `keys` is the `header_key` of a cell in the first rows."""
        return bool(self.find_header(lambda row: any(header_key(cell) in keys for cell in row)))

    def find_table(self, is_header: HeaderTest) -> Table | None:
        """Read the table under the header, or return None if no row is such a header."""
        header = self.find_header(is_header)
        return self.to_table(*header) if header else None

    def to_table(self, separator: str, title_rows: int) -> Table:
        """Read the table whose header comes after `title_rows`. A row of units joins the header."""
        (_, header), *body = islice(_split_rows(self.text, separator), title_rows, None)
        while not header[-1]:
            header.pop()
        is_numbered = all(len(row) == len(header) + 1 and row[0].isdigit() for _, row in body)
        if is_numbered and any(cells[-1] for _, cells in body):
            header.insert(0, "")  # R's write.table gives its row numbers no heading
        rows = []
        for line, cells in body:
            if extra := next(filter(None, cells[len(header) :]), ""):
                text = f"line {line} has more cells than the header, such as {quote(extra)}."
                fix = "" if self.cells else ", and put quotes around any cell that has a comma"
                raise file_error(self.path, f"{text} Give each column a heading{fix}.")
            rows.append(cells[: len(header)] + [""] * (len(header) - len(cells)))
        if rows and is_units_row(rows[0]):
            pairs = zip(header, rows[0], strict=True)
            header = [h if is_blank(unit) else f"{h} ({unit.strip('()[]')})" for h, unit in pairs]
            del rows[0], body[0]
        return Table(self.path, header, rows, [line for line, _ in body], self.cells)


def read_sheets(path: Path, notes: list[str], max_bytes: int = -1) -> list[Sheet]:
    """Read the sheets of a workbook, or up to `max_bytes` of a text file as one sheet."""
    if not is_workbook(path):
        return [Sheet(path, path.stem, read_text(path, notes, max_bytes))]
    sheets = []
    for title, cells in read_workbook(path, notes).items():
        text = format_csv(map(tidy_name, row) for row in cells)
        sheets.append(Sheet(Path(f"{path} [{title}]"), title, text, ",", cells))
    return sheets


def read_table(path: Path, is_header: HeaderTest, expected: str, notes: list[str]) -> Table:
    """Read the first sheet that has such a header. `expected` describes the header for an error."""
    for sheet in read_sheets(path, notes):
        if table := sheet.find_table(is_header):
            return table
    raise file_error(path, f"no header row was found. The table needs {expected}.")


def _split_rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the line number and the cells of each row that is not empty."""
    reader = csv.reader(StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
    try:
        for cells in reader:
            cells = [cell if cell in ("", "0", "NA") else tidy_cell(cell) for cell in cells]
            if any(cells):
                yield reader.line_num, cells
    except csv.Error:
        yield reader.line_num, ["(a quote that is never closed)"]
