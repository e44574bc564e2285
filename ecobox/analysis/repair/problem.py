"""State a repair as a constrained optimisation problem, with its gradients.

The variables are the changes in the logarithms of the inputs. A *point* lists them in this order:
every group's B, then every group's P/B, Q/B and catch, and then each diet proportion. A B or P/B
that the model leaves unknown changes at no cost, but must keep its group's entered EE.

There are two constraints for each group: first every group's EE, and then every group's
respiration. A constraint is met when its value is 0 or below.
"""

from collections.abc import Callable, Mapping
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
_LEADERS = (biomass_leader, qb_leader)
_TINY = 1e-300


@dataclass(frozen=True)
class Evaluation:
    """The problem at one point.

    `changes` are the log changes of the inputs after each diet is scaled back to its sum.
    `gradient` takes weights for the changes and for the constraints. It returns the gradient of
    their weighted sum with respect to the point, and with respect to the changes.
    """

    changes: Floats
    constraints: Floats
    gradient: Callable[[Floats, Floats], tuple[Floats, Floats]]


class RepairProblem:
    """The variables, their uncertainties and the constraints of one repair.

    `model` is in terms of B, P/B and fleets, and `state` is its solution or a guess at one. The
    constraints are tightened by the fraction `margin`, so that rounding the new inputs cannot
    break them. The biomass of each group in `was_absent` changes at no cost, and the group's
    highest EE is the one that is given there.

    Attributes
    ----------
    labels
        The group, key and prey of each variable.
    sd
        The standard deviation of each variable.
    is_input, is_unknown, is_locked, is_free
        For each variable: whether it was entered, is solved from an EE, is locked, and may change.
    prey, predator, proportions
        The row, column and value of each diet proportion that is not 0.
    max_ee, has_fixed_ee
        For each group: its highest EE, and whether EE must equal that, as B or P/B is unknown.
    applies, is_equality
        For each constraint: whether it is enforced, and whether it must be exactly 0.
    """

    def __init__(
        self,
        model: Model,
        state: SteadyState,
        locks: Locks,
        max_ee: float,
        margin: float,
        was_absent: Mapping[str, float] | None = None,
    ) -> None:
        self.model, self.state, self.margin, inputs = model, state, margin, state.inputs
        self.count = count = len(inputs.names)
        diet, foods = np.vstack([inputs.diet, inputs.diet_import]), [*inputs.names, IMPORT]
        self.prey, self.predator = np.nonzero(diet)
        self.proportions = diet[self.prey, self.predator]
        self.labels = [(name, key, "") for key in KEYS for name in inputs.names]
        self.labels += [(foods[j], "diet", foods[i]) for i, j in np.argwhere(diet)]
        self.is_input, self.is_unknown = self._classify_variables()
        groups, catches = model.groups, fleet_catches(model.fleets)
        sd = [input_log_sd(groups[n], key, prey, catches.get(n)) for n, key, prey in self.labels]
        self.sd = np.array(sd)
        highest = np.full(count, max_ee, dtype=float)
        for name, ee in (was_absent or {}).items():
            self.sd[inputs.position[name]], highest[inputs.position[name]] = np.inf, ee
        is_fixed = np.array([locks.is_locked(*label) for label in self.labels]) | (self.sd == 0)
        self.is_locked = self.is_input & is_fixed
        self.is_free = (self.is_input & ~is_fixed) | self.is_unknown
        # The free proportions of each diet share what the locked ones leave.
        is_free_link = self.is_free[4 * count :]
        self._free_proportions = self.proportions * is_free_link
        left = 1 - np.bincount(self.predator, self.proportions * ~is_free_link, count)
        entered = np.bincount(self.predator, self._free_proportions, count)
        self._free_sum = np.where(left > 0, left, entered)
        self._set_constraints(highest)
        self.linearise_stanzas(np.zeros(len(self.labels)))

    def _classify_variables(self) -> tuple[Flags, Flags]:
        """Return which variables are entered inputs, and which are solved from an EE."""
        groups, state = self.model.groups, self.state
        living = state.inputs.living & ~state.absent
        follows = np.zeros((2, self.count), dtype=bool)  # the leading stanza's B, and its Q/B
        for stanzas in self.model.stanzas.values():
            for row, leader in zip(follows, _LEADERS, strict=True):
                others = set(stanzas.stages) - {leader(stanzas, groups)}
                row[[state.inputs.position[stanza] for stanza in others]] = True
        has_biomass, has_qb = living & ~follows[0], (state.consumption > 0) & ~follows[1]
        exists = np.hstack([has_biomass, living, has_qb, state.catch > 0, self.proportions > 0])
        is_blank = np.zeros(len(exists), dtype=bool)
        is_blank[: self.count] = [group.stated_biomass is None for group in groups.values()]
        is_blank[self.count : 2 * self.count] = [g.stated_pb is None for g in groups.values()]
        return exists & ~is_blank, exists & is_blank

    def _set_constraints(self, max_ee: Floats) -> None:
        state, inputs, count = self.state, self.state.inputs, self.count
        self.has_fixed_ee = self.is_unknown[:count] | self.is_unknown[count : 2 * count]
        entered = np.array([group.ee for group in self.model.groups.values()], dtype=float)
        tightened = max_ee * (1 - self.margin)
        self.max_ee = np.where(self.has_fixed_ee, np.minimum(entered, max_ee), tightened)
        # Biomass accumulation and net migration, entered as a flow and as a rate.
        self._net_flow = inputs.accumulation + inputs.emigration - inputs.immigration
        self._net_rate = inputs.accumulation_rate + inputs.emigration_rate - inputs.immigration_rate
        # In a nutrient model, by default, all that a group does not retain is unassimilated.
        self._excretes = np.isnan(inputs.unassimilated) & ~state.respiration.astype(bool)
        self._excretes &= not has_respiration(self.model)
        unassimilated = ratio(state.unassimilated, state.consumption)
        self._unassimilated = np.where(self._excretes, 0, unassimilated)
        stanzas = stanza_names(self.model.stanzas)
        must_respire = (state.consumption > 0) & [name not in stanzas for name in inputs.names]
        other_losses = state.catch + np.maximum(self._net_flow, self._net_rate).clip(0)
        is_used = (state.predation > 0) | (inputs.living & ~state.absent & (other_losses > 0))
        is_used[inputs.detritus] &= state.detritus.inflow != 0  # with no inflow, EE is shown as 0
        self.applies = np.concatenate([is_used & (self.max_ee > 0), must_respire])
        self.is_equality = np.concatenate([self.has_fixed_ee, np.zeros(count, bool)]) & self.applies

    def linearise_stanzas(self, point: Floats) -> None:
        """Make the logarithms of B, P and Q linear in the variables, and exact at this point.

        They are linear already, except in a multi-stanza group, where the stanzas' proportions of
        biomass and consumption depend on their mortalities.
        """
        count, state, inputs = self.count, self.state, self.state.inputs
        biomass, pb, qb = (sparse.eye(count, 3 * count, k * count, format="lil") for k in range(3))
        offsets = np.zeros((2, count))
        for i, group in enumerate(self.model.groups.values()):
            qb[i, count + i] = float(group.stated_pb is None and group.qb is None)  # through P/Q
        consumption = sparse.lil_matrix(biomass + qb)
        for stanzas in self.model.stanzas.values():
            rows = np.array([inputs.position[stanza] for stanza in stanzas.stages])
            leaders = [stanzas.stages.index(find(stanzas, self.model.groups)) for find in _LEADERS]
            shift, slopes = _stanza_shifts(stanzas, state.pb[rows], point[count + rows], leaders)
            for k, row in enumerate(rows):
                for matrix, which in ((biomass, 0), (consumption, 1)):
                    matrix[row] = 0
                    matrix[row, rows[leaders[0]]] = 1
                    matrix[row, count + rows] = slopes[which, k]
                consumption[row, 2 * count + rows[leaders[1]]] = 1
            offsets[:, rows] = shift - slopes @ point[count + rows]
        self._linear = sparse.vstack([biomass, biomass + pb, consumption], format="csr")
        self._transposed = self._linear.T.tocsr()
        living = np.where(inputs.living, state.biomass, 0)
        amounts = np.concatenate([living, state.production * inputs.living, state.consumption])
        self._amounts = amounts * np.exp(offsets[[0, 0, 1]].ravel())

    def amounts_at(self, point: Floats) -> Floats:
        """Return biomass, production and consumption at a point, as three rows."""
        factors = np.exp(self._linear @ point[: 3 * self.count])
        return np.asarray(self._amounts * factors).reshape(3, -1)

    def evaluate(self, point: Floats) -> Evaluation:
        """Compute the flows at a point, and from them the constraints."""
        count, inputs, predator = self.count, self.state.inputs, self.predator
        biomass, production, consumption = self.amounts_at(point)
        fishing, is_free_link = np.exp(point[3 * count : 4 * count]), self._free_proportions > 0
        weights = self._free_proportions * np.exp(point[4 * count :])
        within = weights / (np.bincount(predator, weights, count) + _TINY)[predator]
        proportions = np.where(is_free_link, within * self._free_sum[predator], self.proportions)
        flows = proportions * consumption[predator]
        eaten = np.bincount(self.prey, flows, count + 1)[:count].astype(np.float64)
        catch, by_rate = self.state.catch * fishing, self._net_rate * biomass
        losses = eaten + catch + self._net_flow.clip(0) + by_rate.clip(0) + _TINY
        gains = -self._net_flow.clip(max=0) - by_rate.clip(max=0)
        supply = self.max_ee * production + gains + _TINY
        unassimilated = self._unassimilated + self._excretes
        unused = production * ~self._excretes + gains - losses
        to_detritus = inputs.living * (unused + unassimilated * consumption)
        discards = (inputs.fishery.discards * fishing).T @ inputs.fishery.discard_fate
        ee = np.log(losses) - np.log(supply)
        ee[inputs.detritus], detritus_gradient = self._evaluate_detritus(
            to_detritus, discards, eaten[inputs.detritus]
        )
        assimilated = (1 - self._unassimilated) * (1 - self.margin) * consumption + _TINY
        respiration = np.log(production + _TINY) - np.log(assimilated)

        def gradient(on_changes: Floats, on_constraints: Floats) -> tuple[Floats, Floats]:
            # The chain rule, back through the steps above. Each `on_x` is the derivative by x.
            on_ee, on_respiration = (on_constraints * self.applies).reshape(2, -1)
            on_inflow, on_detritus_eaten = detritus_gradient(on_ee[inputs.detritus])
            on_ee = on_ee * inputs.living
            on_unused = inputs.detritus_fate @ on_inflow * inputs.living
            on_losses, on_supply = on_ee / losses - on_unused, -on_ee / supply
            on_eaten = np.append(on_losses, 0)
            on_eaten[inputs.detritus] = on_detritus_eaten
            on_flows = on_eaten[self.prey] * flows
            # These three are the derivatives by log B, log P and log Q.
            on_b = on_losses * by_rate.clip(0) - (on_supply + on_unused) * by_rate.clip(max=0)
            on_p = (on_supply * self.max_ee + on_unused * ~self._excretes) * production
            on_q = on_unused * unassimilated * consumption + np.bincount(predator, on_flows, count)
            on_amounts = np.concatenate([on_b, on_p + on_respiration, on_q - on_respiration])
            on_catch = on_losses * catch + discards @ on_inflow
            total = on_changes + np.concatenate([self._transposed @ on_amounts, on_catch, on_flows])
            on_diet = total[4 * count :] * is_free_link
            on_diet = on_diet - within * np.bincount(predator, on_diet, count)[predator]
            return np.concatenate([total[: 4 * count], on_diet]), total

        changes = np.concatenate([point[: 4 * count], np.log(proportions / self.proportions)])
        return Evaluation(changes, np.concatenate([ee, respiration]) * self.applies, gradient)

    def _evaluate_detritus(
        self, to_detritus: Floats, discards: Floats, eaten: Floats
    ) -> tuple[Floats, Callable[[Floats], tuple[Floats, Floats]]]:
        """Return the EE constraints of the detritus groups, and a function for their gradient.

        The flows are those of the mass balance. Far from balance an inflow can be negative, so
        these constraints take no logarithm.
        """
        inputs, fate = self.state.inputs, self.state.inputs.detritus_fate
        inflow = inputs.detritus_import[inputs.detritus] + to_detritus @ fate + discards.sum(axis=0)
        passing = fate[inputs.detritus] * (1 - np.eye(len(eaten)))
        for i in np.flatnonzero(passing.any(axis=1)):
            passing[i] *= inflow[i] > eaten[i]
            inflow = inflow + (inflow[i] - eaten[i]) * passing[i]
        max_ee, demand = self.max_ee[inputs.detritus], np.where(eaten > 0, eaten, 1)
        shortfall = 1 - max_ee * inflow / demand

        def gradient(on_constraints: Floats) -> tuple[Floats, Floats]:
            on_inflow = -on_constraints / np.hypot(1, shortfall) * max_ee / demand
            on_eaten = -on_inflow * inflow / demand
            for i in np.flatnonzero(passing.any(axis=1))[::-1]:
                on_surplus = passing[i] @ on_inflow
                on_inflow[i] += on_surplus
                on_eaten[i] -= on_surplus
            return on_inflow, on_eaten

        return np.arcsinh(shortfall), gradient


def _stanza_shifts(
    stanzas: Stanzas, z: Floats, change: Floats, leaders: list[int]
) -> tuple[Floats, Floats]:
    """Return how far a `change` in log Z moves the stanzas' log B and log Q, and the slopes."""
    starts = np.array([stanzas.start_months[stanza] for stanza in stanzas.stages])

    def logs(change: Floats) -> Floats:
        loss = ((z * np.exp(change) + stanzas.accumulation_rate) / 12).clip(-0.1)
        loss[-1] = max(loss[-1], 1e-9)
        biomass, consumption = np.log(np.array(sums_by_stanza(stanzas, starts, loss)) + _TINY)
        biomass -= biomass[leaders[0]]
        return np.array([biomass, consumption - consumption[leaders[1]] + biomass[leaders[1]]])

    slopes = [(logs(change + step) - logs(change - step)) / 2e-5 for step in 1e-5 * np.eye(len(z))]
    return logs(change) - logs(0 * change), np.stack(slopes, axis=2)
