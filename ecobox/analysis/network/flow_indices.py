"""Ulanowicz's ascendency and Finn's cycling, from the flows between groups."""

import numpy as np
import pandas as pd

from ecobox.analysis.network.system_statistics import exports, over
from ecobox.arrays import Flags, Floats, ratio
from ecobox.massbalance import SteadyState


def flow_matrix(state: SteadyState) -> Floats:
    """From rows to columns. The last row is import; the last two columns, export and respiration.

    As in EwE, primary production is no inflow, and discards do not reach detritus. A negative flow,
    as in a web out of balance, counts as none.
    """
    inputs, count = state.inputs, len(state.biomass)
    flows = np.zeros((count + 1, count + 2))
    flows[:count, :count] = state.eaten
    flows[:count, inputs.detritus] += state.detritus.from_groups
    flows[count, :count] = inputs.diet_import * state.consumption + inputs.detritus_import
    flows[:count, count], flows[:count, count + 1] = exports(state), state.respiration
    return np.asarray(np.nan_to_num(flows).clip(0))


def ascendency(flows: Floats) -> pd.DataFrame:
    """In flow × bits."""
    total, expected = flows.sum(), np.outer(flows.sum(axis=1), flows.sum(axis=0))
    has_flow = flows > 0
    mutual, whole = np.zeros((2, *flows.shape))
    mutual[has_flow] = flows[has_flow] * np.log2(flows[has_flow] * total / expected[has_flow])
    whole[has_flow] = -flows[has_flow] * np.log2(flows[has_flow] / total)
    parts = {"import": np.s_[-1], "internal": np.s_[:-1, :-2], "export": np.s_[:, -2]}
    parts |= {"respiration": np.s_[:, -1], "total": np.s_[:]}
    rows = [
        (mutual[at].sum(), (whole - mutual)[at].sum(), whole[at].sum()) for at in parts.values()
    ]
    table = pd.DataFrame(
        rows, pd.Index(list(parts), name="part"), ["ascendency", "overhead", "capacity"]
    )
    return table.join((100 * table / whole.sum()).add_suffix("_percent"))


def _cycled(flows: Floats) -> float:
    internal, outflow = flows[:-1, :-2], flows[:-1].sum(axis=1)
    # A closed loop, with no way out, would otherwise be passed for ever.
    onward = ratio(internal, outflow[:, None]) * (1 - 1e-12)
    visits = np.linalg.inv(np.eye(len(onward)) - onward).diagonal()
    return float(outflow @ (1 - 1 / visits))


def cycling(flows: Floats, living: Flags) -> dict[str, float]:
    cycled, total, leaving = _cycled(flows), flows.sum(), flows[:, -2:].sum()
    alive = flows[np.ix_(np.append(living, True), np.append(living, [True, True]))]
    return {
        "throughput_cycled": cycled,
        "finn_cycling_index": over(100 * cycled, total),
        "predatory_cycling_index": over(100 * _cycled(alive), alive.sum()),
        "mean_path_length": over(total, leaving),
        "straight_path_length": over(total - cycled, leaving),
    }
