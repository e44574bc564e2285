"""Fit the daily cycle of stomach contents to a 24-hour sample, and estimate Q/B from it."""

from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any, Literal

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import warn
from ecobox.estimators.consumption import qb_from_rations
from ecobox.estimators.inputs import AmountSample, Positive, require, require_points
from ecobox.estimators.registry import estimator
from ecobox.estimators.result import Estimate, lognormal_estimate, t_quantile
from ecobox.estimators.stomach import StomachCycle, UnitCycle
from ecobox.estimators.time_of_day import Times
from ecobox.text import join_words

_EVACUATION_LIMITS = (0.002, 6.0)
_STARTING_EVACUATIONS = (0.04, 0.12, 0.3, 0.8)
_MIN_PHASE_HOURS = 0.05
_MAX_STARTS = 16
_MAX_GAP_HOURS = 14


@dataclass(frozen=True)
class StomachFit:
    """A daily cycle of stomach contents fitted by `fit_stomach_cycle`. `ecobox.plot` draws it.

    Attributes
    ----------
    cycle : StomachCycle
        The fitted cycle.
    daily_ration : float
        The food eaten by one fish (g per day).
    sum_of_squares : float
        The sum of squared residuals (g²).
    ration_cv : float
        The coefficient of variation of the daily ration.
    intervals : dict of str to (float, float)
        The 95% limits of ``daily_ration`` and of each fitted parameter, in the units of `cycle`.
        The feeding times have the keys ``start1_hour``, ``end1_hour`` and so on.
    time : numpy.ndarray
        The time of each sample (decimal hours).
    content : numpy.ndarray
        The stomach content of each sample (g).
    """

    cycle: StomachCycle
    sum_of_squares: float
    ration_cv: float
    intervals: dict[str, tuple[float, float]]
    time: Floats = field(repr=False)
    content: Floats = field(repr=False)

    @property
    def daily_ration(self) -> float:
        """The food eaten by one fish (g per day)."""
        return self.cycle.daily_ration

    def as_estimate(self) -> Estimate:
        """Convert the fit to an `Estimate`.

        Returns
        -------
        Estimate
            Its value is the daily ration (g per day), with a `cv` and a 95% `interval`. Its
            `details` are the fitted parameters with their limits.
        """
        limits = {f"{name}_95": pair for name, pair in self.intervals.items()}
        interval = limits.pop("daily_ration_95")
        parameters = self.cycle.as_estimate().details
        details = {**parameters, **limits, "sum_of_squares": self.sum_of_squares}
        return Estimate(self.daily_ration, "", self.ration_cv, interval, details, fit=self)


