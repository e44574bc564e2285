"""`Fit`: the tables that describe a fit to time series."""

import html
from functools import cached_property

import numpy as np
import pandas as pd

from ecobox.dynamics.fitting.parameters import FitParameters, Offsets
from ecobox.dynamics.fitting.sum_of_squares import SumOfSquares, aicc
from ecobox.dynamics.run import Run, run_scenario
from ecobox.errors import collect_warnings
from ecobox.text import pluralise, rounded

_STAGES = ("before", "after")


class Fit:
    """A fit to time series, as `fit` returns it.

    In every table, "before" is the run with the starting parameters, and "after" is the fitted run.

    Attributes
    ----------
    summary : pandas.DataFrame
        The sum of squares, the AICc and the error in the held-out years.
    parameters : pandas.DataFrame
        The fitted vulnerabilities and anomaly points.
    series : pandas.DataFrame
        Each series' contribution to the sum of squares.
    points : pandas.DataFrame
        Each observation and its predictions.
    scenario : Scenario
        The scenario that reproduces the fit. Save it with `save`, or extend it to look ahead.
    run : Run
        The run of that scenario.
    run_before : Run
        The run with the same forcing, before fitting.

    Examples
    --------
    >>> path = ecobox.example_path("bay")
    >>> model = ecobox.load(path)
    >>> series = ecobox.load_series(path.parent / "data" / "bay_history.csv", model)
    >>> fit = ecobox.fit(ecobox.balance(model), series, count=1)
    >>> before, after = fit.summary["sum_of_squares"]
    >>> after < before
    True
    """

    def __init__(
        self, run: Run, objective: SumOfSquares, parameters: FitParameters, offsets: Offsets
    ) -> None:
        self.run, self.scenario = run, run.scenario
        self._objective, self._parameters, self._offsets = objective, parameters, offsets
        self._scenarios = parameters.build_scenario({}), run.scenario

    @cached_property
    def points(self) -> pd.DataFrame:
        """Each observation, with its predictions.

        One row for each observation. Columns:

        - ``series``, ``type``, ``group``, ``year``, ``month``, ``weight``: as in the time series.
          ``month`` is 0 for a yearly value.
        - ``value``, ``before``, ``after``: the observation and the two predictions, in the unit of
          the series.
        - ``scale``: the factor from the fitted run to a relative series; 1 for an absolute series.
        - ``is_held_out``: whether the observation was left out of the fit.
        """
        table = self._objective.points.drop(columns="fleet")
        (before, _), (after, scale) = map(self._objective.predict, self._scenarios)
        is_held_out = ~self._objective.are_fitted
        return table.assign(before=before, after=after, scale=scale, is_held_out=is_held_out)

    @cached_property
    def run_before(self) -> Run:
        """The run that the time series drive, with the starting parameters."""
        with collect_warnings():  # the fitted run has already warned of the inputs
            return run_scenario(self.run.web, self.run._solved, self._scenarios[0])

    @cached_property
    def summary(self) -> pd.DataFrame:
        """The goodness of fit, before and after fitting.

        Index: ``fit``, which is "before" or "after". Columns:

        - ``parameters``, ``observations``: the numbers of each that were fitted.
        - ``sum_of_squares``: of the weighted log deviations in the fitted years.
        - ``aicc``: Akaike's information criterion, corrected for small samples. Lower is better.
        - ``held_out``: the number of observations that were not fitted.
        - ``held_out_rmse``: their weighted root mean square log deviation. If fitting raises it,
          the model is overfitted.
        """
        fitted, weights, rows = self._objective.are_fitted, self.points["weight"].to_numpy(), []
        for stage, count in zip(_STAGES, (0, len(self._offsets)), strict=True):
            squares = self._objective.deviations(self.points[stage].to_numpy()) ** 2
            total, later = squares[fitted].sum(), weights[~fitted].sum()
            rmse = np.sqrt(squares[~fitted].sum() / later) if later else np.nan
            row = {"parameters": count, "observations": fitted.sum(), "sum_of_squares": total}
            row["aicc"] = aicc(total, int(fitted.sum()), count)
            rows.append(row | {"held_out": (~fitted).sum(), "held_out_rmse": rmse})
        return pd.DataFrame(rows, pd.Index(_STAGES, name="fit"))

    @cached_property
    def parameters(self) -> pd.DataFrame:
        """The fitted parameters, in the order in which they were chosen.

        One row for each parameter. Columns:

        - ``parameter``: "vulnerability" or "production anomaly".
        - ``predator``, ``prey``: the link. ``prey`` is empty in a fit by predator.
        - ``year``: the year of an anomaly point.
        - ``before``, ``after``: the vulnerability, or the factor on primary production. For a
          predator whose links differ, it is the vulnerability of the median link.
        - ``is_on_bound``: whether the value is at the end of its allowed range.
        """
        rows = []
        for p, offset in self._offsets.items():
            before, after = (self._parameters.value(p, x) for x in (0.0, offset))
            is_on_bound = min(offset - p.low, p.high - offset) < 1e-3
            kind = "vulnerability" if p.year is None else "production anomaly"
            rows.append((kind, p.predator, p.prey, p.year, before, after, is_on_bound))
        columns = ["parameter", "predator", "prey", "year", *_STAGES, "is_on_bound"]
        return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(("year", *_STAGES), float))

    @cached_property
    def series(self) -> pd.DataFrame:
        """Each series' contribution to the sum of squares.

        One row for each ``series``, ``type`` and ``group``. ``observations`` is the number of
        fitted values, and ``before`` and ``after`` are their sums of squares.
        """
        points = self.points
        squares = {s: self._objective.deviations(points[s].to_numpy()) ** 2 for s in _STAGES}
        table = points.assign(observations=1, **squares)[self._objective.are_fitted]
        by_series = table.groupby(["series", "type", "group"], sort=False)
        return by_series[["observations", *_STAGES]].sum().reset_index()

    def __repr__(self) -> str:
        before, after = map(rounded, self.summary["sum_of_squares"])
        size = pluralise(len(self._offsets), "parameter")
        return f"<Fit of {size}: sum of squares from {before} to {after}>"

    def _repr_html_(self) -> str:
        frames = self.summary, self.parameters
        tables = (frame.to_html(na_rep="", float_format=rounded) for frame in frames)
        return f"<p><b>{html.escape(self.run.web.model.name)}</b></p>{''.join(tables)}"
