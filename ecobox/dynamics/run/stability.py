"""Whether the balanced web is a steady state that it would stay in."""

import numpy as np

from ecobox.arrays import Floats, Indices
from ecobox.dynamics.run.run_state import RunState, prepare_run, run_through
from ecobox.massbalance import SolvedWeb
from ecobox.model import Dynamics, Scenario

# Far above the integrator's tolerance, under which it would damp even an unstable disturbance.
_NUDGE = 1e-3
_YEARS = 100
_GROWTH_THAT_COUNTS = 30


def unstable_groups(solved: SolvedWeb, dynamics: Dynamics) -> list[str]:
    """Those in which a small disturbance grows, the most disturbed first.

    It is tried out, because cohorts and feeding times change by the month and have no Jacobian.
    """
    scenario = Scenario(years=_YEARS, dynamics=dynamics)
    gap = disturbed(prepare_run(solved, scenario), solved)
    if solved.state.accumulation.any():
        gap -= disturbed(prepare_run(solved, scenario), solved, by=0.0)
    return [solved.state.inputs.names[i] for i in grows_in(gap)]


def disturbed(course: RunState, solved: SolvedWeb, by: float = _NUDGE) -> Floats:
    """The log biomasses in the last decade of a run whose start is nudged."""
    nudges = by * np.sin(1 + np.arange(len(course.solver.state)))
    course.solver.state[:] += nudges
    for stage in course.cohorts.stages:
        ages = slice(stage["first_cohort"], stage["end_cohort"])
        course.cohorts.numbers[0, ages] *= np.exp(nudges[stage["group"]])
    run_through(course, solved)
    return np.log(course.history.biomass[-120:])


def grows_in(gap: Floats) -> Indices:
    growth = np.abs(gap).max(axis=0) / _NUDGE
    return np.argsort(-growth)[: int((growth > _GROWTH_THAT_COUNTS).sum())]
