"""The titles of the grids and the headings of their columns, for reading and for writing."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ecobox.io.tables import header_key


class Column(NamedTuple):
    """A column's heading, with {} for the biomass unit, and other headings that are read as it.

    The `spellings` are separated by spaces, and are written as `header_key` writes them.
    """

    heading: str
    spellings: str = ""


class GridName(NamedTuple):
    """A grid's title, and the pattern that marks it in the name of a file or sheet."""

    title: str
    pattern: str


# The first 10 of these and the first 5 of OTHER_PRODUCTION are EwE's own columns, in its order.
BASIC = {
    "habitat_fraction": Column("Hab area (proportion)", "habitatarea habitatareafraction area"),
    "biomass_in_habitat": Column("Biomass in habitat area ({})", "biomassinhabitat"),
    "z": Column("Total mortality (/year)", "totalmortalityz"),
    "pb": Column("Production / biomass (/year)", "prodbiom productionbiomassratio pbratio pborz"),
    "qb": Column("Consumption / biomass (/year)", "consbiom consumptionbiomassratio qbratio cb"),
    "ee": Column("Ecotrophic Efficiency", "ecoefficiency ecotrophiceff"),
    "other_mortality": Column("Other mortality", "othermort"),
    "pq": Column("Production / consumption", "prodcons ge grossefficiency"),
    "unassimilated": Column(
        "Unassim. consumption", "unassim unassimilatedfood gs uq ua unassimilatedconsumption"
    ),
    "detritus_import": Column("Detritus import ({}/year)", "detinput"),
    "kind": Column("Type", "grouptype"),
    "biomass": Column("Biomass ({})", "b"),
    "producer_share": Column("Producer share"),
    "catch": Column("Catch ({}/year)", "catches landings y yield totalcatch"),
    "m": Column("Natural mortality (/year)"),
    "f": Column("Fishing mortality (/year)"),
    "ration_range": Column("Ration range"),
    "conversion_range": Column("Conversion range"),
    "note": Column("Note", "notes remarks comment comments source sources reference references"),
}
OTHER_PRODUCTION = {
    "immigration": Column("Immigration ({}/year)"),
    "emigration": Column("Emigration ({}/year)"),
    "emigration_rate": Column("Emig. rate (/year)"),
    "accumulation": Column("Biomass accumulation ({}/year)", "ba bioacc biomacc"),
    "accumulation_rate": Column("BA rate (/year)", "biomassaccumulationrate bab"),
    "immigration_rate": Column("Immig. rate (/year)"),
}
FLEETS = {
    "fixed_cost": Column("Fixed cost (%)"),
    "effort_cost": Column("Effort related cost (%)", "variablecost"),
    "sailing_cost": Column("Sailing related cost (%)"),
    "note": BASIC["note"],
}
STANZAS = {
    "species": Column("Species", "stanza stanzas stanzagroup multistanzagroup"),
    "start_months": Column("Start age (months)", "agestart first"),
    "k": Column("K (/year)", "vbk kinvbgf"),
    "leading_biomass": Column("Leading biomass"),
    "leading_qb": Column("Leading Q/B"),
    "accumulation_rate": Column("BA rate (/year)", "bab"),
    "maturity_weight": Column("Maturity weight", "wmatwinf"),
    "recruitment_power": Column("Recruitment power", "recpower"),
    "fixed_fecundity": Column("Fixed fecundity"),
    "consumption_exponent": Column("Consumption exponent"),
    "plus_group": Column("Plus group"),
    "last_month": Column("Last month"),
    "keep_entered": Column("Keep entered"),
    "note": BASIC["note"],
}
_INPUT_NAMES = {"biomass": "Biomass", "pb": "P/B", "qb": "Q/B", "diet": "Diet", "catch": "Catch"}
PEDIGREE = {
    f"{table}.{key}": Column(f"{name} {word}")
    for table, word in (("pedigree", "range"), ("pedigree_index", "index"))
    for key, name in _INPUT_NAMES.items()
}
SOURCES_HEADER = ["Name", "Section", "Key", "Item", "CV", "Source", "Estimated by"]
WORKBOOK_FORMAT = 1
# Results and row numbers. They are not inputs, and are skipped without a note.
IGNORED = re.compile(
    r"|x|no|nr|id|num(ber)?|seq|(group|fleet|prey|source)(seq|no|id|num|number|code)|tl"
    r"|trophiclevel|oi|omnivory(index)?|profit|totalvalue|total|sum"
)
NAME_HEADINGS = (
    *("groupname", "functionalgroup", "functionalgroups", "group", "groups", "name"),
    *("fleetname", "fleet", "compartment", "box", "taxon", "species", "groupspecies"),
)

