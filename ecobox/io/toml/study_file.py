"""A yield study in a TOML file: a [pope], [curve] or [two_species] table."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ecobox.errors import EcoboxError, Problem, warn
from ecobox.io.data_files import read_columns
from ecobox.io.files import resolve_reference
from ecobox.io.tables import read_text
from ecobox.io.toml.model_file import take_format
from ecobox.io.toml.syntax import parse
from ecobox.yields.inputs import require_keys
from ecobox.yields.studies import STUDIES, Study

_HEADER = re.compile(r"^[ \t]*\[ *(pope|curve|two.species) *[.\]]", re.MULTILINE | re.IGNORECASE)


@dataclass(frozen=True)
class StudyFile:
    name: str
    description: str
    study: Study
    files: tuple[Path, ...]


def is_study(path: Path) -> bool:
    try:
        text = read_text(path, [], most=200_000)
    except EcoboxError:
        return False  # whoever reads it next says why
    return bool(_HEADER.search(text)) and "[groups" not in text


def read_study(path: Path) -> StudyFile:
    notes: list[str] = []
    problems: list[Problem] = []
    try:
        fields = parse(read_text(path, notes), problems)
        if problems:
            raise EcoboxError(*problems)
        take_format(fields)
        fields = {key.casefold().replace("-", "_"): entry for key, entry in fields.items()}
        kind = next((key for key in STUDIES if isinstance(fields.get(key), dict)), "pope")
        require_keys(fields, [kind], ["name", "description"])
        inputs, files = dict(fields[kind]), [path]
        try:
            if kind == "curve" and isinstance(inputs.get("data"), str):
                files.append(resolve_reference(path.parent, inputs.pop("data")))
                inputs |= read_catch_and_effort(files[-1])
            study = STUDIES[kind](inputs)
        except EcoboxError as error:
            raise EcoboxError(
                *(replace(p, where=p.where or kind) for p in error.problems)
            ) from None
    except EcoboxError as error:
        raise error.in_file(path) from None
    for note in notes:
        warn(note)
    return StudyFile(
        str(fields.get("name", "")), str(fields.get("description", "")), study, tuple(files)
    )


def read_catch_and_effort(path: Path) -> dict[str, Any]:
    """In whatever units the file has. A year without fishing says nothing about the curve."""
    notes: list[str] = []
    columns = read_columns(path, {"catch": "any", "effort": "any"}, notes, complete=True)
    if missing := [key for key in ("catch", "effort") if key not in columns]:
        raise EcoboxError(f"it has no column named {missing[0]}.").in_file(path)
    pairs = [pair for pair in zip(columns["catch"], columns["effort"], strict=True) if any(pair)]
    if idle := len(columns["catch"]) - len(pairs):
        notes.append(
            f"{idle} of the rows of {path.name} have no catch and no effort, and were left out."
        )
    for note in notes:
        warn(note)
    return {"catch": [catch for catch, _ in pairs], "effort": [effort for _, effort in pairs]}
