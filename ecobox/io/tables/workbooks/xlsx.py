"""Read an .xlsx or .xlsm workbook, with openpyxl."""

import re
import warnings
from typing import Any
from zipfile import ZipFile

import openpyxl
from openpyxl.utils.cell import coordinate_to_tuple

from ecobox.errors import EcoboxError
from ecobox.io.tables.workbooks.archives import count_cells, read_markup
from ecobox.io.tables.workbooks.sheet_cells import (
    MAX_ROWS,
    TOO_MANY_CELLS,
    TOO_MANY_ROWS,
    SheetCells,
    format_cell,
)
from ecobox.limits import MAX_CELLS

# A cell with a formula: its attributes, and then the element with its result, if it has one.
_FORMULA = re.compile(
    rb"<(?:\w+:)?c(?=[\s>])([^<>]*)>\s*<(?:\w+:)?f\b[^<>]*>(?:[^<]*</(?:\w+:)?f>)?\s*"
    rb"(?:<(?:\w+:)?(v|is)\b[^<>]*>\s*([^<\s]?))?"
)


def read_xlsx(archive: ZipFile, cells: SheetCells) -> None:
    """Put the cells of each worksheet into `cells`. Macros are never run."""
    uncalculated, count = {}, 0
    for name in (name for name in archive.namelist() if name.endswith((".xml", ".rels"))):
        content = read_markup(archive, name)
        count += count_cells(content, b"c", b"row")
        if max(count, content.count(b"<si>") + content.count(b"<si/>")) > MAX_CELLS:
            raise EcoboxError(TOO_MANY_CELLS)
        uncalculated[name] = _find_uncalculated(content)
    cells.has_comments = any("comments" in name for name in archive.namelist())
    with warnings.catch_warnings(action="ignore"):  # openpyxl warns of styles that it drops
        book: Any = openpyxl.load_workbook(archive.fp, read_only=True, data_only=True)  # type: ignore[arg-type]
        row_count = cell_count = 0
        for sheet in book.worksheets:
            cells.start_sheet(sheet.title)
            if place := uncalculated.get(sheet._worksheet_path):
                raise cells.build_formula_error(place[0] - 1, place[1] - 1)
            sheet.reset_dimensions()
            for number, row in enumerate(sheet.iter_rows()):
                # openpyxl fills in every gap, also before a row or cell that has only a style.
                row_count, cell_count = row_count + 1, cell_count + len(row)
                if number >= MAX_ROWS:
                    raise EcoboxError(TOO_MANY_ROWS)
                if cell_count > MAX_CELLS or row_count > 20 * MAX_ROWS:
                    raise EcoboxError(TOO_MANY_CELLS)
                if row:
                    texts = [
                        "" if c.value is None and c.data_type != "e" else _to_text(c) for c in row
                    ]
                    cells.put(number, 0, texts)
                    cells.number_formats.update(
                        c.number_format for c in row if type(c.value) in (int, float)
                    )


def _to_text(cell: Any) -> str:
    return "#VALUE!" if cell.value is None else format_cell(cell.value, cell.number_format or "")


def _find_uncalculated(content: bytes) -> tuple[int, int] | None:
    """Find the row and column of a formula whose result is not stored, counting from 1."""
    if not any(tag in content for tag in (b"</f>", b":f>")):
        return None
    doubtful, has_results = None, False
    for attributes, result, start in map(re.Match.groups, _FORMULA.finditer(content)):
        is_text = b'"str"' in attributes
        if start or result == b"is" or (result and is_text):
            has_results = True
        elif not is_text:
            return _find_place(attributes)
        else:
            # Among results, a text formula without one gave "". Otherwise a script wrote it.
            doubtful = doubtful or attributes
    return _find_place(doubtful) if doubtful and not has_results else None


def _find_place(attributes: bytes) -> tuple[int, int]:
    reference = re.search(rb"""\br=["'](\w+)""", attributes)
    return coordinate_to_tuple(reference[1].decode() if reference else "A1")
