"""Empirical equations for Q/B, from size, temperature, body shape and food type."""

import numpy as np

from ecobox.estimators.equation import equation
from ecobox.estimators.inputs import (
    Celsius,
    Confidence,
    Flag,
    Numbers,
    Positive,
    Proportion,
    WarmCelsius,
    require,
    warn_if_too_heavy,
)
from ecobox.estimators.qb_regression import ONE_PERCENT_PER_DAY, refit_palomares1989
from ecobox.estimators.registry import estimator
from ecobox.estimators.result import Estimate, lognormal_cv

_KELVIN = 273.15
_RESIDUAL_SD_1989 = 0.218 * np.log(10)


def _add_interval_1989(qb: Numbers, **inputs: Numbers) -> Estimate:
    interval = refit_palomares1989().around(qb, _RESIDUAL_SD_1989, **inputs)
    details = {"percent_per_day": qb / ONE_PERCENT_PER_DAY}
    return Estimate(qb, cv=lognormal_cv(_RESIDUAL_SD_1989), interval=interval, details=details)


@estimator("qb", error=_add_interval_1989)
def palomares1989(
    w_inf: Positive, temperature: WarmCelsius, aspect_ratio: Positive, herbivore: Flag = 0
) -> Numbers:
    """Estimate Q/B of a marine fish that swims with its tail.

    Parameters
    ----------
    w_inf : float or array-like
        Asymptotic weight (g).
    temperature : float or array-like
        Mean temperature of the habitat (°C).
    aspect_ratio : float or array-like
        Aspect ratio of the caudal fin, which is its height squared over its area.
    herbivore : bool or array-like, default 0
        1 if the fish eats mainly plants, otherwise 0.

    Returns
    -------
    float or array-like
        Q/B of the population (per year).

    Warns
    -----
    RangeWarning
        If `w_inf`, `temperature` or `aspect_ratio` is outside the range of the data.

    Notes
    -----
    The equations are::

        ln(q) = -0.1775 - 0.2018 * ln(w_inf) + 0.6121 * ln(temperature)
            + 0.5156 * ln(aspect_ratio) + 1.26 * herbivore
        Q/B = 3.65 * q, where q is in % of biomass per day

    The equation was fitted to 33 stocks, with W∞ from 1 to 622,000 g, temperatures from 10 to 28 °C
    and aspect ratios from 0.88 to 9.8. The interval of the estimate is a prediction interval for
    one stock; see `palomares1989_interval`.

    Source: Palomares and Pauly 1989, equation 12 [1]_.

    References
    ----------
    .. [1] Palomares, M.L. and Pauly, D. 1989. A multiple regression model for predicting the food
       consumption of marine fish populations. Australian Journal of Marine and Freshwater Research
       40: 259–273.

    Examples
    --------
    The paper's typical demersal fish eats 1.60% of its biomass per day:

    >>> from ecobox.estimators import palomares1989
    >>> qb = palomares1989(w_inf=1000, temperature=20, aspect_ratio=1.5)
    >>> round(qb, 2), round(100 * qb / 365, 2)
    (5.85, 1.6)
    """
    source = "Palomares and Pauly's data"
    refit_palomares1989().warn_outside(
        source, w_inf=w_inf, temperature=temperature, aspect_ratio=aspect_ratio
    )
    return ONE_PERCENT_PER_DAY * np.exp(
        -0.1775
        - 0.2018 * np.log(w_inf)
        + 0.6121 * np.log(temperature)
        + 0.5156 * np.log(aspect_ratio)
        + 1.26 * herbivore
    )


