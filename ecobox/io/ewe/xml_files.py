"""Parse XML safely, and tell an .eiixml file from EcoBase XML."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from io import StringIO
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from ecobox.errors import EcoboxError
from ecobox.io.ewe.ecobase_xml import outline_ecobase, read_ecobase
from ecobox.io.ewe.ecopath_tables import ECOPATH_TABLES, read_ecopath_model
from ecobox.io.ewe.eiixml import outline_eiixml, read_eiixml, refuse_too_many_groups
from ecobox.io.ewe.rows import Outline, Tables
from ecobox.model import Model


def read_xml_tables(text: str, wanted: Collection[str]) -> Tables:
    """Read the `wanted` tables from the text of an .eiixml file."""
    with _parse_xml(text) as (_, elements):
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


def outline_xml(text: str) -> Outline | None:
    """Outline the tables of an .eiixml file or of EcoBase XML. Return None for any other XML."""
    with _parse_xml(text) as (root, elements):
        if _strip_namespace(root.tag) == "EwEModel":
            return outline_eiixml(elements)
        if _strip_namespace(root.tag) != "EcoBaseModel":
            return None
        for element in elements:
            element.tag = _strip_namespace(element.tag)
    return outline_ecobase(root)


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
