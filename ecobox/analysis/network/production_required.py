"""The primary production and detritus that the catch requires."""

import heapq

import numpy as np
import pandas as pd

from ecobox.analysis.network.system_statistics import over
from ecobox.arrays import Floats, ratio
from ecobox.massbalance import SteadyState

_SMALLEST_SHARE = 1e-5
# The paths are exponentially many, so this many links are followed for all catches together.
_LINKS_FOLLOWED = 300_000


def production_required(state: SteadyState) -> pd.DataFrame:
    """Over the paths down from each caught group that repeat no group, as in EwE."""
    inputs, count = state.inputs, len(state.biomass)
    eaten = np.nan_to_num(state.eaten) * (1 - np.eye(count)) * (inputs.diet > _SMALLEST_SHARE)
    used = np.fmax(state.production * state.ee, state.predation + state.catch)
    is_source = ~inputs.living | (inputs.producer_share == 1)
    sources = np.column_stack([inputs.producer_share, ~inputs.living])
    # Of each prey (columns), what one unit taken from a group (rows) needs.
    needs = ratio(eaten.T, used[:, None]) * ~is_source[:, None]
    paths, caught = _Paths(needs, sources), np.flatnonzero(state.catch > 0)
    found = np.array([paths.total(int(i), _LINKS_FOLLOWED // len(caught)) for i in caught]).reshape(
        -1, 3
    )
    scale = state.catch * np.where(is_source, 1, ratio(used, state.production))
    producers, detritus, estimated = found.T * scale[caught]
    # EwE's throughput of detritus at level I counts its import a second time.
    available = state.detritus.inflow.sum() + inputs.detritus_import.sum()
    available += np.nansum(state.production * inputs.producer_share)
    columns = {
        "trophic_level": state.trophic_level[caught],
        "catch": state.catch[caught],
        "from_producers": producers,
        "from_detritus": detritus,
        "required": producers + detritus,
        "percent": 100 * (producers + detritus) * over(1, available),
        "share_estimated": ratio(estimated, producers + detritus),
    }
    return pd.DataFrame(columns, pd.Index([inputs.names[i] for i in caught], name="group"))


class _Paths:
    """A matrix sums all paths, loops included, which bounds the sum over those without."""

    def __init__(self, needs: Floats, sources: Floats) -> None:
        walks = np.linalg.inv(np.eye(len(needs)) - needs * (1 - 1e-12))
        loops = walks.diagonal()
        self._bounds = (walks @ sources / loops[:, None]).tolist()
        self._is_exact = (~((walks > 1e-12) @ (loops > 1 + 1e-12))).tolist()
        self._sources = sources.tolist()
        self._prey = [[(int(j), float(row[j])) for j in np.flatnonzero(row)] for row in needs]

    def total(self, top: int, budget: int) -> tuple[float, float, float]:
        """From producers, from detritus, and how much of those is a bound. Heavy paths go first."""
        producers = detritus = 0.0
        open_paths = [(-sum(self._bounds[top]), 1.0, top, 1 << top)]
        while open_paths and budget > 0 and -open_paths[0][0] > 1e-8 * (producers + detritus):
            _, weight, group, visited = heapq.heappop(open_paths)
            producers += weight * self._sources[group][0]
            detritus += weight * self._sources[group][1]
            budget -= len(self._prey[group])
            for prey, need in self._prey[group]:
                (of_plants, of_dead), onward = self._bounds[prey], weight * need
                if self._is_exact[prey]:  # no loop lies below it
                    producers, detritus = (
                        producers + onward * of_plants,
                        detritus + onward * of_dead,
                    )
                elif not visited >> prey & 1:
                    path = (-onward * (of_plants + of_dead), onward, prey, visited | 1 << prey)
                    heapq.heappush(open_paths, path)
        rest = [sum(w * self._bounds[group][k] for _, w, group, _ in open_paths) for k in (0, 1)]
        return producers + rest[0], detritus + rest[1], sum(rest)