@equation
def palomares1989_interval(
    w_inf: Positive,
    temperature: WarmCelsius,
    aspect_ratio: Positive,
    herbivore: Flag = 0,
    level: Confidence = 0.95,
) -> tuple[Numbers, Numbers]:
    """Calculate the prediction interval of `palomares1989` for one stock.

    Parameters
    ----------
    w_inf : float or array-like
        Asymptotic weight (g).
    temperature : float or array-like
        Mean temperature of the habitat (°C).
    aspect_ratio : float or array-like
        Aspect ratio of the caudal fin, which is its height squared over its area.
    herbivore : bool or array-like, default 0
        1 if the fish eats mainly plants, otherwise 0.
    level : float or array-like, default 0.95
        Confidence level, between 0 and 1.

    Returns
    -------
    low : float or array-like
        The lower limit of Q/B (per year).
    high : float or array-like
        The upper limit of Q/B (per year).

    Warns
    -----
    RangeWarning
        If `w_inf`, `temperature` or `aspect_ratio` is outside the range of the data.

    Notes
    -----
    The equation is::

        log10(limit) = log10(Q/B) ± t * 0.218 * sqrt(1 + h)

    Q/B is the result of `palomares1989`, and t is Student's t for `level` with 28 degrees of
    freedom. The paper's residual standard deviation is 0.218 log10 units. The leverage h measures
    how far the inputs are from those of the 33 stocks in the paper's Table 2.

    Source: Palomares and Pauly 1989 [1]_.

    References
    ----------
    .. [1] Palomares, M.L. and Pauly, D. 1989. A multiple regression model for predicting the food
       consumption of marine fish populations. Australian Journal of Marine and Freshwater Research
       40: 259–273.

    Examples
    --------
    >>> from ecobox.estimators import palomares1989_interval
    >>> low, high = palomares1989_interval(w_inf=1000, temperature=20, aspect_ratio=1.5)
    >>> round(low, 1), round(high, 1)
    (2.1, 16.7)
    """
    inputs = w_inf, temperature, aspect_ratio, herbivore
    qb = palomares1989(*inputs)
    return refit_palomares1989().around(qb, _RESIDUAL_SD_1989, *inputs, level=level)


@estimator(unit="")
def aspect_ratio(height: Positive, area: Positive) -> Numbers:
    """Calculate the aspect ratio of a caudal fin.

    Parameters
    ----------
    height : float or array-like
        Height of the fin (cm).
    area : float or array-like
        Surface area of the fin (cm²).

    Returns
    -------
    float or array-like
        The aspect ratio (no unit).

    Notes
    -----
    The equation is::

        A = height^2 / area

    The ratio is an index of activity, but only for fish that swim mainly with the caudal fin.

    Source: Palomares and Pauly 1989, equation 11 [1]_.

    References
    ----------
    .. [1] Palomares, M.L. and Pauly, D. 1989. A multiple regression model for predicting the food
       consumption of marine fish populations. Australian Journal of Marine and Freshwater Research
       40: 259–273.

    Examples
    --------
    >>> from ecobox.estimators import aspect_ratio
    >>> aspect_ratio(height=6, area=24)
    1.5
    """
    return height**2 / area


@estimator(unit="")
def palomares1989_q10(temperature: WarmCelsius = 20) -> Numbers:
    """Calculate Q10, the factor by which the Q/B of `palomares1989` rises over 10 °C.

    Parameters
    ----------
    temperature : float or array-like, default 20
        Middle of the 10-degree range (°C), above 5.

    Returns
    -------
    float or array-like
        Q10 (no unit).

    Notes
    -----
    The equation is::

        Q10 = ((temperature + 5) / (temperature - 5))^0.6121

    The paper's data cover 10 to 28 °C.

    Source: Palomares and Pauly 1989 [1]_.

    References
    ----------
    .. [1] Palomares, M.L. and Pauly, D. 1989. A multiple regression model for predicting the food
       consumption of marine fish populations. Australian Journal of Marine and Freshwater Research
       40: 259–273.

    Examples
    --------
    The paper's value for 15 to 25 °C:

    >>> from ecobox.estimators import palomares1989_q10
    >>> round(palomares1989_q10(temperature=20), 1)
    1.4
    """
    require(temperature > 5, "temperature is {}; it must be above 5 °C for Q10.", temperature)
    return ((temperature + 5) / (temperature - 5)) ** 0.6121


@estimator("qb")
def caddy1986(weight: Positive, temperature: Celsius) -> Numbers:
    """Estimate the ration of one demersal fish that is fed to satiation.

    Parameters
    ----------
    weight : float or array-like
        Body weight (g).
    temperature : float or array-like
        Water temperature (°C).

    Returns
    -------
    float or array-like
        The ration relative to body weight (per year).

    Warns
    -----
    RangeWarning
        If `weight` is above 3 t.

    Notes
    -----
    The equations are::

        ln(q) = 1.841 - 0.286 * ln(weight) + 0.048 * temperature
        Q/B = 3.65 * q, where q is in % of body weight per day

    The equation was fitted to captive fish, so it overestimates the Q/B of a wild population. The
    range of its data is not known to ecobox.

    Source: Caddy and Sharp 1986 [1]_, as equation 13 of Palomares and Pauly 1989 [2]_.

    References
    ----------
    .. [1] Caddy, J.F. and Sharp, G.D. 1986. An ecological framework for marine fishery
       investigations. FAO Fisheries Technical Paper 283.
    .. [2] Palomares, M.L. and Pauly, D. 1989. A multiple regression model for predicting the food
       consumption of marine fish populations. Australian Journal of Marine and Freshwater Research
       40: 259–273.

    Examples
    --------
    A fish of 1 kg at 20 °C eats 2.28% of its weight per day:

    >>> from ecobox.estimators import caddy1986
    >>> round(100 * caddy1986(weight=1000, temperature=20) / 365, 2)
    2.28
    """
    warn_if_too_heavy("weight", weight)
    return ONE_PERCENT_PER_DAY * np.exp(1.841 - 0.286 * np.log(weight) + 0.048 * temperature)


