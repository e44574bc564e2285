"""The headers and names of Rpath's files, by which they are recognised."""

import re
from collections.abc import Sequence
from pathlib import Path

from ecobox.io.tables import Field, HeaderTest, Names, Sheet, find_field, header_key

# The columns of the model file after Group and Type. In a unit, {} is the unit of the biomass.
MODEL_COLUMNS = {
    "biomass": Field("Biomass", "{}", "b"),
    "pb": Field("PB", "/year"),
    "qb": Field("QB", "/year"),
    "ee": Field("EE", ""),
    "pq": Field("ProdCons", "", "ge"),
    "accumulation": Field("BioAcc", "{}/year", "ba"),
    "unassimilated": Field("Unassim", ""),
    "detritus_import": Field("DetInput", "{}/year"),
}
TITLES = {
    "model": "Rpath model",
    "diet": "Rpath diets",
    "stanza_groups": "Rpath stanza groups",
    "stanzas": "Rpath stanzas",
    "pedigree": "Rpath pedigree",
}
_ROLE_WORDS = re.compile(
    r"model|base|diets?|pedigree|stanza[\W_]?groups?|stanzas?|stgroups?|stindiv"
    r"|(mod|ped|juvs?|(?<![a-z])dc)(?![a-z])"
)
_DIET_CORNERS = {"", "group", "groups", "diet", "diets", "prey", "preypredator", "x", "v1"}


def _has_headings(*keys: str) -> HeaderTest:
    return lambda cells: set(map(header_key, cells)).issuperset(keys)


def _is_model_header(cells: Sequence[str]) -> bool:
    """Tell Rpath's inputs from its results, which have a trophic level, and from a typed table."""
    keys = set(map(header_key, cells))
    if not keys >= {"group", "type"}:
        return False
    readings = filter(None, (find_field(cell, MODEL_COLUMNS) for cell in cells))
    names = {header_key(reading.name) for _, reading in readings}
    own = names & {"prodcons", "bioacc", "detinput"}
    is_input = len(own) == 3 or keys.isdisjoint(("tl", "trophiclevel"))
    return names >= {"pb", "qb"} and bool(own) and is_input


def _is_diet_header(cells: Sequence[str]) -> bool:
    keys = [header_key(cell) for cell in cells]
    has_corner = keys[0] in _DIET_CORNERS or "group" in keys or "diets" in keys
    is_other = "type" in keys and ("pb" in keys or "year" in keys)
    return has_corner and any(cells[1:]) and not is_other


# They are tried in this order, since almost any header passes for that of a diet.
HEADERS: dict[str, HeaderTest] = {
    "model": _is_model_header,
    "stanzas": _has_headings("stgroupnum", "first"),
    "stanza_groups": _has_headings("stgroupnum", "stanzagroup"),
    "pedigree": _has_headings("group", "pb", "qb", "diet"),
    "diet": _is_diet_header,
}
# Rpath's other files, which hold no inputs of the model, each with the reason to leave it out.
_COMPANIONS = {
    "it is an age structure that Rpath computed": _has_headings("age", "wages", "qages"),
    "it is a time series for fitting": _has_headings("group", "year", "value", "stdev"),
}


def identify_rpath_file(sheet: Sheet) -> str:
    """Return the role of a text file, or "". A workbook's sheet has none.

    A name can give the role too, so that a damaged file is reported and not skipped.
    """
    if sheet.cells or describe_rpath_companion(sheet):
        return ""
    role = next((role for role, test in HEADERS.items() if sheet.find_header(test)), "")
    if role not in ("", "diet"):
        return role
    title = sheet.title.casefold()
    if by_name := next(filter(title.endswith, ("diet", "stanzas", "stanza_groups")), ""):
        return by_name if sheet.path.suffix.lower() != ".toml" else ""
    return role if role and ("diet" in title or _repeats_headings_in_rows(sheet)) else ""


def describe_rpath_companion(sheet: Sheet) -> str:
    """Say why a file of Rpath's is no input of the model. Return "" for any other file."""
    return next((reason for reason, test in _COMPANIONS.items() if sheet.find_header(test)), "")


def is_rpath_table(sheet: Sheet) -> bool:
    """Tell whether a table with B, P/B and Q/B is Rpath's model, pedigree, stanzas or results."""
    is_model = bool(sheet.find_header(_is_model_header))
    return is_model or sheet.has_heading("diet", "removals", "stgroupnum")


def name_rpath_set(model_file: Path) -> str:
    """Name a model after its model file, as "Bay" for Bay_model.csv, or else after its folder."""
    name = re.sub(r"(?i)[\W_]*(model|base)$", "", model_file.stem)
    return name or model_file.resolve().parent.name


def strip_role(title: str) -> str:
    """Take the words for a role out of a file's title, which leaves the name of its model."""
    return _ROLE_WORDS.sub(" ", title.casefold())


def _repeats_headings_in_rows(sheet: Sheet) -> bool:
    """Tell whether most rows are named like a column, as prey are like predators."""
    separator, position = sheet.find_header(_is_diet_header) or (",", 0)
    header, *rows = sheet.first_rows[separator][position:]
    names = Names(filter(None, header))
    named = sum(any(names.find(cell) for cell in {*row[:2], row[-1]} if cell) for row in rows)
    return 3 * named >= len(rows) > 0
