"""Format keys, values and tables as TOML that is easy to read and edit."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

_MAX_LINE_LENGTH = 100


def format_table(title: str, fields: Mapping[str, Any]) -> list[str]:
    """Format a table as one block, plus a block for each inner table too long for one line."""
    tables = {key: entry for key, entry in fields.items() if isinstance(entry, Mapping)}
    long = [key for key in tables if len(format_pairs({key: tables[key]})) > _MAX_LINE_LENGTH]
    short = {key: entry for key, entry in fields.items() if key not in long}
    inner = [f"[{title}.{key}]\n{format_pairs(tables[key])}" for key in long]
    return [f"[{title}]\n{format_pairs(short)}", *inner]


def format_pairs(fields: Mapping[str, Any]) -> str:
    """Format one `key = value` line for each field."""
    return "".join(f"{format_key(key)} = {format_value(entry)}\n" for key, entry in fields.items())


@lru_cache(maxsize=4096)
def format_key(name: str) -> str:
    """Put a key in quotes if TOML needs them."""
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else format_value(name)


def format_value(entry: Any) -> str:
    """Format a value with all its digits. A table stays on one line, and a long list is wrapped."""
    import tomlkit

    if isinstance(entry, Mapping):
        pairs = ", ".join(f"{format_key(key)} = {format_value(v)}" for key, v in entry.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(entry, list):
        lines = [""]
        for item in map(format_value, entry):
            lines += [""] if len(lines[-1]) + len(item) > _MAX_LINE_LENGTH - 6 else []
            lines[-1] += f"{item}, "
        lines = [line.rstrip() for line in lines if line]
        if len(lines) > 1:
            return "[\n    " + "\n    ".join(lines) + "\n]"
        return f"[{''.join(lines).removesuffix(',')}]"
    if isinstance(entry, float):
        return repr(entry).removesuffix(".0")
    # tomlkit writes the escape character in a form that only TOML 1.1 knows.
    text = tomlkit.item(entry).as_string()
    return re.sub(r"\\.", lambda escape: r"\u001b" if escape[0] == r"\e" else escape[0], text)
