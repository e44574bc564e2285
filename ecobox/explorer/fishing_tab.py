"""Fishing: a slider for each fleet, and what follows."""

from typing import Any

import pandas as pd

import ecobox
from ecobox.dynamics.comparison import Comparison
from ecobox.dynamics.reference_points import ALL_FLEETS
from ecobox.errors import EcoboxError, collect_warnings
from ecobox.explorer import charts
from ecobox.explorer.exchange import Fields, Reply, field_error, named, part, required_number
from ecobox.explorer.files import model_file, model_file_name
from ecobox.explorer.states import State, States
from ecobox.io.toml import scenario_to_toml
from ecobox.model import Dynamics
from ecobox.present.tables import (
    baseline_cautions,
    describe_dynamics,
    describe_outcome,
    scenario_sections,
)
from ecobox.text import quote

_NAME = "These efforts"
_MOST_YEARS = 200
_CHANGES_NOT_MADE = "only the dynamics of the file's scenario are used here, and not its changes."


def fishing(states: States, state: State, fields: Fields) -> Reply:
    if not (web := state.web):
        return Reply({"efforts": "", "outcome": part("unable", problems=state.problems)})
    parts, fleets = {}, _fleets(state)
    is_new = fields.get("source") != state.source.key or named(fields, "effort") != fleets
    if is_new or fields.get("redraw"):
        fields = _first_fields(state) | ({} if is_new else {**fields})
        has_own = _own_dynamics(state) is not None
        levels = {fields[f"effort:{fleet}"] for fleet in fleets}
        common = levels.pop() if len(levels) == 1 else ""
        parts["efforts"] = part(
            "efforts", common=common, fields=fields, fleets=fleets, has_own=has_own
        )
    try:
        scenario = _scenario(state, fields)
    except EcoboxError:
        if is_new or not fields.get("redraw"):
            raise
        return fishing(states, state, {})  # a bad value from before a reload
    try:
        with collect_warnings():  # the page tells of them from the results
            comparison = ecobox.compare(web, scenario)
    except EcoboxError as error:
        return Reply(parts | {"outcome": part("unable", problems=error.problems)})
    return Reply(parts | {"outcome": _outcome(state, comparison)})


def download_scenario(states: States, state: State, fields: Fields) -> Reply:
    """With its model, unless that is a file on this computer."""
    models = [] if state.path else [model_file(state, ".toml")]
    model = state.path.as_posix() if state.path else model_file_name(state)
    text = scenario_to_toml(_scenario(state, fields).replace(model=model))
    return Reply(downloads=[(model_file_name(state, "-fishing.toml"), text.encode()), *models])


def _fleets(state: State) -> list[str]:
    if not (web := state.web):
        raise EcoboxError(*state.problems)
    return list(web.fleets.index)


def _own_dynamics(state: State) -> Dynamics | None:
    scenario = state.source.scenario
    return scenario.dynamics if scenario and scenario.dynamics != Dynamics() else None


def _steady_efforts(state: State) -> dict[str, float] | None:
    """Those of the file's scenario, if it changes nothing else."""
    scenario, efforts = state.source.scenario or ecobox.Scenario(), dict[str, float]()
    for change in scenario.changes:
        is_plain = change.to_dict().keys() <= {"fleet", "effort", "note"}
        if not (is_plain and isinstance(change.effort, float)):
            return None
        efforts |= dict.fromkeys(change.fleet or _fleets(state), change.effort)
    return None if scenario.alternatives else efforts


def _first_fields(state: State) -> dict[str, str]:
    scenario, efforts = state.source.scenario, _steady_efforts(state) or {}
    return {
        "source": state.source.key,
        "years": str(min(scenario.years, _MOST_YEARS) if scenario and efforts else 30),
        "dynamics": "own" if _own_dynamics(state) else "rpath",
        "vulnerability": "2",
    } | {f"effort:{fleet}": f"{efforts.get(fleet, 1):.12g}" for fleet in _fleets(state)}


def _scenario(state: State, fields: Fields) -> ecobox.Scenario:
    changes = []
    for fleet in _fleets(state):
        key, title = f"effort:{fleet}", f"the effort of {quote(fleet)}"
        if (effort := required_number(fields, key, title)) < 0:
            raise field_error(key, f"{title} is {effort:g}; it cannot be negative.")
        changes += [{"fleet": fleet, "effort": effort}] * (effort != 1)
    years = required_number(fields, "years", "the number of years")
    if not (years.is_integer() and 1 <= years <= _MOST_YEARS):
        raise field_error("years", f"give a whole number of years, from 1 to {_MOST_YEARS}.")
    dynamics = _dynamics(state, fields)
    return ecobox.Scenario(name=_NAME, years=int(years), dynamics=dynamics, changes=changes)


def _dynamics(state: State, fields: Fields) -> Dynamics:
    if fields.get("dynamics") == "own" and (own := _own_dynamics(state)):
        return own
    vulnerability = required_number(fields, "vulnerability", "the vulnerability")
    return Dynamics().replace(preset=fields.get("dynamics"), vulnerability=vulnerability)


def _outcome(state: State, comparison: Comparison) -> str:
    name, run = list(comparison.runs.items())[-1]
    web, groups = run.web, comparison.groups
    changes = groups[groups["scenario"] == name].set_index("group")["biomass_change"]
    catch = _from_start(run.fleet_catch, web.fleets["catch"])
    if len(catch.columns) > 1 and ALL_FLEETS not in catch:
        catch[ALL_FLEETS] = catch.sum(axis=1)
    biomass = _from_start(run.relative_biomass, 1.0)
    own_notes = [_CHANGES_NOT_MADE] * (_steady_efforts(state) is None)
    own_notes += state.source.scenario_notes
    return part(
        "outcome",
        frame=charts,
        words=list(describe_outcome(comparison, name)),
        notes=[*run.notes, *baseline_cautions(comparison), *own_notes],
        year=run.scenario.last_year,
        biomass=charts.multiples_chart(biomass, "Multiple of the model's"),
        catch=charts.amounts_chart(catch, f"{web.model.unit} a year") if catch.size else None,
        bars=charts.change_bars(changes),
        sections=scenario_sections(comparison),
        dynamics=describe_dynamics(run),
        needs_model=state.path is None,
    )


def _from_start(table: pd.DataFrame, start: Any) -> pd.DataFrame:
    """With the balanced web as year 0."""
    first = pd.DataFrame(index=[0], columns=table.columns, dtype=float)
    first.loc[0] = start
    return pd.concat([first, table]).fillna(0)
