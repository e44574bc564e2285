"""Q/B of an age-structured population, from its growth and conversion efficiency (Pauly 1986)."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.estimators.conversion import Efficiencies, fit_conversion
from ecobox.estimators.growth import age_at_weight, growth_rate, require_at_most_w_inf
from ecobox.estimators.inputs import Numbers, Positive, PositiveSample, Proportion, Real, require
from ecobox.estimators.registry import estimator
from ecobox.estimators.result import Estimate, lognormal_estimate

DAYS_PER_YEAR = 365
# The ages of the integration, as fractions of its span. They lie closest together near both ends.
# On this scale the trapezoid rule converges exponentially, whatever the ratio of Z to K.
_NODES = 1 / (1 + np.exp(-np.arange(-42, 36, 0.25)))
_WEIGHTS = _NODES * (1 - _NODES)
_BLOCK_SIZE = 2000


@estimator("qb")
def pauly1986(
    k: Positive,
    z: Positive,
    beta: Positive,
    t0: Real = 0,
    t_r: Real | None = None,
    t_max: Real | None = None,
    k1_max: Proportion = 1,
) -> Numbers:
    """Estimate Q/B of a population from growth, mortality and conversion efficiency.

    Parameters
    ----------
    k : float or array-like
        Von Bertalanffy growth coefficient K (per year).
    z : float or array-like
        Total mortality (per year).
    beta : float or array-like
        Exponent β of conversion efficiency; see `fit_conversion`.
    t0 : float or array-like, default 0
        Theoretical age at zero weight (years).
    t_r : float or array-like, optional
        Age at recruitment (years); `t0` if left out.
    t_max : float or array-like, optional
        Maximum age (years); infinite if left out.
    k1_max : float or array-like, default 1
        Conversion efficiency of the smallest fish, above 0 and at most 1.

    Returns
    -------
    float or array-like
        Q/B of the population (per year).

    Raises
    ------
    EcoboxError
        If `t_r` is below `t0`, or `t_max` is not above `t_r`.

    Notes
    -----
    The equations are::

        u = 1 - exp(-k * (t - t0)), the length at age t relative to L∞
        N = exp(-z * (t - t_r)), the proportion of recruits alive at age t
        K1 = k1_max * (1 - u^(3 * beta)), the conversion efficiency at age t
        Q/B = integral(N * 3 * k * u^2 * (1 - u) / K1) / integral(N * u^3),
            both over the ages t from t_r to t_max

    The population is at equilibrium, with constant mortality and isometric von Bertalanffy growth.
    The result depends most on `beta`, and very little on the three ages.

    Source: Pauly 1986, equation 22 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1986. A simple method for estimating the food consumption of fish populations
       from growth data and food conversion experiments. Fishery Bulletin 84: 827–840.

    Examples
    --------
    The red hind of the paper's Table 2 eats 0.76% of its biomass per day:

    >>> from ecobox.estimators import pauly1986
    >>> qb = pauly1986(k=0.24, z=0.64, beta=0.136, t0=-0.2, t_r=0.35, t_max=12)
    >>> round(qb, 2), round(100 * qb / 365, 2)
    (2.76, 0.76)
    """
    t_r, t_max = t0 if t_r is None else t_r, np.inf if t_max is None else t_max
    require(t_r >= t0, "t_r is {}; it cannot be below t0, which is {}.", t_r, t0)
    require(t_max > t_r, "t_max is {}; it must be above t_r, which is {}.", t_max, t_r)
    # After 80/Z years, too few fish are left to change the result.
    inputs = np.broadcast_arrays(k, z, beta, t_r - t0, np.minimum(t_max - t_r, 80 / z))
    columns = np.reshape(inputs, (5, -1, 1))
    blocks = range(0, columns.shape[1], _BLOCK_SIZE)
    means = [_mean_ration(*columns[:, start : start + _BLOCK_SIZE]) for start in blocks]
    return np.concatenate([[], *means]).reshape(inputs[0].shape) / k1_max


def _mean_ration(k: Floats, z: Floats, beta: Floats, first_age: Floats, span: Floats) -> Floats:
    """Average the ration over a cohort's life, weighted by biomass. Each row is one cohort."""
    years = span * _NODES
    growth_left = np.exp(-k * (first_age + years))
    length = -np.expm1(-k * (first_age + years))
    biomass = length**3 * np.exp(-z * years) * _WEIGHTS
    ration = _ration(length, growth_left, k, beta)
    return np.asarray((biomass * ration).sum(axis=1) / biomass.sum(axis=1))


