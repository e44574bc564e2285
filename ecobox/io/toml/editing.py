"""Save a changed model by editing the text of its model file, to keep its comments and layout."""

import os
from collections.abc import Mapping, MutableMapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit

from ecobox.errors import EcoboxError, collect_warnings
from ecobox.io.data_references import DataFiles
from ecobox.io.files import FileContents
from ecobox.io.tables import Account
from ecobox.io.toml.formatting import format_value
from ecobox.io.toml.model_file import model_to_toml, read_toml
from ecobox.model import Model, get_origin
from ecobox.text import tidy_name


def build_model_file(model: Model, path: Path, notes: list[str]) -> FileContents:
    """Build the model file: an edit of the original if that gives the model, or else a new one."""
    origin = get_origin(model)
    if origin.toml and origin.before is not None:
        source, target = origin.files[0].resolve().parent, path.resolve().parent
        with suppress(EcoboxError, KeyError, ValueError, tomlkit.exceptions.TOMLKitError):
            document = tomlkit.parse(origin.toml)
            _apply_changes(document, origin.before.to_dict(), model.to_dict())
            if source != target:
                _move_data_paths(document, source, target)
            with collect_warnings():
                if (
                    read_toml(text := tomlkit.dumps(document), DataFiles(target, Account(path)))
                    == model
                ):
                    return {path: text}
        notes.append(f"the comments of {origin.files[0].name} could not be kept.")
    return {path: model_to_toml(model)}


def _apply_changes(table: Any, old: Mapping[str, Any], new: Mapping[str, Any]) -> None:
    """Change a tomlkit table from `old` to `new`. A removed line keeps its comment."""
    spellings = {tidy_name(key): key for key in table}
    for key in old.keys() - new.keys():
        trivia = getattr(table.pop(spellings[key]), "trivia", None)
        if isinstance(table, tomlkit.items.Table) and trivia and trivia.comment:
            line = f"{key} = {format_value(old[key])}  {trivia.comment}"
            table.add(tomlkit.comment(line.replace("\n", " ")))
    for key, entry in new.items():
        if entry == (before := old.get(key)):
            continue
        if isinstance(entry, Mapping) and isinstance(before, Mapping) and "method" not in before:
            _apply_changes(table[spellings[key]], before, entry)
        else:
            table[spellings.get(key, key)] = tomlkit.value(format_value(entry))


def _move_data_paths(table: MutableMapping[str, Any], source: Path, target: Path) -> None:
    """Make the paths of data files relative to the folder `target` in place of `source`."""
    if "method" in table and isinstance(name := table.get("data"), str):
        table.setdefault("source", str(name))
        table["data"] = Path(os.path.relpath(source / name, target)).as_posix()
    for entry in table.values():
        if isinstance(entry, MutableMapping):
            _move_data_paths(entry, source, target)
