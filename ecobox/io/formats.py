"""Open a model from whatever kind of file holds it."""

from pathlib import Path

from ecobox.errors import EcoboxError, warn
from ecobox.io.data_files import DataFiles
from ecobox.io.ewe import MODEL_TABLES, database_tables, model_from_tables
from ecobox.io.files import PathLike, as_path, file_error
from ecobox.io.folders import (
    TABLE_SUFFIXES,
    basic_grids_in,
    grid_set_name,
    grids_beside,
    grids_of_workbook,
    has_basic_grid,
    role_of,
    set_of,
    tables_in,
)
from ecobox.io.grids import read_grids
from ecobox.io.rpath import read_rpath
from ecobox.io.tables import is_workbook, read_text
from ecobox.io.toml import is_scenario, is_study, read_toml
from ecobox.model import Model, Origin, set_origin
from ecobox.text import list_names

_MODEL_SUFFIXES = (".toml", ".eiixml", ".ewemdb", ".eweaccdb", ".ewesqlite")
# Files that may as well hold something else, and count only where there is no other model.
_GENERAL_SUFFIXES = (".xlsx", ".xlsm", ".mdb", ".accdb", ".xml", ".sqlite")


def load(path: PathLike) -> Model:
    """Read a model from any supported file; a set of CSV files by its folder, or any one of them.

    The content decides the format. Raises `EcoboxError` with every problem that was found.
    """
    path = as_path(path)
    notes: list[str] = []
    try:
        file = find_model_file(path)
        try:
            model, files = _read_binary(file, notes) or _read_text(file, notes)
            toml = read_text(file, []) if file.suffix.lower() == ".toml" else ""
        except EcoboxError as error:
            raise error.in_file(file) from None
    except OSError as error:
        raise file_error(path, f"it cannot be read ({error.strerror}).") from None
    notes = list(dict.fromkeys(notes))
    set_origin(model, Origin(str(files[0]), tuple(f.absolute() for f in files), tuple(notes), toml))
    for note in notes:
        warn(f"{files[0]}: {note}")
    return model


def _read_binary(path: Path, notes: list[str]) -> tuple[Model, list[Path]] | None:
    if (tables := database_tables(path, MODEL_TABLES)) is not None:
        return model_from_tables(tables, notes), [path]
    if is_workbook(path):
        return read_grids(grids_of_workbook(path, notes), path.stem, notes), [path]
    return None


def _read_text(path: Path, notes: list[str]) -> tuple[Model, list[Path]]:
    start = read_text(path, [], most=4096).lstrip()
    if not start:
        raise file_error(path, "it is empty.")
    if start.startswith("<"):
        from ecobox.io.ewe import read_xml

        return read_xml(read_text(path, notes), notes), [path]
    role = role_of(path)
    # A diet could be of either kind of set.
    if role == "model" or (role and not has_basic_grid(path)):
        files = set_of(path, role, notes)
        return read_rpath(files, notes), list(dict.fromkeys([*files.values(), path]))
    if is_study(path):
        raise file_error(
            path, "it is a yield study and not a food-web model; `ecobox run` takes it."
        )
    if is_scenario(path):
        text = "it is a scenario and not a model. Open the model that it names"
        raise file_error(path, f"{text}; or run it, with `ecobox simulate` or load_scenario().")
    is_table = path.suffix.lower() in TABLE_SUFFIXES
    if is_table and "[groups" not in read_text(path, []):
        sheets = grids_beside(path, notes)
        name = grid_set_name(sheets["basic"])
        return read_grids(sheets, name, notes), [sheet.path for sheet in sheets.values()]
    data_files = DataFiles(path.parent, notes)
    return read_toml(read_text(path, notes), data_files), [path, *data_files.paths]


def find_model_file(path: Path) -> Path:
    """The file that a path stands for: itself, or the one model in a folder."""
    if not path.is_dir():
        return path
    found = (
        _models_in(path)
        or _models_in(path / "model")
        or basic_grids_in(path / "model")
        or basic_grids_in(path)
        or _named(path, _GENERAL_SUFFIXES)
        or _named(path, (".toml",))
    )
    if not found:
        raise file_error(
            path,
            "this folder has no model file, no Rpath set, and no table with one row of headings "
            "that names three of B, P/B, Q/B and EE.",
        )
    if len(found) > 1:
        names = list_names(file.name for file in found)
        raise file_error(path, f"this folder holds several models: {names}. Open the one you mean.")
    return found[0]


def _models_in(folder: Path) -> list[Path]:
    files = [file for file in _named(folder, _MODEL_SUFFIXES) if not is_scenario(file)]
    return tables_in(folder)["model"] + files


def _named(folder: Path, suffixes: tuple[str, ...]) -> list[Path]:
    files = sorted(folder.glob("[!.~]*"))
    return [f for f in files if f.suffix.lower() in suffixes and f.name != "pyproject.toml"]
