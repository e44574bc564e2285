"""A scenario from the Ecosim tables of an EwE database."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError, Problem
from ecobox.io.ewe.ecopath_tables import Tables, model_from_tables, names_by_id
from ecobox.io.ewe.rows import Row
from ecobox.limits import MAX_YEARS
from ecobox.model import PRESETS, GroupBehaviour, Model, Scenario
from ecobox.text import did_you_mean, join_words, list_names, quote, rounded_range

ECOSIM_TABLES = (
    "ecosimscenario",
    "ecosimscenariogroup",
    "ecosimscenariofleet",
    "ecosimscenarioforcingmatrix",
    "ecosimscenariopredpreyshape",
    "ecosimscenarioarena",
    "ecosimscenariocapacitydrivers",
    "ecosimscenariolandingsshape",
    "ecosimstanzashape",
    "ecosimshape",
    "ecosimshapetime",
    "ecosimshapefishrate",
    "ecosimshapefishmort",
)
_OF_FEEDERS = {
    "FtimeAdjust": "feeding_time_adjustment",
    "FtimeMax": "max_feeding_time",
    "MoPred": "feeding_mortality_share",
    "RiskTime": "risk_sensitivity",
    "CmCo": "max_relative_qb",
    "SwitchPower": "switching_power",
}
# What a forcing function is applied to. Older files use the first for production too.
_SEARCH_RATE, _PRODUCTION = 1, 6
_OTHER_USES = {2: "the vulnerability", 3: "the arena area", 4: "the vulnerability and arena area"}
_FLOOR_IN_OLDER_FILES = 0.1


def scenario_from_tables(
    tables: Tables, path: Path, name: str | None, notes: list[str]
) -> Scenario:
    problems: list[Problem] = []
    row = _chosen(
        [Row("EcosimScenario", c, problems) for c in tables["ecosimscenario"]], name, notes
    )
    reader = _Reader(tables, row, model_from_tables(tables, []), problems)
    fields = {
        "dynamics": reader.dynamics(),
        "changes": [*reader.efforts(), *reader.forcings(notes)],
    }
    lacking = [*reader.lacking, *reader.unusual_settings()]
    if problems:
        raise EcoboxError(*dict.fromkeys(problems))
    title = row.text("ScenarioName")
    notes += [f"scenario {quote(title)} is run without {what}." for what in dict.fromkeys(lacking)]
    lacks = f"From EwE, without {'; '.join(dict.fromkeys(lacking))}." * bool(lacking)
    description = f"{row.text('Description')} {lacks}".strip()
    return Scenario(name=title, description=description, model=path, years=reader.years, **fields)


def _chosen(rows: list[Row], name: str | None, notes: list[str]) -> Row:
    rows = sorted(rows, key=lambda row: row.number("ScenarioID") or 0)
    names = [row.text("ScenarioName") for row in rows]
    if name is None:
        if len(rows) > 1:
            notes.append(
                f"of its scenarios {list_names(names)}, the first is taken (see --scenario)."
            )
        return rows[0]
    if name not in names:
        hint = did_you_mean(name, names, f"It has {list_names(names)}.")
        raise EcoboxError(f"it has no Ecosim scenario named {quote(name)}. {hint}")
    return rows[names.index(name)]


@dataclass
class _Reader:
    tables: Tables
    scenario: Row
    model: Model
    problems: list[Problem]
    lacking: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.years = min(max(int(self.scenario.number("TotalTime") or 100), 1), MAX_YEARS)
        self.fleet_names = names_by_id(self.tables, "Fleet")
        names = names_by_id(self.tables, "Group")
        self.group_rows = {
            names[row.text("EcopathGroupID")]: row
            for row in self.rows("EcosimScenarioGroup")
            if row.text("EcopathGroupID") in names
        }
        # Ecosim numbers the groups anew in each scenario.
        self.names = {row.text("GroupID"): name for name, row in self.group_rows.items()}

    def rows(self, table: str) -> list[Row]:
        """Those of this scenario."""
        own = self.scenario.text("ScenarioID")
        rows = (Row(table, cells, self.problems) for cells in self.tables.get(table.lower(), []))
        return [row for row in rows if row.text("ScenarioID") in (own, "")]

    def shape(self, table: str, shape_id: str) -> tuple[str, Floats] | None:
        """Its title, and its value in each month. EwE does not store a tail of equal values."""
        row = next((row for row in self.rows(table) if row.text("ShapeID") == shape_id), None)
        if row is None:
            return None
        values = np.array(
            [1.0 if point is None else point for point in row.numbers("zScale")] or [1.0]
        )
        kind = next((r for r in self.rows("EcosimShape") if r.text("ShapeID") == shape_id), None)
        months = np.arange(12 * self.years)
        months = months % 12 if kind and _is_true(kind.text("IsSeasonal")) else months
        return row.text("Title"), values[np.minimum(months, len(values) - 1)]

    def dynamics(self) -> dict[str, Any]:
        groups = {name: self._settings(name, row) for name, row in self.group_rows.items()}
        for predator, by_prey in self._vulnerabilities().items():
            ((usual, _),) = Counter(by_prey.values()).most_common(1)
            others = {prey: v for prey, v in by_prey.items() if v != usual}
            groups[predator] |= {"vulnerability": usual} if usual != 2 else {}
            groups[predator] |= {"prey_vulnerability": others} if others else {}
        least = self.scenario.positive("ForagingTimeLowerLimit") or _FLOOR_IN_OLDER_FILES
        free = self.scenario.positive("NutBaseFreeProp") or PRESETS["ewe"]["free_nutrient_share"]
        return {
            "preset": "ewe",
            "min_feeding_time": min(max(least, 1e-6), 1.0),
            "free_nutrient_share": min(max(free, 1e-3), 1.0),
            "groups": {name: groups[name] for name in self.model.groups if groups.get(name)},
        }

    def _settings(self, name: str, row: Row) -> dict[str, Any]:
        group, settings = self.model.groups[name], dict[str, Any]()
        columns = {"QmQo": "max_relative_catchability"} | (_OF_FEEDERS if group.feeds else {})
        columns |= {"Pbmaxs": "max_relative_pb"} if group.kind in ("producer", "mixotroph") else {}
        for column, key in columns.items():
            if (number := row.not_negative(column)) not in (None, PRESETS["ewe"][key]):
                try:
                    settings |= GroupBehaviour().replace(**{key: number}).to_dict()
                except EcoboxError:
                    self.lacking.append(f"the {key} of {quote(name)}, {number}: it is out of range")
        return settings

    def _vulnerabilities(self) -> dict[str, dict[str, float]]:
        """By predator and prey, for the links that exist."""
        found = {
            name: {prey: 2.0 for prey, share in self.model.groups[name].diet.items() if share}
            for name in self.group_rows
        }
        for row in self.rows("EcosimScenarioForcingMatrix"):
            by_prey = found.get(self.names.get(row.text("PredID"), ""), {})
            prey = self.names.get(row.text("PreyID"), "")
            # A cell that was never set holds 0.
            if prey in by_prey and (vulnerability := row.positive("vulnerability")):
                by_prey[prey] = max(vulnerability, 1.0)
        return {name: by_prey for name, by_prey in found.items() if by_prey}

    def efforts(self) -> Iterator[dict[str, Any]]:
        efforts = {name: np.ones(12 * self.years) for name in self.model.fleets}
        for row in self.rows("EcosimScenarioFleet"):
            fleet = self.fleet_names.get(row.text("EcopathFleetID"))
            shape = self.shape("EcosimShapeFishRate", row.text("FishRateShapeID"))
            if fleet in efforts and shape and (shape[1] != 1).any():
                efforts[fleet] = np.maximum(shape[1], 0)
                yield {"fleet": fleet, "effort": _level(efforts[fleet])}
        # EwE works F out from effort when a scenario is opened, so what differs is a leftover.
        if driven := [name for name in self.group_rows if self._has_own_f(name, efforts)]:
            self.lacking.append(
                f"the F stored for {list_names(driven)}, which came from time series and not effort"
            )

    def _has_own_f(self, name: str, efforts: dict[str, Floats]) -> bool:
        stored = self.shape("EcosimShapeFishMort", self.group_rows[name].text("FishMortShapeID"))
        if stored is None or np.ptp(stored[1]) == 0:
            return False
        implied = np.zeros(len(stored[1]))
        for own, fleet in zip(efforts.values(), self.model.fleets.values(), strict=True):
            dead = fleet.discards.get(name, 0) * fleet.discard_mortality.get(name, 1)
            implied += own * (fleet.landings.get(name, 0) + dead)
        return not np.allclose(
            stored[1] * implied.mean(), implied * stored[1].mean(), rtol=0.01
        ) or (not implied.any())

    def forcings(self, notes: list[str]) -> Iterator[dict[str, Any]]:
        """Several functions on one thing multiply."""
        factors: dict[tuple[str, str, str], Any] = defaultdict(lambda: 1.0)
        for row in self.rows("EcosimScenarioPredPreyShape"):
            predator, prey = (self.names.get(row.text(key)) for key in ("PredID", "PreyID"))
            if predator is None or prey is None:
                continue
            shape = self.shape("EcosimShapeTime", row.text("ShapeID"))
            use, group = int(row.number("FunctionType") or 0), self.model.groups[predator]
            what = quote(predator) + f" eating {quote(prey)}" * (prey != predator)
            is_producer = predator == prey and group.kind in ("producer", "mixotroph")
            if shape is None:
                self.lacking.append(f"the mediation of {what}")
            elif is_producer and use in (_SEARCH_RATE, _PRODUCTION):
                factors["production", predator, ""] *= shape[1]
            elif use == _SEARCH_RATE and group.diet.get(prey):
                factors["search_rate", predator, prey] *= shape[1]
            else:
                aspect = _OTHER_USES.get(use, "the import or other mortality")
                self.lacking.append(f"the forcing {quote(shape[0])} on {aspect} of {what}")
        if shape := self.shape("EcosimShapeTime", self.scenario.text("NutForcingShapeID")):
            factors["nutrients", "", ""] = shape[1]
        for (lever, name, food), values in factors.items():
            if not 0.2 < values.mean() < 5:
                span = rounded_range((values.min(), values.max()))
                subject = lever + f" of {quote(name)}" * bool(name)
                notes.append(f"the {subject} is multiplied by {span}, as stored; is that meant?")
            targets = {key: one for key, one in (("group", name), ("prey", food)) if one}
            yield targets | {lever: _level(np.maximum(values, 0))}

    def unusual_settings(self) -> Iterator[str]:
        row = self.scenario
        if _is_true(row.text("UseVarPQ")):
            yield "variable P/Q"
        for driver in ("Salinity", "Temperature"):
            if row.positive(f"{driver}ForcingShapeID"):
                yield f"its {driver.lower()} forcing"
        shares = {
            name: own.not_negative("AdditivePredMort") for name, own in self.group_rows.items()
        }
        if partly := [name for name, share in shares.items() if share is not None and share < 1]:
            yield f"the non-additive predation mortality of {list_names(partly)}"
        if any(
            r.text("PredID") != r.text("PredSharedID") for r in self.rows("EcosimScenarioArena")
        ):
            yield "its shared foraging arenas"
        if self.rows("EcosimScenarioCapacityDrivers"):
            yield "its responses to the environment"
        if self.rows("EcosimScenarioLandingsShape"):
            yield "its price elasticity"
        if special := [what for what, is_used in self._spawning().items() if is_used]:
            yield f"its {join_words(special)}"

    def _spawning(self) -> dict[str, bool]:
        shapes, species = self.rows("EcosimStanzaShape"), self.rows("Stanza")
        shares = [row.not_negative("SpawnProp") for row in self.rows("StanzaLifeStage")]
        return {
            "forcing of egg production": any(row.positive("EggprodShapeID") for row in shapes),
            "hatchery stocking": any(row.positive("HatchCodeShapeID") for row in shapes)
            or any(row.positive("HatchCode") for row in species),
            "recruitment linked between species": any(row.positive("RecStanza") for row in species),
            "spawning shares by life stage": any(share not in (None, 1) for share in shares),
        }


def _is_true(text: str) -> bool:
    return text.casefold() in ("true", "1", "-1")


def _level(monthly: Floats) -> Any:
    """In the shortest form that says the same."""
    by_year = monthly.reshape(-1, 12)
    if np.ptp(monthly) == 0:
        return float(monthly[0])
    if (by_year == by_year[:, :1]).all():
        return by_year[:, 0].tolist()
    if len(by_year) > 1 and (by_year == by_year[0]).all():
        return {"values": by_year[0].tolist(), "per": "month", "repeat": True}
    return {"values": monthly.tolist(), "per": "month"}
