"""Finding the grids of one model, among the files of a folder or the sheets of a workbook."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from ecobox.errors import EcoboxError
from ecobox.io.files import file_error, is_result_table
from ecobox.io.folders.rpath_sets import HEADERS, SNIFFED_BYTES, TABLE_SUFFIXES, tables_in
from ecobox.io.grids import BASIC, GRIDS, key_for
from ecobox.io.tables import Sheet, header_key, sheets_of
from ecobox.text import list_names

_SAME_AS = {"biomass_in_habitat": "biomass", "z": "pb"}
_NO_BASIC = (
    "ecobox needs a grid of basic input, with a row for each group and columns such as Group name, "
    "Biomass, P/B, Q/B and EE."
)


def is_basic_header(cells: Sequence[str]) -> bool:
    return len(set(map(_basic_key, cells[:60])) & {"biomass", "pb", "qb", "ee"}) >= 3


@lru_cache(maxsize=20_000)
def _basic_key(cell: str) -> str:
    key = key_for(cell, BASIC) or "" if cell.lstrip("(")[:1].isalpha() else ""
    return _SAME_AS.get(key, key)


def _has_heading(sheet: Sheet, *keys: str) -> bool:
    return bool(sheet.find_header(lambda cells: not set(keys).isdisjoint(map(header_key, cells))))


def _words(title: str) -> str:
    return title.casefold().replace("_", " ")


def _last_words(title: str) -> tuple[str, re.Match[str] | None]:
    """The grid named last in a title, since a model's own name comes first."""
    found = [
        (
            (role not in ("basic", "model") or match[0].startswith("basic"), match.end()),
            -match.start(),
            role,
            match,
        )
        for role, (_, words) in GRIDS.items()
        for match in re.finditer(words, _words(title))
    ]
    return max(found, key=lambda entry: entry[:2])[2:] if found else ("", None)


def _role(sheet: Sheet) -> str:
    """Landings and discards look alike, so the name decides where the content cannot."""
    named = _last_words(sheet.title)[0]
    if named != "pedigree" and sheet.find_header(is_basic_header):
        if _has_heading(sheet, "diet", "removals", "stgroupnum") or sheet.find_header(
            HEADERS["model"]
        ):
            return ""  # a pedigree, or one of Rpath's tables
        return "estimates" if _has_heading(sheet, "trophiclevel", "tl") else "basic"
    if named not in ("", "basic", "model"):
        return named
    if _has_heading(sheet, "preypredator", "predatorprey", "predator", "prey"):
        return "diet"
    return named if named == "model" else ""


def _stem(sheet: Sheet) -> str:
    """What the files of one model have in common."""
    title, match = _words(sheet.title), _last_words(sheet.title)[1]
    return re.sub(r"\W", "", title[: match.start()] + title[match.end() :] if match else title)


def _by_role(sheets: list[Sheet]) -> dict[str, list[Sheet]]:
    by_role = defaultdict(list)
    for sheet in sheets:
        by_role[_role(sheet)].append(sheet)
    by_role["basic"] = by_role["basic"] or by_role.pop("estimates", [])
    return by_role


def _sheets_in(folder: Path) -> list[Sheet]:
    sheets = []
    for path in sorted(folder.glob("[!.~]*")):
        if path.suffix.lower() in TABLE_SUFFIXES and path.is_file():
            try:
                (sheet,) = sheets_of(path, [], SNIFFED_BYTES)
            except (EcoboxError, ValueError):
                sheet = Sheet(path, path.stem, "")  # if it belongs to the set, it is reported then
            is_result = is_result_table(path.stem) and (folder / "origins.csv").exists()
            sheets += [] if is_result else [sheet]
    return sheets


def basic_grids_in(folder: Path) -> list[Path]:
    return [sheet.path for sheet in _by_role(_sheets_in(folder))["basic"]]


def has_basic_grid(path: Path) -> bool:
    """Whether a basic grid beside this file is named like it, or is the only model there."""
    files = (path, *basic_grids_in(path.parent))
    own, *of_grids = (_stem(Sheet(file, file.stem, "")) for file in files)
    return bool(of_grids) and (own in of_grids or not tables_in(path.parent)["model"])


def grid_set_name(basic: Sheet) -> str:
    match = _last_words(basic.title)[1]
    name = basic.title[: match.start()] if match else basic.title
    return name.strip(" -_") or basic.path.resolve().parent.name


def grids_beside(path: Path, notes: list[str]) -> dict[str, Sheet]:
    """The set that a CSV file belongs to."""
    sheets = [sheet for sheet in _sheets_in(path.parent) if sheet.path != path]
    (opened,) = sheets_of(path, [], SNIFFED_BYTES)
    by_role, role = _by_role([opened, *sheets]), _role(opened)
    basics = [opened] if role in ("basic", "estimates") else by_role["basic"]
    basics = [sheet for sheet in basics if _stem(sheet) == _stem(opened)] or basics
    if not basics or not role:
        raise file_error(
            path, f"it is not one of the files of an Rpath set or EwE's grids. {_NO_BASIC}"
        )
    basic = _only(path, basics, "basic")
    chosen = {"basic": basic}
    for other in (other for other in GRIDS if other != "basic"):
        own = [sheet for sheet in by_role[other] if _stem(sheet) == _stem(basic)]
        if not own and len(by_role["basic"]) == 1 and len(by_role[other]) == 1:
            own = by_role[other]
            notes.append(f"{own[0].path.name} was taken for its {GRIDS[other][0]}.")
        elif not own and len(by_role["basic"]) == 1:
            own = by_role[other]
        if own or other == role:
            chosen[other] = opened if other == role else _only(path, own, other)
    is_alone = len(by_role["basic"]) == 1
    _note_unused([s for s in by_role[""] if is_alone or _stem(basic) in _stem(s)], notes)
    return {role: sheets_of(sheet.path, notes)[0] for role, sheet in chosen.items()}


def grids_of_workbook(path: Path, notes: list[str]) -> dict[str, Sheet]:
    sheets = [sheet for sheet in sheets_of(path, notes) if sheet.text.strip(', \n"')]
    by_role = _by_role(sheets)
    if not by_role["basic"]:
        raise file_error(path, f"none of its sheets holds a model. {_NO_BASIC}")
    chosen = {role: _only(path, by_role[role], role) for role in GRIDS if by_role[role]}
    _note_unused([s for s in sheets if not any(s is used for used in chosen.values())], notes)
    return chosen


def _note_unused(sheets: list[Sheet], notes: list[str]) -> None:
    if titles := [sheet.title for sheet in sheets if sheet.title != "Help"]:
        notes.append(f"{list_names(titles)} {'was' if len(titles) == 1 else 'were'} left behind.")


def _only(asked: Path, sheets: list[Sheet], role: str) -> Sheet:
    exact = [sheet for sheet in sheets if re.fullmatch(GRIDS[role][1], _words(sheet.title))]
    sheets = exact if len(exact) == 1 else sheets
    if len(sheets) > 1:
        names = list_names((sheet.title for sheet in sheets), "or")
        raise file_error(asked, f"its {GRIDS[role][0]} could be {names}. Name the right one so.")
    return sheets[0]
