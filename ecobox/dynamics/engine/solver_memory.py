"""The integrator's memory, made ready for a web."""

import math

import numpy as np

from ecobox.arrays import Floats
from ecobox.dynamics.engine.layout import CONTROL, GROWTH, Solver, Web
from ecobox.dynamics.engine.step import STAGES

# Of one step, in log biomass. A whole run then stays well within 1e-4.
TOLERANCE = 2e-6
_MOST_GROUPS_INVERTED = 64
_INVERSES_KEPT = 12


def _aligned(*shape: int) -> Floats:
    """Zeros that start on a cache line, so that no vector straddles two."""
    room = np.zeros(math.prod(shape) + 8)
    start = -room.ctypes.data % 64 // 8
    return room[start : start + len(room) - 8].reshape(shape)


def solver_for(web: Web) -> Solver:
    groups, count = web.groups, len(web.groups)
    turnover = np.abs(groups["base_risk"]) + web.table[GROWTH] + groups["primary"]
    fastest = np.sort(np.argsort(-turnover, kind="stable")[:_MOST_GROUPS_INVERTED])
    # Padded, so that the loops over them are whole vectors.
    rows, width = -(-len(fastest) // 4) * 4, -(-len(fastest) // 8) * 8
    control = np.zeros(1, CONTROL)
    control["tolerance"] = TOLERANCE
    control["contraction"], control["waste"] = 0.5, 4 * count
    vectors: list[Floats] = list(np.zeros((7, count)))
    return Solver(
        state=vectors[0],
        slopes=np.zeros((STAGES, count)),
        trial=vectors[1],
        known=vectors[2],
        residual=vectors[3],
        change=vectors[4],
        middle=vectors[5],
        fastest=fastest.astype(np.uint32),
        jacobian=np.zeros((rows, width)),
        diagonal=vectors[6],
        inverses=_aligned(_INVERSES_KEPT, rows, width),
        inverse_levels=np.full(_INVERSES_KEPT, -1),
        block=_aligned(2, width),
        pivots=np.zeros(rows, dtype=np.int64),
        managed=np.zeros(count, dtype=np.uint32),
        control=control,
    )
