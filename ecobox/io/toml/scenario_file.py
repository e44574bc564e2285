"""Read and write a scenario file."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ecobox.errors import EcoboxError, Problem
from ecobox.io.files import resolve_reference
from ecobox.io.tables import Account, read_text
from ecobox.io.toml.formatting import format_key, format_pairs, format_table
from ecobox.io.toml.parsing import FORMAT, parse_toml, pop_format
from ecobox.io.toml.series_files import SeriesFiles
from ecobox.model import EMPTY_CHANGE, Model, Scenario, label_change


def read_scenario(
    path: Path, account: Account, load_model: Callable[[str], Model | None]
) -> tuple[Scenario, list[Path]]:
    """Read a scenario and its time series. Return it with all the files that were read.

    `load_model(path)` gives the model, whose names and unit a time series may need.
    """
    problems: list[Problem] = []
    fields = parse_toml(read_text(path, account.notes), problems)
    pop_format(fields)
    model = fields.get("model", "")
    if model and isinstance(model, str):
        fields["model"] = model = str(resolve_reference(path.parent, model))
    files = SeriesFiles(path.parent, account, partial(load_model, str(model)))

    def insert_series(changes: Any, alternative: str = "") -> Any:
        entries = [changes] if isinstance(changes, dict) else changes
        for i, entry in enumerate(entries if isinstance(entries, list) else ()):
            try:
                entries[i] = files.expand_change(entry)
            except EcoboxError as error:
                where, entries[i] = label_change(i + 1, alternative), []
                problems.extend(replace(p, where=where) for p in error.problems)
        return entries

    if "changes" in fields:
        fields["changes"] = insert_series(fields["changes"])
    if isinstance(alternatives := fields.get("alternatives"), dict):
        fields["alternatives"] = {n: insert_series(own, n) for n, own in alternatives.items()}
    try:
        scenario = Scenario(**fields)
    except EcoboxError as error:
        # A change only seems empty if its line could not be parsed, which is already reported.
        problems += [p for p in error.problems if not (problems and EMPTY_CHANGE in p.text)]
    if problems:
        raise EcoboxError(*problems)
    files.omit_unused()
    return scenario, [path, *files.tables]


def scenario_to_toml(scenario: Scenario, path: Path | None = None) -> str:
    """Format a scenario with the values of its time series, and its model relative to `path`."""
    document = scenario.to_dict()
    dynamics, changes = document.pop("dynamics", {}), document.pop("changes", [])
    alternatives = document.pop("alternatives", {})
    if scenario.model and path:
        document["model"] = _format_relative_path(Path(scenario.model), path.parent)
    document["years"] = scenario.years
    groups = dynamics.pop("groups", {})
    blocks = [format_pairs({"format": FORMAT} | document)]
    blocks += format_table("dynamics", dynamics) if dynamics else []
    for name, fields in groups.items():
        blocks += format_table(f"dynamics.groups.{format_key(name)}", fields)
    blocks += [f"[[changes]]\n{format_pairs(change)}" for change in changes]
    if not all(alternatives.values()):  # an alternative without changes can only be written as []
        return "\n".join([*blocks, f"[alternatives]\n{format_pairs(alternatives)}"])
    for name, own in alternatives.items():
        blocks += [f"[[alternatives.{format_key(name)}]]\n{format_pairs(change)}" for change in own]
    return "\n".join(blocks)


def _format_relative_path(model: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(model.resolve(), folder.resolve())).as_posix()
    except ValueError:  # the two paths are on different drives
        return model.resolve().as_posix()