def _ration(length: Floats, growth_left: Floats, k: Floats, beta: Floats) -> Floats:
    """Return the yearly ration per unit of weight, which is growth divided by K1.

    `length` is relative to L∞, and `growth_left` is 1 − `length`. Growth and K1 both tend to 0 in
    old fish, so neither is computed by subtracting from 1, which would lose precision.
    """
    growth_left = np.maximum(growth_left, 1e-200)
    log_length = np.where(length < 0.5, np.log(length), np.log1p(-growth_left))
    return np.asarray(3 * k * growth_left / length / -np.expm1(3 * beta * log_length))


@estimator()
def qb_at_weight(
    weight: Positive, w_inf: Positive, k: Positive, beta: Positive, k1_max: Proportion = 1
) -> Numbers:
    """Calculate the yearly ration of one fish, relative to its own weight.

    Parameters
    ----------
    weight : float or array-like
        Body weight (g), at most `w_inf`.
    w_inf : float or array-like
        Asymptotic weight (g).
    k : float or array-like
        Von Bertalanffy growth coefficient K (per year).
    beta : float or array-like
        Exponent β of conversion efficiency; see `fit_conversion`.
    k1_max : float or array-like, default 1
        Conversion efficiency of the smallest fish, above 0 and at most 1.

    Returns
    -------
    float or array-like
        Size-specific Q/B (per year).

    Notes
    -----
    The equations are::

        u = (weight / w_inf)^(1/3)
        K1 = k1_max * (1 - u^(3 * beta)), the conversion efficiency
        Q/B = 3 * k * (1 - u) / (u * K1)

    This is the Q/B of one size of fish. For a population, use `pauly1986`. At `w_inf` the result is
    the maintenance ration.

    Source: Pauly 1986, Figure 4 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1986. A simple method for estimating the food consumption of fish populations
       from growth data and food conversion experiments. Fishery Bulletin 84: 827–840.

    Examples
    --------
    A red hind of 500 g:

    >>> from ecobox.estimators import qb_at_weight
    >>> round(qb_at_weight(weight=500, w_inf=1880, k=0.24, beta=0.136), 2)
    2.42
    """
    require_at_most_w_inf(weight, w_inf)
    length = np.cbrt(weight / w_inf)
    return _ration(length, 1 - length, k, beta) / k1_max


@estimator()
def maintenance_ration(k: Positive, beta: Positive, k1_max: Proportion = 1) -> Numbers:
    """Calculate the ration at the asymptotic weight, where all food is used for maintenance.

    Parameters
    ----------
    k : float or array-like
        Von Bertalanffy growth coefficient K (per year).
    beta : float or array-like
        Exponent β of conversion efficiency; see `fit_conversion`.
    k1_max : float or array-like, default 1
        Conversion efficiency of the smallest fish, above 0 and at most 1.

    Returns
    -------
    float or array-like
        The ration relative to body weight (per year).

    Notes
    -----
    The equation is::

        Q/B = k / (beta * k1_max)

    This is the limit of `qb_at_weight` as the weight approaches W∞.

    Source: Pauly 1986 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1986. A simple method for estimating the food consumption of fish populations
       from growth data and food conversion experiments. Fishery Bulletin 84: 827–840.

    Examples
    --------
    The red hind needs 0.5% of its weight per day:

    >>> from ecobox.estimators import maintenance_ration
    >>> round(100 * maintenance_ration(k=0.24, beta=0.136) / 365, 1)
    0.5
    """
    return k / beta / k1_max


@estimator(unit="")
def trophic_efficiency(z: Positive, qb: Positive) -> Numbers:
    """Calculate a population's production as a proportion of its consumption, P/Q.

    Parameters
    ----------
    z : float or array-like
        Total mortality (per year).
    qb : float or array-like
        Consumption/biomass, Q/B (per year).

    Returns
    -------
    float or array-like
        Trophic efficiency, P/Q (no unit).

    Notes
    -----
    The equation is::

        P/Q = z / qb

    The population is at equilibrium, so that P/B equals Z.

    Source: Pauly 1986, equation 25 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1986. A simple method for estimating the food consumption of fish populations
       from growth data and food conversion experiments. Fishery Bulletin 84: 827–840.

    Examples
    --------
    The paper's red hind:

    >>> from ecobox.estimators import trophic_efficiency
    >>> round(trophic_efficiency(z=0.64, qb=2.76), 2)
    0.23
    """
    return z / qb


