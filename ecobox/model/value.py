"""A number with its uncertainty and source."""

import math
from numbers import Real
from typing import Any, Self

from ecobox.errors import EcoboxError
from ecobox.limits import MAX_NUMBER
from ecobox.text import quote


class Value(float):
    """A number that carries its uncertainty and its source.

    Use it in place of any number in a `Group`, a `Fleet` or `Stanzas`, except an age. In a model
    file it is written ``{ value = 0.8, cv = 0.3, source = "trawl survey" }``.

    Parameters
    ----------
    value : float
        The number, in the unit of the key that it is given for.
    cv : float, optional
        The coefficient of variation: the standard deviation divided by the value. 0.3 is 30%.
        `sample` and `repair` use it.
    source : str, optional
        Where the number comes from. `FoodWeb.origins` and the report show it.

    Raises
    ------
    EcoboxError
        If `value` is not a number, `cv` is not a number of 0 or more, or `source` is not text.

    Notes
    -----
    A `Value` is a float. Arithmetic on it gives a plain float, without a CV or a source.

    Examples
    --------
    >>> biomass = ecobox.Value(0.8, cv=0.3, source="trawl survey")
    >>> biomass.cv
    0.3
    >>> biomass * 2
    1.6
    """

    __slots__ = ("_cv", "_source")
    _cv: float | None
    _source: str | None

    def __new__(cls, value: float, cv: float | None = None, source: str | None = None) -> Self:
        if not is_number(value):
            raise EcoboxError(f"value {_describe_non_number(value)}")
        if cv is not None and not (is_number(cv) and 0 <= _as_float(cv) <= MAX_NUMBER):
            raise EcoboxError(f"cv is {cv!r}; give a number of 0 or more, such as 0.3 for 30%.")
        if not isinstance(source, str | None):
            raise EcoboxError(f"source is {source!r}; write it as text in quotes.")
        self = super().__new__(cls, _as_float(value))
        self._cv = None if cv is None else float(cv)
        self._source = source
        return self

    @property
    def cv(self) -> float | None:
        """The coefficient of variation, or None if none was given."""
        return self._cv

    @property
    def source(self) -> str | None:
        """Where the number comes from, or None if no source was given."""
        return self._source

    def to_dict(self) -> dict[str, Any]:
        """Return the number as it is written in a model file.

        Returns
        -------
        dict
            The key ``value``, and the keys ``cv`` and ``source`` if they were given.
        """
        entries = {"value": float(self), "cv": self.cv, "source": self.source}
        return {key: entry for key, entry in entries.items() if entry is not None}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (float(self), self.cv, self.source)

    def __repr__(self) -> str:
        return f"Value({', '.join(f'{key}={entry!r}' for key, entry in self.to_dict().items())})"

    def __str__(self) -> str:
        return str(float(self))


def is_number(raw: object) -> bool:
    """Tell whether an input is a real number. True and False do not count."""
    return isinstance(raw, Real) and not isinstance(raw, bool)


def read_number(raw: Any) -> float:
    """Return an input as a plain float, or raise a ValueError that says why it is not a number."""
    if not is_number(raw):
        raise ValueError(_describe_non_number(raw))
    return _as_float(raw)


def _as_float(number: float) -> float:
    try:
        return float(number)
    except OverflowError:  # a whole number of hundreds of digits
        return math.inf


def _describe_non_number(raw: object) -> str:
    if isinstance(raw, str):
        return f"is the text {quote(raw)}; write a number, with a decimal point and no quotes."
    return f"is {raw!r}; write one number."
