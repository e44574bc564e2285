"""Fit the three yield curves to catch and effort data."""

import html
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.text import join_words, quote, rounded
from ecobox.yields.curves import CURVES, Asymptotic, Fox, Schaefer, YieldCurve
from ecobox.yields.inputs import NOT_NEGATIVE, POSITIVE, Rule, as_array, validate

_EQUILIBRIUM_NOTE = (
    "These fits assume that the stock was in equilibrium with each year's effort. If effort has "
    "been rising, they overestimate MSY."
)
_CPUE_DOES_NOT_FALL = "catch per unit effort does not fall as effort rises"
_REFERENCE_POINTS = ("msy", "effort_msy", "effort_01", "catch_01")
_MAX_ROWS, _MAX_SAMPLES = 2000, 20_000
_SAMPLES: Rule = (
    lambda x: x == 0 or x in range(100, _MAX_SAMPLES + 1),
    f"a whole number from 100 to {_MAX_SAMPLES:,}, or 0 for no intervals",
)
_SEED: Rule = (lambda x: 0 <= x == int(x), "a whole number of 0 or more")
# The values tried for decline × the largest effort. The first makes the curve a straight line, and
# the last makes it a step.
_SCALED_DECLINES = np.geomspace(1e-4, 1e3, 57)


@dataclass(frozen=True)
class CurveFits:
    """The yield curves that were fitted to catch and effort, as returned by `fit_curves`.

    Attributes
    ----------
    curves : dict
        The fitted `Schaefer`, `Fox` and `Asymptotic` curves, under the keys "schaefer", "fox" and
        "asymptotic". A curve that cannot be fitted is left out.
    notes : tuple of str
        Cautions about the fits.
    table : pandas.DataFrame
        One row for each fitted curve, with the index ``curve``. Catch and effort are in the units
        of the data. The columns are:

        - ``msy``, ``effort_msy``: the maximum sustainable yield, and the effort that takes it.
        - ``effort_01``, ``catch_01``: the effort f_0.1, and the catch there.
        - ``rmse``, ``r_squared``: the root mean square error and R² of the catch, however the
          curve was fitted.
        - ``cpue_at_zero``, ``decline``: the parameters of the curve.
        - ``msy_low``, ``msy_high`` and so on: the 95% bootstrap interval of each of the first four
          columns, unless ``samples=0``.
    catch, effort : numpy.ndarray
        The data.
    """

    curves: Mapping[str, YieldCurve]
    notes: tuple[str, ...]
    table: pd.DataFrame = field(repr=False)
    catch: Floats = field(repr=False)
    effort: Floats = field(repr=False)

    def _repr_html_(self) -> str:
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in self.notes)
        return self.table.to_html(float_format=lambda x: rounded(x, 4)) + notes


