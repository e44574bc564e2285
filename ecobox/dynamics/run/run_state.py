"""A run as arrays: setting the engine up, and driving it from the start or from where it was."""

from copy import deepcopy
from dataclasses import dataclass, replace

import numpy as np

from ecobox.arrays import Floats
from ecobox.dynamics.engine import (
    Cohorts,
    History,
    Schedule,
    Solver,
    Web,
    advance,
    announcing_compilation,
    solver_for,
)
from ecobox.dynamics.run.age_structure import cohorts_of
from ecobox.dynamics.run.fishing import Fishing
from ecobox.dynamics.run.parameters import engine_web
from ecobox.dynamics.run.schedule import schedule_of
from ecobox.dynamics.run.timeline import Setting, Timeline, timeline_of
from ecobox.errors import EcoboxError, Problem
from ecobox.limits import MAX_GROUP_YEARS
from ecobox.massbalance import SolvedWeb
from ecobox.model import Scenario, name_part

_SET_BY_THE_RUN = ("f", "catch", "harvest_rule", "biomass", "relative_biomass")


@dataclass(frozen=True)
class RunState:
    web: Web
    cohorts: Cohorts
    solver: Solver
    schedule: Schedule
    history: History
    fishing: Fishing

    def catch_rates(self, months: slice = slice(None)) -> Floats:
        """Month × group: the catch in a year at that month's pace, over the model's biomass."""
        f = self.schedule.drivers["f"][self.schedule.period_of[months]]
        return np.asarray(f * (self.history.mean_biomass[months] - self.history.spared[months]))


def prepare_run(
    solved: SolvedWeb,
    scenario: Scenario,
    notes: list[Problem] | None = None,
    timeline: Timeline | None = None,
) -> RunState:
    """At the balanced web, with nothing run yet. `scenario` has one alternative at most.

    `timeline` is the scenario's, where many webs with the same names share it.
    """
    count, notes = len(solved.state.biomass), [] if notes is None else notes
    if count * scenario.years > MAX_GROUP_YEARS:
        raise EcoboxError(
            f"{scenario.years:,} years of {count:,} groups is too long a run: their product is "
            f"limited to {MAX_GROUP_YEARS:,}. Lower years."
        )
    timeline = timeline or timeline_of(solved, scenario, notes)
    timeline = replace(timeline, settings=list(timeline.settings))
    for i in sorted(range(len(timeline.settings)), key=lambda i: timeline.settings[i].first_month):
        setting = timeline.settings[i]
        is_ramped = setting.change.ramp_years and 0 < setting.first_month < 12 * scenario.years
        if is_ramped and setting.lever in _SET_BY_THE_RUN:
            start = _level_reached(solved, scenario, timeline, setting)
            timeline.settings[i] = replace(setting, start=start)
    return _course(solved, scenario, timeline, notes)


def _level_reached(
    solved: SolvedWeb, scenario: Scenario, timeline: Timeline, ramp: Setting
) -> Floats:
    """Each group's F, catch or biomass just before a ramp, which only running that far can tell."""
    course, end = _course(solved, scenario, timeline, []), ramp.first_month
    schedule, history = course.schedule, course.history
    shortened = schedule._replace(period_of=schedule.period_of[:end])
    run_through(replace(course, schedule=shortened), solved, scenario.start_year)
    if ramp.lever.endswith("biomass"):
        return np.asarray(history.biomass[end - 1])
    year = slice(end - 12, end)
    catch = course.catch_rates(year).mean(axis=0)
    return np.asarray(
        catch / (1 if ramp.lever == "catch" else history.mean_biomass[year].mean(axis=0))
    )


def _course(
    solved: SolvedWeb, scenario: Scenario, timeline: Timeline, notes: list[Problem]
) -> RunState:
    web, cohorts = engine_web(solved, scenario.dynamics), cohorts_of(solved)
    schedule, fishing = schedule_of(solved, timeline, web, notes)
    count = len(web.groups)
    # One block, which the C library keeps for the next run. Fresh pages cost as much as the run.
    biomass, mean, spared = np.zeros((3, 12 * scenario.years, count))
    spawners, recruits = np.empty((2, 12 * scenario.years, len(cohorts.species)))
    history = History(biomass, mean, spared, spawners, recruits, samples=np.empty((3, count)))
    return RunState(web, cohorts, solver_for(web), schedule, history, fishing)


def run_through(course: RunState, solved: SolvedWeb, start_year: int = 1, month: int = 0) -> None:
    with announcing_compilation():
        while month < len(course.schedule.period_of):
            month, can_go_on = advance(
                course.web, course.cohorts, course.solver, course.schedule, course.history, month
            )
            if not can_go_on:
                wildest = np.argmax(np.nan_to_num(np.abs(course.solver.slopes[0]), nan=np.inf))
                text = (
                    f"in year {start_year + month // 12} it changes too fast to be "
                    "followed. Lower the forcing on it, or the vulnerabilities around it."
                )
                raise EcoboxError(
                    Problem(text, name_part("group", solved.state.inputs.names[wildest]))
                )


def continued(course: RunState, earlier: RunState) -> RunState:
    """`course` as it would be after running the months of `earlier`, which stays as it is."""
    for whole, part in zip(course.history[:-1], earlier.history, strict=False):
        whole[: len(part)] = part
    course.web.table[:] = earlier.web.table
    cohorts, solver = deepcopy((earlier.cohorts, earlier.solver))
    return RunState(course.web, cohorts, solver, course.schedule, course.history, course.fishing)
