"""The network indices of the whole food web: cycling, ascendency and transfer efficiency.

To add an index, add it to the result of `network_indices`. It is then a row of
`Network.statistics`.
"""

import numpy as np
import pandas as pd

from ecobox.analysis.network.system_statistics import exports, ratio_or_nan
from ecobox.arrays import Floats, ratio
from ecobox.massbalance import SteadyState


def network_indices(
    state: SteadyState, spine: pd.DataFrame, production_required: pd.DataFrame
) -> dict[str, float]:
    """Return every index by name, from the flows and from two of the tables of `Network`."""
    flows, living = flow_matrix(state), state.inputs.living
    living_flows = flows[np.ix_(np.append(living, True), np.append(living, [True, True]))]
    cycled, cycled_living = _throughput_cycled(flows), _throughput_cycled(living_flows)
    total, leaving = flows.sum(), flows[:, -2:].sum()
    information, required = ascendency(flows).loc["total"].to_dict(), production_required.sum()
    throughput = spine.groupby("chain")["throughput"].sum()
    return {
        "throughput_cycled": cycled,
        "finn_cycling_index": ratio_or_nan(100 * cycled, total),
        "predatory_cycling_index": ratio_or_nan(100 * cycled_living, living_flows.sum()),
        "mean_path_length": ratio_or_nan(total, leaving),
        "straight_path_length": ratio_or_nan(total - cycled, leaving),
        "ascendency": information["ascendency"],
        "overhead": information["overhead"],
        "capacity": information["capacity"],
        "ascendency_percent": information["ascendency_percent"],
        "transfer_efficiency": _mean_transfer_efficiency(spine, "all"),
        "transfer_efficiency_from_producers": _mean_transfer_efficiency(spine, "producers"),
        "transfer_efficiency_from_detritus": _mean_transfer_efficiency(spine, "detritus"),
        "share_of_flow_from_detritus": ratio_or_nan(throughput["detritus"], throughput["all"]),
        "production_required": required["required"],
        "production_required_percent": required["percent"],
    }


def flow_matrix(state: SteadyState) -> Floats:
    """Return the flows from each group (rows) to each group (columns).

    One more row holds imports, and two more columns hold exports and respiration. As in EwE,
    primary production is not an inflow, and discards do not reach detritus. A negative flow, which
    a food web that is out of balance can have, counts as 0.
    """
    inputs, count = state.inputs, len(state.biomass)
    flows = np.zeros((count + 1, count + 2))
    flows[:count, :count] = state.eaten
    flows[:count, inputs.detritus] += state.detritus.from_groups
    flows[count, :count] = inputs.diet_import * state.consumption + inputs.detritus_import
    flows[:count, count], flows[:count, count + 1] = exports(state), state.respiration
    return np.asarray(np.nan_to_num(flows).clip(0))


def ascendency(flows: Floats) -> pd.DataFrame:
    """Return Ulanowicz's ascendency, overhead and capacity for each part of `flow_matrix`."""
    total, expected = flows.sum(), np.outer(flows.sum(axis=1), flows.sum(axis=0))
    has_flow = flows > 0
    mutual, capacity = np.zeros((2, *flows.shape))  # mutual information and entropy, times flow
    mutual[has_flow] = flows[has_flow] * np.log2(flows[has_flow] * total / expected[has_flow])
    capacity[has_flow] = -flows[has_flow] * np.log2(flows[has_flow] / total)
    terms = {"ascendency": mutual, "overhead": capacity - mutual, "capacity": capacity}
    parts = {"import": np.s_[-1], "internal": np.s_[:-1, :-2], "export": np.s_[:, -2]}
    parts |= {"respiration": np.s_[:, -1], "total": np.s_[:]}
    columns = {key: [term[part].sum() for part in parts.values()] for key, term in terms.items()}
    table = pd.DataFrame(columns, pd.Index(list(parts), name="part"))
    return table.join((100 * table / capacity.sum()).add_suffix("_percent"))


def _throughput_cycled(flows: Floats) -> float:
    """Return the flow that comes back to a group that it has already passed (Finn 1976)."""
    internal, outflow = flows[:-1, :-2], flows[:-1].sum(axis=1)
    # The small leak keeps the matrix invertible if a loop has no way out.
    onward = ratio(internal, outflow[:, None]) * (1 - 1e-12)
    visits = np.linalg.inv(np.eye(len(onward)) - onward).diagonal()
    return float(outflow @ (1 - 1 / visits))


def _mean_transfer_efficiency(spine: pd.DataFrame, chain: str) -> float:
    """Return the geometric mean over trophic levels II to IV, leaving out any that is 0."""
    levels = spine.loc[[chain]].query("level <= 4 and transfer_efficiency > 0")
    return float(np.exp(np.log(levels["transfer_efficiency"]).mean()))
