"""Von Bertalanffy growth in weight, and the length-weight relationship."""

import numpy as np

from ecobox.estimators.inputs import NotNegative, Numbers, Positive, Real, require
from ecobox.estimators.registry import estimator


@estimator(unit="g")
def weight_at_age(
    age: Real, w_inf: Positive, k: Positive, t0: Real = 0, b: Positive = 3
) -> Numbers:
    """Calculate weight at age, from the von Bertalanffy growth function.

    Parameters
    ----------
    age : float or array-like
        Age of the fish (years).
    w_inf : float or array-like
        Asymptotic weight (g).
    k : float or array-like
        Von Bertalanffy growth coefficient K (per year).
    t0 : float or array-like, default 0
        Theoretical age at zero weight (years).
    b : float or array-like, default 3
        Exponent of the length-weight relationship.

    Returns
    -------
    float or array-like
        Body weight (g).

    Notes
    -----
    The equation is::

        W = w_inf * (1 - exp(-k * (age - t0)))^b

    The age cannot be below `t0`.

    Source: Palomares and Pauly 1989, equation 2 [1]_.

    References
    ----------
    .. [1] Palomares, M.L. and Pauly, D. 1989. A multiple regression model for predicting the food
       consumption of marine fish populations. Australian Journal of Marine and Freshwater Research
       40: 259–273.

    Examples
    --------
    A red hind of 5 years:

    >>> from ecobox.estimators import weight_at_age
    >>> round(weight_at_age(age=5, w_inf=1880, k=0.24, t0=-0.2))
    681
    """
    return w_inf * _relative_length(age, k, t0) ** b


@estimator(unit="g per year")
def growth_rate(age: Real, w_inf: Positive, k: Positive, t0: Real = 0, b: Positive = 3) -> Numbers:
    """Calculate the rate of growth in weight, from the von Bertalanffy growth function.

    Parameters
    ----------
    age : float or array-like
        Age of the fish (years).
    w_inf : float or array-like
        Asymptotic weight (g).
    k : float or array-like
        Von Bertalanffy growth coefficient K (per year).
    t0 : float or array-like, default 0
        Theoretical age at zero weight (years).
    b : float or array-like, default 3
        Exponent of the length-weight relationship.

    Returns
    -------
    float or array-like
        Growth rate (g per year).

    Notes
    -----
    The equations are::

        u = 1 - exp(-k * (age - t0))
        dW/dt = b * k * w_inf * u^(b - 1) * (1 - u)

    This is the derivative of `weight_at_age`. The age cannot be below `t0`.

    Source: Palomares and Pauly 1989, equation 7 [1]_.

    References
    ----------
    .. [1] Palomares, M.L. and Pauly, D. 1989. A multiple regression model for predicting the food
       consumption of marine fish populations. Australian Journal of Marine and Freshwater Research
       40: 259–273.

    Examples
    --------
    A red hind of 5 years:

    >>> from ecobox.estimators import growth_rate
    >>> round(growth_rate(age=5, w_inf=1880, k=0.24, t0=-0.2))
    198
    """
    return b * k * w_inf * _relative_length(age, k, t0) ** (b - 1) * np.exp(-k * (age - t0))


@estimator(unit="years")
def age_at_weight(
    weight: NotNegative, w_inf: Positive, k: Positive, t0: Real = 0, b: Positive = 3
) -> Numbers:
    """Calculate age from weight, by inverting the von Bertalanffy growth function.

    Parameters
    ----------
    weight : float or array-like
        Body weight (g), below `w_inf`.
    w_inf : float or array-like
        Asymptotic weight (g).
    k : float or array-like
        Von Bertalanffy growth coefficient K (per year).
    t0 : float or array-like, default 0
        Theoretical age at zero weight (years).
    b : float or array-like, default 3
        Exponent of the length-weight relationship.

    Returns
    -------
    float or array-like
        Age (years).

    Notes
    -----
    The equation is::

        t = t0 - ln(1 - (weight / w_inf)^(1 / b)) / k

    Near `w_inf`, a small error in the weight gives a large error in the age.

    Source: Palomares and Pauly 1989, equation 9 [1]_.

    References
    ----------
    .. [1] Palomares, M.L. and Pauly, D. 1989. A multiple regression model for predicting the food
       consumption of marine fish populations. Australian Journal of Marine and Freshwater Research
       40: 259–273.

    Examples
    --------
    >>> from ecobox.estimators import age_at_weight
    >>> round(age_at_weight(weight=681, w_inf=1880, k=0.24, t0=-0.2), 1)
    5.0
    """
    require_below_w_inf(weight, w_inf)
    return t0 - np.log1p(-((weight / w_inf) ** (1 / b))) / k


