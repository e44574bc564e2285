"""Read a yield study: a TOML file with a [pope], [curve] or [two_species] table."""

from dataclasses import dataclass, replace
from pathlib import Path

from ecobox.errors import EcoboxError, Problem
from ecobox.io.data_files import Columns, read_columns
from ecobox.io.files import file_error, name_file_in_errors, resolve_reference
from ecobox.io.notes import warn_notes
from ecobox.io.tables import read_text
from ecobox.io.toml.parsing import parse_toml, pop_format
from ecobox.text import pluralise
from ecobox.yields.inputs import require_keys
from ecobox.yields.studies import STUDIES, Study


@dataclass(frozen=True)
class StudyFile:
    """A yield study with its name and description, and the `files` that it was read from."""

    name: str
    description: str
    study: Study
    files: tuple[Path, ...]


def read_study(path: Path) -> StudyFile:
    """Read a yield study, with the catch and effort data that it names."""
    notes: list[str] = []
    problems: list[Problem] = []
    with name_file_in_errors(path):
        fields = parse_toml(read_text(path, notes), problems)
        if problems:
            raise EcoboxError(*problems)
        pop_format(fields)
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
            located = (replace(problem, where=problem.where or kind) for problem in error.problems)
            raise EcoboxError(*located) from None
    warn_notes(notes)
    name, description = (str(fields.get(key, "")) for key in ("name", "description"))
    return StudyFile(name, description, study, tuple(files))


def read_catch_and_effort(path: Path) -> Columns:
    """Read catch and effort in the file's own units.

    Years without fishing are skipped, because they say nothing about the yield curve.
    """
    notes: list[str] = []
    columns = read_columns(path, {"catch": "any", "effort": "any"}, notes, complete=True)
    if missing := [key for key in ("catch", "effort") if key not in columns]:
        raise file_error(path, f"the table has no column named {missing[0]}.")
    pairs = [pair for pair in zip(columns["catch"], columns["effort"], strict=True) if any(pair)]
    if idle := len(columns["catch"]) - len(pairs):
        rows = pluralise(idle, "row")
        notes.append(f"ecobox skipped {rows} of {path.name} with no catch and no effort.")
    warn_notes(notes)
    return {"catch": [catch for catch, _ in pairs], "effort": [effort for _, effort in pairs]}