@estimator(unit="g per day")
def fit_stomach_cycle(
    time: Times, content: AmountSample, model: Literal[1, 2] = 1, periods: Literal[1, 2] = 1
) -> StomachFit:
    """Estimate the daily ration from stomach contents sampled over 24 hours.

    The method's value is the daily ration.

    Parameters
    ----------
    time : array-like of str or float
        Time at which each stomach, or each mean of several stomachs, was sampled (clock time).
    content : array-like
        Weight of the stomach contents at each time (g).
    model : {1, 2}, default 1
        1 for a constant feeding rate, or 2 for a rate that falls as the stomach fills.
    periods : {1, 2}, default 1
        Number of feeding periods per day.

    Returns
    -------
    StomachFit
        The fitted cycle and its daily ration (g per day), with 95% intervals.

    Raises
    ------
    EcoboxError
        If there are too few times of day, if more than 14 hours pass without a sample, or if the
        contents show no clear cycle.

    Warns
    -----
    InputWarning
        If the data do not determine a feeding time, if Model II reduces to Model I, or if decimal
        hours look like hours and minutes.

    Notes
    -----
    The equations are::

        dS/dt = I - E * S, for the content S in g and the evacuation rate E per hour
        I = J while the fish feed, in model 1
        I = (E + J) * S∞ - J * S while the fish feed, in model 2
        I = 0 at all other times
        E, J, S∞ and the feeding times minimise sum((content - S(time))^2)
        ration = integral(I), over 24 hours

    I is the ingestion rate, and S∞ is the content that feeding approaches. The cycle is at
    equilibrium, and no starting values are needed. The intervals allow for scatter that grows with
    the content. They are approximate: in simulations, about nine in ten contain the true ration.

    Source: Jarre et al. 1991 [1]_.

    References
    ----------
    .. [1] Jarre, A., Palomares, M.L., Soriano, M.L., Sambilay, V.C., Jr. and Pauly, D. 1991. Some
       new analytical and comparative methods for estimating the food consumption of fish. ICES
       Marine Science Symposia 193: 99–108.

    Examples
    --------
    Fish that feed from 06:00 to 16:00 at 0.05 g per hour, sampled every three hours:

    >>> from ecobox.estimators import fit_stomach_cycle
    >>> time = [0, 3, 6, 9, 12, 15, 18, 21]
    >>> content = [0.044, 0.024, 0.013, 0.120, 0.179, 0.211, 0.146, 0.080]
    >>> round(fit_stomach_cycle(time, content).daily_ration, 1)
    0.5
    """
    time, content = np.broadcast_arrays(time, content)
    unknowns = 2 * periods + model + 1
    require_points(len(np.unique(time % 24)), unknowns + 1, "different times of day")
    sampled = np.sort(time % 24)
    gap = np.diff(sampled, append=sampled[0] + 24).max()
    require(
        gap <= _MAX_GAP_HOURS,
        "the samples do not span the day: no sample was taken for {} hours. Write times as "
        "13:15 or as decimal hours, not as fractions of a day.",
        gap,
    )
    require(np.ptp(content) > 0, "the content is the same at every time, so there is no cycle.")
    if set(np.round(time % 1, 4)) <= {0, 0.15, 0.3, 0.45} and (time % 1).any():
        warn("the times are read as decimal hours. If 13.3 means half past one, write 13:30.")
    scale = float(content.max())
    fitter = _CycleFitter(time % 24, content / scale, model)
    x, cost = min(map(fitter.refine, fitter.find_starts(periods)), key=lambda fit: fit[1])
    fitter.require_a_cycle(x, cost)
    intervals, cv = fitter.find_intervals(x, scale)
    *changes, evacuation, satiation, supply = fitter.parameters(x).tolist()
    feeding = tuple((a % 24, b % 24) for a, b in zip(changes[::2], changes[1::2], strict=True))
    cycle = StomachCycle(feeding, evacuation, supply * scale)
    if undetermined := [name for name, ends in intervals.items() if ends == (0, 24)]:
        warn(f"the data do not determine {join_words(undetermined)}. Try a simpler model.")
    if model == 2:
        if satiation < evacuation / 1000:
            warn("feeding does not slow as the stomach fills, so this is Model I. Use model=1.")
        asymptote = supply * scale / (evacuation + satiation)
        cycle = StomachCycle(feeding, evacuation, satiation, asymptote)
    return StomachFit(cycle, cost * scale**2, cv, intervals, time, content)


