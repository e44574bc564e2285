"""Read an OpenDocument spreadsheet (.ods), as LibreOffice saves it."""

import datetime
import re
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from ecobox.errors import EcoboxError
from ecobox.io.tables.workbooks.archives import count_cells, read_markup
from ecobox.io.tables.workbooks.sheet_cells import (
    MAX_COLUMNS,
    PROTECTED,
    TOO_MANY_COLUMNS,
    SheetCells,
    format_cell,
)

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_CELL_TAGS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_BREAKS = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_MAX_SPACES = 100
_MANIFEST = "META-INF/manifest.xml"
# An error is shown in the user's language. Some programs store the number 0 with it.
_ERROR = re.compile(r"#[¡¿]?[^\W\d].*|[^\W\d]+ ?: ?[57]\d\d")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def read_ods(archive: ZipFile, cells: SheetCells) -> None:
    """Put the cells of each sheet into `cells`."""
    _check_content(archive)
    row, tables = 0, list[str | None]()
    for event, element in iterparse(archive.open("content.xml"), ("start", "end")):
        if element.tag == f"{_TABLE}table" and event == "start":
            # A table inside a drawing, and the nameless copy of linked data, are not sheets.
            tables.append(None if tables else element.get(f"{_TABLE}name"))
            if tables[-1] is not None:
                cells.start_sheet(tables[-1])
                row = 0
        elif element.tag == f"{_TABLE}table":
            tables.pop()
            element.clear()
        elif element.tag == f"{_TABLE}table-row" and event == "end":
            if tables[-1] is not None:
                repeats = _get_count(element, f"{_TABLE}number-rows-repeated")
                cells.put(row, 0, _read_row(element, row, cells), repeats)
                row += repeats
            element.clear()
        elif element.tag == f"{_OFFICE}annotation":
            cells.has_comments = True


def _check_content(archive: ZipFile) -> None:
    if _MANIFEST in archive.namelist() and b"encryption-data" in archive.read(_MANIFEST):
        raise EcoboxError(PROTECTED)
    content = read_markup(archive, "content.xml")
    if not re.search(rb":spreadsheet[\s/>]", content):
        text = "this is an OpenDocument file, but not a spreadsheet."
        raise EcoboxError(f"{text} Save its tables as .ods, .xlsx or CSV.")
    for tag in (b"table-cell", b"covered-table-cell"):
        count_cells(content, tag, b"table-row")


def _read_row(row: Element, number: int, cells: SheetCells) -> list[str]:
    """Read a row up to its last text. A run of equal cells is stored once, with its length."""
    texts: list[str] = []
    column = 0
    for cell in (cell for cell in row if cell.tag in _CELL_TAGS):
        repeats = _get_count(cell, f"{_TABLE}number-columns-repeated")
        if (text := _read_cell(cell)) is None:
            raise cells.build_formula_error(number, column)
        if text and column + repeats > MAX_COLUMNS:
            raise EcoboxError(TOO_MANY_COLUMNS)
        if text and cell.get(f"{_OFFICE}value-type") == "float":
            after_number = "".join(cell.itertext())[:100].strip().lstrip("0123456789.,+- ")
            cells.number_formats.add(f'0"{after_number}"')
        if text:
            texts += [""] * (column - len(texts)) + [text] * repeats
        column += repeats
    return texts


def _read_cell(cell: Element) -> str | None:
    """Read a cell as text. Return None for a formula that has no result."""
    paragraphs = [_read_text(part) for part in cell if part.tag in (f"{_TEXT}p", f"{_TEXT}h")]
    shown, kind = "\n".join(paragraphs), cell.get(f"{_OFFICE}value-type")
    number, has_formula = cell.get(f"{_OFFICE}value"), f"{_TABLE}formula" in cell.attrib
    if any(key.endswith("value-type") and cell.get(key) == "error" for key in cell.attrib):
        return shown if _ERROR.fullmatch(shown) else "#VALUE!"
    if has_formula and _ERROR.fullmatch(shown):
        return shown
    if kind == "boolean" or cell.get(f"{_TABLE}formula") in ("of:=TRUE()", "of:=FALSE()"):
        return format_cell(cell.get(f"{_OFFICE}boolean-value", number) in ("true", "1"))
    if kind in ("float", "percentage", "currency") and number:
        number_format = "0%" if kind == "percentage" else _infer_format(float(number), shown)
        return format_cell(float(number), number_format)
    if kind == "date":
        return format_cell(datetime.datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"]))
    if kind == "time":
        return format_cell(_parse_duration(cell.attrib[f"{_OFFICE}time-value"]))
    if has_formula and not paragraphs and f"{_OFFICE}string-value" not in cell.attrib:
        return None
    return cell.get(f"{_OFFICE}string-value") or shown


def _infer_format(number: float, shown: str) -> str:
    """Tell from the text that is shown whether a % sign multiplies the number, or is only text."""
    if "%" not in shown:
        return ""
    digits = re.search(r"\d+([.,]\d+)?", shown)
    size = float(digits[0].replace(",", ".")) if digits else 0
    is_text = abs(size - abs(number)) < min(1, abs(size - 100 * abs(number)))
    return '0"%"' if is_text and size else "0%"


def _read_text(element: Element) -> str:
    """Read the text of a paragraph, in which runs of spaces, tabs and line breaks are elements."""
    text = element.text or ""
    for part in element:
        if part.tag == f"{_TEXT}s":
            text += " " * min(_get_count(part, f"{_TEXT}c"), _MAX_SPACES)
        elif part.tag.startswith(_TEXT):
            text += _BREAKS.get(part.tag) or _read_text(part)
        text += part.tail or ""
    return text


def _get_count(element: Element, name: str) -> int:
    return max(int(element.get(name, 1)), 1)


def _parse_duration(text: str) -> datetime.timedelta:
    if not (match := _DURATION.fullmatch(text)):
        raise ValueError(text)
    days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
    duration = datetime.timedelta(days, round(seconds, 3), hours=hours, minutes=minutes)
    return -duration if match[1] else duration
