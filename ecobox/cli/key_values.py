"""Inputs that are typed on the command line as key=value."""

import re
from collections.abc import Collection, Iterable
from typing import Any

from ecobox.errors import EcoboxError
from ecobox.text import number_or_text, quote


def parse_key_values(arguments: Iterable[str], lists: Collection[str] = ()) -> dict[str, Any]:
    """Read key=value arguments. Only the keys in `lists` take several values, between commas."""
    inputs: dict[str, Any] = {}
    problems = []
    for argument in arguments:
        key, _, text = (part.strip() for part in argument.partition("="))
        key = key.casefold().replace("-", "_")
        if not (key and text):
            hint = "write it with no spaces, as in k=0.3."
            problems.append(f"{quote(argument)} is not of the form key=value; {hint}")
        elif key in inputs:
            problems.append(f"{key} is given twice; keep one.")
        elif key in lists and "," in text:
            inputs[key] = split_values(text, ",")
        elif re.fullmatch(r"-?\d+,\d+", text):
            problems.append(f"{key} is {text}; write one number, with a decimal point.")
        else:
            inputs[key] = text if key == "data" else number_or_text(text)
    if problems:
        raise EcoboxError(*problems)
    return inputs


def split_values(text: str, separator: str) -> list[float | str]:
    """Split the text into its values. Those that are numbers become floats."""
    return [number_or_text(item.strip()) for item in text.split(separator)]
