"""Find the unit that a column states: after a name in its heading, or in a title."""

import re
from collections.abc import Collection, Iterator

from ecobox.io.files import file_error
from ecobox.io.tables.headings import Reading, list_name_readings, split_brackets, split_remark
from ecobox.io.tables.names import Names
from ecobox.io.tables.table import Table
from ecobox.io.tables.units import is_unit, parse_unit
from ecobox.text import list_names, quote

_GAP = re.compile(r"[\s_,:.]+|(?=%)|(?<=[a-z])(?=[A-Z])")
_CLAUSE_END = re.compile(r"[;:=]|,(?!\d{3})|\.(?: |$)| (?:by|for|from|in the|[-–]) ")
_IN = re.compile(r"(?i)(?:^|[ _])in[ _]")
_LINKING_WORDS = ("in", "of", "the", "a", "an", "per", "fish")
_ENDS_IN_A_SIZE = re.compile(r"(?<!\d)(?!(19|20)\d\d\b)\d+\W*$|\b(under|over|of|than) $|[<>] ?$")
_PART_OF_A_NAME = re.compile(r"(?!MT|KG)[A-Z]{1,2}|\w+ly|annual|\d+ ?%")
_MAX_LENGTH = 200


class SeriesNames:
    """The names that a series can be for. Its label may add the `quantity` and a unit."""

    def __init__(self, names: Collection[str], quantity: str = "") -> None:
        self._exact, self._names = set(names), Names(names)
        word = quantity.replace("_", "[ _]?")
        self._quantity = re.compile(rf"(?i)^{word}[\s_:.-]*(?:of )?|[\s_:.-]*{word}$")

    def divide(self, label: str) -> Reading | None:
        """Divide a label into one of the names and the remarks after it, or return None.

        The longest name wins, so "Seine 50%" and "Cod (adult)" are names if the model has them.
        """
        if label in self._exact:
            return Reading(label)
        for reading in _list_readings(label):
            for spelling in (reading.name, self._quantity.sub("", reading.name, count=1)):
                name = self._names.find(spelling) if spelling else None
                # An inexact spelling ignores signs, but a % is a unit.
                if name and name.count("%") >= spelling.count("%"):
                    return Reading(name, reading.remarks)
        return None


def find_remarks(heading: str) -> tuple[str, ...]:
    """Find what may be a unit in a heading that names no group or fleet, as "quota_kg" does."""
    outside, inside = split_brackets(heading[:_MAX_LENGTH])
    if re.search(r"\d ?%", outside):  # "cut 50%" is a name
        return inside
    starts = [0, *(gap.end() for gap in _GAP.finditer(outside))]
    bare = next(filter(_is_bare_unit, (outside[start:] for start in starts)), "")
    return (bare, *inside) if bare else ("%",) * ("%" in outside) + inside


def find_units(label: str) -> tuple[str, ...]:
    """Find the units in brackets in a name that may say anything, as "Cod (ICES) (kg)" does."""
    parts = (part for remark in split_brackets(label)[1] for part in split_remark(remark))
    return tuple(part for part in parts if is_amount(part) or _is_other_unit(part))


def is_amount(text: str) -> bool:
    """Tell whether a text is a unit of mass or energy, perhaps per area and time."""
    return bool((unit := parse_unit(text)) and unit.is_amount)


def find_title_unit(table: Table, column: int, wants_amount: bool) -> str:
    """Find the unit over a column or in the table's titles, or return "".

    With `wants_amount` it is a unit of mass or energy, and otherwise any other unit.
    """
    own = table.get_spanning_heading(column)
    corner = table.header[0] if table.is_transposed else ""
    for title in (f"({own})" if is_unit(own) else own, corner, *table.captions):
        units = {
            parse_unit(unit): unit
            for unit in list_title_units(title)
            if (is_amount(unit) if wants_amount else _is_other_unit(unit) and not is_amount(unit))
        }
        if len(units) > 1:
            text = f"the title has the units {list_names(units.values())}."
            fix = f"Write the unit of {table.name_column(column)} in its heading."
            raise file_error(table.path, f"{text} {fix}")
        for unit in units.values():
            if table.path.stem.endswith(title):  # the g of plan_g.csv may be only a letter
                text = f"{table.path.name} was read in {quote(unit)}, because of its name."
                table.notes.append(f"{text} Write the unit in each heading.")
            return unit
    return ""


