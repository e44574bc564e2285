"""Steady efforts and Fs, and what they yield at the equilibrium that they lead to."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Floats, ratio
from ecobox.dynamics.reference_points.equilibria import Equilibria, Pressure, Rest
from ecobox.dynamics.run import costs_of, sizes_of
from ecobox.massbalance import SolvedWeb


@dataclass(frozen=True)
class Harvest:
    """`catch` is by group. `landings`, `value` and `profit` are by fleet, and 0 without prices."""

    effort: Floats
    rest: Rest
    catch: Floats
    landings: Floats
    value: Floats
    profit: Floats

    @property
    def f(self) -> Floats:
        return self.rest.pressure.f * self.rest.fished / self.rest.biomass


class SteadyFishing:
    def __init__(self, solved: SolvedWeb) -> None:
        self._fishery = fishery = solved.state.inputs.fishery
        self._size, self._killed = sizes_of(solved.state), fishery.catch
        self.f = self._killed.sum(axis=0) / self._size
        self.as_now = np.ones(len(fishery.names))
        self._solved = solved

    def harvest(
        self,
        equilibria: Equilibria,
        effort: Floats,
        f: Mapping[int, float] | None = None,
        near: Harvest | None = None,
    ) -> Harvest:
        """`f` replaces the F of some groups, and is shared as their catch is in the model."""
        fishery, multiples = self._fishery, np.repeat(effort[:, None], len(self._size), axis=1)
        total = effort @ self._killed / self._size
        for group, own in (f or {}).items():
            multiples[:, group], total[group] = ratio(np.array(own), self.f[group, ...]), own
        discards = fishery.discard_fate.T @ (multiples * fishery.discards)
        rest = equilibria.at(Pressure(total, discards, tuple(f or ())), near.rest if near else None)
        landed = multiples * fishery.landings * rest.fished
        value = (landed * fishery.prices).sum(axis=1)
        cost = costs_of(self._solved, effort)
        catch = total * rest.fished * self._size
        return Harvest(effort, rest, catch, landed.sum(axis=1), value, value - cost)
