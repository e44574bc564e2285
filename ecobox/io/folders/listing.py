"""List and preview the files of a folder, and refuse to guess between several that fit."""

from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

from ecobox.errors import EcoboxError
from ecobox.io.files import file_error, is_result_file
from ecobox.io.tables import PREVIEW_BYTES, Sheet, read_sheets
from ecobox.text import list_names

TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_Found = TypeVar("_Found", Path, Sheet)


def list_files(folder: Path, *suffixes: str, temporary: str = "~") -> list[Path]:
    """List the files with one of these suffixes, in upper or lower case.

    Hidden files are skipped, and so are those whose names start with `temporary`.
    """
    files = (file for file in folder.glob("*") if file.suffix.lower() in suffixes)
    return sorted(f for f in files if not f.name.startswith((".", temporary)) and not f.is_dir())


def list_tables(folder: Path) -> list[Path]:
    """List the text tables in a folder, except the results that `ecobox run` wrote there."""
    files = list_files(folder, *TABLE_SUFFIXES, temporary="~$")
    return [file for file in files if not is_result_file(file)]


def preview_sheet(path: Path) -> Sheet:
    """Read the start of a table. An unreadable file looks empty, and is reported if it is used."""
    try:
        (sheet,) = read_sheets(path, [], PREVIEW_BYTES)
    except (EcoboxError, ValueError):
        return Sheet(path, path.stem, "")
    return sheet


def choose_one(
    found: Sequence[_Found], opened: Path, problem: str, fix: str = "Open the one that you mean."
) -> _Found:
    """Return the only file or sheet that was found, or ask the user which one they mean."""
    if len(found) > 1:
        names = list_names(one.title if isinstance(one, Sheet) else one.name for one in found)
        raise file_error(opened, f"{problem}: {names}. {fix}")
    return found[0]
