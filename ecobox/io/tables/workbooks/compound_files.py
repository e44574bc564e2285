"""Get the streams out of a compound file, the container of .xls and other old Office files.

Microsoft describes the format in [MS-CFB]. A stream is a chain of sectors, which a table links.
"""

import struct
from collections.abc import Sequence

_HEADER = struct.Struct("<30xH12xII8xI4xI4x")
# A directory entry: its name and the name's size, its kind, three links, its start and its size.
_ENTRY = struct.Struct("<64sHBx3I36xII4x")
_STREAM, _LAST_SECTOR = 2, 0xFFFFFFFA
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64


class CompoundFile:
    """A compound file. `streams` has the start and size of each top stream, by lower-case name."""

    def __init__(self, data: bytes) -> None:
        power, table_size, directory, self._small_table, more = _HEADER.unpack_from(data)
        if power not in (9, 12) or table_size << power > len(data):
            raise ValueError("the header is damaged")
        self._size = size = 1 << power
        self._sectors = data[size:]
        # The header lists the first sectors of the table. Each further list ends with a link.
        listed = list(_unpack_numbers(data[76:512]))
        while len(listed) < table_size:
            *numbers, more = _unpack_numbers(self._sectors[more * size : (more + 1) * size])
            listed += numbers
        parts = (self._sectors[n * size : (n + 1) * size] for n in listed[:table_size])
        self._table = _unpack_numbers(b"".join(parts))
        entries = self._read_chain(directory)
        self._read_directory(list(_ENTRY.iter_unpack(entries[: len(entries) // 128 * 128])))

    def read_stream(self, name: str) -> bytes:
        """Read a whole stream. Small streams share one chain, and have a table of their own."""
        start, size = self.streams[name]
        if size >= _SMALL_STREAM:
            data = self._read_chain(start)
        else:
            table = _unpack_numbers(self._read_chain(self._small_table))
            data = _join_sectors(self._read_chain(self._small_start), _SMALL_SECTOR, table, start)
        return data[:size]

    def _read_directory(
        self, entries: list[tuple[bytes, int, int, int, int, int, int, int]]
    ) -> None:
        """Walk the tree under the root. Deeper streams belong to embedded documents."""
        self.streams: dict[str, tuple[int, int]] = {}
        first, self._small_start = entries[0][5:7]
        waiting, unseen = [first], dict(enumerate(entries))
        while waiting:
            if entry := unseen.pop(waiting.pop(), None):
                name, length, kind, left, right, _, start, size = entry
                waiting += [left, right]
                if kind == _STREAM:
                    self.streams[name[: length - 2].decode("utf-16-le").lower()] = start, size

    def _read_chain(self, start: int) -> bytes:
        return _join_sectors(self._sectors, self._size, self._table, start)


def _join_sectors(data: bytes, size: int, table: Sequence[int], number: int) -> bytes:
    parts: dict[int, bytes] = {}
    while number <= _LAST_SECTOR:
        if number in parts or number * size >= len(data):
            raise ValueError("a chain of sectors is broken")
        parts[number], number = data[number * size : (number + 1) * size], table[number]
    return b"".join(parts.values())


def _unpack_numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)