@estimator(unit="g")
def weight_at_length(length: NotNegative, a: Positive, b: Positive = 3) -> Numbers:
    """Calculate weight from length.

    Parameters
    ----------
    length : float or array-like
        Body length (cm).
    a : float or array-like
        Coefficient of the length-weight relationship, which is the weight at 1 cm (g).
    b : float or array-like, default 3
        Exponent of the length-weight relationship.

    Returns
    -------
    float or array-like
        Body weight (g).

    Notes
    -----
    The equation is::

        W = a * length^b

    Measure the length in the same way as for `a` and `b`: total, fork or standard length.

    Source: Palomares and Pauly 1989 [1]_.

    References
    ----------
    .. [1] Palomares, M.L. and Pauly, D. 1989. A multiple regression model for predicting the food
       consumption of marine fish populations. Australian Journal of Marine and Freshwater Research
       40: 259–273.

    Examples
    --------
    >>> from ecobox.estimators import weight_at_length
    >>> round(weight_at_length(length=30, a=0.01))
    270
    """
    return a * length**b


@estimator(unit="cm")
def length_at_weight(weight: NotNegative, a: Positive, b: Positive = 3) -> Numbers:
    """Calculate length from weight.

    Parameters
    ----------
    weight : float or array-like
        Body weight (g).
    a : float or array-like
        Coefficient of the length-weight relationship, which is the weight at 1 cm (g).
    b : float or array-like, default 3
        Exponent of the length-weight relationship.

    Returns
    -------
    float or array-like
        Body length (cm).

    Notes
    -----
    The equation is::

        L = (weight / a)^(1 / b)

    The result is the kind of length that `a` and `b` were fitted to: total, fork or standard.

    Source: Palomares and Pauly 1989 [1]_.

    References
    ----------
    .. [1] Palomares, M.L. and Pauly, D. 1989. A multiple regression model for predicting the food
       consumption of marine fish populations. Australian Journal of Marine and Freshwater Research
       40: 259–273.

    Examples
    --------
    >>> from ecobox.estimators import length_at_weight
    >>> round(length_at_weight(weight=270, a=0.01))
    30
    """
    return (weight / a) ** (1 / b)


@estimator(unit="g")
def weight_at_mean_length(start_weight: NotNegative, end_weight: NotNegative) -> Numbers:
    """Calculate the weight at the mean length over a period of growth.

    Parameters
    ----------
    start_weight : float or array-like
        Weight at the start of the period (g).
    end_weight : float or array-like
        Weight at the end of the period (g).

    Returns
    -------
    float or array-like
        Body weight (g).

    Notes
    -----
    The equation is::

        W = ((start_weight^(1/3) + end_weight^(1/3)) / 2)^3

    This is the weight to pair with the mortality over that period, as in `fit_mortality_curve`.
    Growth is assumed to be isometric.

    Source: Lorenzen 1996, equation 1 [1]_.

    References
    ----------
    .. [1] Lorenzen, K. 1996. The relationship between body weight and natural mortality in juvenile
       and adult fish: a comparison of natural ecosystems and aquaculture. Journal of Fish Biology
       49: 627–647.

    Examples
    --------
    >>> from ecobox.estimators import weight_at_mean_length
    >>> round(weight_at_mean_length(start_weight=1, end_weight=27), 1)
    8.0
    """
    return ((np.cbrt(start_weight) + np.cbrt(end_weight)) / 2) ** 3


def require_below_w_inf(weight: Numbers, w_inf: Numbers, name: str = "weight") -> None:
    """Refuse a weight at or above the asymptotic weight. `name` is the input to name."""
    message = f"{name} is {{}} g; it must be below w_inf, which is {{}} g."
    require(weight < w_inf, message, weight, w_inf)


def require_at_most_w_inf(weight: Numbers, w_inf: Numbers) -> None:
    """Refuse a weight above the asymptotic weight."""
    message = "weight is {} g; it cannot be above w_inf, which is {} g."
    require(weight <= w_inf, message, weight, w_inf)


def _relative_length(age: Numbers, k: Numbers, t0: Numbers) -> Numbers:
    require(age >= t0, "age is {}; it cannot be below t0, which is {}.", age, t0)
    return -np.expm1(-k * (age - t0))
