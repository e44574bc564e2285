"""Say what each table of an EwE file is taken for, and what each column of the model means."""

from collections.abc import Mapping
from pathlib import Path

from ecobox.io.ewe.ecobase_xml import ECOBASE_ELEMENTS
from ecobox.io.ewe.ecosim_tables import ECOSIM_TABLES
from ecobox.io.ewe.file_types import outline_ewe_file
from ecobox.io.ewe.time_series import SERIES_TABLES
from ecobox.io.ewe.unread_tables import NEVER_READ
from ecobox.io.files import name_file_in_errors

NOT_READ = "not read"
# A table's name, its number of rows, what it is taken for, the columns that are used with the
# meaning of each, and the other columns.
TableDescription = tuple[str, int, str, list[tuple[str, str]], list[str]]

_GROUP, _FLEET, _ORDER = "the group's ID", "the fleet's ID", "the order of the rows"
# What each of the ECOPATH_TABLES is taken for, and the meaning of each column that is used.
_MEANINGS = {
    "ecopathmodel": (
        "description of the model",
        {
            "name": "the model's name",
            "description": "description",
            "author": "authors",
            "publicationref": "citation",
            "publicationdoi": "DOI of the citation",
            "firstyear": "the model's year",
            "area": "the model's area (km²)",
            "unitcurrency": "currency and unit of biomass",
            "unitcurrencycustom": "unit of biomass, if the currency is not a standard one",
            "unittime": "unit of time",
            "unittimecustom": "unit of time, if it is not a year or a day",
            "monetaryunit": "unit of money",
        },
    ),
    "ecopathgroup": (
        "groups",
        {
            "groupid": _GROUP,
            "sequence": _ORDER,
            "groupname": "the group's name",
            "type": "kind: 0 consumer, 1 producer, 2 detritus, between 0 and 1 mixotroph",
            "biomass": "biomass per unit of the whole model area",
            "area": "habitat fraction",
            "prodbiom": "P/B, or Z for a stanza",
            "consbiom": "Q/B",
            "ecoefficiency": "EE",
            "othermort": "1 − EE, which replaces EE if it is above 0",
            "prodcons": "P/Q",
            "unassim": "unassimilated share of consumption",
            "biomacc": "biomass accumulation",
            "biomaccrate": "biomass accumulation rate, if no amount is given",
            "immigration": "immigration",
            "emigration": "emigration",
            "emigrate": "emigration rate, if no amount is given",
            "dtimports": "detritus import",
            "impvar": "imported share of the diet",
            "vbk": "von Bertalanffy K, for a stanza",
        },
    ),
    "ecopathdietcomp": (
        "diet composition and detritus fate",
        {
            "predid": "the predator's ID",
            "preyid": "the prey's ID",
            "diet": "the prey's share of the diet",
            "detritusfate": "share of the predator's detritus that goes to this detritus group",
        },
    ),
    "ecopathfleet": (
        "fleets",
        {
            "fleetid": _FLEET,
            "sequence": _ORDER,
            "fleetname": "the fleet's name",
            "fixedcost": "fixed cost (% of the landed value)",
            "variablecost": "effort cost (% of the landed value)",
            "sailingcost": "sailing cost (% of the landed value)",
        },
    ),
    "ecopathcatch": (
        "landings, discards and prices",
        {
            "groupid": _GROUP,
            "fleetid": _FLEET,
            "landing": "landings",
            "discards": "discards",
            "discardmortality": "share of the discards that die",
            "price": "price",
        },
    ),
    "ecopathdiscardfate": (
        "discard fate",
        {
            "groupid": "the detritus group's ID",
            "fleetid": _FLEET,
            "discardfate": "share of the fleet's dead discards that goes to this detritus group",
        },
    ),
    "stanza": (
        "multi-stanza groups",
        {
            "stanzaid": "the multi-stanza group's ID",
            "stanzaname": "the multi-stanza group's name",
            "leadinglifestage": "position of the leading stanza for biomass",
            "leadingcb": "position of the leading stanza for Q/B",
            "babsplit": "biomass accumulation rate",
            "wmatwinf": "weight at maturity, relative to the asymptotic weight",
            "recpower": "recruitment power",
            "fixedfecundity": "whether fecundity is fixed",
        },
    ),
    "stanzalifestage": (
        "stanzas",
        {
            "stanzaid": "the multi-stanza group's ID",
            "groupid": _GROUP,
            "sequence": _ORDER,
            "agestart": "age at the start of the stanza (months)",
            "mortality": "Z, if the group has no P/B",
        },
    ),
    "pedigree": (
        "pedigree levels",
        {
            "levelid": "the level's ID",
            "sequence": _ORDER,
            "confidence": "confidence (%)",
            "indexvalue": "pedigree index",
        },
    ),
    "ecopathgrouppedigree": (
        "pedigree",
        {
            "groupid": _GROUP,
            "varname": "the input that is rated",
            "levelid": "the level's ID",
            "confidence": "confidence (%), which replaces that of the level",
        },
    ),
    "auxillary": (
        "remarks, of which those on a group's inputs are read",
        {"valueid": "the group and input that the remark is about", "remark": "the group's note"},
    ),
}
# The elements of EcoBase XML that do not mean the same as a column of a database.
_ECOBASE_MEANINGS = {
    "model_descr": {"currency_units": "currency and unit of biomass"},
    "group": {
        "group_seq": "the group's number",
        "biomass_habitat_area": "biomass in the habitat, if no other biomass is given",
        "b_hab_area_input": "whether biomass is an input",
        "pb_input": "whether P/B is an input",
        "qb_input": "whether Q/B is an input",
        "ee_input": "whether EE is an input",
        "ge_input": "whether P/Q is an input",
    },
    "fleet": {"fleet_seq": "the fleet's number"},
    "catch": {
        "catch_type": "landings, discards, price or discard mortality (0 if it is not given)",
        "catch_value": "the value of that type",
    },
    "discard_fate": {"group_seq": "position among the detritus groups"},
}