def list_title_units(title: str) -> Iterator[str]:
    """Yield the units in a title: in brackets, after "in" or a colon, or at the end of a clause.

    A unit after a number, as in "boats under 5 t", belongs to that number.
    """
    outside, inside = split_brackets(title[: 5 * _MAX_LENGTH])
    for part in (part for remark in inside for part in split_remark(remark)):
        is_whole = is_unit(part) or is_amount(part) or _is_other_unit(part)
        if not is_whole:
            yield from list_title_units(part)
        elif not re.fullmatch(r"(?!MT|KG|T$)[A-Z]{1,2}", part):
            yield part
    for clause in _CLAUSE_END.split(outside):
        after_in = [_find_leading_unit(text) for text in _IN.split(clause.strip())[1:]]
        yield from filter(
            None, after_in if any(after_in) else [_find_trailing_unit(clause.strip())]
        )


def find_amount_unit(title: str) -> str:
    """Find a unit of mass or energy in a title, as in "Landings (t) by fleet"; or return ""."""
    return next(filter(is_amount, list_title_units(title)), "")


def _find_leading_unit(text: str) -> str:
    """Find the unit that starts a text, as in "kg per ha and rates per year"."""
    words = text.split()[:10]
    for count in range(len(words), 0, -1):
        unit = " ".join(words[:count])
        if words[count : count + 1] == ["per"] and is_amount(unit) and is_unit(unit):
            return " ".join(words[: count + 2])  # "tonnes per boat" must not pass for tonnes
        is_short = re.fullmatch(r"[ckm]?m|h|°[CF]", unit)
        if (is_short or _is_other_unit(unit)) and words[count - 1] not in _LINKING_WORDS:
            return unit
    return ""


def _find_trailing_unit(clause: str) -> str:
    for start in (0, *(gap.end() for gap in _GAP.finditer(clause[:_MAX_LENGTH]))):
        unit = clause[start:]
        if unit == "%" or (is_amount(unit) and _is_bare_unit(unit)):
            return "" if _ENDS_IN_A_SIZE.search(clause[:start]) else unit
    return ""


def _is_other_unit(text: str) -> bool:
    """Tell "1000 days", "kW days", "%" and "/month" from remarks, such as "monthly" and "A"."""
    last = text.rsplit(" ", 1)[-1]
    is_plural = last.endswith("s") and parse_unit(text) is not None and _is_bare_unit(last)
    return is_plural or _is_bare_unit(text) or (text.startswith("/") and is_unit(text))


def _is_bare_unit(text: str) -> bool:
    """Tell whether text without brackets is surely a unit, and not a letter or word of a name."""
    unit = parse_unit(text)
    if not (unit and is_unit(text)) or _PART_OF_A_NAME.fullmatch(text):
        return text == "Mt"  # one tonne or a million, which the conversion refuses
    is_word = len(text) > 3 and not unit.powers & {("count", 1), ("year", 1), ("month", 1)}
    return unit.is_amount or "%" in text or is_word


def _list_readings(label: str) -> Iterator[Reading]:
    """List the ways to divide a label into a name and remarks, the longest name first."""
    for reading in list_name_readings(label):
        yield reading
        gaps = _GAP.finditer(reading.name[:_MAX_LENGTH]) if reading.is_bracketed else ()
        for gap in reversed(list(gaps)):
            rest = reading.name[gap.end() :]
            if gap.start() and rest[:1] not in "([" and _is_bare_unit(rest):
                yield Reading(reading.name[: gap.start()], (rest, *reading.remarks))
