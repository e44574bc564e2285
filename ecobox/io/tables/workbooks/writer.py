"""Write rows of cells as an Excel workbook."""

from collections.abc import Mapping
from io import BytesIO
from typing import Any

from ecobox.io.tables.csv_writer import Rows
from ecobox.text import printable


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
