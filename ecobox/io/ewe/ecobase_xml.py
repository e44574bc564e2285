"""Convert the XML of the EcoBase model repository to the tables of an EwE database."""

import html
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element

from ecobox.errors import EcoboxError, Problem
from ecobox.io.ewe.rows import Outline, Row, Tables, list_rows, sort_rows
from ecobox.model import name_part, refuse_too_many
from ecobox.text import quote

_Cells = dict[str, str]


def _parse_pairs(text: str) -> dict[str, str]:
    return dict(pair.split(":") for pair in text.split())


# Each pair is a column of an EwE table, and the XML element that it comes from.
_MODEL = _parse_pairs(
    "name:model_name description:description author:author firstyear:model_year area:area "
    "publicationref:reference publicationdoi:doi unitcurrencycustom:currency_units"
)
_GROUP = _parse_pairs(
    "groupid:group_seq sequence:group_seq groupname:group_name type:pp area:habitat_area "
    "biomass:biomass prodbiom:pb consbiom:qb ecoefficiency:ee prodcons:ge unassim:gs vbk:vbk "
    "biomacc:biomass_accum biomaccrate:biomass_accum_rate immigration:immigration "
    "emigration:emigration emigrate:emigration_rate dtimports:detritus_import impvar:diet_imp "
    "othermort:other_mort"
)
_INPUT_FLAGS = _parse_pairs(
    "biomass:b_hab_area_input prodbiom:pb_input consbiom:qb_input ecoefficiency:ee_input "
    "prodcons:ge_input"
)
_DIET = _parse_pairs("preyid:prey_seq diet:proportion detritusfate:detritus_fate")
_FLEET = _parse_pairs(
    "fleetid:fleet_seq sequence:fleet_seq fleetname:fleet_name fixedcost:fixed_cost "
    "variablecost:variable_cost sailingcost:sailing_cost"
)
_FATE = _parse_pairs("groupid:group_seq discardfate:amount")
_MULTI_STANZA = _parse_pairs(
    "stanzaname:stanza_name leadinglifestage:leading_b leadingcb:leading_qb recpower:rec_power "
    "babsplit:bab_split wmatwinf:w_mat_w_inf fixedfecundity:fixed_fecundity"
)
_STANZA = _parse_pairs("groupid:group_seq sequence:stage_seq mortality:z agestart:start_age")
_CATCH_TYPES = {"total landings": "landing", "discards": "discards", "market": "price"}
_CATCH_TYPES |= {"prop mort": "discardmortality"}
_CURRENCIES = {"joule": 1, "calor": 2, "carbon": 3, "dry": 4, "wet": 5, "energy": 6}
_CURRENCIES |= {"nitrogen": 7, "phosp": 8, "nutrient": 9}

# The table that each kind of element fills, and the column that each of its children fills.
ECOBASE_ELEMENTS = {
    "model_descr": ("ecopathmodel", _MODEL),
    "group": ("ecopathgroup", _GROUP),
    "diet": ("ecopathdietcomp", _DIET),
    "fleet": ("ecopathfleet", _FLEET),
    "catch": ("ecopathcatch", {"groupid": "group_seq"}),
    "discard_fate": ("ecopathdiscardfate", _FATE),
    "stanza": ("stanza", _MULTI_STANZA),
    "lifestage": ("stanzalifestage", _STANZA),
}


def outline_ecobase(root: Element) -> Outline:
    """Count each kind of element that holds values, as the rows of a table, and list its values."""
    counts, columns = Counter[str](), defaultdict[str, dict[str, None]](dict)
    for element in root.iter():
        values = [child.tag for child in element if not len(child) and (child.text or "").strip()]
        if values:
            counts[element.tag] += 1
            columns[element.tag] |= dict.fromkeys(values)
    return {tag: (count, list(columns[tag])) for tag, count in counts.items()}


