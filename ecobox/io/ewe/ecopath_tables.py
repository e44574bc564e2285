"""Build a model from the Ecopath tables of an EwE database, whichever type of file held them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ecobox.errors import EcoboxError, Problem
from ecobox.io.ewe.rows import Row, Tables, list_rows, sort_rows
from ecobox.io.ewe.unread_tables import describe_unread_tables
from ecobox.io.tables import Fields
from ecobox.massbalance import largest_departure, stanza_shares
from ecobox.model import MAX_NEGATIVE, SECTIONS, Model, build_model, name_part, refuse_too_many
from ecobox.text import quote, tidy_name

# Only the tables that are listed here are taken out of the file.
ECOPATH_TABLES = (
    "ecopathmodel",
    "ecopathgroup",
    "ecopathdietcomp",
    "ecopathfleet",
    "ecopathcatch",
    "ecopathdiscardfate",
    "stanza",
    "stanzalifestage",
    "pedigree",
    "ecopathgrouppedigree",
    "auxillary",
)
_REQUIRED_COLUMNS = {
    "EcopathGroup": ("GroupID", "GroupName", "Type", "Biomass", "ProdBiom", "ConsBiom"),
    "EcopathDietComp": ("PredID", "PreyID", "Diet"),
    "EcopathCatch": ("GroupID", "FleetID", "Landing"),
}
# EwE sums an age structure in single precision, which moves its results by up to about this.
_SINGLE_PRECISION_DRIFT = 6e-4
_CURRENCIES = {
    1: ("energy", "J/m²"),
    2: ("energy", "kcal/m²"),
    3: ("carbon", "g/m²"),
    4: ("dry weight", "g/m²"),
    5: ("wet weight", "t/km²"),
    6: ("energy", ""),
    7: ("nitrogen", "mg N/m²"),
    8: ("phosphorus", "mg P/m²"),
    9: ("nutrient", ""),
}
_COSTS = {"fixed_cost": "FixedCost", "effort_cost": "VariableCost", "sailing_cost": "SailingCost"}
# The key for each of EwE's variable names, in pedigrees and remarks.
_KEYS = {"biomassareainput": "biomass", "biomass": "biomass", "pbinput": "pb", "qbinput": "qb"}
_KEYS |= {"dietcomp": "diet", "tcatchinput": "catch", "eeinput": "ee"}


def read_ecopath_model(tables: Tables, notes: list[str]) -> Model:
    """Build a model from the ECOPATH_TABLES."""
    if not tables.get("ecopathgroup"):
        raise EcoboxError(
            "the file holds no Ecopath model: table EcopathGroup is missing or empty."
        )
    for table, columns in _REQUIRED_COLUMNS.items():
        rows = tables.get(table.lower())
        for column in (column for column in columns if rows and column.lower() not in rows[0]):
            raise EcoboxError(f"table {table} has no column {column}. Export it from EwE again.")
    reader = _Reader(tables, notes)
    reader.read_groups()
    reader.read_diets_and_fates()
    reader.read_pedigree()
    notes += describe_unread_tables(tables, has_other_remarks=reader.read_remarks() > 0)
    fields = _read_description(next(iter(reader.rows("EcopathModel")), Row("", {}, [])), notes)
    fields.update(fleets=reader.read_fleets(), stanzas=reader.read_stanzas(), groups=reader.groups)
    return _drop_derived_stanza_values(build_model(fields, dict.fromkeys(reader.problems)))


def read_names(tables: Tables, prefix: str) -> dict[str, str]:
    """Read the name that the model gives to each "Group" or "Fleet", by its ID."""
    rows = _Reader(tables, []).name_rows(f"Ecopath{prefix}", prefix.lower(), prefix)
    return {row.text(f"{prefix}ID"): name for name, row in rows.items()}


@dataclass
class _Reader:
    """The tables, and what has been read from them. `names` has each group's name by its ID."""

    tables: Tables
    notes: list[str]
    problems: list[Problem] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    group_rows: dict[str, Row] = field(default_factory=dict)
    groups: dict[str, Fields] = field(default_factory=dict)

    def rows(self, table: str) -> list[Row]:
        return sort_rows(list_rows(self.tables, table, self.problems))

    def name_rows(self, table: str, noun: str, prefix: str) -> dict[str, Row]:
        """Give each row a unique name. EwE tells rows apart by ID, so its names can repeat."""
        rows, named = self.rows(table), dict[str, Row]()
        refuse_too_many(len(rows), noun)
        for number, row in enumerate(rows, 1):
            name = stated = tidy_name(row.text(f"{prefix}Name"))
            while not name or name in named:
                name = f"{name or prefix} ({number})"
            if name != stated:
                reason = f"repeats the name {quote(stated)}" if stated else "has no name"
                self.notes.append(f"{noun} number {number} {reason}, and was named {quote(name)}.")
            row.where, named[name] = name_part(noun, name), row
        return named

    def read_groups(self) -> None:
        self.group_rows = self.name_rows("EcopathGroup", "group", "Group")
        stanzas = {row.text("GroupID") for row in self.rows("StanzaLifeStage")}
        for name, row in self.group_rows.items():
            self.names[row.text("GroupID")] = name
            self.groups[name] = group = _read_group(row, self.notes)
            # EwE takes a biomass of 0 as unknown. If nothing can solve it, the group is absent.
            is_solved = (
                group.get("ee") or group["kind"] == "detritus" or row.text("GroupID") in stanzas
            )
            if row.number("Biomass") == 0 and not is_solved:
                group["biomass"] = 0.0

    def read_diets_and_fates(self) -> None:
        for row in self.rows("EcopathDietComp"):
            predator, prey = self.names.get(row.text("PredID")), self.names.get(row.text("PreyID"))
            if predator is None or prey is None:
                continue  # EwE keeps such rows after a group is deleted
            group, row.where = self.groups[predator], name_part("group", predator)
            if "diet" in group and (proportion := row.number("Diet")):
                group["diet"][prey] = proportion
            if self._is_detritus(prey) and (proportion := row.number("DetritusFate")):
                group["detritus_fate"][prey] = proportion
        for name, group in self.groups.items():
            if "diet" in group:
                group["diet"] = self._sort_by_group(group["diet"])
            if name in (fate := group["detritus_fate"]):
                # For detritus that keeps its own surplus, these hold the result of the last run.
                group.pop("accumulation", None)
                group.pop("accumulation_rate", None)
            group["detritus_fate"] = self._simplify_fate(fate, self._is_detritus(name))

    def read_pedigree(self) -> None:
        """Add the pedigree to the groups. A group's own confidence wins over that of its level."""
        levels = {level.text("LevelID"): level for level in self.rows("Pedigree")}
        for row in self.rows("EcopathGroupPedigree"):
            name, key = self.names.get(row.text("GroupID")), _KEYS.get(row.text("VarName").lower())
            if name is None or key in (None, "ee"):
                continue
            level = levels.get(row.text("LevelID"))
            if percent := row.positive("Confidence") or (level and level.positive("Confidence")):
                self.groups[name].setdefault("pedigree", {})[key] = percent / 100
            if level and (index := level.not_negative("IndexValue")) is not None:
                self.groups[name].setdefault("pedigree_index", {})[key] = min(index, 1.0)

    def read_remarks(self) -> int:
        """Add the remarks on a group's inputs to its note. Return the number of other remarks."""
        others = 0
        for row in (row for row in self.rows("Auxillary") if row.text("Remark")):
            kind, number, variable, *_ = [*row.text("ValueID").split(":"), "", ""]
            if kind.lower() != "ecopathgroupinput" or number not in self.names:
                others += 1
                continue
            group, key = self.groups[self.names[number]], _KEYS.get(variable.lower(), variable)
            remark = ("" if key == "Name" else f"{key}: ") + " ".join(row.text("Remark").split())
            group["note"] = f"{group.get('note', '')} {remark}".strip()
        return others

    def read_fleets(self) -> dict[str, Fields]:
        rows = self.name_rows("EcopathFleet", "fleet", "Fleet")
        names = {row.text("FleetID"): name for name, row in rows.items()}
        fleets: dict[str, Fields] = {name: defaultdict(dict) for name in rows}
        for row in (*self.rows("EcopathCatch"), *self.rows("EcopathDiscardFate")):
            name, group = names.get(row.text("FleetID")), self.names.get(row.text("GroupID"))
            if name is not None and group is not None:
                row.where = name_part("fleet", name)
                for key, number in _read_catch(row, self._is_detritus(group)).items():
                    fleets[name][key][group] = number
        detritus = list(filter(self._is_detritus, self.groups))
        discarding = [fleet for fleet in fleets.values() if fleet.get("discards")]
        if len(detritus) == 1 and not any(fleet.get("discard_fate") for fleet in discarding):
            for fleet in discarding:
                fleet["discard_fate"] = {detritus[0]: 1.0}
        return {name: self._build_fleet(row, fleets[name]) for name, row in rows.items()}

    def _build_fleet(self, row: Row, tables: Fields) -> Fields:
        fate = tables.pop("discard_fate", {})
        return {
            **{key: self._sort_by_group(table) for key, table in tables.items()},
            **{key: round((row.positive(column) or 0) / 100, 14) for key, column in _COSTS.items()},
            "discard_fate": self._simplify_fate(fate) if fate or "discards" in tables else None,
        }

    def read_stanzas(self) -> dict[str, Fields]:
        """Read the multi-stanza groups. In EwE's tables, Stanza has these and not their stanzas."""
        stanzas = defaultdict(list)
        for row in self.rows("StanzaLifeStage"):
            if row.text("GroupID") in self.names:
                stanzas[row.text("StanzaID")].append(row)
        return {
            name: self._build_multi_stanza(row, stanzas[row.text("StanzaID")])
            for name, row in self.name_rows("Stanza", SECTIONS["stanzas"], "Stanza").items()
            if stanzas[row.text("StanzaID")]
        }

    def _build_multi_stanza(self, row: Row, stanza_rows: list[Row]) -> Fields:
        names = [self.names[stanza.text("GroupID")] for stanza in stanza_rows]
        leading_biomass, leading_qb = (
            names[min(int(row.positive(column) or len(names)), len(names)) - 1]
            for column in ("LeadingLifeStage", "LeadingCB")
        )
        start_months = {}
        for name, stanza in zip(names, stanza_rows, strict=True):
            # These are results of the age structure, stored from EwE's last run.
            for key in ("accumulation", "accumulation_rate", "ee", "pq"):
                self.groups[name].pop(key, None)
            self.groups[name]["pb"] = self.groups[name].get("pb") or stanza.positive("Mortality")
            start_months[name] = stanza.number("AgeStart") or 0
        k = [self.group_rows[name].positive("vbK") for name in (leading_biomass, *names)]
        return _drop_unknown(
            k=next(filter(None, k), None),
            start_months=start_months,
            leading_biomass=leading_biomass,
            leading_qb=leading_qb,
            accumulation_rate=row.number("BABsplit"),
            maturity_weight=row.not_negative("WmatWinf"),
            recruitment_power=row.not_negative("RecPower"),
            fixed_fecundity=row.is_true("FixedFecundity"),
        )

    def _is_detritus(self, name: str) -> bool:
        return bool(self.groups[name]["kind"] == "detritus")

    def _sort_by_group(self, table: Mapping[str, float]) -> Fields:
        return {name: table[name] for name in self.groups if name in table}

    def _simplify_fate(self, fate: dict[str, float], of_detritus: bool = False) -> Fields | None:
        """Return None for a fate that is the default, and otherwise the fate in group order."""
        is_only_target = len(fate) == 1 and sum(map(self._is_detritus, self.groups)) == 1
        is_default = not fate if of_detritus else is_only_target and sum(fate.values()) == 1
        return None if is_default else self._sort_by_group(fate)


