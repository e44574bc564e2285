"""The flows into and out of each detritus group."""

from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Floats, ratio
from ecobox.massbalance.ecopath.inputs import Inputs


@dataclass(frozen=True)
class DetritusBudget:
    """The flows of the detritus groups, one entry for each.

    `from_groups` is group × detritus group, and includes the flows between detritus groups.
    `from_fleets` is fleet × detritus group.
    """

    from_groups: Floats
    from_fleets: Floats
    inflow: Floats
    biomass: Floats
    ee: Floats
    accumulation: Floats
    export: Floats


def balance_detritus(inputs: Inputs, losses: Floats, predation: Floats) -> DetritusBudget:
    """Route `losses`, each group's other mortality and unassimilated consumption, to detritus."""
    detritus, fishery = inputs.detritus, inputs.fishery
    from_groups = losses[:, None] * inputs.detritus_fate
    from_fleets = fishery.discards.sum(axis=1)[:, None] * fishery.discard_fate
    inflow = inputs.detritus_import[detritus] + from_groups.sum(axis=0) + from_fleets.sum(axis=0)
    eaten = predation[detritus]

    # One pass in group order, as in EwE: what returns to an earlier group is not passed on again.
    for column, group in enumerate(detritus):
        from_groups[group] = max(inflow[column] - eaten[column], 0) * inputs.detritus_fate[group]
        from_groups[group, column] = 0
        inflow += from_groups[group]

    stated = inputs.biomass[detritus]
    biomass = np.where(np.isnan(stated), inflow / inputs.pb[detritus], stated)
    surplus = inflow - eaten - fishery.catch[:, detritus].sum(axis=0)
    accumulation = (
        inputs.accumulation[detritus]
        + inputs.accumulation_rate[detritus] * np.nan_to_num(biomass)
        + surplus * inputs.detritus_fate[detritus].diagonal()
    )
    ee = ratio(eaten, np.maximum(inflow, 0))
    export = surplus - accumulation - from_groups[detritus].sum(axis=1)
    return DetritusBudget(from_groups, from_fleets, inflow, biomass, ee, accumulation, export)