def read_ecobase(root: Element, notes: list[str]) -> Tables:
    """Build the Ecopath tables from the parsed XML."""
    if not (groups := root.findall(".//group_descr/group")):
        reply = quote(" ".join("".join(root.itertext()).split()))
        text = "the file has no groups, which happens if the model is not public in EcoBase."
        raise EcoboxError(f"{text} The file says: {reply}")
    refuse_too_many(len(groups), "group")
    tables: dict[str, list[_Cells]] = defaultdict(list)
    for model in root.iter("model_descr"):
        unit = _get_text(model, "currency_units").lower()
        code = next((code for word, code in _CURRENCIES.items() if word in unit), "")
        tables["ecopathmodel"].append(_to_row(model, _MODEL) | {"unitcurrency": str(code)})
    for number, multi in enumerate(root.iterfind(".//stanza_descr/stanza")):
        link = {"stanzaid": str(number)}
        tables["stanza"].append(_to_row(multi, _MULTI_STANZA) | link)
        tables["stanzalifestage"] += [_to_row(s, _STANZA) | link for s in multi.iter("lifestage")]
    stanzas = {stanza["groupid"] for stanza in tables["stanzalifestage"]}
    for group in groups:
        link = {"predid": _get_text(group, "group_seq")}
        tables["ecopathgroup"].append(_read_group(group, link["predid"] in stanzas))
        tables["ecopathdietcomp"] += [_to_row(diet, _DIET) | link for diet in group.iter("diet")]
    rows = sort_rows(list_rows(tables, "EcopathGroup", []))
    detritus = [row.text("GroupID") for row in rows if row.number("Type") == 2]
    for fleet in root.iterfind(".//fleet_descr/fleet"):
        link = {"fleetid": _get_text(fleet, "fleet_seq")}
        tables["ecopathfleet"].append(_to_row(fleet, _FLEET))
        tables["ecopathcatch"] += [catch | link for catch in _read_catches(fleet, notes)]
        tables["ecopathdiscardfate"] += [
            fate | link for fate in _read_fates(fleet, detritus, notes)
        ]
    for word in ("pedigree", "taxon"):
        if any(word in element.tag.lower() and len(element) for element in root.iter()):
            notes.append(f"the {word} entries were not read.")
    return tables


def _get_text(element: Element, name: str) -> str:
    return html.unescape(element.findtext(name) or "").strip()  # some texts are escaped twice


def _to_row(element: Element, columns: dict[str, str]) -> _Cells:
    return {column: _get_text(element, name) for column, name in columns.items()}


def _read_group(group: Element, is_stanza: bool) -> _Cells:
    """Read a group without the numbers that EwE estimated. A stanza keeps all its numbers."""
    row = _to_row(group, _GROUP)
    with suppress(ValueError):  # the cell is blank, or is reported when the tables are read
        in_habitat = float(_get_text(group, "biomass_habitat_area"))
        if in_habitat > 0 and not float(row["biomass"] or 0) > 0:
            fraction = float(row["area"] or 1)
            row["biomass"] = repr(in_habitat * (fraction if fraction > 0 else 1))
    for column, flag in _INPUT_FLAGS.items():
        if _get_text(group, flag).lower() in ("false", "0") and not is_stanza:
            row[column] = ""
    return row


def _read_catches(fleet: Element, notes: list[str]) -> list[_Cells]:
    by_group: dict[str, _Cells] = {}
    for catch in fleet.iter("catch"):
        group, kind = _get_text(catch, "group_seq"), _get_text(catch, "catch_type").lower()
        row = by_group.setdefault(group, {"groupid": group, "landing": ""})
        if kind in _CATCH_TYPES:
            row[_CATCH_TYPES[kind]] = _get_text(catch, "catch_value")
        else:
            notes.append(f"the catches of the type {quote(kind)} were not read.")
    for row in by_group.values():
        # As in EwE, all the discards survive if the file gives no discard mortality.
        row["discardmortality"] = row.get("discardmortality") or "0"
    return list(by_group.values())


def _read_fates(fleet: Element, detritus: list[str], notes: list[str]) -> Iterator[_Cells]:
    """Read a fleet's discard fates, in which group_seq counts among the `detritus` groups."""
    where = name_part("fleet", _get_text(fleet, "fleet_name"))
    by_position = {str(position): group for position, group in enumerate(detritus, 1)}
    for fate in (_to_row(element, _FATE) for element in fleet.iter("discard_fate")):
        number = fate["groupid"]
        if number in by_position:
            yield fate | {"groupid": by_position[number]}
        elif Row("", fate, []).positive("DiscardFate"):
            text = f"a discard fate has group_seq {quote(number)}, which should count among the"
            text += f" detritus groups, but the model has only {len(detritus)}."
            if number not in detritus:
                fix = "Write 1 for the first detritus group."
                raise EcoboxError(Problem(f"{text} {fix}", where))
            notes.append(f"{where}: {text} It was read as the detritus group with that group_seq.")
            yield fate
