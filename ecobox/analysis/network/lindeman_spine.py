"""The Lindeman spine: the flows of a food web, summed by discrete trophic level."""

import numpy as np
import pandas as pd

from ecobox.analysis.network.system_statistics import exports
from ecobox.arrays import Floats, ratio
from ecobox.massbalance import SteadyState

_MAX_LEVELS, _MIN_FRACTION = 50, 1e-5


def lindeman_spine(state: SteadyState) -> pd.DataFrame:
    """Sum the flows by trophic level, for the chains from producers, from detritus and for both."""
    inputs, fractions = state.inputs, _fractions_by_level(state)
    by_group = {
        "biomass": state.biomass,
        "predation": state.predation,
        "catch": state.catch,
        "export": exports(state),
        "flow_to_detritus": state.detritus.from_groups.sum(axis=1) * inputs.living,
        "respiration": state.respiration,
        "imported": inputs.detritus_import,
    }
    chains = {"producers": fractions[0], "detritus": fractions[1], "all": fractions.sum(axis=0)}
    tables = []
    for chain, weights in chains.items():
        table = pd.DataFrame({key: weights @ np.nan_to_num(x) for key, x in by_group.items()})
        table["throughput"] = table.drop(columns=["biomass", "catch"]).sum(axis=1)
        efficiency = 100 * (table["predation"] + table["catch"]) / table["throughput"]
        is_defined = (table.index > 0) & (table["throughput"] > 0)
        table["transfer_efficiency"] = efficiency.where(is_defined)
        table.insert(0, "level", table.index + 1)
        tables.append(table.set_index(pd.Index([chain] * len(table), name="chain")))
    return pd.concat(tables)


def _fractions_by_level(state: SteadyState) -> Floats:
    """Return the fraction of each group that feeds at each trophic level.

    The axes are chain (from producers, from detritus), trophic level and group.
    """
    inputs = state.inputs
    feeding = inputs.diet * (1 - inputs.producer_share)
    levels = [np.array([inputs.producer_share, ~inputs.living], dtype=float)]
    while len(levels) < _MAX_LEVELS and (above := levels[-1] @ feeding).max() > _MIN_FRACTION:
        levels.append(above)
    fractions = np.stack(levels, axis=1)
    return ratio(fractions, fractions.sum(axis=(0, 1)))  # imported diet is spread like the rest
