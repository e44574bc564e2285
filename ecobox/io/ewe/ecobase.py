"""The XML that the EcoBase repository serves, restated as EwE's tables."""

import html
from collections import defaultdict
from xml.etree.ElementTree import Element

from ecobox.errors import EcoboxError
from ecobox.io.ewe.ecopath_tables import model_from_tables
from ecobox.model import Model, refuse_too_many
from ecobox.text import quote

Record = dict[str, str]


def _renaming(text: str) -> dict[str, str]:
    return dict(pair.split(":") for pair in text.split())


# Each is a column of EwE's, and the element that it comes from.
_MODEL = _renaming(
    "name:model_name description:description author:author firstyear:model_year area:area "
    "publicationref:reference publicationdoi:doi unitcurrencycustom:currency_units"
)
_GROUP = _renaming(
    "groupid:group_seq sequence:group_seq groupname:group_name type:pp area:habitat_area "
    "biomass:biomass prodbiom:pb consbiom:qb ecoefficiency:ee prodcons:ge unassim:gs vbk:vbk "
    "biomacc:biomass_accum biomaccrate:biomass_accum_rate immigration:immigration "
    "emigration:emigration emigrate:emigration_rate dtimports:detritus_import impvar:diet_imp"
)
_INPUT_FLAGS = _renaming(
    "biomass:b_hab_area_input prodbiom:pb_input consbiom:qb_input ecoefficiency:ee_input "
    "prodcons:ge_input"
)
_DIET = _renaming("preyid:prey_seq diet:proportion detritusfate:detritus_fate")
_FLEET = _renaming(
    "fleetid:fleet_seq sequence:fleet_seq fleetname:fleet_name fixedcost:fixed_cost "
    "variablecost:variable_cost sailingcost:sailing_cost"
)
_STANZA = _renaming(
    "stanzaname:stanza_name leadinglifestage:leading_b leadingcb:leading_qb recpower:rec_power "
    "babsplit:bab_split wmatwinf:w_mat_w_inf fixedfecundity:fixed_fecundity"
)
_STAGE = _renaming("groupid:group_seq sequence:stage_seq mortality:z agestart:start_age")
_CATCH_TYPES = {"total landings": "landing", "discards": "discards", "market": "price"}
_CATCH_TYPES |= {"prop mort": "discardmortality"}
_CURRENCIES = {"joule": 1, "calor": 2, "carbon": 3, "dry": 4, "wet": 5, "energy": 6}
_CURRENCIES |= {"nitrogen": 7, "phosp": 8, "nutrient": 9}


def read_ecobase(root: Element, notes: list[str]) -> Model:
    groups = root.findall(".//group_descr/group")
    if not groups:
        said = " ".join("".join(root.itertext()).split())
        raise EcoboxError(f"it holds no groups, as for a model that is not open: {quote(said)}")
    refuse_too_many(len(groups), "group")
    tables: dict[str, list[Record]] = defaultdict(list)
    for model in root.iter("model_descr"):
        unit = _text(model, "currency_units").lower()
        code = next((code for word, code in _CURRENCIES.items() if word in unit), "")
        tables["ecopathmodel"].append(_record(model, _MODEL) | {"unitcurrency": str(code)})
    for number, species in enumerate(root.iterfind(".//stanza_descr/stanza")):
        own = {"stanzaid": str(number)}
        tables["stanza"].append(_record(species, _STANZA) | own)
        tables["stanzalifestage"] += [_record(s, _STAGE) | own for s in species.iter("lifestage")]
    stages = {stage["groupid"] for stage in tables["stanzalifestage"]}
    for group in groups:
        own = {"predid": _text(group, "group_seq")}
        tables["ecopathgroup"].append(_group(group, own["predid"] in stages))
        tables["ecopathdietcomp"] += [_record(diet, _DIET) | own for diet in group.iter("diet")]
    for fleet in root.iterfind(".//fleet_descr/fleet"):
        own = {"fleetid": _text(fleet, "fleet_seq")}
        tables["ecopathfleet"].append(_record(fleet, _FLEET))
        tables["ecopathcatch"] += [catch | own for catch in _catches(fleet, notes)]
        fate = {"groupid": "group_seq", "discardfate": "amount"}
        tables["ecopathdiscardfate"] += [_record(f, fate) | own for f in fleet.iter("discard_fate")]
    for word in ("pedigree", "taxon"):
        if any(word in element.tag.lower() and len(element) for element in root.iter()):
            notes.append(f"its {word} entries were left behind.")
    return model_from_tables(tables, notes)


def _text(element: Element, name: str) -> str:
    return html.unescape(element.findtext(name) or "").strip()  # some are escaped twice


def _record(element: Element, columns: dict[str, str]) -> Record:
    return {column: _text(element, name) for column, name in columns.items()}


def _group(group: Element, is_stage: bool) -> Record:
    """A number that is not flagged as an input is EwE's estimate. A stage keeps what it has."""
    record = _record(group, _GROUP)
    try:
        in_habitat = float(_text(group, "biomass_habitat_area"))
        if in_habitat > 0 and not float(record["biomass"] or 0) > 0:
            share = float(record["area"] or 1)
            record["biomass"] = repr(in_habitat * (share if share > 0 else 1))
    except ValueError:
        pass  # it is blank, or the tables' reader names the cell
    for column, flag in _INPUT_FLAGS.items():
        if _text(group, flag).lower() in ("false", "0") and not is_stage:
            record[column] = ""
    if not (
        record["ecoefficiency"]
        or (record["biomass"] and (record["prodbiom"] or record["prodcons"]))
    ):
        record["othermort"] = _text(group, "other_mort")
    return record


def _catches(fleet: Element, notes: list[str]) -> list[Record]:
    by_group: dict[str, Record] = {}
    for catch in fleet.iter("catch"):
        group, kind = _text(catch, "group_seq"), _text(catch, "catch_type").lower()
        record = by_group.setdefault(group, {"groupid": group, "landing": ""})
        if kind in _CATCH_TYPES:
            record[_CATCH_TYPES[kind]] = _text(catch, "catch_value")
        else:
            notes.append(f"its catches of the type {quote(kind)} were left behind.")
    return list(by_group.values())
