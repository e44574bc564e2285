"""Checking the numbers that the yield models take. Text is never parsed as mathematics."""

import sys
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.text import did_you_mean, join_words, quote

Rule = tuple[Callable[[float], bool], str]
# Squares of ratios of these still fit in a float.
_LARGEST = 1e30
ANY: Rule = (lambda x: abs(x) <= _LARGEST, "a number")
POSITIVE: Rule = (lambda x: 1 / _LARGEST <= x <= _LARGEST, "a number above 0")
NOT_NEGATIVE: Rule = (lambda x: 0 <= x <= _LARGEST, "a number of 0 or more")


def is_symbolic(entry: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(entry, sympy.Expr) and bool(entry.free_symbols)


def fault(name: str, entry: Any, rule: Rule, symbols: bool = False) -> str | None:
    if symbols and is_symbolic(entry):
        return None
    is_number = isinstance(entry, Real) or (
        getattr(entry, "is_real", None) and not is_symbolic(entry)
    )
    if is_number and not isinstance(entry, bool) and rule[0](float(min(max(entry, -1e300), 1e300))):
        return None
    shown = (
        f"{entry:g}"
        if isinstance(entry, float)
        else quote(entry)
        if isinstance(entry, str)
        else entry
    )
    return f"{name} is {shown}; it must be {rule[1]}."


def check(entries: Iterable[tuple[str, Any, Rule]], symbols: bool = False) -> None:
    if problems := [text for entry in entries if (text := fault(*entry, symbols))]:
        raise EcoboxError(*problems[:100])


def as_list(name: str, entries: Any, length: int | None = None) -> list[Any]:
    if isinstance(entries, str | Mapping) or not hasattr(entries, "__len__"):
        raise EcoboxError(f"{name} must be a list.")
    items = entries.tolist() if hasattr(entries, "tolist") else list(entries)
    if length is not None and len(items) != length:
        raise EcoboxError(f"{name} has {len(items)} entries, and needs {length}.")
    return list(items)


def numbers(name: str, entries: Any, rule: Rule, length: int | None = None) -> Floats:
    items = as_list(name, entries, length)
    check((f"entry {i} of {name}", item, rule) for i, item in enumerate(items, 1))
    return np.array(items, dtype=float)


def require_keys(given: Iterable[str], needed: Iterable[str], optional: Iterable[str] = ()) -> None:
    given, needed = list(given), list(needed)
    known = [*needed, *optional]
    problems = [
        f"{quote(key)} is not an input. "
        f"{did_you_mean(key, known, f'There are {join_words(known)}.')}"
        for key in given
        if key not in known
    ]
    if missing := [key for key in needed if key not in given]:
        problems.append(f"{join_words(missing)} {'is' if len(missing) == 1 else 'are'} missing.")
    if problems:
        raise EcoboxError(*problems)
