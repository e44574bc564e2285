"""Allocate the integrator's arrays for a food web."""

import math
from typing import Any

import numpy as np

from ecobox.arrays import Floats
from ecobox.dynamics.engine import rows
from ecobox.dynamics.engine.data_structures import CONTROL, Solver, WebParameters
from ecobox.dynamics.engine.runge_kutta import STAGES

# The error allowed in one step, in log biomass. A whole run then stays well within 1e-4.
TOLERANCE = 2e-6
_MAX_GROUPS_INVERTED = 64
_INVERSES_KEPT = 12
_VECTORS = ("state", "trial", "known", "residual", "change", "middle", "diagonal")


def _aligned_zeros(*shape: int) -> Floats:
    """Return zeros that start on a cache line, so that no vector lies across two lines."""
    room = np.zeros(math.prod(shape) + 8)
    start = -room.ctypes.data % 64 // 8
    return room[start : start + len(room) - 8].reshape(shape)


def build_solver(web: WebParameters) -> Solver:
    """Build a solver whose state is the Ecopath baseline."""
    groups, count = web.groups, len(web.groups)
    turnover = np.abs(groups["base_risk"]) + web.table[rows.CONSUMER_PB] + groups["primary_pb"]
    fastest = np.sort(np.argsort(-turnover, kind="stable")[:_MAX_GROUPS_INVERTED])
    # The matrices are padded, so that loops over them fill whole vectors.
    height, width = -(-len(fastest) // 4) * 4, -(-len(fastest) // 8) * 8
    control = np.zeros(1, CONTROL)
    control["tolerance"] = TOLERANCE
    control["contraction"], control["wasted"] = 0.5, 4 * count
    vectors: dict[str, Any] = dict(zip(_VECTORS, np.zeros((len(_VECTORS), count)), strict=True))
    return Solver(
        **vectors,
        slopes=np.zeros((STAGES, count)),
        fastest=fastest.astype(np.uint32),
        jacobian=np.zeros((height, width)),
        inverses=_aligned_zeros(_INVERSES_KEPT, height, width),
        inverse_levels=np.full(_INVERSES_KEPT, -1),
        block=_aligned_zeros(2, width),
        pivots=np.zeros(height, dtype=np.int64),
        managed=np.zeros(count, dtype=np.uint32),
        control=control,
    )
