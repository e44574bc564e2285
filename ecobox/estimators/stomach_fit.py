"""Fitting the daily cycle of stomach contents to a 24-hour sample, and from there to Q/B."""

from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any, Literal

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import warn
from ecobox.estimators.clock import Times
from ecobox.estimators.consumption import qb_from_rations
from ecobox.estimators.inputs import CountSample, Positive, enough, require
from ecobox.estimators.registry import estimator
from ecobox.estimators.result import Estimate, lognormal, t_quantile
from ecobox.estimators.stomach import Cycle, StomachCycle
from ecobox.text import join_words

_EVACUATION_LIMITS = (0.002, 6.0)
_EVACUATIONS_TRIED = (0.04, 0.12, 0.3, 0.8)
_SHORTEST_PHASE = 0.05
_STARTS_POLISHED = 16
_LONGEST_GAP = 14


@dataclass(frozen=True)
class StomachFit:
    """`intervals` has the 95% limits of the daily ration and of each fitted parameter."""

    cycle: StomachCycle
    sum_of_squares: float
    ration_cv: float
    intervals: dict[str, tuple[float, float]]
    time: Floats = field(repr=False)
    content: Floats = field(repr=False)

    @property
    def daily_ration(self) -> float:
        return self.cycle.daily_ration

    def as_estimate(self) -> Estimate:
        limits = {
            f"{name}_95": pair for name, pair in self.intervals.items() if name != "daily_ration"
        }
        details = {
            **self.cycle.as_estimate().details,
            **limits,
            "sum_of_squares": self.sum_of_squares,
        }
        interval = self.intervals["daily_ration"]
        return Estimate(self.daily_ration, "", self.ration_cv, interval, details, fit=self)


@estimator(unit="g a day")
def fit_stomach_cycle(
    time: Times, content: CountSample, model: Literal[1, 2] = 1, periods: Literal[1, 2] = 1
) -> StomachFit:
    """The daily ration from stomachs sampled round the clock, by least squares.

    No starting values are needed. Intervals allow for scatter that grows with the content. They are
    approximate: in simulations, about nine in ten hold the true ration.

    time : when each stomach, or mean of stomachs, was taken (clock time)
    content : its content (g)
    model : 1 for a constant feeding rate, 2 for one that slows as the stomach fills
    periods : feeding periods a day

    Source: Jarre et al. 1991.
    """
    time, content = np.broadcast_arrays(time, content)
    unknowns = 2 * periods + model + 1
    enough(len(np.unique(time % 24)), unknowns + 1, "different times of day")
    sampled = np.sort(time % 24)
    gap = np.diff(sampled, append=sampled[0] + 24).max()
    require(
        gap <= _LONGEST_GAP,
        "the samples do not span the day: none was taken for {} hours. Write times as 13:15 or "
        "as decimal hours, not as fractions of a day.",
        gap,
    )
    require(np.ptp(content) > 0, "the content is the same at every time, so there is no cycle.")
    if set(np.round(time % 1, 4)) <= {0, 0.15, 0.3, 0.45} and (time % 1).any():
        warn("the times are read as decimal hours; write 13:30 if 13.3 means half past one.")
    scale = float(content.max())
    sample = _Sample(time % 24, content / scale, model)
    x, cost = min(
        (sample.polished(start) for start in sample.starts(periods)), key=lambda fit: fit[1]
    )
    sample.require_a_cycle(x, cost)
    intervals, cv = sample.intervals(x, scale)
    *changes, evacuation, satiation, supply = sample.parameters(x).tolist()
    feeding = tuple((a % 24, b % 24) for a, b in zip(changes[::2], changes[1::2], strict=True))
    cycle = StomachCycle(feeding, evacuation, supply * scale)
    if loose := [name for name, ends in intervals.items() if ends == (0, 24)]:
        warn(f"the data do not determine {join_words(loose)}; try a simpler model.")
    if model == 2:
        if satiation < evacuation / 1000:
            warn("feeding does not slow as the stomach fills, so this is Model I; use model=1.")
        cycle = StomachCycle(
            feeding, evacuation, satiation, supply * scale / (evacuation + satiation)
        )
    return StomachFit(cycle, cost * scale**2, cv, intervals, time, content)


