"""Test whether a food web stays at an equilibrium after a small disturbance."""

import numpy as np

from ecobox.arrays import Floats, Indices
from ecobox.dynamics.run.arrays import prepare_run
from ecobox.dynamics.run.integration import integrate
from ecobox.dynamics.run.run_state import RunState
from ecobox.massbalance import SolvedWeb
from ecobox.model import Dynamics, Scenario

# Far above the solver's tolerance. The solver would damp a smaller disturbance, even if unstable.
_DISTURBANCE = 1e-3
_YEARS = 100
_MAX_STABLE_GROWTH = 30


def find_unstable_groups(solved: SolvedWeb, dynamics: Dynamics) -> list[str]:
    """Find the groups in which a small disturbance grows, the most disturbed first.

    The test is a trial run, because cohorts and feeding times change once a month and so have no
    Jacobian.
    """
    scenario = Scenario(years=_YEARS, dynamics=dynamics)
    gap = run_disturbed(prepare_run(solved, scenario))
    if solved.state.accumulation.any():
        gap -= run_disturbed(prepare_run(solved, scenario), size=0.0)
    return [solved.state.inputs.names[i] for i in find_growing_gaps(gap)]


def run_disturbed(state: RunState, size: float = _DISTURBANCE) -> Floats:
    """Disturb the start of a run, run it, and return the log biomasses of its last ten years."""
    offsets = size * np.sin(1 + np.arange(len(state.solver.state)))
    state.solver.state[:] += offsets
    for stanza in state.cohorts.stanzas:
        ages = slice(stanza["first_cohort"], stanza["end_cohort"])
        state.cohorts.numbers[0, ages] *= np.exp(offsets[stanza["group"]])
    integrate(state)
    return np.log(state.history.biomass[-120:])


def find_growing_gaps(gap: Floats) -> Indices:
    """Find the groups whose `gap` in log biomass far exceeds the disturbance, the largest first."""
    growth = np.abs(gap).max(axis=0) / _DISTURBANCE
    return np.argsort(-growth)[: int((growth > _MAX_STABLE_GROWTH).sum())]
