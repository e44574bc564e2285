"""Get the tables out of an Access or SQLite file, without a database driver."""

import math
import shutil
import sqlite3
import struct
import tempfile
from collections.abc import Collection, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from ecobox.errors import EcoboxError
from ecobox.io.ewe.access_format import DAMAGE_ERRORS, AccessFile
from ecobox.io.ewe.rows import Outline, Tables
from ecobox.io.ewe.unread_tables import UNREAD_TABLES
from ecobox.io.files import read_bytes
from ecobox.model import refuse_too_many

_DAMAGED = (
    "the database is incomplete, damaged or locked by a password. "
    "Open it in EwE, compact it and save it again."
)


def read_access(path: Path, wanted: Collection[str]) -> Tables:
    """Read the `wanted` tables. Each of the UNREAD_TABLES gets one row if it has any."""
    tables: dict[str, list[dict[str, str]]] = {}
    with _open_access(path) as database:
        pages = {name.lower(): page for name, page in database.tables.items()}
        for name in (name for name in dict.fromkeys([*wanted, *UNREAD_TABLES]) if name in pages):
            table = database.read_definition(pages[name])
            if name == "ecopathgroup":
                refuse_too_many(table.row_count, "group")
            if name in wanted:
                rows = (row.values() for row in database.read_rows(table))
                tables[name] = _format_rows(table.columns, rows)
            else:
                tables[name] = [{}] * min(table.row_count, 1)
    return tables


def outline_access(path: Path) -> Outline:
    """Give the number of rows and the columns of every table."""
    with _open_access(path) as database:
        tables = {name: database.read_definition(page) for name, page in database.tables.items()}
    return {name: (table.row_count, list(table.columns)) for name, table in tables.items()}


@contextmanager
def _open_access(path: Path) -> Iterator[AccessFile]:
    try:
        database = AccessFile(read_bytes(path))
        names = set(map(str.lower, database.tables))
        if "group info" in names and "ecopathgroup" not in names:
            text = "this is an EwE 5 database. Open it in EwE 6 first, which converts it."
            raise EcoboxError(text)
        yield database
    except EcoboxError:
        raise
    except DAMAGE_ERRORS:
        raise EcoboxError(_DAMAGED) from None


def read_sqlite(path: Path, wanted: Collection[str]) -> Tables:
    """Read tables as `read_access` does."""
    with _open_sqlite(path) as database:
        names, tables = set(map(str.lower, _list_sqlite_tables(database))), {}
        for name in (name for name in dict.fromkeys([*wanted, *UNREAD_TABLES]) if name in names):
            rows = database.execute(f"SELECT * FROM {name}{'' if name in wanted else ' LIMIT 1'}")
            tables[name] = _format_rows((column[0] for column in rows.description), rows)
            if name == "ecopathgroup":
                refuse_too_many(len(tables[name]), "group")
    return tables


def outline_sqlite(path: Path) -> Outline:
    """Give the number of rows and the columns of every table."""
    outline = {}
    with _open_sqlite(path) as database:
        for name in _list_sqlite_tables(database):
            quoted = '"' + name.replace('"', '""') + '"'
            (count,) = database.execute(f"SELECT count(*) FROM {quoted}").fetchone()
            columns = database.execute(f"SELECT * FROM {quoted} LIMIT 0").description
            outline[name] = count, [column[0] for column in columns]
    return outline


@contextmanager
def _open_sqlite(path: Path) -> Iterator[sqlite3.Connection]:
    """Open a copy, since even reading can change the file."""
    with tempfile.TemporaryDirectory() as folder:
        for ending in ("", "-wal"):
            if (part := Path(f"{path}{ending}")).is_file():
                shutil.copyfile(part, Path(folder, f"model{ending}"))
        try:
            with closing(sqlite3.connect(Path(folder, "model"))) as database:
                database.text_factory = lambda data: data.decode("utf-8", "replace")
                yield database
        except (sqlite3.Error, UnicodeError):
            raise EcoboxError(_DAMAGED) from None


def _list_sqlite_tables(database: sqlite3.Connection) -> list[str]:
    stored = database.execute("SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage")
    return [name for (name,) in stored if not name.startswith("sqlite_")]


def _format_rows(columns: Iterable[str], rows: Iterable[Iterable[Any]]) -> list[dict[str, str]]:
    keys = [column.lower() for column in columns]
    return [dict(zip(keys, map(_format_cell, row), strict=True)) for row in rows]


def _format_cell(cell: Any) -> str:
    """Format a cell as text. A single-precision number gets the 7 digits that EwE shows."""
    if isinstance(cell, float) and math.isfinite(cell) and abs(cell) < 1e38:
        is_single = struct.unpack("f", struct.pack("f", cell))[0] == cell
        return f"{cell:.7g}" if is_single else repr(cell)
    return "" if cell is None or isinstance(cell, bytes) else str(cell)
