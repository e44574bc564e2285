"""The uncertain inputs of a model, and the mass balance of many samples of them at once.

A sample is a vector of independent standard normal deviates: those of each group's B, P/B, Q/B,
catch and EE, and then one for each diet proportion. Every array has one column for each sample.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ecobox.analysis.repair import IMPORT
from ecobox.analysis.uncertainty import input_log_sd
from ecobox.arrays import Flags, Floats, Indices, ratio
from ecobox.dynamics.ensemble.stanzas import StanzaFactors
from ecobox.massbalance import (
    ROUNDING,
    UNASSIMILATED,
    Solution,
    SolvedWeb,
    compute_flows,
    trophic_levels,
)
from ecobox.model import Value, fleet_catches, has_respiration, stanza_names

QUANTITIES = ("biomass", "pb", "qb", "catch", "ee")


@dataclass(frozen=True)
class SampledInputs:
    """The inputs of some samples.

    `factors` multiply the QUANTITIES of the Ecopath baseline. `by_age` are further factors on the
    biomass and Q/B of stanzas. `shares` are the diet proportions.
    """

    factors: Floats
    by_age: Floats
    shares: Floats


@dataclass(frozen=True)
class SolvedSamples:
    """The solved QUANTITIES of some samples, as quantity × group × sample, and which balance."""

    values: Floats
    is_feasible: Flags


class UncertainInputs:
    """A model's inputs, with the standard deviation of the logarithm of each.

    `labels` names each deviate by its group, quantity and prey. `sd` is 0 for an input that does
    not vary.
    """

    def __init__(self, solved: SolvedWeb) -> None:
        solved = solved.without_negative_diets
        self.solved, model, state, inputs = solved, solved.model, solved.state, solved.state.inputs
        self.count = count = len(inputs.names)
        diet = np.vstack([inputs.diet, inputs.diet_import]) * (state.consumption > 0)
        self._predator, self._prey = np.nonzero(diet.T)
        self._shares = diet[self._prey, self._predator]
        self._diets = np.searchsorted(self._predator, np.arange(count + 1))
        self._groups, self._stanzas = list(model.groups.values()), StanzaFactors(solved)
        self._leader = self._stanzas.leaders
        self._present = inputs.living & ~state.absent
        is_unknown = np.isnan(inputs.biomass) & self._present
        self._solves_biomass = is_unknown[self._leader[0]]
        self._solves_pb = self._present & np.isnan(inputs.pb)
        self._owners = np.flatnonzero(self._solves_biomass & (self._leader[0] == np.arange(count)))
        ee = np.where(np.isinf(state.ee), 0.0, state.ee)
        self._base = np.nan_to_num([state.biomass, state.pb, state.qb, state.catch, ee])

        foods = [*inputs.names, IMPORT]
        self.labels = [(name, key, "") for key in QUANTITIES for name in inputs.names]
        self.labels += [
            (foods[j], "diet", foods[i]) for i, j in zip(self._prey, self._predator, strict=True)
        ]
        catches = fleet_catches(model.fleets)
        self.sd = self._flag_sampled() * np.array(
            [
                _sd_of_ee(model.groups[name].ee)
                if key == "ee"
                else input_log_sd(model.groups[name], key, prey, catches.get(name))
                for name, key, prey in self.labels
            ]
        )
        self._rate = inputs.accumulation_rate + inputs.emigration_rate - inputs.immigration_rate
        self._amount = inputs.accumulation + inputs.emigration - inputs.immigration
        self._eaten_of = _build_summing_matrix(self._prey, count + 1)[:count]
        is_stanza = np.isin(inputs.names, list(stanza_names(model.stanzas)))
        self._must_respire = (state.consumption > 0) & ~is_stanza
        self._index_unknowns()

    def _flag_sampled(self) -> Flags:
        """Flag the deviates that are inputs, and are not solved or taken from a leading stanza."""
        state, inputs, own = self.solved.state, self.solved.state.inputs, np.arange(self.count)
        rows = [
            (inputs.biomass > 0) & (self._leader[0] == own),
            self._present & ~self._solves_pb,
            (state.consumption > 0) & (self._leader[1] == own),
            state.catch > 0,
            self._solves_pb | np.isin(own, self._owners),
            np.diff(self._diets)[self._predator] > 1,
        ]
        return np.concatenate(rows)

    def _index_unknowns(self) -> None:
        """Index the links whose prey and predator both have a biomass that is solved for."""
        place = np.full(self.count + 1, -1)
        place[self._owners] = np.arange(size := len(self._owners))
        self._owner_of = np.where(self._solves_biomass, place[self._leader[0]], -1)
        rows, columns = place[self._prey], self._owner_of[self._predator]
        self._inner = np.flatnonzero((rows >= 0) & (columns >= 0))
        self._into_matrix = _build_summing_matrix((rows * size + columns)[self._inner], size * size)

    @cached_property
    def blocks(self) -> list[Indices]:
        """The deviates that a Markov chain changes together: one group's rates, or its diet."""
        rates = np.arange(5 * self.count).reshape(5, -1).T
        diets = np.split(5 * self.count + np.arange(len(self._shares)), self._diets[1:-1])
        blocks = (block[self.sd[block] > 0] for block in (*rates, *diets))
        return [block for block in blocks if len(block)]

    def to_inputs(self, deviates: Floats) -> SampledInputs:
        """Turn deviates into inputs."""
        size = deviates.shape[1]
        shares = np.outer(self._shares, np.ones(size))
        factors, by_age = np.ones((5, self.count, size)), np.ones((2, self.count, size))
        sampled = SampledInputs(factors, by_age, shares)
        for block in self.blocks:
            self.update_block(sampled, block, deviates[block])
        return sampled

    def update_block(self, sampled: SampledInputs, block: Indices, deviates: Floats) -> None:
        """Replace the inputs of one block in `drawn`, from new deviates for that block."""
        factors = np.exp(self.sd[block, None] * deviates)
        if block[0] < 5 * self.count:
            group = block[0] % self.count
            own = np.ones((5, factors.shape[1]))
            own[block // self.count] = factors
            if (stated := self._groups[group]).pq and (stated.pb is None) != (stated.qb is None):
                own[1 if stated.pb is None else 2] = own[1] * own[2]  # linked by the stated P/Q
            sampled.factors[:, group] = own
            self._stanzas.update(sampled.by_age, sampled.factors[1], group)
            return
        links = block - 5 * self.count
        shares = self._shares[links, None] * factors
        sampled.shares[links] = shares * (self._shares[links].sum() / shares.sum(axis=0))

    def balance(self, sampled: SampledInputs) -> SolvedSamples:
        """Solve the Ecopath equations for each sample, and test whether it balances."""
        values = self._base[:, :, None] * sampled.factors
        biomass, pb, qb, catch, ee = values
        by_age, factors = sampled.by_age, sampled.factors
        biomass[:] = self._base[0, :, None] * factors[0, self._leader[0]] * by_age[0]
        qb[:] = self._base[2, :, None] * factors[2, self._leader[1]] * by_age[1]
        taken = catch + self._amount[:, None]
        if len(self._owners):
            biomass[self._solves_biomass] *= self._solve_biomass(values, sampled.shares, taken)
        consumption = biomass * qb
        eaten = self._eaten_of @ (sampled.shares * consumption[self._predator])
        used = eaten + taken + self._rate[:, None] * biomass
        living = self.solved.state.inputs.living
        with np.errstate(divide="ignore", invalid="ignore"):
            pb[self._solves_pb] = (used / (ee * biomass))[self._solves_pb]
            production = biomass * pb
            ee[living] = (used / production)[living]
        absent = living & ~self._present
        ee[absent] = np.where(used[absent] > 0, np.inf, self._base[4, absent, None])
        unassimilated = self._unassimilated(production, consumption)
        to_detritus = (production - used + unassimilated) * living[:, None]
        ee[~living] = self._detritus_ee(to_detritus, eaten, sampled)
        respiration = consumption - production - unassimilated
        can_respire = np.minimum(respiration, unassimilated) >= -ROUNDING * consumption
        is_feasible = (ee <= 1 + ROUNDING).all(axis=0) & can_respire[self._must_respire].all(axis=0)
        is_feasible &= ((biomass > 0) & (pb > 0))[self._present].all(axis=0)
        return SolvedSamples(values, np.asarray(is_feasible))

    def _solve_biomass(self, values: Floats, shares: Floats, taken: Floats) -> Floats:
        """Solve the unknown biomasses, each as a multiple of its biomass in `values`."""
        biomass, pb, qb, _, ee = values
        owners, size = self._owners, len(self._owners)
        flows = shares * (biomass * qb)[self._predator]
        matrix = -(self._into_matrix @ flows[self._inner])
        matrix[:: size + 1] += (biomass * (pb * ee - self._rate[:, None]))[owners]
        flows[self._inner] = 0.0
        demand = (self._eaten_of @ flows + taken)[owners]
        multiples = np.linalg.solve(matrix.T.reshape(-1, size, size), demand.T[..., None])
        return np.asarray(multiples[..., 0].T[self._owner_of[self._solves_biomass]])

    def _unassimilated(self, production: Floats, consumption: Floats) -> Floats:
        stated = self.solved.state.inputs.unassimilated[:, None]
        if has_respiration(self.solved.model):
            return consumption * np.where(np.isnan(stated), UNASSIMILATED, stated)
        flows = np.where(np.isnan(stated), consumption - production, consumption * stated)
        return flows * (consumption > 0)

    def _detritus_ee(self, to_detritus: Floats, eaten: Floats, sampled: SampledInputs) -> Floats:
        """Return the EE of each detritus group, passing surplus detritus on as `balance` does."""
        inputs = self.solved.state.inputs
        detritus, fishery = inputs.detritus, inputs.fishery
        inflow = inputs.detritus_fate.T @ to_detritus + inputs.detritus_import[detritus, None]
        inflow += fishery.discard_fate.T @ fishery.discards @ sampled.factors[3]
        for d, group in enumerate(detritus):
            surplus = np.maximum(inflow[d] - eaten[group], 0)
            passed = np.outer(inputs.detritus_fate[group], surplus)
            passed[d] = 0
            inflow += passed
        return ratio(eaten[detritus], np.maximum(inflow, 0))

    def build_webs(self, deviates: Floats, with_levels: bool = True) -> Iterator[SolvedWeb]:
        """Yield each sample as a solved food web that can be run.

        Without `with_levels`, the trophic levels are those of the Ecopath baseline, which saves
        time.
        """
        sampled, inputs = self.to_inputs(deviates), self.solved.state.inputs
        values, fishery = self.balance(sampled).values, inputs.fishery
        # A detritus biomass that follows from its inflow in the model does so in each sample.
        has_biomass = inputs.living | np.isnan(inputs.pb) | ~np.isnan(inputs.biomass)
        for k in range(deviates.shape[1]):
            biomass, pb, qb, _, ee = values[..., k]
            diet = np.zeros((self.count + 1, self.count))
            diet[self._prey, self._predator] = sampled.shares[:, k]
            catches = {
                key: getattr(fishery, key) * sampled.factors[3, :, k]
                for key in ("landings", "discards", "dead_discards")
            }
            own = replace(
                inputs,
                biomass=np.where(has_biomass, biomass, np.nan),
                diet=diet[:-1],
                diet_import=diet[-1],
                fishery=replace(fishery, **catches),
            )
            production = biomass * pb * inputs.living
            solution = Solution(biomass, production, biomass * qb * inputs.eats, production * ee)
            levels = self.solved.state.trophic_level
            levels = trophic_levels(own, self.solved.model.convention) if with_levels else levels
            state = compute_flows(own, solution, levels, has_respiration(self.solved.model))
            yield replace(self.solved, state=state)


def _sd_of_ee(ee: float | None) -> float:
    """Return the log standard deviation of an EE. A stated EE varies only if it has a cv."""
    return math.sqrt(math.log1p((ee.cv or 0) ** 2)) if isinstance(ee, Value) else 0.0


def _build_summing_matrix(rows: Indices, count: int) -> sparse.csr_array:
    """Build the matrix that adds entry k of a column to row `rows[k]`."""
    return sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), (count, len(rows)))
