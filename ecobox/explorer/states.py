"""The models that pages are looking at.

A state never changes: an edit makes a new one, and the page holds its key. So a refused edit loses
nothing, undoing is going back a key, and two windows do not disturb each other.
"""

import secrets
import threading
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path

from ecobox import Model, balance
from ecobox.errors import EcoboxError, Problem, collect_warnings
from ecobox.massbalance import FoodWeb
from ecobox.model import Scenario, get_origin

_MOST_KEPT = 2_000


@dataclass(frozen=True)
class Source:
    """`path` is None for a file that came through the page. `scenario` is the one beside it."""

    model: Model
    path: Path | None
    notes: tuple[str, ...] = ()
    scenario: Scenario | None = None
    scenario_notes: tuple[str, ...] = ()
    key: str = field(default_factory=partial(secrets.token_hex, 12))

    @property
    def label(self) -> str:
        return get_origin(self.model).label


@dataclass(frozen=True, eq=False)
class State:
    source: Source
    model: Model
    previous: str | None = None
    key: str = field(default_factory=partial(secrets.token_hex, 12))

    @property
    def is_edited(self) -> bool:
        return self.model is not self.source.model

    @property
    def path(self) -> Path | None:
        """Of a file that holds this very model."""
        return None if self.is_edited else self.source.path

    @property
    def web(self) -> FoodWeb | None:
        """None if the model cannot be solved, and then `problems` says why."""
        return _balanced(self)[0]

    @property
    def problems(self) -> tuple[Problem, ...]:
        return _balanced(self)[1]

    def after(self, model: Model) -> "State":
        return State(self.source, model, previous=self.key)


@lru_cache(maxsize=4)  # a web takes far more memory than its model
def _balanced(state: State) -> tuple[FoodWeb | None, tuple[Problem, ...]]:
    with collect_warnings():  # the web keeps them as its notes
        try:
            return balance(state.model), ()
        except EcoboxError as error:
            return None, tuple(replace(problem, file="") for problem in error.problems)


class States:
    def __init__(self, first: Source) -> None:
        self.first = State(first, first.model)
        self._kept: dict[str, State] = {}
        self._lock = threading.Lock()

    def keep(self, state: State) -> State:
        with self._lock:
            self._kept[state.key] = state
            if len(self._kept) > _MOST_KEPT:
                del self._kept[next(iter(self._kept))]
        return state

    def find(self, key: str | None) -> State | None:
        return self.first if key == self.first.key else self._kept.get(key or "")
