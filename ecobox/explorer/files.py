"""Files in and out of the page: opening a model, and downloading one."""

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

from ecobox import example_path, load, save
from ecobox.errors import EcoboxError, collect_warnings, warn
from ecobox.explorer.exchange import Fields, named
from ecobox.explorer.states import Source, State
from ecobox.io.ewe import HAS_SCENARIOS
from ecobox.io.examples import list_examples
from ecobox.io.files import file_error, ignore_folders, write_atomically
from ecobox.io.scenarios import find_scenario, require_model_path
from ecobox.io.toml import is_scenario, is_study, model_to_toml
from ecobox.model import Scenario, get_origin, get_scenario_origin, set_origin
from ecobox.text import quote


@cache
def example_models() -> dict[str, str]:
    """The title of each, by its name."""
    paths = {
        n: path for n, path in list_examples().items() if not (is_scenario(path) or is_study(path))
    }
    return {name: open_path(path).model.name for name, path in paths.items()}


def open_example(name: str) -> Source:
    return open_path(example_path(name))


def open_path(path: Path) -> Source:
    """A scenario stands for its model, and sets the sliders."""
    with collect_warnings():  # both keep them as their notes
        scenario, notes = _scenario_in(path)
        model = load(require_model_path(scenario) if scenario else path)
    origin = get_origin(model)
    file = Path(origin.label)
    model_notes = tuple(note for note in origin.notes if note != HAS_SCENARIOS)
    set_origin(model, replace(origin, label=file.name, notes=()))
    return Source(model, file.resolve(), model_notes, scenario, notes)


def _scenario_in(path: Path) -> tuple[Scenario | None, tuple[str, ...]]:
    try:
        scenario = find_scenario(path)
    except EcoboxError as error:
        if path.is_dir() or is_scenario(path):
            raise
        # The model beside an unreadable Ecosim scenario may be sound.
        return None, (f"its scenario cannot be read: {error.problems[0].text}",)
    notes = get_scenario_origin(scenario).notes if scenario else ()
    return scenario, tuple(f"in the file's scenario, {note}" for note in notes)


def open_uploads(fields: Fields) -> Source:
    """Each field "file:NAME" holds a file in base 64. Several are read as one folder."""
    names = named(fields, "file")
    with _scratch_folder() as folder, ignore_folders():
        paths = [folder / _plain_name(name) for name in names]
        for name, path in zip(names, paths, strict=True):
            try:
                write_atomically(path, base64.b64decode(fields[f"file:{name}"], validate=True))
            except (binascii.Error, ValueError):
                raise file_error(path, "it did not arrive whole; open it again.") from None
        try:
            source = open_path(paths[0] if len(paths) == 1 else folder)
        except EcoboxError as error:
            if "there is no such file" not in str(error):
                raise
            hint = "Choose the files that it names together with it."
            raise EcoboxError(*error.problems, hint) from None
    return replace(source, path=None)


def _plain_name(name: str) -> str:
    if not (plain := PureWindowsPath(name).name).strip(".") or "\0" in plain:
        raise EcoboxError(f"{quote(name)} is not the name of a file.")
    return plain


def model_file_name(state: State, suffix: str = ".toml") -> str:
    """One without a file is named for its content, so a scenario finds the very model it ran."""
    stem = re.sub(r'[\\/:*?"<>|~]', "_", Path(state.source.label).stem).strip(". ") or "model"
    if state.path:
        return stem + suffix
    return f"{stem}-{hashlib.sha256(model_to_toml(state.model).encode()).hexdigest()[:6]}{suffix}"


def model_file(state: State, suffix: str) -> tuple[str, bytes]:
    model, original = state.model.model_copy(), state.source.model
    origin = get_origin(original)
    # The comments are kept, unless the file names data files, which a download would lack.
    keeps_comments = len(origin.files) == 1 and model.method == original.method
    set_origin(model, replace(origin, toml=origin.toml * keeps_comments, before=original))
    with _scratch_folder() as folder:
        path = folder / model_file_name(state, suffix)
        save(model, path)
        return path.name, path.read_bytes()


@contextmanager
def _scratch_folder() -> Iterator[Path]:
    """Its name means nothing to the user, and is taken out of what is said inside."""
    with tempfile.TemporaryDirectory() as folder:

        def plain(text: str) -> str:
            return text.replace(folder + os.sep, "").replace(folder, "the chosen files")

        try:
            with collect_warnings() as warnings:
                yield Path(folder)
        except EcoboxError as error:
            raise EcoboxError(
                *(replace(p, file=plain(p.file), text=plain(p.text)) for p in error.problems)
            ) from None
        for message, category in warnings:
            warn(plain(message), category)