def describe_ewe_tables(path: Path) -> list[TableDescription] | None:
    """Describe each table that has rows, in an EwE database, .eiixml file or EcoBase file.

    Return None for any other file. The tables of the model come first, and only they have their
    columns listed. The tables that are not read come last. In EcoBase XML, each kind of element
    counts as a table.
    """
    with name_file_in_errors(path):
        if (outline := outline_ewe_file(path)) is None:
            return None
    is_ecobase = "group" in outline and not any(name.lower() in _MEANINGS for name in outline)
    described = []
    for name, (count, columns) in outline.items():
        what, meanings = _explain_element(name) if is_ecobase else _explain_table(name.lower())
        used = [(c, meanings[c.lower()]) for c in columns if c.lower() in meanings]
        unused = [c for c in columns if meanings and c.lower() not in meanings]
        described.append((name, count, what, used, unused))
    order = [what for what, _ in _MEANINGS.values()]
    return sorted(
        (table for table in described if table[1]),
        key=lambda t: order.index(t[2]) if t[2] in order else len(order) + (NOT_READ in t[2]),
    )


def _explain_table(table: str) -> tuple[str, Mapping[str, str]]:
    if table in _MEANINGS:
        return _MEANINGS[table]
    if table in SERIES_TABLES:
        return "Ecosim time series, read by fit", {}
    if table in ECOSIM_TABLES:
        return "Ecosim scenario, read by simulate", {}
    return (f"{NEVER_READ[table]}, {NOT_READ}" if table in NEVER_READ else NOT_READ), {}


def _explain_element(tag: str) -> tuple[str, Mapping[str, str]]:
    if tag not in ECOBASE_ELEMENTS:
        return NOT_READ, {}
    table, children = ECOBASE_ELEMENTS[tag]
    what, meanings = _MEANINGS[table]
    by_child = {child: meanings[column] for column, child in children.items()}
    return what, by_child | _ECOBASE_MEANINGS.get(tag, {})
