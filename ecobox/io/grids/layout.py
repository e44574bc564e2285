"""The grids and their columns, for reading and for writing."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from ecobox.io.tables import header_key


@dataclass(frozen=True)
class Column:
    """`spellings` are other headings, as `header_key` writes them. {} is the biomass unit."""

    heading: str
    spellings: str = ""


# The first of each set are EwE's own columns, in its order.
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
_GRADED = {"biomass": "Biomass", "pb": "P/B", "qb": "Q/B", "diet": "Diet", "catch": "Catch"}
PEDIGREE = {
    f"{table}.{key}": Column(f"{name} {word}")
    for table, word in (("pedigree", "range"), ("pedigree_index", "index"))
    for key, name in _GRADED.items()
}
SOURCES_HEADER = ["Name", "Section", "Key", "Item", "CV", "Source", "Estimated by"]
# Results and row numbers, which are no inputs and need no remark.
IGNORED = re.compile(
    r"|x|no|nr|id|num(ber)?|seq|(group|fleet|prey|source)(seq|no|id|num|number|code)|tl"
    r"|trophiclevel|oi|omnivory(index)?|profit|totalvalue|total|sum"
)
NAME_HEADINGS = (
    *("groupname", "functionalgroup", "functionalgroups", "group", "groups", "name"),
    *("fleetname", "fleet", "compartment", "box", "taxon", "species", "groupspecies"),
)

# Each grid's title, and the words that tell it in the name of a file or sheet; the first that fits.
GRIDS = {
    "discard_mortality": ("Discard mortality rate", r"discard\W*mort\w*(\W*rates?)?"),
    "discard_fate": ("Discard fate", r"discards?\W*fate"),
    "detritus_fate": ("Detritus fate", r"(detritus\W*)?\bfate\b|detritusfate"),
    "discards": ("Discards", r"discards?"),
    "landings": (
        "Landings",
        r"landings?|(?<!by)catch(es)?|\bfisher(y|ies)$|\byields?$|\bharvests?$",
    ),
    "prices": ("Off-vessel price", r"(off\W*vessel\W*|(?<!non.)market\W*|(?<!market.))prices?"),
    "diet": ("Diet composition", r"diets?(\W*(composition|matrix))?"),
    "fleets": ("Definition of fleets", r"(definition\W*of\W*)?fleets"),
    "other": ("Other production", r"other\W*production|(biomass\W*)?accumulation|migration"),
    "stanzas": ("Multi-stanza", r"(multi\W*)?stanzas?"),
    "pedigree": ("Pedigree", r"pedigree"),
    "sources": ("Sources", r"\bsources\b"),
    "basic": ("Basic input", r"basic\W*(inputs?|estimates|parameters)?|parameters|groups|inputs?"),
    "model": ("Model", r"metadata|\babout$|\bmodel$"),
}


def key_for(heading: str, columns: Mapping[str, Column]) -> str | None:
    """As in "P/B", "pb" or "Production / biomass (/year)"; a unit can follow without brackets."""
    bare = re.split(r",| (?=t/|g/|t km|/y|1/y|per y|y(ea)?r)", heading)[0]
    subscripted = re.sub(r"^\(?([A-Z/]+)\)?_?[ij]\b", r"\1", heading)  # as in (P/B)i
    for found in map(header_key, (heading, bare, subscripted)):
        for key, column in columns.items():
            if found in (header_key(key), header_key(column.heading), *column.spellings.split()):
                return key
    return None


def unit_in(heading: str) -> str:
    found = re.search(r"[(\[]([^()]*)[)\]]$|[, ]+((t|g|kg)[/ ].*|(/|1/|per )\w+)$|(%)$", heading)
    return (found[1] or found[2] or found[5] or "").strip() if found else ""


def size_of_unit(unit: str) -> tuple[float, bool] | None:
    """In t/km², or in t; and whether it is per area. None for a unit that is not known."""
    found = re.match(
        r"(t|mt|tonnes?|tons?|kg|g)\b\W*(ww\W*|per )?(km|ha|m(?![a-z]))?", unit.lower()
    )
    if not found:
        return None
    mass, area = {"kg": 1e-3, "g": 1e-6}.get(found[1], 1), {"ha": 1e-2, "m": 1e-6}.get(found[3], 1)
    return round(mass / area, 9), bool(found[3])
