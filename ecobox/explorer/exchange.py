"""What the page sends, and what it is sent back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ecobox.errors import EcoboxError, Problem
from ecobox.present.report import render_template
from ecobox.text import number_or_text, quote

# The text of a form's fields, by their names.
Fields = Mapping[str, str]


@dataclass
class Reply:
    """`parts` is HTML by the id of its place; `then` names the slower actions to ask for next."""

    parts: dict[str, str] = field(default_factory=dict)
    state: str | None = None
    downloads: Sequence[tuple[str, bytes]] = ()
    then: tuple[str, ...] = ()


def part(template: str, **values: Any) -> str:
    return render_template(f"{template}.html", "ecobox.explorer", **values)


def number_in(fields: Fields, key: str, title: str) -> float | None:
    """None for a field that is empty or absent."""
    if not (text := fields.get(key, "").strip()):
        return None
    if isinstance(number := number_or_text(text), str):
        hint = "with a decimal point and no commas" if "," in text else "such as 0.5"
        raise field_error(key, f"{title} is {quote(text)}; write a number, {hint}.")
    return number


def required_number(fields: Fields, key: str, title: str) -> float:
    if (number := number_in(fields, key, title)) is None:
        raise field_error(key, f"{title} is empty; write a number.")
    return number


def field_error(key: str, text: str) -> EcoboxError:
    return EcoboxError(Problem(text, keys=(key,)))


def named(fields: Fields, prefix: str) -> list[str]:
    """The names in keys such as "effort:Trawl"."""
    return [key.removeprefix(f"{prefix}:") for key in fields if key.startswith(f"{prefix}:")]
