"""Recognise which grid a file or sheet holds, from its title and its header."""

import re
from collections.abc import Sequence
from functools import lru_cache

from ecobox.io.grids.layout import BASIC, GRIDS, SAME_INPUT, build_fields
from ecobox.io.rpath import is_rpath_table
from ecobox.io.tables import Sheet, find_field

_BASIC_FIELDS = build_fields(BASIC)


def identify_grid(sheet: Sheet) -> str:
    """Return the role of a sheet, "estimates" for Basic estimates, or "" if it is not a grid.

    Many grids look alike, as Landings and Discards do, so the title decides between them.
    """
    by_title = _find_grid_name(sheet.title)[0]
    if by_title != "pedigree" and sheet.find_header(is_basic_header):
        if is_rpath_table(sheet):
            return ""
        return "estimates" if sheet.has_heading("trophiclevel", "tl") else "basic"
    if by_title not in ("", "basic", "model"):
        return by_title
    if sheet.has_heading("preypredator", "predatorprey", "predator", "prey"):
        return "diet"
    return "model" if by_title == "model" or sheet.find_header(_is_area_line) else ""


def is_basic_header(cells: Sequence[str]) -> bool:
    """Tell whether a row has headings for at least three of B, P/B, Q/B and EE."""
    return len(set(map(_find_basic_input, cells[:60])) & {"biomass", "pb", "qb", "ee"}) >= 3


def is_exact_title(title: str, role: str) -> bool:
    """Tell whether a title is a name of this grid and nothing more."""
    return bool(re.fullmatch(GRIDS[role].pattern, _fold(title)))


def strip_grid_name(title: str) -> str:
    """Take the name of a grid out of a title, which leaves the name of its model."""
    words, match = _fold(title), _find_grid_name(title)[1]
    return f"{words[: match.start()]} {words[match.end() :]}" if match else words


def is_named_as_part(title: str) -> bool:
    """Tell whether a title names a grid such as Landings, which cannot be a whole model."""
    return _find_grid_name(title)[0] not in ("", "basic", "model")


def name_grid_set(basic: Sheet) -> str:
    """Name a model after the start of its Basic input's title, or else after its folder."""
    match = _find_grid_name(basic.title)[1]
    name = basic.title[: match.start()] if match else basic.title
    return name.strip(" -_") or basic.path.resolve().parent.name


@lru_cache(maxsize=20_000)
def _find_basic_input(cell: str) -> str:
    found = find_field(cell, _BASIC_FIELDS) if cell.lstrip("(")[:1].isalpha() else None
    return SAME_INPUT.get(found[0], found[0]) if found else ""


def _is_area_line(cells: Sequence[str]) -> bool:
    return cells[0] == "area_km2" and not any(cells[2:])


def _fold(title: str) -> str:
    return title.casefold().replace("_", " ")


def _find_grid_name(title: str) -> tuple[str, re.Match[str] | None]:
    """Find the role and the words of the grid named last, since the model's name comes first.

    General words, such as "groups" and "model", count only if no other grid is named.
    """
    ranked = {}
    for role, grid in GRIDS.items():
        for match in re.finditer(grid.pattern, _fold(title)):
            is_specific = role not in ("basic", "model") or match[0].startswith("basic")
            ranked[role, match] = is_specific, match.end(), -match.start()
    return max(ranked, key=ranked.__getitem__) if ranked else ("", None)
