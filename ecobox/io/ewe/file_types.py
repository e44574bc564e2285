"""Recognise the type of an EwE file from its content, and open it with the right reader."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from io import StringIO
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from ecobox.errors import EcoboxError
from ecobox.io.ewe.access_and_sqlite import read_access, read_sqlite
from ecobox.io.ewe.ecobase_xml import read_ecobase
from ecobox.io.ewe.ecopath_tables import ECOPATH_TABLES, read_ecopath_model
from ecobox.io.ewe.eiixml import read_eiixml, refuse_too_many_groups
from ecobox.io.ewe.rows import Tables
from ecobox.io.files import read_bytes
from ecobox.io.tables import is_workbook, read_text
from ecobox.model import Model


def read_database(path: Path, wanted: Collection[str]) -> Tables | None:
    """Read the `wanted` tables of an Access or SQLite database. Return None for any other file."""
    start = read_bytes(path, 32)
    if start.startswith(b"SQLite format 3"):
        return read_sqlite(path, wanted)
    return read_access(path, wanted) if re.match(rb"(?s)....Standard (Jet|ACE) DB", start) else None


def read_ewe_tables(path: Path, wanted: Collection[str]) -> Tables | None:
    """Read the `wanted` tables of a database or an .eiixml file. Return None for any other file."""
    if (tables := read_database(path, wanted)) is not None or is_workbook(path):
        return tables
    start = read_text(path, [], max_bytes=4096).lstrip()
    if not (start.startswith("<") and "EwEModel" in start):
        return None
    with _parse_xml(read_text(path, [])) as (_, elements):
        return read_eiixml(elements, wanted)


def read_xml_model(text: str, notes: list[str]) -> Model:
    """Read a model from the text of an .eiixml file or of EcoBase XML."""
    with _parse_xml(text) as (root, elements):
        if _strip_namespace(root.tag) == "EwEModel":
            return read_ecopath_model(read_eiixml(elements, ECOPATH_TABLES), notes)
        if _strip_namespace(root.tag) not in ("EcoBaseModel", "Description"):
            text = "the file is XML, but not an .eiixml file or an EcoBase file."
            text += " It has no <EwEModel> or <EcoBaseModel> element."
            if root.tag.endswith("graphml"):
                text += " ecobox writes GraphML, but cannot read it."
            raise EcoboxError(text)
        for element in elements:
            element.tag = _strip_namespace(element.tag)
    return read_ecopath_model(read_ecobase(root, notes), notes)


@contextmanager
def _parse_xml(text: str) -> Iterator[tuple[Element, Iterator[Element]]]:
    """Give the root, and an iterator over the elements as the parser finishes them."""
    refuse_too_many_groups(text)
    try:
        events = ElementTree.iterparse(StringIO(text.lstrip()), ("start", "end"), forbid_dtd=True)
        yield next(events)[1], (element for event, element in events if event == "end")
    except DefusedXmlException:
        raise EcoboxError("the file declares XML entities, which an EwE file never does.") from None
    except ParseError as error:
        text = f"the XML is incomplete or damaged ({error}). Export it from EwE again."
        raise EcoboxError(text) from None


def _strip_namespace(tag: str) -> str:
    return re.sub(r"^\{.*\}", "", tag)
