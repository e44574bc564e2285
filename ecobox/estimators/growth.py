"""Von Bertalanffy growth in weight, and the length-weight relationship."""

import numpy as np

from ecobox.estimators.inputs import NotNegative, Numbers, Positive, Real, require
from ecobox.estimators.registry import estimator


@estimator(unit="g")
def weight_at_age(
    age: Real, w_inf: Positive, k: Positive, t0: Real = 0, b: Positive = 3
) -> Numbers:
    """Von Bertalanffy weight, W∞·(1 − exp(−K·(t − t0)))^b.

    age : age (years)
    w_inf : asymptotic weight (g)
    k : von Bertalanffy K (per year)
    t0 : age at zero weight (years)
    b : exponent of the length-weight relationship

    Source: Palomares and Pauly 1989, equation 2.
    """
    return w_inf * _relative_length(age, k, t0) ** b


@estimator(unit="g per year")
def growth_rate(age: Real, w_inf: Positive, k: Positive, t0: Real = 0, b: Positive = 3) -> Numbers:
    """The derivative of von Bertalanffy weight.

    age : age (years)
    w_inf : asymptotic weight (g)
    k : von Bertalanffy K (per year)
    t0 : age at zero weight (years)
    b : exponent of the length-weight relationship

    Source: Palomares and Pauly 1989, equation 7.
    """
    return b * k * w_inf * _relative_length(age, k, t0) ** (b - 1) * np.exp(-k * (age - t0))


@estimator(unit="years")
def age_at_weight(
    weight: NotNegative, w_inf: Positive, k: Positive, t0: Real = 0, b: Positive = 3
) -> Numbers:
    """The inverse of von Bertalanffy weight.

    weight : body weight, below W∞ (g)
    w_inf : asymptotic weight (g)
    k : von Bertalanffy K (per year)
    t0 : age at zero weight (years)
    b : exponent of the length-weight relationship

    Source: Palomares and Pauly 1989, equation 9.
    """
    require_below_w_inf(weight, w_inf)
    return t0 - np.log1p(-((weight / w_inf) ** (1 / b))) / k


@estimator(unit="g")
def weight_at_length(length: NotNegative, a: Positive, b: Positive = 3) -> Numbers:
    """Weight from length, a·L^b.

    length : body length (cm)
    a : weight of a fish of 1 cm (g)
    b : exponent

    Source: Palomares and Pauly 1989.
    """
    return a * length**b


@estimator(unit="cm")
def length_at_weight(weight: NotNegative, a: Positive, b: Positive = 3) -> Numbers:
    """Length from weight, (W/a)^(1/b).

    weight : body weight (g)
    a : weight of a fish of 1 cm (g)
    b : exponent

    Source: Palomares and Pauly 1989.
    """
    return (weight / a) ** (1 / b)


@estimator(unit="g")
def weight_at_mean_length(start_weight: NotNegative, end_weight: NotNegative) -> Numbers:
    """The weight at the mean length over a period, which its mortality is plotted against.

    start_weight : weight at the start (g)
    end_weight : weight at the end (g)

    Source: Lorenzen 1996, equation 1.
    """
    return ((np.cbrt(start_weight) + np.cbrt(end_weight)) / 2) ** 3


def require_below_w_inf(weight: Numbers, w_inf: Numbers, name: str = "weight") -> None:
    require(weight < w_inf, f"{name} is {{}} g; it must be below w_inf, {{}} g.", weight, w_inf)


def _relative_length(age: Numbers, k: Numbers, t0: Numbers) -> Numbers:
    require(age >= t0, "age is {}; it cannot be below t0, {}.", age, t0)
    return -np.expm1(-k * (age - t0))