_LANDINGS = r"landings?|(?<!by)catch(es)?|\bfisher(y|ies)$|\byields?$|\bharvests?$"
_PRICES = r"(off\W*vessel\W*|(?<!non.)market\W*|(?<!market.))prices?"
_BASIC = r"basic\W*(inputs?|estimates|parameters)?|parameters|groups|inputs?"
GRIDS = {
    "discard_mortality": GridName("Discard mortality rate", r"discard\W*mort\w*(\W*rates?)?"),
    "discard_fate": GridName("Discard fate", r"discards?\W*fate"),
    "detritus_fate": GridName("Detritus fate", r"(detritus\W*)?\bfate\b|detritusfate"),
    "discards": GridName("Discards", r"discards?"),
    "landings": GridName("Landings", _LANDINGS),
    "prices": GridName("Off-vessel price", _PRICES),
    "diet": GridName("Diet composition", r"diets?(\W*(composition|matrix))?"),
    "fleets": GridName("Definition of fleets", r"(definition\W*of\W*)?fleets"),
    "other": GridName(
        "Other production", r"other\W*production|(biomass\W*)?accumulation|migration"
    ),
    "stanzas": GridName("Multi-stanza", r"(multi\W*)?stanzas?"),
    "pedigree": GridName("Pedigree", r"pedigree"),
    "sources": GridName("Sources", r"\bsources\b"),
    "basic": GridName("Basic input", _BASIC),
    "model": GridName("Model", r"metadata|\babout$|\bmodel$"),
}
# These grids have a row for each group and a column for each fleet.
FLEET_GRIDS = ("landings", "discards", "discard_mortality", "prices")
# Columns that hold the same input as another column, in a different form.
SAME_INPUT = {"biomass_in_habitat": "biomass", "z": "pb"}


def find_key(heading: str, columns: Mapping[str, Column]) -> str | None:
    """Find which of `columns` a heading stands for, as "P/B" and "PB /year" stand for "pb"."""
    bare = re.split(r",| (?=t/|g/|t km|/y|1/y|per y|y(ea)?r)", heading)[0]
    unsubscripted = re.sub(r"^\(?([A-Z/]+)\)?_?[ij]\b", r"\1", heading)  # as in (P/B)i
    for found in map(header_key, (heading, bare, unsubscripted)):
        for key, column in columns.items():
            if found in (header_key(key), header_key(column.heading), *column.spellings.split()):
                return key
    return None


def find_unit(heading: str) -> str:
    """Find the unit at the end of a heading, or return "" if it has none."""
    found = re.search(r"[(\[]([^()]*)[)\]]$|[, ]+((t|g|kg)[/ ].*|(/|1/|per )\w+)$|(%)$", heading)
    return (found[1] or found[2] or found[5] or "").strip() if found else ""


def strip_unit(heading: str) -> str:
    """Remove a unit in brackets from the end of a heading, but keep other text in brackets."""
    return re.sub(r"\s*[(\[][^()\[\]]*(/|%|\bt\b|tonnes|km)[^()\[\]]*[)\]]$", "", heading)
