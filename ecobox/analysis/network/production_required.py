"""The primary production and detritus that are required to sustain the catch."""

import heapq

import numpy as np
import pandas as pd

from ecobox.analysis.network.system_statistics import ratio_or_nan
from ecobox.arrays import Floats, ratio
from ecobox.massbalance import SteadyState

_MIN_DIET_PROPORTION = 1e-5
# The number of paths grows exponentially, so only this many links are followed for all catches.
_MAX_LINKS = 300_000


def production_required(state: SteadyState) -> pd.DataFrame:
    """Sum over the paths down from each caught group that pass no group twice, as EwE does."""
    inputs, count = state.inputs, len(state.biomass)
    eaten = np.nan_to_num(state.eaten) * (1 - np.eye(count)) * (inputs.diet > _MIN_DIET_PROPORTION)
    used = np.fmax(
        state.production * np.where(state.absent, 0, state.ee), state.predation + state.catch
    )
    is_source = ~inputs.living | (inputs.producer_share == 1)
    sources = np.column_stack([inputs.producer_share, ~inputs.living])
    # How much of each prey (columns) is needed for one unit that is taken from a group (rows).
    needs = ratio(eaten.T, used[:, None]) * ~is_source[:, None]
    search, caught = _PathSearch(needs, sources), np.flatnonzero(state.catch > 0)
    per_unit = [search.sum_paths(int(i), _MAX_LINKS // len(caught)) for i in caught]
    scale = state.catch * np.where(is_source, 1, ratio(used, state.production))
    producers, detritus, estimated = np.array(per_unit).reshape(-1, 3).T * scale[caught]
    # EwE's throughput of detritus at trophic level I counts its import a second time.
    available = state.detritus.inflow.sum() + inputs.detritus_import.sum()
    available += np.nansum(state.production * inputs.producer_share)
    columns = {
        "trophic_level": state.trophic_level[caught],
        "catch": state.catch[caught],
        "from_producers": producers,
        "from_detritus": detritus,
        "required": producers + detritus,
        "percent": 100 * (producers + detritus) * ratio_or_nan(1, available),
        "share_estimated": ratio(estimated, producers + detritus),
    }
    return pd.DataFrame(columns, pd.Index([inputs.names[i] for i in caught], name="group"))


class _PathSearch:
    """A search over the paths without loops, which follows those with the most flow first.

    A matrix inverse sums all paths, loops included. That gives an upper bound for what lies below
    each group, which stands in for the paths that are not followed.
    """

    def __init__(self, needs: Floats, sources: Floats) -> None:
        walks = np.linalg.inv(np.eye(len(needs)) - needs * (1 - 1e-12))
        loops = walks.diagonal()
        self._bounds = (walks @ sources / loops[:, None]).tolist()
        self._is_exact = (~((walks > 1e-12) @ (loops > 1 + 1e-12))).tolist()
        self._sources = sources.tolist()
        self._prey = [[(int(j), float(row[j])) for j in np.flatnonzero(row)] for row in needs]

    def sum_paths(self, top: int, links_left: int) -> tuple[float, float, float]:
        """Return the need for producers, the need for detritus, and how much of both is a bound."""
        producers = detritus = 0.0
        # A path is minus its bound, its weight, its last group, and a bit for each group on it.
        open_paths = [(-sum(self._bounds[top]), 1.0, top, 1 << top)]
        while open_paths and links_left > 0 and -open_paths[0][0] > 1e-8 * (producers + detritus):
            _, weight, group, visited = heapq.heappop(open_paths)
            producers += weight * self._sources[group][0]
            detritus += weight * self._sources[group][1]
            links_left -= len(self._prey[group])
            for prey, need in self._prey[group]:
                (of_producers, of_detritus), onward = self._bounds[prey], weight * need
                if self._is_exact[prey]:  # no loop lies below this prey
                    producers += onward * of_producers
                    detritus += onward * of_detritus
                elif not visited >> prey & 1:
                    bound = onward * (of_producers + of_detritus)
                    heapq.heappush(open_paths, (-bound, onward, prey, visited | 1 << prey))
        rest = [sum(w * self._bounds[group][k] for _, w, group, _ in open_paths) for k in (0, 1)]
        return producers + rest[0], detritus + rest[1], sum(rest)
