"""What an estimator's inputs may be. An annotation from here is checked on every call."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, TypeAlias

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError, RangeWarning, warn
from ecobox.limits import MAX_NUMBER
from ecobox.text import quote, rounded

# A number, a NumPy array or a pandas Series: an equation returns the kind it was given.
Numbers: TypeAlias = Any

_YES_OR_NO = {"true": 1.0, "yes": 1.0, "y": 1.0, "false": 0.0, "no": 0.0, "n": 0.0}


@dataclass(frozen=True)
class Domain:
    """A sample is a list of observations that gives one result; other inputs give one each.

    Samples are of one length, unless one number can stand for all the observations.
    """

    accepts: Callable[[Floats], Any]
    demand: str
    is_sample: bool = False
    parse: Callable[[Any], Any] | None = None
    can_be_one: bool = False

    def checked(self, name: str, raw: Any) -> Floats:
        try:
            numbers = np.asarray(self.parse(raw) if self.parse else raw, dtype=float)
        except (TypeError, ValueError, OverflowError):
            shown = quote(raw) if isinstance(raw, str) else repr(raw)[:80]
            raise EcoboxError(f"{name} is {shown}; it must be {self.demand}.") from None
        if self.is_sample:
            numbers = np.atleast_1d(numbers)
            if numbers.ndim > 1 or not len(numbers):
                raise EcoboxError(f"{name} must be one list of numbers, and not an empty one.")
        require(self.accepts(numbers), f"{name} is {{}}; it must be {self.demand}.", numbers)
        return numbers


def require(condition: Any, message: str, *shown: Any) -> None:
    """Raise `message`, with each {} filled from `shown` where `condition` first fails."""
    if np.all(condition):
        return
    holds, *values = np.broadcast_arrays(condition, *shown)
    first = int(np.argmin(holds))
    text = message.format(*(rounded(float(v.flat[first]), 5) or "missing" for v in values))
    raise EcoboxError(text + (f" (Entry {first + 1} of {holds.size}.)" if holds.size > 1 else ""))


def warn_outside(name: str, values: Any, low: float, high: float, unit: str, source: str) -> None:
    values = np.asarray(values)
    outside = values[(values < low) | (values > high)]
    if outside.size:
        more = f" (and {outside.size - 1:,} more)" if outside.size > 1 else ""
        span = f"{rounded(low)} to {rounded(high)}" if high < np.inf else f"from {rounded(low)}"
        warn(
            f"{name} {rounded(float(outside.flat[0]), 4)}{more} is outside the range of {source}, "
            f"{span}{unit}; the result is an extrapolation.",
            RangeWarning,
        )


def warn_if_giant(name: str, weight: Any) -> None:
    """For the papers that print no range of weights. No bony fish weighs 3 t."""
    warn_outside(name, weight, 0, 3e6, " g", "bony fish")


def enough(count: int, least: int, what: str) -> None:
    if count < least:
        raise EcoboxError(f"too few points: the fit needs {least} {what} or more, and has {count}.")


def _flag(raw: Any) -> Any:
    if np.asarray(raw).dtype.kind in "biuf":
        return raw
    return np.vectorize(lambda word: _YES_OR_NO.get(str(word).strip().lower(), word), "O")(raw)


def _positive(x: Floats) -> Any:
    return (x >= 1 / MAX_NUMBER) & (x <= MAX_NUMBER)


def _not_negative(x: Floats) -> Any:
    return (x >= 0) & (x <= MAX_NUMBER)


Real = Annotated[Numbers, Domain(np.isfinite, "a number")]
Positive = Annotated[Numbers, Domain(_positive, "a number above 0")]
NotNegative = Annotated[Numbers, Domain(_not_negative, "a number of 0 or more")]
Share = Annotated[Numbers, Domain(lambda x: _positive(x) & (x <= 1), "above 0 and at most 1")]
Level = Annotated[Numbers, Domain(lambda x: (x > 0) & (x < 1), "between 0 and 1, such as 0.95")]
Flag = Annotated[Numbers, Domain(lambda x: (x == 0) | (x == 1), "1 or 0 (yes or no)", parse=_flag)]
Celsius = Annotated[Numbers, Domain(lambda x: (x >= -2) & (x <= 45), "from -2 to 45, in °C")]
WarmCelsius = Annotated[
    Numbers,
    Domain(lambda x: (x > 0) & (x <= 45), "above 0 °C, as its logarithm is taken, and at most 45"),
]
Sample = Annotated[Numbers, Domain(np.isfinite, "a number", is_sample=True)]
PositiveSample = Annotated[Numbers, Domain(_positive, "a number above 0", is_sample=True)]
OneOrEach = Annotated[
    Numbers, Domain(_positive, "a number above 0", is_sample=True, can_be_one=True)
]
CountSample = Annotated[Numbers, Domain(_not_negative, "a number of 0 or more", is_sample=True)]
# A pandas frame, or a mapping from each heading to its column.
DataTable: TypeAlias = Mapping[str, Any] | Any
