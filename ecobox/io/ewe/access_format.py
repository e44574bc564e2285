"""Decode the pages of a Microsoft Access file: Jet 3 (Access 97), Jet 4 and ACE (.accdb).

The file is a sequence of pages of equal size. A table has a definition, which lists its columns and
points to its usage map. The map has a bit for each page that holds rows of the table. A page that
was freed keeps its old rows and the name of its table, so only the map tells which rows exist.
"""

import datetime
import struct
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple


class _Layout(NamedTuple):
    """What differs between versions. `table` and `column` unpack the fields of a definition."""

    page_size: int
    row_count_at: int
    count_size: int
    index_size: int
    table: struct.Struct
    column: struct.Struct


_JET_3 = _Layout(2048, 8, 1, 8, struct.Struct("<12xI9xH4xII4x"), struct.Struct("<BHH6xHBHH"))
_JET_4 = _Layout(
    4096, 12, 2, 12, struct.Struct("<16xI25xH4xII4x"), struct.Struct("<B4xHH2xHxxB5xHH")
)
_DATA_PAGE, _DEFINITION_PAGE, _MAP_PAGE = 1, 2, 5
_CATALOGUE_PAGE, _LOCAL_TABLE, _SYSTEM_FLAGS = 2, 1, 0x80000002
# The flags in a page's entry for a row, and the bits that give where the row starts.
_DELETED, _MOVED, _START = 0x8000, 0x4000, 0x1FFF
_BOOLEAN, _MONEY, _DATE, _TEXT, _LONG_TEXT, _DECIMAL = 1, 5, 8, 10, 12, 16
_NUMBERS = {2: "<B", 3: "<h", 4: "<i", _MONEY: "<q", 6: "<f", 7: "<d", _DATE: "<d", 19: "<q"}
_FIRST_DAY = datetime.datetime(1899, 12, 30)
# What decoding raises if the file is damaged or encrypted.
DAMAGE_ERRORS = (LookupError, TypeError, ValueError, struct.error)


class _Column(NamedTuple):
    """A column. `detail` has the code page of Jet 3 text, or the scale of a decimal number."""

    kind: int
    number: int
    variable_number: int
    detail: int
    flags: int
    offset: int
    size: int


class TableDefinition(NamedTuple):
    """The first page of a table's definition, and what the definition says."""

    page: int
    row_count: int
    usage_map: int
    columns: dict[str, _Column]


