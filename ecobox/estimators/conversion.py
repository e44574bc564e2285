"""Gross food conversion efficiency, K1 = growth / food, from feeding experiments (Pauly 1986)."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError, warn
from ecobox.estimators.growth import require_at_most_w_inf, require_below_w_inf
from ecobox.estimators.inputs import (
    DataTable,
    Domain,
    NotNegative,
    Numbers,
    Positive,
    PositiveSample,
    Proportion,
    Real,
    require,
)
from ecobox.estimators.registry import estimator
from ecobox.estimators.regression import fit_least_squares, read_column
from ecobox.estimators.result import Estimate, t_quantile
from ecobox.text import list_names, pluralise, quote, rounded

_BELOW_ONE = "a proportion below 1 (write 0.2 for 20%)"
Efficiencies = Annotated[
    Numbers, Domain(lambda k1: (k1 < 1) & np.isfinite(k1), _BELOW_ONE, is_sample=True)
]


@estimator(unit="")
def conversion_efficiency(
    weight: NotNegative, w_inf: Positive, beta: Positive, k1_max: Proportion = 1
) -> Numbers:
    """Calculate the gross food conversion efficiency, K1, of a fish of a given weight.

    Parameters
    ----------
    weight : float or array-like
        Body weight (g), at most `w_inf`.
    w_inf : float or array-like
        Asymptotic weight (g).
    beta : float or array-like
        Exponent β of conversion efficiency; see `fit_conversion`.
    k1_max : float or array-like, default 1
        Conversion efficiency of the smallest fish, above 0 and at most 1.

    Returns
    -------
    float or array-like
        K1, which is growth divided by food eaten (no unit).

    Notes
    -----
    The equation is::

        K1 = k1_max * (1 - (weight / w_inf)^beta)

    The paper prints equation 37 as a difference. Here `k1_max` is a factor, so that growth stops at
    `w_inf`, as the paper's text says.

    Source: Pauly 1986, equations 4 and 37 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1986. A simple method for estimating the food consumption of fish populations
       from growth data and food conversion experiments. Fishery Bulletin 84: 827–840.

    Examples
    --------
    The paper's red hind egg of 0.5 mg:

    >>> from ecobox.estimators import conversion_efficiency
    >>> round(conversion_efficiency(weight=0.0005, w_inf=1880, beta=0.136), 2)
    0.87
    """
    require_at_most_w_inf(weight, w_inf)
    return k1_max * (1 - (weight / w_inf) ** beta)


@dataclass(frozen=True)
class PowerLawFit:
    """The curve K1 = a·W^b that `fit_conversion_power_law` fitted. `ecobox.plot` draws it.

    Attributes
    ----------
    a : float
        The fitted conversion efficiency at 1 g.
    b : float
        The fitted exponent of weight.
    r : float
        The correlation between log10 K1 and log10 W, without its sign.
    weight : numpy.ndarray
        The mean body weight in each experiment (g).
    k1 : numpy.ndarray
        The conversion efficiency in each experiment.
    """

    a: float
    b: float
    r: float
    weight: Floats = field(repr=False)
    k1: Floats = field(repr=False)

    def predict(self, weight: Numbers) -> Numbers:
        """Calculate the fitted conversion efficiency of a fish of a given weight.

        Parameters
        ----------
        weight : float or array-like
            Body weight (g).

        Returns
        -------
        float or numpy.ndarray
            K1, which is growth divided by food eaten (no unit).
        """
        return self.a * np.asarray(weight, dtype=float) ** self.b

    def as_estimate(self) -> Estimate:
        """Convert the fit to an `Estimate`.

        Returns
        -------
        Estimate
            Its value is b, and its `details` are ``a``, ``b`` and ``r``.
        """
        return Estimate(self.b, details={"a": self.a, "b": self.b, "r": self.r}, fit=self)


@estimator(unit="")
def fit_conversion_power_law(weight: PositiveSample, k1: Efficiencies) -> PowerLawFit:
    """Fit the traditional power law of conversion efficiency to feeding experiments.

    The method's value is the exponent b.

    Parameters
    ----------
    weight : array-like
        Mean body weight in each experiment (g).
    k1 : array-like
        Gross conversion efficiency in each experiment, which is growth divided by food eaten.

    Returns
    -------
    PowerLawFit
        The coefficient a and the exponent b, with the data.

    Warns
    -----
    InputWarning
        If experiments are left out because their `k1` is 0 or less.

    Notes
    -----
    The equation is::

        K1 = a * weight^b
        a and b minimise sum((log10(k1) - log10(K1))^2)

    The fit needs at least three experiments with `k1` above 0. The curve holds only over the
    weights in the data: it exceeds 1 in very small fish, and never falls to 0. `fit_conversion` has
    neither fault.

    Source: Pauly 1986, equations 2 and 3 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1986. A simple method for estimating the food consumption of fish populations
       from growth data and food conversion experiments. Fishery Bulletin 84: 827–840.

    Examples
    --------
    The red hind of the paper's Table 1:

    >>> from ecobox.estimators import fit_conversion_power_law
    >>> weight = [216, 285, 319, 392, 424, 628, 647, 649]
    >>> k1 = [0.247, 0.219, 0.160, 0.153, 0.179, 0.161, 0.177, 0.187]
    >>> fit = fit_conversion_power_law(weight, k1)
    >>> round(fit.a, 2), round(fit.b, 2)
    (0.73, -0.23)
    """
    weight, k1 = np.broadcast_arrays(weight, k1)
    grew = k1 > 0
    if not grew.all():
        warn(f"the power law leaves out {pluralise((~grew).sum(), 'row')} where k1 is 0 or less.")
    line = fit_least_squares(np.log10(k1[grew]), weight=np.log10(weight[grew]))
    log_a, b = line.coefficients
    return PowerLawFit(float(10**log_a), float(b), line.r, weight, k1)


@dataclass(frozen=True)
class ConversionFit:
    """Conversion efficiency against weight, fitted by `fit_conversion`. `ecobox.plot` draws it.

    The fitted curve is ``K1 = k1_max * (1 - (weight / w_inf)^beta)``.

    Attributes
    ----------
    beta : float
        The fitted exponent β.
    w_inf : float
        Asymptotic weight, as given or as fitted (g).
    k1_max : float
        The conversion efficiency of the smallest fish, as given.
    beta_error : float or None
        The standard error of β. It is None if there was only one experiment.
    degrees_of_freedom : int
        The number of experiments, less the number of fitted parameters.
    weight : numpy.ndarray
        The mean body weight in each experiment (g).
    k1 : numpy.ndarray
        The conversion efficiency in each experiment.
    """

    beta: float
    w_inf: float
    k1_max: float
    beta_error: float | None
    degrees_of_freedom: int
    weight: Floats = field(repr=False)
    k1: Floats = field(repr=False)

    def predict(self, weight: Numbers) -> Numbers:
        """Calculate the fitted conversion efficiency of a fish of a given weight.

        Parameters
        ----------
        weight : float or array-like
            Body weight (g), at most `w_inf`.

        Returns
        -------
        float or array-like
            K1, which is growth divided by food eaten (no unit).
        """
        return conversion_efficiency(weight, self.w_inf, self.beta, self.k1_max)

    def as_estimate(self) -> Estimate:
        """Convert the fit to an `Estimate`.

        Returns
        -------
        Estimate
            Its value is β. With two experiments or more, it has a `cv` and a 95% `interval`.
        """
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
    k1_max: Proportion = 1,
) -> ConversionFit:
    """Fit the exponent β of conversion efficiency, and W∞ if unknown, to feeding experiments.

    The method's value is β.

    Parameters
    ----------
    weight : array-like
        Mean body weight in each experiment (g).
    k1 : array-like
        Gross conversion efficiency in each experiment, which is growth divided by food eaten.
    w_inf : float, optional
        Asymptotic weight (g), known from growth data; fitted if left out.
    regression : {"type1", "type2"}, default "type2"
        How W∞ is fitted: by predictive (type1) or geometric-mean (type2) regression.
    k1_max : float, default 1
        Conversion efficiency of the smallest fish, above 0 and at most 1.

    Returns
    -------
    ConversionFit
        β and W∞ (g), with the error of β and the data.

    Raises
    ------
    EcoboxError
        If the fish lost weight on average. Without `w_inf`, also if there are fewer than three
        experiments, or if `k1` does not fall clearly with weight.

    Notes
    -----
    The equations are::

        C = -log10(1 - k1 / k1_max), for each experiment
        fitted C = beta * (log10(w_inf) - log10(weight))
        With w_inf given, beta = mean(C) / mean(log10(w_inf / weight)).
        Otherwise type1 minimises sum((C - fitted C)^2). type2 divides that beta by
            |r|, the correlation of C with log10(weight). Both pass through the means.

    A fitted W∞ is very sensitive to scatter in the data, so give `w_inf` if you can. A negative
    `k1`, for fish that lost weight, is valid.

    Source: Pauly 1986, equations 5, 6, 10, 11, 13 and 37 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1986. A simple method for estimating the food consumption of fish populations
       from growth data and food conversion experiments. Fishery Bulletin 84: 827–840.

    Examples
    --------
    The red hind of the paper's Table 1, with W∞ known and then with W∞ fitted:

    >>> from ecobox.estimators import fit_conversion
    >>> weight = [216, 285, 319, 392, 424, 628, 647, 649]
    >>> k1 = [0.247, 0.219, 0.160, 0.153, 0.179, 0.161, 0.177, 0.187]
    >>> round(fit_conversion(weight, k1, w_inf=1880).beta, 3)
    0.136
    >>> round(fit_conversion(weight, k1).w_inf)
    3425
    """
    weight, k1 = np.broadcast_arrays(weight, k1)
    require(k1 < k1_max, "k1 is {}; it must be below k1_max, which is {}.", k1, k1_max)
    c, log_weight, count = -np.log10(1 - k1 / k1_max), np.log10(weight), len(k1)
    if w_inf is not None:
        require_below_w_inf(weight, w_inf)
        distance = np.log10(w_inf) - log_weight
        beta, freedom = c.mean() / distance.mean(), count - 1
        scatter = np.std(c - beta * distance, ddof=1) if freedom else None
        error = None if scatter is None else scatter / np.sqrt(count) / distance.mean()
        require(beta > 0, "the fish lost weight on average, so β would not be positive.")
    else:
        line = fit_least_squares(c, weight=log_weight)
        beta, error, freedom = -line.coefficients[1], line.standard_errors[1], count - 2
        require(beta > 0, "k1 does not fall with weight, so W∞ cannot be fitted. Give w_inf.")
        beta /= line.r if regression == "type2" else 1
        w_inf = 10 ** (c.mean() / beta + log_weight.mean())
        require(w_inf < 1e9, "k1 falls too slowly with weight for W∞ to be fitted. Give w_inf.")
    error = None if error is None else float(error)
    return ConversionFit(float(beta), float(w_inf), float(k1_max), error, freedom, weight, k1)


@dataclass(frozen=True)
class ConversionFactors:
    """Conversion efficiency as a function of weight and other factors, such as temperature.

    `fit_conversion_factors` returns one. You can also make one from published coefficients.

    Parameters
    ----------
    intercept : float
        The intercept of the equation.
    slopes : dict of str to float
        The slope of each factor by its name, and under "weight" the slope of log10(weight in g).
    table : pandas.DataFrame, optional
        For a fitted model, one row for each slope, indexed by ``term``. The columns are the
        least-squares ``ordinary_slope`` with its ``standard_error`` and P-value ``p``, the
        geometric-mean ``slope``, and the ``path_coefficient`` (the slope in standard deviations).

    Notes
    -----
    The equation is::

        -log10(1 - K1) = intercept + slopes["weight"] * log10(weight) + sum(slope * factor)

    Source: Pauly 1986, equation 26 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1986. A simple method for estimating the food consumption of fish populations
       from growth data and food conversion experiments. Fishery Bulletin 84: 827–840.

    Examples
    --------
    Female dab that eat herring at 18 °C, from the paper's Table 4:

    >>> from ecobox.estimators import ConversionFactors
    >>> slopes = {"weight": -0.0783, "temperature": -0.0164, "female": 0.0175, "cod": 0.051}
    >>> dab = ConversionFactors(0.4892, slopes)
    >>> round(dab.w_inf(temperature=18, female=1, cod=0))
    503
    >>> round(dab.beta(756, temperature=18, female=1, cod=0), 3)
    0.073
    """

    intercept: float
    slopes: Mapping[str, float]
    table: Any = field(default=None, repr=False, compare=False)

    def w_inf(self, **factors: float) -> float:
        """Calculate the weight at which growth stops, under the given conditions.

        Parameters
        ----------
        **factors : float
            The value of each factor in `slopes`, except weight.

        Returns
        -------
        float
            Asymptotic weight (g).
        """
        require(self.slopes["weight"] < 0, "k1 does not fall with weight, so there is no W∞.")
        return float(10 ** min(self._c_at_one_gram(factors) / -self.slopes["weight"], 300))

    def beta(self, w_inf: float, **factors: float) -> float:
        """Calculate the β that agrees with a W∞ known from growth data, under the given conditions.

        Parameters
        ----------
        w_inf : float
            Asymptotic weight (g), above 1 g.
        **factors : float
            The value of each factor in `slopes`, except weight.

        Returns
        -------
        float
            The exponent β of conversion efficiency.
        """
        require(w_inf > 1, "w_inf is {} g; for this equation it must be above 1 g.", w_inf)
        require(self._c_at_one_gram(factors) > 0, "the fish do not grow under these conditions.")
        return self._c_at_one_gram(factors) / float(np.log10(w_inf))

    def _c_at_one_gram(self, factors: Mapping[str, float]) -> float:
        """Return C = −log10(1 − K1) for a fish of 1 g, under the given conditions."""
        needed = [name for name in self.slopes if name != "weight"]
        if set(factors) != set(needed):
            raise EcoboxError(f"give a value for each factor: {list_names(needed or ['(none)'])}.")
        return self.intercept + sum(self.slopes[name] * factors[name] for name in needed)

    def as_estimate(self) -> Estimate:
        """Convert the model to an `Estimate`.

        Returns
        -------
        Estimate
            Its value is β, which is minus the slope of weight. It has the same `table`.
        """
        return Estimate(
            -self.slopes["weight"], details={"intercept": self.intercept}, table=self.table
        )


@estimator(unit="")
def fit_conversion_factors(
    data: DataTable, dummies: Collection[str] | None = None
) -> ConversionFactors:
    """Fit conversion efficiency to weight and other factors, by geometric-mean regression.

    The method's value is β.

    Parameters
    ----------
    data : pandas.DataFrame or dict
        Table of feeding experiments, with the columns `weight` in grams and `k1`, and a column of
        numbers for each other factor.
    dummies : list of str, optional
        Names of the factors that are categories; if left out, those that have only two values.

    Returns
    -------
    ConversionFactors
        The intercept and slopes, with a table of their statistics.

    Warns
    -----
    InputWarning
        If the regressions disagree on the sign of a slope. The ordinary slope is then used.

    Notes
    -----
    The equations are::

        C = -log10(1 - k1), for each experiment
        fitted C = intercept - beta * log10(weight) + sum(slope * factor)
        C, log10(weight) and each factor that is not a dummy are in turn regressed
            on all the others, minimising the sum of squares. Each regression is
            solved for C, and each slope is the geometric mean of its values.

    This is the paper's mixed regression. The fitted equation passes through the means of the data.
    It is reliable only if the weights cover a wide range and the scatter is small.

    Source: Pauly 1986, equations 26 to 34 and Table 4 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1986. A simple method for estimating the food consumption of fish populations
       from growth data and food conversion experiments. Fishery Bulletin 84: 827–840.

    Examples
    --------
    >>> from ecobox.estimators import fit_conversion_factors
    >>> data = {
    ...     "weight": [10, 30, 100, 10, 30, 100],
    ...     "temperature": [8, 10, 9, 17, 18, 16],
    ...     "k1": [0.47, 0.39, 0.36, 0.27, 0.17, 0.15],
    ... }
    >>> fit = fit_conversion_factors(data)
    >>> {name: round(slope, 3) for name, slope in fit.slopes.items()}
    {'weight': -0.074, 'temperature': -0.016}
    """
    import pandas as pd
    from scipy.special import stdtr

    c = -np.log10(1 - read_column(data, "k1", Efficiencies))
    terms = {"weight": np.log10(read_column(data, "weight", Positive))}
    factors = [name for name in data if name not in ("weight", "k1")]
    terms |= {str(name): read_column(data, name, Real) for name in factors}
    if dummies is None:
        dummies = [name for name in list(terms)[1:] if len(np.unique(terms[name])) == 2]
    dummies = dummies.split(",") if isinstance(dummies, str) else dummies
    if unknown := sorted(set(dummies) - set(terms)):
        raise EcoboxError(f"the table has no factor {list_names(unknown, 'or')}. Correct dummies.")
    ordinary = fit_least_squares(c, **terms)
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
            # This term is the dependent variable, so C takes its place among the predictors.
            others = {key: c if key == name else values for key, values in terms.items()}
            slopes = fit_least_squares(terms[name], **others).coefficients[1:]
            require(slopes[position] != 0, f"{quote(name)} has no effect. Leave it out.")
            row = -slopes / slopes[position]
            row[position] = 1 / slopes[position]
            solved_for_c.append(row)
    agree = (np.sign(solved_for_c) == np.sign(ordinary)).all(axis=0)
    for name, slope, agrees in zip(terms, ordinary, agree, strict=True):
        if not agrees:
            warn(
                f"the regressions disagree on the sign of the slope of {quote(name)}, so there is "
                f"no geometric mean. The ordinary slope, {rounded(slope)}, is used instead."
            )
    means = np.exp(np.log(np.abs(solved_for_c)).mean(axis=0))
    return np.where(agree, np.sign(ordinary) * means, ordinary)
