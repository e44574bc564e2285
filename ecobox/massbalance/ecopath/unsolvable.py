"""Why the master equations have no usable solution, told by the groups that cause it."""

from collections.abc import Iterator

import numpy as np

from ecobox.arrays import Flags, Floats
from ecobox.errors import Problem
from ecobox.massbalance.ecopath.equations import Equations
from ecobox.massbalance.ecopath.inputs import Inputs
from ecobox.model import name_part
from ecobox.text import list_names, rounded


def row_scale(equations: Equations) -> Floats:
    """The size of the terms on each diagonal, against which their difference counts as zero."""
    used, losses = _own_block(equations, equations.used), _own_block(equations, equations.losses)
    scale = np.diag(used) + np.abs(np.diag(losses))
    return np.where(scale > 0, scale, 1.0)


def without_demand(equations: Equations, idle: Flags) -> list[Problem]:
    return [_nothing_uses(equations, k) for k in np.flatnonzero(idle).tolist()]


def singular(equations: Equations, in_demand: Flags) -> list[Problem]:
    matrix = _own_block(equations, equations.used - equations.losses)
    matrix /= row_scale(equations)[:, None]
    return [
        _loop_problem(equations, loop, "cannot be solved (the equations are singular)")
        for loop in _loops(matrix)
        if in_demand[loop].all() and np.abs(_eigenvalues(matrix, loop)).min() < 1e-10
    ]


def negative(equations: Equations, unknowns: Floats) -> list[Problem]:
    """A problem for each group where a negative value starts, naming those that inherit it."""
    matrix = _own_block(equations, equations.used - equations.losses)
    values = unknowns[1 : len(matrix) + 1]
    bad = ~((values > 0) & np.isfinite(values))
    problems, explained = [], np.zeros_like(bad)
    for loop in _loops(matrix):
        feeders = np.count_nonzero(matrix[loop], axis=0) > 0
        feeders[loop] = False
        if not bad[loop].any():
            continue
        if np.isfinite(matrix).all() and _eigenvalues(matrix, loop).real.min() <= 0:
            problems.append(_loop_problem(equations, loop, "solves to a negative value"))
        elif not bad[feeders].any():
            problems += [_net_gain(equations, k, values[k]) for k in loop if bad[k]]
        else:
            continue
        explained[loop] = True
    if heirs := [_name(equations, k) for k in np.flatnonzero(bad & ~explained).tolist()]:
        problems.append(Problem(f"as a result, {list_names(heirs)} cannot be solved either."))
    return problems


def no_production(inputs: Inputs, group: int, used: float) -> Problem:
    if inputs.ee[group] == 0:
        cause = "ee is 0"
    elif used == 0:
        cause = "nothing eats or catches it"
    else:
        cause = "immigration or a negative accumulation outweighs its losses"
    text = f"pb cannot be solved, because {cause}. Give pb in place of ee."
    return Problem(text, name_part("group", inputs.names[group]))


def _own_block(equations: Equations, matrix: Floats) -> Floats:
    return matrix[equations.owners, 1 : len(equations.owners) + 1]


def _loops(matrix: Floats) -> Iterator[list[int]]:
    """The sets of unknowns that depend on each other; most hold just one."""
    import networkx as nx

    graph = nx.from_numpy_array(matrix != 0, create_using=nx.DiGraph)
    yield from sorted(sorted(loop) for loop in nx.strongly_connected_components(graph))


def _eigenvalues(matrix: Floats, loop: list[int]) -> np.ndarray:
    return np.linalg.eigvals(matrix[np.ix_(loop, loop)])


def _name(equations: Equations, unknown: int) -> str:
    return equations.inputs.names[equations.owners[unknown]]


def _key(equations: Equations, unknown: int) -> str:
    return "biomass" if np.isnan(equations.inputs.biomass[equations.owners[unknown]]) else "pb"


def _nothing_uses(equations: Equations, unknown: int) -> Problem:
    key = _key(equations, unknown)
    text = (
        f"{key} cannot be solved, because no catch and no predator of known biomass depends on "
        f"this group. Give {key} in place of ee, or add its catch."
    )
    return Problem(text, name_part("group", _name(equations, unknown)))


def _net_gain(equations: Equations, unknown: int, value: float) -> Problem:
    key = _key(equations, unknown)
    text = (
        f"{key} solves to {rounded(value)}, because immigration or a negative accumulation "
        f"outweighs what is eaten and caught. Correct those, or give {key} in place of ee."
    )
    if not np.isfinite(value):
        text = f"{key} solves to a number too large to hold. Give {key} in place of ee."
    return Problem(text, name_part("group", _name(equations, unknown)))


def _loop_problem(equations: Equations, loop: list[int], outcome: str) -> Problem:
    if len(loop) > 1:
        names = list_names(_name(equations, k) for k in loop)
        return Problem(
            f"the biomass of {names} {outcome}: they eat at least as much of each other as they "
            "produce, cannibalism included. Lower those diet shares, or give one's biomass."
        )
    group, key = equations.owners[loop[0]], _key(equations, loop[0])
    inputs, column = equations.inputs, loop[0] + 1
    supply = equations.used[group, column]
    own_kind = inputs.diet[group] @ np.where(
        equations.consumption.column == column, equations.consumption.factor, 0.0
    )
    if supply == 0:
        cause, fix = "ee is 0", "Raise ee"
    elif own_kind > 0:
        share = rounded(100 * own_kind / supply)
        cause = f"cannibalism takes {share}% of the production that ee allows to be used"
        fix = "Lower its share in its own diet, raise pb or ee"
    else:
        cause = "its accumulation and emigration rates use up pb × ee"
        fix = "Lower those rates"
    text = f"{key} {outcome}, because {cause}. {fix}, or give {key} in place of ee."
    return Problem(text, name_part("group", inputs.names[group]))
