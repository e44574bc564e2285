"""EwE's sum of squares between a run and the observations, and its AICc."""

import math

import numpy as np
import pandas as pd

from ecobox.arrays import Flags, Floats
from ecobox.dynamics.engine import TOLERANCE
from ecobox.dynamics.run import integrate, prepare_run
from ecobox.massbalance import SolvedWeb
from ecobox.model import Scenario

# EwE compares a year's biomass with that at the start of June.
_MONTHS_BEFORE_JUNE = 5
# A prediction of zero, such as the catch in a closure, counts as this much of the observation.
_MIN_PREDICTION = 1e-6
# This tolerance is three times as fast, and its error is still far below that of any survey.
_SEARCH_TOLERANCE = 2e-4


class SumOfSquares:
    """The observations, `points`, and their distance from the run of any scenario.

    Only the points that `are_fitted` set the scale of a relative series.
    """

    def __init__(self, solved: SolvedWeb, points: pd.DataFrame, are_fitted: Flags) -> None:
        self._solved, self.points, self.are_fitted = solved, points, are_fitted
        self._group = points["group"].map(solved.state.inputs.position).to_numpy()
        self._series = points.groupby(["series", "type", "group"], sort=False).ngroup().to_numpy()
        self._is_catch = points["type"].str.endswith("catch").to_numpy()
        self._is_relative = points["type"].str.startswith("relative").to_numpy()
        self._year, self._month, self._value, self._weight = (
            points[key].to_numpy() for key in ("year", "month", "value", "weight")
        )

    def predict(self, scenario: Scenario, tolerance: float = TOLERANCE) -> tuple[Floats, Floats]:
        """Run a scenario, and return the prediction for each point, with its scale.

        A prediction is in the unit of its series. The scale converts the model's unit to that unit.
        """
        state = prepare_run(self._solved, scenario)
        state.solver.control["tolerance"] = tolerance
        integrate(state)
        history, group = state.history, self._group
        year, is_yearly = self._year - scenario.start_year, self._month == 0
        month = 12 * year + np.where(is_yearly, _MONTHS_BEFORE_JUNE, self._month) - 1
        at_end, mean = history.biomass[month, group], history.mean_biomass[month, group]
        found = np.where(is_yearly, at_end, mean)
        if self._is_catch.any():
            catch = state.catch_rates() / 12
            yearly = catch.reshape(scenario.years, 12, -1).sum(axis=1)
            caught = np.where(is_yearly, yearly[year, group], catch[month, group])
            found = np.where(self._is_catch, caught, found)
        found = found * state.web.groups["biomass"][group]
        floor = np.where(self._is_relative, 1e-30, _MIN_PREDICTION * self._value)
        logs = np.log(np.maximum(found, floor))
        gaps = (np.log(self._value) - logs) * self.are_fitted
        counts = np.maximum(np.bincount(self._series, self.are_fitted), 1)
        scale = (np.bincount(self._series, gaps) / counts)[self._series]
        scale = np.exp(scale * self._is_relative)
        return np.exp(logs) * scale, scale

    def deviations(self, predicted: Floats) -> Floats:
        """Return the weighted log deviations, whose squares add up to the sum of squares."""
        return np.asarray(np.sqrt(self._weight) * np.log(self._value / predicted))

    def residuals(self, scenario: Scenario) -> Floats:
        """Run a scenario at the search tolerance, and return the fitted points' deviations."""
        return self.deviations(self.predict(scenario, _SEARCH_TOLERANCE)[0])[self.are_fitted]


def aicc(sum_of_squares: float, observations: int, parameters: int) -> float:
    """Return Akaike's information criterion, corrected for small samples."""
    if (spare := observations - parameters - 1) <= 0:
        return math.inf
    fit = observations * math.log(max(sum_of_squares, 1e-300) / observations)
    return fit + 2 * parameters + 2 * parameters * (parameters + 1) / spare
