"""Opening a model from a path or from uploaded files, and saving a model for download."""

import base64
import binascii
import hashlib
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path, PureWindowsPath

from ecobox import load, save
from ecobox.errors import EcoboxError, collect_warnings, warn
from ecobox.explorer.forms import Fields, find_names
from ecobox.explorer.states import OpenedModel, State
from ecobox.io.ewe import HAS_SCENARIOS
from ecobox.io.examples import list_examples
from ecobox.io.files import NO_SUCH_FILE, file_error, ignore_folders, write_atomically
from ecobox.io.rpath import SEVERAL_MODELS
from ecobox.io.scenarios import find_scenario, require_model_path
from ecobox.io.toml import is_scenario, is_study, model_to_toml
from ecobox.model import Scenario, get_origin, get_scenario_origin, set_origin
from ecobox.text import quote


@cache
def list_example_models() -> dict[str, str]:
    """Give the title of each example that is a model, by the example's name."""
    return {
        name: open_path(path).model.name
        for name, path in list_examples().items()
        if not (is_scenario(path) or is_study(path))
    }


def open_path(path: Path) -> OpenedModel:
    """Open a model. For a scenario, open its model and keep the scenario for the Fishing tab."""
    with collect_warnings():  # the model and the scenario keep the warnings as their notes
        scenario, notes = _read_scenario(path)
        model = load(require_model_path(scenario) if scenario else path)
    origin = get_origin(model)
    file = Path(origin.label)
    model_notes = tuple(note for note in origin.notes if note != HAS_SCENARIOS)
    set_origin(model, replace(origin, label=file.name, notes=()))
    return OpenedModel(model, file.resolve(), model_notes, scenario, notes)


def _read_scenario(path: Path) -> tuple[Scenario | None, tuple[str, ...]]:
    """Return the scenario in a file, if it has one, and the notes from reading it."""
    try:
        scenario = find_scenario(path)
    except EcoboxError as error:
        if path.is_dir() or is_scenario(path):
            raise
        # The model of an EwE file may be usable even if its Ecosim scenario is not.
        return None, (f"the file's scenario cannot be read: {error.problems[0].text}",)
    notes = get_scenario_origin(scenario).notes if scenario else ()
    return scenario, tuple(f"in the file's scenario, {note}" for note in notes)


def open_uploads(fields: Fields) -> OpenedModel:
    """Open the files in the fields "file:NAME", in Base64. Several are read as one folder."""
    names = find_names(fields, "file")
    with _temporary_folder() as folder, ignore_folders():
        paths = [folder / _strip_folders(name) for name in names]
        for name, path in zip(names, paths, strict=True):
            try:
                write_atomically(path, base64.b64decode(fields[f"file:{name}"], validate=True))
            except (binascii.Error, ValueError):
                raise file_error(path, "the file did not arrive complete; open it again.") from None
        try:
            opened = open_path(paths[0] if len(paths) == 1 else folder)
        except EcoboxError as error:
            if SEVERAL_MODELS in str(error):
                hint = "give that path to `ecobox explore`, since the page cannot add the name."
                raise EcoboxError(*error.problems, hint) from None
            if NO_SUCH_FILE not in str(error):
                raise
            hint = "open the file again, and select the files that it names together with it."
            raise EcoboxError(*error.problems, hint) from None
    return replace(opened, path=None)


def _strip_folders(name: str) -> str:
    if not (plain := PureWindowsPath(name).name).strip(".") or "\0" in plain:
        raise EcoboxError(f"{quote(name)} is not the name of a file.")
    return plain


def name_download(state: State, suffix: str = ".toml") -> str:
    """Name a downloaded file after the model's file.

    The name of an edited or uploaded model includes a hash of its content, so that a downloaded
    scenario names exactly the model that it ran on.
    """
    stem = re.sub(r'[\\/:*?"<>|~]', "_", Path(state.opened.label).stem).strip(". ") or "model"
    if state.path:
        return stem + suffix
    return f"{stem}-{hashlib.sha256(model_to_toml(state.model).encode()).hexdigest()[:6]}{suffix}"


def build_download(state: State, suffix: str) -> tuple[str, bytes]:
    """Save the model in the format that `suffix` names, and return the file's name and content."""
    model, original = state.model.model_copy(), state.opened.model
    origin = get_origin(original)
    # The comments are kept, unless the file names data files, which a download would lack.
    keeps_comments = len(origin.files) == 1 and model.method == original.method
    set_origin(model, replace(origin, toml=origin.toml * keeps_comments, before=original))
    with _temporary_folder() as folder:
        path = folder / name_download(state, suffix)
        save(model, path)
        return path.name, path.read_bytes()


@contextmanager
def _temporary_folder() -> Iterator[Path]:
    """Give a temporary folder, and remove its meaningless name from errors and warnings."""
    with tempfile.TemporaryDirectory() as folder:

        def hide_folder(text: str) -> str:
            return text.replace(folder + os.sep, "").replace(folder, "the chosen files")

        try:
            with collect_warnings() as warnings:
                yield Path(folder)
        except EcoboxError as error:
            problems = [
                replace(problem, file=hide_folder(problem.file), text=hide_folder(problem.text))
                for problem in error.problems
            ]
            raise EcoboxError(*problems) from None
        for message, category in warnings:
            warn(hide_folder(message), category)
