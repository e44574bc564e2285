"""Explain the outcome of a repair: what changed and why, or why no repair is possible."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ecobox.analysis.repair.problem import KEYS, RepairProblem
from ecobox.analysis.repair.repaired_model import MIN_CHANGE
from ecobox.analysis.repair.solver import RepairSolution
from ecobox.errors import Problem
from ecobox.model import format_key, name_part
from ecobox.text import join_words, quote


class ChangedInput(NamedTuple):
    """One row of `Repair.changes`."""

    group: str
    input: str
    prey: str
    before: float
    after: float
    change: float
    deviations: float
    is_beyond: bool
    reason: str


def list_changes(problem: RepairProblem, solution: RepairSolution) -> Iterator[ChangedInput]:
    """List each input that the repair changed, with the reason."""
    changes, multipliers = solution.evaluation.changes, solution.multipliers
    before = np.concatenate([*(getattr(problem.state, key) for key in KEYS), problem.proportions])
    # The reason for a change is the constraint that pulls hardest in its direction.
    hardest, cause = np.full(len(changes), 1e-9), np.full(len(changes), -1)
    for constraint in np.flatnonzero(multipliers):
        alone = multipliers * (np.arange(len(multipliers)) == constraint)
        pull = -np.sign(changes) * solution.evaluation.gradient(0 * changes, alone)[0]
        hardest, cause = np.maximum(hardest, pull), np.where(pull > hardest, constraint, cause)
    for i in np.flatnonzero(problem.is_input & problem.is_free & (np.abs(changes) >= MIN_CHANGE)):
        factor, deviations = float(np.exp(changes[i])), float(changes[i] / problem.sd[i])
        numbers = before[i], before[i] * factor, factor - 1, deviations
        reason = _describe_constraint(problem, cause[i])
        yield ChangedInput(*problem.labels[i], *numbers, abs(deviations) > 2, reason)
    for row, (name, group) in enumerate(problem.model.groups.items()):
        if problem.has_fixed_ee[row] and group.ee is not None and group.ee > problem.max_ee[row]:
            numbers = group.ee, problem.max_ee[row], problem.max_ee[row] / group.ee - 1, np.nan
            yield ChangedInput(name, "ee", "", *numbers, False, "to meet the highest EE allowed")


def _describe_constraint(problem: RepairProblem, constraint: int) -> str:
    """Word a constraint as a reason. A diet proportion that no constraint pulls on has -1."""
    if constraint < 0:
        return "so that the diet sums to 1"
    name = quote(problem.state.inputs.names[constraint % problem.count])
    if problem.is_equality[constraint]:
        return f"so that {name} needs less of its prey"
    if constraint < problem.count:
        return f"to limit the EE of {name}"
    return f"to keep the respiration of {name} positive"


def explain_failure(problem: RepairProblem, solution: RepairSolution) -> Iterator[Problem]:
    """Describe the constraints that cannot be met, each with the locks that affect it most."""
    violations, no_change = solution.violations, 0 * solution.point
    is_broken = violations > violations.max() / 100
    # In trying to meet an impossible constraint, the solver breaks others. Leave those out.
    was_broken = is_broken & ~problem.is_equality & (problem.evaluate(no_change).constraints > 0)
    broken = np.flatnonzero(was_broken if was_broken.any() else is_broken)
    for constraint in sorted(broken, key=lambda i: -violations[i])[:10]:
        alone = np.eye(1, len(violations), int(constraint))[0]
        effect = np.abs(solution.evaluation.gradient(no_change, alone)[1]) * problem.is_locked
        largest = np.argsort(-effect)[:8]
        locks = [problem.labels[i] for i in largest if effect[i] > 0.02 * effect.max()]
        names = dict.fromkeys(f"the {format_key(key)} of {quote(name)}" for name, key, _ in locks)
        is_ee = constraint < problem.count
        fault = "the required EE cannot be reached" if is_ee else "respiration stays negative"
        text = f"{fault}, even if inputs change by a factor of a million. Check their units."
        if names:
            text = (
                f"{fault} with {join_words(names)} locked. Unlock an input. A cv or a pedigree "
                "range of 0 also locks an input, so raise any that is 0."
            )
        group = problem.state.inputs.names[constraint % problem.count]
        yield Problem(text, name_part("group", group))
