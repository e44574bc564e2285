"""Get the tables out of an .eiixml file, EwE's XML export, which has a line of CSV for each row."""

import csv
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element

from ecobox.errors import EcoboxError
from ecobox.io.ewe.rows import Outline, Tables
from ecobox.io.ewe.unread_tables import UNREAD_TABLES
from ecobox.model import refuse_too_many


def read_eiixml(elements: Iterable[Element], wanted: Collection[str]) -> Tables:
    """Read the `wanted` tables, and free each element so that a large file is never held whole."""
    tables = {}
    for table in (element for element in elements if element.tag == "Table"):
        if (name := table.get("Name", "").lower()) in wanted:
            tables[name] = list(_read_rows(table))
        elif name in UNREAD_TABLES:
            tables[name] = [{}] * len(table)
        table.clear()
    return tables


def outline_eiixml(elements: Iterable[Element]) -> Outline:
    """Give the number of rows and the columns of every table."""
    outline = {}
    for table in (element for element in elements if element.tag == "Table"):
        outline[table.get("Name", "")] = len(table), _list_columns(table)
        table.clear()
    return outline


def refuse_too_many_groups(text: str) -> None:
    """Count the groups before parsing, since the diet table grows with the square of the count."""
    if start := re.search(r'<Table Name="EcopathGroup"[^>]*[^/]>', text):
        count = text.count("<Row>", start.end(), text.find("</Table>", start.end()))
        refuse_too_many(count, "group")


def _list_columns(table: Element) -> list[str]:
    return [entry.split(":")[0].strip() for entry in table.get("Columns", "").split(",")]


def _read_rows(table: Element) -> Iterator[dict[str, str]]:
    columns = [column.lower() for column in _list_columns(table)]
    for number, row in enumerate(table, 1):
        # EwE puts quotes around a cell that has a comma, but not around one with a line break.
        line = re.sub(r"[\r\n]+", " ", row.text or "")
        cells = line.split(",")
        if '"' in line and (len(cells) != len(columns) or re.search(r'(^|,)"[^,]*"(,|$)', line)):
            cells = _split_quoted_line(line, len(columns))
        if len(cells) != len(columns):
            text = f"row {number} of table {table.get('Name')} has {len(cells)} cells"
            raise EcoboxError(f"{text} for {len(columns)} columns. Export the file from EwE again.")
        yield dict(zip(columns, cells, strict=True))


def _split_quoted_line(line: str, expected: int) -> list[str]:
    with suppress(csv.Error):
        if len(cells := next(csv.reader([line], strict=True))) == expected:
            return cells
    # EwE does not always double the quotes inside a cell. The cell then ends at quote and comma.
    pairs = re.findall(r'(?:"(.*?)"|([^,]*)),', line + ",")
    return [in_quotes or bare for in_quotes, bare in pairs]
