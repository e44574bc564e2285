"""Find the model, the scenario or the time series that the user means by a folder."""

from pathlib import Path

from ecobox.io.files import file_error
from ecobox.io.folders.grid_sets import find_basic_grids
from ecobox.io.folders.listing import choose_one, list_files
from ecobox.io.folders.rpath_sets import sort_rpath_files
from ecobox.io.toml import is_scenario

_MODEL_SUFFIXES = (".toml", ".eiixml", ".ewemdb", ".eweaccdb", ".ewesqlite")
# Such files may hold something else, so they count only if the folder has no other model.
_GENERAL_SUFFIXES = (".xlsx", ".xlsm", ".mdb", ".accdb", ".xml", ".sqlite")


def find_model_file(path: Path) -> Path:
    """Return `path` itself if it is not a folder, and otherwise the one model in the folder.

    A folder without a model gives its scenario file, if it has one.
    """
    if not path.is_dir():
        return path
    found = (
        _find_models(path)
        or _find_models(path / "model")
        or find_basic_grids(path / "model")
        or find_basic_grids(path)
        or _find_by_suffix(path, *_GENERAL_SUFFIXES)
        or _find_by_suffix(path, ".toml")
    )
    if not found:
        hint = "A Basic input table needs one header row with at least three of B, P/B, Q/B and EE."
        text = "this folder has no model file, no Rpath model and no Basic input table."
        raise file_error(path, f"{text} {hint}")
    return choose_one(found, path, "this folder holds several models")


def find_scenario_file(path: Path) -> Path | None:
    """Find the one scenario file in a folder. Return None if there is none, or for a file."""
    found = [file for file in list_files(path, "*.toml") if is_scenario(file)]
    return choose_one(found, path, "this folder holds several scenarios") if found else None


def find_series_files(path: Path) -> list[Path]:
    """List the CSV files in a folder, or only `path` itself if it is not a folder."""
    if not (files := list_files(path, "*.csv") if path.is_dir() else [path]):
        raise file_error(path, "this folder has no CSV file.")
    return files


def _find_models(folder: Path) -> list[Path]:
    files = [file for file in _find_by_suffix(folder, *_MODEL_SUFFIXES) if not is_scenario(file)]
    return sort_rpath_files(folder)["model"] + files


def _find_by_suffix(folder: Path, *suffixes: str) -> list[Path]:
    files = list_files(folder)
    return [f for f in files if f.suffix.lower() in suffixes and f.name != "pyproject.toml"]
