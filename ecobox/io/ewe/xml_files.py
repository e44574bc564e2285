"""XML, which is either EwE's own export or EcoBase's."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from io import StringIO
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from ecobox.errors import EcoboxError
from ecobox.io.ewe.ecobase import read_ecobase
from ecobox.io.ewe.ecopath_tables import MODEL_TABLES, Tables, model_from_tables
from ecobox.io.ewe.eiixml import eiixml_tables, refuse_too_many_groups
from ecobox.model import Model


def read_xml(text: str, notes: list[str]) -> Model:
    with _parsing(text) as (root, finished):
        if _plain(root.tag) == "EwEModel":
            return model_from_tables(eiixml_tables(finished, MODEL_TABLES), notes)
        if _plain(root.tag) not in ("EcoBaseModel", "Description"):
            raise EcoboxError(
                "it is XML, but not an .eiixml file or EcoBase's: it has no <EwEModel> or "
                "<EcoBaseModel>." + " GraphML is only written." * root.tag.endswith("graphml")
            )
        for element in finished:
            element.tag = _plain(element.tag)
    return read_ecobase(root, notes)


def xml_tables(text: str, wanted: Collection[str]) -> Tables:
    with _parsing(text) as (_, finished):
        return eiixml_tables(finished, wanted)


@contextmanager
def _parsing(text: str) -> Iterator[tuple[Element, Iterator[Element]]]:
    """The root, and the elements as the parser finishes them."""
    refuse_too_many_groups(text)
    try:
        events = iterparse(StringIO(text.lstrip()), events=("start", "end"), forbid_dtd=True)
        yield next(events)[1], (item for event, item in events if event == "end")
    except DefusedXmlException:
        raise EcoboxError("it declares XML entities, which EwE's files never do.") from None
    except ParseError as error:
        text = f"the XML is cut short or damaged ({error}). Export it from EwE again."
        raise EcoboxError(text) from None


def _plain(tag: str) -> str:
    return re.sub(r"^\{.*\}", "", tag)