@dataclass(frozen=True)
class Sensitivity:
    """How Q/B responds to each input, from `pauly1986_sensitivity`. `ecobox.plot` draws it.

    Attributes
    ----------
    qb : float
        Q/B with no input changed (per year).
    table : pandas.DataFrame
        The change in Q/B (%). The index, ``change_percent``, is the change in one input (%). There
        is a column for each input that was given and is not 0.
    """

    qb: float
    table: Any = field(repr=False)

    def as_estimate(self) -> Estimate:
        """Convert the result to an `Estimate`.

        Returns
        -------
        Estimate
            Its value is Q/B (per year), and it has the same `table`.
        """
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
    """Show how the Q/B of `pauly1986` responds to a change in each input.

    The method's value is Q/B with no input changed.

    Parameters
    ----------
    k : float
        Von Bertalanffy growth coefficient K (per year).
    z : float
        Total mortality (per year).
    beta : float
        Exponent β of conversion efficiency; see `fit_conversion`.
    t0 : float, default 0
        Theoretical age at zero weight (years).
    t_r : float, optional
        Age at recruitment (years); `t0` if left out.
    t_max : float, optional
        Maximum age (years); infinite if left out.

    Returns
    -------
    Sensitivity
        Q/B (per year), and a table of its changes (%).

    Notes
    -----
    The equations are::

        QB0 = pauly1986(k, z, beta, t0, t_r, t_max)
        QB1 = the same, with one input multiplied by 1 + p / 100
        change = 100 * (QB1 / QB0 - 1), in %, for p = -50, -40, ..., 50

    An input that is 0 has no column. A row is left out if its change would put `t0`, `t_r` and
    `t_max` out of order.

    Source: Pauly 1986, Figure 3 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1986. A simple method for estimating the food consumption of fish populations
       from growth data and food conversion experiments. Fishery Bulletin 84: 827–840.

    Examples
    --------
    The change in the red hind's Q/B (%) when each input is raised by 10%:

    >>> from ecobox.estimators import pauly1986_sensitivity
    >>> result = pauly1986_sensitivity(k=0.24, z=0.64, beta=0.136, t0=-0.2, t_r=0.35, t_max=12)
    >>> result.table.loc[10, ["beta", "k", "z"]].round(1).to_dict()
    {'beta': -7.9, 'k': 6.4, 'z': 3.2}
    """
    import pandas as pd

    given = {"beta": beta, "k": k, "z": z, "t0": t0, "t_r": t_r, "t_max": t_max}
    inputs = {name: value for name, value in given.items() if value is not None}
    require(not any(map(np.ndim, inputs.values())), "give one number for each input.")
    base, changes = pauly1986(**inputs), range(-50, 51, 10)

    def percent_change(name: str, change: int) -> float:
        changed = inputs | {name: inputs[name] * (1 + change / 100)}
        try:
            return float(100 * (pauly1986(**changed) / base - 1))
        except EcoboxError:  # The change puts t0, t_r and t_max out of order.
            return np.nan

    varied = [name for name, value in inputs.items() if value != 0]
    effects = {name: [percent_change(name, change) for change in changes] for name in varied}
    table = pd.DataFrame(effects, pd.Index(changes, name="change_percent")).dropna(axis="index")
    return Sensitivity(base, table.rename_axis(columns="input"))


