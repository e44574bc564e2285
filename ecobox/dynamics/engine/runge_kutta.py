"""One step of an implicit Runge-Kutta method, with an estimate of its error.

The method is the L-stable ESDIRK of order 4, with an embedded method of order 3, from
ARK4(3)6L[2]SA in Kennedy and Carpenter 2003, Applied Numerical Mathematics 44:139-181.
"""

import math

import numpy as np

from ecobox.arrays import Floats
from ecobox.dynamics.engine.compilation import compile_inline, compile_internal
from ecobox.dynamics.engine.data_structures import Period, Solver, WebParameters
from ecobox.dynamics.engine.derivatives import compute_derivatives
from ecobox.dynamics.engine.jacobian import prepare_inverse, solve_linear

STAGES = 6
GAMMA = 1 / 4
TABLEAU = np.array(
    [
        [0, 0, 0, 0, 0, 0],
        [1 / 4, GAMMA, 0, 0, 0, 0],
        [8611 / 62500, -1743 / 31250, GAMMA, 0, 0, 0],
        [5012029 / 34652500, -654441 / 2922500, 174375 / 388108, GAMMA, 0, 0],
        [
            15267082809 / 155376265600,
            -71443401 / 120774400,
            730878875 / 902184768,
            2285395 / 8070912,
            GAMMA,
            0,
        ],
        [82889 / 524892, 0, 15625 / 83664, 69875 / 102672, -2260 / 8211, GAMMA],
    ]
)
EMBEDDED = np.array(
    [
        4586570599 / 29645900160,
        0,
        178811875 / 945068544,
        814220225 / 1159782912,
        -3700637 / 11593932,
        61727 / 225920,
    ]
)
_ERROR_WEIGHTS = TABLEAU[-1] - EMBEDDED

# Both of the next two limits are multiples of the tolerance.
_NEWTON_ERROR = 1 / 30
# Months are interpolated within a long step. A large cubic term shows a transient that the step
# has missed, which the error at the end of the step does not show.
_MAX_CUBIC_TERM = 150
_MAX_ITERATIONS = 8


@compile_internal
def attempt_step(
    web: WebParameters, period: Period, solver: Solver, level: int, step: float
) -> float:
    """Take a step of `step` years from `solver.state` to `solver.trial`.

    Return the error divided by the tolerance, or infinity if a stage did not converge.
    """
    state, slopes, known = solver.state, solver.slopes, solver.known
    inverse = solver.inverses[prepare_inverse(solver, level, step * GAMMA)]
    for stage in range(1, STAGES):
        for i in range(len(state)):
            known[i] = state[i]
        for earlier in range(stage):
            weight = step * TABLEAU[stage, earlier]
            for i in range(len(state)):
                known[i] += weight * slopes[earlier, i]
        if not _solve_stage(web, period, solver, inverse, stage, step * GAMMA):
            return math.inf
        for i in range(len(state) if stage == 1 else 0):
            solver.middle[i] = solver.trial[i]

    for i in range(len(state)):
        error = 0.0
        for stage in range(STAGES):
            error += _ERROR_WEIGHTS[stage] * slopes[stage, i]
        solver.residual[i] = step * error
    error = math.sqrt(solve_linear(solver, inverse, step * GAMMA))
    for i in range(len(state) if step > 1.5 / 12 else 0):
        cubic = step * (slopes[0, i] + slopes[STAGES - 1, i]) - 2 * (solver.trial[i] - state[i])
        error = max(error, abs(cubic) / _MAX_CUBIC_TERM)
    return float(error / solver.control[0].tolerance)


@compile_inline
def _solve_stage(
    web: WebParameters, period: Period, solver: Solver, inverse: Floats, stage: int, step: float
) -> bool:
    """Solve trial = known + step·derivatives(trial), and return whether it converged.

    It uses Newton's method with a stored Jacobian. The last stage always computes the derivatives
    at least once.
    """
    trial, known, residual, control = solver.trial, solver.known, solver.residual, solver.control[0]
    # Iteration 0 reuses the slope of the stage before, so it needs no derivative. It is skipped in
    # a long step with a partial Jacobian, where that slope alone predicts better.
    first = int(len(solver.fastest) < len(trial) and step > 1.5 * GAMMA / 12)
    for i in range(len(trial)):
        residual[i] = solver.slopes[stage - 1, i]
        trial[i] = (
            known[i] + step * residual[i] if first else solver.state[i] if stage == 1 else trial[i]
        )
    last_length = 0.0
    for iteration in range(first, _MAX_ITERATIONS):
        if iteration > 0:
            compute_derivatives(web, period, trial, residual)
        for i in range(len(trial)):
            residual[i] = known[i] + step * residual[i] - trial[i]
        length = math.sqrt(solve_linear(solver, inverse, step))
        for i in range(len(trial)):
            trial[i] += solver.change[i]
        if iteration > first:
            # The first change lies mostly along the solution, where the Jacobian is most accurate.
            caution = 2 if iteration == 1 else 1
            control.contraction = min(0.9, caution * length / (last_length + 1e-300))
        control.wasted += iteration > 1
        contraction = max(control.contraction, 0.3 if iteration == first == 1 else 0.0)
        remaining = length * contraction / (1 - contraction)
        is_checked = iteration > 0 or stage < STAGES - 1
        if is_checked and remaining <= _NEWTON_ERROR * control.tolerance:
            for i in range(len(trial)):
                solver.slopes[stage, i] = (trial[i] - known[i]) / step
            return True
        if iteration > 1 and not length < 0.8 * last_length:
            break
        last_length = length
    control.wasted += _MAX_ITERATIONS
    control.contraction = 0.5
    return False
