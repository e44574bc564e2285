"""The versions of the models that the open pages are showing.

A state never changes: an edit makes a new state, and the page keeps its key. So a refused edit
loses nothing, Undo goes back to the previous key, and two windows do not disturb each other.
"""

import secrets
import threading
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path

from ecobox import FoodWeb, Model, Scenario, balance
from ecobox.errors import EcoboxError, Problem, collect_warnings
from ecobox.model import get_origin

_MAX_STATES_KEPT = 2_000


@dataclass(frozen=True)
class OpenedModel:
    """A model as it was opened, with the scenario that came with it and the notes from reading.

    `path` is None for a file that was uploaded through the page.
    """

    model: Model
    path: Path | None
    notes: tuple[str, ...] = ()
    scenario: Scenario | None = None
    scenario_notes: tuple[str, ...] = ()
    key: str = field(default_factory=partial(secrets.token_hex, 12))

    @property
    def label(self) -> str:
        """The name of the model's file."""
        return get_origin(self.model).label


@dataclass(frozen=True, eq=False)
class State:
    """One version of an opened model. `previous` is the key of the state that Undo returns to."""

    opened: OpenedModel
    model: Model
    previous: str | None = None
    key: str = field(default_factory=partial(secrets.token_hex, 12))

    @property
    def is_edited(self) -> bool:
        """Whether the model was edited or repaired after it was opened."""
        return self.model is not self.opened.model

    @property
    def path(self) -> Path | None:
        """The file on this computer that holds exactly this model, if there is one."""
        return None if self.is_edited else self.opened.path

    @property
    def web(self) -> FoodWeb | None:
        """The food web, or None if the model cannot be solved."""
        return _solve(self)[0]

    @property
    def problems(self) -> tuple[Problem, ...]:
        """The reasons why the model cannot be solved, if any."""
        return _solve(self)[1]

    def with_model(self, model: Model) -> "State":
        """Make the next state, which holds a changed model."""
        return State(self.opened, model, previous=self.key)


@lru_cache(maxsize=4)  # a food web takes far more memory than its model
def _solve(state: State) -> tuple[FoodWeb | None, tuple[Problem, ...]]:
    with collect_warnings():  # the food web keeps the warnings as its notes
        try:
            return balance(state.model), ()
        except EcoboxError as error:
            return None, tuple(replace(problem, file="") for problem in error.problems)


class StateStore:
    """The state that the explorer started with, and the most recent other states."""

    def __init__(self, first: OpenedModel) -> None:
        self.first = State(first, first.model)
        self._states: dict[str, State] = {}
        self._lock = threading.Lock()

    def add(self, state: State) -> State:
        """Store a state and return it. If the store is full, the oldest state is dropped."""
        with self._lock:
            self._states[state.key] = state
            if len(self._states) > _MAX_STATES_KEPT:
                del self._states[next(iter(self._states))]
        return state

    def find(self, key: str | None) -> State | None:
        """Return the state with this key, or None if it is not stored."""
        return self.first if key == self.first.key else self._states.get(key or "")
