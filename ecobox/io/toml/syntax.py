"""Parsing TOML that was typed by hand, with advice where it is not valid."""

import json
import re
import tomllib
from typing import Any

from ecobox.errors import EcoboxError, Problem
from ecobox.model import SECTIONS, duplicate_name_problem, name_part
from ecobox.text import printable

# [groups.Cod], or the start of [groups.Cod.diet]
HEADER = re.compile(
    rf"^[ \t]*\[ *(?P<section>{'|'.join(SECTIONS)}) *\. *"
    r"""(?P<name>"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|[\w-]+) *(?P<end>[.\]])""",
    re.MULTILINE,
)
_MOST_FAULTY_LINES = 30
_QUOTE_THE_NAME = 'Put a name with spaces or accents in quotes, as in "Sea bass".'
_HINTS = (
    ("\xa0", "Retype its spaces: one is a no-break space, as pasted from a web page."),
    ("^```", "Remove this line; it is not part of the model."),
    (r'"[^"]*\\', "Write / between folders, in place of \\."),
    (r"[“”‘’]", 'Replace the curly quotes with plain ones (").'),
    (r"=\s*-?\d+,\d", "Write numbers with a decimal point and no commas, as in 0.5 or 1200."),
    (r"=\s*(?i:true|false|yes|no|t|f)\s*$", "Write true or false, in small letters."),
    (r"\{[^=}]*:", "Write = in place of the colon."),
    (r"\[\s*\d+\s*[-:–]\s*\d", "List each number, as in [6, 7, 8]."),
    (r"=\s*-?\.\d|\d\.\s*($|[,}])", "Write a digit on both sides of the point, as in 0.5 or 2.0."),
    (r"\d\s*%", "Leave out the % sign."),
    (r"=\s*(NA|N/A|\?|-)?\s*$", "Remove the line: what is unknown is left out."),
    (r"^[PpQq]/[BbQq]", "Write P/B, Q/B and P/Q as pb, qb and pq."),
    (r"\{[^}]*$|^}", "Keep everything between { and } on one line."),
    (r",\s*}", "Remove the comma before the }."),
    (r"\d\s+[\w\"][^=,]*=", "Put a comma between the entries."),
    (r"=\s*[\d.]+ *[^\W\d_eE][^=]*$|=\s*[\d.]+ */", "Write the number alone, without its unit."),
    (r"=\s*[A-Za-z]", 'Put text in quotes, as in kind = "producer".'),
    (r"^\[.*(\w +\w|[^\w\s.\[\]\"-])|(\w +\w+|[^\x00-\x7f]\w*)\s*=", _QUOTE_THE_NAME),
)


def parse(text: str, problems: list[Problem]) -> dict[str, Any]:
    """A faulty line or a repeated name goes to `problems`, so that the rest is checked too."""
    faults: list[Problem] = []
    for attempt in range(_MOST_FAULTY_LINES):
        try:
            fields = tomllib.loads(text)
        except tomllib.TOMLDecodeError as error:
            if not attempt:
                text = _with_distinct_names(text, faults)
                continue
            lines = text.rstrip().split("\n")
            number, fault = _syntax_problem(lines, str(error))
            faults.append(fault)
            line = lines[number - 1]
            # Past a broken header, or a value that runs on, the lines would be misread.
            runs_on = line.count("{") != line.count("}") or line.count("[") != line.count("]")
            if runs_on or not re.match(r"[^\[]*=", line) or '"""' in line:
                break
            lines[number - 1] = ""
            text = "\n".join(lines)
        except (RecursionError, ValueError):
            raise EcoboxError("it is not valid TOML: a value is too long or too deep.") from None
        else:
            problems += faults
            return fields
    raise EcoboxError(*faults)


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
            problems.append(duplicate_name_problem(SECTIONS[key[0]], name))
            current[key] = json.dumps(name, ensure_ascii=False)
        return f"[{key[0]}.{current.get(key, header['name'])}{header['end']}"

    return HEADER.sub(rename, text)


def _syntax_problem(lines: list[str], message: str) -> tuple[int, Problem]:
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
        where = name_part(SECTIONS[above[-1]["section"]], _name_in(above[-1]))
    text = f"line {number}, `{printable(line)}`, is not valid TOML ({reason}). {hint}"
    return number, Problem(text, where, keys=(code.split("=")[0].strip(),))
