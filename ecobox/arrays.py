"""The array types and the two array operations that every package uses."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


def ratio(top: Floats, bottom: Floats, otherwise: float = 0.0) -> Floats:
    """Divide `top` by `bottom`, giving `otherwise` where `bottom` is zero."""
    result = np.full(np.broadcast_shapes(top.shape, bottom.shape), otherwise)
    np.divide(top, bottom, out=result, where=bottom != 0)
    return result


def reachable(start: Flags, links: Flags) -> Flags:
    """Flag every node that a path reaches from `start`. `links[i, j]` leads from i to j."""
    found, frontier = start.copy(), start
    while frontier.any() and not found.all():
        frontier = links[frontier].any(axis=0) & ~found
        found |= frontier
    return found
