"""Recognise the type of an EwE file from its content, and open it with the right reader."""

import re
from collections.abc import Collection
from pathlib import Path

from ecobox.io.ewe.rows import Outline, Tables
from ecobox.io.files import read_bytes
from ecobox.io.tables import is_workbook, preview_text, read_text


def is_database(path: Path) -> bool:
    """Tell whether a file is an Access or SQLite database."""
    return bool(re.match(rb"(?s)SQLite format 3|....Standard (Jet|ACE) DB", read_bytes(path, 32)))


def read_database(path: Path, wanted: Collection[str]) -> Tables:
    """Read the `wanted` tables of an Access or SQLite database."""
    from ecobox.io.ewe.access_and_sqlite import read_access, read_sqlite

    return (read_sqlite if read_bytes(path, 6) == b"SQLite" else read_access)(path, wanted)


def read_ewe_tables(path: Path, wanted: Collection[str]) -> Tables | None:
    """Read the `wanted` tables of a database or an .eiixml file. Return None for any other file."""
    if is_database(path):
        return read_database(path, wanted)
    if "EwEModel" not in _preview_xml(path):
        return None
    from ecobox.io.ewe.xml_files import read_xml_tables

    return read_xml_tables(read_text(path, []), wanted)


def outline_ewe_file(path: Path) -> Outline | None:
    """Outline the tables of a database, .eiixml file or EcoBase file. Return None for any other."""
    if is_database(path):
        from ecobox.io.ewe.access_and_sqlite import outline_access, outline_sqlite

        return (outline_sqlite if read_bytes(path, 6) == b"SQLite" else outline_access)(path)
    if not re.search("EwEModel|EcoBaseModel", _preview_xml(path)):
        return None
    from ecobox.io.ewe.xml_files import outline_xml

    return outline_xml(read_text(path, []))


def _preview_xml(path: Path) -> str:
    """Read the start of an XML file. Return "" for any other file."""
    start = "" if is_workbook(path) else preview_text(path).lstrip()
    return start if start.startswith("<") else ""
