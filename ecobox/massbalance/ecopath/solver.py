"""Solve the master equations for the unknown biomasses, productions and consumptions."""

from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Flags, Floats, ratio, reachable
from ecobox.errors import EcoboxError
from ecobox.massbalance.ecopath import unsolvable
from ecobox.massbalance.ecopath.equations import Equations
from ecobox.model import QB_NOT_SOLVABLE

# A loop of unknowns that multiplies a demand by more than this is tested for being singular.
_SUSPECT_GAIN = 1e8


@dataclass(frozen=True)
class Solution:
    """The biomass, production and consumption of each group, whether entered or solved.

    `used` is production × EE: what is eaten, caught, accumulated or lost to net emigration.
    """

    biomass: Floats
    production: Floats
    consumption: Floats
    used: Floats


def solve_equations(equations: Equations) -> Solution:
    """Solve the unknowns, or raise an error that says which groups prevent it."""
    own = len(equations.owners)
    residual = equations.used - equations.losses
    # Express every unknown as a combination of (1, the unknown consumptions).
    reduction = np.insert(np.eye(1 + len(equations.unknown_qb)), [1] * own, 0.0, axis=0)
    is_zero = np.zeros(len(reduction), dtype=bool)
    if own:
        reduction[1 : own + 1], is_zero[1 : own + 1] = _solve_own_equations(equations, residual)
    consumptions = _solve_consumptions(equations, residual @ reduction)
    unknowns = reduction @ np.concatenate([[1.0], consumptions])
    if not (((unknowns > 0) | is_zero) & np.isfinite(unknowns)).all():
        unknowns[is_zero] = 1  # these are not at fault
        problems = unsolvable.explain_negative_consumption(equations, consumptions)
        raise EcoboxError(*(problems or unsolvable.explain_negative(equations, unknowns)))

    inputs = equations.inputs
    used = equations.losses @ unknowns
    production = equations.production.evaluate(unknowns)
    production = np.where(np.isnan(production), ratio(used, inputs.ee, np.nan), production)
    biomass = equations.biomass.evaluate(unknowns)
    if faults := np.flatnonzero((biomass > 0) & ~(production > 0)).tolist():
        raise EcoboxError(*(unsolvable.explain_no_production(inputs, i, used[i]) for i in faults))
    return Solution(biomass, production, equations.consumption.evaluate(unknowns), used)


def _solve_own_equations(equations: Equations, residual: Floats) -> tuple[Floats, Flags]:
    """Solve the unknowns of `equations.owners`, in terms of (1, the unknown consumptions).

    Also flag those that are 0, because only absent groups depend on them.
    """
    own = len(equations.owners)
    rows = residual[equations.owners]
    matrix, demands = rows[:, 1 : own + 1], -np.delete(rows, np.s_[1 : own + 1], axis=1)
    in_demand = reachable(np.count_nonzero(demands, axis=1) > 0, matrix.T != 0)
    is_zero = _find_prey_of_absent_groups(equations, ~in_demand)
    matrix = np.where(is_zero[:, None], np.eye(own), matrix)
    problems = unsolvable.explain_no_demand(equations, ~in_demand & ~is_zero)
    scale = unsolvable.row_scale(equations)
    try:
        solved = np.linalg.solve(matrix, np.column_stack([scale, demands]))
    except np.linalg.LinAlgError:
        solved = np.full((own, 1 + demands.shape[1]), np.nan)
    if not (np.abs(solved[:, 0]) < _SUSPECT_GAIN).all():
        problems += unsolvable.explain_singular(equations, in_demand)
    if problems:
        raise EcoboxError(*problems)
    return np.where(is_zero[:, None], 0.0, solved[:, 1:]), is_zero


def _find_prey_of_absent_groups(equations: Equations, unused: Flags) -> Flags:
    """Flag those `unused` unknowns that are a biomass which an absent group would need."""
    inputs = equations.inputs
    if not inputs.absent.any():
        return np.zeros_like(unused)
    can_be_zero = np.isin(equations.biomass.column, 1 + np.flatnonzero(unused))
    can_be_zero[equations.unknown_qb] = False
    return reachable(inputs.absent, (inputs.diet.T > 0) & can_be_zero)[equations.owners] & unused


def _solve_consumptions(equations: Equations, residual: Floats) -> Floats:
    """Solve what the predators of unknown Q/B must eat for their fully known prey to balance.

    Several such prey are fitted by weighted least squares, so that their order does not matter. For
    one predator, the result is the sum of the unexplained production over the sum of the diet
    proportions.
    """
    if not equations.unknown_qb:
        return np.empty(0)
    first = 1 + len(equations.owners)
    eaten_directly = equations.losses[:, first:].any(axis=1)
    affected = residual[:, 1:].any(axis=1)
    undetermined = np.ones(len(equations.unknown_qb), dtype=bool)
    for rows in (equations.spare & eaten_directly & affected, equations.spare & affected):
        if not rows.any():
            continue
        diets, unexplained = -residual[rows, 1:], residual[rows, 0]
        weight = np.abs(diets).sum(axis=1) ** -0.5
        weighted = diets * weight[:, None]
        inverse = np.linalg.pinv(weighted, rtol=1e-11)
        undetermined = np.diag(inverse @ weighted) < 1 - 1e-6
        if not undetermined.any():
            return np.asarray(inverse @ (unexplained * weight))
    predators = np.array(equations.unknown_qb)[undetermined]
    raise EcoboxError(*(equations.inputs.build_problem(i, QB_NOT_SOLVABLE) for i in predators))
