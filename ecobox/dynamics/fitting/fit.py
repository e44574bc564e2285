"""`fit`: vulnerabilities, and an anomaly of production, from time series."""

import html
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ecobox.arrays import Flags
from ecobox.dynamics.fitting.forcing import driven
from ecobox.dynamics.fitting.parameters import Knobs
from ecobox.dynamics.fitting.selection import Selection, Turns
from ecobox.dynamics.fitting.sum_of_squares import Misfit, aicc
from ecobox.dynamics.run import Run, require_scenario, run_of, start_of
from ecobox.errors import EcoboxError, collect_warnings, warn
from ecobox.massbalance import FoodWeb, require_web
from ecobox.model import Scenario, get_origin, is_number, tidy_series
from ecobox.text import list_names, pluralise, quote, rounded

_STAGES = ("before", "after")


class Fit:
    """What `fit` gives. `scenario` reproduces it, and `run` is that scenario's."""

    def __init__(self, run: Run, misfit: Misfit, knobs: Knobs, turns: Turns) -> None:
        self.run, self.scenario = run, run.scenario
        self._misfit, self._knobs, self._turns = misfit, knobs, turns
        self._scenarios = knobs.scenario({}), run.scenario

    @cached_property
    def points(self) -> pd.DataFrame:
        """Each observation's `value`, with what is predicted `before` and `after` the fit.

        A relative series is `scale` times the fitted run.
        """
        table = self._misfit.points.drop(columns="fleet")
        (before, _), (after, scale) = map(self._misfit.predicted, self._scenarios)
        return table.assign(
            before=before, after=after, scale=scale, is_held_out=~self._misfit.are_fitted
        )

    @cached_property
    def run_before(self) -> Run:
        """The run that the series drive, with nothing fitted."""
        with collect_warnings():  # `run` has given those on its inputs
            return run_of(self.run.web, self.run._solved, self._scenarios[0])

    @cached_property
    def summary(self) -> pd.DataFrame:
        """The fitted years' sum of squares and AICc, and the held-out years' RMSE in logs."""
        fitted, weights, rows = self._misfit.are_fitted, self.points["weight"].to_numpy(), []
        for stage, count in zip(_STAGES, (0, len(self._turns)), strict=True):
            squares = self._misfit.deviations(self.points[stage].to_numpy()) ** 2
            total, later = squares[fitted].sum(), weights[~fitted].sum()
            rmse = np.sqrt(squares[~fitted].sum() / later) if later else np.nan
            rows.append(
                (
                    count,
                    fitted.sum(),
                    total,
                    aicc(total, int(fitted.sum()), count),
                    (~fitted).sum(),
                    rmse,
                )
            )
        columns = [
            "parameters",
            "observations",
            "sum_of_squares",
            "aicc",
            "held_out",
            "held_out_rmse",
        ]
        return pd.DataFrame(rows, pd.Index(_STAGES, name="fit"), columns)

    @cached_property
    def parameters(self) -> pd.DataFrame:
        """In the order that they were chosen."""
        rows = []
        for knob, turn in self._turns.items():
            before, after = (self._knobs.value(knob, x) for x in (0.0, turn))
            is_on_bound = min(turn - knob.low, knob.high - turn) < 1e-3
            kind = "vulnerability" if knob.year is None else "production anomaly"
            rows.append((kind, knob.predator, knob.prey, knob.year, before, after, is_on_bound))
        columns = ["parameter", "predator", "prey", "year", *_STAGES, "is_on_bound"]
        return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(("year", *_STAGES), float))

    @cached_property
    def series(self) -> pd.DataFrame:
        """Each series' part of the sum of squares."""
        points = self.points
        squares = {s: self._misfit.deviations(points[s].to_numpy()) ** 2 for s in _STAGES}
        table = points.assign(observations=1, **squares)[self._misfit.are_fitted]
        by_series = table.groupby(["series", "type", "group"], sort=False)
        return by_series[["observations", *_STAGES]].sum().reset_index()

    def __repr__(self) -> str:
        before, after = map(rounded, self.summary["sum_of_squares"])
        size = pluralise(len(self._turns), "parameter")
        return f"<Fit of {size}: sum of squares from {before} to {after}>"

    def _repr_html_(self) -> str:
        tables = (
            t.to_html(na_rep="", float_format=rounded) for t in (self.summary, self.parameters)
        )
        return f"<p><b>{html.escape(self.run.web.model.name)}</b></p>{''.join(tables)}"


