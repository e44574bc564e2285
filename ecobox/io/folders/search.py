"""Find the model, the scenario or the time series that the user means by a folder."""

from pathlib import Path

from ecobox.io import rpath
from ecobox.io.files import file_error
from ecobox.io.folders.folder import Folder
from ecobox.io.folders.listing import WORKBOOK_SUFFIXES, choose_one, list_files
from ecobox.io.toml import is_scenario

_MODEL_SUFFIXES = (".toml", ".eiixml", ".ewemdb", ".eweaccdb", ".ewesqlite")
# Such files may hold something else, so they count only if the folder has no other model.
_GENERAL_SUFFIXES = (*WORKBOOK_SUFFIXES, ".mdb", ".accdb", ".xml", ".sqlite")


def find_model_file(path: Path) -> Path:
    """Return the one model in a folder, or else the file at `path`, without any "#NAME".

    A folder without a model gives its scenario file, if it has one.
    """
    if not path.is_dir():
        return rpath.split_object_name(path)[0]
    outer, inner = Folder(path), Folder(path / "model")
    found = (
        outer.rpath_models + _find_model_files(path)
        or inner.rpath_models + _find_model_files(path / "model")
        or inner.basic_grids
        or outer.basic_grids
        or _find_by_suffix(path, *_GENERAL_SUFFIXES)
        or _find_by_suffix(path, *rpath.R_SUFFIXES)
        or _find_by_suffix(path, ".toml")
    )
    if not found:
        hint = "A Basic input table needs one header row with at least three of B, P/B, Q/B and EE."
        text = "this folder has no model file, no Rpath model and no Basic input table."
        raise file_error(path, f"{text} {hint}")
    return choose_one(found, path, "this folder holds several models")


def find_scenario_file(path: Path) -> Path | None:
    """Find the one scenario file in a folder. Return None if there is none, or for a file."""
    found = [file for file in list_files(path, ".toml") if is_scenario(file)]
    return choose_one(found, path, "this folder holds several scenarios") if found else None


def find_series_files(path: Path) -> list[Path]:
    """List the CSV files in a folder, or only `path` itself if it is not a folder."""
    if not (files := list_files(path, ".csv") if path.is_dir() else [path]):
        raise file_error(path, "this folder has no CSV file.")
    return files


def _find_model_files(folder: Path) -> list[Path]:
    return [file for file in _find_by_suffix(folder, *_MODEL_SUFFIXES) if not is_scenario(file)]


def _find_by_suffix(folder: Path, *suffixes: str) -> list[Path]:
    return [file for file in list_files(folder, *suffixes) if file.name != "pyproject.toml"]
