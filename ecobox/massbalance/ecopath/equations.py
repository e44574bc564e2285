"""Ecopath's master equation for every group, as one linear system in the unknowns.

Biomass, production and consumption are each a known number, or a known multiple of one unknown.
Each is held as a row of coefficients over the vector (1, x₁, x₂, ...).
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ecobox.arrays import Flags, Floats, Indices
from ecobox.massbalance.ecopath.inputs import Inputs
from ecobox.massbalance.ecopath.stanzas import StanzaShares


@dataclass
class Terms:
    """One quantity for every group: `factor` times entry `column` of (1, x₁, x₂, ...)."""

    factor: Floats
    column: Indices

    def times(self, rate: Floats) -> "Terms":
        return Terms(self.factor * rate, self.column.copy())

    def matrix(self, width: int) -> Floats:
        matrix = np.zeros((len(self.factor), width))
        matrix[np.arange(len(self.factor)), self.column] = np.nan_to_num(self.factor)
        return matrix

    def at(self, solution: Floats) -> Floats:
        return self.factor * solution[self.column]

    def follow(self, stages: list[int], leader: int, shares: Floats, keep_entered: bool) -> None:
        for stage, factor in zip(stages, self.factor[leader] * shares, strict=True):
            if not keep_entered or np.isnan(self.factor[stage]):
                self.factor[stage], self.column[stage] = factor, self.column[leader]


@dataclass(frozen=True)
class Equations:
    """Row i of `used - losses` is zero when group i is in balance.

    The first unknowns belong to `owners`, each fixed by its own group's equation. The others are
    the consumptions of `unfed`, fixed by the `spare` equations of groups that state B, P/B and EE.
    """

    inputs: Inputs
    biomass: Terms
    production: Terms
    consumption: Terms
    used: Floats
    losses: Floats
    owners: list[int]
    unfed: list[int]
    spare: Flags


@dataclass
class _Unknowns:
    groups: list[int] = field(default_factory=list)

    def add(self, terms: Terms, which: Flags) -> list[int]:
        new = np.flatnonzero(which)
        terms.factor[new] = 1.0
        terms.column[new] = len(self.groups) + 1 + np.arange(len(new))
        self.groups += new.tolist()
        return list(new.tolist())


def equations_of(inputs: Inputs, species: Iterable[StanzaShares]) -> Equations:
    count, living, position = len(inputs.names), inputs.living, inputs.position
    sets = [([position[stage] for stage in shares.stages], shares) for shares in species]
    leads_biomass, leads_qb = np.ones((2, count), dtype=bool)
    for stages, shares in sets:
        leads_biomass[stages] = [stage == shares.biomass_leader for stage in shares.stages]
        leads_qb[stages] = [stage == shares.qb_leader for stage in shares.stages]
    unknowns = _Unknowns()

    biomass = Terms(np.where(living, inputs.biomass, 0.0), np.zeros(count, dtype=np.intp))
    owners = unknowns.add(biomass, np.isnan(biomass.factor) & leads_biomass)
    for stages, shares in sets:
        biomass.follow(stages, position[shares.biomass_leader], shares.biomass, shares.keep_entered)

    production = biomass.times(np.where(living, inputs.pb, 0.0))
    consumption = biomass.times(inputs.qb)
    # Any other unknown P/B touches no other group, and is found after the system is solved.
    sets_own_qb = np.isnan(production.factor) & np.isnan(inputs.qb) & ~np.isnan(inputs.pq)
    owners += unknowns.add(production, sets_own_qb)
    consumption.factor[sets_own_qb] = 1 / inputs.pq[sets_own_qb]
    consumption.column[sets_own_qb] = production.column[sets_own_qb]

    unfed = unknowns.add(consumption, np.isnan(consumption.factor) & leads_qb)
    for stages, shares in sets:
        consumption.follow(
            stages, position[shares.qb_leader], shares.consumption, shares.keep_entered
        )

    width = 1 + len(unknowns.groups)
    rate = inputs.accumulation_rate + inputs.emigration_rate - inputs.immigration_rate
    losses = inputs.diet @ consumption.matrix(width) + biomass.times(rate).matrix(width)
    losses[:, 0] += inputs.fishery.catch.sum(axis=0)
    losses[:, 0] += inputs.accumulation + inputs.emigration - inputs.immigration
    used = production.times(inputs.ee)
    spare = living & ~np.isnan(used.factor)
    spare[owners] = False
    return Equations(
        inputs, biomass, production, consumption, used.matrix(width), losses, owners, unfed, spare
    )
