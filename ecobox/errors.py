"""What ecobox raises and warns of."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from pathlib import Path


@dataclass(frozen=True)
class Problem:
    """One fault in the input: where it is, and in `text` what it is and what would fix it."""

    text: str
    where: str = ""
    file: str = ""
    keys: tuple[str, ...] = ()

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.where, self.text) if part)


class EcoboxError(Exception):
    """The input cannot be used. `problems` holds every fault that was found."""

    def __init__(self, *problems: Problem | str) -> None:
        super().__init__(*problems)
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def in_file(self, file: Path | str) -> "EcoboxError":
        """The same error, with `file` on each problem that names none."""
        return EcoboxError(*(replace(p, file=p.file or str(file)) for p in self.problems))


class EcoboxWarning(UserWarning):
    """The base of every warning that ecobox gives."""


class InputWarning(EcoboxWarning):
    """An input was adjusted, left out or contradicted, and the work went on."""


class RangeWarning(EcoboxWarning):
    """An estimator was used outside the data that it was fitted to."""


class SimulationWarning(EcoboxWarning):
    """In a run, a group collapsed, blew up or could not supply its catch."""


Collected = list[tuple[str, type[EcoboxWarning]]]
_collected: ContextVar[Collected | None] = ContextVar("collected warnings", default=None)


@contextmanager
def collect_warnings() -> Iterator[Collected]:
    """Hold back the warnings given inside, for a caller that knows where they belong."""
    found: Collected = []
    token = _collected.set(found)
    try:
        yield found
    finally:
        _collected.reset(token)


def warn(message: str, category: type[EcoboxWarning] = InputWarning) -> None:
    """Warn at the user's own line, however deep in the library the cause was met."""
    if (found := _collected.get()) is not None:
        found += [] if (message, category) in found else [(message, category)]
        return
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("ecobox."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
