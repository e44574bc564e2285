"""Tidy the text of a cell, tell a blank, and keep text from running as a formula."""

import re
import unicodedata

from ecobox.text import tidy_name

_BLANKS = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", "-9999"}
_BLANKS |= {"..", "...", "…", "n.a.", "n.d.", "n/d"}
# As typed on a Chinese or Japanese keyboard. Whole numbers stay as they are: they can be names.
_WIDE_NUMBER = re.compile(r"－?\d+．\d+％?")
# A spreadsheet program would run a cell that starts like this as a formula.
_FORMULA = re.compile(r"'*[=+\-@]")


def escape_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet program would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def tidy_cell(cell: str) -> str:
    """Put a cell's text on one line without outer spaces, and undo `escape_formula`."""
    text = tidy_name(cell)
    if not text.isascii() and _WIDE_NUMBER.fullmatch(text):
        text = unicodedata.normalize("NFKC", text)
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def is_blank(cell: str) -> bool:
    """Tell whether a cell is empty or marks a missing value, as NA and -9999 do."""
    return cell.casefold() in _BLANKS
