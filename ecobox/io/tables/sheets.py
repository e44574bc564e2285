"""Find the separator and the header row of a text file or a workbook's sheet."""

import csv
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from io import StringIO
from itertools import islice, pairwise, zip_longest
from pathlib import Path

from ecobox.io.files import file_error
from ecobox.io.tables.account import Account
from ecobox.io.tables.cells import tidy_cell
from ecobox.io.tables.csv_writer import format_csv
from ecobox.io.tables.header_rows import continues_header, join_headings
from ecobox.io.tables.headings import header_key
from ecobox.io.tables.numbers import is_numeric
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
    cells: Sequence[Sequence[str]] = field(default=(), hash=False)

    @property
    def is_empty(self) -> bool:
        """Whether no cell holds anything."""
        return not self.text.strip(', \n"')

    @cached_property
    def first_rows(self) -> dict[str, list[list[str]]]:
        """The rows in which a header is looked for, as split by each separator that occurs."""
        start = self.text[:1_000_000]
        return {
            separator: [row for _, row in islice(_split_rows(start, separator), _MAX_HEADER_ROW)]
            for separator in [s for s in self.separators if s in start] or ","
        }

    @cached_property
    def _joined_rows(self) -> dict[str, list[list[str]]]:
        return {
            separator: [join_headings(*pair) for pair in pairwise(rows)]
            for separator, rows in self.first_rows.items()
        }

    def find_header(self, is_header: HeaderTest) -> tuple[str, int] | None:
        """Find the header's separator, and the number of title rows above the header.

        Of several separators that give a header, the one that gives the most columns wins. If no
        row is a header by itself, two rows can be one together.
        """
        for join in (False, True):
            found = []
            for separator, rows in self.first_rows.items():
                candidates = self._joined_rows[separator] if join else rows
                if header := _find_header_row(candidates, is_header):
                    position, headings = header
                    below = max(map(len, rows[position + 1 : position + 6]), default=headings)
                    rank = min(headings, below), separator != ",", headings
                    found.append((rank, separator, position))
            if found:
                return max(found)[1:]
        return None

    def has_heading(self, *keys: str) -> bool:
        """Tell whether one of `keys` is the `header_key` of a cell in the first rows."""
        return bool(self.find_header(lambda row: any(header_key(cell) in keys for cell in row)))

    def find_table(self, is_header: HeaderTest) -> Table | None:
        """Read the table under the header, or return None if no row is such a header."""
        if not (found := self.find_header(is_header)):
            return None
        separator, position = found
        is_split = not is_header(self.first_rows[separator][position])
        return self.to_table(separator, position, has_two_rows=is_split)

    def to_table(self, separator: str, title_rows: int, has_two_rows: bool = False) -> Table:
        """Read the table whose header comes after `title_rows`.

        The next row joins the header if `has_two_rows`, or if it has units or words over numbers.
        """
        numbered = list(_split_rows(self.text, separator))
        titles = [cells for _, cells in numbered[:title_rows]]
        (_, header), *body = numbered[title_rows:]
        while body and (has_two_rows or continues_header(header, [c for _, c in body[:20]])):
            header = join_headings(header, body.pop(0)[1], not has_two_rows) or header
            has_two_rows = False
        above = titles.pop() if titles and any(titles[-1][1:]) else []
        # A heading that is merged over both rows stands in the upper one.
        header = [low or up for low, up in zip_longest(header, above[: len(header)], fillvalue="")]
        written = len(header)
        while not header[-1]:
            header.pop()
        is_numbered = all(len(row) == len(header) + 1 and row[0].isdigit() for _, row in body)
        if is_numbered and any(cells[-1] for _, cells in body):
            header.insert(0, "")  # R's write.table gives its row numbers no heading
        elif len(header) > 1:
            header += [""] * self._count_spare_columns(len(header), written, body, separator)
        rows = []
        for line, cells in body:
            if extra := next(filter(None, cells[len(header) :]), ""):
                text = f"line {line} has more cells than the header, such as {quote(extra)}."
                fix = "" if self.cells else ", and put quotes around any cell that has a comma"
                raise file_error(self.path, f"{text} Give each column a heading{fix}.")
            rows.append(cells[: len(header)] + [""] * (len(header) - len(cells)))
        captions = [" ".join(filter(None, cells)) for cells in (above[:1], *reversed(titles))]
        lines = [line for line, _ in body]
        return Table(self.path, header, rows, lines, self.cells, above, [*captions, self.title])

    def _count_spare_columns(
        self, width: int, written: int, body: list[tuple[int, list[str]]], separator: str
    ) -> int:
        """Count the columns that have no heading, to the right of the table.

        In a text file, a stray separator also makes a row longer, and shifts its numbers. So there,
        the extra cells count as columns only if every row is equally long, and numbers only if
        the header was `written` that long too.
        """
        lengths = {len(cells) for _, cells in body}
        if not lengths or not (self.cells or (len(lengths) == 1 and len(body) > 1)):
            return 0
        extra = [cell for _, cells in body for cell in cells[width:] if cell]
        may_be_split = not self.cells and separator == "," and written < max(lengths)
        is_split_number = may_be_split and any(map(is_numeric, extra))
        return max(lengths) - width if extra and not is_split_number else 0


def read_sheets(path: Path, notes: list[str], max_bytes: int = -1) -> list[Sheet]:
    """Read the sheets of a workbook, or up to `max_bytes` of a text file as one sheet."""
    if not is_workbook(path):
        return [Sheet(path, path.stem, read_text(path, notes, max_bytes))]
    sheets = []
    for title, cells in read_workbook(path, notes).items():
        text = format_csv(map(tidy_name, row) for row in cells)
        sheets.append(Sheet(Path(f"{path} [{title}]"), title, text, ",", cells))
    return sheets


def read_table(
    path: Path, is_header: HeaderTest, expected: str, account: Account, meaning: str
) -> Table:
    """Read the first sheet that has such a header, and enter it in the account as `meaning`.

    `expected` describes the header, for the error if there is none.
    """
    sheets = [sheet for sheet in read_sheets(path, account.notes) if not sheet.is_empty]
    for sheet in sheets:
        if table := sheet.find_table(is_header):
            others = [other.path for other in sheets if other is not sheet]
            account.omit_files(others, f"only one sheet is used, which is {quote(sheet.title)}")
            return account.use_table(table, meaning)
    raise file_error(path, f"no header row was found. The table needs {expected}.")


def _find_header_row(rows: Iterable[list[str]], is_header: HeaderTest) -> tuple[int, int] | None:
    """Find the header's position and its number of headings.

    One cell, such as "Catch in kg", is a title if a header with several cells follows it.
    """
    single = None
    for position, cells in enumerate(rows):
        if cells and is_header(cells):
            if (headings := sum(map(bool, cells))) > 1:
                return position, headings
            single = single or (position, 1)
        elif single and any(map(is_numeric, cells)):
            break
    return single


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
