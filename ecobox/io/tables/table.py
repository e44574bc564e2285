"""Text and tables as people save them. Encodings and separators are guessed here only."""

import codecs
import csv
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from io import StringIO
from itertools import islice
from pathlib import Path

from ecobox.errors import Problem
from ecobox.io.files import file_error, read_bytes
from ecobox.io.tables.encodings import legacy_text, marked_encoding
from ecobox.io.tables.workbooks import is_workbook, read_workbook
from ecobox.text import quote, tidy_name

_SEPARATORS = ",;\t|"
_BLANKS = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", "-9999"}
_HEADER_WITHIN_LINES = 30
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
# A spreadsheet would run a cell that starts so as a formula.
_FORMULA = re.compile(r"'*[=+\-@]")
_UNIT = re.compile(
    r"[(\[].*[)\]]|%|°c|hh:mm|[mk]?g|grams?|t|tonnes|lb|[mc]?m|in|ft|min(utes)?|h|hours|days|months|years"
    r"|knots|kn|km/h|m/s|(1? ?/ ?|per )(year|yr|y)|(year|yr|y)\^?[-−⁻][1¹]"
    r"|(t|g|kg)[ /·.]+(k?m|ha)([-−⁻^²2/ ].*)?"
)
# The separator, and the number of title rows above the header.
Layout = tuple[str, int]


def read_text(path: Path, notes: list[str], most: int = -1) -> str:
    """The file's text, or about its first `most` bytes, with one kind of line end."""
    data = read_bytes(path, most)
    partial = len(data) == most
    encoding = marked_encoding(data)
    try:
        text = codecs.getincrementaldecoder(encoding or "utf-8")().decode(data, final=not partial)
    except UnicodeError:
        if encoding:
            raise file_error(
                path, f"it is marked as {encoding}, but is damaged or cut short."
            ) from None
        text, encoding = legacy_text(data)
        notes.append(f"{path.name} is not UTF-8 and was read as {encoding}; check the names.")
    if "\0" in text:
        raise file_error(path, "it is not a text file, a workbook or one of EwE's databases.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def spreadsheet_text(text: str) -> str:
    """Text that a spreadsheet will not run as a formula, and that reads back unchanged here."""
    return f"'{text}" if _FORMULA.match(text) else text


def cell_text(cell: str) -> str:
    text = tidy_name(cell)
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def is_blank(cell: str) -> bool:
    return cell.casefold() in _BLANKS


def is_total(label: str) -> bool:
    return re.sub(r"[\W_]", "", label.casefold()) in ("sum", "total", "1sum")


@lru_cache(maxsize=20_000)
def header_key(cell: str) -> str:
    """A heading without its case, unit, spaces and punctuation."""
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", unicodedata.normalize("NFKC", cell).casefold())


@dataclass
class Table:
    """The cells under one header row, as text. Faulty numbers are collected in `problems`."""

    path: Path
    header: list[str]
    rows: list[list[str]]
    lines: list[int]
    exact_cells: Sequence[Sequence[str]] = ()
    problems: list[Problem] = field(default_factory=list)

    def column(self, *spellings: str) -> int | None:
        keys = [header_key(cell) for cell in self.header]
        return next((keys.index(key) for key in spellings if key in keys), None)

    def text(self, row: int, column: int) -> str:
        """With its line breaks, if it comes from a workbook."""
        cell = self.rows[row][column]
        exact = (
            self.exact_cells[self.lines[row] - 1][column : column + 1] if self.exact_cells else ()
        )
        return exact[0] if exact and tidy_name(exact[0]) == cell else cell

    def holds_numbers(self, column: int) -> bool:
        return any(self.holds_a_number(row, column) for row in range(len(self.rows)))

    def holds_a_number(self, row: int, column: int) -> bool:
        return bool(
            re.fullmatch(r"[-+−]?[\d., '’\u202f]*\d\.?([eE][-+]?\d+)?[ %]*", self.rows[row][column])
        )

    def number(self, row: int, column: int, where: str = "", key: str = "") -> float | None:
        """The number in a cell, or None where it is blank or faulty."""
        cell = self.rows[row][column]
        if cell == "0":
            return 0.0
        if is_blank(cell):
            return None
        try:
            number = self._parse(cell)
        except ValueError as error:
            place = f"line {self.lines[row]}, column {quote(self.header[column])}"
            text = f"{place} holds {quote(cell)}, {error}"
            self.problems.append(Problem(text, where, str(self.path), keys=(key,)))
            return None
        return None if number == -9999 else number

    def _parse(self, cell: str) -> float:
        text = re.sub(r"(?<=\d)[ \u202f'’](?=\d{3}\b)| (?=%)", "", cell).replace("−", "-")
        scale = "e-2" if text.endswith("%") and "e" not in text.lower() else ""
        text = text.removesuffix("%") if scale else text
        if "," in text and "." in text:
            group, point = (",", ".") if text.rfind(".") > text.rfind(",") else (".", ",")
            if re.fullmatch(rf"[+-]?\d{{1,3}}(\{group}\d{{3}})+\{point}\d*", text):
                text = text.replace(group, "").replace(point, ".")
        elif _THOUSANDS.fullmatch(text):
            text = self._with_three_digits_after_the_mark(text)
        elif re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})+", text):
            text = re.sub("[.,]", "", text)
        else:
            text = text.replace(",", ".")
        if not _PLAIN.fullmatch(text):
            raise ValueError("which is not a number. Write one, or leave the cell empty.")
        return float(text + scale)

    def _with_three_digits_after_the_mark(self, text: str) -> str:
        """1,234 is read by the decimal mark that the rest of the file uses."""
        mark, marks = "," if "," in text else ".", self._decimal_marks
        if marks == {mark} or (mark == "." and "," not in marks):
            return text.replace(",", ".")
        whole, decimal = text.replace(mark, ""), text.replace(",", ".")
        raise ValueError(f"which could mean {whole} or {decimal}. Write one of those.")

    @cached_property
    def _decimal_marks(self) -> set[str]:
        sure = re.compile(r"[+-−]?\d*([.,])\d+([eE][+-]?\d+)? ?%?")
        cells = {cell for row in self.rows for cell in row}
        return {m[1] for c in cells if (m := sure.fullmatch(c)) and not _THOUSANDS.fullmatch(c)}


