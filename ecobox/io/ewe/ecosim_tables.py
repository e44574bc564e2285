"""Build a scenario from the Ecosim tables of an EwE database."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError, Problem
from ecobox.io.ewe.ecopath_tables import read_ecopath_model, read_names
from ecobox.io.ewe.rows import Row, Tables, list_rows, sort_rows
from ecobox.io.tables import Fields
from ecobox.limits import MAX_YEARS
from ecobox.model import PRESETS, GroupBehaviour, Scenario
from ecobox.text import did_you_mean, join_words, list_names, quote, rounded_range

# Only the tables that are listed here are taken out of the file.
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
_FEEDING_KEYS = {
    "FtimeAdjust": "feeding_time_adjustment",
    "FtimeMax": "max_feeding_time",
    "MoPred": "feeding_mortality_share",
    "RiskTime": "risk_sensitivity",
    "CmCo": "max_relative_qb",
    "SwitchPower": "switching_power",
}
# Codes for what a forcing function is applied to. Older files use the first for production too.
_SEARCH_RATE, _PRODUCTION = 1, 6
_OTHER_USES = {2: "the vulnerability", 3: "the arena area", 4: "the vulnerability and arena area"}
_MIN_FEEDING_TIME_IN_OLD_FILES = 0.1


def read_ecosim_scenario(
    tables: Tables, path: Path, name: str | None, notes: list[str]
) -> Scenario:
    """Build the scenario with this name, or else the first. `path` becomes its model."""
    problems: list[Problem] = []
    row = _choose_scenario(list_rows(tables, "EcosimScenario", problems), name, notes)
    reader = _Reader(tables, row)
    dynamics = reader.read_dynamics()
    changes = [*reader.read_effort(), *reader.read_forcing_functions(notes)]
    lacking = dict.fromkeys([*reader.lacking, *reader.find_unsupported_features()])
    if problems:
        raise EcoboxError(*dict.fromkeys(problems))
    name, text = row.text("ScenarioName"), row.text("Description")
    notes += [f"the scenario {quote(name)} is imported without {what}." for what in lacking]
    text = f"{text} Imported from EwE without {'; '.join(lacking)}.".strip() if lacking else text
    fields = {"years": reader.years, "dynamics": dynamics, "changes": changes}
    return Scenario(name=name, description=text, model=path, **fields)


def _choose_scenario(rows: list[Row], name: str | None, notes: list[str]) -> Row:
    rows = sort_rows(rows, "ScenarioID")
    names = [row.text("ScenarioName") for row in rows]
    if name is None and len(rows) > 1:
        fix = "The first is used. Choose another with --scenario."
        notes.append(f"the file has the Ecosim scenarios {list_names(names)}. {fix}")
    if name is not None and name not in names:
        hint = did_you_mean(name, names, f"It has {list_names(names)}.")
        raise EcoboxError(f"the file has no Ecosim scenario named {quote(name)}. {hint}")
    return rows[0 if name is None else names.index(name)]


class _Reader:
    """Reads one scenario. `lacking` collects what it uses and ecobox cannot import."""

    def __init__(self, tables: Tables, scenario: Row) -> None:
        self.tables, self.scenario, self.model = tables, scenario, read_ecopath_model(tables, [])
        self.lacking: list[str] = []
        self.years = min(max(int(scenario.number("TotalTime") or 100), 1), MAX_YEARS)
        names = read_names(tables, "Group")
        rows = {row.text("EcopathGroupID"): row for row in self.rows("EcosimScenarioGroup")}
        self.group_rows = {names[number]: row for number, row in rows.items() if number in names}
        # Ecosim gives the groups new IDs in each scenario.
        self.names = {row.text("GroupID"): name for name, row in self.group_rows.items()}

    def rows(self, table: str) -> list[Row]:
        """List the rows that belong to this scenario, or to all scenarios."""
        rows = list_rows(self.tables, table, self.scenario.problems)
        ids = (self.scenario.text("ScenarioID"), "")
        return [row for row in rows if row.text("ScenarioID") in ids]

    def read_shape(self, table: str, shape_id: str) -> tuple[str, Floats] | None:
        """Read the title and monthly values of a shape, which is EwE's word for a stored series.

        EwE does not store equal values at the end, so the last value is repeated.
        """
        row = next((row for row in self.rows(table) if row.text("ShapeID") == shape_id), None)
        if row is None:
            return None
        values = np.array([1.0 if x is None else x for x in row.numbers("zScale")] or [1.0])
        kind = next((r for r in self.rows("EcosimShape") if r.text("ShapeID") == shape_id), None)
        months = np.arange(12 * self.years)
        months = months % 12 if kind and kind.is_true("IsSeasonal") else months
        return row.text("Title"), values[np.minimum(months, len(values) - 1)]

    def read_dynamics(self) -> Fields:
        groups = {name: self._read_group(name, row) for name, row in self.group_rows.items()}
        for predator, by_prey in self._read_vulnerabilities().items():
            ((usual, _),) = Counter(by_prey.values()).most_common(1)
            others = {prey: v for prey, v in by_prey.items() if v != usual}
            groups[predator] |= {"vulnerability": usual} if usual != 2 else {}
            groups[predator] |= {"prey_vulnerability": others} if others else {}
        time = self.scenario.positive("ForagingTimeLowerLimit") or _MIN_FEEDING_TIME_IN_OLD_FILES
        free = self.scenario.positive("NutBaseFreeProp") or PRESETS["ewe"]["free_nutrient_share"]
        return {
            "preset": "ewe",
            "min_feeding_time": min(max(time, 1e-6), 1.0),
            "free_nutrient_share": min(max(free, 1e-3), 1.0),
            "groups": {name: groups[name] for name in self.model.groups if groups.get(name)},
        }

    def _read_group(self, name: str, row: Row) -> Fields:
        """Read the settings of a group that differ from EwE's defaults."""
        group, settings = self.model.groups[name], Fields()
        columns = {"QmQo": "max_relative_catchability"} | (_FEEDING_KEYS if group.feeds else {})
        columns |= {"Pbmaxs": "max_relative_pb"} if group.kind in ("producer", "mixotroph") else {}
        for column, key in columns.items():
            if (number := row.not_negative(column)) not in (None, PRESETS["ewe"][key]):
                try:
                    settings |= GroupBehaviour().replace(**{key: number}).to_dict()
                except EcoboxError:
                    self.lacking.append(
                        f"{key} = {number} for {quote(name)}, which is out of range"
                    )
        return settings

    def _read_vulnerabilities(self) -> dict[str, dict[str, float]]:
        """Read the vulnerability of each feeding link, by predator and then by prey."""
        diets = {name: self.model.groups[name].diet for name in self.group_rows}
        found = {name: {prey: 2.0 for prey in diet if diet[prey]} for name, diet in diets.items()}
        for row in self.rows("EcosimScenarioForcingMatrix"):
            by_prey = found.get(self.names.get(row.text("PredID"), ""), {})
            prey = self.names.get(row.text("PreyID"), "")
            # A cell that was never set holds 0.
            if prey in by_prey and (vulnerability := row.positive("vulnerability")):
                by_prey[prey] = max(vulnerability, 1.0)
        return {name: by_prey for name, by_prey in found.items() if by_prey}

    def read_effort(self) -> Iterator[Fields]:
        """Yield a change for each fleet whose relative effort is not always 1."""
        names = read_names(self.tables, "Fleet")
        efforts = {name: np.ones(12 * self.years) for name in self.model.fleets}
        for row in self.rows("EcosimScenarioFleet"):
            fleet = names.get(row.text("EcopathFleetID"))
            shape = self.read_shape("EcosimShapeFishRate", row.text("FishRateShapeID"))
            if fleet in efforts and shape and (shape[1] != 1).any():
                efforts[fleet] = np.maximum(shape[1], 0)
                yield {"fleet": fleet, "effort": _compress_series(efforts[fleet])}
        # EwE computes F from effort when it opens a scenario, so any other stored F is out of date.
        if forced := [name for name in self.group_rows if self._has_own_f(name, efforts)]:
            text = f"the F stored for {list_names(forced)}"
            self.lacking.append(f"{text}, which came from time series and not from effort")

    def _has_own_f(self, name: str, efforts: dict[str, Floats]) -> bool:
        """Tell whether a group's stored F varies in a way that effort cannot explain."""
        shape_id = self.group_rows[name].text("FishMortShapeID")
        shape = self.read_shape("EcosimShapeFishMort", shape_id)
        if shape is None or np.ptp(stored := shape[1]) == 0:
            return False
        implied = np.zeros(len(stored))
        for effort, fleet in zip(efforts.values(), self.model.fleets.values(), strict=True):
            dead = fleet.discards.get(name, 0) * fleet.discard_mortality.get(name, 1)
            implied += effort * (fleet.landings.get(name, 0) + dead)
        is_proportional = np.allclose(stored * implied.mean(), implied * stored.mean(), rtol=0.01)
        return not (is_proportional and implied.any())

    def read_forcing_functions(self, notes: list[str]) -> Iterator[Fields]:
        """Yield a change for each forced quantity. Several functions on one quantity multiply."""
        factors: dict[tuple[str, str, str], Any] = defaultdict(lambda: 1.0)
        for row in self.rows("EcosimScenarioPredPreyShape"):
            predator, prey = (self.names.get(row.text(key)) for key in ("PredID", "PreyID"))
            if predator is None or prey is None:
                continue
            shape = self.read_shape("EcosimShapeTime", row.text("ShapeID"))
            use, group = int(row.number("FunctionType") or 0), self.model.groups[predator]
            link = quote(predator) + (f" eating {quote(prey)}" if prey != predator else "")
            is_producer = predator == prey and group.kind in ("producer", "mixotroph")
            if shape is None:
                self.lacking.append(f"the mediation of {link}")
            elif is_producer and use in (_SEARCH_RATE, _PRODUCTION):
                factors["production", predator, ""] *= shape[1]
            elif use == _SEARCH_RATE and group.diet.get(prey):
                factors["search_rate", predator, prey] *= shape[1]
            else:
                target = _OTHER_USES.get(use, "the import or other mortality")
                self.lacking.append(f"the forcing function {quote(shape[0])} on {target} of {link}")
        if shape := self.read_shape("EcosimShapeTime", self.scenario.text("NutForcingShapeID")):
            factors["nutrients", "", ""] = shape[1]
        for (quantity, name, food), values in factors.items():
            if not 0.2 < values.mean() < 5:
                what = f"the {quantity} of {quote(name)}" if name else f"the {quantity}"
                span = rounded_range((values.min(), values.max()))
                text = f"a stored forcing function multiplies {what} by {span}."
                notes.append(f"{text} Check that this is intended.")
            targets = {key: one for key, one in (("group", name), ("prey", food)) if one}
            yield targets | {quantity: _compress_series(np.maximum(values, 0))}

    def find_unsupported_features(self) -> Iterator[str]:
        """Name each Ecosim feature that the scenario uses and ecobox does not have."""
        if self.scenario.is_true("UseVarPQ"):
            yield "variable P/Q"
        for driver in ("Salinity", "Temperature"):
            if self.scenario.positive(f"{driver}ForcingShapeID"):
                yield f"its {driver.lower()} forcing"
        additive = {n: row.not_negative("AdditivePredMort") for n, row in self.group_rows.items()}
        if partly := [name for name, part in additive.items() if part is not None and part < 1]:
            yield f"the non-additive predation mortality of {list_names(partly)}"
        arenas = self.rows("EcosimScenarioArena")
        if any(row.text("PredID") != row.text("PredSharedID") for row in arenas):
            yield "its shared foraging arenas"
        if self.rows("EcosimScenarioCapacityDrivers"):
            yield "its environmental responses"
        if self.rows("EcosimScenarioLandingsShape"):
            yield "its price elasticity"
        if spawning := [what for what, is_used in self._check_spawning().items() if is_used]:
            yield f"its {join_words(spawning)}"

    def _check_spawning(self) -> dict[str, bool]:
        shapes, multi = self.rows("EcosimStanzaShape"), self.rows("Stanza")
        spawning = [row.not_negative("SpawnProp") for row in self.rows("StanzaLifeStage")]
        return {
            "forcing of egg production": any(row.positive("EggprodShapeID") for row in shapes),
            "hatchery stocking": any(row.positive("HatchCodeShapeID") for row in shapes)
            or any(row.positive("HatchCode") for row in multi),
            "linked stanza recruitment": any(row.positive("RecStanza") for row in multi),
            "spawning proportions by stanza": any(part not in (None, 1) for part in spawning),
        }


def _compress_series(monthly: Floats) -> Any:
    """Restate monthly values as one number, yearly values or a seasonal cycle, where possible."""
    by_year = monthly.reshape(-1, 12)
    if np.ptp(monthly) == 0:
        return float(monthly[0])
    if (by_year == by_year[:, :1]).all():
        return by_year[:, 0].tolist()
    if len(by_year) > 1 and (by_year == by_year[0]).all():
        return {"values": by_year[0].tolist(), "per": "month", "repeat": True}
    return {"values": monthly.tolist(), "per": "month"}