@estimator("qb")
def jarre1991(
    w_inf: Positive,
    temperature: Celsius,
    aspect_ratio: Positive,
    depth_ratio: Positive,
    peduncle_ratio: Proportion,
) -> Numbers:
    """Estimate Q/B from size, temperature and body shape.

    Parameters
    ----------
    w_inf : float or array-like
        Asymptotic weight (g).
    temperature : float or array-like
        Mean temperature of the habitat (°C).
    aspect_ratio : float or array-like
        Aspect ratio of the caudal fin, which is its height squared over its area.
    depth_ratio : float or array-like
        Standard length divided by maximum body depth.
    peduncle_ratio : float or array-like
        Depth of the caudal peduncle divided by maximum body depth.

    Returns
    -------
    float or array-like
        Q/B of the population (per year).

    Warns
    -----
    RangeWarning
        If `w_inf` is above 3 t.

    Notes
    -----
    The equation is::

        log10(Q/B) = 4.885 - 1309.139 / (temperature + 273.15)
            + 0.423 * log10(aspect_ratio) + 0.285 * log10(depth_ratio)
            - 0.111 * log10(w_inf) - 0.445 * log10(peduncle_ratio)

    The paper gives no unit for Q/B. Per year is inferred, because it agrees with the stocks of
    Palomares and Pauly 1989. The paper gives no range for its data. It finds that low values of Q/B
    tend to be overestimated, and high values underestimated.

    Source: Jarre et al. 1991, equation 5 [1]_.

    References
    ----------
    .. [1] Jarre, A., Palomares, M.L., Soriano, M.L., Sambilay, V.C., Jr. and Pauly, D. 1991. Some
       new analytical and comparative methods for estimating the food consumption of fish. ICES
       Marine Science Symposia 193: 99–108.

    Examples
    --------
    >>> from ecobox.estimators import jarre1991
    >>> qb = jarre1991(1000, temperature=20, aspect_ratio=1.5, depth_ratio=3, peduncle_ratio=0.3)
    >>> round(qb, 1)
    3.4
    """
    warn_if_too_heavy("w_inf", w_inf)
    return 10 ** (
        4.885
        - 1309.139 / (temperature + _KELVIN)
        + 0.423 * np.log10(aspect_ratio)
        + 0.285 * np.log10(depth_ratio)
        - 0.111 * np.log10(w_inf)
        - 0.445 * np.log10(peduncle_ratio)
    )


@estimator("qb")
def palomares1998(
    w_inf: Positive,
    temperature: Celsius,
    aspect_ratio: Positive,
    herbivore: Flag = 0,
    detritivore: Flag = 0,
) -> Numbers:
    """Estimate Q/B from size, temperature, aspect ratio and food type.

    Parameters
    ----------
    w_inf : float or array-like
        Asymptotic weight (g).
    temperature : float or array-like
        Mean temperature of the habitat (°C).
    aspect_ratio : float or array-like
        Aspect ratio of the caudal fin, which is its height squared over its area.
    herbivore : bool or array-like, default 0
        1 if the fish eats mainly plants, otherwise 0.
    detritivore : bool or array-like, default 0
        1 if the fish eats mainly detritus, otherwise 0.

    Returns
    -------
    float or array-like
        Q/B of the population (per year).

    Raises
    ------
    EcoboxError
        If `herbivore` and `detritivore` are both 1.

    Notes
    -----
    The equation is::

        log10(Q/B) = 7.964 - 0.204 * log10(w_inf)
            - 1.965 * 1000 / (temperature + 273.15) + 0.083 * aspect_ratio
            + 0.532 * herbivore + 0.398 * detritivore

    ecobox does not know the range of the paper's data, so it cannot warn of extrapolation.

    Source: Palomares and Pauly 1998 [1]_.

    References
    ----------
    .. [1] Palomares, M.L. and Pauly, D. 1998. Predicting food consumption of fish populations as
       functions of mortality, food type, morphometrics, temperature and salinity. Marine and
       Freshwater Research 49: 447–453.

    Examples
    --------
    >>> from ecobox.estimators import palomares1998
    >>> round(palomares1998(w_inf=10_000, temperature=15, aspect_ratio=2), 2)
    3.12
    """
    _require_one_food_type(herbivore, detritivore)
    return 10 ** (
        7.964
        - 0.204 * np.log10(w_inf)
        - 1.965 * 1000 / (temperature + _KELVIN)
        + 0.083 * aspect_ratio
        + 0.532 * herbivore
        + 0.398 * detritivore
    )


