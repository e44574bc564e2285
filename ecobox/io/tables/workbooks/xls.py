"""Read the records of an .xls workbook, as Excel 5 to 2003 save it.

Microsoft describes the format in [MS-XLS]. python-calamine reads it too, but gives an error cell as
an empty one and does not tell which numbers are shown in percent.
"""

import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from ecobox.errors import EcoboxError
from ecobox.io.tables.workbooks.sheet_cells import PROTECTED, SheetCells, format_cell

# The types of record.
_BEGIN, _END, _CONTINUE, _PASSWORD, _CODE_PAGE, _DATES_FROM_1904 = (
    0x809,
    0xA,
    0x3C,
    0x2F,
    0x42,
    0x22,
)
_SHEET, _FORMAT, _STYLE, _SHARED_TEXTS, _COMMENT = 0x85, 0x41E, 0xE0, 0xFC, 0x1C
_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _BOOLEAN_OR_ERROR = 0x203, 0x27E, 0xBD, 0x205
_SHARED_TEXT, _TEXT, _RICH_TEXT, _FORMULA, _FORMULA_TEXT = 0xFD, 0x204, 0xD6, 0x6, 0x207
_ONE_CELL = (_NUMBER, _BOOLEAN_OR_ERROR, _SHARED_TEXT, _TEXT, _RICH_TEXT, _FORMULA)
_EXCEL_97 = b"\x00\x06"
# The token for "" in a formula. After the token for a reference, the same bytes mean row 24.
_EMPTY_TEXT = re.compile(rb"(?<![$%DEde])\x17\x00")
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_ENCODINGS = {
    367: "cp1252",
    1200: "cp1252",
    10000: "mac-roman",
    32768: "mac-roman",
    32769: "cp1252",
}


