"""Q/B of an age-structured population, from its growth and conversion efficiency (Pauly 1986)."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.estimators.conversion import Efficiencies, fit_conversion
from ecobox.estimators.growth import age_at_weight, growth_rate
from ecobox.estimators.inputs import Numbers, Positive, PositiveSample, Real, Share, require
from ecobox.estimators.registry import estimator
from ecobox.estimators.result import Estimate, lognormal

DAYS = 365
# Ages as shares of the span integrated over, crowded towards both ends. The trapezoid rule on this
# scale converges exponentially, whatever the ratio of Z to K.
_NODES = 1 / (1 + np.exp(-np.arange(-42, 36, 0.25)))
_WEIGHTS = _NODES * (1 - _NODES)
_BLOCK = 2000


@estimator("qb")
def pauly1986(
    k: Positive,
    z: Positive,
    beta: Positive,
    t0: Real = 0,
    t_r: Real | None = None,
    t_max: Real | None = None,
    k1_max: Share = 1,
) -> Numbers:
    """Q/B of a population, from growth, mortality and the exponent of conversion efficiency.

    k : von Bertalanffy K (per year)
    z : total mortality (per year)
    beta : the exponent β of conversion efficiency
    t0 : age at zero weight (years)
    t_r : age at recruitment; t0 if left out (years)
    t_max : greatest age; infinite if left out (years)
    k1_max : the efficiency of the smallest fish

    Source: Pauly 1986, equation 22.
    """
    t_r, t_max = t0 if t_r is None else t_r, np.inf if t_max is None else t_max
    require(t_r >= t0, "t_r is {}; it cannot be below t0, {}.", t_r, t0)
    require(t_max > t_r, "t_max is {}; it must be above t_r, {}.", t_max, t_r)
    # After 80/Z years, no fish are left that could count.
    inputs = np.broadcast_arrays(k, z, beta, t_r - t0, np.minimum(t_max - t_r, 80 / z))
    columns = np.reshape(inputs, (5, -1, 1))
    blocks = range(0, columns.shape[1], _BLOCK)
    means = [_mean_ration(*columns[:, start : start + _BLOCK]) for start in blocks]
    return np.concatenate([[], *means]).reshape(inputs[0].shape) / k1_max


def _mean_ration(k: Floats, z: Floats, beta: Floats, first_age: Floats, span: Floats) -> Floats:
    years = span * _NODES
    growth_left = np.exp(-k * (first_age + years))
    length = -np.expm1(-k * (first_age + years))
    biomass = length**3 * np.exp(-z * years) * _WEIGHTS
    ration = _ration(length, growth_left, k, beta)
    return np.asarray((biomass * ration).sum(axis=1) / biomass.sum(axis=1))


def _ration(length: Floats, growth_left: Floats, k: Floats, beta: Floats) -> Floats:
    """Growth over K1, per unit of weight, where length + growth_left = 1.

    Both tend to 0 in old fish, so each is formed without subtracting from 1.
    """
    growth_left = np.maximum(growth_left, 1e-200)
    log_length = np.where(length < 0.5, np.log(length), np.log1p(-growth_left))
    return np.asarray(3 * k * growth_left / length / -np.expm1(3 * beta * log_length))


@estimator()
def qb_at_weight(
    weight: Positive, w_inf: Positive, k: Positive, beta: Positive, k1_max: Share = 1
) -> Numbers:
    """Size-specific Q/B: the ration of one fish, in its own weight.

    weight : body weight, at most W∞ (g)
    w_inf : asymptotic weight (g)
    k : von Bertalanffy K (per year)
    beta : the exponent β of conversion efficiency
    k1_max : the efficiency of the smallest fish

    Source: Pauly 1986, Figure 4.
    """
    require(weight <= w_inf, "weight is {} g; it cannot be above w_inf, {} g.", weight, w_inf)
    length = np.cbrt(weight / w_inf)
    return _ration(length, 1 - length, k, beta) / k1_max


@estimator()
def maintenance_ration(k: Positive, beta: Positive, k1_max: Share = 1) -> Numbers:
    """The ration at W∞, where all food goes to maintenance: K/β.

    k : von Bertalanffy K (per year)
    beta : the exponent β of conversion efficiency
    k1_max : the efficiency of the smallest fish

    Source: Pauly 1986.
    """
    return k / beta / k1_max


@estimator(unit="")
def trophic_efficiency(z: Positive, qb: Positive) -> Numbers:
    """A population's production over its consumption.

    z : total mortality (per year)
    qb : consumption over biomass (per year)

    Source: Pauly 1986, equation 25.
    """
    return z / qb


@dataclass(frozen=True)
class Sensitivity:
    """`table` has the percent change in Q/B, by percent change (rows) in each input (columns)."""

    qb: float
    table: Any = field(repr=False)

    def as_estimate(self) -> Estimate:
        return Estimate(self.qb, table=self.table, fit=self)


@estimator()
def pauly1986_sensitivity(
    k: Positive,
    z: Positive,
    beta: Positive,
    t0: Real = 0,
    t_r: Real | None = None,
    t_max: Real | None = None,
) -> Sensitivity:
    """How Q/B changes when each input of pauly1986 is changed by up to half.

    k : von Bertalanffy K (per year)
    z : total mortality (per year)
    beta : the exponent β of conversion efficiency
    t0 : age at zero weight (years)
    t_r : age at recruitment; t0 if left out (years)
    t_max : greatest age; infinite if left out (years)

    Source: Pauly 1986, Figure 3.
    """
    import pandas as pd

    given = {"beta": beta, "k": k, "z": z, "t0": t0, "t_r": t_r, "t_max": t_max}
    inputs = {name: value for name, value in given.items() if value is not None}
    require(
        all(np.ndim(value) == 0 for value in inputs.values()), "give one number for each input."
    )
    base, changes = pauly1986(**inputs), range(-50, 51, 10)

    def effect(name: str, change: int) -> float:
        try:
            return float(
                100 * (pauly1986(**inputs | {name: inputs[name] * (1 + change / 100)}) / base - 1)
            )
        except EcoboxError:  # the change puts the ages out of order
            return np.nan

    effects = {
        name: [effect(name, change) for change in changes] for name in inputs if inputs[name]
    }
    table = pd.DataFrame(effects, pd.Index(changes, name="change_percent")).dropna(axis="index")
    return Sensitivity(base, table.rename_axis(columns="input"))


@estimator("qb")
def qb_from_conversion(
    weight: PositiveSample,
    k1: Efficiencies,
    w_inf: Positive,
    k: Positive,
    z: Positive,
    k1_max: Share = 1,
) -> Estimate:
    """Q/B from feeding experiments: β for the stock's W∞, then pauly1986.

    weight : mean weight in each experiment (g)
    k1 : growth over food in each experiment
    w_inf : asymptotic weight (g)
    k : von Bertalanffy K (per year)
    z : total mortality (per year)
    k1_max : the efficiency of the smallest fish

    Source: Pauly 1986, equations 13 and 22.
    """
    fit = fit_conversion(weight, k1, w_inf, k1_max=k1_max)
    return _qb_for(fit.as_estimate(), fit.degrees_of_freedom, k, z, k1_max)


@dataclass(frozen=True)
class RationFit:
    """The β that fits rations. `qb` holds them as body weights a year."""

    beta: float
    log_beta_error: float | None
    w_inf: float
    k: float
    weight: Floats = field(repr=False)
    qb: Floats = field(repr=False)

    def predict(self, weight: Numbers) -> Numbers:
        return qb_at_weight(weight, self.w_inf, self.k, self.beta)

    def as_estimate(self) -> Estimate:
        details = {"beta": self.beta, "points": len(self.qb)}
        if self.log_beta_error is None:
            return Estimate(self.beta, details=details, fit=self)
        spread = lognormal(self.beta, self.log_beta_error, len(self.qb) - 1)
        return Estimate(**spread, details=details, fit=self)


@estimator(unit="")
def fit_rations(
    weight: PositiveSample, daily_ration: PositiveSample, w_inf: Positive, k: Positive
) -> RationFit:
    """β from one ration, or by least squares on the logarithms of several. Its value is β.

    weight : the weight that each ration is for (g)
    daily_ration : food eaten by one fish in a day, averaged over the seasons (g)
    w_inf : asymptotic weight (g)
    k : von Bertalanffy K (per year)

    Source: Palomares and Pauly 1989.
    """
    from scipy.optimize import least_squares

    weight, daily_ration = np.broadcast_arrays(weight, daily_ration)
    daily_growth = growth_rate(age_at_weight(weight, w_inf, k), w_inf, k) / DAYS
    k1, qb = daily_growth / daily_ration, DAYS * daily_ration / weight
    require(
        np.log(k1).mean() < 0,
        "the fish grow by {} g a day on a daily_ration of {} g, which is more than they eat.",
        daily_growth.mean(),
        daily_ration.mean(),
    )
    each = np.log1p(-k1[k1 < 1]) / np.log(weight[k1 < 1] / w_inf)
    if len(k1) == 1:
        return RationFit(float(each[0]), None, float(w_inf), float(k), weight, qb)
    length = np.cbrt(weight / w_inf)

    def residuals(log_beta: Any) -> Floats:
        return np.asarray(np.log(_ration(length, 1 - length, k, np.exp(log_beta)) / qb))

    fit = least_squares(residuals, np.log([np.median(each)]), xtol=1e-13, ftol=1e-13)
    slope = float((np.asarray(fit.jac) ** 2).sum())
    require(fit.success and slope > 1e-12, "the fit of β did not converge; check the units.")
    error = float(np.sqrt(2 * fit.cost / (len(k1) - 1) / slope))
    return RationFit(float(np.exp(fit.x[0])), error, float(w_inf), float(k), weight, qb)


@estimator("qb")
def qb_from_rations(
    weight: PositiveSample, daily_ration: PositiveSample, w_inf: Positive, k: Positive, z: Positive
) -> Estimate:
    """Q/B from one daily ration or several: β from them, then pauly1986.

    weight : the weight that each ration is for (g)
    daily_ration : food eaten by one fish in a day, averaged over the seasons (g)
    w_inf : asymptotic weight (g)
    k : von Bertalanffy K (per year)
    z : total mortality (per year)

    Source: Palomares and Pauly 1989.
    """
    fit = fit_rations(weight, daily_ration, w_inf, k)
    return _qb_for(fit.as_estimate(), len(fit.qb) - 1, k, z)


def _qb_for(beta: Estimate, freedom: int, k: float, z: float, k1_max: float = 1) -> Estimate:
    """The uncertainty is that of β alone."""
    steps = (1, 1.0001)
    qb, nudged = (pauly1986(k, z, beta.value * step, k1_max=k1_max) for step in steps)
    result = Estimate(
        qb, details={**beta.details, "trophic_efficiency": float(z / qb)}, fit=beta.fit
    )
    if beta.cv is None:
        return result
    elasticity = abs(np.log(nudged / qb) / np.log(steps[1]))
    return replace(result, **lognormal(qb, float(elasticity * beta.cv), freedom))
