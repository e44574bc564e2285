"""Finding the nearest point that meets a repair's limits, by an augmented Lagrangian."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, minimize

from ecobox.analysis.repair.problem import Evaluation, RepairProblem
from ecobox.arrays import Floats

# A million-fold either way.
_FURTHEST = 14.0
_TOLERANCE = 2e-7
_ROUNDS, _STIFFEST = 60, 1e8
# How far the stages' mortalities move before their shares are worked out again.
_STAGE_STEP = 0.3


@dataclass(frozen=True)
class Found:
    """`prices` say how much the cost would fall if each limit gave way. `misses` are its gaps."""

    point: Floats
    evaluation: Evaluation
    prices: Floats
    misses: Floats

    @property
    def is_feasible(self) -> bool:
        return bool(self.misses.max() < _TOLERANCE)


def nearest(problem: RepairProblem) -> Found:
    point, prices = np.zeros(len(problem.labels)), np.zeros(2 * problem.count)
    stiffness, last_miss = 30.0, np.inf
    for _ in range(_ROUNDS):
        before, point = point, _descend(problem, point, prices, stiffness, last_miss)
        problem.straighten_stages(point)
        evaluation = problem.evaluate(point)
        pressed = _pressure(problem, evaluation, prices, stiffness)
        gaps, prices = np.abs(pressed - prices) / stiffness, pressed
        misses = np.where(problem.is_equality, np.abs(evaluation.limits), evaluation.limits.clip(0))
        found = Found(point, evaluation, prices, misses)
        if (
            found.is_feasible
            and gaps.max() < 10 * _TOLERANCE
            and np.abs(point - before).max() < 1e-3
        ):
            break
        if gaps.max() > max(0.3 * last_miss, _TOLERANCE):
            if stiffness == _STIFFEST and gaps.max() > 0.99 * last_miss:
                break
            stiffness = min(4 * stiffness, _STIFFEST)
        last_miss = gaps.max()
    return found


def _pressure(problem: RepairProblem, at: Evaluation, prices: Floats, stiffness: float) -> Floats:
    pressure = prices + stiffness * at.limits
    return np.where(problem.is_equality, pressure, pressure.clip(0))


def _descend(
    problem: RepairProblem, start: Floats, prices: Floats, stiffness: float, miss: float
) -> Floats:
    moves = problem.moves
    weights = np.divide(1, problem.sd**2, out=np.zeros(len(moves)), where=moves & problem.is_input)
    # Scaled so that the penalty, which touches B, P/B and Q/B most, bends all directions alike.
    bend = np.where(np.arange(len(moves)) < 4 * problem.count, stiffness / 4, 0)
    scale = 1 / np.sqrt(weights + bend)[moves]

    def cost(scaled: Floats) -> tuple[float, Floats]:
        point = start.copy()
        point[moves] += scaled * scale
        at = problem.evaluate(point)
        pressure = _pressure(problem, at, prices, stiffness)
        penalty = (pressure - prices) @ (pressure + prices) / stiffness
        slope = at.gradient(weights * at.changes, pressure)[0]
        return float(weights @ at.changes**2 + penalty) / 2, slope[moves] * scale

    if not moves.any():
        return start
    low, high = np.full(len(moves), -_FURTHEST) - start, _FURTHEST - start
    for species in problem.model.stanzas.values():
        at = [problem.count + problem.state.inputs.position[stage] for stage in species.stages]
        low[at], high[at] = low[at].clip(-_STAGE_STEP), high[at].clip(max=_STAGE_STEP)
    options = {"maxiter": 500, "ftol": 1e-15, "gtol": min(max(miss / 10, 1e-7), 1e-3)}
    bounds = Bounds(low[moves] / scale, high[moves] / scale)
    result = minimize(cost, 0 * scale, jac=True, method="L-BFGS-B", bounds=bounds, options=options)  # type: ignore[call-overload]
    point = start.copy()
    point[moves] += result.x * scale
    return point