class _Record:
    """A record with its continuations, which is read from front to back."""

    def __init__(self, kind: int, parts: list[bytes]) -> None:
        self.kind, self._parts, self._part, self._position = kind, iter(parts[1:]), parts[0], 0

    def is_finished(self) -> bool:
        if self._position == len(self._part):
            self._part, self._position = next(self._parts, b""), 0
        return not self._part

    def read(self, size: int) -> bytes:
        data = self._read_in_part(size)
        while len(data) < size:
            if self.is_finished():
                raise ValueError("a record is incomplete")
            data += self._read_in_part(size - len(data))
        return data

    def read_int(self, size: int) -> int:
        return int.from_bytes(self.read(size), "little")

    def read_unicode(self, length: int) -> str:
        """Read a text. Where it continues, a new flag says whether a character has two bytes."""
        flags = self.read_int(1)
        extra = 4 * self.read_int(2 * bool(flags & 8)) + self.read_int(4 * bool(flags & 4))
        wide = b""
        while True:
            data = self._read_in_part((2 * length - len(wide)) // (1 if flags & 1 else 2))
            wide += data if flags & 1 else data.decode("latin-1").encode("utf-16-le")
            if len(wide) >= 2 * length - 1:
                self.read(extra)  # fonts and phonetic hints
                return wide.decode("utf-16-le", "replace")
            flags = self.read_int(1)

    def _read_in_part(self, size: int) -> bytes:
        data = self._part[self._position : self._position + size]
        self._position += len(data)
        return data


def read_xls(stream: bytes, cells: SheetCells) -> None:
    """Put the cells of each worksheet into `cells`. Macros are never run."""
    book = _Book(stream)
    for start, title in book.sheets.items():
        cells.start_sheet(title)
        book.read_sheet(start, cells)
    cells.number_formats.update(book.used_formats)
    if book.formula_error and not book.has_results:
        raise book.formula_error


class _Book:
    """What the sheets share. `sheets` has the title of each worksheet, by where it starts."""

    def __init__(self, stream: bytes) -> None:
        self.stream, self.is_unicode = stream, stream[4:6] == _EXCEL_97
        self.used_formats: set[str] = set()
        self.encoding, self.epoch = "cp1252", WINDOWS_EPOCH
        self.sheets: dict[int, str] = {}
        self.texts: list[str] = []
        self.formula_error: EcoboxError | None = None
        self.has_results = False
        formats, styles = dict(BUILTIN_FORMATS), []
        for record in _read_records(stream, 0):
            if record.kind == _PASSWORD:
                raise EcoboxError(PROTECTED)
            if record.kind == _FORMAT:
                number = record.read_int(2)
                formats[number] = self._read_text(record, 1 + self.is_unicode)
            elif record.kind == _STYLE:
                styles.append(record.read_int(4) >> 16)
            else:
                self._read_setting(record)
        self.formats = {style: formats.get(number, "") for style, number in enumerate(styles)}
        self.dates = {style for style, code in self.formats.items() if is_date_format(code)}

    def _read_setting(self, record: _Record) -> None:
        if record.kind == _CODE_PAGE:
            number = record.read_int(2)
            self.encoding = _ENCODINGS.get(number, f"cp{number}")
        elif record.kind == _DATES_FROM_1904 and record.read_int(2):
            self.epoch = MAC_EPOCH
        elif record.kind == _SHEET:
            start, _, kind = struct.unpack("<IBB", record.read(6))
            if kind == 0:  # the others are charts and macros
                self.sheets[start] = self._read_text(record, 1)
        elif record.kind == _SHARED_TEXTS:
            record.read(8)  # two counts, which some programs get wrong
            while not record.is_finished():
                self.texts.append(self._read_text(record))

    def read_sheet(self, start: int, cells: SheetCells) -> None:
        """Read the worksheet that starts at this byte."""
        row = column = 0
        for record in _read_records(self.stream, start):
            if record.kind in (_SHORT_NUMBER, _SHORT_NUMBERS):
                row, column = struct.unpack("<HH", record.read(4))
                cells.put(row, column, list(self._read_short_numbers(record)))
            elif record.kind in _ONE_CELL:
                row, column, style = struct.unpack("<HHH", record.read(6))
                value = self._read_value(record)
                cells.put(row, column, [self._format(value, style)])
                if record.kind == _FORMULA and value is None:
                    self.formula_error = self.formula_error or cells.build_formula_error(
                        row, column
                    )
                self.has_results |= record.kind == _FORMULA and value not in (None, "")
            elif record.kind == _FORMULA_TEXT:
                cells.put(row, column, [self._read_text(record)])
                self.has_results = True
            elif record.kind == _COMMENT:
                cells.has_comments = True

    def _read_value(self, record: _Record) -> Any:
        if record.kind == _NUMBER:
            return struct.unpack("<d", record.read(8))[0]
        if record.kind == _SHARED_TEXT:
            return self.texts[record.read_int(4)]
        if record.kind == _BOOLEAN_OR_ERROR:
            code, is_error = record.read(2)
            return _ERRORS.get(code, "#VALUE!") if is_error else bool(code)
        return _read_result(record) if record.kind == _FORMULA else self._read_text(record)

    def _read_short_numbers(self, record: _Record) -> Iterator[str]:
        """Read numbers of 30 bits: an integer or the start of a float, perhaps times 100."""
        while not record.is_finished():
            style = record.read_int(2)
            if record.is_finished():
                return  # that was the number of the last column
            (bits,) = struct.unpack("<i", record.read(4))
            number = (
                bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<4xi", bits & ~3))[0]
            )
            yield self._format(number / 100 if bits & 1 else number, style)

    def _read_text(self, record: _Record, length_size: int = 2) -> str:
        length = record.read_int(length_size)
        if self.is_unicode and length + (not record.is_finished()):
            return record.read_unicode(length)
        return record.read(length).decode(self.encoding, "replace")

    def _format(self, value: Any, style: int) -> str:
        self.used_formats.add(number_format := self.formats.get(style, ""))
        if style in self.dates and type(value) in (int, float):
            number, value = value, "#VALUE!"
            with suppress(OverflowError, ValueError):
                value = from_excel(number, self.epoch, is_timedelta_format(number_format))
        return format_cell(value, number_format)


def _read_result(formula: _Record) -> Any:
    """Read a formula's stored result. Return None if it may never have been calculated."""
    result = formula.read(8)
    if result[6:] != b"\xff\xff":
        return struct.unpack("<d", result)[0]
    if result[0] == 3:
        # Scripts store an empty text in place of a result. A true one needs "" in some formula.
        formula.read(6)
        return "" if _EMPTY_TEXT.search(formula.read(formula.read_int(2))) else None
    # A text follows in the next record.
    return {0: "", 1: bool(result[2])}.get(result[0], _ERRORS.get(result[2], "#VALUE!"))


def _read_records(stream: bytes, position: int) -> Iterator[_Record]:
    """Yield the records of the section that begins here, without those of the charts inside it."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, position)
        parts = [stream[position + 4 : (position := position + 4 + size)]]
        depth += (kind == _BEGIN) - (kind == _END)
        if depth == 0 and kind == _END:
            return
        if depth < 1:
            raise ValueError("a section has no beginning")
        while struct.unpack_from("<H", stream, position)[0] == _CONTINUE:
            (size,) = struct.unpack_from("<H", stream, position + 2)
            parts.append(stream[position + 4 : (position := position + 4 + size)])
        if depth == 1:
            yield _Record(kind, parts)
