"""Finding the files of an Rpath set. Their content decides what they are; names only pair them."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import takewhile
from pathlib import Path

from ecobox.errors import EcoboxError
from ecobox.io.files import fault
from ecobox.io.tables import find_header, header_key, read_text
from ecobox.text import listed

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_SNIFFED_BYTES = 200_000
_ROLE_WORDS = re.compile(r"model|base|diets?|pedigree|ped|stanza[\W_]?groups?|stanzas?|[\W_]")
_DIET_CORNERS = {"", "group", "groups", "diet", "diets", "prey", "preypredator", "x", "v1"}


def _has(*keys: str, without: Sequence[str] = ()) -> Callable[[Sequence[str]], bool]:
    def test(cells: Sequence[str]) -> bool:
        found = set(map(header_key, cells))
        return found.issuperset(keys) and found.isdisjoint(without)

    return test


def _is_diet_header(cells: Sequence[str]) -> bool:
    keys = [header_key(cell) for cell in cells]
    has_corner = keys[0] in _DIET_CORNERS or "group" in keys or "diets" in keys
    return has_corner and any(cells[1:]) and "type" not in keys


# Tried in this order. A table of Rpath's results has a trophic level, which its inputs lack.
HEADERS = {
    "model": _has("group", "type", "pb", "qb", without=("tl", "trophiclevel")),
    "stanzas": _has("stgroupnum", "first"),
    "stanza_groups": _has("stgroupnum", "stanzagroup"),
    "pedigree": _has("group", "pb", "qb", "diet"),
    "diet": _is_diet_header,
}


def role_of(path: Path) -> str | None:
    try:
        text = read_text(path, [], _SNIFFED_BYTES)
    except EcoboxError:
        return None
    return next((role for role, test in HEADERS.items() if find_header(text, test)), None)


def tables_in(folder: Path) -> dict[str, list[Path]]:
    by_role = defaultdict(list)
    for path in sorted(folder.glob("*")):
        visible = not path.name.startswith((".", "~$"))
        if visible and path.suffix.lower() in _TABLE_SUFFIXES:
            role = role_of(path)
            # Almost any table could be a diet, so there the name has the last word.
            by_role[(role in (None, "diet") and _role_by_name(path)) or role or ""].append(path)
    return by_role


def _role_by_name(path: Path) -> str:
    """So that a damaged file of the set is reported, and not taken for absent."""
    roles = ("diet", "stanzas", "stanza_groups")
    return next((role for role in roles if path.stem.lower().endswith(role)), "")


def set_of(path: Path, role: str) -> dict[str, Path]:
    """The files that belong with `path`, by their role."""
    by_role = tables_in(path.parent)
    models = [path] if role == "model" else _closest(path, by_role["model"])
    if not models:
        raise fault(
            path,
            "it is not a model by itself. If it is part of an Rpath set, put the set's model "
            "file (with the columns Group, Type, Biomass, PB, QB, ...) in the same folder.",
        )
    files = {"model": _only(path, models, "model")}
    for other in ("diet", "stanza_groups", "stanzas"):
        # In a folder with several sets, a file belongs to the models whose names are most like it.
        candidates = [
            file
            for file in by_role[other]
            if files["model"] in _closest(file, sorted({*by_role["model"], files["model"]}))
        ]
        if other == "diet":
            named = [file for file in by_role[other] if "diet" in file.name.lower()]
            candidates = [file for file in candidates if file in named] or named or candidates
        if other == role:
            files[other] = path
        elif candidates:
            files[other] = _only(path, _closest(files["model"], candidates), other)
    if "diet" not in files:
        name = f"{set_name(files['model'])}_diet.csv"
        raise fault(path, f"its diet file is missing; put it in the same folder, as {name}.")
    return files


def set_name(model_file: Path) -> str:
    return (
        re.sub(r"(?i)[\W_]*(model|base)$", "", model_file.stem) or model_file.resolve().parent.name
    )


def _closest(path: Path, candidates: list[Path]) -> list[Path]:
    def core(file: Path) -> str:
        return _ROLE_WORDS.sub("", file.stem.casefold())

    def likeness(file: Path) -> tuple[bool, int]:
        same_start = takewhile(bool, map(str.__eq__, core(file), core(path)))
        return core(file) == core(path), sum(same_start)

    best = max(map(likeness, candidates), default=None)
    return [file for file in candidates if likeness(file) == best]


def _only(asked: Path, files: list[Path], role: str) -> Path:
    if len(files) > 1:
        names = listed((file.name for file in files), "or")
        kind = role.replace("_", " ")
        raise fault(asked, f"its {kind} file could be {names}. Open the one you mean.")
    return files[0]
