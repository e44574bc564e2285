"""The Fishing tab: a slider for each fleet's effort, and the simulation that results."""

from typing import Any

import pandas as pd

import ecobox
from ecobox.dynamics.comparison import Comparison
from ecobox.dynamics.reference_points import ALL_FLEETS
from ecobox.errors import EcoboxError, collect_warnings
from ecobox.explorer import charts
from ecobox.explorer.files import build_download, name_download
from ecobox.explorer.forms import Fields, field_error, find_names, read_number
from ecobox.explorer.replies import Reply, render
from ecobox.explorer.states import State, StateStore
from ecobox.io.toml import scenario_to_toml
from ecobox.model import Dynamics
from ecobox.present import tables
from ecobox.text import quote

_SCENARIO_NAME = "These efforts"
_MAX_YEARS = 200
_CHANGES_NOT_USED = "this tab uses the dynamics of the file's scenario, but not its changes."


def simulate_efforts(store: StateStore, state: State, fields: Fields) -> Reply:
    """Simulate the sliders' efforts, and compare the run with the baseline scenario.

    The sliders themselves are drawn too, for a new model or after the page was reloaded.
    """
    if not (web := state.web):
        return Reply(
            {"efforts": "", "outcome": render("fishing/problems", problems=state.problems)}
        )
    parts, fleets = {}, _list_fleets(state)
    is_new = fields.get("source") != state.opened.key or find_names(fields, "effort") != fleets
    if is_new or fields.get("redraw"):
        fields = _make_initial_fields(state) | ({} if is_new else {**fields})
        efforts = {fields[f"effort:{fleet}"] for fleet in fleets}
        parts["efforts"] = render(
            "fishing/efforts",
            fields=fields,
            fleets=fleets,
            common_effort=efforts.pop() if len(efforts) == 1 else "",
            has_file_dynamics=_get_file_dynamics(state) is not None,
        )
    try:
        scenario = _read_scenario(state, fields)
    except EcoboxError:
        if is_new or not fields.get("redraw"):
            raise
        return simulate_efforts(store, state, {})  # drop an invalid value from before the reload
    try:
        with collect_warnings():  # the page reports the same events from the results
            comparison = ecobox.compare(web, scenario)
    except EcoboxError as error:
        return Reply(parts | {"outcome": render("fishing/problems", problems=error.problems)})
    return Reply(parts | {"outcome": _render_outcome(state, comparison)})


def download_scenario(store: StateStore, state: State, fields: Fields) -> Reply:
    """Send the sliders' scenario as a file. Send its model too, unless that is already a file."""
    models = [] if state.path else [build_download(state, ".toml")]
    model = state.path.as_posix() if state.path else name_download(state)
    text = scenario_to_toml(_read_scenario(state, fields).replace(model=model))
    return Reply(downloads=[(name_download(state, "-fishing.toml"), text.encode()), *models])


def _list_fleets(state: State) -> list[str]:
    if not (web := state.web):
        raise EcoboxError(*state.problems)
    return list(web.fleets.index)


def _get_file_dynamics(state: State) -> Dynamics | None:
    """Return the dynamics of the opened file's scenario, unless they are the defaults."""
    scenario = state.opened.scenario
    return scenario.dynamics if scenario and scenario.dynamics != Dynamics() else None


def _find_file_efforts(state: State) -> dict[str, float] | None:
    """Return the constant efforts of the file's scenario, or None if it changes anything else."""
    scenario, efforts = state.opened.scenario or ecobox.Scenario(), dict[str, float]()
    for change in scenario.changes:
        is_effort_only = change.to_dict().keys() <= {"fleet", "effort", "note"}
        if not (is_effort_only and isinstance(change.effort, float)):
            return None
        efforts |= dict.fromkeys(change.fleet or _list_fleets(state), change.effort)
    return None if scenario.alternatives else efforts


def _make_initial_fields(state: State) -> dict[str, str]:
    scenario, efforts = state.opened.scenario, _find_file_efforts(state) or {}
    return {
        "source": state.opened.key,
        "years": str(min(scenario.years, _MAX_YEARS) if scenario and efforts else 30),
        "dynamics": "own" if _get_file_dynamics(state) else "rpath",
        "vulnerability": "2",
    } | {f"effort:{fleet}": f"{efforts.get(fleet, 1):.12g}" for fleet in _list_fleets(state)}


def _read_scenario(state: State, fields: Fields) -> ecobox.Scenario:
    changes = []
    for fleet in _list_fleets(state):
        key, title = f"effort:{fleet}", f"the effort of {quote(fleet)}"
        if (effort := read_number(fields, key, title)) < 0:
            raise field_error(key, f"{title} is {effort:g}; it cannot be negative.")
        if effort != 1:
            changes.append({"fleet": fleet, "effort": effort})
    years = read_number(fields, "years", "the number of years")
    if not (years.is_integer() and 1 <= years <= _MAX_YEARS):
        raise field_error("years", f"give a whole number of years, from 1 to {_MAX_YEARS}.")
    dynamics = _read_dynamics(state, fields)
    return ecobox.Scenario(
        name=_SCENARIO_NAME, years=int(years), dynamics=dynamics, changes=changes
    )


def _read_dynamics(state: State, fields: Fields) -> Dynamics:
    if fields.get("dynamics") == "own" and (dynamics := _get_file_dynamics(state)):
        return dynamics
    vulnerability = read_number(fields, "vulnerability", "the vulnerability")
    return Dynamics().replace(preset=fields.get("dynamics"), vulnerability=vulnerability)


def _render_outcome(state: State, comparison: Comparison) -> str:
    name, run = list(comparison.runs.items())[-1]
    web, groups = run.web, comparison.groups
    changes = groups[groups["scenario"] == name].set_index("group")["biomass_change"]
    catch = _add_year_zero(run.fleet_catch, web.fleets["catch"])
    if len(catch.columns) > 1 and ALL_FLEETS not in catch:
        catch[ALL_FLEETS] = catch.sum(axis=1)
    biomass = _add_year_zero(run.relative_biomass, 1.0)
    file_notes = [_CHANGES_NOT_USED] if _find_file_efforts(state) is None else []
    file_notes += state.opened.scenario_notes
    return render(
        "fishing/outcome",
        layout=charts,
        summary=list(tables.describe_outcome(comparison, name)),
        notes=[*run.notes, *tables.list_baseline_cautions(comparison), *file_notes],
        year=run.scenario.last_year,
        biomass=charts.build_relative_chart(biomass, "Relative to the Ecopath baseline"),
        catch=charts.build_absolute_chart(catch, f"{web.model.unit}/year") if catch.size else None,
        bars=charts.build_change_bars(changes),
        sections=tables.build_scenario_sections(comparison),
        dynamics=tables.describe_dynamics(run),
        needs_model=state.path is None,
    )


def _add_year_zero(table: pd.DataFrame, baseline: Any) -> pd.DataFrame:
    """Put the values of the Ecopath baseline before the first year."""
    first = pd.DataFrame(index=[0], columns=table.columns, dtype=float)
    first.loc[0] = baseline
    return pd.concat([first, table]).fillna(0)
