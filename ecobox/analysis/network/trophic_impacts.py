"""Mixed trophic impact, and the keystoneness indices that follow from it."""

import numpy as np
import pandas as pd

from ecobox.arrays import Floats, ratio
from ecobox.massbalance import SteadyState


def mixed_trophic_impacts(state: SteadyState) -> Floats:
    """Return the impact of each row on each column. The fleets come after the groups."""
    inputs, fishery, count = state.inputs, state.inputs.fishery, len(state.biomass)
    losses = state.predation + state.catch
    direct = np.zeros((count + len(fishery.names),) * 2)
    direct[:count, :count] = inputs.diet - ratio(state.eaten.T, losses)
    direct[:count, count:] = ratio(fishery.landings.T, fishery.landings.sum(axis=1))
    direct[count:, :count] = -ratio(fishery.landings + fishery.discards, losses)
    identity = np.eye(len(direct))
    if len(direct) < 400:  # least squares also copes with a singular matrix, but is slower
        impacts = np.linalg.lstsq(identity - direct, identity, rcond=None)[0] - identity
    else:
        impacts = np.linalg.inv(identity - direct) - identity
    impacts[inputs.detritus, inputs.detritus] = 0
    return np.asarray(impacts)


def keystoneness(state: SteadyState, impacts: Floats) -> pd.DataFrame:
    """Return the indices of Libralato et al. (1), Power et al. (2) and Valls et al. (3)."""
    living = np.flatnonzero(state.inputs.living)
    on_others = impacts[np.ix_(living, living)] * (1 - np.eye(len(living)))
    present = ~state.absent[living]
    effect = np.sqrt((on_others**2 * present).sum(axis=1)) * present
    biomass = pd.Series(state.biomass[living]).where(present)
    share, rank = (biomass / biomass.sum()).to_numpy(), biomass.rank(ascending=False, method="min")
    indices = np.array([effect * (1 - share), effect / share, effect * rank])
    logs = np.log10(np.where(indices > 0, indices, np.nan))
    columns = {f"keystone_{number}": row for number, row in enumerate(logs, 1)}
    columns["relative_impact"] = ratio(effect, np.full(len(effect), effect.max(initial=0)))
    return pd.DataFrame(columns, pd.Index([state.inputs.names[i] for i in living], name="group"))
