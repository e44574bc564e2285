"""Understand a heading: which quantity or name it stands for, and which unit it states."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from ecobox.io.tables.units import parse_unit

_BRACKETS = dict(zip(")]}）］】〕", "([{（［【〔", strict=True))
_FRACTION_SIGN = re.compile("[%％‰]")
_WORD_BOUNDARY = re.compile(r"(?<=[^\W_])(?=[\W_])|(?<=[a-z∞])(?=[A-Z])|(?<=∞)(?=[\W_])")
_SUBSCRIPTED = re.compile(r"^\(?([A-Z/]+)\)?_?[ij]\b|^\(([A-Z/]+)\)(?=\s|$)")  # as in (P/B)i


@dataclass(frozen=True)
class Field:
    """A column that a format needs.

    `unit` is the one that the numbers are converted to. It is empty for a pure number, and None
    for text or where any unit will do. `spellings` are the other headings, as `header_key` writes
    them. `letters` are symbols that have another usual meaning, each with the range in which this
    quantity's values lie.
    """

    title: str
    unit: str | None = None
    spellings: str = ""
    letters: Mapping[str, tuple[float, float]] = field(default_factory=dict, hash=False)
    is_text: bool = False

    @cached_property
    def keys(self) -> frozenset[str]:
        """The title and the other spellings."""
        return frozenset([header_key(self.title), *self.spellings.split()])


@dataclass(frozen=True)
class Reading:
    """One way to read a heading: a name, and the remarks that follow it, such as a unit.

    Text in brackets, or after a comma, is surely a remark. Other text may as well be the rest of
    a longer name.
    """

    name: str
    remarks: tuple[str, ...] = ()
    is_bracketed: bool = True


@lru_cache(maxsize=20_000)
def header_key(heading: str) -> str:
    """Reduce a heading to lower case without unit, spaces or punctuation: "P/B (/year)" is "pb"."""
    text = split_brackets(unicodedata.normalize("NFKC", heading))[0]
    return re.sub(r"[\W_]", "", text.casefold().replace("∞", "inf"))


def split_brackets(heading: str) -> tuple[str, tuple[str, ...]]:
    """Separate the text outside brackets from what each outermost pair holds."""
    outside, inside, depth = "", list[str](), 0
    for letter in heading:
        is_closing = depth > 0 and letter in _BRACKETS
        depth -= is_closing
        if depth:
            inside[-1] += letter
        elif letter in _BRACKETS.values():
            inside.append("")
        elif not is_closing:
            outside += letter
        depth += letter in _BRACKETS.values()
    return " ".join(outside.split()), tuple(text.strip() for text in inside)


@lru_cache(maxsize=20_000)
def list_readings(heading: str) -> tuple[Reading, ...]:
    """List the ways to divide a heading into a quantity and remarks, the longest name first."""
    outside, inside = split_brackets(_SUBSCRIPTED.sub(r"\1\2", heading[:200]))
    readings = [] if _FRACTION_SIGN.search(outside) else [Reading(outside, inside)]
    for name, rest in _cut_from_the_end(outside):
        if not _FRACTION_SIGN.search(name):
            is_set_off = outside[len(name) :].startswith(", ")
            readings.append(Reading(name, (rest, *inside), is_set_off))
    if outside.startswith("%"):
        readings.append(Reading(outside[1:], ("%", *inside)))
    return tuple(readings)


def list_name_readings(heading: str) -> Iterator[Reading]:
    """List the ways to divide a heading into a user's name and a unit, the longest name first.

    A name can hold brackets too, so they are taken off one pair at a time.
    """
    yield Reading(heading)
    name, remarks = heading, tuple[str, ...]()
    while name[-1:] in _BRACKETS and (start := _find_last_opening(name)):
        name, remarks = name[:start].rstrip(), (name[start + 1 : -1].strip(), *remarks)
        yield Reading(name, remarks)
    # A capital or a small number is more likely part of the name, as in "Fleet G" or "Fleet 10 t".
    suffixes = {
        unit: Reading(shorter.removesuffix(" in"), (rest, *remarks), is_bracketed=False)
        for shorter, rest in reversed(list(_cut_from_the_end(name[:200])))
        if not re.fullmatch("(?!MT|KG)[A-Z]{1,2}", rest) and (unit := parse_unit(rest))
        if unit.is_amount and not 1 < unit.multiple < 1000 and len(name) <= 200
    }
    yield from list(suffixes.values())[:1]


def split_remark(remark: str) -> list[str]:
    """Split a remark such as "TL, mm" into its parts."""
    return [part.strip() for part in re.split(r";|,(?!\d{3})", remark) if part.strip()]


def _cut_from_the_end(text: str) -> Iterator[tuple[str, str]]:
    for boundary in reversed(list(_WORD_BOUNDARY.finditer(text))):
        if rest := text[boundary.start() :].strip(" _,.:;"):
            yield text[: boundary.start()], rest


def _find_last_opening(text: str) -> int:
    depth = 0
    for position in range(len(text) - 1, 0, -1):
        depth += (text[position] in _BRACKETS) - (text[position] in _BRACKETS.values())
        if not depth:
            return position
    return 0
