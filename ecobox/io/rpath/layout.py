"""The headers and names of Rpath's files, by which they are recognised."""

import re
from collections.abc import Sequence
from pathlib import Path

from ecobox.io.tables import HeaderTest, Sheet, header_key

# The columns of the model file after Group and Type: Rpath's heading, then other spellings.
MODEL_COLUMNS = {
    "biomass": ("Biomass", "B"),
    "pb": ("PB",),
    "qb": ("QB",),
    "ee": ("EE",),
    "pq": ("ProdCons", "PQ", "GE"),
    "accumulation": ("BioAcc", "BA"),
    "unassimilated": ("Unassim", "Unassimilated"),
    "detritus_import": ("DetInput",),
}
_ROLE_WORDS = re.compile(r"model|base|diets?|pedigree|ped|stanza[\W_]?groups?|stanzas?|[\W_]")
_DIET_CORNERS = {"", "group", "groups", "diet", "diets", "prey", "preypredator", "x", "v1"}


def _has_headings(*keys: str) -> HeaderTest:
    return lambda cells: set(map(header_key, cells)).issuperset(keys)


def _is_model_header(cells: Sequence[str]) -> bool:
    """Tell Rpath's inputs from its results, which have a trophic level, and from a typed table."""
    keys = set(map(header_key, cells))
    is_input = keys >= {"group", "type", "pb", "qb"} and keys.isdisjoint(("tl", "trophiclevel"))
    return is_input and not keys.isdisjoint(("prodcons", "bioacc", "detinput"))


def _is_diet_header(cells: Sequence[str]) -> bool:
    keys = [header_key(cell) for cell in cells]
    has_corner = keys[0] in _DIET_CORNERS or "group" in keys or "diets" in keys
    return has_corner and any(cells[1:]) and "type" not in keys


# They are tried in this order, since almost any table passes for a diet.
HEADERS: dict[str, HeaderTest] = {
    "model": _is_model_header,
    "stanzas": _has_headings("stgroupnum", "first"),
    "stanza_groups": _has_headings("stgroupnum", "stanzagroup"),
    "pedigree": _has_headings("group", "pb", "qb", "diet"),
    "diet": _is_diet_header,
}


def identify_rpath_file(sheet: Sheet) -> str:
    """Return the role that a text file's header fits, or "". A workbook's sheet has none."""
    return next(
        (r for r, test in HEADERS.items() if not sheet.cells and sheet.find_header(test)), ""
    )


def is_rpath_table(sheet: Sheet) -> bool:
    """Tell whether a table with B, P/B and Q/B is Rpath's model, pedigree, stanzas or results."""
    is_model = bool(sheet.find_header(_is_model_header))
    return is_model or sheet.has_heading("diet", "removals", "stgroupnum")


def name_rpath_set(model_file: Path) -> str:
    """Name a model after its model file, as "Bay" for Bay_model.csv, or else after its folder."""
    name = re.sub(r"(?i)[\W_]*(model|base)$", "", model_file.stem)
    return name or model_file.resolve().parent.name


def strip_role(file: Path) -> str:
    """Reduce a file's name to what all files of one model share: Bay_diet.csv becomes "bay"."""
    return _ROLE_WORDS.sub("", file.stem.casefold())
