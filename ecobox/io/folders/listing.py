"""List and preview the files of a folder, and refuse to guess between several that fit."""

from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

from ecobox.errors import EcoboxError
from ecobox.io.files import RESULT_TABLES, file_error
from ecobox.io.tables import PREVIEW_BYTES, Sheet, read_sheets
from ecobox.text import list_names

TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_RESULT_PREFIXES = ("yearly_", "scenario_", "sampled_")
_Found = TypeVar("_Found", Path, Sheet)


def list_files(folder: Path, pattern: str = "*", temporary: str = "~") -> list[Path]:
    """List the files that match, except hidden ones and those that start with `temporary`."""
    return sorted(f for f in folder.glob(pattern) if not f.name.startswith((".", temporary)))


def list_tables(folder: Path, for_rpath: bool) -> list[Path]:
    """List the text tables in a folder, except the results that `ecobox run` wrote there.

    An Rpath file is never named like a result. A grid can be, as groups.csv is, so for grids such
    files are skipped only where origins.csv shows that the folder holds results.
    """
    if for_rpath:
        files = [f for f in list_files(folder, temporary="~$") if f.stem not in RESULT_TABLES]
    else:
        files = [f for f in list_files(folder) if f.is_file() and not _is_result(f)]
    return [file for file in files if file.suffix.lower() in TABLE_SUFFIXES]


def _is_result(file: Path) -> bool:
    is_named = file.stem in RESULT_TABLES or file.stem.startswith(_RESULT_PREFIXES)
    return is_named and file.with_name("origins.csv").exists()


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