def _drop_derived_stanza_values(model: Model) -> Model:
    """Drop the stored biomass and Q/B of stanzas, if they follow from the leading stanza.

    Values that do not follow are kept as entered, because EwE uses what it has stored.
    """
    groups, stanzas = dict(model.groups), dict(model.stanzas)
    for name, multi_stanza in model.stanzas.items():
        try:
            shares = stanza_shares(name, multi_stanza, groups)
        except EcoboxError:
            continue  # balancing reports the error
        if largest_departure(shares, groups)[0] > _SINGLE_PRECISION_DRIFT:
            stanzas[name] = multi_stanza.replace(keep_entered=True)
            continue
        for key, leading in (("biomass", shares.biomass_leader), ("qb", shares.qb_leader)):
            for stanza in set(shares.stages) - {leading}:
                groups[stanza] = groups[stanza].replace(**{key: None})
    return model.replace(groups=groups, stanzas=stanzas) if stanzas else model


def _drop_unknown(**fields: Any) -> Fields:
    return {key: entry for key, entry in fields.items() if entry is not None}


def _read_description(row: Row, notes: list[str]) -> Fields:
    currency, unit = _CURRENCIES.get(int(row.positive("UnitCurrency") or 5), _CURRENCIES[5])
    time_units: dict[float | None, str] = {0: row.text("UnitTimeCustom"), 2: "day"}
    if per := time_units.get(row.number("UnitTime")):
        meaning = f'Where the results say "per year", they mean "per {per}".'
        notes.append(f"the rates are per {per} and were not converted. {meaning}")
    year = row.positive("FirstYear")
    return _drop_unknown(
        name=row.text("Name"),
        description=row.text("Description"),
        authors=row.text("Author"),
        citation=" ".join(filter(None, map(row.text, ("PublicationRef", "PublicationDOI")))),
        year=int(year) if year else None,
        area_km2=row.positive("Area"),
        currency=currency,
        unit=unit or row.text("UnitCurrencyCustom") or "units",
        money=row.text("MonetaryUnit"),
    )


