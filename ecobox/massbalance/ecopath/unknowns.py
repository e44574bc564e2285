"""Solve the master equations for the unknown biomasses, productions and consumptions."""

from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Floats, ratio, reachable
from ecobox.errors import EcoboxError, Problem
from ecobox.massbalance.ecopath import unsolvable
from ecobox.massbalance.ecopath.equations import Equations
from ecobox.model import QB_NOT_SOLVABLE, name_part
from ecobox.text import list_names, rounded

# A loop of unknowns that multiplies a demand by more than this is looked at for being singular.
_SUSPECT_GAIN = 1e8


@dataclass(frozen=True)
class Solution:
    """`used` is production × EE: what is eaten, caught, accumulated or lost to migration."""

    biomass: Floats
    production: Floats
    consumption: Floats
    used: Floats


def solve(equations: Equations) -> Solution:
    own = len(equations.owners)
    residual = equations.used - equations.losses
    # Every unknown as a combination of (1, the unknown consumptions).
    reduction = np.insert(np.eye(1 + len(equations.unfed)), [1] * own, 0.0, axis=0)
    if own:
        reduction[1 : own + 1] = _solve_own_equations(equations, residual)
    consumptions = _solve_consumptions(equations, residual @ reduction)
    unknowns = reduction @ np.concatenate([[1.0], consumptions])
    if not ((unknowns > 0) & np.isfinite(unknowns)).all():
        problems = _negative_consumptions(equations, consumptions)
        raise EcoboxError(*(problems or unsolvable.negative(equations, unknowns)))

    inputs = equations.inputs
    used = equations.losses @ unknowns
    production = equations.production.at(unknowns)
    production = np.where(np.isnan(production), ratio(used, inputs.ee, np.nan), production)
    if faults := np.flatnonzero(inputs.living & ~(production > 0)).tolist():
        raise EcoboxError(*(unsolvable.no_production(inputs, i, used[i]) for i in faults))
    return Solution(
        equations.biomass.at(unknowns), production, equations.consumption.at(unknowns), used
    )


def _solve_own_equations(equations: Equations, residual: Floats) -> Floats:
    own = len(equations.owners)
    rows = residual[equations.owners]
    matrix, demands = rows[:, 1 : own + 1], -np.delete(rows, np.s_[1 : own + 1], axis=1)
    in_demand = reachable(np.count_nonzero(demands, axis=1) > 0, matrix.T != 0)
    problems = unsolvable.without_demand(equations, ~in_demand)
    scale = unsolvable.row_scale(equations)
    try:
        solved = np.linalg.solve(matrix, np.column_stack([scale, demands]))
    except np.linalg.LinAlgError:
        solved = np.full((own, 1 + demands.shape[1]), np.nan)
    if not (np.abs(solved[:, 0]) < _SUSPECT_GAIN).all():
        problems += unsolvable.singular(equations, in_demand)
    if problems:
        raise EcoboxError(*problems)
    return np.asarray(solved[:, 1:], dtype=float)


def _solve_consumptions(equations: Equations, residual: Floats) -> Floats:
    """What the predators of unknown Q/B must eat for their fully known prey to balance.

    With several such prey the fit is weighted so that, for one predator, it is the sum of the
    unexplained production over the sum of the diet shares. No prey then counts as the first.
    """
    if not equations.unfed:
        return np.empty(0)
    first = 1 + len(equations.owners)
    eaten_directly = equations.losses[:, first:].any(axis=1)
    affected = residual[:, 1:].any(axis=1)
    undetermined = np.ones(len(equations.unfed), dtype=bool)
    for rows in (equations.spare & eaten_directly & affected, equations.spare & affected):
        if not rows.any():
            continue
        shares, unexplained = -residual[rows, 1:], residual[rows, 0]
        weight = np.abs(shares).sum(axis=1) ** -0.5
        weighted = shares * weight[:, None]
        inverse = np.linalg.pinv(weighted, rtol=1e-11)
        undetermined = np.diag(inverse @ weighted) < 1 - 1e-6
        if not undetermined.any():
            return np.asarray(inverse @ (unexplained * weight))
    names = [equations.inputs.names[i] for i in np.array(equations.unfed)[undetermined]]
    raise EcoboxError(*(Problem(QB_NOT_SOLVABLE, name_part("group", name)) for name in names))


def _negative_consumptions(equations: Equations, consumptions: Floats) -> list[Problem]:
    inputs, problems = equations.inputs, []
    for group, consumption in zip(equations.unfed, consumptions, strict=True):
        if not consumption > 0:
            prey = [
                inputs.names[i] for i in np.flatnonzero(equations.spare * inputs.diet[:, group])
            ]
            text = (
                f"its consumption solves to {rounded(consumption)}, because nothing is left for it "
                f"of {list_names(prey) if prey else 'its prey'}. Give qb or pq, or raise their ee."
            )
            problems.append(Problem(text, name_part("group", inputs.names[group])))
    return problems
