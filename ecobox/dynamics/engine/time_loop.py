"""The time loop: it advances the food web month by month, and records the results.

Steps come in a few sizes, called levels, and each step starts at a multiple of its size. So steps
meet the ends of months, one matrix inverse serves many steps, and a resumed run takes the same
steps as an unbroken run.
"""

import math

import numpy as np

from ecobox.arrays import Floats
from ecobox.dynamics.engine import rows
from ecobox.dynamics.engine.compilation import compile_entry_point, compile_inline, compile_internal
from ecobox.dynamics.engine.data_structures import (
    LOG_CEILING,
    LOG_FLOOR,
    Cohorts,
    History,
    Period,
    Records,
    Schedule,
    Solver,
    WebParameters,
)
from ecobox.dynamics.engine.derivatives import (
    compute_derivatives,
    exponentiate,
    fished_biomass,
    set_constant_terms,
)
from ecobox.dynamics.engine.jacobian import compute_jacobian
from ecobox.dynamics.engine.monthly_updates import end_month
from ecobox.dynamics.engine.runge_kutta import STAGES, attempt_step

# Time is counted in whole ticks. This is the number of ticks in a month.
_MONTH = 2**40
_STEP_SIZES = np.array([12 * _MONTH, 6 * _MONTH, 3 * _MONTH, *(_MONTH >> k for k in range(41))])
_MAX_STEPS_PER_MONTH = 200_000
_STEPS_BETWEEN_PAUSES = 50_000
# Without this margin, rounding would lift a group off the floor, to fall again at each step.
_NEAR_FLOOR = LOG_FLOOR + 1e-3


@compile_entry_point
def advance(
    web: WebParameters,
    cohorts: Cohorts,
    solver: Solver,
    schedule: Schedule,
    history: History,
    month: int,
) -> tuple[int, bool]:
    """Run from `month` towards the end of the schedule.

    Return the month reached, and whether the run can continue. It returns early from time to time,
    so that Python can respond to Ctrl-C.
    """
    period_of, pause = schedule.period_of, solver.control[0].steps + _STEPS_BETWEEN_PAUSES
    is_monthly = len(cohorts.multi_stanzas) > 0
    for i in range(len(web.groups)):
        is_monthly |= web.groups[i].feeding_adjustment > 0
    while month < len(period_of) and solver.control[0].steps < pause:
        p, end = period_of[month], month + 1
        while not is_monthly and end % 12 and period_of[end] == p:
            end += 1
        forcing, discards = schedule.forcing[p], schedule.discards[p]
        _force_biomass(web, forcing, solver.state, month % 12 == 0)
        managed = solver.managed[: set_constant_terms(web, forcing, discards, solver.managed)]
        period = Period(forcing, discards, schedule.search_rates[p], schedule.nutrients[p], managed)
        if is_monthly or month == 0 or period_of[month - 1] != p or len(managed) > 0:
            compute_derivatives(web, period, solver.state, solver.slopes[0])
        if not _integrate(web, period, solver, history, month, end):
            return month, False
        if is_monthly:
            compute_derivatives(web, period, solver.state, solver.residual)
            end_month(web, period, cohorts, solver.state, history, month)
            exponentiate(solver.state, history.biomass[month])
        month = end
    return month, True


@compile_inline
def _force_biomass(web: WebParameters, forcing: Records, state: Floats, is_new_year: bool) -> None:
    """Set the forced biomasses. At New Year, also store the biomasses for the harvest rules."""
    for i in range(len(state)):
        if forcing[i].is_forced:
            state[i] = forcing[i].log_biomass
    if is_new_year:
        exponentiate(state, web.table[rows.NEW_YEAR_BIOMASS])
    _keep_in_range(web, state, state)


