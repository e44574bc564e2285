"""The Lindeman spine."""

import numpy as np
import pandas as pd

from ecobox.analysis.network.system_statistics import exports, over
from ecobox.arrays import Floats, ratio
from ecobox.massbalance import SteadyState

_MOST_LEVELS, _NEGLIGIBLE = 50, 1e-5


def _level_shares(state: SteadyState) -> Floats:
    """Chain (producers, detritus) × level × group: the share of each group that feeds there."""
    inputs = state.inputs
    feeding = inputs.diet * (1 - inputs.producer_share)
    levels = [np.array([inputs.producer_share, ~inputs.living], dtype=float)]
    while len(levels) < _MOST_LEVELS and (above := levels[-1] @ feeding).max() > _NEGLIGIBLE:
        levels.append(above)
    shares = np.stack(levels, axis=1)
    return ratio(shares, shares.sum(axis=(0, 1)))  # imported food is spread as the rest is


def spine(state: SteadyState) -> pd.DataFrame:
    inputs, shares = state.inputs, _level_shares(state)
    by_group = {
        "biomass": state.biomass,
        "predation": state.predation,
        "catch": state.catch,
        "export": exports(state),
        "flow_to_detritus": state.detritus.from_groups.sum(axis=1) * inputs.living,
        "respiration": state.respiration,
        "imported": inputs.detritus_import,
    }
    tables = []
    for chain, own in (
        ("producers", shares[0]),
        ("detritus", shares[1]),
        ("all", shares.sum(axis=0)),
    ):
        table = pd.DataFrame({key: own @ np.nan_to_num(flows) for key, flows in by_group.items()})
        table["throughput"] = table.drop(columns=["biomass", "catch"]).sum(axis=1)
        efficiency = 100 * (table["predation"] + table["catch"]) / table["throughput"]
        table["transfer_efficiency"] = efficiency.where(
            (table.index > 0) & (table["throughput"] > 0)
        )
        table.insert(0, "level", table.index + 1)
        tables.append(table.set_index(pd.Index([chain] * len(table), name="chain")))
    return pd.concat(tables)


def spine_statistics(table: pd.DataFrame) -> dict[str, float]:
    """The mean efficiency is the geometric one of levels II to IV, or of those that pass any on."""
    numbers = {}
    for chain, ending in (
        ("all", ""),
        ("producers", "_from_producers"),
        ("detritus", "_from_detritus"),
    ):
        rates = table.loc[[chain]].query("level <= 4 and transfer_efficiency > 0")[
            "transfer_efficiency"
        ]
        numbers[f"transfer_efficiency{ending}"] = float(np.exp(np.log(rates).mean()))
    totals = table.groupby("chain")["throughput"].sum()
    return numbers | {"share_of_flow_from_detritus": over(totals["detritus"], totals["all"])}
