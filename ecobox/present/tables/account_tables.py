"""The account of how files were read, as `ecobox inspect` prints it."""

from collections.abc import Iterable
from itertools import groupby
from operator import attrgetter

from ecobox.io.tables import Entry
from ecobox.present.tables.display_table import Cell, DisplayTable, Section

_HEADINGS = ["Part", "Name", "Read as", "Unit", "Conversion"]


def build_account_sections(entries: Iterable[Entry]) -> list[Section]:
    """Format a section for each file or sheet, with a row for each of its parts."""
    sections = []
    for file, own in groupby(entries, attrgetter("file")):
        rows = [_format_entry(entry) for entry in own]
        shown = [i for i in range(len(_HEADINGS)) if any(row[i].text for row in rows)]
        table = DisplayTable(
            [_HEADINGS[i] for i in shown],
            [""] * len(shown),
            [False] * len(shown),
            [[row[i] for i in shown] for row in rows],
        )
        sections.append(Section(file, "", table))
    return sections


def _format_entry(entry: Entry) -> list[Cell]:
    meaning = Cell(entry.meaning) if entry.is_read else Cell(f"Not read: {entry.meaning}", "alarm")
    return [Cell(entry.part), Cell(entry.name), meaning, Cell(entry.unit), Cell(entry.conversion)]
