"""Where a web comes to rest under steady fishing, by Newton's method with extinctions."""

from dataclasses import dataclass, field

import numpy as np

from ecobox.arrays import Flags, Floats
from ecobox.dynamics.engine import (
    AT_TURN,
    CEILING,
    FEEDING_TIME,
    FLOOR,
    INFLOW,
    MEAN,
    PER_RECRUIT,
    SEARCH,
    SEARCH_PER_RECRUIT,
    SIZE,
    TIME,
    WORK_ROWS,
    Period,
    announcing_compilation,
    residuals,
)
from ecobox.dynamics.run import RunState, disturbed, grows_in, prepare_run, run_through
from ecobox.massbalance import SolvedWeb
from ecobox.model import Dynamics, Scenario

# Under this share of its start, a group counts as gone.
EXTINCT = 1e-6
_TOLERANCE = 1e-9
_MOST_ITERATIONS, _MOST_JACOBIANS, _MOST_DRIFTS = 40, 10, 200
_YEARS_TO_SETTLE, _YEARS_AVERAGED = 300, 100


@dataclass(frozen=True)
class Pressure:
    """Steady fishing: each group's F, and the discards (pool × group) at the model's biomass."""

    f: Floats
    discards: Floats
    # Groups whose F is set, and does not follow their catchability.
    set_groups: tuple[int, ...] = ()


@dataclass(frozen=True)
class Rest:
    """Mean relative `biomass`, and what F is applied to. If not solved, those of a long run."""

    pressure: Pressure
    biomass: Floats
    fished: Floats
    unknowns: Floats
    is_solved: bool = True
    jacobian: Floats | None = field(default=None, repr=False)


