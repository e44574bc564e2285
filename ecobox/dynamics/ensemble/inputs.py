"""A web's uncertain inputs, as independent standard normal deviates, and the web that they give.

Many draws are balanced at once: every array has one column a draw. The deviates are those of each
group's B, P/B, Q/B, catch and EE, and then one for each share of a diet.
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
from ecobox.dynamics.ensemble.stanzas import StageFactors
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
class Drawn:
    """`factors` multiply the balanced web's QUANTITIES, and `by_age` its stages' B and Q/B."""

    factors: Floats
    by_age: Floats
    shares: Floats


@dataclass(frozen=True)
class Balances:
    """`values` has each of QUANTITIES by group."""

    values: Floats
    is_feasible: Flags


class UncertainInputs:
    def __init__(self, solved: SolvedWeb) -> None:
        self.solved, model, state, inputs = solved, solved.model, solved.state, solved.state.inputs
        self.count = count = len(inputs.names)
        diet = np.vstack([inputs.diet, inputs.diet_import]) * (state.consumption > 0)
        self._predator, self._prey = np.nonzero(diet.T)
        self._shares = diet[self._prey, self._predator]
        self._diets = np.searchsorted(self._predator, np.arange(count + 1))
        self._groups, self._stages = list(model.groups.values()), StageFactors(solved)
        self._leader = self._stages.leaders
        is_unknown = np.isnan(inputs.biomass) & inputs.living
        self._solves_biomass = is_unknown[self._leader[0]]
        self._solves_pb = inputs.living & np.isnan(inputs.pb)
        self._owners = np.flatnonzero(self._solves_biomass & (self._leader[0] == np.arange(count)))
        self._base = np.nan_to_num([state.biomass, state.pb, state.qb, state.catch, state.ee])

        foods = [*inputs.names, IMPORT]
        self.labels = [(name, key, "") for key in QUANTITIES for name in inputs.names]
        self.labels += [
            (foods[j], "diet", foods[i]) for i, j in zip(self._prey, self._predator, strict=True)
        ]
        catches = fleet_catches(model.fleets)
        self.sd = self._is_drawn() * np.array(
            [
                _sd_of_ee(model.groups[name].ee)
                if key == "ee"
                else input_log_sd(model.groups[name], key, prey, catches.get(name))
                for name, key, prey in self.labels
            ]
        )
        self._rate = inputs.accumulation_rate + inputs.emigration_rate - inputs.immigration_rate
        self._amount = inputs.accumulation + inputs.emigration - inputs.immigration
        self._eaten_of = _sums(self._prey, count + 1)[:count]
        self._set_unknowns()

    def _is_drawn(self) -> Flags:
        state, inputs, own = self.solved.state, self.solved.state.inputs, np.arange(self.count)
        rows = [
            ~np.isnan(inputs.biomass) & (self._leader[0] == own),
            inputs.living & ~self._solves_pb,
            (state.consumption > 0) & (self._leader[1] == own),
            state.catch > 0,
            self._solves_pb | np.isin(own, self._owners),
            np.diff(self._diets)[self._predator] > 1,
        ]
        return np.concatenate(rows)

    def _set_unknowns(self) -> None:
        """The links whose prey and predator both have a biomass that is solved for."""
        place = np.full(self.count + 1, -1)
        place[self._owners] = np.arange(size := len(self._owners))
        self._owner_of = np.where(self._solves_biomass, place[self._leader[0]], -1)
        rows, columns = place[self._prey], self._owner_of[self._predator]
        self._inner = np.flatnonzero((rows >= 0) & (columns >= 0))
        self._into_matrix = _sums((rows * size + columns)[self._inner], size * size)

    @cached_property
    def blocks(self) -> list[Indices]:
        """The deviates that a Markov chain moves together: a group's rates, or its diet."""
        rates = np.arange(5 * self.count).reshape(5, -1).T
        diets = np.split(5 * self.count + np.arange(len(self._shares)), self._diets[1:-1])
        blocks = (block[self.sd[block] > 0] for block in (*rates, *diets))
        return [block for block in blocks if len(block)]

    def drawn(self, deviates: Floats) -> Drawn:
        size = deviates.shape[1]
        drawn = Drawn(
            np.ones((5, self.count, size)),
            np.ones((2, self.count, size)),
            np.outer(self._shares, np.ones(size)),
        )
        for block in self.blocks:
            self.redraw(drawn, block, deviates[block])
        return drawn

    def redraw(self, drawn: Drawn, block: Indices, deviates: Floats) -> None:
        factors = np.exp(self.sd[block, None] * deviates)
        if block[0] < 5 * self.count:
            group = block[0] % self.count
            own = np.ones((5, factors.shape[1]))
            own[block // self.count] = factors
            if (stated := self._groups[group]).pq and (stated.pb is None) != (stated.qb is None):
                own[1 if stated.pb is None else 2] = own[1] * own[2]  # the other, times P/Q's error
            drawn.factors[:, group] = own
            self._stages.update(drawn.by_age, drawn.factors[1], group)
            return
        links = block - 5 * self.count
        shares = self._shares[links, None] * factors
        drawn.shares[links] = shares * (self._shares[links].sum() / shares.sum(axis=0))

    def balance(self, drawn: Drawn) -> Balances:
        values = self._base[:, :, None] * drawn.factors
        biomass, pb, qb, catch, ee = values
        biomass[:] = self._base[0, :, None] * drawn.factors[0, self._leader[0]] * drawn.by_age[0]
        qb[:] = self._base[2, :, None] * drawn.factors[2, self._leader[1]] * drawn.by_age[1]
        taken = catch + self._amount[:, None]
        if len(self._owners):
            biomass[self._solves_biomass] *= self._unknown_biomass(values, drawn.shares, taken)
        consumption = biomass * qb
        eaten = self._eaten_of @ (drawn.shares * consumption[self._predator])
        used = eaten + taken + self._rate[:, None] * biomass
        living = self.solved.state.inputs.living
        with np.errstate(divide="ignore", invalid="ignore"):
            pb[self._solves_pb] = (used / (ee * biomass))[self._solves_pb]
            production = biomass * pb
            ee[living] = (used / production)[living]
        unassimilated = self._unassimilated(production, consumption)
        ee[~living] = self._pools_ee(
            (production - used + unassimilated) * living[:, None], eaten, drawn
        )
        spare = (consumption - production - unassimilated)[self._must_respire]
        is_feasible = (ee <= 1 + ROUNDING).all(axis=0) & ((biomass > 0) & (pb > 0))[living].all(
            axis=0
        )
        is_feasible &= (
            np.minimum(spare, unassimilated[self._must_respire])
            >= -ROUNDING * consumption[self._must_respire]
        ).all(axis=0)
        return Balances(values, np.asarray(is_feasible))

    def _unknown_biomass(self, values: Floats, shares: Floats, taken: Floats) -> Floats:
        """For each group whose biomass is solved for, as a multiple of that in `values`."""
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
        return np.where(np.isnan(stated), consumption - production, consumption * stated) * (
            consumption > 0
        )

    def _pools_ee(self, waste: Floats, eaten: Floats, drawn: Drawn) -> Floats:
        """The sweep of `pools_of`, for many draws."""
        inputs = self.solved.state.inputs
        pools, fishery = inputs.detritus, inputs.fishery
        inflow = inputs.detritus_fate.T @ waste + inputs.detritus_import[pools, None]
        inflow += fishery.discard_fate.T @ fishery.discards @ drawn.factors[3]
        for pool, group in enumerate(pools):
            passed = np.outer(
                inputs.detritus_fate[group], np.maximum(inflow[pool] - eaten[group], 0)
            )
            passed[pool] = 0
            inflow += passed
        return ratio(eaten[pools], np.maximum(inflow, 0))

    @cached_property
    def _must_respire(self) -> Flags:
        state = self.solved.state
        return (state.consumption > 0) & ~np.isin(
            state.inputs.names, list(stanza_names(self.solved.model.stanzas))
        )

    def members(self, deviates: Floats, with_levels: bool = True) -> Iterator[SolvedWeb]:
        """Each draw as a web that can be run; with its own trophic levels, or the model's."""
        drawn, inputs = self.drawn(deviates), self.solved.state.inputs
        values, fishery = self.balance(drawn).values, inputs.fishery
        for k in range(deviates.shape[1]):
            biomass, pb, qb, _, ee = values[..., k]
            diet = np.zeros((self.count + 1, self.count))
            diet[self._prey, self._predator] = drawn.shares[:, k]
            more = {
                key: getattr(fishery, key) * drawn.factors[3, :, k]
                for key in ("landings", "discards", "dead_discards")
            }
            own = replace(
                inputs,
                # A pool's size may follow from its inflow, as in the model.
                biomass=np.where(
                    inputs.living | np.isnan(inputs.pb) | ~np.isnan(inputs.biomass), biomass, np.nan
                ),
                diet=diet[:-1],
                diet_import=diet[-1],
                fishery=replace(fishery, **more),
            )
            production = biomass * pb * inputs.living
            solution = Solution(biomass, production, biomass * qb * inputs.eats, production * ee)
            levels = self.solved.state.trophic_level
            levels = trophic_levels(own, self.solved.model.convention) if with_levels else levels
            yield replace(
                self.solved,
                state=compute_flows(own, solution, levels, has_respiration(self.solved.model)),
            )


def _sd_of_ee(ee: float | None) -> float:
    """A stated EE is an assumption, and varies only if it has a cv."""
    return math.sqrt(math.log1p((ee.cv or 0) ** 2)) if isinstance(ee, Value) else 0.0


def _sums(rows: Indices, count: int) -> sparse.csr_array:
    """The matrix that adds entry k of a column to its row `rows[k]`."""
    return sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), (count, len(rows)))