@dataclass(frozen=True)
class _CycleFitter:
    """The least-squares problem for one sample of stomachs.

    A point `x` holds the start of the first feeding period, the length of each phase except the
    last, ln E and, in Model II, J2. It does not hold the supply c: the contents are proportional to
    c, so the best c is calculated directly.
    """

    time: Floats
    content: Floats
    model: int

    def build_cycle(self, x: Floats) -> UnitCycle:
        hours = x[..., 1 : -self.model]
        hours = np.concatenate([hours, 24 - hours.sum(axis=-1, keepdims=True)], axis=-1)
        satiation = x[..., -1] * (self.model == 2)
        return UnitCycle(x[..., 0], np.maximum(hours, 0), np.exp(x[..., -self.model]), satiation)

    def fit_supply(self, x: Floats) -> tuple[Floats, Floats]:
        """Return the contents for c = 1, and the supply c that fits the data best."""
        shape = self.build_cycle(x).content(self.time)
        return shape, (shape @ self.content) / (shape**2).sum(axis=-1)

    def residuals(self, x: Floats) -> Floats:
        shape, supply = self.fit_supply(x)
        return np.asarray(shape * supply[..., None] - self.content)

    def parameters(self, x: Floats) -> Floats:
        """Return the hour at which each phase begins, and then E, J2 and c."""
        cycle = self.build_cycle(x)
        rates = [cycle.evacuation, cycle.satiation, self.fit_supply(x)[1]]
        return np.concatenate([np.cumsum(x[: -self.model]), rates])

    def find_starts(self, periods: int) -> list[Floats]:
        """Search a grid of feeding times for the best starting points that are not alike."""
        changes = np.array(list(combinations(np.arange(0.25, 24, periods / 2), 2 * periods)))
        changes = np.concatenate([changes, np.column_stack([changes[:, 1:], changes[:, 0] + 24])])
        grid = np.column_stack([changes[:, 0], np.diff(changes)])
        rates = [[np.log(rate), rate][: self.model] for rate in _STARTING_EVACUATIONS]
        points = np.concatenate(
            [np.hstack([grid, np.tile(pair, (len(grid), 1))]) for pair in rates]
        )
        # Half-hourly means of the data are precise enough to rank the starting points.
        slots, slot = np.unique(np.round(self.time * 2), return_inverse=True)
        sizes = np.bincount(slot)
        means = _CycleFitter(slots / 2, np.bincount(slot, self.content) / sizes, self.model)
        cost = (means.residuals(points) ** 2) @ sizes
        chosen: list[Floats] = []
        for point in points[np.argsort(cost)[:2000]]:
            if all(np.abs(point - other)[: 2 * periods].max() > periods / 2 for other in chosen):
                chosen.append(point)
            if len(chosen) == _MAX_STARTS:
                break
        return chosen

    def refine(self, start: Floats) -> tuple[Floats, float]:
        """Find the local minimum from a starting point. Return it with its sum of squares."""
        from scipy.optimize import least_squares

        phases = len(start) - 1 - self.model
        low = [-24, *[_MIN_PHASE_HOURS] * phases, np.log(_EVACUATION_LIMITS[0]), 1e-9]
        high = [48, *[24 - _MIN_PHASE_HOURS] * phases, np.log(_EVACUATION_LIMITS[1]), 20]
        fit = least_squares(
            self.residuals,
            start,
            self._jacobian,
            bounds=(low[: len(start)], high[: len(start)]),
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
        """Refuse a fit with E at a limit, or one that an F-test finds no better than the mean."""
        from scipy.special import fdtrc

        total = ((self.content - self.content.mean()) ** 2).sum()
        freedom = len(self.time) - len(x) - 1
        evacuation = float(self.build_cycle(x).evacuation)
        inside = 1.01 * _EVACUATION_LIMITS[0] < evacuation < 0.99 * _EVACUATION_LIMITS[1]
        p_value = fdtrc(len(x), freedom, (total - cost) / len(x) / max(cost / freedom, 1e-300))
        require(
            np.isfinite(cost) and inside and p_value < 0.05,
            "the fit did not converge on a daily cycle: the contents show no clear rise and fall. "
            "Sample at more times of day, or change periods (1 or 2).",
        )

    def find_intervals(
        self, x: Floats, scale: float
    ) -> tuple[dict[str, tuple[float, float]], float]:
        """Return the 95% intervals and the cv of the ration, by the delta method.

        Each residual estimates the scatter of its own point (the HC3 estimator).
        """
        best = np.append(x, np.log(self.fit_supply(x)[1]))
        points = np.vstack([best, best + 1e-6 * np.eye(len(best))])
        cycles, supply = self.build_cycle(points[:, :-1]), np.exp(points[:, -1])
        contents = cycles.content(self.time) * supply[:, None]
        jacobian = ((contents[1:] - contents[0]) / 1e-6).T
        inverse = np.linalg.pinv(jacobian, rtol=1e-7)
        leverage = np.minimum(np.einsum("ij,ji->i", jacobian, inverse), 0.9)
        influence = inverse * (contents[0] - self.content) / (1 - leverage)

        on_log_scale = {"daily_ration": cycles.ration() * supply * scale}
        on_log_scale["evacuation_per_hour"] = cycles.evacuation
        if self.model == 1:
            on_log_scale["ingestion_per_hour"] = supply * scale
        else:
            on_log_scale["asymptotic_content"] = (
                supply * scale / (cycles.evacuation + cycles.satiation)
            )
        on_linear_scale = {"ingestion_per_hour": cycles.satiation} if self.model == 2 else {}
        for i, hour in enumerate(np.cumsum(points[:, : len(x) - self.model], axis=1).T):
            on_linear_scale[f"{'end' if i % 2 else 'start'}{i // 2 + 1}_hour"] = hour

        def standard_error(values: Floats) -> float:
            return float(np.linalg.norm((values[1:] - values[0]) / 1e-6 @ influence))

        freedom = len(self.time) - len(best)
        estimates = {
            name: lognormal_estimate(float(values[0]), standard_error(np.log(values)), freedom)
            for name, values in on_log_scale.items()
        }
        intervals: dict[str, Any] = {name: found.interval for name, found in estimates.items()}
        for name, values in on_linear_scale.items():
            margin = float(t_quantile(0.95, freedom)) * standard_error(values)
            middle = float(values[0])
            if name.endswith("per_hour"):
                intervals[name] = max(middle - margin, 0.0), middle + margin
            elif margin < 12:
                intervals[name] = (middle - margin) % 24, (middle + margin) % 24
            else:
                intervals[name] = 0.0, 24.0
        return intervals, estimates["daily_ration"].cv or 0.0


@estimator("qb")
def qb_from_stomachs(
    time: Times,
    content: AmountSample,
    weight: Positive,
    w_inf: Positive,
    k: Positive,
    z: Positive,
    model: Literal[1, 2] = 1,
    periods: Literal[1, 2] = 1,
) -> Estimate:
    """Estimate Q/B of a population from stomach contents sampled over 24 hours.

    Parameters
    ----------
    time : array-like of str or float
        Time at which each stomach, or each mean of several stomachs, was sampled (clock time).
    content : array-like
        Weight of the stomach contents at each time (g).
    weight : float
        Mean body weight of the fish sampled (g), below `w_inf`.
    w_inf : float
        Asymptotic weight (g).
    k : float
        Von Bertalanffy growth coefficient K (per year).
    z : float
        Total mortality (per year).
    model : {1, 2}, default 1
        1 for a constant feeding rate, or 2 for a rate that falls as the stomach fills.
    periods : {1, 2}, default 1
        Number of feeding periods per day.

    Returns
    -------
    Estimate
        Q/B (per year), with a `cv` and a 95% `interval`. `details` has ``daily_ration`` (g per
        day), ``feeding``, ``beta`` and ``trophic_efficiency``.

    Notes
    -----
    The equations are::

        R = fit_stomach_cycle(time, content, model, periods), the ration in g per day
        G = 3 * k * (w_inf^(1/3) * weight^(2/3) - weight) / 365, the growth in g per day
        beta = ln(1 - G / R) / ln(weight / w_inf)
        Q/B = pauly1986(k, z, beta), over all ages

    The day sampled must be typical of the year. The uncertainty is that of the fitted ration alone.

    Source: Jarre et al. 1991 [1]_.

    References
    ----------
    .. [1] Jarre, A., Palomares, M.L., Soriano, M.L., Sambilay, V.C., Jr. and Pauly, D. 1991. Some
       new analytical and comparative methods for estimating the food consumption of fish. ICES
       Marine Science Symposia 193: 99–108.

    Examples
    --------
    >>> from ecobox.estimators import qb_from_stomachs
    >>> time = [0, 3, 6, 9, 12, 15, 18, 21]
    >>> content = [0.044, 0.024, 0.013, 0.120, 0.179, 0.211, 0.146, 0.080]
    >>> round(qb_from_stomachs(time, content, weight=20, w_inf=50, k=1, z=2.5).value)
    11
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
