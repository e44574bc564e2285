"""Read and write Excel workbooks as plain cells."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Mapping
from decimal import Decimal
from io import BytesIO
from pathlib import Path
from typing import Any

from ecobox.errors import EcoboxError
from ecobox.io.files import file_error, read_bytes
from ecobox.io.tables.csv_writer import Rows
from ecobox.limits import MAX_CELLS, MAX_FILE_BYTES
from ecobox.text import printable

MAX_CELL_TEXT = 32_767
_UNCALCULATED = re.compile(rb'<c r="(\w+)"(?![^>]*"str")[^>]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def is_workbook(path: Path) -> bool:
    """Tell whether a file starts as an .xlsx workbook does. An old .xls file is refused."""
    start = read_bytes(path, 4)
    if start == b"\xd0\xcf\x11\xe0":
        raise file_error(path, "this is an old or protected Office file. Save it as .xlsx or CSV.")
    return start == b"PK\x03\x04"


def read_workbook(path: Path, notes: list[str]) -> dict[str, list[list[str]]]:
    """Read the cells of each sheet, as the text that a CSV file would hold."""
    import openpyxl

    data = read_bytes(path)
    try:
        archive = zipfile.ZipFile(BytesIO(data))
        _check_archive(path, archive)
        if any("comments" in name for name in archive.namelist()):
            notes.append(f"the comments on cells of {path.name} were not read.")
        with warnings.catch_warnings(action="ignore"):  # openpyxl warns of styles that it drops
            book = openpyxl.load_workbook(BytesIO(data), read_only=True, data_only=True)
            sheets, count = {}, 0
            for sheet in book.worksheets:
                sheet.reset_dimensions()
                sheets[sheet.title] = rows = list[list[str]]()
                for row in sheet.iter_rows():
                    if (count := count + len(row) + 1) > MAX_CELLS:
                        text = f"the workbook has more cells than the limit of {MAX_CELLS:,}."
                        raise file_error(path, text)
                    rows.append([_format_cell(cell.value, cell.number_format) for cell in row])
    except EcoboxError:
        raise
    except Exception:  # openpyxl and zipfile raise many kinds of error for a damaged file
        raise file_error(path, "the workbook is incomplete or damaged. Save it again.") from None
    return sheets


def _check_archive(path: Path, archive: zipfile.ZipFile) -> None:
    size, names = sum(item.file_size for item in archive.infolist()), archive.namelist()
    if size > MAX_FILE_BYTES or len(names) > 10_000:
        limit = f"the limit is {MAX_FILE_BYTES // 10**6} MB in 10,000 parts"
        raise file_error(path, f"the workbook unpacks to {size / 1e6:,.0f} MB, and {limit}.")
    if not any(name.endswith("workbook.xml") for name in names):
        text = "this is a zip archive and not an .xlsx workbook. Unpack it, or save it as .xlsx."
        raise file_error(path, text)
    for name in (name for name in names if name.endswith((".xml", ".rels"))):
        content = archive.read(name)
        if b"<!ENTITY" in content:
            raise file_error(path, "the file declares XML entities, which a workbook never does.")
        if b"</f>" in content and (cell := _UNCALCULATED.search(content)):
            text = f"the formula in {cell[1].decode()} of {Path(name).stem} was never calculated."
            raise file_error(
                path, f"{text} Open the workbook in a spreadsheet program and save it."
            )


def _format_cell(cell: Any, number_format: str | None) -> str:
    if type(cell) in (int, float) and (number_format or "").endswith("0%"):
        return f"{Decimal(repr(cell)).scaleb(2):.17f}".rstrip("0") + "0%"
    if isinstance(cell, float):
        # The exponent shows that the point in 1.234 is not a thousands separator.
        return re.sub(r"^(-?\d+\.\d{3})$", r"\1e0", repr(cell).removesuffix(".0"))
    if isinstance(cell, datetime.timedelta):
        cell = (datetime.datetime.min + cell % datetime.timedelta(days=1)).time()
    return "" if cell is None else str(cell)


def pack_workbook(sheets: Mapping[str, Rows]) -> bytes:
    """Build an .xlsx file from each sheet's rows. Text never becomes a formula."""
    import openpyxl
    from openpyxl.styles import Alignment, Font, PatternFill

    book, buffer = openpyxl.Workbook(), BytesIO()
    book.remove(book.worksheets[0])
    book.properties.creator = "ecobox"
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for number, row in enumerate(rows, 1):
            for column, entry in enumerate(row, 1):
                if entry is not None and entry != "":
                    _set_cell(sheet.cell(number, column), entry)
        for column, heading in enumerate(rows[0], 1):
            cell = sheet.cell(1, column)
            cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="DDEBF7")
            cell.alignment = Alignment(wrap_text=True, vertical="bottom")
            texts = [row[column - 1] for row in rows[1:] if isinstance(row[column - 1], str)]
            longest = max(map(len, [*texts, *str(heading).split(), " " * 10]))
            sheet.column_dimensions[cell.column_letter].width = min(longest + 2, 60)
        sheet.freeze_panes = "B2"
    book.save(buffer)
    return buffer.getvalue()


def _set_cell(cell: Any, entry: Any) -> None:
    if isinstance(entry, float):
        # The digits are passed as text, because openpyxl would round a float to 16 digits.
        cell.value, cell.data_type = repr(float(entry)), "n"
    elif isinstance(entry, str):
        cell.value, cell.data_type = printable(entry), "s"
        cell.quotePrefix = entry[0] in "=+-@'"
    else:
        cell.value = entry
