"""The tables of one of EwE's files, whichever kind it is."""

import re
from collections.abc import Collection
from pathlib import Path

from ecobox.io.ewe.ecopath_tables import Tables
from ecobox.io.files import read_bytes
from ecobox.io.tables import is_workbook, read_text


def database_tables(path: Path, wanted: Collection[str]) -> Tables | None:
    """None if it is no database."""
    start = read_bytes(path, 32)
    if not re.match(rb"SQLite format 3|....Standard (Jet|ACE) DB", start, re.DOTALL):
        return None
    from ecobox.io.ewe.databases import access_tables, sqlite_tables

    return (sqlite_tables if start.startswith(b"SQL") else access_tables)(path, wanted)


def read_ewe_tables(path: Path, wanted: Collection[str]) -> Tables | None:
    """None if it is neither a database nor an .eiixml file."""
    if (tables := database_tables(path, wanted)) is not None or is_workbook(path):
        return tables
    start = read_text(path, [], most=4096).lstrip()
    if not (start.startswith("<") and "EwEModel" in start):
        return None
    from ecobox.io.ewe.xml_files import xml_tables

    return xml_tables(read_text(path, []), wanted)
