"""Fitting the three yield curves to catch and effort."""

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
from ecobox.yields.inputs import NOT_NEGATIVE, POSITIVE, check, numbers

EQUILIBRIUM = (
    "These fits assume that the stock was in equilibrium with each year's effort. Where effort has "
    "been rising, they overestimate MSY."
)
_POINTS = ("msy", "effort_msy", "effort_01", "catch_01")
_MOST_ROWS, _MOST_SAMPLES = 2000, 20_000
# The range searched for decline × the largest effort. At its ends the curve is a line, or a step.
_BENDS = np.geomspace(1e-4, 1e3, 57)


@dataclass(frozen=True)
class CurveFits:
    """`table` has a row a curve, with 95% bootstrap limits; `notes` is what to be wary of.

    `rmse` and `r_squared` are of the catch for every curve, however it was fitted.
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
    """Schaefer, Fox and the asymptotic model, with intervals from resampling the years.

    The first two are fitted in the classical way, by regressing catch per effort (or its logarithm)
    on effort, unless `on="catch"`. The asymptotic model is always fitted to the catch.
    """
    catch = numbers("catch", catch, NOT_NEGATIVE)
    effort = numbers("effort", effort, POSITIVE, len(catch))
    if on not in ("cpue", "catch"):
        raise EcoboxError(f'on is {quote(on)}; it can be "cpue" or "catch".')
    whole = (
        lambda x: x == 0 or x in range(100, _MOST_SAMPLES + 1),
        f"a whole number from 100 to {_MOST_SAMPLES:,}, or 0 for no intervals",
    )
    check(
        [
            ("samples", samples, whole),
            ("seed", seed, (lambda x: 0 <= x == int(x), "a whole number")),
        ]
    )
    if len(np.unique(effort)) < 4:
        raise EcoboxError("too few points: the fits need 4 different efforts or more.")
    if len(catch) > _MOST_ROWS:
        raise EcoboxError(f"there are {len(catch):,} rows, and the limit is {_MOST_ROWS:,}.")

    draws = np.random.default_rng(int(seed)).integers(len(catch), size=(int(samples), len(catch)))
    draws = np.vstack([np.arange(len(catch)), draws[np.ptp(effort[draws], axis=1) > 0]])
    curves, rows, notes, by_cpue = {}, {}, [], []
    for name, kind in CURVES.items():
        has_no_logarithm = kind is Fox and not catch.all()
        fit = _on_catch if on == "catch" or kind is Asymptotic or has_no_logarithm else _on_cpue
        by_cpue += [kind.title] * (fit is _on_cpue)
        blocks = np.array_split(draws, 1 + draws.size // 200_000)
        level, decline = np.hstack([fit(kind, catch[block], effort[block]) for block in blocks])
        if not 0 < decline[0] < np.inf:
            shape = (
                "shows no rise with effort"
                if decline[0] > 0
                else "per effort does not fall as effort rises"
            )
            notes.append(f"The {kind.title} curve cannot be fitted: the catch {shape}.")
            continue
        curves[name] = curve = kind(float(level[0]), float(decline[0]))
        rows[name] = _row(curve, catch, effort) | _limits(kind, level[1:], decline[1:])
        notes += _cautions(curve, effort)
    if not curves:
        raise EcoboxError(
            "catch per effort does not fall as effort rises, so no curve can be fitted."
        )
    if by_cpue:
        notes.append(
            f"Fitting to catch per effort, as is usual, gives "
            f"{join_words(by_cpue)} a larger error in "
            "the catch; on=catch compares like with like."
        )
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("curve")
    return CurveFits(curves, (*notes, EQUILIBRIUM), table, catch, effort)


def _on_cpue(kind: type[YieldCurve], catch: Floats, effort: Floats) -> Floats:
    """Both fits take a row for each sample, and return the two parameters of each."""
    cpue = np.log(catch / effort) if kind is Fox else catch / effort
    spread = effort - effort.mean(axis=1, keepdims=True)
    slope = (spread * cpue).sum(axis=1) / (spread**2).sum(axis=1)
    intercept = cpue.mean(axis=1) - slope * effort.mean(axis=1)
    level = np.exp(intercept.clip(-60, 60)) if kind is Fox else intercept
    decline = -slope if kind is Fox else -slope / np.maximum(intercept, 1e-300)
    return np.array([level, np.where(decline * effort.max(axis=1) > 1e-9, decline, 0)])


def _on_catch(kind: type[YieldCurve], catch: Floats, effort: Floats) -> Floats:
    """The level follows directly from the decline, which is found by narrowing a grid."""
    relative = effort / effort.max(axis=1, keepdims=True)

    def fitted(log_bend: Floats) -> tuple[Floats, Floats]:
        x = np.exp(log_bend)[:, None] * relative
        shape = relative * (1 - x if kind is Schaefer else kind.relative_cpue(x))
        level = np.maximum((shape * catch).sum(axis=1), 0) / np.maximum(
            (shape**2).sum(axis=1), 1e-300
        )
        return level, ((level[:, None] * shape - catch) ** 2).sum(axis=1)

    grid = np.log(_BENDS)
    errors = np.array([fitted(np.full(len(catch), point))[1] for point in grid])
    best, step = grid[errors.argmin(axis=0)], grid[1] - grid[0]
    is_line, is_step = best == grid[0], errors[-1] <= errors.min(axis=0) * (1 + 1e-9)
    for _ in range(32):
        step /= 2
        tries = best + step * np.array([[0], [-1], [1]])
        best = tries[
            np.argmin([fitted(points)[1] for points in tries], axis=0), np.arange(len(best))
        ]
    bend = np.select([is_line, is_step], [0, np.inf], np.exp(best))
    return np.asarray(np.array([fitted(best)[0], bend]) / effort.max(axis=1))


def _row(curve: YieldCurve, catch: Floats, effort: Floats) -> dict[str, float]:
    unexplained, total = ((curve.catch(effort) - catch) ** 2).mean(), catch.var()
    return {point: getattr(curve, point) for point in _POINTS} | {
        "rmse": float(np.sqrt(unexplained)),
        "r_squared": float(1 - unexplained / total) if total else np.nan,
        "cpue_at_zero": curve.cpue_at_zero,
        "decline": curve.decline,
    }


def _limits(kind: type[YieldCurve], level: Floats, decline: Floats) -> dict[str, float]:
    """A sample that never bends has its top at infinity. One that is a step has no parameters."""
    if not len(level):
        return {}
    unit = kind(1, 1)
    limits: dict[str, float] = {}
    with np.errstate(divide="ignore", invalid="ignore"):
        scales = {"effort": 1 / decline, "catch": np.where(decline > 0, level / decline, np.inf)}
    for point in _POINTS:
        scale = scales["effort" if point.startswith("effort") else "catch"]
        value = getattr(unit, point)
        values = (
            np.full(len(level), np.inf) if np.isinf(value) else value * scale[np.isfinite(decline)]
        )
        ends = (
            np.quantile(values, [0.025, 0.975], method="nearest") if len(values) else [np.nan] * 2
        )
        limits |= {f"{point}_low": float(ends[0]), f"{point}_high": float(ends[1])}
    return limits


def _cautions(curve: YieldCurve, effort: Floats) -> Iterator[str]:
    top, point = (
        (curve.effort_01, "f_0.1") if isinstance(curve, Asymptotic) else (curve.effort_msy, "MSY")
    )
    if effort.max() < top:
        yield (
            f"The data do not reach the top of the {curve.title} curve: effort goes up to "
            f"{rounded(effort.max())}, and {point} needs {rounded(top)}. It is an extrapolation."
        )
    elif effort.min() > top:
        yield f"All the data lie beyond the {curve.title} curve's {point}. It is an extrapolation."
