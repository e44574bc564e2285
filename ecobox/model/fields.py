"""The types of a record's fields: numbers, names and tables, and the inputs that each accepts.

A validator raises a ValueError whose text completes a sentence that starts with the key.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Annotated, Any, NoReturn, TypeVar, cast

from pydantic import AfterValidator, BeforeValidator, PlainValidator

from ecobox.errors import EcoboxError
from ecobox.limits import MAX_AGE_MONTHS, MAX_NUMBER
from ecobox.model.estimated import call_estimator
from ecobox.model.value import Value, is_number, read_number
from ecobox.text import UNPRINTABLE, did_you_mean, join_words, quote, tidy_name

Item = TypeVar("Item")
_TITLES = {"pb": "P/B", "qb": "Q/B", "pq": "P/Q", "ee": "EE", "z": "Z", "m": "M", "f": "F"}
PEDIGREE_INPUTS = ("biomass", "pb", "qb", "diet", "catch")
PROPORTION_ADVICE = "give a proportion from 0 to 1 (0.2 for 20%)."


class ImmutableError(EcoboxError, TypeError):
    """Raised on an attempt to change a record, or one of its tables, in place."""

    def __init__(self, *_: object) -> None:
        super().__init__(
            "a model or scenario cannot be changed in place; use replace() for a copy."
        )


class FrozenDict(dict[str, Item]):
    """A table that cannot be changed after it has been validated."""

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise ImmutableError

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


def _read_value(table: Mapping[str, Any], quantities: Collection[str]) -> Value:
    if "method" in table:
        try:
            return call_estimator(table, quantities)
        except EcoboxError as error:
            raise ValueError(f"cannot be estimated: {' '.join(map(str, error.problems))}") from None
    keys = ("value", "cv", "source", "method")
    for key in table:
        if key not in keys:
            hint = did_you_mean(str(key), keys, "The keys are value (or method), cv and source.")
            hint = "Give m and f as keys of the group." if key in ("m", "f") else hint
            raise ValueError(f"has the unknown key {quote(key)}. {hint}")
    if "value" not in table:
        raise ValueError("has no value; write it as { value = 0.8, cv = 0.3 }.")
    try:
        return Value(**table)
    except EcoboxError as error:
        raise ValueError(f"cannot be read: its {error}") from None


def _number(accepts: Callable[[float], bool], advice: str, *quantities: str) -> PlainValidator:
    """Build the validator of a number, which an estimator of one of `quantities` may supply."""

    def validate(raw: Any) -> float:
        if type(raw) is not float and not isinstance(raw, Value):
            raw = _read_value(raw, quantities) if isinstance(raw, Mapping) else read_number(raw)
        if not abs(raw) <= MAX_NUMBER:
            if abs(raw) > MAX_NUMBER:
                raise ValueError(f"is too large; the limit is {MAX_NUMBER:g}.")
            raise ValueError("is not a number (nan); leave out what is unknown.")
        if not accepts(raw):
            raise ValueError(f"is {float(raw):g}; {advice}")
        return cast(float, raw)

    return PlainValidator(validate)


def _read_months(raw: Any) -> int:
    if is_number(raw) and 0 <= raw <= MAX_AGE_MONTHS and raw == int(raw):
        return int(raw)
    raise ValueError(f"is {raw!r}; give a whole number of months from 0 to {MAX_AGE_MONTHS}.")


def format_key(key: str) -> str:
    """Return the symbol or the words for a group's key: "P/B" for `pb`."""
    return _TITLES.get(key) or key.replace("_", " ")


def read_name(raw: object) -> str:
    """Return a name tidied, or raise a ValueError that says why it cannot be a name."""
    if not isinstance(raw, str):
        raise ValueError(f"has {raw!r} as a name; a name must be text in quotes.")
    name = tidy_name(raw)
    if not name:
        raise ValueError("has an empty name; type a name.")
    if UNPRINTABLE.search(name):
        raise ValueError(f"has a control character in the name {quote(name)}; type it again.")
    return name


def find_repeats(names: Iterable[str]) -> list[str]:
    """Return the names that occur more than once."""
    return [name for name, count in Counter(names).items() if count > 1]


def _as_mapping(raw: Any) -> Any:
    """Convert a pandas Series to a dict, so that it can serve as a table."""
    return raw.to_dict() if hasattr(raw, "dtype") and hasattr(raw, "to_dict") else raw


def _freeze_by_name(table: Mapping[str, Item]) -> FrozenDict[Item]:
    names = [read_name(name) for name in table]
    if len(set(names)) < len(names):
        raise ValueError(f"names {quote(find_repeats(names)[0])} twice; keep one.")
    return FrozenDict(zip(names, table.values(), strict=True))


def _freeze_pedigree(table: Mapping[str, Item]) -> FrozenDict[Item]:
    for key in table:
        if key not in PEDIGREE_INPUTS:
            raise ValueError(
                f"has the key {quote(key)}; its keys are {join_words(PEDIGREE_INPUTS)}."
            )
    return FrozenDict({key: table[key] for key in PEDIGREE_INPUTS if key in table})


def _amount(*quantities: str) -> PlainValidator:
    return _number(lambda x: x >= 0, "it cannot be negative.", *quantities)


def _positive(*quantities: str) -> PlainValidator:
    advice = "it must be above 0. Leave out what is unknown."
    return _number(lambda x: x >= 1 / MAX_NUMBER, advice, *quantities)


def _biomass() -> PlainValidator:
    advice = "it must be above 0, or 0 for a group that is absent. Leave out what is unknown."
    return _number(lambda x: x == 0 or x >= 1 / MAX_NUMBER, advice, "biomass")


def _read_percent_range(raw: Any) -> tuple[float, float]:
    is_pair = isinstance(raw, list | tuple) and len(raw) == 2 and all(map(is_number, raw))
    if not (is_pair and 1e-6 < raw[0] <= raw[1] < 1e6):
        raise ValueError(f"is {raw!r}; give two percentages above 0, the lower first: [3, 6].")
    return float(raw[0]), float(raw[1])


def _read_names(raw: Any) -> tuple[str, ...]:
    if not isinstance(raw, list | tuple):
        raise ValueError(f'is {raw!r}; write a list of names, such as ["Sardine", "Shrimp"].')
    return tuple(dict.fromkeys(map(read_name, raw)))


Signed = Annotated[float, _number(lambda _: True, "")]
Amount = Annotated[float, _amount()]
Positive = Annotated[float, _positive()]
Biomass = Annotated[float, _biomass()]
TotalMortality = Annotated[float, _positive("z", "m")]
NaturalMortality = Annotated[float, _amount("m")]
FishingMortality = Annotated[float, _amount("f")]
ConsumptionRate = Annotated[float, _amount("qb")]
PercentRange = Annotated[tuple[float, float], PlainValidator(_read_percent_range)]
Names = Annotated[tuple[str, ...], PlainValidator(_read_names)]
Proportion = Annotated[float, _number(lambda x: 0 <= x <= 1, PROPORTION_ADVICE)]
AreaFraction = Annotated[float, _number(lambda x: 0 < x <= 1, "it must be above 0 and at most 1.")]
BetweenZeroAndOne = Annotated[
    float, _number(lambda x: 0 < x < 1, "it must be above 0 and below 1.")
]
Months = Annotated[int, PlainValidator(_read_months)]
Name = Annotated[str, PlainValidator(read_name)]
Pedigree = Annotated[Mapping[str, Item], AfterValidator(_freeze_pedigree)]
ByName = Annotated[
    Mapping[str, Item], BeforeValidator(_as_mapping), AfterValidator(_freeze_by_name)
]
