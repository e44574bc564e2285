"""The titles of the grids and the headings of their columns, for reading and for writing."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from ecobox.io.tables import Field, list_readings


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


# EwE and many papers write "/year" after P/Q, which is a pure number.
_PQ_PER_YEAR = "productionconsumptionyear pqyear pqyear1 pqyr pqyr1 pqy1 geyear"
_ACCUMULATION = "ba bioacc biomacc accumulation biomassaccumulation"
# The first 10 of these and the first 5 of OTHER_PRODUCTION are EwE's own columns, in its order.
BASIC = {
    "habitat_fraction": Column("Hab area (proportion)", "habitatarea habitatareafraction area"),
    "biomass_in_habitat": Column("Biomass in habitat area ({})", "biomassinhabitat"),
    "z": Column("Total mortality (/year)", "z"),
    "pb": Column(
        "Production / biomass (/year)", "pb prodbiom productionbiomassratio pbratio pborz pbz"
    ),
    "qb": Column("Consumption / biomass (/year)", "qb consbiom consumptionbiomassratio qbratio cb"),
    "ee": Column("Ecotrophic Efficiency", "ee ecoefficiency ecotrophiceff"),
    "other_mortality": Column("Other mortality", "othermort"),
    "pq": Column("Production / consumption", f"pq prodcons ge grossefficiency {_PQ_PER_YEAR}"),
    "unassimilated": Column(
        "Unassim. consumption", "unassim unassimilatedfood gs uq ua unassimilatedconsumption"
    ),
    "detritus_import": Column("Detritus import ({}/year)", "detinput"),
    "kind": Column("Type", "grouptype"),
    "biomass": Column("Biomass ({})", "b"),
    "producer_share": Column("Producer share"),
    "catch": Column("Catch ({}/year)", "catches landings yield totalcatch"),
    "m": Column("Natural mortality (/year)", "m"),
    "f": Column("Fishing mortality (/year)", "f"),
    "ration_range": Column("Ration range"),
    "conversion_range": Column("Conversion range"),
    "note": Column("Note", "notes remarks comment comments source sources reference references"),
}
OTHER_PRODUCTION = {
    "immigration": Column("Immigration ({}/year)"),
    "emigration": Column("Emigration ({}/year)"),
    "emigration_rate": Column("Emig. rate (/year)", "emigration"),
    "accumulation": Column("Biomass accumulation ({}/year)", _ACCUMULATION),
    "accumulation_rate": Column("BA rate (/year)", f"biomassaccumulationrate bab {_ACCUMULATION}"),
    "immigration_rate": Column("Immig. rate (/year)", "immigration"),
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
TEXT_KEYS = ("note", "kind", "species", "leading_biomass", "leading_qb", "group")
FLAG_KEYS = ("fixed_fecundity", "plus_group", "keep_entered")
ROW_NUMBERS = re.compile(
    r"|x|no|nr|id|num(ber)?|seq|(group|fleet|prey|source)(seq|no|id|num|number|code)"
)
# What EwE computes and shows beside the inputs.
RESULTS = re.compile(r"tl|trophiclevel|oi|omnivory(index)?|profit|totalvalue")
FLEET_HEADINGS = ("fleet", "fleets", "fleetname", "gear", "gears", "fishery", "fleetgroup")
NAME_HEADINGS = (
    *("groupname", "functionalgroup", "functionalgroups", "group", "groups", "name"),
    *("fleetname", "fleet", "compartment", "box", "taxon", "species", "groupspecies"),
)

_PRICES = r"(off\W*vessel\W*|(?<!non.)market\W*|(?<!market.))prices?"
_BASIC = r"basic\W*(inputs?|estimates|parameters)?|parameters|groups|inputs?"
GRIDS = {
    "discard_mortality": GridName("Discard mortality rate", r"discard\W*mort\w*(\W*rates?)?"),
    "discard_fate": GridName("Discard fate", r"discards?\W*fate"),
    "detritus_fate": GridName("Detritus fate", r"(detritus\W*)?\bfate\b|detritusfate"),
    "discards": GridName("Discards", r"discards?"),
    "landings": GridName("Landings", r"landings?|\bfisher(y|ies)$|\byields?$|\bharvests?$"),
    "catch": GridName("Catch", r"(?<!by)catch(es)?"),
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


def build_fields(columns: Mapping[str, Column], unit: str = "t/km²") -> dict[str, Field]:
    """Say what a grid needs from a table. Each column's unit is the one in its own heading."""
    fields = {}
    for key, column in columns.items():
        own = list_readings(column.heading)[0]
        is_text = key in (*TEXT_KEYS, *FLAG_KEYS) or key in ("ration_range", "conversion_range")
        stated = "".join(own.remarks)
        wanted = "" if stated in ("%", "proportion") else stated.format(unit)
        # Y is the yield in most papers, and the year in some tables.
        letters = {"Y": (0.0, math.inf)} if key == "catch" else {}
        fields[key] = Field(
            own.name, None if is_text else wanted, column.spellings, letters, is_text
        )
    return fields
