"""ecobox's own scenario file."""

import os
import re
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ecobox.errors import EcoboxError, Problem
from ecobox.io.files import resolve_reference
from ecobox.io.tables import read_text
from ecobox.io.toml.model_file import FORMAT, take_format, toml_key, toml_pairs, toml_table
from ecobox.io.toml.scenario_series import SeriesFiles
from ecobox.io.toml.study_file import is_study
from ecobox.io.toml.syntax import parse
from ecobox.model import Scenario, name_change

_SIGN = re.compile(
    r"^[ \t]*((model|years|changes) *=|\[+ *(changes?|alternatives|dynamics) *[.\]])",
    re.MULTILINE | re.IGNORECASE,
)
_GROUPS = re.compile(r"^[ \t]*\[ *groups\b", re.MULTILINE)


def is_scenario(path: Path) -> bool:
    try:
        text = read_text(path, [], most=200_000)
    except EcoboxError:
        return False  # whoever reads it next says why
    if not _SIGN.search(text) or _GROUPS.search(text) or text.lstrip().startswith("<"):
        return False
    return not is_study(path)


def read_scenario(
    path: Path, notes: list[str], names_in: Callable[[str, str], Collection[str]]
) -> tuple[Scenario, list[Path]]:
    """`names_in(model, noun)` gives the names of a model's fleets or groups."""
    problems: list[Problem] = []
    fields = parse(read_text(path, notes), problems)
    take_format(fields)
    model = fields.get("model", "")
    if model and isinstance(model, str):
        fields["model"] = model = str(resolve_reference(path.parent, model))
    files = SeriesFiles(path.parent, notes, partial(names_in, str(model)))

    def filled(changes: Any, alternative: str = "") -> Any:
        entries = [changes] if isinstance(changes, dict) else changes
        for i, entry in enumerate(entries if isinstance(entries, list) else ()):
            try:
                entries[i] = files.filled(entry)
            except EcoboxError as error:
                where, entries[i] = name_change(i + 1, alternative), []
                problems.extend(replace(p, where=where) for p in error.problems)
        return entries

    if "changes" in fields:
        fields["changes"] = filled(fields["changes"])
    if isinstance(alternatives := fields.get("alternatives"), dict):
        fields["alternatives"] = {name: filled(own, name) for name, own in alternatives.items()}
    try:
        scenario = Scenario(**fields)
    except EcoboxError as error:
        # A change whose line could not be read is not empty.
        problems += [p for p in error.problems if not (problems and "changes nothing" in p.text)]
    if problems:
        raise EcoboxError(*problems)
    return scenario, [path, *files.paths]


def scenario_to_toml(scenario: Scenario, path: Path | None = None) -> str:
    """Its series are written out, so that it needs no file but its model, found from `path`."""
    document = scenario.to_dict()
    dynamics, changes = document.pop("dynamics", {}), document.pop("changes", [])
    alternatives = document.pop("alternatives", {})
    if scenario.model and path:
        document["model"] = _relative(Path(scenario.model), path.parent)
    document["years"] = scenario.years
    groups = dynamics.pop("groups", {})
    blocks = [toml_pairs({"format": FORMAT} | document)]
    blocks += toml_table("dynamics", dynamics) if dynamics else []
    for name, fields in groups.items():
        blocks += toml_table(f"dynamics.groups.{toml_key(name)}", fields)
    blocks += [f"[[changes]]\n{toml_pairs(change)}" for change in changes]
    if not all(alternatives.values()):  # an empty one has no table to stand in
        return "\n".join([*blocks, f"[alternatives]\n{toml_pairs(alternatives)}"])
    for name, own in alternatives.items():
        blocks += [f"[[alternatives.{toml_key(name)}]]\n{toml_pairs(change)}" for change in own]
    return "\n".join(blocks)


def _relative(model: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(model.resolve(), folder.resolve())).as_posix()
    except ValueError:  # they are on different drives
        return model.resolve().as_posix()
