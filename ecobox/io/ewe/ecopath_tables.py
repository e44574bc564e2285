"""A model from the tables of an EwE database, whichever kind of file held them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ecobox.errors import EcoboxError, Problem
from ecobox.io.ewe.pedigree_and_remarks import add_pedigree, add_remarks, left_behind
from ecobox.io.ewe.rows import Row
from ecobox.massbalance import largest_departure, stanza_shares
from ecobox.model import Model, build_model, name_part, refuse_too_many
from ecobox.text import quote, tidy_name

# Table and column names are in lower case, because their case varies between EwE's versions.
Tables = Mapping[str, list[dict[str, str]]]

MODEL_TABLES = (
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


@dataclass
class _Reader:
    tables: Tables
    notes: list[str]
    problems: list[Problem] = field(default_factory=list)
    group_names: dict[str, str] = field(default_factory=dict)
    group_rows: dict[str, Row] = field(default_factory=dict)
    groups: dict[str, dict[str, Any]] = field(default_factory=dict)

    def rows(self, table: str) -> list[Row]:
        rows = [Row(table, cells, self.problems) for cells in self.tables.get(table.lower(), [])]
        if rows and "sequence" in rows[0].cells:
            rows.sort(key=lambda row: row.number("Sequence") or 0)
        return rows

    def named(self, table: str, noun: str, prefix: str) -> dict[str, Row]:
        """The rows by name. EwE tells rows apart by number, so its names need not differ."""
        rows = self.rows(table)
        refuse_too_many(len(rows), noun)
        named: dict[str, Row] = {}
        for number, row in enumerate(rows, 1):
            name = stated = tidy_name(row.text(f"{prefix}Name"))
            while not name or name in named:
                name = f"{name or prefix} ({number})"
            if name != stated:
                reason = f"shares the name {quote(stated)}" if stated else "has no name"
                self.notes.append(f"{noun} number {number} {reason}, and is now {quote(name)}.")
            row.where = name_part(noun, name)
            named[name] = row
        return named

    def read_groups(self) -> None:
        self.group_rows = self.named("EcopathGroup", "group", "Group")
        for name, row in self.group_rows.items():
            self.group_names[row.text("GroupID")] = name
            self.groups[name] = _group(row, self.notes)
        for row in self.rows("EcopathDietComp"):
            predator = self.group_names.get(row.text("PredID"))
            prey = self.group_names.get(row.text("PreyID"))
            if predator is None or prey is None:
                continue  # EwE leaves such rows behind when a group is deleted
            group, row.where = self.groups[predator], name_part("group", predator)
            if "diet" in group and (share := row.number("Diet")):
                group["diet"][prey] = share
            if self.is_pool(prey) and (share := row.number("DetritusFate")):
                group["detritus_fate"][prey] = share
        for name, group in self.groups.items():
            if "diet" in group:
                group["diet"] = self.in_group_order(group["diet"])
            if name in group["detritus_fate"]:
                # A pool that keeps its surplus has that surplus stored here, from the last run.
                group.pop("accumulation", None)
                group.pop("accumulation_rate", None)
            group["detritus_fate"] = self.fate(group["detritus_fate"], self.is_pool(name))

    def is_pool(self, name: str) -> bool:
        return bool(self.groups[name]["kind"] == "detritus")

    def in_group_order(self, table: Mapping[str, float]) -> dict[str, float]:
        return {name: table[name] for name in self.groups if name in table}

    def fate(self, shares: dict[str, float], of_a_pool: bool = False) -> dict[str, float] | None:
        """None where the shares are what a model file means by leaving them out."""
        only_pool = len(shares) == 1 and sum(map(self.is_pool, self.groups)) == 1
        is_default = not shares if of_a_pool else only_pool and sum(shares.values()) == 1
        return None if is_default else self.in_group_order(shares)

    def read_fleets(self) -> dict[str, dict[str, Any]]:
        rows = self.named("EcopathFleet", "fleet", "Fleet")
        names = {row.text("FleetID"): name for name, row in rows.items()}
        tables: dict[str, dict[str, dict[str, float]]] = {name: defaultdict(dict) for name in rows}
        for row in (*self.rows("EcopathCatch"), *self.rows("EcopathDiscardFate")):
            fleet, group = names.get(row.text("FleetID")), self.group_names.get(row.text("GroupID"))
            if fleet is not None and group is not None:
                row.where = name_part("fleet", fleet)
                for key, number in _catch(row, self.is_pool(group)).items():
                    tables[fleet][key][group] = number
        pools = [name for name in self.groups if self.is_pool(name)]
        discarding = [fleet for fleet in tables.values() if fleet.get("discards")]
        if len(pools) == 1 and not any(fleet.get("discard_fate") for fleet in discarding):
            for fleet_tables in discarding:
                fleet_tables["discard_fate"] = {pools[0]: 1.0}
        return {name: self.fleet(rows[name], tables[name]) for name in rows}

    def fleet(self, row: Row, tables: dict[str, dict[str, float]]) -> dict[str, Any]:
        shares = tables.pop("discard_fate", {})
        costs = {
            "fixed_cost": "FixedCost",
            "effort_cost": "VariableCost",
            "sailing_cost": "SailingCost",
        }
        return {
            **{key: self.in_group_order(table) for key, table in tables.items()},
            **{key: round((row.positive(column) or 0) / 100, 14) for key, column in costs.items()},
            "discard_fate": self.fate(shares) if shares or "discards" in tables else None,
        }

    def read_stanzas(self) -> dict[str, dict[str, Any]]:
        stages_of = defaultdict(list)
        for row in self.rows("StanzaLifeStage"):
            if row.text("GroupID") in self.group_names:
                stages_of[row.text("StanzaID")].append(row)
        return {
            name: self.stanzas(row, stages_of[row.text("StanzaID")])
            for name, row in self.named("Stanza", "stanzas", "Stanza").items()
            if stages_of[row.text("StanzaID")]
        }

    def stanzas(self, row: Row, stage_rows: list[Row]) -> dict[str, Any]:
        stages = [self.group_names[stage.text("GroupID")] for stage in stage_rows]
        leaders = {}
        for key, column in (("biomass", "LeadingLifeStage"), ("qb", "LeadingCB")):
            position = int(row.positive(column) or len(stages))
            leaders[key] = stages[min(position, len(stages)) - 1]
        for stage, stage_row in zip(stages, stage_rows, strict=True):
            group = self.groups[stage]
            # These are results of the age structure, stored from EwE's last run.
            for key in ("accumulation", "accumulation_rate", "ee", "pq"):
                group.pop(key, None)
            group["pb"] = group.get("pb") or stage_row.positive("Mortality")
        k = [self.group_rows[stage].positive("vbK") for stage in (leaders["biomass"], *stages)]
        return _stated(
            k=next(filter(None, k), None),
            start_months={
                stage: stage_row.number("AgeStart") or 0
                for stage, stage_row in zip(stages, stage_rows, strict=True)
            },
            leading_biomass=leaders["biomass"],
            leading_qb=leaders["qb"],
            accumulation_rate=row.number("BABsplit"),
            maturity_weight=row.not_negative("WmatWinf"),
            recruitment_power=row.not_negative("RecPower"),
            fixed_fecundity=row.text("FixedFecundity").lower() in ("true", "1", "-1"),
        )


def names_by_id(tables: Tables, prefix: str) -> dict[str, str]:
    """The names that the model gives to each "Group" or "Fleet"."""
    rows = _Reader(tables, []).named(f"Ecopath{prefix}", prefix.lower(), prefix)
    return {row.text(f"{prefix}ID"): name for name, row in rows.items()}


def model_from_tables(tables: Tables, notes: list[str]) -> Model:
    if not tables.get("ecopathgroup"):
        raise EcoboxError("it holds no Ecopath model: the table EcopathGroup is missing or empty.")
    for table, columns in (
        ("EcopathGroup", ("GroupID", "GroupName", "Type", "Biomass", "ProdBiom", "ConsBiom")),
        ("EcopathDietComp", ("PredID", "PreyID", "Diet")),
        ("EcopathCatch", ("GroupID", "FleetID", "Landing")),
    ):
        _require(tables, table, columns)
    reader = _Reader(tables, notes)
    reader.read_groups()
    by_id = {number: reader.groups[name] for number, name in reader.group_names.items()}
    add_pedigree(by_id, reader.rows("Pedigree"), reader.rows("EcopathGroupPedigree"))
    notes += left_behind(tables, add_remarks(by_id, reader.rows("Auxillary")))
    fields = {
        **_description(next(iter(reader.rows("EcopathModel")), Row("", {}, [])), notes),
        "fleets": reader.read_fleets(),
        "stanzas": reader.read_stanzas(),
        "groups": reader.groups,
    }
    return without_derived_stage_values(build_model(fields, dict.fromkeys(reader.problems)))


def without_derived_stage_values(model: Model) -> Model:
    """Let each stage follow its leader, unless the values that EwE stored and uses do not."""
    groups, stanzas = dict(model.groups), dict(model.stanzas)
    for name, species in model.stanzas.items():
        try:
            shares = stanza_shares(name, species, groups)
        except EcoboxError:
            continue  # balancing reports it
        if largest_departure(shares, groups)[0] > _SINGLE_PRECISION_DRIFT:
            stanzas[name] = species.replace(keep_entered=True)
            continue
        for key, leader in (("biomass", shares.biomass_leader), ("qb", shares.qb_leader)):
            for stage in set(shares.stages) - {leader}:
                groups[stage] = groups[stage].replace(**{key: None})
    return model.replace(groups=groups, stanzas=stanzas) if stanzas else model


def _require(tables: Tables, table: str, columns: Iterable[str]) -> None:
    for row in tables.get(table.lower(), [])[:1]:
        for column in columns:
            if column.lower() not in row:
                raise EcoboxError(
                    f"table {table} has no column {column}; export it from EwE again."
                )


def _stated(**fields: Any) -> dict[str, Any]:
    return {key: entry for key, entry in fields.items() if entry is not None}


def _description(row: Row, notes: list[str]) -> dict[str, Any]:
    code = int(row.positive("UnitCurrency") or 5)
    currency, unit = _CURRENCIES.get(code, _CURRENCIES[5])
    time_unit = row.text("UnitTimeCustom") if row.number("UnitTime") == 0 else ""
    if time_unit := "day" if row.number("UnitTime") == 2 else time_unit:
        notes.append(f'the rates are per {time_unit}, and were kept so: read "year" as that.')
    year = row.positive("FirstYear")
    return _stated(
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


def _group(row: Row, notes: list[str]) -> dict[str, Any]:
    code = row.number("Type") or 0
    kind = {0.0: "consumer", 1.0: "producer", 2.0: "detritus"}.get(code, "mixotroph")
    # Where EwE has both an amount and a rate, its solver takes the amount.
    accumulation, emigration = row.number("BiomAcc"), row.positive("Emigration")
    group = _stated(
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
            notes.append(f"{row.where}: its migration was left out; EwE's balance ignores it too.")
        return group | _stated(detritus_import=imported, qb=row.positive("ConsBiom"))
    other_mortality = row.positive("OtherMort")
    ee = 1 - other_mortality if other_mortality else row.not_negative("EcoEfficiency")
    group |= _stated(
        ee=ee,
        immigration=row.positive("Immigration"),
        emigration=emigration,
        emigration_rate=None if emigration else row.positive("EmigRate"),
    )
    if kind == "producer":
        return group
    pq = row.positive("ProdCons")
    return group | _stated(
        qb=row.positive("ConsBiom") if pq else row.not_negative("ConsBiom"),
        pq=pq,
        unassimilated=row.not_negative("Unassim"),
        producer_share=code if kind == "mixotroph" else None,
        diet={},
        diet_import=row.positive("ImpVar"),
    )


def _catch(row: Row, of_a_pool: bool) -> dict[str, float]:
    landings, discards = row.number("Landing"), row.number("Discards")
    mortality = row.not_negative("DiscardMortality")
    return _stated(
        landings=landings or None,
        discards=discards or None,
        discard_mortality=mortality if discards and mortality != 1 else None,
        prices=row.positive("Price") if landings or discards else None,
        discard_fate=(row.number("DiscardFate") or None) if of_a_pool else None,
    )