@estimator("qb")
def palomares1998_z(
    w_inf: Positive,
    temperature: Celsius,
    aspect_ratio: Positive,
    z: Positive,
    herbivore: Flag = 0,
    detritivore: Flag = 0,
) -> Numbers:
    """Estimate Q/B from size, temperature, aspect ratio, food type and total mortality.

    Parameters
    ----------
    w_inf : float or array-like
        Asymptotic weight (g).
    temperature : float or array-like
        Mean temperature of the habitat (°C).
    aspect_ratio : float or array-like
        Aspect ratio of the caudal fin, which is its height squared over its area.
    z : float or array-like
        Total mortality (per year).
    herbivore : bool or array-like, default 0
        1 if the fish eats mainly plants, otherwise 0.
    detritivore : bool or array-like, default 0
        1 if the fish eats mainly detritus, otherwise 0.

    Returns
    -------
    float or array-like
        Q/B of the population (per year).

    Raises
    ------
    EcoboxError
        If `herbivore` and `detritivore` are both 1.

    Notes
    -----
    The equation is::

        log10(Q/B) = 5.847 + 0.280 * log10(z) - 0.152 * log10(w_inf)
            - 1.360 * 1000 / (temperature + 273.15) + 0.062 * aspect_ratio
            + 0.510 * herbivore + 0.390 * detritivore

    ecobox does not know the range of the paper's data, so it cannot warn of extrapolation.

    Source: Palomares and Pauly 1998 [1]_.

    References
    ----------
    .. [1] Palomares, M.L. and Pauly, D. 1998. Predicting food consumption of fish populations as
       functions of mortality, food type, morphometrics, temperature and salinity. Marine and
       Freshwater Research 49: 447–453.

    Examples
    --------
    >>> from ecobox.estimators import palomares1998_z
    >>> round(palomares1998_z(w_inf=1000, temperature=20, aspect_ratio=1.5, z=0.8), 3)
    6.571
    """
    _require_one_food_type(herbivore, detritivore)
    return 10 ** (
        5.847
        + 0.280 * np.log10(z)
        - 0.152 * np.log10(w_inf)
        - 1.360 * 1000 / (temperature + _KELVIN)
        + 0.062 * aspect_ratio
        + 0.510 * herbivore
        + 0.390 * detritivore
    )


@estimator("qb")
def pauly1990(
    w_inf: Positive,
    temperature: Celsius,
    predator: Flag = 0,
    herbivore: Flag = 0,
    detritivore: Flag = 0,
) -> Numbers:
    """Estimate Q/B from size, temperature and feeding habit, for a fish of any shape.

    Parameters
    ----------
    w_inf : float or array-like
        Asymptotic weight (g).
    temperature : float or array-like
        Mean temperature of the habitat (°C).
    predator : bool or array-like, default 0
        1 for an apex predator, a pelagic predator or a zooplankton feeder, otherwise 0.
    herbivore : bool or array-like, default 0
        1 if the fish eats mainly plants, otherwise 0.
    detritivore : bool or array-like, default 0
        1 if the fish eats mainly detritus, otherwise 0.

    Returns
    -------
    float or array-like
        Q/B of the population (per year).

    Notes
    -----
    The equation is::

        Q/B = 10^6.37 * 0.0313^(1000 / (temperature + 273.15)) * w_inf^-0.168
            * 1.38^predator * 1.89^max(herbivore, detritivore)

    ecobox does not know the range of the paper's data, so it cannot warn of extrapolation.

    Source: Pauly et al. 1990 [1]_.

    References
    ----------
    .. [1] Pauly, D. et al. 1990. The coefficients were checked against a public script, and not
       against the paper.

    Examples
    --------
    >>> from ecobox.estimators import pauly1990
    >>> round(pauly1990(w_inf=10_000, temperature=15, predator=1), 2)
    4.14
    """
    inverse_temperature = 1000 / (temperature + _KELVIN)
    food = 1.38**predator * 1.89 ** np.maximum(herbivore, detritivore)
    return 10**6.37 * 0.0313**inverse_temperature * w_inf**-0.168 * food


def _require_one_food_type(herbivore: Numbers, detritivore: Numbers) -> None:
    require(herbivore + detritivore <= 1, "herbivore and detritivore are both 1. Set one to 0.")
