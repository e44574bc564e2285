"""XML, which is either EwE's own export or EcoBase's."""

import re
from collections.abc import Iterator
from io import StringIO
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from ecobox.errors import EcoboxError
from ecobox.io.ecobase import read_ecobase
from ecobox.io.eiixml import read_eiixml, refuse_too_many_groups
from ecobox.model.model import Model


def read_xml(text: str, notes: list[str]) -> Model:
    refuse_too_many_groups(text)
    try:
        events = iterparse(StringIO(text.lstrip()), events=("start", "end"), forbid_dtd=True)
        root = next(events)[1]
        finished: Iterator[Element] = (item for event, item in events if event == "end")
        if _plain(root.tag) == "EwEModel":
            return read_eiixml(finished, notes)
        if _plain(root.tag) not in ("EcoBaseModel", "Description"):
            raise EcoboxError(
                "it is XML, but not an .eiixml file or EcoBase's: it has no <EwEModel> or "
                "<EcoBaseModel>." + " GraphML is only written." * root.tag.endswith("graphml")
            )
        for element in finished:
            element.tag = _plain(element.tag)
    except DefusedXmlException:
        raise EcoboxError("it declares XML entities, which EwE's files never do.") from None
    except ParseError as error:
        text = f"the XML is cut short or damaged ({error}). Export it from EwE again."
        raise EcoboxError(text) from None
    return read_ecobase(root, notes)


def _plain(tag: str) -> str:
    return re.sub(r"^\{.*\}", "", tag)
