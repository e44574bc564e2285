"""Recognise the type of a workbook from its content, and open it with the right reader."""

from collections.abc import Collection
from pathlib import Path

from ecobox.errors import EcoboxError
from ecobox.io.files import file_error, name_file_in_errors, read_bytes
from ecobox.io.tables.workbooks.sheet_cells import PROTECTED, SheetCells
from ecobox.text import list_names

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# What a file is, if it has a part with this name.
_OTHER_FILES = {
    "xl/workbook.bin": "a binary Excel workbook (.xlsb)",
    "word/document.xml": "a Word document",
    "worddocument": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "powerpoint document": "a PowerPoint presentation",
    "index/document.iwa": "an Apple Numbers or Pages file",
}


def is_workbook(path: Path) -> bool:
    """Tell whether a file starts as a workbook does. Other Office files start in the same way."""
    return read_bytes(path, 4) in (_ZIP, _COMPOUND)


def read_workbook(path: Path, notes: list[str]) -> dict[str, list[list[str]]]:
    """Read the cells of each sheet, hidden or not, as the text that a CSV file would hold.

    The rows start at cell A1, and each row ends at its last cell that is not empty.
    """
    data, cells = read_bytes(path), SheetCells()
    try:
        with name_file_in_errors(path):
            (_read_archive if data.startswith(_ZIP) else _read_compound_file)(data, cells)
    except (EcoboxError, MemoryError):
        raise
    except Exception:  # openpyxl and zipfile raise many kinds of error for a damaged file
        raise file_error(path, "the workbook is incomplete or damaged. Save it again.") from None
    if cells.has_comments:
        notes.append(f"the comments on cells of {path.name} were not read.")
    if units := cells.list_hidden_units():
        text = (
            f"the format of some cells of {path.name} shows {list_names(units)} after the number."
        )
        notes.append(f"{text} That is not read as a unit. Write the unit in the column's heading.")
    return cells.sheets


def _read_archive(data: bytes, cells: SheetCells) -> None:
    from ecobox.io.tables.workbooks.archives import open_archive

    archive = open_archive(data)
    names = archive.namelist()
    if "content.xml" in names:
        from ecobox.io.tables.workbooks.ods import read_ods

        read_ods(archive, cells)
    elif "encrypted-package" in names:
        raise EcoboxError(PROTECTED)
    elif any(name.endswith("workbook.xml") for name in names) and not _name_other_file(names):
        from ecobox.io.tables.workbooks.xlsx import read_xlsx

        read_xlsx(archive, cells)
    else:
        text = "this is a zip archive and not a workbook. Unpack it, or save it as .xlsx."
        raise EcoboxError(_name_other_file(names) or text)


def _read_compound_file(data: bytes, cells: SheetCells) -> None:
    from ecobox.io.tables.workbooks.compound_files import CompoundFile
    from ecobox.io.tables.workbooks.xls import read_xls

    file = CompoundFile(data)
    if "encryptedpackage" in file.streams:
        raise EcoboxError(PROTECTED)
    if not (name := next((name for name in ("workbook", "book") if name in file.streams), None)):
        text = "this is an Office file, but not a workbook. Save its tables as .xlsx or CSV."
        raise EcoboxError(_name_other_file(file.streams) or text)
    read_xls(file.read_stream(name), cells)


def _name_other_file(parts: Collection[str]) -> str:
    """Say what a file with these parts is, or return "" if that is not known."""
    what = next(filter(None, (_OTHER_FILES.get(part.lower()) for part in parts)), "")
    return what and f"this is {what}, which cannot be read. Save its tables as .xlsx or CSV."
