"""The solved steady state, as arrays."""

from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Floats
from ecobox.massbalance.ecopath.detritus import DetritusBudget
from ecobox.massbalance.ecopath.inputs import Inputs


@dataclass(frozen=True)
class SteadyState:
    """One entry a group, in the order of `inputs.names`. Flows are per unit area and year."""

    inputs: Inputs
    detritus: DetritusBudget
    trophic_level: Floats
    biomass: Floats
    pb: Floats
    qb: Floats
    ee: Floats
    production: Floats
    consumption: Floats
    unassimilated: Floats
    respiration: Floats
    excretion: Floats
    predation: Floats
    catch: Floats
    accumulation: Floats
    immigration: Floats
    emigration: Floats
    other_deaths: Floats

    @property
    def eaten(self) -> Floats:
        """The flow from prey (rows) to predator (columns)."""
        return np.where(self.inputs.diet > 0, self.inputs.diet * self.consumption, 0.0)
