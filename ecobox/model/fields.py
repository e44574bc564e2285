"""The numbers, names and tables that a model is made of, and what each will accept."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Annotated, Any, NoReturn, TypeVar, cast

from pydantic import AfterValidator, BeforeValidator, PlainValidator

from ecobox.errors import EcoboxError
from ecobox.limits import MAX_AGE_MONTHS, MAX_NUMBER
from ecobox.model.estimated import call_estimator
from ecobox.model.value import Value, as_float, is_number, not_a_number
from ecobox.text import UNPRINTABLE, did_you_mean, join_words, quote, tidy_name

Item = TypeVar("Item")
_TITLES = {"pb": "P/B", "qb": "Q/B", "pq": "P/Q", "ee": "EE", "z": "Z", "m": "M", "f": "F"}
GRADED_INPUTS = ("biomass", "pb", "qb", "diet", "catch")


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


def _value_from(table: Mapping[str, Any], quantities: Collection[str]) -> Value:
    if "method" in table:
        try:
            return call_estimator(table, quantities)
        except EcoboxError as error:
            raise ValueError(f"cannot be estimated: {' '.join(map(str, error.problems))}") from None
    keys = ("value", "cv", "source", "method")
    for key in table:
        if key not in keys:
            hint = did_you_mean(str(key), keys, "It can have a value or a method, cv and source.")
            hint = "Give m and f as keys of the group." if key in ("m", "f") else hint
            raise ValueError(f"has the unknown key {quote(key)}. {hint}")
    if "value" not in table:
        raise ValueError("has no value; write it as { value = 0.8, cv = 0.3 }.")
    try:
        return Value(**table)
    except EcoboxError as error:
        raise ValueError(f"cannot be read: its {error}") from None


def _number(
    accepts: Callable[[float], bool], demand: str, *quantities: str
) -> Callable[[Any], float]:
    def validate(raw: Any) -> float:
        if type(raw) is not float:
            if isinstance(raw, Mapping):
                raw = _value_from(raw, quantities)
            elif not is_number(raw):
                raise ValueError(not_a_number(raw))
            elif not isinstance(raw, Value):
                raw = as_float(raw)
        if not abs(raw) <= MAX_NUMBER:
            if abs(raw) > MAX_NUMBER:
                raise ValueError(f"is too large; the limit is {MAX_NUMBER:g}.")
            raise ValueError("is not a number (nan); leave out what is unknown.")
        if not accepts(raw):
            raise ValueError(f"is {float(raw):g}; {demand}")
        return cast(float, raw)

    return validate


def _months(raw: Any) -> int:
    if is_number(raw) and 0 <= raw <= MAX_AGE_MONTHS and raw == int(raw):
        return int(raw)
    raise ValueError(f"is {raw!r}; give a whole number of months from 0 to {MAX_AGE_MONTHS}.")


def key_title(key: str) -> str:
    """A group's key as people write it."""
    return _TITLES.get(key) or key.replace("_", " ")


def valid_name(raw: object) -> str:
    if not isinstance(raw, str):
        raise ValueError(f"has {raw!r} for a name; put names in quotes.")
    name = tidy_name(raw)
    if not name:
        raise ValueError("has an empty name; give it one.")
    if UNPRINTABLE.search(name):
        raise ValueError(f"has a control character in the name {quote(name)}; retype it.")
    return name


def find_repeats(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]


def _as_mapping(raw: Any) -> Any:
    """A pandas Series serves as a table too."""
    return raw.to_dict() if hasattr(raw, "dtype") and hasattr(raw, "to_dict") else raw


def _by_name(table: Mapping[str, Item]) -> FrozenDict[Item]:
    names = [valid_name(name) for name in table]
    if len(set(names)) < len(names):
        raise ValueError(f"names {quote(find_repeats(names)[0])} twice; keep one.")
    return FrozenDict(zip(names, table.values(), strict=True))


def _by_input(table: Mapping[str, Item]) -> FrozenDict[Item]:
    for key in table:
        if key not in GRADED_INPUTS:
            raise ValueError(f"has the key {quote(key)}; its keys are {join_words(GRADED_INPUTS)}.")
    return FrozenDict({key: table[key] for key in GRADED_INPUTS if key in table})


def _amount(*quantities: str) -> PlainValidator:
    return PlainValidator(_number(lambda x: x >= 0, "it cannot be negative.", *quantities))


def _positive(*quantities: str) -> PlainValidator:
    demand = "it must be above 0. Leave out what is unknown."
    return PlainValidator(_number(lambda x: x >= 1 / MAX_NUMBER, demand, *quantities))


def _percentages(raw: Any) -> tuple[float, float]:
    is_pair = isinstance(raw, list | tuple) and len(raw) == 2 and all(map(is_number, raw))
    if not (is_pair and 1e-6 < raw[0] <= raw[1] < 1e6):
        raise ValueError(f"is {raw!r}; give two percentages above 0, the lower first: [3, 6].")
    return float(raw[0]), float(raw[1])


def _names(raw: Any) -> tuple[str, ...]:
    if not isinstance(raw, list | tuple):
        raise ValueError(f'is {raw!r}; write a list of names, such as ["Sardine", "Shrimp"].')
    return tuple(dict.fromkeys(map(valid_name, raw)))


Signed = Annotated[float, PlainValidator(_number(lambda _: True, ""))]
Amount = Annotated[float, _amount()]
Positive = Annotated[float, _positive()]
Biomass = Annotated[float, _positive("biomass")]
TotalMortality = Annotated[float, _positive("z", "m")]
NaturalMortality = Annotated[float, _amount("m")]
FishingMortality = Annotated[float, _amount("f")]
ConsumptionRate = Annotated[float, _amount("qb")]
Percentages = Annotated[tuple[float, float], PlainValidator(_percentages)]
Names = Annotated[tuple[str, ...], PlainValidator(_names)]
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
ByInput = Annotated[Mapping[str, Item], AfterValidator(_by_input)]
ByName = Annotated[Mapping[str, Item], BeforeValidator(_as_mapping), AfterValidator(_by_name)]
