"""EwE's XML export: its database tables, with one line of CSV for each row."""

import csv
import re
from collections.abc import Collection, Iterable, Iterator
from typing import NoReturn
from xml.etree.ElementTree import Element

from ecobox.errors import EcoboxError
from ecobox.io.ewe.ecopath_tables import Tables
from ecobox.io.ewe.pedigree_and_remarks import UNREAD_TABLES
from ecobox.model import refuse_too_many


def eiixml_tables(elements: Iterable[Element], wanted: Collection[str]) -> Tables:
    """`elements` come as the parser finishes them, so that a large file is never held whole."""
    tables = {}
    for table in (element for element in elements if element.tag == "Table"):
        if (name := table.get("Name", "").lower()) in wanted:
            tables[name] = list(_rows(table))
        elif name in UNREAD_TABLES:
            tables[name] = [{}] * len(table)
        table.clear()
    return tables


def refuse_too_many_groups(text: str) -> None:
    """Before the diet table is parsed, which grows with the square of the groups."""
    if start := re.search(r'<Table Name="EcopathGroup"[^>]*[^/]>', text):
        count = text.count("<Row>", start.end(), text.find("</Table>", start.end()))
        refuse_too_many(count, "group")


def _rows(table: Element) -> Iterator[dict[str, str]]:
    columns = [entry.split(":")[0].strip().lower() for entry in table.get("Columns", "").split(",")]
    for number, row in enumerate(table, 1):
        # EwE quotes a cell for a comma, but not for a line break.
        line = re.sub(r"[\r\n]+", " ", row.text or "")
        cells = line.split(",")
        if '"' in line and (len(cells) != len(columns) or re.search(r'(^|,)"[^,]*"(,|$)', line)):
            cells = _quoted_cells(line, len(columns))
        if len(cells) != len(columns):
            _damaged(
                f"row {number} of table {table.get('Name')} has {len(cells)} cells for "
                f"{len(columns)} columns"
            )
        yield dict(zip(columns, cells, strict=True))


def _quoted_cells(line: str, expected: int) -> list[str]:
    try:
        cells = next(csv.reader([line], strict=True))
    except csv.Error:
        cells = []
    if len(cells) == expected:
        return cells
    # Quotes inside a quoted cell are not always doubled: it then ends at a quote before a comma.
    pairs = re.findall(r'(?:"(.*?)"|([^,]*)),', line + ",")
    return [in_quotes or bare for in_quotes, bare in pairs]


def _damaged(how: str) -> NoReturn:
    raise EcoboxError(f"{how}. Export it from EwE again.") from None
