"""Numbers, names and lists as they are written for people."""

import difflib
import math
import re
import unicodedata
from collections.abc import Iterable

# Terminals act on these, and XML cannot hold them.
UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def printable(text: str) -> str:
    return UNPRINTABLE.sub("\ufffd", text)


def svg_file(element: str) -> bytes:
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{element}'.encode("utf-8", "replace")


def tidy_name(name: str) -> str:
    """A name on one line, without outer spaces, and with one spelling for each accent."""
    return unicodedata.normalize("NFC", re.sub(r"[\t\r\n\xa0]+", " ", name).strip())


def quote(name: object) -> str:
    text = printable(str(name))
    return f'"{text if len(text) <= 120 else text[:117] + "..."}"'


def number_or_text(text: str) -> float | str:
    number = re.sub("[−–]", "-", text)  # as pasted from a paper
    return float(number) if _NUMBER.fullmatch(number) else text


def capitalise(sentence: str) -> str:
    return sentence[:1].upper() + sentence[1:]


def shorten(name: str, most: int = 28) -> str:
    """The middle is cut, since long names tend to differ at their ends: "... juveniles"."""
    tail = most // 3 * (most >= 15)
    return name if len(name) <= most else f"{name[: most - 1 - tail]}…{name[len(name) - tail :]}"


def join_words(words: Iterable[str], last: str = "and") -> str:
    *others, final = list(words) or [""]
    return f"{', '.join(others)} {last} {final}" if others else final


def list_names(names: Iterable[str], last: str = "and", most: int = 12) -> str:
    shown = [quote(name) for name in names]
    if len(shown) > most:
        shown = [*shown[:most], f"{len(shown) - most} more"]
    return join_words(shown, last)


def pluralise(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def nearest_name(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is most likely a misspelling of."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    folded = name.casefold()
    close = difflib.get_close_matches(folded, by_folded, n=1, cutoff=0.6)
    close = close or [candidate for candidate in by_folded if folded in candidate.split()]
    return by_folded[close[0]] if close else None


def did_you_mean(name: str, known: Iterable[str], otherwise: str) -> str:
    match = nearest_name(name, known)
    return otherwise if match is None else f"Did you mean {quote(match)}?"


def rounded(number: float, digits: int = 3) -> str:
    """`number` to so many significant digits, with an exponent only where it is shorter."""
    if math.isnan(number):
        return ""
    if math.isinf(number):
        return "∞" if number > 0 else "-∞"
    if number == 0:
        return "0"
    if 10 ** (digits - 1) <= abs(number) < 1e9:
        return f"{number:,.0f}"
    return re.sub(r"e\+?(-?)0?", r"e\1", f"{number:.{digits}g}")


def format_change(change: float) -> str:
    """A change, with its sign."""
    if math.isnan(change) or abs(change) < 5e-4:
        return "" if math.isnan(change) else "0%"
    if change >= 99:
        return f"×{rounded(1 + change, 2)}"
    return f"{change:+,.0%}" if abs(change) >= 0.095 else f"{change:+.1%}"


def rounded_range(ends: Iterable[float], digits: int = 3) -> str:
    return "–".join(dict.fromkeys(rounded(end, digits) for end in ends))


def rounded_above_one(number: float) -> str:
    """With enough digits that a number above 1 does not look like 1."""
    return next((text for d in range(3, 12) if (text := rounded(number, d)) != "1"), "1")


def as_text(entry: object) -> str:
    if isinstance(entry, tuple):
        return " to ".join(map(as_text, entry))
    return rounded(entry, 4) if isinstance(entry, float) else "" if entry is None else str(entry)
