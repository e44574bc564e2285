"""Parsing TOML that was typed by hand, with advice where it is not valid."""

import json
import re
import tomllib
from typing import Any

from ecobox.errors import EcoboxError, Problem
from ecobox.model.model import SECTIONS, duplicate_name
from ecobox.model.rules import place
from ecobox.text import printable

# [groups.Cod], or the start of [groups.Cod.diet]
HEADER = re.compile(
    rf"^[ \t]*\[ *(?P<section>{'|'.join(SECTIONS)}) *\. *"
    r"""(?P<name>"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|[\w-]+) *(?P<end>[.\]])""",
    re.MULTILINE,
)
_QUOTE_THE_NAME = 'Put a name with spaces or accents in quotes, as in "Sea bass".'
_HINTS = (
    ("\xa0", "Retype its spaces: one is a no-break space, as pasted from a web page."),
    ("^```", "Remove this line; it is not part of the model."),
    (r"[“”‘’]", 'Replace the curly quotes with plain ones (").'),
    (r"=\s*-?\d+,\d", "Write numbers with a decimal point, as in 0.5."),
    (r"=\s*-?\.\d|\d\.\s*($|[,}])", "Write a digit on both sides of the point, as in 0.5 or 2.0."),
    (r"\d\s*%", "Leave out the % sign."),
    (r"=\s*(NA|N/A|\?|-)?\s*$", "Remove the line: what is unknown is left out."),
    (r"^[PpQq]/[BbQq]", "Write P/B, Q/B and P/Q as pb, qb and pq."),
    (r"\{[^}]*$|^}", "Keep everything between { and } on one line."),
    (r",\s*}", "Remove the comma before the }."),
    (r"\d\s+[\w\"][^=,]*=", "Put a comma between the entries."),
    (r"=\s*[A-Za-z]", 'Put text in quotes, as in kind = "producer".'),
    (r"^\[.*(\w +\w|[^\w\s.\[\]\"-])|(\w +\w+|[^\x00-\x7f]\w*)\s*=", _QUOTE_THE_NAME),
)


def parse(text: str, problems: list[Problem]) -> dict[str, Any]:
    """A repeated name goes to `problems`, so that the rest of the file can be checked too."""
    try:
        return _parsed(text)
    except EcoboxError:
        return _parsed(_with_distinct_names(text, problems))


def _parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise EcoboxError(_syntax_problem(text, str(error))) from None
    except (RecursionError, ValueError):
        raise EcoboxError("it is not valid TOML: a value is too long or too deep.") from None


def _name_in(header: re.Match[str]) -> str:
    return header["name"].strip("\"'")


def _with_distinct_names(text: str, problems: list[Problem]) -> str:
    current: dict[tuple[str, str], str] = {}

    def rename(header: re.Match[str]) -> str:
        key = header["section"], _name_in(header)
        if key not in current and header["end"] == "]":
            current[key] = header["name"]
        elif header["end"] == "]":
            line = text.count("\n", 0, header.start()) + 1
            name = f"{key[1]} (line {line})"
            problems.append(duplicate_name(SECTIONS[key[0]], name))
            current[key] = json.dumps(name, ensure_ascii=False)
        return f"[{key[0]}.{current.get(key, header['name'])}{header['end']}"

    return HEADER.sub(rename, text)


def _syntax_problem(text: str, message: str) -> Problem:
    lines = text.rstrip().split("\n")
    at = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", message)
    number = min(int(at[1]), len(lines)) if at and at[1] else len(lines)
    line, reason = lines[number - 1].strip()[:200], message[: at.start()] if at else message
    code = line.split("#")[0]
    hints = (hint for pattern, hint in _HINTS if re.search(pattern, code, re.ASCII))
    hint = next(hints, "Each line is key = value, or a [table].")
    if re.search("overwrite|Duplicate|twice", reason):
        hint = "The key is given twice; keep one."
    where = ""
    above = list(HEADER.finditer("\n".join(lines[:number])))
    if above and (HEADER.match(line) or not line.startswith("[")):
        where = place(SECTIONS[above[-1]["section"]], _name_in(above[-1]))
    return Problem(
        f"line {number}, `{printable(line)}`, is not valid TOML ({reason}). {hint}", where
    )
