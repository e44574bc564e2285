"""Load a model: recognise the format of a file, and call the reader for that format."""

from pathlib import Path

from ecobox.io.data_files import DataFiles
from ecobox.io.ewe import ECOPATH_TABLES, read_database, read_ecopath_model, read_xml_model
from ecobox.io.files import PathLike, as_path, file_error, name_file_in_errors
from ecobox.io.folders import (
    TABLE_SUFFIXES,
    find_grid_set,
    find_model_file,
    find_rpath_set,
    find_workbook_grids,
)
from ecobox.io.grids import name_grid_set, read_grids
from ecobox.io.notes import warn_notes
from ecobox.io.rpath import read_rpath
from ecobox.io.tables import is_workbook, read_text
from ecobox.io.toml import is_scenario, is_study, read_toml
from ecobox.model import Model, Origin, set_origin


def load(path: PathLike) -> Model:
    """Read a model from a file or a folder.

    Parameters
    ----------
    path : str or path-like
        One of the following. The content of a file decides its format.

        - An ecobox model file (.toml).
        - An EwE database (.ewemdb, .eweaccdb or .ewesqlite), an EwE export (.eiixml), or
          EcoBase XML.
        - A workbook (.xlsx) with a sheet for each EwE grid, such as Basic input and Diet
          composition.
        - Any one CSV file of an Rpath model or of a set of EwE grids. The other files are
          found in the same folder.
        - A folder that holds one model in any of these formats.

    Returns
    -------
    Model
        The inputs as the file gives them. Unknown values stay unknown until `balance` solves them.

    Raises
    ------
    EcoboxError
        If the file is missing, damaged or not a model, if an input is invalid, or if a folder
        holds several models. The error lists every problem that was found.

    Warns
    -----
    InputWarning
        If a part of the file was not read, or if something had to be guessed, such as the
        text encoding.

    See Also
    --------
    save : Write a model to a file.
    load_scenario : Read a scenario file, or an Ecosim scenario from an EwE file.

    Notes
    -----
    No database driver or other program is needed. Ecospace, Ecotracer, Ecosampler and taxonomy
    tables are not read. An Rpath model is converted so that it balances to Rpath's results.
    The limits are 200 MB for a file and 2,000 groups for a model.

    Examples
    --------
    >>> model = ecobox.load(ecobox.example_path("bay"))
    >>> model.groups["Sardine"].pb
    1.8
    """
    path = as_path(path)
    notes: list[str] = []
    try:
        file = find_model_file(path)
        with name_file_in_errors(file):
            model, files = _read_binary_file(file, notes) or _read_text_file(file, notes)
            toml = read_text(file, []) if file.suffix.lower() == ".toml" else ""
    except OSError as error:
        raise file_error(path, f"the file or folder cannot be read ({error.strerror}).") from None
    notes = list(dict.fromkeys(notes))
    set_origin(model, Origin(str(files[0]), tuple(f.absolute() for f in files), tuple(notes), toml))
    warn_notes(notes, files[0])
    return model


def _read_binary_file(path: Path, notes: list[str]) -> tuple[Model, list[Path]] | None:
    """Read a database or a workbook. Return None for any other file."""
    if (tables := read_database(path, ECOPATH_TABLES)) is not None:
        return read_ecopath_model(tables, notes), [path]
    if is_workbook(path):
        return read_grids(find_workbook_grids(path, notes), path.stem, notes), [path]
    return None


def _read_text_file(path: Path, notes: list[str]) -> tuple[Model, list[Path]]:
    """Return the model and all the files that it was read from."""
    start = read_text(path, [], max_bytes=4096).lstrip()
    if not start:
        raise file_error(path, "the file is empty.")
    if start.startswith("<"):
        return read_xml_model(read_text(path, notes), notes), [path]
    if files := find_rpath_set(path, notes):
        return read_rpath(files, notes), list(dict.fromkeys([*files.values(), path]))
    if is_study(path):
        text = "this is a yield study and not a food-web model. Run it with `ecobox run`."
        raise file_error(path, text)
    if is_scenario(path):
        fix = "Open the model that it names, or run it with `ecobox simulate` or load_scenario()."
        raise file_error(path, f"this is a scenario and not a model. {fix}")
    if path.suffix.lower() in TABLE_SUFFIXES and "[groups" not in read_text(path, []):
        sheets = find_grid_set(path, notes)
        model = read_grids(sheets, name_grid_set(sheets["basic"]), notes)
        return model, [sheet.path for sheet in sheets.values()]
    data_files = DataFiles(path.parent, notes)
    return read_toml(read_text(path, notes), data_files), [path, *data_files.paths]
