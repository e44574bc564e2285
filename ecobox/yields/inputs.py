"""Validate the inputs of the yield models. Text is never parsed as mathematics."""

import math
import sys
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.text import did_you_mean, join_words, quote

# A test for a number, and the words that complete "It must be ...".
Rule = tuple[Callable[[float], bool], str]
# The square of a ratio of two such numbers still fits in a float.
_MAX_SIZE = 1e30
ANY_NUMBER: Rule = (lambda x: abs(x) <= _MAX_SIZE, "a number")
POSITIVE: Rule = (lambda x: 1 / _MAX_SIZE <= x <= _MAX_SIZE, "a number above 0")
NOT_NEGATIVE: Rule = (lambda x: 0 <= x <= _MAX_SIZE, "a number of 0 or more")


def is_symbolic(entry: object) -> bool:
    """Tell whether this is a sympy expression with symbols in it, without importing sympy."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(entry, sympy.Expr) and bool(entry.free_symbols)


def validate(*entries: tuple[str, Any, Rule], allow_symbols: bool = False) -> None:
    """Check each value, given with its name and its rule, and raise one error for all that fail."""
    problems = [
        f"{name} is {_format_entry(entry)}. It must be {_add_size_limit(entry, test, expected)}."
        for name, entry, (test, expected) in entries
        if not (allow_symbols if is_symbolic(entry) else _is_valid_number(entry, test))
    ]
    if problems:
        raise EcoboxError(*problems[:100])


def _add_size_limit(entry: Any, test: Callable[[float], bool], expected: str) -> str:
    """Add the limit on size to what is `expected`, if the entry fails only by its size."""
    if _is_valid_number(entry, lambda x: abs(x) > _MAX_SIZE and test(math.copysign(_MAX_SIZE, x))):
        return f"{expected}, and at most {_MAX_SIZE:g} in size"
    if _is_valid_number(entry, lambda x: 0 < x < 1 / _MAX_SIZE and test(1 / _MAX_SIZE)):
        return f"at least {1 / _MAX_SIZE:g}"
    return expected


def _is_valid_number(entry: Any, test: Callable[[float], bool]) -> bool:
    if isinstance(entry, bool) or not (isinstance(entry, Real) or getattr(entry, "is_real", None)):
        return False
    return test(float(min(max(entry, -1e300), 1e300)))  # a huge integer would overflow a float


def _format_entry(entry: object) -> str:
    if isinstance(entry, str):
        return quote(entry)
    return f"{entry:g}" if isinstance(entry, float) else f"{entry}"


def as_list(name: str, entries: Any, length: int | None = None) -> list[Any]:
    """Convert a sequence or an array to a list, and check its length if `length` is given."""
    if isinstance(entries, str | Mapping) or not hasattr(entries, "__len__"):
        raise EcoboxError(f"{name} must be a list.")
    items = entries.tolist() if hasattr(entries, "tolist") else list(entries)
    if length is not None and len(items) != length:
        raise EcoboxError(f"{name} must be a list of length {length}, not {len(items)}.")
    return list(items)


def as_array(name: str, entries: Any, rule: Rule, length: int | None = None) -> Floats:
    """Convert a sequence to an array of floats, and check each entry against the rule."""
    items = as_list(name, entries, length)
    validate(*((f"entry {i} of {name}", item, rule) for i, item in enumerate(items, 1)))
    return np.array(items, dtype=float)


def refuse_symbols(has_symbols: bool) -> None:
    """Raise the error for a numeric result that is asked of a model with symbols."""
    if has_symbols:
        raise EcoboxError("some coefficients are symbols. Give numbers for all to get this result.")


def require_keys(given: Iterable[str], needed: Iterable[str], optional: Iterable[str] = ()) -> None:
    """Raise one error for all the keys that are unknown or missing."""
    given, needed = list(given), list(needed)
    known = [*needed, *optional]
    choices = f"The inputs are {join_words(known)}."
    unknown = [key for key in given if key not in known]
    problems = [f"{quote(k)} is not an input. {did_you_mean(k, known, choices)}" for k in unknown]
    if missing := [key for key in needed if key not in given]:
        problems.append(f"{join_words(missing)} {'is' if len(missing) == 1 else 'are'} missing.")
    if problems:
        raise EcoboxError(*problems)