class AccessFile:
    """The tables in the bytes of an Access file. `tables` has each one's first page, by name."""

    def __init__(self, data: bytes) -> None:
        self._data, self._layout = data, _JET_4 if data[0x14] else _JET_3
        self._followed: set[int] = set()
        if len(data) % self._layout.page_size:
            raise ValueError("the last page is incomplete")
        self.tables: dict[str, int] = {
            entry["Name"]: entry["Id"] & 0xFFFFFF
            for entry in self.read_rows(self.read_definition(_CATALOGUE_PAGE))
            if entry["Type"] == _LOCAL_TABLE and not (entry["Flags"] or 0) & _SYSTEM_FLAGS
        }

    def read_definition(self, page: int) -> TableDefinition:
        """Read the definition that starts on this page."""
        layout, parts = self._layout, {page: self._get_page(page, _DEFINITION_PAGE)}
        following = _to_int(parts[page][4:8])
        while following:
            if following in parts:
                raise ValueError("the pages of a definition link in a loop")
            part = self._get_page(following, _DEFINITION_PAGE)
            parts[following], following = part[8:], _to_int(part[4:8])
        data = b"".join(parts.values())
        row_count, column_count, index_count, usage_map = layout.table.unpack_from(data)
        start = layout.table.size + index_count * layout.index_size
        position, columns = start + column_count * layout.column.size, {}
        for fields in layout.column.iter_unpack(data[start:position]):
            start = position + layout.count_size
            position = start + _to_int(data[position:start])
            columns[self._decode_text(data[start:position])] = _Column(*fields)
        if not 0 < len(columns) == column_count < 256:
            raise ValueError("the columns are not as many as stated")
        return TableDefinition(page, row_count, usage_map, columns)

    def read_rows(self, table: TableDefinition) -> list[dict[str, Any]]:
        """Read a table's rows. An empty cell, and one that holds binary data, is None."""
        self._followed.clear()
        rows = [self._decode_row(row, table.columns) for row in self._find_rows(table)]
        # The count can lag in a sound file. Only in the catalogue can extra rows do no harm.
        if len(rows) < table.row_count or (
            len(rows) > table.row_count and table.page != _CATALOGUE_PAGE
        ):
            raise ValueError("the rows are not as many as stated")
        return rows

    def _get_page(self, number: int, kind: int | None = None) -> bytes:
        size = self._layout.page_size
        page = self._data[number * size : (number + 1) * size]
        if not page or kind not in (None, page[0]):
            raise ValueError("a page is missing")
        return page

    def _get_row(self, page: bytes, number: int) -> tuple[int, bytes]:
        """Return a row's entry and its bytes. Rows fill a page backwards from its end."""
        at = self._layout.row_count_at
        previous, entry = struct.unpack_from("<HH", page, at + 2 * number)
        if number >= _to_int(page[at : at + 2]):
            raise ValueError("a row is missing")
        return entry, page[entry & _START : previous & _START if number else None]

    def _follow(self, pointer: int) -> tuple[int, bytes]:
        """Get the row at a pointer. No row is pointed to twice, unless damage has made a loop."""
        if pointer in self._followed:
            raise ValueError("rows link in a loop")
        self._followed.add(pointer)
        return self._get_row(self._get_page(pointer >> 8, _DATA_PAGE), pointer & 0xFF)

    def _find_pages(self, table: TableDefinition) -> Iterator[int]:
        """Yield the pages in the usage map, which holds its bits or lists pages that hold them."""
        _, usage = self._follow(table.usage_map)
        if usage[0] == 0:
            yield from _find_set_bits(usage[5:], _to_int(usage[1:5]))
            return
        for position, at in enumerate(range(1, len(usage) - 3, 4)):
            if number := _to_int(usage[at : at + 4]):
                bits = self._get_page(number, _MAP_PAGE)[4:]
                yield from _find_set_bits(bits, 8 * len(bits) * position)

    def _find_rows(self, table: TableDefinition) -> Iterator[bytes]:
        at = self._layout.row_count_at
        for page in map(self._get_page, self._find_pages(table)):
            if page[0] != _DATA_PAGE or _to_int(page[4:8]) != table.page:
                continue  # a page that was reserved for the table and never used
            for number in range(_to_int(page[at : at + 2])):
                entry, row = self._get_row(page, number)
                # A row that outgrew its page leaves a pointer. Its new place is marked as deleted.
                if not entry & _DELETED:
                    while entry & _MOVED:
                        entry, row = self._follow(_to_int(row[:4]))
                    yield row

    def _decode_row(self, row: bytes, columns: dict[str, _Column]) -> dict[str, Any]:
        """Decode a row: a count, fixed cells, variable cells, their bounds, and a bit a cell."""
        size = self._layout.count_size
        count = _to_int(row[:size])
        mask_at = len(row) - (count + 7) // 8
        if not count or mask_at < size:
            raise ValueError("a row is too short")
        # A row that is older than a column has no bit for it.
        is_set = _to_int(row[mask_at:]) & ((1 << count) - 1)
        cells: dict[str, Any] = dict.fromkeys(columns)
        bounds: list[int] = []
        for name, (kind, number, variable, detail, flags, offset, length) in columns.items():
            if kind == _BOOLEAN:
                cells[name] = bool(is_set >> number & 1)
            elif is_set >> number & 1:
                if flags & 1:
                    start, end = size + offset, size + offset + length
                else:
                    bounds = bounds or self._read_bounds(row, mask_at)
                    start, end = bounds[variable], bounds[variable + 1]
                if not start <= end <= mask_at:
                    raise ValueError("a cell lies outside its row")
                cells[name] = self._decode_cell(row[start:end], kind, detail)
        return cells

    def _read_bounds(self, row: bytes, mask_at: int) -> list[int]:
        """Read where the cells of variable size start, and where the last one ends."""
        if self._layout is _JET_4:
            count = _to_int(row[mask_at - 2 : mask_at])
            return list(struct.unpack_from(f"<{count + 1}H", row, mask_at - 4 - 2 * count))[::-1]
        # Jet 3 stores the low bytes, and the number of the first bound past each 256 bytes.
        count, *backwards = row[mask_at - 1 :: -1]
        jump_count = (len(row) - 1) // 256
        lows = backwards[jump_count : jump_count + count + 1]
        jumps = backwards[: min(jump_count, (mask_at - 2 - jump_count - count) // 256)]
        return [low + 256 * sum(jump <= n for jump in jumps) for n, low in enumerate(lows)]

    def _decode_cell(self, data: bytes, kind: int, detail: int) -> Any:
        if kind in _NUMBERS:
            (number,) = struct.unpack(_NUMBERS[kind], data)
            if kind == _DATE and 0 <= number < 2e6:
                return _FIRST_DAY + datetime.timedelta(seconds=round(number * 86_400))
            return Decimal(number).scaleb(-4) if kind == _MONEY else number
        if kind in (_TEXT, _LONG_TEXT):
            return self._decode_text(data if kind == _TEXT else self._read_long_text(data), detail)
        if kind == _DECIMAL:
            sign, *words = struct.unpack("<B4I", data)
            digits = int.from_bytes(struct.pack(">4I", *words), "big")
            return Decimal(-digits if sign else digits).scaleb(-(detail >> 8))
        return None

    def _read_long_text(self, cell: bytes) -> bytes:
        """Read a text that follows its heading, fills one other row, or fills a chain of rows."""
        heading, pointer = _to_int(cell[:4]), _to_int(cell[4:8])
        length, parts = heading & 0x3FFFFFFF, []
        if heading & 0x80000000:
            parts.append(cell[12:])
        elif heading & 0x40000000:
            parts.append(self._follow(pointer)[1])
        else:
            while pointer:
                _, row = self._follow(pointer)
                pointer = _to_int(row[:4])
                parts.append(row[4:])
        if len(text := b"".join(parts)) < length:
            raise ValueError("a text is incomplete")
        return text[:length]

    def _decode_text(self, data: bytes, code_page: int = 0) -> str:
        if self._layout is _JET_3:
            is_known = code_page in (874, 932, 936, 949, 950, *range(1250, 1259))
            return data.decode(f"cp{code_page if is_known else 1252}", "replace")
        if not data.startswith(b"\xff\xfe"):
            return data.decode("utf-16-le", "replace")
        # Compressed text has a byte for each character. A zero switches to two bytes, and back.
        parts, start = [], 2
        while (end := data.find(0, start)) >= 0:
            parts.append(data[start:end].decode("latin-1"))
            start = next((i for i in range(end + 1, len(data), 2) if not data[i]), len(data))
            parts.append(data[end + 1 : start].decode("utf-16-le", "replace"))
            start += 1
        return "".join(parts) + data[start:].decode("latin-1")


def _to_int(data: bytes) -> int:
    return int.from_bytes(data, "little")


def _find_set_bits(bits: bytes, first: int) -> Iterator[int]:
    """Yield the number of each bit that is set, counting from `first`."""
    for position, byte in enumerate(bits):
        if byte:
            yield from (first + 8 * position + bit for bit in range(8) if byte >> bit & 1)
