"""Interpret the text of cells: blanks, totals, headings, units and formulas."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from ecobox.text import tidy_name

_BLANKS = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", "-9999"}
# A spreadsheet program would run a cell that starts like this as a formula.
_FORMULA = re.compile(r"'*[=+\-@]")
_UNIT = re.compile(
    r"[(\[].*[)\]]|%|°c|hh:mm|[mk]?g|grams?|t|tonnes|lb|[mc]?m|in|ft|min(utes)?|h|hours|days|months|years"
    r"|knots|kn|km/h|m/s|(1? ?/ ?|per )(year|yr|y)|(year|yr|y)\^?[-−⁻][1¹]"
    r"|(t|g|kg)[ /·.]+(k?m|ha)([-−⁻^²2/ ].*)?"
)


def escape_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet program would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def tidy_cell(cell: str) -> str:
    """Put a cell's text on one line without outer spaces, and undo `escape_formula`."""
    text = tidy_name(cell)
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def is_blank(cell: str) -> bool:
    """Tell whether a cell is empty or marks a missing value, as NA and -9999 do."""
    return cell.casefold() in _BLANKS


def is_total(label: str) -> bool:
    """Tell whether a label is "Sum", "Total" or EwE's "(1 - Sum)"."""
    return re.sub(r"[\W_]", "", label.casefold()) in ("sum", "total", "1sum")


def is_units_row(cells: Sequence[str]) -> bool:
    """Tell whether a row holds units and nothing else."""
    units = [cell for cell in cells if not is_blank(cell)]
    return bool(units) and all(_UNIT.fullmatch(cell.casefold()) for cell in units)


@lru_cache(maxsize=20_000)
def header_key(cell: str) -> str:
    """Reduce a heading to lower case without unit, spaces or punctuation: "P/B (/year)" is "pb"."""
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", unicodedata.normalize("NFKC", cell).casefold())