def fit_curves(
    catch: Any,
    effort: Any,
    on: Literal["cpue", "catch"] = "cpue",
    samples: int = 1000,
    seed: int = 0,
) -> CurveFits:
    """Fit the Schaefer, Fox and asymptotic yield curves to catch and effort data.

    Parameters
    ----------
    catch : array-like
        The catch in each year, in any unit. Each is 0 or more. The limit is 2,000 years.
    effort : array-like
        The fishing effort in the same years, in any unit. Each is above 0, and there must be at
        least 4 different values.
    on : {"cpue", "catch"}, default "cpue"
        With "cpue", the Schaefer curve is fitted by regressing catch per unit effort (CPUE) on
        effort, and the Fox curve by regressing its logarithm. With "catch", both are fitted by
        least squares on the catch. The asymptotic curve is always fitted to the catch, and so is
        the Fox curve if any catch is 0.
    samples : int, default 1000
        The number of bootstrap samples of the years, from 100 to 20,000. With 0, there are no
        intervals.
    seed : int, default 0
        The seed of the random numbers.

    Returns
    -------
    CurveFits
        The ``curves``, a ``table`` of their reference points, and ``notes`` of caution.

    Raises
    ------
    EcoboxError
        If an input is not valid, or if none of the curves can be fitted.

    See Also
    --------
    Schaefer, Fox, Asymptotic : The equations of the curves.
    economics : Costs and profit along a fitted curve.

    Notes
    -----
    All three curves assume that the stock was in equilibrium with each year's effort. If effort
    has been rising, they overestimate MSY.

    References
    ----------
    Pauly, D. 1981. The nature, investigation and management of tropical multispecies fisheries.

    Examples
    --------
    >>> catch, effort = [45, 51, 56, 66, 58], [513, 661, 919, 1158, 1970]
    >>> fits = ecobox.yields.fit_curves(catch, effort, samples=0)
    >>> fits.table["msy"].round(1).to_dict()
    {'schaefer': 68.6, 'fox': 63.2, 'asymptotic': 62.3}
    """
    catch = as_array("catch", catch, NOT_NEGATIVE)
    effort = as_array("effort", effort, POSITIVE, len(catch))
    if on not in ("cpue", "catch"):
        raise EcoboxError(f'on is {quote(on)}. It must be "cpue" or "catch".')
    validate(("samples", samples, _SAMPLES), ("seed", seed, _SEED))
    if len(np.unique(effort)) < 4:
        raise EcoboxError("there are too few points. Give at least 4 different values of effort.")
    if len(catch) > _MAX_ROWS:
        raise EcoboxError(f"there are {len(catch):,} rows, and the limit is {_MAX_ROWS:,}.")

    # The first row is the data as given, and each further row is a bootstrap sample of the years.
    years = np.random.default_rng(int(seed)).integers(len(catch), size=(int(samples), len(catch)))
    years = np.vstack([np.arange(len(catch)), years[np.ptp(effort[years], axis=1) > 0]])
    blocks = np.array_split(years, 1 + years.size // 200_000)
    curves, rows, notes, fitted_to_cpue = {}, {}, [], []
    for name, kind in CURVES.items():
        uses_cpue = on == "cpue" and (kind is Schaefer or (kind is Fox and catch.all()))
        fitted_to_cpue += [f"the {kind.title} curve"] if uses_cpue else []
        fit = _fit_to_cpue if uses_cpue else _fit_to_catch
        cpue, decline = np.hstack([fit(kind, catch[block], effort[block]) for block in blocks])
        if not 0 < decline[0] < np.inf:
            why = "the catch does not rise with effort" if decline[0] > 0 else _CPUE_DOES_NOT_FALL
            notes.append(f"The {kind.title} curve cannot be fitted, because {why}.")
            continue
        curves[name] = curve = kind(float(cpue[0]), float(decline[0]))
        rows[name] = _summarise_fit(curve, catch, effort) | _intervals(kind, cpue[1:], decline[1:])
        notes += _note_extrapolation(curve, effort)
    if not curves:
        raise EcoboxError(f"{_CPUE_DOES_NOT_FALL}, so no curve can be fitted.")
    if fitted_to_cpue:
        notes.append(
            f"Fitting {join_words(fitted_to_cpue)} to catch per unit effort is usual, but gives a "
            "larger error in the catch. To compare the curves fairly, use on=catch."
        )
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("curve")
    return CurveFits(curves, (*notes, _EQUILIBRIUM_NOTE), table, catch, effort)


def _fit_to_cpue(kind: type[YieldCurve], catch: Floats, effort: Floats) -> Floats:
    """Regress CPUE, or its logarithm, on effort. Return both parameters for each row of data."""
    cpue = np.log(catch / effort) if kind is Fox else catch / effort
    centred = effort - effort.mean(axis=1, keepdims=True)
    slope = (centred * cpue).sum(axis=1) / (centred**2).sum(axis=1)
    intercept = cpue.mean(axis=1) - slope * effort.mean(axis=1)
    cpue_at_zero = np.exp(intercept.clip(-60, 60)) if kind is Fox else intercept
    decline = -slope if kind is Fox else -slope / np.maximum(intercept, 1e-300)
    return np.array([cpue_at_zero, np.where(decline * effort.max(axis=1) > 1e-9, decline, 0)])


def _fit_to_catch(kind: type[YieldCurve], catch: Floats, effort: Floats) -> Floats:
    """Fit by least squares on the catch. Return both parameters for each row of data.

    The best `cpue_at_zero` follows directly from `decline`, which is found by narrowing a grid.
    """
    relative = effort / effort.max(axis=1, keepdims=True)

    def fit_height(log_decline: Floats) -> tuple[Floats, Floats]:
        """Return the best height for a curve with this decline, and its sum of squares."""
        x = np.exp(log_decline)[:, None] * relative
        shape = relative * (1 - x if kind is Schaefer else kind.relative_cpue(x))
        squares = np.maximum((shape**2).sum(axis=1), 1e-300)
        height = np.maximum((shape * catch).sum(axis=1), 0) / squares
        return height, ((height[:, None] * shape - catch) ** 2).sum(axis=1)

    grid = np.log(_SCALED_DECLINES)
    errors = np.array([fit_height(np.full(len(catch), point))[1] for point in grid])
    best, step = grid[errors.argmin(axis=0)], grid[1] - grid[0]
    is_line, is_step = best == grid[0], errors[-1] <= errors.min(axis=0) * (1 + 1e-9)
    for _ in range(32):
        step /= 2
        trials = best + step * np.array([[0], [-1], [1]])
        choice = np.argmin([fit_height(points)[1] for points in trials], axis=0)
        best = trials[choice, np.arange(len(best))]
    decline = np.select([is_line, is_step], [0, np.inf], np.exp(best))
    return np.asarray(np.array([fit_height(best)[0], decline]) / effort.max(axis=1))


def _summarise_fit(curve: YieldCurve, catch: Floats, effort: Floats) -> dict[str, float]:
    unexplained, total = ((curve.catch(effort) - catch) ** 2).mean(), catch.var()
    return {point: getattr(curve, point) for point in _REFERENCE_POINTS} | {
        "rmse": float(np.sqrt(unexplained)),
        "r_squared": float(1 - unexplained / total) if total else np.nan,
        "cpue_at_zero": curve.cpue_at_zero,
        "decline": curve.decline,
    }


def _intervals(kind: type[YieldCurve], cpue: Floats, decline: Floats) -> dict[str, float]:
    """Return the 95% interval of each reference point, from the bootstrap samples' parameters.

    A sample whose curve is a straight line has its maximum at infinity. A sample whose curve is a
    step has no parameters, and is left out.
    """
    if not len(cpue):
        return {}
    with np.errstate(divide="ignore", invalid="ignore"):
        effort_scale, catch_scale = 1 / decline, np.where(decline > 0, cpue / decline, np.inf)
    limits: dict[str, float] = {}
    for point in _REFERENCE_POINTS:
        scale = (effort_scale if point.startswith("effort") else catch_scale)[np.isfinite(decline)]
        unscaled = getattr(kind(1, 1), point)
        values = np.full(len(cpue), np.inf) if np.isinf(unscaled) else unscaled * scale
        ends = np.quantile(values if len(values) else [np.nan], [0.025, 0.975], method="nearest")
        limits |= {f"{point}_low": float(ends[0]), f"{point}_high": float(ends[1])}
    return limits


def _note_extrapolation(curve: YieldCurve, effort: Floats) -> Iterator[str]:
    has_msy = not isinstance(curve, Asymptotic)
    point, needed = ("MSY", curve.effort_msy) if has_msy else ("f_0.1", curve.effort_01)
    start = f"The {point} of the {curve.title} curve is an extrapolation."
    if effort.max() < needed:
        reach = f"the data reach only {rounded(effort.max())}"
        yield f"{start} It lies at an effort of {rounded(needed)}, but {reach}."
    elif effort.min() > needed:
        yield f"{start} It lies at a lower effort than any in the data."
