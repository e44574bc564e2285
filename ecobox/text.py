"""Format numbers, names and lists for messages and tables."""

import difflib
import math
import re
import unicodedata
from collections.abc import Iterable

# Control characters: a terminal would obey them, and XML cannot hold them.
UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def printable(text: str) -> str:
    """Replace each control character with the Unicode replacement character."""
    return UNPRINTABLE.sub("\ufffd", text)


def svg_file(element: str) -> bytes:
    """Return the contents of an SVG file that holds this `<svg>` element."""
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{element}'.encode("utf-8", "replace")


def tidy_name(name: str) -> str:
    """Put a name on one line, strip its outer spaces, and encode each accent in one way."""
    return unicodedata.normalize("NFC", re.sub(r"[\t\r\n\xa0]+", " ", name).strip())


def quote(name: object) -> str:
    """Put a name in double quotes, cutting it to 120 characters."""
    text = printable(str(name))
    return f'"{text if len(text) <= 120 else text[:117] + "..."}"'


def number_or_text(text: str) -> float | str:
    """Return the number that the text spells, or the text itself if it is not a number."""
    number = re.sub("[−–]", "-", text)  # a minus sign pasted from a paper
    return float(number) if _NUMBER.fullmatch(number) else text


def capitalise(sentence: str) -> str:
    """Put the first letter in upper case, and leave the other letters as they are."""
    return sentence[:1].upper() + sentence[1:]


def shorten(name: str, most: int = 28) -> str:
    """Shorten a name to at most `most` characters.

    The middle is cut, because long names tend to differ at their ends: "... juveniles".
    """
    tail = most // 3 * (most >= 15)
    return name if len(name) <= most else f"{name[: most - 1 - tail]}…{name[len(name) - tail :]}"


def join_words(words: Iterable[str], last: str = "and") -> str:
    """Join words as in a sentence: "a, b and c". `last` is the word before the last one."""
    *others, final = list(words) or [""]
    return f"{', '.join(others)} {last} {final}" if others else final


def list_names(names: Iterable[str], last: str = "and", most: int = 12) -> str:
    """Quote names and join them as in a sentence. Those after the first `most` are only counted."""
    shown = [quote(name) for name in names]
    if len(shown) > most:
        shown = [*shown[:most], f"{len(shown) - most} more"]
    return join_words(shown, last)


def pluralise(count: int, noun: str) -> str:
    """Write a count with its noun: "1 group", "2 groups"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def nearest_name(name: str, known: Iterable[str]) -> str | None:
    """Return the known name that `name` most likely misspells, or None if none is close."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    folded = name.casefold()
    close = difflib.get_close_matches(folded, by_folded, n=1, cutoff=0.6)
    close = close or [candidate for candidate in by_folded if folded in candidate.split()]
    return by_folded[close[0]] if close else None


def did_you_mean(name: str, known: Iterable[str], otherwise: str) -> str:
    """Suggest the nearest known name in a question. If none is close, return `otherwise`."""
    match = nearest_name(name, known)
    return otherwise if match is None else f"Did you mean {quote(match)}?"


def rounded(number: float, digits: int = 3) -> str:
    """Format a number to `digits` significant digits, without trailing zeros.

    Whole digits are never rounded away below 1e9. NaN gives an empty string.
    """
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
    """Format a relative change with its sign: 0.25 is "+25%", and 99 or more is like "×100"."""
    if math.isnan(change) or abs(change) < 5e-4:
        return "" if math.isnan(change) else "0%"
    if change >= 99:
        return f"×{rounded(1 + change, 2)}"
    return f"{change:+,.0%}" if abs(change) >= 0.095 else f"{change:+.1%}"


def rounded_range(ends: Iterable[float], digits: int = 3) -> str:
    """Format a range as "3–6", or as one number if both ends round to the same."""
    return "–".join(dict.fromkeys(rounded(end, digits) for end in ends))


def rounded_above_one(number: float) -> str:
    """Format a number with enough digits that a value just above 1 does not look like 1."""
    return next((text for d in range(3, 12) if (text := rounded(number, d)) != "1"), "1")


def as_text(entry: object) -> str:
    """Format a cell of a table: a float is rounded, a tuple is "a to b", and None is empty."""
    if isinstance(entry, tuple):
        return " to ".join(map(as_text, entry))
    return rounded(entry, 4) if isinstance(entry, float) else "" if entry is None else str(entry)
