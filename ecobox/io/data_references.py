"""Read the files of field data that the estimators in a model file refer to."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ecobox.errors import EcoboxError, Problem
from ecobox.io.files import resolve_reference
from ecobox.io.tables import Account


@dataclass
class DataFiles:
    """Reads the data files that the estimators in a model file name, relative to `folder`.

    `paths` collects the files that were read.
    """

    folder: Path
    account: Account
    paths: list[Path] = field(default_factory=list)

    def insert_data(self, part: Any, where: str) -> list[Problem]:
        """Replace each file name in a group or fleet with the file's columns; return the problems.

        An entry whose file cannot be read is removed.
        """
        problems = []
        for key in list(part) if isinstance(part, dict) else ():
            try:
                self._insert_into(part[key])
            except EcoboxError as error:
                problems += [replace(p, where=where, keys=(key,)) for p in error.problems]
                del part[key]
        return problems

    def _insert_into(self, entry: Any) -> None:
        if not isinstance(entry, dict):
            return
        for inner in entry.values():
            self._insert_into(inner)
        if "method" in entry and isinstance(name := entry.get("data"), str):
            # Most models name no data file, and so need not load these.
            from ecobox.estimators.registry import get_method
            from ecobox.io.data_files import read_samples

            path = resolve_reference(self.folder, name)
            entry["data"] = read_samples(path, [get_method(entry["method"])], self.account)
            entry.setdefault("source", name)
            self.paths.append(path)
