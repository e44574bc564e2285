"""Repair as a smooth problem in the logarithms of the inputs, with its gradients.

A point is the log change of each group's B, P/B, Q/B and catch, and then of each diet share. What
the model leaves unknown changes at no cost, and is held by its group's stated EE.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ecobox.analysis.repair.locks import IMPORT, Locks
from ecobox.analysis.uncertainty import input_log_sd
from ecobox.arrays import Flags, Floats, ratio
from ecobox.massbalance import SteadyState, sums_by_stanza
from ecobox.model import (
    Model,
    Stanzas,
    biomass_leader,
    fleet_catches,
    has_respiration,
    qb_leader,
    stanza_names,
)

KEYS = ("biomass", "pb", "qb", "catch")
_TINY = 1e-300


@dataclass(frozen=True)
class Evaluation:
    """`limits` are each group's EE and then its respiration, and are met at 0 or below.

    `changes` are the true log changes, with each diet brought back to its sum. `gradient` takes
    weights on the changes and on the limits, and gives the slopes by the point and by the changes.
    """

    changes: Floats
    limits: Floats
    gradient: Callable[[Floats, Floats], tuple[Floats, Floats]]


class RepairProblem:
    """`model` is in terms of B, P/B and fleets; `state` is its solution, or a guess at one.

    The limits are kept by the share `margin`, so that rounding the new inputs cannot break them.
    """

    def __init__(
        self, model: Model, state: SteadyState, locks: Locks, ceiling: float, margin: float
    ) -> None:
        self.margin = margin
        self.model, self.state, inputs = model, state, state.inputs
        self.count = count = len(inputs.names)
        # The last row of the diet is the import.
        diet = np.vstack([inputs.diet, inputs.diet_import])
        self.prey, self.predator = np.nonzero(diet)
        self.shares = diet[self.prey, self.predator]
        self.labels = [(name, key, "") for key in KEYS for name in inputs.names]
        foods = [*inputs.names, IMPORT]
        self.labels += [
            (foods[j], "diet", foods[i]) for i, j in zip(self.prey, self.predator, strict=True)
        ]
        self.is_input, self.is_unknown = self._roles()
        self.sd = self._uncertainties()
        held = np.array([locks.hold(*label) for label in self.labels]) | (self.sd == 0)
        self.is_locked = self.is_input & held
        self.moves = (self.is_input & ~held) | self.is_unknown
        is_free = self.moves[4 * count :]
        self.free_shares = self.shares * is_free
        left = 1 - np.bincount(self.predator, self.shares * ~is_free, count)
        self.free_sum = np.where(
            left > 0, left, np.bincount(self.predator, self.free_shares, count)
        )
        self._set_limits(ceiling)
        self.straighten_stages(np.zeros(len(self.labels)))

    def _roles(self) -> tuple[Flags, Flags]:
        groups, inputs = list(self.model.groups.values()), self.state.inputs
        follows = np.zeros((2, self.count), dtype=bool)
        for species in self.model.stanzas.values():
            for row, leader in zip(follows, (biomass_leader, qb_leader), strict=True):
                others = set(species.stages) - {leader(species, self.model.groups)}
                row[[inputs.position[stage] for stage in others]] = True
        no_biomass = np.array([group.stated_biomass is None for group in groups])
        no_pb = np.array([group.stated_pb is None for group in groups])
        exists = [
            inputs.living & ~follows[0],
            inputs.living,
            (self.state.consumption > 0) & ~follows[1],
        ]
        exists += [self.state.catch > 0, self.shares > 0]
        unknown = np.concatenate(
            [no_biomass, no_pb, np.zeros(2 * self.count + len(self.shares), bool)]
        )
        return np.concatenate(exists) & ~unknown, np.concatenate(exists) & unknown

    def _uncertainties(self) -> Floats:
        groups, catches = self.model.groups, fleet_catches(self.model.fleets)
        return np.array([input_log_sd(groups[n], k, p, catches.get(n)) for n, k, p in self.labels])

    def _set_limits(self, ceiling: float) -> None:
        state, inputs, count = self.state, self.state.inputs, self.count
        groups = list(self.model.groups.values())
        self.ee_is_held = self.is_unknown[:count] | self.is_unknown[count : 2 * count]
        stated = np.array([group.ee for group in groups], dtype=float)
        self.highest_ee = np.where(
            self.ee_is_held, np.minimum(stated, ceiling), ceiling * (1 - self.margin)
        )
        self.amounts = inputs.accumulation + inputs.emigration - inputs.immigration
        self.rates = inputs.accumulation_rate + inputs.emigration_rate - inputs.immigration_rate
        # By default a nutrient that is not retained is all unassimilated.
        self.excretes = np.isnan(inputs.unassimilated) & ~state.respiration.astype(bool)
        self.excretes &= not has_respiration(self.model)
        self.unassimilated = np.where(
            self.excretes, 0, ratio(state.unassimilated, state.consumption)
        )
        stages = stanza_names(self.model.stanzas)
        is_held_to_respire = (state.consumption > 0) & np.array(
            [name not in stages for name in inputs.names]
        )
        is_used = (state.predation > 0) | inputs.living & (
            state.catch + np.maximum(self.amounts, self.rates).clip(0) > 0
        )
        is_used[inputs.detritus] &= state.detritus.inflow != 0  # or its EE is shown as 0
        self.applies = np.concatenate([is_used & (self.highest_ee > 0), is_held_to_respire])
        self.is_equality = np.concatenate([self.ee_is_held, np.zeros(count, bool)]) & self.applies

    def straighten_stages(self, point: Floats) -> None:
        """Make log B, P and Q linear in the point, exactly so at this one.

        They are linear anyway, but for the stages, whose shares depend on their mortalities.
        """
        count, inputs = self.count, self.state.inputs
        biomass, pb, qb = (sparse.eye(count, 3 * count, k * count, format="lil") for k in range(3))
        offsets = np.zeros((2, count))
        for i, group in enumerate(self.model.groups.values()):
            qb[i, count + i] = float(group.stated_pb is None and group.qb is None)  # by P/Q
        consumption = sparse.lil_matrix(biomass + qb)
        for species in self.model.stanzas.values():
            at = np.array([inputs.position[stage] for stage in species.stages])
            leads = [
                species.stages.index(f(species, self.model.groups))
                for f in (biomass_leader, qb_leader)
            ]
            shift, slopes = _stage_shifts(species, self.state.pb[at], point[count + at], leads)
            for row, stage in enumerate(at):
                for matrix, which in ((biomass, 0), (consumption, 1)):
                    matrix[stage] = 0
                    matrix[stage, at[leads[0]]] = 1
                    matrix[stage, count + at] = slopes[which, row]
                consumption[stage, 2 * count + at[leads[1]]] = 1
            offsets[:, at] = shift - slopes @ point[count + at]
        self._linear = sparse.vstack([biomass, biomass + pb, consumption], format="csr")
        self._transposed = self._linear.T.tocsr()
        living = np.where(inputs.living, self.state.biomass, 0)
        amounts = np.concatenate(
            [living, self.state.production * inputs.living, self.state.consumption]
        )
        self._amounts = amounts * np.exp(offsets[[0, 0, 1]].ravel())

    def amounts_at(self, point: Floats) -> Floats:
        """Rows of B, P and Q."""
        return np.asarray(self._amounts * np.exp(self._linear @ point[: 3 * self.count])).reshape(
            3, -1
        )

    def evaluate(self, point: Floats) -> Evaluation:
        count, inputs, predator = self.count, self.state.inputs, self.predator
        biomass, production, consumption = self.amounts_at(point)
        fishing = np.exp(point[3 * count : 4 * count])
        weights = self.free_shares * np.exp(point[4 * count :])
        within = weights / (np.bincount(predator, weights, count) + _TINY)[predator]
        shares = np.where(self.free_shares > 0, within * self.free_sum[predator], self.shares)
        flows = shares * consumption[predator]
        eaten = np.bincount(self.prey, flows, count + 1)[:count].astype(np.float64)
        catch, by_rate = self.state.catch * fishing, self.rates * biomass
        losses = eaten + catch + self.amounts.clip(0) + by_rate.clip(0) + _TINY
        gains = -self.amounts.clip(max=0) - by_rate.clip(max=0)
        supply = self.highest_ee * production + gains + _TINY
        waste = production * ~self.excretes + gains - losses
        waste = inputs.living * (waste + (self.unassimilated + self.excretes) * consumption)
        discards = (inputs.fishery.discards * fishing).T @ inputs.fishery.discard_fate
        pool_limits, pool_gradient = self._pools(waste, discards, eaten[inputs.detritus])
        ee = np.log(losses) - np.log(supply)
        ee[inputs.detritus] = pool_limits
        assimilated = (1 - self.unassimilated) * (1 - self.margin) * consumption + _TINY
        limits = (
            np.concatenate([ee, np.log(production + _TINY) - np.log(assimilated)]) * self.applies
        )

        def gradient(on_changes: Floats, on_limits: Floats) -> tuple[Floats, Floats]:
            on_ee, on_respiration = (on_limits * self.applies).reshape(2, -1)
            on_inflow, on_pool_eaten = pool_gradient(on_ee[inputs.detritus])
            on_ee, on_waste = (
                on_ee * inputs.living,
                inputs.detritus_fate @ on_inflow * inputs.living,
            )
            on_losses, on_supply = on_ee / losses - on_waste, -on_ee / supply
            on_eaten = np.append(on_losses, 0)
            on_eaten[inputs.detritus] = on_pool_eaten
            on_flows = on_eaten[self.prey] * flows
            on_amounts = [
                on_losses * by_rate.clip(0) - (on_supply + on_waste) * by_rate.clip(max=0),
                (on_supply * self.highest_ee + on_waste * ~self.excretes) * production
                + on_respiration,
                on_waste * (self.unassimilated + self.excretes) * consumption
                + np.bincount(predator, on_flows, count)
                - on_respiration,
            ]
            on_catch = on_losses * catch + discards @ on_inflow
            plain = on_changes + np.concatenate(
                [self._transposed @ np.concatenate(on_amounts), on_catch, on_flows]
            )
            on_shares = plain[4 * count :] * (self.free_shares > 0)
            on_shares = on_shares - within * np.bincount(predator, on_shares, count)[predator]
            return np.concatenate([plain[: 4 * count], on_shares]), plain

        changes = np.concatenate([point[: 4 * count], np.log(shares / self.shares)])
        return Evaluation(changes, limits, gradient)

    def _pools(
        self, waste: Floats, discards: Floats, eaten: Floats
    ) -> tuple[Floats, Callable[[Floats], tuple[Floats, Floats]]]:
        """As `pools_of`. An inflow can be negative far from balance, so no logarithm is taken."""
        inputs = self.state.inputs
        inflow = (
            inputs.detritus_import[inputs.detritus]
            + waste @ inputs.detritus_fate
            + discards.sum(axis=0)
        )
        passing = inputs.detritus_fate[inputs.detritus] * (1 - np.eye(len(eaten)))
        for pool in np.flatnonzero(passing.any(axis=1)):
            passing[pool] *= inflow[pool] > eaten[pool]
            inflow = inflow + (inflow[pool] - eaten[pool]) * passing[pool]
        ceiling, demand = self.highest_ee[inputs.detritus], np.where(eaten > 0, eaten, 1)
        shortfall = 1 - ceiling * inflow / demand

        def gradient(on_limits: Floats) -> tuple[Floats, Floats]:
            on_inflow = -on_limits / np.hypot(1, shortfall) * ceiling / demand
            on_eaten = -on_inflow * inflow / demand
            for pool in np.flatnonzero(passing.any(axis=1))[::-1]:
                on_surplus = passing[pool] @ on_inflow
                on_inflow[pool] += on_surplus
                on_eaten[pool] -= on_surplus
            return on_inflow, on_eaten

        return np.arcsinh(shortfall), gradient


def _stage_shifts(
    species: Stanzas, z: Floats, change: Floats, leads: list[int]
) -> tuple[Floats, Floats]:
    """How the stages' log B and log Q move with the log changes of Z; and the slopes of that."""
    starts = np.array([species.start_months[stage] for stage in species.stages])

    def logs(change: Floats) -> Floats:
        loss = ((z * np.exp(change) + species.accumulation_rate) / 12).clip(-0.1)
        loss[-1] = max(loss[-1], 1e-9)
        biomass, consumption = np.log(np.array(sums_by_stanza(species, starts, loss)) + _TINY)
        biomass -= biomass[leads[0]]
        return np.array([biomass, consumption - consumption[leads[1]] + biomass[leads[1]]])

    steps = 1e-5 * np.eye(len(z))
    slopes = np.stack(
        [(logs(change + step) - logs(change - step)) / 2e-5 for step in steps], axis=2
    )
    return logs(change) - logs(0 * change), slopes