def _read_group(row: Row, notes: list[str]) -> Fields:
    code = row.number("Type") or 0
    kind = {0.0: "consumer", 1.0: "producer", 2.0: "detritus"}.get(code, "mixotroph")
    # Where EwE has both an amount and a rate, its solver uses the amount.
    accumulation, emigration = row.number("BiomAcc"), row.positive("Emigration")
    group = _drop_unknown(
        kind=kind,
        biomass=row.positive("Biomass"),
        habitat_fraction=row.positive("Area"),
        pb=row.positive("ProdBiom"),
        accumulation=accumulation,
        accumulation_rate=None if accumulation else row.number("BiomAccRate"),
        detritus_fate={},
    )
    if kind == "detritus":
        imported, immigration = row.positive("DtImports"), row.positive("Immigration")
        if immigration not in (None, imported) or emigration or row.positive("EmigRate"):
            notes.append(
                f"{row.where}: migration of detritus is ignored, as in EwE's mass balance."
            )
        return group | _drop_unknown(detritus_import=imported, qb=row.positive("ConsBiom"))
    other_mortality = row.positive("OtherMort")
    group |= _drop_unknown(
        ee=1 - other_mortality if other_mortality else row.not_negative("EcoEfficiency"),
        immigration=row.positive("Immigration"),
        emigration=emigration,
        emigration_rate=None if emigration else row.positive("EmigRate"),
    )
    if kind == "producer":
        return group
    pq = row.positive("ProdCons")
    return group | _drop_unknown(
        qb=row.positive("ConsBiom") if pq else row.not_negative("ConsBiom"),
        pq=pq,
        unassimilated=row.not_negative("Unassim"),
        producer_share=code if kind == "mixotroph" else None,
        diet={},
        # Only a slightly negative import is a value; a lower one marks an unknown.
        diet_import=share if (share := row.number("ImpVar")) and share >= -MAX_NEGATIVE else None,
    )


def _read_catch(row: Row, of_detritus: bool) -> Fields:
    """Read a row of EcopathCatch or EcopathDiscardFate."""
    landings, discards = row.number("Landing"), row.number("Discards")
    mortality = row.not_negative("DiscardMortality")
    return _drop_unknown(
        landings=landings or None,
        discards=discards or None,
        discard_mortality=mortality if discards and mortality != 1 else None,
        prices=row.positive("Price") if landings or discards else None,
        discard_fate=(row.number("DiscardFate") or None) if of_detritus else None,
    )