@estimator("qb")
def qb_from_conversion(
    weight: PositiveSample,
    k1: Efficiencies,
    w_inf: Positive,
    k: Positive,
    z: Positive,
    k1_max: Proportion = 1,
) -> Estimate:
    """Estimate Q/B of a population from feeding experiments.

    Parameters
    ----------
    weight : array-like
        Mean body weight in each experiment (g).
    k1 : array-like
        Gross conversion efficiency in each experiment, which is growth divided by food eaten.
    w_inf : float
        Asymptotic weight (g).
    k : float
        Von Bertalanffy growth coefficient K (per year).
    z : float
        Total mortality (per year).
    k1_max : float, default 1
        Conversion efficiency of the smallest fish, above 0 and at most 1.

    Returns
    -------
    Estimate
        Q/B (per year). With two experiments or more, it has a `cv` and a 95% `interval`. `details`
        has ``beta``, ``w_inf``, ``points`` and ``trophic_efficiency``.

    Notes
    -----
    The equations are::

        C = -log10(1 - k1 / k1_max), for each experiment
        beta = mean(C) / mean(log10(w_inf / weight))
        Q/B = pauly1986(k, z, beta, k1_max), over all ages

    The food and temperature in the experiments should be like those in the wild. Every weight must
    be below `w_inf`. The uncertainty is that of β alone.

    Source: Pauly 1986, equations 13 and 22 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1986. A simple method for estimating the food consumption of fish populations
       from growth data and food conversion experiments. Fishery Bulletin 84: 827–840.

    Examples
    --------
    The red hind of the paper's Table 1:

    >>> from ecobox.estimators import qb_from_conversion
    >>> weight = [216, 285, 319, 392, 424, 628, 647, 649]
    >>> k1 = [0.247, 0.219, 0.160, 0.153, 0.179, 0.161, 0.177, 0.187]
    >>> round(qb_from_conversion(weight, k1, w_inf=1880, k=0.24, z=0.64).value, 2)
    2.78
    """
    beta = fit_conversion(weight, k1, w_inf, k1_max=k1_max).as_estimate()
    return _qb_from_beta(beta, k, z, k1_max)


@dataclass(frozen=True)
class RationFit:
    """The conversion efficiency that `fit_rations` fitted to rations. `ecobox.plot` draws it.

    Attributes
    ----------
    beta : float
        The fitted exponent β of conversion efficiency.
    log_beta_error : float or None
        The standard error of ln β. It is None if there was only one ration.
    w_inf : float
        Asymptotic weight, as given (g).
    k : float
        Von Bertalanffy growth coefficient K, as given (per year).
    weight : numpy.ndarray
        The body weight for each ration (g).
    qb : numpy.ndarray
        Each ration, relative to body weight (per year).
    """

    beta: float
    log_beta_error: float | None
    w_inf: float
    k: float
    weight: Floats = field(repr=False)
    qb: Floats = field(repr=False)

    def predict(self, weight: Numbers) -> Numbers:
        """Calculate the fitted ration of a fish of a given weight.

        Parameters
        ----------
        weight : float or array-like
            Body weight (g), at most `w_inf`.

        Returns
        -------
        float or array-like
            The ration relative to body weight (per year).
        """
        return qb_at_weight(weight, self.w_inf, self.k, self.beta)

    def as_estimate(self) -> Estimate:
        """Convert the fit to an `Estimate`.

        Returns
        -------
        Estimate
            Its value is β. With two rations or more, it has a `cv` and a 95% `interval`.
        """
        details = {"beta": self.beta, "points": len(self.qb)}
        if self.log_beta_error is None:
            return Estimate(self.beta, details=details, fit=self)
        result = lognormal_estimate(self.beta, self.log_beta_error, len(self.qb) - 1)
        return replace(result, details=details, fit=self)


