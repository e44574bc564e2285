"""Reading the form fields that the page sends."""

from collections.abc import Mapping

from ecobox.errors import EcoboxError, Problem
from ecobox.text import number_or_text, quote

# The text of each field, by the field's name.
Fields = Mapping[str, str]


def read_optional_number(fields: Fields, key: str, title: str) -> float | None:
    """Read a number, or None if the field is empty or absent. An error calls the field `title`."""
    if not (text := fields.get(key, "").strip()):
        return None
    if isinstance(number := number_or_text(text), str):
        hint = "with a decimal point and no commas" if "," in text else "such as 0.5"
        raise field_error(key, f"{title} is {quote(text)}; write a number, {hint}.")
    return number


def read_number(fields: Fields, key: str, title: str) -> float:
    """Read a number that must be given. An error calls the field `title`."""
    if (number := read_optional_number(fields, key, title)) is None:
        raise field_error(key, f"{title} is empty; write a number.")
    return number


def field_error(key: str, text: str) -> EcoboxError:
    """Make an error that the page shows with the field `key` outlined."""
    return EcoboxError(Problem(text, keys=(key,)))


def find_names(fields: Fields, prefix: str) -> list[str]:
    """List the names after a prefix: "Trawl" for the field "effort:Trawl"."""
    return [key.removeprefix(f"{prefix}:") for key in fields if key.startswith(f"{prefix}:")]
