"""Mixed trophic impact, keystoneness and niche overlap."""

import numpy as np
import pandas as pd

from ecobox.arrays import Floats, ratio
from ecobox.massbalance import SteadyState


def mixed_impacts(state: SteadyState) -> Floats:
    """Of each row on each column; the fleets come after the groups."""
    inputs, fishery, count = state.inputs, state.inputs.fishery, len(state.biomass)
    losses = state.predation + state.catch
    direct = np.zeros((count + len(fishery.names),) * 2)
    direct[:count, :count] = inputs.diet - ratio(state.eaten.T, losses)
    direct[:count, count:] = ratio(fishery.landings.T, fishery.landings.sum(axis=1))
    direct[count:, :count] = -ratio(fishery.landings + fishery.discards, losses)
    identity = np.eye(len(direct))
    impacts = (
        np.linalg.lstsq(identity - direct, identity, rcond=None)[0]
        if len(direct) < 400
        else np.linalg.inv(identity - direct)
    )
    impacts -= identity
    impacts[inputs.detritus, inputs.detritus] = 0
    return np.asarray(impacts)


def keystoneness(state: SteadyState, impacts: Floats) -> pd.DataFrame:
    """Index 1 is Libralato et al.'s, 2 Power et al.'s and 3 Valls et al.'s."""
    living = np.flatnonzero(state.inputs.living)
    among = impacts[np.ix_(living, living)] * (1 - np.eye(len(living)))
    effect, biomass = np.sqrt((among**2).sum(axis=1)), pd.Series(state.biomass[living])
    share, rank = (biomass / biomass.sum()).to_numpy(), biomass.rank(ascending=False, method="min")
    indices = np.array([effect * (1 - share), effect / share, effect * rank])
    logs = np.log10(np.where(indices > 0, indices, np.nan))
    columns = {f"keystone_{number}": row for number, row in enumerate(logs, 1)}
    columns["relative_impact"] = ratio(effect, np.full(len(effect), effect.max(initial=0)))
    return pd.DataFrame(columns, pd.Index([state.inputs.names[i] for i in living], name="group"))


def overlap(shares: Floats, names: list[str]) -> pd.DataFrame:
    """Between the columns of `shares` that have any."""
    at = np.flatnonzero(shares.any(axis=0))
    products = shares[:, at].T @ shares[:, at]
    index = pd.Index([names[i] for i in at], name="group")
    sums = products.diagonal() + products.diagonal()[:, None]
    return pd.DataFrame(2 * products / sums, index, index.rename("with"))
