"""The Jacobian J, and the approximate inverse of I − h·J that an implicit step needs.

The inverse is exact among the fastest groups and diagonal for the rest, so its cost grows with the
number of groups and not with its cube. It only guides an iteration. An old or incomplete inverse
therefore costs time, but never accuracy.
"""

from typing import Any

from ecobox.arrays import Floats
from ecobox.dynamics.engine.compilation import compile_internal
from ecobox.dynamics.engine.data_structures import Period, Solver, WebParameters
from ecobox.dynamics.engine.derivatives import compute_derivatives

_DELTA = 1e-6  # the finite difference, in log biomass


@compile_internal
def compute_jacobian(web: WebParameters, period: Period, solver: Solver) -> None:
    """Compute the Jacobian by finite differences, so that the equations are written only once."""
    state, base, moved, fastest = solver.state, solver.known, solver.residual, solver.fastest
    compute_derivatives(web, period, state, base)
    column = 0
    for j in range(len(state)):
        kept = state[j]
        state[j] = kept + _DELTA
        compute_derivatives(web, period, state, moved)
        state[j] = kept
        solver.diagonal[j] = min((moved[j] - base[j]) / _DELTA, 0.0)
        if column < len(fastest) and fastest[column] == j:
            for row in range(len(fastest)):
                solver.jacobian[column, row] = (moved[fastest[row]] - base[fastest[row]]) / _DELTA
            column += 1
    for slot in range(len(solver.inverse_levels)):
        solver.inverse_levels[slot] = -1


@compile_internal
def prepare_inverse(solver: Solver, level: int, step: float) -> int:
    """Make the inverse for this step size ready, and return its place in `solver.inverses`.

    The inverses for recent step sizes are kept, transposed.
    """
    slot = level % len(solver.inverses)
    matrix = solver.inverses[slot]
    if solver.inverse_levels[slot] != level:
        solver.inverse_levels[slot] = level
        for i in range(matrix.shape[0]):
            for j in range(matrix.shape[1]):
                matrix[i, j] = (i == j) - step * solver.jacobian[i, j]
        _invert(matrix, len(solver.fastest), solver.pivots, solver.block[0])
    return slot


@compile_internal
def _invert(matrix: Floats, size: int, pivots: Any, spare: Floats) -> None:
    """Invert a matrix in place by Gauss-Jordan elimination. LAPACK would allocate memory."""
    for k in range(size):
        best = k
        for i in range(k + 1, size):
            best = i if abs(matrix[i, k]) > abs(matrix[best, k]) else best
        pivots[k] = best
        scale = 1 / matrix[best, k]
        matrix[best, k] = 1.0
        for j in range(len(spare)):
            spare[j] = matrix[best, j] * scale
            matrix[best, j] = matrix[k, j]
        for i in range(size):
            row = matrix[i]
            factor, row[k] = row[k], 0.0
            if factor != 0:
                for j in range(len(spare)):
                    row[j] -= factor * spare[j]
        for j in range(len(spare)):
            matrix[k, j] = spare[j]
    for k in range(size - 1, -1, -1):
        for i in range(size if pivots[k] != k else 0):
            matrix[i, k], matrix[i, pivots[k]] = matrix[i, pivots[k]], matrix[i, k]


@compile_internal
def solve_linear(solver: Solver, inverse: Floats, step: float) -> float:
    """Solve (I − h·J)·change = residual in `solver`, and return the squared length of change."""
    residual, change, fastest = solver.residual, solver.change, solver.fastest
    given, found = solver.block[0], solver.block[1]
    for i in range(len(found)):
        given[i] = found[i] = 0.0
    for i in range(len(fastest)):
        given[i] = residual[fastest[i]]
    for quartet in range(len(inverse) // 4):
        rows, by = inverse[4 * quartet :], given[4 * quartet :]
        a, b, c, d = by[0], by[1], by[2], by[3]
        for i in range(len(found)):
            found[i] += a * rows[0, i] + b * rows[1, i] + c * rows[2, i] + d * rows[3, i]
    for i in range(len(change) if len(fastest) < len(change) else 0):
        change[i] = residual[i] / (1 - step * solver.diagonal[i])
    for i in range(len(fastest)):
        change[fastest[i]] = found[i]
    length = 0.0
    for i in range(len(change)):
        length += change[i] * change[i]
    return length
