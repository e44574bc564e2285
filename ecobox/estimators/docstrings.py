"""Read the parts of a numpydoc docstring that describe a method to its users."""

import inspect
import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Description:
    """What a method's docstring says, as plain text. `meanings` has a phrase for each input."""

    summary: str
    meanings: dict[str, str]
    equation: str
    remarks: str
    source: str


def read_docstring(docstring: str) -> Description:
    """Read a docstring of the form that the `registry` module describes."""
    # Backticks and the numbers of references are markup, which a terminal does not need.
    text = re.sub(r"`|\s\[\d\]_", "", inspect.cleandoc(docstring))
    opening, *rest = re.split(r"\n\n(.+)\n-+\n", text)
    sections = dict(zip(rest[::2], rest[1::2], strict=True))
    summary, _, introduction = opening.partition("\n\n")
    notes, _, source = sections.get("Notes", "").partition("\n\nSource: ")
    equation, _, remarks = notes.partition("::\n")[2].partition("\n\n")
    parameters = re.findall(r"^(\w+) : .*((?:\n .*)+)", sections.get("Parameters", ""), re.M)
    return Description(
        summary=_join_lines(summary),
        meanings={name: _as_phrase(_join_lines(meaning)) for name, meaning in parameters},
        equation=inspect.cleandoc(equation),
        remarks=_join_lines(f"{introduction} {remarks}"),
        source=_join_lines(source),
    )


def _join_lines(text: str) -> str:
    return " ".join(text.split())


def _as_phrase(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:].removesuffix(".")
