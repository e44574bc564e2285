"""A number with its uncertainty and source."""

import math
from numbers import Real
from typing import Any, Self

from ecobox.errors import EcoboxError
from ecobox.limits import MAX_NUMBER
from ecobox.text import quote


class Value(float):
    """A number that carries its uncertainty and its source, and is otherwise a plain float.

    `cv` is the coefficient of variation: the standard deviation divided by the value.
    """

    __slots__ = ("_cv", "_source")
    _cv: float | None
    _source: str | None

    def __new__(cls, value: float, cv: float | None = None, source: str | None = None) -> Self:
        if not is_number(value):
            raise EcoboxError(f"value {not_a_number(value)}")
        if cv is not None and not (is_number(cv) and 0 <= as_float(cv) <= MAX_NUMBER):
            raise EcoboxError(f"cv is {cv!r}; give a number of 0 or more, such as 0.3 for 30%.")
        if not isinstance(source, str | None):
            raise EcoboxError(f"source is {source!r}; put it in quotes.")
        self = super().__new__(cls, as_float(value))
        self._cv = None if cv is None else float(cv)
        self._source = source
        return self

    @property
    def cv(self) -> float | None:
        return self._cv

    @property
    def source(self) -> str | None:
        return self._source

    def to_dict(self) -> dict[str, Any]:
        """As it is written in a model file."""
        entries = {"value": float(self), "cv": self.cv, "source": self.source}
        return {key: entry for key, entry in entries.items() if entry is not None}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (float(self), self.cv, self.source)

    def __repr__(self) -> str:
        return f"Value({', '.join(f'{key}={entry!r}' for key, entry in self.to_dict().items())})"

    def __str__(self) -> str:
        return str(float(self))


def is_number(raw: object) -> bool:
    return isinstance(raw, Real) and not isinstance(raw, bool)


def as_float(number: float) -> float:
    try:
        return float(number)
    except OverflowError:  # a whole number of hundreds of digits
        return math.inf


def not_a_number(raw: object) -> str:
    if isinstance(raw, str):
        return f"is the text {quote(raw)}; write a number, with a decimal point and no quotes."
    return f"is {raw!r}; write one number."
