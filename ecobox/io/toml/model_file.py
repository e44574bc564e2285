"""ecobox's own model file."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from ecobox.errors import EcoboxError, Problem
from ecobox.io.data_files import DataFiles
from ecobox.io.toml.syntax import HEADER, parse
from ecobox.model import SECTIONS, Model, build_model, name_part, refuse_too_many

FORMAT = 1
_WIDTH = 100


def read_toml(text: str, data_files: DataFiles) -> Model:
    headers = (header.group("section", "end") for header in HEADER.finditer(text))
    refuse_too_many(sum(header == ("groups", "]") for header in headers), "group")
    problems: list[Problem] = []
    fields = parse(text, problems)
    take_format(fields)
    for section, noun in SECTIONS.items():
        if isinstance(parts := fields.get(section), dict):
            for name, part in parts.items():
                problems += data_files.fill(part, name_part(noun, name))
    return build_model(fields, problems)


def take_format(fields: dict[str, Any]) -> None:
    version = fields.pop("format", FORMAT)
    if type(version) is not int or version < 1:
        raise EcoboxError(f"format is {version!r}; write format = {FORMAT}.")
    if version > FORMAT:
        raise EcoboxError(
            f"it is in format {version}, and this ecobox reads up to format {FORMAT}. "
            "Install a newer ecobox."
        )


def model_to_toml(model: Model) -> str:
    document = model.to_dict()
    sections = {section: document.pop(section, {}) for section in SECTIONS}
    blocks = [toml_pairs({"format": FORMAT} | document)]
    for section, parts in sections.items():
        for name, fields in parts.items():
            blocks += toml_table(f"{section}.{toml_key(name)}", fields)
    return "\n".join(blocks)


def toml_table(title: str, fields: Mapping[str, Any]) -> list[str]:
    """One block, and one more for each inner table that is too long for a line."""
    long = {
        key: entry
        for key, entry in fields.items()
        if isinstance(entry, Mapping) and len(toml_pairs({key: entry})) > _WIDTH
    }
    short = {key: entry for key, entry in fields.items() if key not in long}
    inner = [f"[{title}.{key}]\n{toml_pairs(entry)}" for key, entry in long.items()]
    return [f"[{title}]\n{toml_pairs(short)}", *inner]


def toml_pairs(fields: Mapping[str, Any]) -> str:
    return "".join(f"{toml_key(key)} = {toml_value(entry)}\n" for key, entry in fields.items())


@lru_cache(maxsize=4096)
def toml_key(name: str) -> str:
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else toml_value(name)


def toml_value(entry: Any) -> str:
    import tomlkit

    if isinstance(entry, Mapping):
        pairs = ", ".join(f"{toml_key(key)} = {toml_value(inner)}" for key, inner in entry.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(entry, list):
        lines = [""]
        for item in map(toml_value, entry):
            lines += [""] if len(lines[-1]) + len(item) > _WIDTH - 6 else []
            lines[-1] += f"{item}, "
        lines = [line.rstrip() for line in lines if line]
        if len(lines) > 1:
            return "[\n    " + "\n    ".join(lines) + "\n]"
        return f"[{''.join(lines).removesuffix(',')}]"
    if isinstance(entry, float):
        return repr(entry).removesuffix(".0")
    # tomlkit writes the escape character in a form that only TOML 1.1 knows.
    return re.sub(
        r"\\.", lambda m: r"\u001b" if m[0] == r"\e" else m[0], tomlkit.item(entry).as_string()
    )
