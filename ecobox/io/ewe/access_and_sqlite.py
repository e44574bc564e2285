"""Get the tables out of an Access or SQLite file, without a database driver."""

import logging
import math
import shutil
import sqlite3
import struct
import tempfile
from collections.abc import Collection
from contextlib import closing
from pathlib import Path
from typing import Any

from ecobox.errors import EcoboxError
from ecobox.io.ewe.rows import Tables
from ecobox.io.ewe.unread_tables import UNREAD_TABLES
from ecobox.model import refuse_too_many

_DAMAGED = "the database is incomplete, damaged or locked by a password. Save it from EwE again."


def read_access(path: Path, wanted: Collection[str]) -> Tables:
    """Read the `wanted` tables. Each of the UNREAD_TABLES gets one row if it has any."""
    logging.getLogger("access_parser").disabled = True
    try:
        return _parse_access(path, wanted)
    except EcoboxError:
        raise
    except Exception:  # the parser raises many kinds of error for a damaged file
        raise EcoboxError(_DAMAGED) from None


class _CountedPages(dict[int, bytes]):
    """The pages of an Access file. Lookups are limited, since damaged pages can link in a loop."""

    visits = 0

    def get(self, offset: int, default: Any = None) -> Any:
        self.visits += 1
        if self.visits > 5_000 + 3 * len(self):
            raise EcoboxError(_DAMAGED)
        return super().get(offset, default)


def _parse_access(path: Path, wanted: Collection[str]) -> Tables:
    from access_parser import AccessParser

    class Parser(AccessParser):  # type: ignore[misc]
        def _link_tables_to_data(self) -> Any:
            linked = super()._link_tables_to_data()
            self._table_defs: _CountedPages = _CountedPages(self._table_defs)
            self._data_pages: _CountedPages = _CountedPages(self._data_pages)
            return linked

        def parse_msys_table(self) -> dict[str, Any]:
            return {}  # this table has only display formats, and takes most of the time

    database = Parser(str(path))
    if len(database.db_data) % database.page_size:
        raise EcoboxError(_DAMAGED)
    names = {str(name).lower(): name for name in database.catalog}
    if "group info" in names and "ecopathgroup" not in names:
        raise EcoboxError("this is an EwE 5 database. Open it in EwE 6 first, which converts it.")
    tables: dict[str, list[dict[str, str]]] = {}
    for name in (name for name in dict.fromkeys([*wanted, *UNREAD_TABLES]) if name in names):
        table = database.get_table(names[name])
        count = table.table_header.number_of_rows
        if name == "ecopathgroup":
            refuse_too_many(count, "group")
        if name not in wanted or not count:
            tables[name] = [{}] * min(count, 1)
            continue
        database._data_pages.visits = -3 * min(count, len(database.db_data) // 16)
        columns = {key.lower(): cells for key, cells in table.parse().items()}
        if any(len(cells) != count for cells in columns.values()):
            raise EcoboxError(_DAMAGED)
        rows = zip(*columns.values(), strict=True)
        tables[name] = [dict(zip(columns, map(_format_cell, row), strict=True)) for row in rows]
    return tables


def read_sqlite(path: Path, wanted: Collection[str]) -> Tables:
    """Read tables as `read_access` does, from a copy, since even reading can change the file."""
    with tempfile.TemporaryDirectory() as folder:
        for ending in ("", "-wal"):
            if (part := Path(f"{path}{ending}")).is_file():
                shutil.copyfile(part, Path(folder, f"model{ending}"))
        try:
            with closing(sqlite3.connect(Path(folder, "model"))) as database:
                database.text_factory = lambda data: data.decode("utf-8", "replace")
                return _query_tables(database, wanted)
        except (sqlite3.Error, UnicodeError):
            raise EcoboxError(_DAMAGED) from None


def _query_tables(database: sqlite3.Connection, wanted: Collection[str]) -> Tables:
    stored = database.execute("SELECT lower(name) FROM sqlite_master WHERE type = 'table'")
    names, tables = {name for (name,) in stored}, {}
    for name in (name for name in dict.fromkeys([*wanted, *UNREAD_TABLES]) if name in names):
        rows = database.execute(f"SELECT * FROM {name}{'' if name in wanted else ' LIMIT 1'}")
        columns = [column[0].lower() for column in rows.description]
        tables[name] = [dict(zip(columns, map(_format_cell, row), strict=True)) for row in rows]
        if name == "ecopathgroup":
            refuse_too_many(len(tables[name]), "group")
    return tables


def _format_cell(cell: Any) -> str:
    """Format a cell as text. A single-precision number gets the 7 digits that EwE shows."""
    if isinstance(cell, float) and math.isfinite(cell) and abs(cell) < 1e38:
        is_single = struct.unpack("f", struct.pack("f", cell))[0] == cell
        return f"{cell:.7g}" if is_single else repr(cell)
    return "" if cell is None or isinstance(cell, bytes) else str(cell)