def fit(
    web: FoodWeb,
    series: pd.DataFrame,
    scenario: Scenario | None = None,
    *,
    by: str = "predator",
    count: int | None = None,
    anomaly: int = 0,
    holdout: int | None = None,
    start_year: int | None = None,
    force_catch: bool | None = None,
    progress: Callable[[str, int, int], None] | None = None,
) -> Fit:
    """Fit vulnerabilities `by` "predator" or "link" to series of biomass and catch.

    `count` of them are fitted, the most sensitive first; by default, as many as AICc supports.
    `anomaly` is a number of points for an anomaly of primary production. The last `holdout` years,
    by default a fifth, are kept back to test on. `scenario` has the dynamics to start from, and any
    forcing. `force_catch` makes the catches drive the run; by default they do if nothing else does.
    """
    require_web(web, "fit")
    scenario = Scenario() if scenario is None else scenario
    require_scenario(scenario, "fit")
    _check(scenario, by, count=count, anomaly=anomaly, holdout=holdout)
    solved = start_of(web)
    model = scenario.model or get_origin(web.model).label
    name = scenario.name.removesuffix(", fitted")
    given = scenario.replace(model=model, name=f"{name}, fitted" if name else "Fitted")
    given, points = driven(solved, tidy_series(series), given, start_year, force_catch)
    points, are_fitted, last_year = _held_out(points, holdout)
    if not 0 <= anomaly <= last_year - given.start_year + 1 or anomaly == 1:
        text = f"anomaly is {anomaly}; give from 2 points to one for each year that is fitted."
        raise EcoboxError(text)
    if are_fitted.sum() < anomaly + 3:
        raise EcoboxError(
            f"there are {pluralise(int(are_fitted.sum()), 'observation')} "
            "of biomass or catch to fit "
            "to, which is too few. Add series, or lower holdout or anomaly."
        )
    misfit, knobs = Misfit(solved, points, are_fitted), Knobs(solved, given, anomaly, last_year)
    misfit.residuals(given)  # so that a scenario that cannot be run says why
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        selection = Selection(
            lambda turns: misfit.residuals(knobs.scenario(turns)),
            int(are_fitted.sum()),
            threads,
            progress or (lambda *_: None),
        )
        turns = selection.stepwise(knobs.anomaly, knobs.vulnerabilities(by), count)
    return Fit(run_of(web, solved, knobs.scenario(turns)), misfit, knobs, turns)


def _check(scenario: Scenario, by: str, **counts: Any) -> None:
    if scenario.alternatives:
        raise EcoboxError("a fit starts from one scenario; leave out the alternatives.")
    if by not in ("predator", "link"):
        raise EcoboxError(f'by is {quote(by)}; it can be "predator" or "link".')
    for key, number in counts.items():
        if number is not None and not (is_number(number) and number in range(10_000)):
            raise EcoboxError(f"{key} is {number!r}; give a whole number, 0 or more.")


def _held_out(points: pd.DataFrame, holdout: int | None) -> tuple[pd.DataFrame, Flags, int]:
    """The points that can be used, which of them are fitted, and the last year that is."""
    if points.empty:
        raise EcoboxError("the series have no biomass or catch to fit to, only drivers.")
    first, last = int(points["year"].min()), int(points["year"].max())
    last -= (last - first + 1) // 5 if holdout is None else holdout
    if last < first:
        years = pluralise(int(points["year"].max()) - first + 1, "year")
        raise EcoboxError(
            f"holdout is {holdout}, which leaves none of the {years} to fit; lower it."
        )
    earliest = points.groupby(["series", "type", "group"])["year"].transform("min")
    has_no_scale = points["type"].str.startswith("relative") & (earliest > last)
    if has_no_scale.any():
        names = list_names(points.loc[has_no_scale, "series"].unique())
        warn(f"the relative series {names} lie wholly in the held-out years, and are not used.")
    points = points[~has_no_scale].reset_index(drop=True)
    return points, (points["year"] <= last).to_numpy(), last
