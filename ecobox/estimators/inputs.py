"""The values that each kind of input may take, and the errors and warnings for other values.

`@equation` checks every argument that is annotated with one of the types at the end of this module.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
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
    """The values that a numeric input may take.

    `accepts` tests each value, and `requirement` completes the error message "it must be ...".
    `parse` converts text to numbers before the test.

    An input with `is_sample` is a list of observations that together give one result. Any other
    input gives one result for each of its values. The samples of a call must have the same length,
    except that with `can_be_one` a single number applies to every observation.
    """

    accepts: Callable[[Floats], Any]
    requirement: str
    is_sample: bool = False
    parse: Callable[[Any], Any] | None = None
    can_be_one: bool = False

    def convert(self, name: str, raw: Any) -> Floats:
        """Convert the input `name` to an array, and raise an error if it is outside the domain."""
        try:
            numbers = np.asarray(self.parse(raw) if self.parse else raw, dtype=float)
        except (TypeError, ValueError, OverflowError):
            shown = quote(raw) if isinstance(raw, str) else repr(raw)[:80]
            raise EcoboxError(f"{name} is {shown}; it must be {self.requirement}.") from None
        if self.is_sample:
            numbers = np.atleast_1d(numbers)
            if numbers.ndim > 1 or not len(numbers):
                raise EcoboxError(f"{name} must be a single list of one or more numbers.")
        require(self.accepts(numbers), f"{name} is {{}}; it must be {self.requirement}.", numbers)
        return numbers


def require(condition: Any, message: str, *shown: Any) -> None:
    """Raise `message` unless `condition` holds everywhere.

    Each {} in the message is filled from `shown`, at the first entry where the condition fails.
    """
    if np.all(condition):
        return
    holds, *values = np.broadcast_arrays(condition, *shown)
    first = int(np.argmin(holds))
    text = message.format(*(rounded(float(v.flat[first]), 5) or "missing" for v in values))
    raise EcoboxError(text + (f" (Entry {first + 1} of {holds.size}.)" if holds.size > 1 else ""))


def warn_outside(name: str, values: Any, low: float, high: float, unit: str, source: str) -> None:
    """Warn if any value of the input `name` is outside the range of the data called `source`."""
    values = np.asarray(values)
    outside = values[(values < low) | (values > high)]
    if outside.size:
        more = f" (and {outside.size - 1:,} more)" if outside.size > 1 else ""
        span = f"{rounded(low)} to {rounded(high)}" if high < np.inf else f"at least {rounded(low)}"
        warn(
            f"{name} {rounded(float(outside.flat[0]), 4)}{more} is outside the range of {source} "
            f"({span}{unit}), so the result is an extrapolation.",
            RangeWarning,
        )


def warn_if_too_heavy(name: str, weight: Any) -> None:
    """Warn of a weight above 3 t, which no bony fish reaches, if a paper gives no range."""
    warn_outside(name, weight, 0, 3e6, " g", "bony fish")


def require_points(count: int, minimum: int, noun: str) -> None:
    """Refuse a fit to fewer than `minimum` points. `noun` says what the points are."""
    if count < minimum:
        raise EcoboxError(f"too few points: at least {minimum} {noun} are needed, not {count}.")


def _read_flags(raw: Any) -> Any:
    if np.asarray(raw).dtype.kind in "biuf":
        return raw
    return np.vectorize(lambda word: _YES_OR_NO.get(str(word).strip().lower(), word), "O")(raw)


_POSITIVE = Domain(lambda x: (x >= 1 / MAX_NUMBER) & (x <= MAX_NUMBER), "a number above 0")
_NOT_NEGATIVE = Domain(lambda x: (x >= 0) & (x <= MAX_NUMBER), "a number of 0 or more")
_PROPORTION = Domain(lambda x: _POSITIVE.accepts(x) & (x <= 1), "above 0 and at most 1")
_FLAG = Domain(lambda x: (x == 0) | (x == 1), "1 or 0 (yes or no)", parse=_read_flags)

Real = Annotated[Numbers, Domain(np.isfinite, "a number")]
Positive = Annotated[Numbers, _POSITIVE]
NotNegative = Annotated[Numbers, _NOT_NEGATIVE]
Proportion = Annotated[Numbers, _PROPORTION]
Confidence = Annotated[Numbers, Domain(lambda x: (x > 0) & (x < 1), "between 0 and 1, like 0.95")]
Flag = Annotated[Numbers, _FLAG]
Celsius = Annotated[Numbers, Domain(lambda x: (x >= -2) & (x <= 45), "from -2 to 45 °C")]
WarmCelsius = Annotated[
    Numbers,
    Domain(lambda x: (x > 0) & (x <= 45), "above 0 °C (its logarithm is taken) and at most 45 °C"),
]
PositiveSample = Annotated[Numbers, replace(_POSITIVE, is_sample=True)]
AmountSample = Annotated[Numbers, replace(_NOT_NEGATIVE, is_sample=True)]
OneOrEach = Annotated[Numbers, replace(_POSITIVE, is_sample=True, can_be_one=True)]
# A pandas frame, or a mapping from each heading to its column.
DataTable: TypeAlias = Mapping[str, Any] | Any