@compile_internal
def _keep_in_range(web: WebParameters, found: Floats, state: Floats) -> bool:
    """Copy `found` to `state`, within the floor and the ceiling.

    A group at the floor is stopped from falling further. Return whether a group has just reached
    the floor.
    """
    min_slopes, arrivals = web.table[rows.MIN_SLOPE], 0
    for i in range(len(state)):
        min_slope = 0.0 if found[i] <= _NEAR_FLOOR else -math.inf
        arrivals += min_slope > min_slopes[i]
        state[i], min_slopes[i] = min(max(found[i], LOG_FLOOR), LOG_CEILING), min_slope
    return arrivals > 0


@compile_inline
def _integrate(
    web: WebParameters, period: Period, solver: Solver, history: History, month: int, end: int
) -> bool:
    """Integrate from `month` to `end`. Return False if the steps become too short or too many."""
    control, state = solver.control[0], solver.state
    tick, last_tick = month * _MONTH, end * _MONTH
    limit = control.steps + _MAX_STEPS_PER_MONTH * (end - month)
    while tick < last_tick:
        level = control.level
        while tick % _STEP_SIZES[level] or tick + _STEP_SIZES[level] > last_tick:
            level += 1
        # Renew the Jacobian once the old one has wasted as much work as a new one costs.
        if control.wasted > 3 * len(state):
            compute_jacobian(web, period, solver)
            control.wasted = 0
        error = attempt_step(web, period, solver, level, _STEP_SIZES[level] / (12 * _MONTH))
        control.steps += 1
        control.level = _choose_next_level(level, control.level, error)
        if error <= 1:
            _record_step(web, period, solver, history, tick, _STEP_SIZES[level])
            tick += _STEP_SIZES[level]
            for i in range(len(state)):
                solver.slopes[0, i] = solver.slopes[STAGES - 1, i]
            if _keep_in_range(web, solver.trial, state):
                compute_derivatives(web, period, state, solver.slopes[0])
        if control.level >= len(_STEP_SIZES) or control.steps > limit:
            return False
    return True


@compile_internal
def _choose_next_level(level: int, wanted: int, error: float) -> int:
    """Choose the size of the next step. The error grows as the fourth power of the size."""
    if not error <= 1:
        return level + (2 if 16 < error < math.inf else 1)
    longest = _STEP_SIZES[level] * min((0.8 / (error + 1e-12)) ** 0.25, 16.0)
    while level > 0 and _STEP_SIZES[level - 1] <= longest:
        level -= 1
    return min(level, wanted) if error < 1e-5 else level


@compile_inline
def _record_step(
    web: WebParameters, period: Period, solver: Solver, history: History, tick: int, size: int
) -> None:
    """Add an accepted step to the monthly results.

    Monthly means use Simpson's rule. Within a step of several months, the biomass is interpolated
    by a cubic through the ends of the step.
    """
    state, slopes, logs, points = solver.state, solver.slopes, solver.change, history.simpson_points
    months, step = max(size // _MONTH, 1), size / (12 * _MONTH)
    weight = min(size / _MONTH, 1.0) / 6
    exponentiate(state, points[0])
    for month in range(tick // _MONTH, tick // _MONTH + months):
        if months == 1:
            exponentiate(solver.middle, points[1])
            exponentiate(solver.trial, points[2])
        for half in range(1, 3 if months > 1 else 0):
            t = (month - tick // _MONTH + half / 2) / months
            to_end, lean = t * t * (3 - 2 * t), step * t * (1 - t)
            for i in range(len(state)):
                bend = (1 - t) * slopes[0, i] - t * slopes[STAGES - 1, i]
                logs[i] = state[i] + to_end * (solver.trial[i] - state[i]) + lean * bend
            exponentiate(logs, points[half])
        for i in period.managed:
            for point, share in enumerate((weight, 4 * weight, weight)):
                biomass, allowed = points[point, i], web.table[rows.ALLOWED_F, i]
                fished = fished_biomass(web.groups[i], period.forcing[i], allowed, biomass)
                history.spared[month, i] += share * (biomass - fished)
        means, ends = history.mean_biomass[month], history.biomass[month]
        for i in range(len(state)):
            means[i] += weight * (points[0, i] + 4 * points[1, i] + points[2, i])
        for i in range(len(state)):
            ends[i] = points[0, i] = points[2, i]
