"""Inputs given on the command line as key=value."""

import re
from collections.abc import Collection, Iterable
from typing import Any

from ecobox.errors import EcoboxError
from ecobox.text import number_or_text, quote


def assignments(arguments: Iterable[str], lists: Collection[str] = ()) -> dict[str, Any]:
    """Numbers become floats. Only the keys in `lists` can have several, with commas between."""
    inputs: dict[str, Any] = {}
    problems = []
    for argument in arguments:
        key, _, text = (part.strip() for part in argument.partition("="))
        key = key.casefold().replace("-", "_")
        if not (key and text):
            problems.append(
                f"{quote(argument)} is not key=value; write it with no spaces, as k=0.3."
            )
        elif key in inputs:
            problems.append(f"{key} is given twice; keep one.")
        elif key in lists and "," in text:
            inputs[key] = values_in(text, ",")
        elif re.fullmatch(r"-?\d+,\d+", text):
            problems.append(f"{key} is {text}; write one number, with a decimal point.")
        else:
            inputs[key] = text if key == "data" else number_or_text(text)
    if problems:
        raise EcoboxError(*problems)
    return inputs


def values_in(text: str, separator: str) -> list[float | str]:
    return [number_or_text(item.strip()) for item in text.split(separator)]
