"""Save a model or a scenario: choose the format, and call the writer for that format."""

from collections.abc import Callable
from pathlib import Path

from ecobox.errors import EcoboxError
from ecobox.io.csv_export import describe_other_sets
from ecobox.io.files import (
    FileContents,
    PathLike,
    as_path,
    file_error,
    read_bytes,
    refuse_to_overwrite,
    write_with_backups,
)
from ecobox.io.graphml import build_graphml
from ecobox.io.grids import build_grid_files, build_workbook, find_leftover_grids
from ecobox.io.notes import warn_notes
from ecobox.io.rpath import build_rpath_files
from ecobox.io.toml import build_model_file, is_scenario, scenario_to_toml
from ecobox.model import Model, Scenario, get_origin
from ecobox.text import join_words, list_names, quote

_SUFFIXES = (".toml", ".xlsx", ".graphml")
_WRITERS: dict[str, Callable[[Model, Path, list[str]], FileContents]] = {
    "toml": build_model_file,
    "xlsx": build_workbook,
    "graphml": build_graphml,
    "rpath": build_rpath_files,
    "grids": build_grid_files,
}


def save(model: Model | Scenario, path: PathLike, to: str | None = None) -> None:
    """Write a model or a scenario to a file, or a model to a folder of CSV files.

    Parameters
    ----------
    model : Model or Scenario
        What to save. For a `FoodWeb`, pass ``web.model``.
    path : str or path-like
        The file to write, or the folder for "rpath" and "grids". Missing folders are created.
    to : {"toml", "xlsx", "graphml", "rpath", "grids"}, optional
        The format. By default the ending of `path` decides: .toml, .xlsx or .graphml.

        - "toml": an ecobox file, which holds the whole model. This is the only format for a
          scenario.
        - "xlsx": an Excel workbook, which holds the whole model.
        - "graphml": the balanced food web, for graph programs such as Gephi. `load` cannot read it.
        - "rpath": the five CSV files of an Rpath model. The model must be solvable by `balance`.
        - "grids": one CSV file for each EwE grid, to paste into EwE.

    Raises
    ------
    EcoboxError
        If the format is unknown, or a file cannot be written, is read-only, or is one that the
        model was read from. Then nothing is written. A model may replace a .toml file, including
        its own. A scenario may replace only a scenario file or an empty file.

    Warns
    -----
    InputWarning
        For each part of the model that the format cannot hold, and if Rpath's results will differ.
        Also when a backup is made, and when the folder holds the CSV files of another model.

    See Also
    --------
    load : Read a model.
    load_scenario : Read a scenario.

    Notes
    -----
    A file that would be replaced by something different is first kept beside it as a backup:
    ``bay.toml.bak``, then ``bay.toml.bak2``, and so on. Backups are never deleted, so a loop that
    needs none should delete the file before each save. A set of CSV files is replaced whole or not
    at all. Saving to a symbolic link replaces the file that the link leads to.

    A scenario is saved with the values of its time series, so it needs no other file than its
    model. A model from `repair` keeps the comments of the TOML file that it was read from, where
    the layout of that file allows.

    Examples
    --------
    >>> model = ecobox.load(ecobox.example_path("bay"))
    >>> ecobox.save(model, "my_bay.toml")
    >>> ecobox.load("my_bay.toml") == model
    True
    """
    path = as_path(path)
    if isinstance(model, Scenario):
        if to not in (None, "toml"):
            raise file_error(path, f"a scenario can be saved only as TOML, and not as {quote(to)}.")
        check_scenario_path(path)
        write_with_backups({path: scenario_to_toml(model, path)})
        return
    if not isinstance(model, Model):
        raise EcoboxError("save() takes a Model or a Scenario. For a FoodWeb, pass web.model.")
    if to is None and path.suffix.lower() not in _SUFFIXES:
        fix = (
            'To write a folder of CSV files, add --to rpath or --to grids (in Python, to="rpath").'
        )
        raise file_error(path, f"end the file name with {join_words(_SUFFIXES, 'or')}. {fix}")
    to = str(to or path.suffix[1:]).lower()
    if to not in _WRITERS:
        raise EcoboxError(f"{quote(to)} is not a format. Choose {list_names(_WRITERS, 'or')}.")
    notes: list[str] = []
    contents = _WRITERS[to](model, path, notes)
    is_toml_file = to == "toml" and path.suffix.lower() == ".toml"
    leftovers = find_leftover_grids(path, contents) if to == "grids" else []
    refuse_to_overwrite(contents, () if is_toml_file else get_origin(model).files)
    if write_with_backups(contents, leftovers) and to in ("rpath", "grids"):
        notes += describe_other_sets(path, contents)
    warn_notes(notes, path)


def check_scenario_path(path: Path) -> None:
    """Raise an error unless `path` ends in .toml and is new, empty or already a scenario."""
    if path.suffix.lower() != ".toml":
        raise file_error(path, "a scenario is saved as TOML. End the file name with .toml.")
    if path.is_file() and read_bytes(path, 1) and not is_scenario(path):
        text = "this file exists and is not a scenario, so it was not replaced."
        raise file_error(path, f"{text} Choose another name.")
