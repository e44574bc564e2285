"""Parse TOML that was typed by hand, and explain how to fix each invalid line."""

import json
import re
import tomllib
from typing import Any

from ecobox.errors import EcoboxError, Problem
from ecobox.limits import MAX_TOML_DEPTH
from ecobox.model import SECTIONS, duplicate_name_problem, name_part
from ecobox.text import printable

FORMAT = 1
# A header such as [groups.Cod], or the start of [groups.Cod.diet].
HEADER = re.compile(
    rf"^[ \t]*\[ *(?P<section>{'|'.join(SECTIONS)}) *\. *"
    r"""(?P<name>"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|[\w-]+) *(?P<end>[.\]])""",
    re.MULTILINE,
)
_KEY_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"?+|'[^'\n]*+'?+)"""
_DOT_AND_PART = rf"(?:[ \t]*+\.[ \t]*+{_KEY_PART})"
# Comments and texts are matched whole, so that the dots in them are not taken for those of a key.
_TOKEN = re.compile(
    r"#.*"
    r'|"""(?:[^"\\]|\\[\s\S]|"(?!""))*+"{0,5}'
    r"|'''(?:[^']|'(?!''))*+'{0,5}"
    rf"|{_KEY_PART}(?:(?P<too_deep>{_DOT_AND_PART}{{{MAX_TOML_DEPTH}}})|{_DOT_AND_PART}*+)"
)
_TOO_DEEP = "a value is too long, or nested too deeply, to be read."
_MAX_FAULTY_LINES = 30
_QUOTE_THE_NAME = 'Put a name with spaces or accents in quotes, as in "Sea bass".'
# The first pattern that an invalid line matches gives the hint.
_HINTS = (
    ("\xa0", "Retype the spaces. One is a no-break space, perhaps pasted from a web page."),
    ("^```", "Remove this line, which is not part of the model."),
    (r'"[^"]*\\', "Write / between folders, in place of \\."),
    (r"[“”‘’]", 'Replace the curly quotes with plain ones (").'),
    (r"=\s*-?\d+,\d", "Write numbers with a decimal point and no commas, as in 0.5 or 1200."),
    (r"=\s*(?i:true|false|yes|no|t|f)\s*$", "Write true or false, in lower case."),
    (r"\{[^=}]*:", "Write = in place of the colon."),
    (r"\[\s*\d+\s*[-:–]\s*\d", "List each number, as in [6, 7, 8]."),
    (r"=\s*-?\.\d|\d\.\s*($|[,}])", "Write a digit on both sides of the point, as in 0.5 or 2.0."),
    (r"\d\s*%", "Leave out the % sign."),
    (r"=\s*(NA|N/A|\?|-)?\s*$", "If the value is unknown, remove the whole line."),
    (r"^[PpQq]/[BbQq]", "Write P/B, Q/B and P/Q as pb, qb and pq."),
    (r"\{[^}]*$|^}", "Keep everything between { and } on one line."),
    (r",\s*}", "Remove the comma before the }."),
    (r"\d\s+[\w\"][^=,]*=", "Put a comma between the entries."),
    (r"=\s*[\d.]+ *[^\W\d_eE][^=]*$|=\s*[\d.]+ */", "Write the number alone, without its unit."),
    (r"=\s*[A-Za-z]", 'Put text in quotes, as in kind = "producer".'),
    (r"^\[.*(\w +\w|[^\w\s.\[\]\"-])|(\w +\w+|[^\x00-\x7f]\w*)\s*=", _QUOTE_THE_NAME),
)


