"""`fit`: estimate vulnerabilities and a primary production anomaly from time series."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import pandas as pd

from ecobox.arrays import Flags
from ecobox.dynamics.fitting.forced_scenario import build_forced_scenario
from ecobox.dynamics.fitting.parameters import FitParameters
from ecobox.dynamics.fitting.results import Fit
from ecobox.dynamics.fitting.stepwise_search import StepwiseSearch
from ecobox.dynamics.fitting.sum_of_squares import SumOfSquares
from ecobox.dynamics.run import prepare_baseline, require_scenario, run_scenario
from ecobox.errors import EcoboxError, warn
from ecobox.massbalance import FoodWeb, require_web
from ecobox.model import Scenario, get_origin, is_number, tidy_series
from ecobox.text import list_names, pluralise, quote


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
    """Fit vulnerabilities, and optionally a primary production anomaly, to time series.

    Series of effort, F, forced catch, forced biomass and discarding drive the run. Series of
    biomass and catch are the observations.

    Parameters
    ----------
    web : FoodWeb
        The Ecopath baseline, from `balance`.
    series : pandas.DataFrame
        The time series, as `load_series` returns them: the columns ``year``, ``type``, ``group``
        and ``value``, and optionally ``series``, ``fleet``, ``month`` and ``weight``.
    scenario : Scenario, optional
        The Ecosim settings to start from, and any other changes. It cannot have alternatives.
    by : {"predator", "link"}, default "predator"
        Fit one vulnerability for each predator, or one for each predator-prey link. The fit keeps
        them between 1.01 and 100.
    count : int, optional
        The number of vulnerabilities to fit, the most sensitive first. By default, as many as
        lower the AICc, up to 12. With the anomaly's points, there are never more parameters than
        the number of fitted observations less 2.
    anomaly : int, default 0
        The number of points of a primary production anomaly, spread over the fitted years. Give 0
        for no anomaly, or at least 2. The anomaly is 1 after the fitted years.
    holdout : int, optional
        The number of years at the end that are not fitted, and only test the prediction. By
        default, a fifth of the years with observations. Give 0 to fit every year.
    start_year : int, optional
        The year that the model describes. By default, the scenario's start year if that is not 1,
        and otherwise the first year of the series.
    force_catch : bool, optional
        Whether the catch series drive the run, instead of being fitted. By default they do if no
        other series or change sets the fishing.
    progress : callable, optional
        Called as ``progress("Fitting", done, total)``.

    Returns
    -------
    Fit
        The fitted scenario and its run, the parameters, and the goodness of fit.

    Raises
    ------
    EcoboxError
        If a series names an unknown group or fleet, or if there are too few observations.

    Warns
    -----
    InputWarning
        If a series is not used or seems to be in another unit, or if there are too few
        observations for `count`.

    Notes
    -----
    As in EwE, the sum of squares is SS = Σ weight·z², where z = ln(observed / predicted). For a
    relative series, the mean of z over the fitted years is subtracted. A yearly biomass is compared
    with the biomass at the start of June, and a catch with the total of its year or month.

    Each step adds the vulnerability that promises to lower SS most, and fits all of them again. The
    search is local, so a better fit may exist. The AICc treats the observations as independent,
    which favours too many parameters.

    Examples
    --------
    >>> path = ecobox.example_path("bay")
    >>> model = ecobox.load(path)
    >>> series = ecobox.load_series(path.parent / "data" / "bay_history.csv", model)
    >>> fit = ecobox.fit(ecobox.balance(model), series, count=1)
    >>> fit.parameters["predator"].tolist()
    ['Grouper']
    """
    require_web(web, "fit")
    scenario = Scenario() if scenario is None else scenario
    require_scenario(scenario, "fit")
    _check_arguments(scenario, by, count=count, anomaly=anomaly, holdout=holdout)
    solved = prepare_baseline(web)
    model = scenario.model or get_origin(web.model).label
    name = scenario.name.removesuffix(", fitted")
    given = scenario.replace(model=model, name=f"{name}, fitted" if name else "Fitted")
    series = tidy_series(series)
    given, points = build_forced_scenario(solved, series, given, start_year, force_catch)
    points, are_fitted, last_year = _hold_out(points, holdout)
    if not 0 <= anomaly <= last_year - given.start_year + 1 or anomaly == 1:
        text = f"anomaly is {anomaly}; give at least 2 points, and at most one per fitted year."
        raise EcoboxError(text)
    if are_fitted.sum() < anomaly + 3:
        size = pluralise(int(are_fitted.sum()), "observation")
        text = f"the fitted years have {size} of biomass or catch, which is too few."
        raise EcoboxError(f"{text} Add series, or lower holdout or anomaly.")
    objective = SumOfSquares(solved, points, are_fitted)
    parameters = FitParameters(solved, given, anomaly, last_year)
    candidates = parameters.list_vulnerabilities(by)
    objective.residuals(given)  # if the scenario cannot be run, this raises the reason
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        search = StepwiseSearch(
            lambda offsets: objective.residuals(parameters.build_scenario(offsets)),
            int(are_fitted.sum()),
            threads,
            progress or (lambda *_: None),
        )
        offsets = search.run(parameters.anomaly, candidates, count)
    if (fitted := len(offsets) - len(parameters.anomaly)) < min(count or 0, len(candidates)):
        size = pluralise(int(are_fitted.sum()), "observation")
        warn(f"count is {count}, but {size} are enough to fit only {fitted}.")
    run = run_scenario(web, solved, parameters.build_scenario(offsets))
    return Fit(run, objective, parameters, offsets)


def _check_arguments(scenario: Scenario, by: str, **counts: Any) -> None:
    if scenario.alternatives:
        raise EcoboxError("a fit starts from one scenario; leave out the alternatives.")
    if by not in ("predator", "link"):
        raise EcoboxError(f'by is {quote(by)}; it can be "predator" or "link".')
    for key, number in counts.items():
        is_default = number is None and key != "anomaly"
        if not is_default and not (is_number(number) and number in range(10_000)):
            raise EcoboxError(f"{key} is {number!r}; give a whole number, 0 or more.")


def _hold_out(points: pd.DataFrame, holdout: int | None) -> tuple[pd.DataFrame, Flags, int]:
    """Return the usable observations, flags for those that are fitted, and the last fitted year."""
    if points.empty:
        raise EcoboxError("the series only force the run; add a biomass or catch series to fit to.")
    first, last = int(points["year"].min()), int(points["year"].max())
    last -= (last - first + 1) // 5 if holdout is None else holdout
    if last < first:
        years = pluralise(int(points["year"].max()) - first + 1, "year")
        raise EcoboxError(f"holdout is {holdout}, but the series cover only {years}; lower it.")
    earliest = points.groupby(["series", "type", "group"])["year"].transform("min")
    has_no_scale = points["type"].str.startswith("relative") & (earliest > last)
    if has_no_scale.any():
        names = list_names(points.loc[has_no_scale, "series"].unique())
        warn(f"the fit does not use the relative series {names}: all values are in held-out years.")
    points = points[~has_no_scale].reset_index(drop=True)
    return points, (points["year"] <= last).to_numpy(), last
