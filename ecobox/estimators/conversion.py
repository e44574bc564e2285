"""Gross food conversion efficiency, K1 = growth / food, from feeding experiments (Pauly 1986)."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError, warn
from ecobox.estimators.growth import require_below_w_inf
from ecobox.estimators.inputs import (
    DataTable,
    Domain,
    NotNegative,
    Numbers,
    Positive,
    PositiveSample,
    Real,
    Share,
    require,
)
from ecobox.estimators.registry import estimator
from ecobox.estimators.regression import column, least_squares
from ecobox.estimators.result import Estimate, t_quantile
from ecobox.text import list_names, quote, rounded

Efficiencies = Annotated[
    Numbers,
    Domain(lambda k1: (k1 < 1) & np.isfinite(k1), "a share below 1 (0.2 for 20%)", is_sample=True),
]


@estimator(unit="")
def conversion_efficiency(
    weight: NotNegative, w_inf: Positive, beta: Positive, k1_max: Share = 1
) -> Numbers:
    """Gross conversion efficiency at a weight, K1 = K1max·(1 − (W/W∞)^β).

    weight : body weight, at most W∞ (g)
    w_inf : asymptotic weight (g)
    beta : the exponent β
    k1_max : the efficiency of the smallest fish

    Source: Pauly 1986, equations 4 and 37.
    """
    require(weight <= w_inf, "weight is {} g; it cannot be above w_inf, {} g.", weight, w_inf)
    return k1_max * (1 - (weight / w_inf) ** beta)


@dataclass(frozen=True)
class PowerLawFit:
    """K1 = a·W^b."""

    a: float
    b: float
    r: float
    weight: Floats = field(repr=False)
    k1: Floats = field(repr=False)

    def predict(self, weight: Numbers) -> Numbers:
        return self.a * np.asarray(weight, dtype=float) ** self.b

    def as_estimate(self) -> Estimate:
        return Estimate(self.b, details={"a": self.a, "b": self.b, "r": self.r}, fit=self)


@estimator(unit="")
def fit_conversion_power_law(weight: PositiveSample, k1: Efficiencies) -> PowerLawFit:
    """The traditional model of conversion efficiency, K1 = a·W^b. Its value is b.

    weight : mean weight in each experiment (g)
    k1 : growth over food in each experiment

    Source: Pauly 1986, equations 2 and 3.
    """
    weight, k1 = np.broadcast_arrays(weight, k1)
    grew = k1 > 0
    if not grew.all():
        warn(f"{(~grew).sum()} of the k1 are 0 or less, which a power law cannot use.")
    line = least_squares(np.log10(k1[grew]), weight=np.log10(weight[grew]))
    return PowerLawFit(
        float(10 ** line.coefficients[0]), float(line.coefficients[1]), line.r, weight, k1
    )


@dataclass(frozen=True)
class ConversionFit:
    """K1 = k1_max·(1 − (W/w_inf)^beta). `beta_error` is its standard error, if it has one."""

    beta: float
    w_inf: float
    k1_max: float
    beta_error: float | None
    degrees_of_freedom: int
    weight: Floats = field(repr=False)
    k1: Floats = field(repr=False)

    def predict(self, weight: Numbers) -> Numbers:
        return conversion_efficiency(weight, self.w_inf, self.beta, self.k1_max)

    def as_estimate(self) -> Estimate:
        details = {"beta": self.beta, "w_inf": self.w_inf, "points": len(self.k1)}
        if self.beta_error is None:
            return Estimate(self.beta, details=details, fit=self)
        margin = float(t_quantile(0.95, self.degrees_of_freedom)) * self.beta_error
        interval = self.beta - margin, self.beta + margin
        return Estimate(self.beta, "", self.beta_error / self.beta, interval, details, fit=self)


@estimator(unit="")
def fit_conversion(
    weight: PositiveSample,
    k1: Efficiencies,
    w_inf: Positive | None = None,
    regression: Literal["type1", "type2"] = "type2",
    k1_max: Share = 1,
) -> ConversionFit:
    """β and W∞ from feeding experiments, or β alone for a W∞ known from growth. Its value is β.

    A fitted W∞ is very sensitive to scatter, so give it where you can. A negative K1 is valid.

    weight : mean weight in each experiment (g)
    k1 : growth over food in each experiment
    w_inf : asymptotic weight (g)
    regression : for fitting W∞: predictive (type1) or geometric-mean (type2)
    k1_max : the efficiency of the smallest fish

    Source: Pauly 1986, equations 5, 6, 10, 11, 13 and 37.
    """
    weight, k1 = np.broadcast_arrays(weight, k1)
    require(k1 < k1_max, "k1 is {}; it must be below k1_max, {}.", k1, k1_max)
    c, log_weight, count = -np.log10(1 - k1 / k1_max), np.log10(weight), len(k1)
    if w_inf is not None:
        require_below_w_inf(weight, w_inf)
        distance = np.log10(w_inf) - log_weight
        beta, freedom = c.mean() / distance.mean(), count - 1
        scatter = np.std(c - beta * distance, ddof=1) if freedom else None
        error = None if scatter is None else scatter / np.sqrt(count) / distance.mean()
        require(beta > 0, "the fish lost weight on the whole, so β has no positive value.")
    else:
        line = least_squares(c, weight=log_weight)
        beta, error, freedom = -line.coefficients[1], line.standard_errors[1], count - 2
        require(beta > 0, "k1 does not fall with weight, so W∞ cannot be fitted; give w_inf.")
        beta /= line.r if regression == "type2" else 1
        w_inf = 10 ** (c.mean() / beta + log_weight.mean())
        require(w_inf < 1e9, "k1 falls too slowly with weight for W∞ to be fitted; give w_inf.")
    error = None if error is None else float(error)
    return ConversionFit(float(beta), float(w_inf), float(k1_max), error, freedom, weight, k1)


@dataclass(frozen=True)
class ConversionFactors:
    """−log10(1 − K1) = intercept + slopes["weight"]·log10 W + Σ slope·factor.

    `table`, for a fitted model, has each term's ordinary slope with its standard error and P, its
    geometric-mean slope, and its path coefficient.
    """

    intercept: float
    slopes: Mapping[str, float]
    table: Any = field(default=None, repr=False, compare=False)

    def w_inf(self, **factors: float) -> float:
        """The weight in grams at which growth stops under these conditions."""
        require(self.slopes["weight"] < 0, "k1 does not fall with weight, so there is no W∞.")
        return float(10 ** min(self._level(factors) / -self.slopes["weight"], 300))

    def beta(self, w_inf: float, **factors: float) -> float:
        """The β that agrees with a W∞ known from growth, under these conditions."""
        require(w_inf > 1, "w_inf is {} g; this equation needs it above 1 g.", w_inf)
        require(self._level(factors) > 0, "fish do not grow under these conditions.")
        return self._level(factors) / float(np.log10(w_inf))

    def _level(self, factors: Mapping[str, float]) -> float:
        needed = [name for name in self.slopes if name != "weight"]
        if set(factors) != set(needed):
            raise EcoboxError(f"give a value for each factor: {list_names(needed or ['(none)'])}.")
        return self.intercept + sum(self.slopes[name] * factors[name] for name in needed)

    def as_estimate(self) -> Estimate:
        return Estimate(
            -self.slopes["weight"], details={"intercept": self.intercept}, table=self.table
        )


@estimator(unit="")
def fit_conversion_factors(
    data: DataTable, dummies: Collection[str] | None = None
) -> ConversionFactors:
    """Conversion efficiency on weight and other factors, by mixed geometric-mean regression.

    Each slope is the geometric mean over the regressions in which a variable that is not a dummy
    takes its turn as the dependent one. The value is β, the slope on weight with its sign changed.

    data : a table with weight in grams, k1, and a column of numbers for each factor
    dummies : the factors that are categories; by default those with two values

    Source: Pauly 1986, equations 26 to 34 and Table 4.
    """
    import pandas as pd
    from scipy.special import stdtr

    c = -np.log10(1 - column(data, "k1", Efficiencies))
    terms = {"weight": np.log10(column(data, "weight", Positive))}
    terms |= {str(name): column(data, name, Real) for name in data if name not in ("weight", "k1")}
    if dummies is None:
        dummies = [name for name in list(terms)[1:] if len(np.unique(terms[name])) == 2]
    dummies = dummies.split(",") if isinstance(dummies, str) else dummies
    if strangers := set(dummies) - set(terms):
        raise EcoboxError(f"dummies names {list_names(sorted(strangers))}, which the table lacks.")
    ordinary = least_squares(c, **terms)
    slopes = _geometric_mean_slopes(c, terms, dummies, ordinary.coefficients[1:])
    values = np.array(list(terms.values()))
    t = np.abs(ordinary.coefficients / ordinary.standard_errors)[1:]
    columns = {
        "ordinary_slope": ordinary.coefficients[1:],
        "standard_error": ordinary.standard_errors[1:],
        "p": 2 * stdtr(ordinary.degrees_of_freedom, -t),
        "slope": slopes,
        "path_coefficient": slopes * values.std(axis=1) / c.std(),
    }
    return ConversionFactors(
        float(c.mean() - slopes @ values.mean(axis=1)),
        dict(zip(terms, slopes.tolist(), strict=True)),
        pd.DataFrame(columns, pd.Index(list(terms), name="term")),
    )


def _geometric_mean_slopes(
    c: Floats, terms: Mapping[str, Floats], dummies: Collection[str], ordinary: Floats
) -> Floats:
    solved_for_c = [ordinary]
    for position, name in enumerate(terms):
        if name not in dummies:
            # C takes the place of the term that is now the dependent variable.
            others = {key: c if key == name else values for key, values in terms.items()}
            slopes = least_squares(terms[name], **others).coefficients[1:]
            require(slopes[position] != 0, f"{quote(name)} has no effect at all; leave it out.")
            row = -slopes / slopes[position]
            row[position] = 1 / slopes[position]
            solved_for_c.append(row)
    agree = (np.sign(solved_for_c) == np.sign(ordinary)).all(axis=0)
    for name, slope, agrees in zip(terms, ordinary, agree, strict=True):
        if not agrees:
            warn(
                f"the regressions disagree on the sign of {quote(name)}, so it has no geometric "
                f"mean and keeps its ordinary slope, {rounded(slope)}."
            )
    means = np.exp(np.log(np.abs(solved_for_c)).mean(axis=0))
    return np.where(agree, np.sign(ordinary) * means, ordinary)