@dataclass(frozen=True)
class _Sample:
    """A point `x` is the first start, each phase's length but the last, ln E, and in Model II J2.

    The supply c is no part of it: the contents are proportional to c, so it is found directly.
    """

    time: Floats
    content: Floats
    model: int

    def cycle(self, x: Floats) -> Cycle:
        hours = x[..., 1 : -self.model]
        hours = np.concatenate([hours, 24 - hours.sum(axis=-1, keepdims=True)], axis=-1)
        satiation = x[..., -1] * (self.model == 2)
        return Cycle(x[..., 0], np.maximum(hours, 0), np.exp(x[..., -self.model]), satiation)

    def fitted(self, x: Floats) -> tuple[Floats, Floats]:
        """The contents for c = 1, and the best c."""
        shape = self.cycle(x).content(self.time)
        return shape, (shape @ self.content) / (shape**2).sum(axis=-1)

    def residuals(self, x: Floats) -> Floats:
        shape, supply = self.fitted(x)
        return np.asarray(shape * supply[..., None] - self.content)

    def parameters(self, x: Floats) -> Floats:
        """The hour of each change, E, J2 and c."""
        cycle = self.cycle(x)
        rates = [cycle.evacuation, cycle.satiation, self.fitted(x)[1]]
        return np.concatenate([np.cumsum(x[: -self.model]), rates])

    def starts(self, periods: int) -> list[Floats]:
        """The best few of all the cycles that change on a grid of hours, no two of them alike."""
        changes = np.array(list(combinations(np.arange(0.25, 24, periods / 2), 2 * periods)))
        changes = np.concatenate([changes, np.column_stack([changes[:, 1:], changes[:, 0] + 24])])
        grid = np.column_stack([changes[:, 0], np.diff(changes)])
        rates = [[np.log(rate), rate][: self.model] for rate in _EVACUATIONS_TRIED]
        points = np.concatenate(
            [np.hstack([grid, np.tile(pair, (len(grid), 1))]) for pair in rates]
        )
        # Half-hourly means are fine enough to choose among these.
        slots, slot = np.unique(np.round(self.time * 2), return_inverse=True)
        sizes = np.bincount(slot)
        means = _Sample(slots / 2, np.bincount(slot, self.content) / sizes, self.model)
        cost = (means.residuals(points) ** 2) @ sizes
        chosen: list[Floats] = []
        for point in points[np.argsort(cost)[:2000]]:
            if all(np.abs(point - other)[: 2 * periods].max() > periods / 2 for other in chosen):
                chosen.append(point)
            if len(chosen) == _STARTS_POLISHED:
                break
        return chosen

    def polished(self, start: Floats) -> tuple[Floats, float]:
        from scipy.optimize import least_squares

        phases = len(start) - 1 - self.model
        low = [-24, *[_SHORTEST_PHASE] * phases, np.log(_EVACUATION_LIMITS[0]), 1e-9][: len(start)]
        high = [48, *[24 - _SHORTEST_PHASE] * phases, np.log(_EVACUATION_LIMITS[1]), 20][
            : len(start)
        ]
        fit = least_squares(
            self.residuals,
            start,
            self._jacobian,
            bounds=(low, high),
            xtol=1e-10,
            ftol=1e-11,
            max_nfev=150,
        )
        fits_in_a_day = fit.x[1 : 1 + phases].sum() < 24
        return fit.x, 2 * float(fit.cost) if fits_in_a_day else np.inf

    def _jacobian(self, x: Any) -> Any:
        residuals = self.residuals(np.vstack([x, x + 1e-7 * np.eye(len(x))]))
        return ((residuals[1:] - residuals[0]) / 1e-7).T

    def require_a_cycle(self, x: Floats, cost: float) -> None:
        from scipy.special import fdtrc

        total, freedom = (
            ((self.content - self.content.mean()) ** 2).sum(),
            len(self.time) - len(x) - 1,
        )
        evacuation = float(self.cycle(x).evacuation)
        inside = 1.01 * _EVACUATION_LIMITS[0] < evacuation < 0.99 * _EVACUATION_LIMITS[1]
        chance = fdtrc(len(x), freedom, (total - cost) / len(x) / max(cost / freedom, 1e-300))
        require(
            np.isfinite(cost) and inside and chance < 0.05,
            "the fit did not converge on a daily cycle: the contents show no clear rise and fall. "
            "Sample more times of day, or try the other number of periods.",
        )

    def intervals(self, x: Floats, scale: float) -> tuple[dict[str, tuple[float, float]], float]:
        """By the delta method, with each residual standing for its own point's scatter (HC3)."""
        best = np.append(x, np.log(self.fitted(x)[1]))
        points = np.vstack([best, best + 1e-6 * np.eye(len(best))])
        cycles, supply = self.cycle(points[:, :-1]), np.exp(points[:, -1])
        contents = cycles.content(self.time) * supply[:, None]
        jacobian = ((contents[1:] - contents[0]) / 1e-6).T
        inverse = np.linalg.pinv(jacobian, rtol=1e-7)
        leverage = np.minimum(np.einsum("ij,ji->i", jacobian, inverse), 0.9)
        influence = inverse * (contents[0] - self.content) / (1 - leverage)

        logarithms = {"daily_ration": cycles.ration() * supply * scale}
        logarithms["evacuation_per_hour"] = cycles.evacuation
        if self.model == 1:
            logarithms["ingestion_per_hour"] = supply * scale
        else:
            logarithms["asymptotic_content"] = (
                supply * scale / (cycles.evacuation + cycles.satiation)
            )
        plain = {"ingestion_per_hour": cycles.satiation} if self.model == 2 else {}
        for i, hour in enumerate(np.cumsum(points[:, : len(x) - self.model], axis=1).T):
            plain[f"{'end' if i % 2 else 'start'}{i // 2 + 1}_hour"] = hour

        def error(values: Floats) -> float:
            return float(np.linalg.norm((values[1:] - values[0]) / 1e-6 @ influence))

        freedom = len(self.time) - len(best)
        spreads = {
            n: lognormal(float(v[0]), error(np.log(v)), freedom) for n, v in logarithms.items()
        }
        intervals = {name: spread["interval"] for name, spread in spreads.items()}
        for name, values in plain.items():
            margin, middle = float(t_quantile(0.95, freedom)) * error(values), float(values[0])
            if name.endswith("per_hour"):
                intervals[name] = max(middle - margin, 0.0), middle + margin
            elif margin < 12:
                intervals[name] = (middle - margin) % 24, (middle + margin) % 24
            else:
                intervals[name] = 0.0, 24.0
        return intervals, spreads["daily_ration"]["cv"]