def parse_toml(text: str, problems: list[Problem]) -> dict[str, Any]:
    """Parse TOML. An invalid line or a repeated name goes to `problems`, and parsing goes on."""
    faults: list[Problem] = []
    for attempt in range(_MAX_FAULTY_LINES):
        try:
            fields = load_toml(text)
        except tomllib.TOMLDecodeError as error:
            if not attempt:
                text = _rename_duplicates(text, faults)
                continue
            lines = text.rstrip().split("\n")
            number, fault = _describe_syntax_error(lines, str(error))
            faults.append(fault)
            line = lines[number - 1]
            # After a broken header or an unfinished value, the next lines would be misread.
            is_unfinished = line.count("{") != line.count("}") or line.count("[") != line.count("]")
            if is_unfinished or not re.match(r"[^\[]*=", line) or '"""' in line:
                break
            lines[number - 1] = ""
            text = "\n".join(lines)
        else:
            problems += faults
            return fields
    raise EcoboxError(*faults)


def load_toml(text: str) -> dict[str, Any]:
    """Parse TOML as `tomllib.loads` does, but raise an EcoboxError if it is nested too deeply."""
    # The memory that tomllib needs for a key grows with the square of its number of parts.
    if key := next((token for token in _TOKEN.finditer(text) if token["too_deep"]), None):
        line = text.count("\n", 0, key.start()) + 1
        raise EcoboxError(
            f"the key in line {line} is nested too deeply: the limit is {MAX_TOML_DEPTH} parts "
            "with dots between them. If the dots belong to a name, put the name in quotes."
        )
    try:
        fields = tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        raise
    except (RecursionError, ValueError):
        raise EcoboxError(_TOO_DEEP) from None
    level: list[Any] = [fields]
    for _ in range(MAX_TOML_DEPTH):
        contents = (one.values() if isinstance(one, dict) else one for one in level)
        level = [entry for own in contents for entry in own if isinstance(entry, dict | list)]
    if level:
        raise EcoboxError(_TOO_DEEP)
    return fields


def pop_format(fields: dict[str, Any]) -> None:
    """Remove the `format` key, and refuse a format that this version cannot read."""
    version = fields.pop("format", FORMAT)
    if type(version) is not int or version < 1:
        raise EcoboxError(f"format is {version!r}. Write format = {FORMAT}.")
    if version > FORMAT:
        text = f"the file is in format {version}, but this ecobox reads only up to format {FORMAT}."
        raise EcoboxError(f"{text} Install a newer ecobox.")


def _get_name(header: re.Match[str]) -> str:
    return header["name"].strip("\"'")


def _rename_duplicates(text: str, problems: list[Problem]) -> str:
    """Report each repeated name, and add its line number to it so that the text can be parsed."""
    current: dict[tuple[str, str], str] = {}

    def rename(header: re.Match[str]) -> str:
        key = header["section"], _get_name(header)
        if key not in current and header["end"] == "]":
            current[key] = header["name"]
        elif header["end"] == "]":
            line = text.count("\n", 0, header.start()) + 1
            name = f"{key[1]} (line {line})"
            problems.append(duplicate_name_problem(SECTIONS[key[0]], name))
            current[key] = json.dumps(name, ensure_ascii=False)
        return f"[{key[0]}.{current.get(key, header['name'])}{header['end']}"

    return HEADER.sub(rename, text)


def _describe_syntax_error(lines: list[str], message: str) -> tuple[int, Problem]:
    """Turn the message of tomllib into a line number and a problem with a hint."""
    at = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", message)
    number = min(int(at[1]), len(lines)) if at and at[1] else len(lines)
    line, reason = lines[number - 1].strip()[:200], message[: at.start()] if at else message
    code = line.split("#")[0]
    hints = (hint for pattern, hint in _HINTS if re.search(pattern, code, re.ASCII))
    hint = next(hints, "Each line must be key = value, or a [table] header.")
    if re.search("overwrite|Duplicate|twice", reason):
        hint = "The key is given twice. Keep only one of them."
    where = ""
    above = list(HEADER.finditer("\n".join(lines[:number])))
    if above and (HEADER.match(line) or not line.startswith("[")):
        where = name_part(SECTIONS[above[-1]["section"]], _get_name(above[-1]))
    text = f"line {number}, `{printable(line)}`, is not valid TOML ({reason}). {hint}"
    return number, Problem(text, where, keys=(code.split("=")[0].strip(),))
