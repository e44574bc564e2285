"""How far a run lies from what was observed, by EwE's sum of squares."""

import math

import numpy as np
import pandas as pd

from ecobox.arrays import Flags, Floats
from ecobox.dynamics.engine import TOLERANCE
from ecobox.dynamics.run import prepare_run, run_through
from ecobox.massbalance import SolvedWeb
from ecobox.model import Scenario

# EwE compares a year's biomass with that at the start of June.
_MONTHS_BEFORE_JUNE = 5
# A prediction of nothing, as of a catch in a closure, counts as this share of the observation.
_LEAST_SHARE = 1e-6
# While searching, an error far under that of any survey will do, and is three times as fast.
_SEARCH_TOLERANCE = 2e-4


class Misfit:
    """`points` are the observations. Only those that `are_fitted` set a relative series' scale."""

    def __init__(self, solved: SolvedWeb, points: pd.DataFrame, are_fitted: Flags) -> None:
        self._solved, self.points, self.are_fitted = solved, points, are_fitted
        self._group = points["group"].map(solved.state.inputs.position).to_numpy()
        self._series = points.groupby(["series", "type", "group"], sort=False).ngroup().to_numpy()
        self._is_catch = points["type"].str.endswith("catch").to_numpy()
        self._is_relative = points["type"].str.startswith("relative").to_numpy()
        self._year, self._month, self._value, self._weight = (
            points[key].to_numpy() for key in ("year", "month", "value", "weight")
        )

    def predicted(self, scenario: Scenario, tolerance: float = TOLERANCE) -> tuple[Floats, Floats]:
        """In the units of each series; and how many of those make one of the model's."""
        course = prepare_run(self._solved, scenario)
        course.solver.control["tolerance"] = tolerance
        run_through(course, self._solved, scenario.start_year)
        history, group = course.history, self._group
        year, is_yearly = self._year - scenario.start_year, self._month == 0
        month = 12 * year + np.where(is_yearly, _MONTHS_BEFORE_JUNE, self._month) - 1
        found = np.where(
            is_yearly, history.biomass[month, group], history.mean_biomass[month, group]
        )
        if self._is_catch.any():
            catch = course.catch_rates() / 12
            yearly = catch.reshape(scenario.years, 12, -1).sum(axis=1)
            found = np.where(
                self._is_catch, np.where(is_yearly, yearly[year, group], catch[month, group]), found
            )
        found = found * course.web.groups["biomass"][group]
        logs = np.log(
            np.maximum(found, np.where(self._is_relative, 1e-30, _LEAST_SHARE * self._value))
        )
        gaps = (np.log(self._value) - logs) * self.are_fitted
        counts = np.maximum(np.bincount(self._series, self.are_fitted), 1)
        scale = (np.bincount(self._series, gaps) / counts)[self._series]
        scale = np.exp(scale * self._is_relative)
        return np.exp(logs) * scale, scale

    def deviations(self, predicted: Floats) -> Floats:
        """Weighted, so that their squares sum to the sum of squares."""
        return np.asarray(np.sqrt(self._weight) * np.log(self._value / predicted))

    def residuals(self, scenario: Scenario) -> Floats:
        return self.deviations(self.predicted(scenario, _SEARCH_TOLERANCE)[0])[self.are_fitted]


def aicc(sum_of_squares: float, observations: int, parameters: int) -> float:
    if (spare := observations - parameters - 1) <= 0:
        return math.inf
    fit = observations * math.log(max(sum_of_squares, 1e-300) / observations)
    return fit + 2 * parameters + 2 * parameters * (parameters + 1) / spare
