"""Step 2: build the arrays that the engine runs on."""

from dataclasses import replace

import numpy as np

from ecobox.arrays import Floats
from ecobox.dynamics.engine import FORCING, History, Schedule, build_solver
from ecobox.dynamics.run import changes
from ecobox.dynamics.run.cohorts import build_cohorts
from ecobox.dynamics.run.integration import integrate
from ecobox.dynamics.run.parameters import build_parameters
from ecobox.dynamics.run.run_state import RunState
from ecobox.massbalance import SolvedWeb
from ecobox.model import Scenario

# A ramp of one of these starts from a value that is known only after running up to the ramp.
_RAMPS_THAT_NEED_A_RUN = ("f", "catch", "harvest_rule", "biomass", "relative_biomass")


def prepare_run(solved: SolvedWeb, scenario: Scenario) -> RunState:
    """Resolve the scenario, and build its arrays."""
    return build_arrays(solved, changes.resolve_scenario(solved, scenario))


def build_arrays(solved: SolvedWeb, timeline: changes.Timeline) -> RunState:
    """Build the arrays of a run, at the Ecopath baseline and with no month run yet.

    `timeline` is not altered, so food webs with the same groups and fleets can share it.
    """
    timeline = replace(timeline, settings=list(timeline.settings))
    for i, setting in sorted(enumerate(timeline.settings), key=lambda item: item[1].first_month):
        is_ramped = setting.change.ramp_years and 0 < setting.first_month < len(timeline.period_of)
        if is_ramped and setting.quantity in _RAMPS_THAT_NEED_A_RUN:
            start = _find_ramp_start(_assemble(solved, timeline), setting)
            timeline.settings[i] = replace(setting, start=start)
    return _assemble(solved, timeline)


def _assemble(solved: SolvedWeb, timeline: changes.Timeline) -> RunState:
    scenario, notes = timeline.scenario, list(timeline.notes)
    web, cohorts = build_parameters(solved, scenario.dynamics), build_cohorts(solved)
    months, count = 12 * scenario.years, len(web.groups)

    forcing = np.zeros((timeline.periods, count), FORCING)
    forcing["catch_saturation"] = web.groups["catch_saturation"]
    fishing = changes.apply_fishing(solved, timeline, forcing, notes)
    search_rates, nutrients = changes.apply_forcing(solved, timeline, forcing, web)
    schedule = Schedule(timeline.period_of, forcing, fishing.to_detritus, search_rates, nutrients)

    # The C library reuses one large block in the next run. New pages would cost as much as the run.
    biomass, mean, spared = np.zeros((3, months, count))
    spawners, recruits = np.empty((2, months, len(cohorts.multi_stanzas)))
    history = History(biomass, mean, spared, spawners, recruits, np.empty((3, count)))
    solver = build_solver(web)
    return RunState(solved, scenario, web, cohorts, solver, schedule, history, fishing, notes)


def _find_ramp_start(trial: RunState, ramp: changes.Setting) -> Floats:
    """Run `trial` up to a ramp, and return each group's F, catch or biomass just before it."""
    schedule, history, end = trial.schedule, trial.history, ramp.first_month
    integrate(replace(trial, schedule=schedule._replace(period_of=schedule.period_of[:end])))
    if ramp.quantity.endswith("biomass"):
        return np.asarray(history.biomass[end - 1])
    year = slice(end - 12, end)
    catch, biomass = trial.catch_rates(year).mean(axis=0), history.mean_biomass[year].mean(axis=0)
    return np.asarray(catch if ramp.quantity == "catch" else catch / biomass)
