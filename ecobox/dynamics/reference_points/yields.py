"""The catch, landings, value and profit at the equilibrium for given efforts and Fs."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Floats, ratio
from ecobox.dynamics.reference_points.equilibrium_solver import (
    ConstantFishing,
    EquilibriumSolver,
    Solution,
)
from ecobox.dynamics.run import fleet_costs, get_biomass_scale
from ecobox.massbalance import SolvedWeb


@dataclass(frozen=True)
class Yields:
    """The yields at one equilibrium.

    `catch` is by group. `landings`, `value` and `profit` are by fleet; `value` is 0 without prices.
    """

    effort: Floats
    solution: Solution
    catch: Floats
    landings: Floats
    value: Floats
    profit: Floats

    @property
    def f(self) -> Floats:
        """Each group's actual F, with density-dependent catchability included."""
        return self.solution.pressure.f * self.solution.fished / self.solution.biomass


class Fishery:
    """The fleets of a model, with each group's `f` and each fleet's effort in the baseline."""

    def __init__(self, solved: SolvedWeb) -> None:
        self._fishery = fishery = solved.state.inputs.fishery
        self._size, self._catch = get_biomass_scale(solved.state), fishery.catch
        self.f = self._catch.sum(axis=0) / self._size
        self.baseline_effort = np.ones(len(fishery.names))
        self._solved = solved

    def solve(
        self,
        solver: EquilibriumSolver,
        effort: Floats,
        f: Mapping[int, float] | None = None,
        near: Yields | None = None,
    ) -> Yields:
        """Solve the equilibrium at these relative efforts, and return its yields.

        `f` replaces the F of some groups. The fleets share it as they share the group's catch in
        the Ecopath baseline.
        """
        fishery, multiples = self._fishery, np.repeat(effort[:, None], len(self._size), axis=1)
        total = effort @ self._catch / self._size
        for group, own in (f or {}).items():
            multiples[:, group], total[group] = ratio(np.array(own), self.f[group, ...]), own
        discards = fishery.discard_fate.T @ (multiples * fishery.discards)
        pressure = ConstantFishing(total, discards, tuple(f or ()))
        solution = solver.solve(pressure, near.solution if near else None)
        landed = multiples * fishery.landings * solution.fished
        value = (landed * fishery.prices).sum(axis=1)
        profit = value - fleet_costs(self._solved, effort)
        catch = total * solution.fished * self._size
        return Yields(effort, solution, catch, landed.sum(axis=1), value, profit)