class Equilibria:
    """`moving` are the groups that respond. The others are held as in the balanced web."""

    def __init__(self, solved: SolvedWeb, dynamics: Dynamics, moving: Flags | None = None) -> None:
        self._solved, self._dynamics = solved, dynamics
        course = prepare_run(solved, Scenario(years=1, dynamics=dynamics))
        self._web, self._cohorts, schedule = course.web, course.cohorts, course.schedule
        groups, count = course.web.groups, len(course.web.groups)
        self._period = Period(
            schedule.drivers[0],
            schedule.discards[0],
            schedule.search_rates[0],
            1.0,
            course.solver.managed,
        )
        # A pool that nothing leaves only grows, and nothing depends on it.
        has_outlet = solved.state.inputs.living | (groups["base_risk"] + solved.state.catch > 0)
        self._moving = (
            ~schedule.drivers[0]["is_held"] & has_outlet & (True if moving is None else moving)
        )
        is_free = np.zeros((4, count), dtype=bool)
        is_free[SIZE] = ~groups["is_stage"]
        is_free[SIZE, course.cohorts.stages["group"][course.cohorts.species["first_stage"]]] = True
        is_free[[PER_RECRUIT, SEARCH_PER_RECRUIT]] = groups["is_stage"]
        is_free[FEEDING_TIME] = groups["adjustment"] > 0
        self._free = np.flatnonzero(is_free & self._moving)
        self._is_size = self._free < count
        is_supplied = ~solved.state.inputs.living | (course.web.table[INFLOW] > 0)
        self._is_per_head = self._is_size & ~is_supplied[self._free % count]
        self._start = np.zeros((4, count))
        self._start[SIZE] = 1.0
        self._work = np.zeros((WORK_ROWS, count))
        base = Pressure(schedule.drivers[0]["f"].copy(), schedule.discards[0].copy())
        self.balanced = Rest(base, np.ones(count), np.ones(count), self._start.ravel()[self._free])

    def at(self, pressure: Pressure, near: Rest | None = None) -> Rest:
        """From `near`, so that one branch of equilibria is followed."""
        near = near if near and near.is_solved else self.balanced
        self._impose(pressure)
        return (
            self._newton(pressure, near.unknowns, near.jacobian)
            or self._drift(pressure, near.unknowns)
            or self._by_simulation(pressure)
        )

    def is_stable(self, rest: Rest) -> bool:
        if not rest.is_solved:
            return False
        self._impose(rest.pressure)
        if self._is_size.all():
            jacobian, size = self._jacobian(rest.unknowns)[1], rest.unknowns
            rates = jacobian * np.where(self._is_per_head, size, 1.0)[:, None]
            present = size > EXTINCT
            growth = np.linalg.eigvals(rates[present][:, present]).real
            return bool(growth.max(initial=0) < 1e-4)
        course = self._course(100)
        self._residuals(rest.unknowns[None])
        course.solver.state[:] = start = self._work[AT_TURN]
        course.web.table[[TIME, SEARCH]] = self._web.table[[TIME, SEARCH]]
        course.cohorts.weights[0], course.cohorts.numbers[0] = (
            self._cohorts.weights[0],
            self._cohorts.numbers[0],
        )
        sizes, stages = self._guesses(rest.unknowns[None])[0, SIZE], course.cohorts.stages
        for species in course.cohorts.species:
            own = stages[species["first_stage"] : species["end_stage"]]
            ages = slice(own[0]["first_cohort"], own[-1]["end_cohort"])
            course.cohorts.numbers[0, ages] *= sizes[own[0]["group"]]
        gap = disturbed(course, self._solved) - start
        return not grows_in(gap[:, rest.biomass > 0.01]).size

    def _newton(self, pressure: Pressure, point: Floats, jacobian: Floats | None) -> Rest | None:
        """An old Jacobian serves, with Broyden's updates, while the steps shrink fast."""
        is_size, last, jacobians = self._is_size, np.inf, 0
        residual = self._residuals(point[None])[0]
        for _ in range(_MOST_ITERATIONS):
            if jacobian is None:
                (residual, jacobian), jacobians = self._jacobian(point), jacobians + 1
            step = self._step(point, residual, jacobian, np.full(len(point), 1e-12))
            lowest = np.where(point < 1e-3, FLOOR, point / 30)
            sizes = np.clip(point + step, lowest, np.minimum(10 * point + 1, CEILING))
            moved = np.where(is_size, sizes, point + np.clip(step, -2, 2))
            if jacobians > _MOST_JACOBIANS or not np.isfinite(moved).all():
                return None
            scale = np.where(is_size, np.maximum(point, 0.01), 1.0)
            step, before = moved - point, residual
            length = np.abs(step / scale).max(initial=0)
            point, residual = moved, self._residuals(moved[None])[0]
            if length < _TOLERANCE:
                can_invade = (is_size & (point <= FLOOR) & (residual > 1e-6)).any()
                return None if can_invade else self._rest(pressure, point, jacobian)
            if length > 0.5 * last or length > 0.3:
                jacobian = None
            else:
                surprise, weighed = residual - before - jacobian @ step, step / scale**2
                jacobian = jacobian + np.outer(surprise, weighed / (weighed @ step))
            last = length
        return None

    def _drift(self, pressure: Pressure, point: Floats) -> Rest | None:
        """Where Newton's method is lost: ever longer implicit steps, much as a run would go."""
        is_size, years = self._is_size, 0.5
        for _ in range(_MOST_DRIFTS):
            residual, jacobian = self._jacobian(point)
            scale = np.where(is_size, point, 1.0)
            inertia = np.where(self._is_per_head, 1 / scale, np.where(is_size, 1.0, 1 / 12))
            while True:
                change = self._step(point, residual, jacobian, inertia / years) / scale
                # A group that is nearly gone may move fast, since it touches no other.
                length = np.abs(change / np.where(is_size & (point < 1e-3), 10, 1)).max()
                if length <= 1 or years < 1e-6:
                    break
                years /= 4
            sizes = np.where(change < 0, np.exp(np.minimum(change, 0)), 1 + change) * point
            point = np.where(is_size, np.clip(sizes, FLOOR, CEILING), point + change)
            if not np.isfinite(point).all():
                return None
            if length < 0.01 and years > 1e3:
                return self._newton(pressure, point, None)
            years *= min(max(0.4 / (length + 1e-9), 0.7), 5)
        return None

    def _step(self, point: Floats, residual: Floats, jacobian: Floats, damping: Floats) -> Floats:
        """A group at the floor stays there unless it can invade."""
        is_out = np.where(residual < 0, point <= FLOOR, point >= CEILING) & self._is_size
        own, step = np.flatnonzero(~is_out), np.zeros(len(point))
        matrix = (np.diag(damping) - jacobian)[own][:, own]
        try:
            step[own] = np.linalg.solve(matrix, residual[own])
        except np.linalg.LinAlgError:
            step[:] = np.nan
        return step

    def _jacobian(self, point: Floats) -> tuple[Floats, Floats]:
        """With the residual."""
        nudges = 1e-7 * np.where(self._is_size, np.maximum(point, 0.01), 1.0)
        found = self._residuals(np.vstack([point + np.diag(nudges), point]))
        return found[-1], (found[:-1] - found[-1]).T / nudges

    def _guesses(self, points: Floats) -> Floats:
        guesses = np.repeat(self._start[None], len(points), axis=0)
        guesses.reshape(len(points), -1)[:, self._free] = points
        return guesses

    def _residuals(self, points: Floats) -> Floats:
        guesses = self._guesses(points)
        arguments = (
            self._web,
            self._cohorts,
            self._period,
            guesses,
            np.zeros(guesses.shape),
            self._work,
        )
        with announcing_compilation():
            residuals(*arguments)
        return np.asarray(arguments[4].reshape(len(points), -1)[:, self._free])

    def _impose(self, pressure: Pressure) -> None:
        drivers = self._period.drivers
        drivers["f"], self._period.discards[:] = pressure.f, pressure.discards
        drivers["is_held"] = ~self._moving
        drivers["catch_saturation"] = self._web.groups["catch_saturation"]
        drivers["catch_saturation"][list(pressure.set_groups)] = 0.0

    def _rest(self, pressure: Pressure, point: Floats, jacobian: Floats) -> Rest:
        mean = np.exp(self._work[MEAN])
        saturation = self._period.drivers["catch_saturation"]
        fished = mean / (1 - saturation + saturation * mean)
        return Rest(pressure, mean, fished, point, jacobian=jacobian)

    def _course(self, years: int) -> RunState:
        """Under the pressure that was last imposed."""
        course = prepare_run(self._solved, Scenario(years=years, dynamics=self._dynamics))
        course.schedule.drivers[0] = self._period.drivers
        course.schedule.discards[0] = self._period.discards
        return course

    def _by_simulation(self, pressure: Pressure) -> Rest:
        """A long run finds an equilibrium far from the last, or shows that there is none."""
        course = self._course(min(_YEARS_TO_SETTLE, 500_000 // len(pressure.f)))
        run_through(course, self._solved)
        history, table, guess = course.history, course.web.table, self._start.copy()
        guess[SIZE], guess[FEEDING_TIME] = (
            np.maximum(history.biomass[-1], FLOOR),
            np.log(table[TIME]),
        )
        for species, recruits in zip(course.cohorts.species, history.recruitment[-1], strict=True):
            own = course.cohorts.stages["group"][species["first_stage"] : species["end_stage"]]
            guess[SIZE, own[0]] = recruits = max(recruits, FLOOR)
            guess[PER_RECRUIT, own] = np.log(history.biomass[-1, own] / recruits)
            guess[SEARCH_PER_RECRUIT, own] = np.log(table[SEARCH, own] / recruits)
        point, late = guess.ravel()[self._free], slice(-12 * _YEARS_AVERAGED, None)
        fished = (history.mean_biomass - history.spared)[late].mean(axis=0)
        mean = history.mean_biomass[late].mean(axis=0)
        return self._newton(pressure, point, None) or Rest(
            pressure, mean, fished, point, is_solved=False
        )