@estimator("qb")
def qb_from_stomachs(
    time: Times,
    content: CountSample,
    weight: Positive,
    w_inf: Positive,
    k: Positive,
    z: Positive,
    model: Literal[1, 2] = 1,
    periods: Literal[1, 2] = 1,
) -> Estimate:
    """Q/B from stomachs sampled round the clock: the daily ration, β from it, then pauly1986.

    The uncertainty is that of the fitted ration alone.

    time : when each stomach, or mean of stomachs, was taken (clock time)
    content : its content (g)
    weight : mean weight of the fish sampled (g)
    w_inf : asymptotic weight (g)
    k : von Bertalanffy K (per year)
    z : total mortality (per year)
    model : 1 for a constant feeding rate, 2 for one that slows as the stomach fills
    periods : feeding periods a day

    Source: Jarre et al. 1991.
    """
    fit = fit_stomach_cycle(time, content, model, periods)
    qb, nudged = (qb_from_rations(weight, fit.daily_ration * s, w_inf, k, z) for s in (1, 1.0001))
    elasticity = float(np.log(nudged.value / qb.value) / np.log(1.0001))
    low, high = (
        qb.value * (r / fit.daily_ration) ** elasticity for r in fit.intervals["daily_ration"]
    )
    details = {
        "daily_ration": fit.daily_ration,
        "feeding": fit.as_estimate().details["feeding"],
        "beta": qb.details["beta"],
        "trophic_efficiency": qb.details["trophic_efficiency"],
    }
    return replace(
        qb, cv=elasticity * fit.ration_cv, interval=(low, high), details=details, fit=fit
    )
