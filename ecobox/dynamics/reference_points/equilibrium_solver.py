"""Solve for the equilibrium of a food web under constant fishing, allowing for extinctions."""

from dataclasses import dataclass, field

import numpy as np

from ecobox.arrays import Flags, Floats
from ecobox.dynamics.engine import (
    CEILING,
    FLOOR,
    Period,
    announcing_compilation,
    equilibrium_equations as equations,
    rows,
)
from ecobox.dynamics.run import RunState, find_growing_gaps, integrate, prepare_run, run_disturbed
from ecobox.massbalance import SolvedWeb
from ecobox.model import Dynamics, Scenario

# Below this relative biomass, a group counts as extinct.
EXTINCT = 1e-6
_TOLERANCE = 1e-9
_MAX_ITERATIONS, _MAX_JACOBIANS, _MAX_TIME_STEPS = 40, 10, 200
_YEARS_TO_SETTLE, _YEARS_AVERAGED = 300, 100


@dataclass(frozen=True)
class ConstantFishing:
    """Constant fishing: each group's F, and the discards at the biomass of the Ecopath baseline.

    `discards` is detritus group × group. The `set_groups` have an F that is set directly, and so
    does not follow their catchability.
    """

    f: Floats
    discards: Floats
    set_groups: tuple[int, ...] = ()


@dataclass(frozen=True)
class Solution:
    """An equilibrium: the mean relative `biomass`, and the part of it that F applies to.

    If it is not solved, these are the means of a long run. `unknowns` and `jacobian` serve as the
    start for a nearby equilibrium.
    """

    pressure: ConstantFishing
    biomass: Floats
    fished: Floats
    unknowns: Floats
    is_solved: bool = True
    jacobian: Floats | None = field(default=None, repr=False)


