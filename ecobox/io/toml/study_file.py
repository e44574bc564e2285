"""Read a yield study: a TOML file with a [pope], [curve] or [two_species] table."""

from dataclasses import dataclass, replace
from pathlib import Path

from ecobox.errors import EcoboxError, Problem
from ecobox.io.data_files import read_catch_and_effort
from ecobox.io.files import name_file_in_errors, resolve_reference
from ecobox.io.tables import keep_account, read_text
from ecobox.io.toml.parsing import parse_toml, pop_format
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
    problems: list[Problem] = []
    with keep_account(path, names_file=False) as account, name_file_in_errors(path):
        account.use_file(path, "yield study")
        fields = parse_toml(read_text(path, account.notes), problems)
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
    name, description = (str(fields.get(key, "")) for key in ("name", "description"))
    return StudyFile(name, description, study, tuple(files))
