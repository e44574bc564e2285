"""Ecopath's master equation for every group, as one linear system in the unknowns.

Biomass, production and consumption are each a known number, or a known multiple of one unknown.
Each is stored as a row of coefficients over the vector (1, x₁, x₂, ...).
"""

from collections.abc import Iterable
from dataclasses import dataclass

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
        """Return this quantity multiplied by a rate."""
        return Terms(self.factor * rate, self.column.copy())

    def to_matrix(self, width: int) -> Floats:
        """Return one row of `width` coefficients for each group."""
        matrix = np.zeros((len(self.factor), width))
        matrix[np.arange(len(self.factor)), self.column] = np.nan_to_num(self.factor)
        return matrix

    def evaluate(self, solution: Floats) -> Floats:
        """Return each group's value, given the solved vector (1, x₁, x₂, ...)."""
        return self.factor * solution[self.column]

    def add_unknowns(self, which: Flags, count_before: int) -> list[int]:
        """Make the quantity a new unknown for the flagged groups, and return those groups."""
        new = np.flatnonzero(which)
        self.factor[new], self.column[new] = 1.0, count_before + 1 + np.arange(len(new))
        return list(new.tolist())

    def follow(self, members: list[int], leading: int, shares: Floats, keep_entered: bool) -> None:
        """Set each stanza's quantity to its share of the leading stanza's."""
        for stanza, factor in zip(members, self.factor[leading] * shares, strict=True):
            if not keep_entered or np.isnan(self.factor[stanza]):
                self.factor[stanza], self.column[stanza] = factor, self.column[leading]


@dataclass(frozen=True)
class Equations:
    """The master equations. Row i of `used - losses` is zero when group i is in balance.

    The first unknowns are a biomass or a production of the groups in `owners`, each solved from
    that group's own equation. The others are the consumptions of the groups in `unknown_qb`. They
    are solved from the `spare` equations: those of the groups that give B, P/B and EE.
    """

    inputs: Inputs
    biomass: Terms
    production: Terms
    consumption: Terms
    used: Floats
    losses: Floats
    owners: list[int]
    unknown_qb: list[int]
    spare: Flags


def build_equations(inputs: Inputs, age_structures: Iterable[StanzaShares]) -> Equations:
    """Write the master equation of every group in terms of the unknowns."""
    count, living, position = len(inputs.names), inputs.living, inputs.position
    stanzas = [([position[name] for name in shares.stages], shares) for shares in age_structures]
    leads_biomass, leads_qb = np.ones((2, count), dtype=bool)
    for members, shares in stanzas:
        leads_biomass[members] = [stanza == shares.biomass_leader for stanza in shares.stages]
        leads_qb[members] = [stanza == shares.qb_leader for stanza in shares.stages]

    present = living & ~inputs.absent
    # A stanza that is present although it is given a biomass of 0 follows its leading stanza.
    stated = np.where(inputs.biomass == 0, np.nan, inputs.biomass)
    biomass = Terms(np.where(present, stated, 0.0), np.zeros(count, dtype=np.intp))
    owners = biomass.add_unknowns(np.isnan(biomass.factor) & leads_biomass, 0)
    for members, shares in stanzas:
        leading = position[shares.biomass_leader]
        biomass.follow(members, leading, shares.biomass, shares.keep_entered)

    production = biomass.times(np.where(present, inputs.pb, 0.0))
    consumption = biomass.times(np.where(inputs.absent, 0.0, inputs.qb))
    # An unknown P/B affects other groups only if it sets Q/B through P/Q. Others are found later.
    sets_own_qb = np.isnan(production.factor) & np.isnan(inputs.qb) & ~np.isnan(inputs.pq)
    owners += production.add_unknowns(sets_own_qb, len(owners))
    consumption.factor[sets_own_qb] = 1 / inputs.pq[sets_own_qb]
    consumption.column[sets_own_qb] = production.column[sets_own_qb]

    unknown_qb = consumption.add_unknowns(np.isnan(consumption.factor) & leads_qb, len(owners))
    for members, shares in stanzas:
        leading = position[shares.qb_leader]
        consumption.follow(members, leading, shares.consumption, shares.keep_entered)

    width = 1 + len(owners) + len(unknown_qb)
    rate = inputs.accumulation_rate + inputs.emigration_rate - inputs.immigration_rate
    losses = inputs.diet @ consumption.to_matrix(width) + biomass.times(rate).to_matrix(width)
    losses[:, 0] += inputs.fishery.catch.sum(axis=0)
    losses[:, 0] += inputs.accumulation + inputs.emigration - inputs.immigration
    used = production.times(inputs.ee)
    spare = present & ~np.isnan(used.factor)
    spare[owners] = False
    terms = biomass, production, consumption
    return Equations(inputs, *terms, used.to_matrix(width), losses, owners, unknown_qb, spare)
