"""The numbers, names and tables that a model is made of, and what each will accept."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import Annotated, Any, NoReturn, Self, TypeVar, cast

from pydantic import AfterValidator, BeforeValidator, PlainValidator

from ecobox.errors import EcoboxError
from ecobox.limits import MAX_AGE_MONTHS, MAX_NUMBER
from ecobox.text import UNPRINTABLE, did_you_mean, quoted, tidy_name

Item = TypeVar("Item")


class Value(float):
    """A number that carries its uncertainty and its source, and is otherwise a plain float.

    `cv` is the coefficient of variation: the standard deviation divided by the value.
    """

    __slots__ = ("_cv", "_source")
    _cv: float | None
    _source: str | None

    def __new__(cls, value: float, cv: float | None = None, source: str | None = None) -> Self:
        if not _is_number(value):
            raise EcoboxError(f"value {_not_a_number(value)}")
        if cv is not None and not (_is_number(cv) and 0 <= _as_float(cv) <= MAX_NUMBER):
            raise EcoboxError(f"cv is {cv!r}; give a number of 0 or more, such as 0.3 for 30%.")
        if not isinstance(source, str | None):
            raise EcoboxError(f"source is {source!r}; put it in quotes.")
        self = super().__new__(cls, _as_float(value))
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
        return Value, (float(self), self.cv, self.source)

    def __repr__(self) -> str:
        return f"Value({', '.join(f'{key}={entry!r}' for key, entry in self.to_dict().items())})"

    def __str__(self) -> str:
        return str(float(self))


class ImmutableError(EcoboxError, TypeError):
    def __init__(self, *_: object) -> None:
        super().__init__("A model cannot be changed in place; replace() gives a changed copy.")


class FrozenDict(dict[str, Item]):
    """A table that cannot be changed after it has been validated."""

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise ImmutableError

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


def _is_number(raw: object) -> bool:
    return isinstance(raw, Real) and not isinstance(raw, bool)


def _as_float(number: float) -> float:
    try:
        return float(number)
    except OverflowError:  # a whole number of hundreds of digits
        return math.inf


def _not_a_number(raw: object) -> str:
    if isinstance(raw, str):
        return f"is the text {quoted(raw)}; write a number, with a decimal point and no quotes."
    return f"is {raw!r}; write one number."


def _value_from(table: Mapping[str, Any]) -> Value:
    keys = ("value", "cv", "source")
    for key in table:
        if key not in keys:
            hint = did_you_mean(str(key), keys, "A number can have value, cv and source.")
            raise ValueError(f"has the unknown key {quoted(key)}. {hint}")
    if "value" not in table:
        raise ValueError("has no value; write it as { value = 0.8, cv = 0.3 }.")
    try:
        return Value(**table)
    except EcoboxError as error:
        raise ValueError(f"cannot be read: its {error}") from None


def _number(accepts: Callable[[float], bool], demand: str) -> Callable[[Any], float]:
    def validate(raw: Any) -> float:
        if type(raw) is not float:
            if isinstance(raw, Mapping):
                raw = _value_from(raw)
            elif not _is_number(raw):
                raise ValueError(_not_a_number(raw))
            elif not isinstance(raw, Value):
                raw = _as_float(raw)
        if not abs(raw) <= MAX_NUMBER:
            if abs(raw) > MAX_NUMBER:
                raise ValueError(f"is too large; the limit is {MAX_NUMBER:g}.")
            raise ValueError("is not a number (nan); leave out what is unknown.")
        if not accepts(raw):
            raise ValueError(f"is {float(raw):g}; {demand}")
        return cast(float, raw)

    return validate


def _months(raw: Any) -> int:
    if _is_number(raw) and 0 <= raw <= MAX_AGE_MONTHS and raw == int(raw):
        return int(raw)
    raise ValueError(f"is {raw!r}; give a whole number of months from 0 to {MAX_AGE_MONTHS}.")


def valid_name(raw: object) -> str:
    if not isinstance(raw, str):
        raise ValueError(f"has {raw!r} for a name; put names in quotes.")
    name = tidy_name(raw)
    if not name:
        raise ValueError("has an empty name; give it one.")
    if UNPRINTABLE.search(name):
        raise ValueError(f"has a control character in the name {quoted(name)}; retype it.")
    return name


def repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]


def _as_mapping(raw: Any) -> Any:
    """A pandas Series serves as a table too."""
    return raw.to_dict() if hasattr(raw, "dtype") and hasattr(raw, "to_dict") else raw


def _by_name(table: Mapping[str, Item]) -> FrozenDict[Item]:
    names = [valid_name(name) for name in table]
    if len(set(names)) < len(names):
        raise ValueError(f"names {quoted(repeated(names)[0])} twice; keep one.")
    return FrozenDict(zip(names, table.values(), strict=True))


Signed = Annotated[float, PlainValidator(_number(lambda _: True, ""))]
Amount = Annotated[float, PlainValidator(_number(lambda x: x >= 0, "it cannot be negative."))]
Positive = Annotated[
    float,
    PlainValidator(
        _number(lambda x: x >= 1 / MAX_NUMBER, "it must be above 0. Leave out what is unknown.")
    ),
]
Share = Annotated[
    float,
    PlainValidator(_number(lambda x: 0 <= x <= 1, "give a share from 0 to 1 (0.2 for 20%).")),
]
PositiveShare = Annotated[
    float, PlainValidator(_number(lambda x: 0 < x <= 1, "give a share above 0 and at most 1."))
]
InnerShare = Annotated[
    float, PlainValidator(_number(lambda x: 0 < x < 1, "it must lie between 0 and 1."))
]
Months = Annotated[int, PlainValidator(_months)]
Name = Annotated[str, PlainValidator(valid_name)]
ByName = Annotated[Mapping[str, Item], BeforeValidator(_as_mapping), AfterValidator(_by_name)]
