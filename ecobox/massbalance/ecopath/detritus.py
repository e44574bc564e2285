"""What enters and leaves each detritus pool."""

from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Floats, ratio
from ecobox.massbalance.ecopath.inputs import Inputs


@dataclass(frozen=True)
class DetritusBudget:
    """One entry a pool. `from_groups` is group × pool, and holds flows between pools too."""

    from_groups: Floats
    from_fleets: Floats
    inflow: Floats
    biomass: Floats
    ee: Floats
    accumulation: Floats
    export: Floats


def balance_detritus(inputs: Inputs, waste: Floats, predation: Floats) -> DetritusBudget:
    """`waste` is each living group's unassimilated food and unused production."""
    pools, fishery = inputs.detritus, inputs.fishery
    from_groups = waste[:, None] * inputs.detritus_fate
    from_fleets = fishery.discards.sum(axis=1)[:, None] * fishery.discard_fate
    inflow = inputs.detritus_import[pools] + from_groups.sum(axis=0) + from_fleets.sum(axis=0)
    eaten = predation[pools]

    # One sweep in group order, as in EwE: what returns to an earlier pool is not passed on again.
    for pool, group in enumerate(pools):
        from_groups[group] = max(inflow[pool] - eaten[pool], 0) * inputs.detritus_fate[group]
        from_groups[group, pool] = 0
        inflow += from_groups[group]

    stated = inputs.biomass[pools]
    biomass = np.where(np.isnan(stated), inflow / inputs.pb[pools], stated)
    surplus = inflow - eaten - fishery.catch[:, pools].sum(axis=0)
    accumulation = (
        inputs.accumulation[pools]
        + inputs.accumulation_rate[pools] * np.nan_to_num(biomass)
        + surplus * inputs.detritus_fate[pools].diagonal()
    )
    return DetritusBudget(
        from_groups,
        from_fleets,
        inflow,
        biomass,
        ee=ratio(eaten, np.maximum(inflow, 0)),
        accumulation=accumulation,
        export=surplus - accumulation - from_groups[pools].sum(axis=1),
    )