@dataclass(frozen=True)
class Sheet:
    """A text file, or one sheet of a workbook. `path` is how messages name it."""

    path: Path
    title: str
    text: str
    separators: str = _SEPARATORS
    cells: Sequence[Sequence[str]] = ()

    def first_rows(self, separator: str) -> list[list[str]]:
        return self._first_rows.get(separator, [])

    @cached_property
    def _first_rows(self) -> dict[str, list[list[str]]]:
        start = self.text[:1_000_000]
        return {
            separator: [
                cells for _, cells in islice(_split(start, separator), _HEADER_WITHIN_LINES)
            ]
            for separator in [s for s in self.separators if s in start] or ","
        }

    def find_header(self, is_header: Callable[[Sequence[str]], bool]) -> Layout | None:
        found = []
        for separator in self.separators:
            for position, cells in enumerate(self.first_rows(separator)):
                if is_header(cells):
                    found.append((sum(map(bool, cells)), separator, position))
                    break
        return max(found)[1:] if found else None

    def table(self, layout: Layout) -> Table:
        separator, position = layout
        (_, header), *body = islice(_split(self.text, separator), position, None)
        while not header[-1]:
            header.pop()
        is_numbered = all(len(row) == len(header) + 1 and row[0].isdigit() for _, row in body)
        if is_numbered and any(cells[-1] for _, cells in body):
            header.insert(0, "")  # R's write.table gives its row numbers no heading
        rows = []
        for line, cells in body:
            if any(cells[len(header) :]):
                fix = (
                    "Give them a heading"
                    if self.cells
                    else "Give them a heading, or quote any with a comma"
                )
                extra = quote(next(filter(None, cells[len(header) :])))
                text = f"line {line} has more cells than the header, such as {extra}. {fix}."
                raise file_error(self.path, text)
            rows.append(cells[: len(header)] + [""] * (len(header) - len(cells)))
        table = Table(self.path, header, rows, [line for line, _ in body], self.cells)
        _take_in_units_row(table)
        return table


def sheets_of(path: Path, notes: list[str], most: int = -1) -> list[Sheet]:
    if not is_workbook(path):
        return [Sheet(path, path.stem, read_text(path, notes, most))]
    sheets = []
    for title, cells in read_workbook(path, notes).items():
        lines = ([spreadsheet_text(tidy_name(cell)) for cell in row] for row in cells)
        sheets.append(Sheet(Path(f"{path} [{title}]"), title, csv_text(lines), ",", cells))
    return sheets


def read_table(
    path: Path, is_header: Callable[[Sequence[str]], bool], expected: str, notes: list[str]
) -> Table:
    """From a workbook, the first sheet that has such a header."""
    for sheet in sheets_of(path, notes):
        if layout := sheet.find_header(is_header):
            return sheet.table(layout)
    raise file_error(path, f"no header row was found; it should have {expected}.")


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    buffer = StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return buffer.getvalue()


def is_units_row(cells: Sequence[str]) -> bool:
    units = [cell for cell in cells if not is_blank(cell)]
    return bool(units) and all(_UNIT.fullmatch(cell.casefold()) for cell in units)


def _take_in_units_row(table: Table) -> None:
    """Units that stand in a row of their own belong to the headings."""
    if table.rows and is_units_row(table.rows[0]):
        pairs = zip(table.header, table.rows[0], strict=True)
        table.header = [
            name if is_blank(unit) else f"{name} ({unit.strip('()[]')})" for name, unit in pairs
        ]
        del table.rows[0], table.lines[0]


def _split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that hold anything, each with its line number."""
    reader = csv.reader(StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
    try:
        for cells in reader:
            cells = [cell if cell in ("", "0", "NA") else cell_text(cell) for cell in cells]
            if any(cells):
                yield reader.line_num, cells
    except csv.Error:
        yield reader.line_num, ["(a quote that is never closed)"]