class EquilibriumSolver:
    """Finds the equilibria of one food web.

    Only the `moving` groups respond. The others are held at the Ecopath baseline. A "point" is a
    vector of the free unknowns of the engine's `equilibrium_equations`.
    """

    def __init__(self, solved: SolvedWeb, dynamics: Dynamics, moving: Flags | None = None) -> None:
        self._solved, self._dynamics = solved, dynamics
        state = prepare_run(solved, Scenario(years=1, dynamics=dynamics))
        self._web, self._cohorts, schedule = state.web, state.cohorts, state.schedule
        groups, count = state.web.groups, len(state.web.groups)
        forcing, discards, managed = schedule.forcing[0], schedule.discards[0], state.solver.managed
        self._period = Period(forcing, discards, schedule.search_rates[0], 1.0, managed)
        # A detritus group with no outflow only grows, and no other group depends on it.
        has_outlet = solved.state.inputs.living | (groups["base_risk"] + solved.state.catch > 0)
        self._moving = ~forcing["is_forced"] & has_outlet & (True if moving is None else moving)
        is_free = np.zeros((4, count), dtype=bool)
        is_free[equations.ABUNDANCE] = ~groups["is_stanza"]
        youngest = self._cohorts.stanzas["group"][self._cohorts.multi_stanzas["first_stanza"]]
        is_free[equations.ABUNDANCE, youngest] = True
        is_free[[equations.BIOMASS_PER_RECRUIT, equations.SEARCH_PER_RECRUIT]] = groups["is_stanza"]
        is_free[equations.LOG_FEEDING_TIME] = groups["feeding_adjustment"] > 0
        self._free = np.flatnonzero(is_free & self._moving)
        self._is_size = self._free < count
        is_supplied = ~solved.state.inputs.living | (state.web.table[rows.INFLOW] > 0)
        self._is_per_head = self._is_size & ~is_supplied[self._free % count]
        self._start = np.zeros((4, count))
        self._start[equations.ABUNDANCE] = 1.0
        self._work = np.zeros((equations.WORK_ROWS, count))
        base = ConstantFishing(forcing["f"].copy(), discards.copy())
        unknowns = self._start.ravel()[self._free]
        self._baseline = Solution(base, np.ones(count), np.ones(count), unknowns)

    def solve(self, pressure: ConstantFishing, near: Solution | None = None) -> Solution:
        """Find the equilibrium, starting from `near` so as to stay on one branch of equilibria."""
        near = near if near and near.is_solved else self._baseline
        self._set_fishing(pressure)
        return (
            self._solve_by_newton(pressure, near.unknowns, near.jacobian)
            or self._step_in_time(pressure, near.unknowns)
            or self._simulate(pressure)
        )

    def is_stable(self, solution: Solution) -> bool:
        """Return whether a small disturbance of the equilibrium fails to grow.

        The eigenvalues decide this, or a trial run if there are cohorts or changing feeding times.
        """
        if not solution.is_solved:
            return False
        self._set_fishing(solution.pressure)
        if self._is_size.all():
            jacobian, size = self._jacobian(solution.unknowns)[1], solution.unknowns
            rates = jacobian * np.where(self._is_per_head, size, 1.0)[:, None]
            present = size > EXTINCT
            growth = np.linalg.eigvals(rates[present][:, present]).real
            return bool(growth.max(initial=0) < 1e-4)
        state = self._prepare_run(100)
        self._residuals(solution.unknowns[None])
        state.solver.state[:] = start = self._work[equations.MONTH_START]
        carried = [rows.FEEDING_TIME, rows.SEARCH_EFFORT]
        state.web.table[carried] = self._web.table[carried]
        state.cohorts.weights[0] = self._cohorts.weights[0]
        state.cohorts.numbers[0] = self._cohorts.numbers[0]
        sizes = self._to_guesses(solution.unknowns[None])[0, equations.ABUNDANCE]
        for record in state.cohorts.multi_stanzas:
            own = state.cohorts.stanzas[record["first_stanza"] : record["end_stanza"]]
            ages = slice(own[0]["first_cohort"], own[-1]["end_cohort"])
            state.cohorts.numbers[0, ages] *= sizes[own[0]["group"]]
        gap = run_disturbed(state) - start
        return not find_growing_gaps(gap[:, solution.biomass > 0.01]).size

    def _solve_by_newton(
        self, pressure: ConstantFishing, point: Floats, jacobian: Floats | None
    ) -> Solution | None:
        """Solve by Newton's method, or return None if it does not converge.

        While the steps shrink fast, the old Jacobian is reused with Broyden's updates.
        """
        is_size, last, jacobians = self._is_size, np.inf, 0
        residual = self._residuals(point[None])[0]
        for _ in range(_MAX_ITERATIONS):
            if jacobian is None:
                (residual, jacobian), jacobians = self._jacobian(point), jacobians + 1
            step = self._step(point, residual, jacobian, np.full(len(point), 1e-12))
            lowest = np.where(point < 1e-3, FLOOR, point / 30)
            sizes = np.clip(point + step, lowest, np.minimum(10 * point + 1, CEILING))
            moved = np.where(is_size, sizes, point + np.clip(step, -2, 2))
            if jacobians > _MAX_JACOBIANS or not np.isfinite(moved).all():
                return None
            scale = np.where(is_size, np.maximum(point, 0.01), 1.0)
            step, before = moved - point, residual
            length = np.abs(step / scale).max(initial=0)
            point, residual = moved, self._residuals(moved[None])[0]
            if length < _TOLERANCE:
                can_invade = (is_size & (point <= FLOOR) & (residual > 1e-6)).any()
                return None if can_invade else self._build_solution(pressure, point, jacobian)
            if length > 0.5 * last or length > 0.3:
                jacobian = None
            else:
                mismatch, weighted = residual - before - jacobian @ step, step / scale**2
                jacobian = jacobian + np.outer(mismatch, weighted / (weighted @ step))
            last = length
        return None

    def _step_in_time(self, pressure: ConstantFishing, point: Floats) -> Solution | None:
        """Approach the equilibrium by ever longer implicit time steps, much as a run would."""
        is_size, years = self._is_size, 0.5
        for _ in range(_MAX_TIME_STEPS):
            residual, jacobian = self._jacobian(point)
            scale = np.where(is_size, point, 1.0)
            inertia = np.where(self._is_per_head, 1 / scale, np.where(is_size, 1.0, 1 / 12))
            while True:
                change = self._step(point, residual, jacobian, inertia / years) / scale
                # A group that is nearly extinct may change fast, because it affects no other.
                length = np.abs(change / np.where(is_size & (point < 1e-3), 10, 1)).max()
                if length <= 1 or years < 1e-6:
                    break
                years /= 4
            sizes = np.where(change < 0, np.exp(np.minimum(change, 0)), 1 + change) * point
            point = np.where(is_size, np.clip(sizes, FLOOR, CEILING), point + change)
            if not np.isfinite(point).all():
                return None
            if length < 0.01 and years > 1e3:
                return self._solve_by_newton(pressure, point, None)
            years *= min(max(0.4 / (length + 1e-9), 0.7), 5)
        return None

    def _step(self, point: Floats, residual: Floats, jacobian: Floats, damping: Floats) -> Floats:
        """Return a damped Newton step. A group at the floor stays there unless it can invade."""
        is_out = np.where(residual < 0, point <= FLOOR, point >= CEILING) & self._is_size
        own, step = np.flatnonzero(~is_out), np.zeros(len(point))
        matrix = (np.diag(damping) - jacobian)[own][:, own]
        try:
            step[own] = np.linalg.solve(matrix, residual[own])
        except np.linalg.LinAlgError:
            step[:] = np.nan
        return step

    def _jacobian(self, point: Floats) -> tuple[Floats, Floats]:
        """Return the residuals at a point, and their Jacobian by finite differences."""
        deltas = 1e-7 * np.where(self._is_size, np.maximum(point, 0.01), 1.0)
        found = self._residuals(np.vstack([point + np.diag(deltas), point]))
        return found[-1], (found[:-1] - found[-1]).T / deltas

    def _to_guesses(self, points: Floats) -> Floats:
        guesses = np.repeat(self._start[None], len(points), axis=0)
        guesses.reshape(len(points), -1)[:, self._free] = points
        return guesses

    def _residuals(self, points: Floats) -> Floats:
        guesses = self._to_guesses(points)
        found = np.zeros(guesses.shape)
        with announcing_compilation():
            equations.compute_residuals(
                self._web, self._cohorts, self._period, guesses, found, self._work
            )
        return found.reshape(len(points), -1)[:, self._free]

    def _set_fishing(self, pressure: ConstantFishing) -> None:
        forcing = self._period.forcing
        forcing["f"], self._period.discards[:] = pressure.f, pressure.discards
        forcing["is_forced"] = ~self._moving
        forcing["catch_saturation"] = self._web.groups["catch_saturation"]
        forcing["catch_saturation"][list(pressure.set_groups)] = 0.0

    def _build_solution(
        self, pressure: ConstantFishing, point: Floats, jacobian: Floats
    ) -> Solution:
        mean = np.exp(self._work[equations.MONTH_MEAN])
        saturation = self._period.forcing["catch_saturation"]
        fished = mean / (1 - saturation + saturation * mean)
        return Solution(pressure, mean, fished, point, jacobian=jacobian)

    def _prepare_run(self, years: int) -> RunState:
        """Prepare a run under the fishing that was last set."""
        state = prepare_run(self._solved, Scenario(years=years, dynamics=self._dynamics))
        state.schedule.forcing[0] = self._period.forcing
        state.schedule.discards[0] = self._period.discards
        return state

    def _simulate(self, pressure: ConstantFishing) -> Solution:
        """Solve from the end of a long run. If that fails too, return the means of the run."""
        state = self._prepare_run(min(_YEARS_TO_SETTLE, 500_000 // len(pressure.f)))
        integrate(state)
        history, table, guess = state.history, state.web.table, self._start.copy()
        guess[equations.ABUNDANCE] = np.maximum(history.biomass[-1], FLOOR)
        guess[equations.LOG_FEEDING_TIME] = np.log(table[rows.FEEDING_TIME])
        recruitment = history.recruitment[-1]
        for record, recruits in zip(self._cohorts.multi_stanzas, recruitment, strict=True):
            own = self._cohorts.stanzas["group"][record["first_stanza"] : record["end_stanza"]]
            guess[equations.ABUNDANCE, own[0]] = recruits = max(recruits, FLOOR)
            guess[equations.BIOMASS_PER_RECRUIT, own] = np.log(history.biomass[-1, own] / recruits)
            search = table[rows.SEARCH_EFFORT, own]
            guess[equations.SEARCH_PER_RECRUIT, own] = np.log(search / recruits)
        point, late = guess.ravel()[self._free], slice(-12 * _YEARS_AVERAGED, None)
        fished = (history.mean_biomass - history.spared)[late].mean(axis=0)
        mean = history.mean_biomass[late].mean(axis=0)
        unsolved = Solution(pressure, mean, fished, point, is_solved=False)
        return self._solve_by_newton(pressure, point, None) or unsolved
