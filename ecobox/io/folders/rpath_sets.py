"""Finding the files of an Rpath set. Their content decides what they are; names only pair them."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import takewhile
from pathlib import Path

from ecobox.errors import EcoboxError
from ecobox.io.files import RESULT_TABLES, file_error
from ecobox.io.tables import Sheet, header_key, read_text
from ecobox.text import list_names

TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
SNIFFED_BYTES = 200_000
_ROLE_WORDS = re.compile(r"model|base|diets?|pedigree|ped|stanza[\W_]?groups?|stanzas?|[\W_]")
_DIET_CORNERS = {"", "group", "groups", "diet", "diets", "prey", "preypredator", "x", "v1"}


def _has(*keys: str, without: Sequence[str] = ()) -> Callable[[Sequence[str]], bool]:
    def test(cells: Sequence[str]) -> bool:
        found = set(map(header_key, cells))
        return found.issuperset(keys) and found.isdisjoint(without)

    return test


def _is_model_header(cells: Sequence[str]) -> bool:
    """A table typed from a paper can have the first few of these columns too."""
    is_input = _has("group", "type", "pb", "qb", without=("tl", "trophiclevel"))(cells)
    return is_input and any(_has(key)(cells) for key in ("prodcons", "bioacc", "detinput"))


def _is_diet_header(cells: Sequence[str]) -> bool:
    keys = [header_key(cell) for cell in cells]
    has_corner = keys[0] in _DIET_CORNERS or "group" in keys or "diets" in keys
    return has_corner and any(cells[1:]) and "type" not in keys


# Tried in this order. A table of Rpath's results has a trophic level, which its inputs lack.
HEADERS = {
    "model": _is_model_header,
    "stanzas": _has("stgroupnum", "first"),
    "stanza_groups": _has("stgroupnum", "stanzagroup"),
    "pedigree": _has("group", "pb", "qb", "diet"),
    "diet": _is_diet_header,
}


def role_of(path: Path) -> str | None:
    try:
        sheet = Sheet(path, path.stem, read_text(path, [], SNIFFED_BYTES))
    except EcoboxError:
        return None
    return next((role for role, test in HEADERS.items() if sheet.find_header(test)), None)


def tables_in(folder: Path) -> dict[str, list[Path]]:
    by_role = defaultdict(list)
    for path in sorted(folder.glob("*")):
        visible = not path.name.startswith((".", "~$")) and path.stem not in RESULT_TABLES
        if visible and path.suffix.lower() in TABLE_SUFFIXES:
            role = role_of(path)
            # Almost any table could be a diet, so there the name has the last word.
            by_role[(role in (None, "diet") and _role_by_name(path)) or role or ""].append(path)
    return by_role


def _role_by_name(path: Path) -> str:
    """So that a damaged file of the set is reported, and not taken for absent."""
    roles = ("diet", "stanzas", "stanza_groups")
    return next((role for role in roles if path.stem.lower().endswith(role)), "")


def set_of(path: Path, role: str, notes: list[str]) -> dict[str, Path]:
    """The files that belong with `path`, by their role."""
    by_role = tables_in(path.parent)
    models = [path] if role == "model" else _closest(path, by_role["model"])
    if not models:
        raise file_error(
            path,
            "it is not a model by itself. If it is part of an Rpath set, put the set's model "
            "file (with the columns Group, Type, Biomass, PB, QB, ...) in the same folder. A grid "
            "of basic input needs one row of headings, with three of B, P/B, Q/B and EE.",
        )
    model = _only(path, models, "model")
    diets = [file for file in by_role["diet"] if "diet" in file.name.lower()] or by_role["diet"]
    diet = path if role == "diet" else _diet_of(model, by_role["model"], diets, notes)
    files = {"model": model, "diet": diet}
    for other in ("stanza_groups", "stanzas", "pedigree"):
        # They go with the diet, which copies of one model file share.
        own = [file for file in by_role[other] if diet in _closest(file, [diet, *diets])]
        own = own or [file for file in by_role[other] if len(by_role["model"]) < 2]
        if other == role or own:
            files[other] = path if other == role else _only(path, _closest(model, own), other)
    return files


def _diet_of(model: Path, models: list[Path], diets: list[Path], notes: list[str]) -> Path:
    if own := [diet for diet in diets if model in _closest(diet, [model, *models])]:
        return _only(model, _closest(model, own), "diet")
    # A later version, such as bay_model_v2.csv, goes on using the first one's files.
    if shared := [diet for diet in diets if _core(model).startswith(_core(diet))]:
        diet = _only(model, _closest(model, shared), "diet")
        notes.append(f"it has no diet file of its own, and was read with {diet.name}.")
        return diet
    name = f"{set_name(model)}_diet.csv"
    raise file_error(model, f"its diet file is missing; put it in the same folder, as {name}.")


def set_name(model_file: Path) -> str:
    return (
        re.sub(r"(?i)[\W_]*(model|base)$", "", model_file.stem) or model_file.resolve().parent.name
    )


def _core(file: Path) -> str:
    return _ROLE_WORDS.sub("", file.stem.casefold())


def _closest(path: Path, candidates: list[Path]) -> list[Path]:
    def likeness(file: Path) -> tuple[bool, int]:
        same_start = takewhile(bool, map(str.__eq__, _core(file), _core(path)))
        return _core(file) == _core(path), sum(same_start)

    best = max(map(likeness, candidates), default=None)
    return [file for file in candidates if likeness(file) == best]


def _only(asked: Path, files: list[Path], role: str) -> Path:
    if len(files) > 1:
        names = list_names((file.name for file in files), "or")
        kind = role.replace("_", " ")
        raise file_error(asked, f"its {kind} file could be {names}. Open the one you mean.")
    return files[0]
