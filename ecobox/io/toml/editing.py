"""A model's own TOML file with changed numbers in it, and its comments and layout kept."""

import os
from collections.abc import Mapping, MutableMapping
from pathlib import Path
from typing import Any

from ecobox.errors import EcoboxError, collect_warnings
from ecobox.io.data_files import DataFiles
from ecobox.io.toml.model_file import read_toml, toml_value
from ecobox.model import Model
from ecobox.text import tidy_name


def edited_toml(text: str, source: Path, before: Model, after: Model, target: Path) -> str | None:
    """None if the file is laid out so that editing it would not give the model."""
    import tomlkit

    try:
        document = tomlkit.parse(text)
        _edit(document, before.to_dict(), after.to_dict())
        if source.resolve().parent != target.resolve().parent:
            _move_data_paths(document, source.resolve().parent, target.resolve().parent)
        edited = tomlkit.dumps(document)
        with collect_warnings():
            again = read_toml(edited, DataFiles(target.resolve().parent, []))
    except (EcoboxError, KeyError, ValueError, tomlkit.exceptions.TOMLKitError):
        return None
    return edited if again == after else None


def _edit(table: MutableMapping[str, Any], old: Mapping[str, Any], new: Mapping[str, Any]) -> None:
    import tomlkit
    from tomlkit.items import Table

    spelt = {tidy_name(key): key for key in table}
    for key in old.keys() - new.keys():
        gone = table.pop(spelt[key])
        if (
            isinstance(table, Table)
            and (remark := getattr(gone, "trivia", None))
            and remark.comment
        ):
            table.add(
                tomlkit.comment(
                    f"{key} = {toml_value(old[key])}  {remark.comment}".replace("\n", " ")
                )
            )
    for key, entry in new.items():
        if entry == old.get(key):
            continue
        if (
            isinstance(entry, Mapping)
            and isinstance(old.get(key), Mapping)
            and "method" not in old[key]
        ):
            _edit(table[spelt[key]], old[key], entry)
        else:
            table[spelt.get(key, key)] = tomlkit.value(toml_value(entry))


def _move_data_paths(table: MutableMapping[str, Any], source: Path, target: Path) -> None:
    if "method" in table and isinstance(name := table.get("data"), str):
        table.setdefault("source", str(name))
        table["data"] = Path(os.path.relpath(source / name, target)).as_posix()
    for entry in table.values():
        if isinstance(entry, MutableMapping):
            _move_data_paths(entry, source, target)
