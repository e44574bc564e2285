"""Tidy the text of a cell, tell a blank, and keep text from running as a formula."""

import re

from ecobox.text import tidy_name

_BLANKS = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", "-9999"}
# A spreadsheet program would run a cell that starts like this as a formula.
_FORMULA = re.compile(r"'*[=+\-@]")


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
