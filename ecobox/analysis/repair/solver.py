"""Solve a `RepairProblem` by the augmented Lagrangian method."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, minimize

from ecobox.analysis.repair.problem import Evaluation, RepairProblem
from ecobox.arrays import Floats

_MAX_LOG_CHANGE = 14.0  # about a million times, either way
_TOLERANCE = 2e-7
_MAX_ROUNDS, _MAX_PENALTY = 60, 1e8
# How far the logarithm of a stanza's mortality may move before the problem is linearised again.
_MAX_STANZA_STEP = 0.3


@dataclass(frozen=True)
class RepairSolution:
    """The best point that was found.

    For each constraint, `multipliers` says how much the cost would fall if it were relaxed, and
    `violations` says how far it is from being met.
    """

    point: Floats
    evaluation: Evaluation
    multipliers: Floats
    violations: Floats

    @property
    def is_feasible(self) -> bool:
        return bool(self.violations.max() < _TOLERANCE)


def solve_repair(problem: RepairProblem) -> RepairSolution:
    """Find the nearest point that meets the constraints, raising the penalty until they are met."""
    point, multipliers = np.zeros(len(problem.labels)), np.zeros(2 * problem.count)
    penalty, last_gap = 30.0, np.inf
    for _ in range(_MAX_ROUNDS):
        before, point = point, _minimise(problem, point, multipliers, penalty, last_gap)
        problem.linearise_stanzas(point)
        evaluation = problem.evaluate(point)
        values = evaluation.constraints
        updated = _update_multipliers(problem, values, multipliers, penalty)
        gap, multipliers = (np.abs(updated - multipliers) / penalty).max(), updated
        violations = np.where(problem.is_equality, np.abs(values), values.clip(0))
        solution = RepairSolution(point, evaluation, multipliers, violations)
        if solution.is_feasible and gap < 10 * _TOLERANCE and np.abs(point - before).max() < 1e-3:
            break
        if gap > max(0.3 * last_gap, _TOLERANCE):
            if penalty == _MAX_PENALTY and gap > 0.99 * last_gap:
                break
            penalty = min(4 * penalty, _MAX_PENALTY)
        last_gap = gap
    return solution


def _update_multipliers(
    problem: RepairProblem, constraints: Floats, multipliers: Floats, penalty: float
) -> Floats:
    updated = multipliers + penalty * constraints
    return np.where(problem.is_equality, updated, updated.clip(0))


def _minimise(
    problem: RepairProblem, start: Floats, multipliers: Floats, penalty: float, gap: float
) -> Floats:
    """Minimise the cost plus the penalty term. A smaller `gap` asks for more precision."""
    free = problem.is_free
    if not free.any():
        return start
    weights = np.divide(1, problem.sd**2, out=np.zeros(len(free)), where=free & problem.is_input)
    # Scale the variables to similar curvatures. The penalty adds most to those of B, P/B and Q/B.
    curvature = np.where(np.arange(len(free)) < 4 * problem.count, penalty / 4, 0)
    scale = 1 / np.sqrt(weights + curvature)[free]

    def to_point(scaled: Floats) -> Floats:
        point = start.copy()
        point[free] += scaled * scale
        return point

    def cost(scaled: Floats) -> tuple[float, Floats]:
        here = problem.evaluate(to_point(scaled))
        updated = _update_multipliers(problem, here.constraints, multipliers, penalty)
        penalty_term = (updated - multipliers) @ (updated + multipliers) / penalty
        slope = here.gradient(weights * here.changes, updated)[0]
        return float(weights @ here.changes**2 + penalty_term) / 2, slope[free] * scale

    low, high = np.full(len(free), -_MAX_LOG_CHANGE) - start, _MAX_LOG_CHANGE - start
    for stanzas in problem.model.stanzas.values():
        z = [problem.count + problem.state.inputs.position[stanza] for stanza in stanzas.stages]
        low[z], high[z] = low[z].clip(-_MAX_STANZA_STEP), high[z].clip(max=_MAX_STANZA_STEP)
    options = {"maxiter": 500, "ftol": 1e-15, "gtol": min(max(gap / 10, 1e-7), 1e-3)}
    bounds = Bounds(low[free] / scale, high[free] / scale)
    result = minimize(cost, 0 * scale, jac=True, method="L-BFGS-B", bounds=bounds, options=options)  # type: ignore[call-overload]
    return to_point(result.x)
