"""`RunState`: everything that passes between the steps of a run."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Floats
from ecobox.dynamics.engine import Cohorts, History, Schedule, Solver, WebParameters
from ecobox.dynamics.run.changes import Fishing
from ecobox.errors import EcoboxError, Problem
from ecobox.massbalance import SolvedWeb
from ecobox.model import Scenario, get_scenario_origin


@dataclass(frozen=True)
class RunState:
    """The arrays of one run, with the baseline and the scenario that they were built from.

    The engine changes the arrays in place, and fills `history` as it runs. `notes` are the
    warnings about the scenario's changes.
    """

    solved: SolvedWeb
    scenario: Scenario
    web: WebParameters
    cohorts: Cohorts
    solver: Solver
    schedule: Schedule
    history: History
    fishing: Fishing
    notes: list[Problem]

    def catch_rates(self, months: slice = slice(None)) -> Floats:
        """Return the catch per year divided by the baseline biomass, as month × group."""
        f = self.schedule.forcing["f"][self.schedule.period_of[months]]
        return np.asarray(f * (self.history.mean_biomass[months] - self.history.spared[months]))


@contextmanager
def naming_scenario_file(scenario: Scenario) -> Iterator[None]:
    """Add the name of the scenario's file to any error that is raised inside this block."""
    try:
        yield
    except EcoboxError as error:
        raise error.in_file(get_scenario_origin(scenario).label) from None