@estimator(unit="")
def fit_rations(
    weight: PositiveSample, daily_ration: PositiveSample, w_inf: Positive, k: Positive
) -> RationFit:
    """Fit the exponent β of conversion efficiency to one or more daily rations.

    The method's value is β.

    Parameters
    ----------
    weight : array-like
        Body weight for each ration (g), below `w_inf`.
    daily_ration : array-like
        Food eaten by one fish in a day, averaged over the seasons (g).
    w_inf : float
        Asymptotic weight (g).
    k : float
        Von Bertalanffy growth coefficient K (per year).

    Returns
    -------
    RationFit
        β, with its error and the data.

    Raises
    ------
    EcoboxError
        If the fish would grow by more than they eat, or if the fit does not converge.

    Notes
    -----
    The equations are::

        u = (weight / w_inf)^(1/3)
        R = weight * 3 * k * (1 - u) / (u * (1 - u^(3 * beta))) / 365, in g per day
        beta minimises sum((ln(R) - ln(daily_ration))^2)

    One ration gives β exactly, with no error. Correct a ration measured in one season to the mean
    of the year first.

    Source: Palomares and Pauly 1989 [1]_.

    References
    ----------
    .. [1] Palomares, M.L. and Pauly, D. 1989. A multiple regression model for predicting the food
       consumption of marine fish populations. Australian Journal of Marine and Freshwater Research
       40: 259–273.

    Examples
    --------
    A red hind of 500 g that eats 3.32 g per day:

    >>> from ecobox.estimators import fit_rations
    >>> round(fit_rations(weight=[500], daily_ration=[3.32], w_inf=1880, k=0.24).beta, 3)
    0.136
    """
    from scipy.optimize import least_squares

    weight, daily_ration = np.broadcast_arrays(weight, daily_ration)
    daily_growth = growth_rate(age_at_weight(weight, w_inf, k), w_inf, k) / DAYS_PER_YEAR
    k1, qb = daily_growth / daily_ration, DAYS_PER_YEAR * daily_ration / weight
    require(
        np.log(k1).mean() < 0,
        "the fish grow by {} g per day on a daily_ration of {} g, so they grow by more than they "
        "eat. Check daily_ration, w_inf and k.",
        daily_growth.mean(),
        daily_ration.mean(),
    )
    betas = np.log1p(-k1[k1 < 1]) / np.log(weight[k1 < 1] / w_inf)
    if len(k1) == 1:
        return RationFit(float(betas[0]), None, float(w_inf), float(k), weight, qb)
    length = np.cbrt(weight / w_inf)

    def residuals(log_beta: Any) -> Floats:
        return np.asarray(np.log(_ration(length, 1 - length, k, np.exp(log_beta)) / qb))

    fit = least_squares(residuals, np.log([np.median(betas)]), xtol=1e-13, ftol=1e-13)
    slope = float((np.asarray(fit.jac) ** 2).sum())
    require(fit.success and slope > 1e-12, "the fit of β did not converge. Check the units.")
    error = float(np.sqrt(2 * fit.cost / (len(k1) - 1) / slope))
    return RationFit(float(np.exp(fit.x[0])), error, float(w_inf), float(k), weight, qb)


@estimator("qb")
def qb_from_rations(
    weight: PositiveSample, daily_ration: PositiveSample, w_inf: Positive, k: Positive, z: Positive
) -> Estimate:
    """Estimate Q/B of a population from one or more daily rations.

    Parameters
    ----------
    weight : array-like
        Body weight for each ration (g), below `w_inf`.
    daily_ration : array-like
        Food eaten by one fish in a day, averaged over the seasons (g).
    w_inf : float
        Asymptotic weight (g).
    k : float
        Von Bertalanffy growth coefficient K (per year).
    z : float
        Total mortality (per year).

    Returns
    -------
    Estimate
        Q/B (per year). With two rations or more, it has a `cv` and a 95% `interval`. `details` has
        ``beta``, ``points`` and ``trophic_efficiency``.

    Notes
    -----
    The equations are::

        u = (weight / w_inf)^(1/3)
        R = weight * 3 * k * (1 - u) / (u * (1 - u^(3 * beta))) / 365, in g per day
        beta minimises sum((ln(R) - ln(daily_ration))^2)
        Q/B = pauly1986(k, z, beta), over all ages

    The population is at equilibrium. The uncertainty is that of β alone.

    Source: Palomares and Pauly 1989 [1]_.

    References
    ----------
    .. [1] Palomares, M.L. and Pauly, D. 1989. A multiple regression model for predicting the food
       consumption of marine fish populations. Australian Journal of Marine and Freshwater Research
       40: 259–273.

    Examples
    --------
    >>> from ecobox.estimators import qb_from_rations
    >>> qb = qb_from_rations(weight=[500], daily_ration=[3.32], w_inf=1880, k=0.24, z=0.64)
    >>> round(qb.value, 1)
    2.8
    """
    return _qb_from_beta(fit_rations(weight, daily_ration, w_inf, k).as_estimate(), k, z)


def _qb_from_beta(beta: Estimate, k: float, z: float, k1_max: float = 1) -> Estimate:
    """Run `pauly1986` on a fitted β, and carry the uncertainty of β into Q/B."""
    steps = (1, 1.0001)
    qb, nudged = (pauly1986(k, z, beta.value * step, k1_max=k1_max) for step in steps)
    result = Estimate(qb)
    if beta.cv is not None:
        elasticity = abs(np.log(nudged / qb) / np.log(steps[1]))
        result = lognormal_estimate(qb, float(elasticity * beta.cv), beta.details["points"] - 1)
    details = {**beta.details, "trophic_efficiency": float(z / qb)}
    return replace(result, details=details, fit=beta.fit)
