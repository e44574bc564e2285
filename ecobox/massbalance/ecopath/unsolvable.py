"""Explain why the master equations have no usable solution, and name the groups that cause it."""

from collections.abc import Iterator

import numpy as np

from ecobox.arrays import Flags, Floats
from ecobox.errors import Problem
from ecobox.massbalance.ecopath.equations import Equations
from ecobox.massbalance.ecopath.inputs import Inputs
from ecobox.text import list_names, rounded


def row_scale(equations: Equations) -> Floats:
    """Return the size of each row's diagonal terms. A much smaller difference counts as zero."""
    used, losses = (_get_own_block(equations, side) for side in (equations.used, equations.losses))
    scale = np.diag(used) + np.abs(np.diag(losses))
    return np.where(scale > 0, scale, 1.0)


def explain_no_demand(equations: Equations, unused: Flags) -> list[Problem]:
    """Explain each unknown of a group that nothing of known size eats or catches."""
    problems = []
    for unknown in np.flatnonzero(unused).tolist():
        key = _get_key(equations, unknown)
        text = (
            f"{key} cannot be solved, because no catch and no predator of known biomass depends on "
            f"this group. Give {key} in place of ee, or add its catch."
        )
        problems.append(equations.inputs.build_problem(equations.owners[unknown], text))
    return problems


def explain_singular(equations: Equations, in_demand: Flags) -> list[Problem]:
    """Explain each loop of unknowns whose equations have no single solution."""
    matrix = _get_own_block(equations, equations.used - equations.losses)
    matrix /= row_scale(equations)[:, None]
    return [
        _explain_loop(equations, loop, "cannot be solved (the equations are singular)")
        for loop in _find_loops(matrix)
        if in_demand[loop].all() and np.abs(_eigenvalues(matrix, loop)).min() < 1e-10
    ]


def explain_negative(equations: Equations, unknowns: Floats) -> list[Problem]:
    """Explain each group in which a negative value arises, and name the groups that inherit it."""
    matrix = _get_own_block(equations, equations.used - equations.losses)
    values = unknowns[1 : len(matrix) + 1]
    bad = ~((values > 0) & np.isfinite(values))
    problems, explained = [], np.zeros_like(bad)
    for loop in _find_loops(matrix):
        predators = np.count_nonzero(matrix[loop], axis=0) > 0
        predators[loop] = False
        if not bad[loop].any():
            continue
        if np.isfinite(matrix).all() and _eigenvalues(matrix, loop).real.min() <= 0:
            problems.append(_explain_loop(equations, loop, "solves to a negative value"))
        elif not bad[predators].any():
            problems += [_explain_net_gain(equations, k, values[k]) for k in loop if bad[k]]
        else:
            continue
        explained[loop] = True
    if affected := [_get_name(equations, k) for k in np.flatnonzero(bad & ~explained).tolist()]:
        problems.append(Problem(f"as a result, {list_names(affected)} cannot be solved either."))
    return problems


def explain_negative_consumption(equations: Equations, consumptions: Floats) -> list[Problem]:
    """Explain each unknown consumption that solves to 0 or less."""
    inputs, problems = equations.inputs, []
    for group, consumption in zip(equations.unknown_qb, consumptions, strict=True):
        if not consumption > 0:
            known_prey = np.flatnonzero(equations.spare * inputs.diet[:, group])
            prey = list_names(inputs.names[i] for i in known_prey) or "its prey"
            text = (
                f"consumption solves to {rounded(consumption)}, because no production of {prey} is "
                "left for this group. Give qb or pq, or raise the ee of the prey."
            )
            problems.append(inputs.build_problem(group, text))
    return problems


def explain_no_production(inputs: Inputs, group: int, used: float) -> Problem:
    """Explain why a group's unknown P/B does not solve to a positive number."""
    if inputs.ee[group] == 0:
        cause = "ee is 0"
    elif used == 0:
        cause = "nothing eats or catches the group"
    else:
        cause = "immigration or a negative biomass accumulation exceeds the group's losses"
    text = f"pb cannot be solved, because {cause}. Give pb in place of ee."
    return inputs.build_problem(group, text)


def _get_own_block(equations: Equations, matrix: Floats) -> Floats:
    return matrix[equations.owners, 1 : len(equations.owners) + 1]


def _find_loops(matrix: Floats) -> Iterator[list[int]]:
    """Find the sets of unknowns that depend on each other. Most sets hold only one."""
    import networkx as nx

    graph = nx.from_numpy_array(matrix != 0, create_using=nx.DiGraph)
    yield from sorted(sorted(loop) for loop in nx.strongly_connected_components(graph))


def _eigenvalues(matrix: Floats, loop: list[int]) -> np.ndarray:
    return np.linalg.eigvals(matrix[np.ix_(loop, loop)])


def _get_name(equations: Equations, unknown: int) -> str:
    return equations.inputs.names[equations.owners[unknown]]


def _get_key(equations: Equations, unknown: int) -> str:
    return "biomass" if np.isnan(equations.inputs.biomass[equations.owners[unknown]]) else "pb"


def _explain_net_gain(equations: Equations, unknown: int, value: float) -> Problem:
    key = _get_key(equations, unknown)
    text = (
        f"{key} solves to {rounded(value)}, because immigration or a negative biomass accumulation "
        f"exceeds what is eaten and caught. Correct those inputs, or give {key} in place of ee."
    )
    if not np.isfinite(value):
        text = f"{key} solves to a number too large to compute. Give {key} in place of ee."
    return equations.inputs.build_problem(equations.owners[unknown], text)


def _explain_loop(equations: Equations, loop: list[int], outcome: str) -> Problem:
    if len(loop) > 1:
        names = list_names(_get_name(equations, k) for k in loop)
        return Problem(
            f"the biomass of {names} {outcome}: these groups eat at least as much of each other "
            "and of themselves as they produce. Lower those diet proportions, or give the biomass "
            "of one of the groups."
        )
    group, key = equations.owners[loop[0]], _get_key(equations, loop[0])
    inputs, column = equations.inputs, loop[0] + 1
    supply = equations.used[group, column]
    eating = np.where(equations.consumption.column == column, equations.consumption.factor, 0.0)
    cannibalism = inputs.diet[group] @ eating
    if supply == 0:
        cause, fix = "ee is 0", "Raise ee"
    elif cannibalism > 0:
        percent = rounded(100 * cannibalism / supply)
        cause = f"cannibalism takes {percent}% of the available production (production × EE)"
        fix = "Lower the group's proportion in its own diet, raise pb or ee"
    else:
        cause = "the biomass accumulation and emigration rates use up all of pb × ee"
        fix = "Lower those rates"
    text = f"{key} {outcome}, because {cause}. {fix}, or give {key} in place of ee."
    return inputs.build_problem(group, text)
