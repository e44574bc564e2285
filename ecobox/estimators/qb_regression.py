"""The regression of Palomares and Pauly 1989, fitted to any table of stocks."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.estimators.consumption import DAYS_PER_YEAR
from ecobox.estimators.equation import equation
from ecobox.estimators.inputs import (
    Confidence,
    DataTable,
    Flag,
    Numbers,
    Positive,
    WarmCelsius,
    require,
    warn_outside,
)
from ecobox.estimators.registry import estimator
from ecobox.estimators.regression import Line, fit_least_squares, read_column
from ecobox.estimators.result import Estimate, lognormal_cv, t_quantile
from ecobox.estimators.tables import read_paper_table

ONE_PERCENT_PER_DAY = DAYS_PER_YEAR / 100  # as a rate per year
_UNITS = {"w_inf": " g", "temperature": " °C", "aspect_ratio": ""}


@dataclass(frozen=True)
class QBRegression:
    """The result of `fit_qb_regression`: the regression of `palomares1989`, with new coefficients.

    Attributes
    ----------
    coefficients : dict of str to float
        The fitted coefficients, for ln(Q/B) in % per day.
    r : float
        The multiple correlation coefficient.
    """

    _line: Line = field(repr=False)
    _predictors: dict[str, Floats] = field(repr=False)

    @property
    def coefficients(self) -> dict[str, float]:
        """The coefficients for ln(Q/B) in % per day.

        The keys are ``intercept``, ``w_inf``, ``temperature``, ``aspect_ratio`` and, if the table
        has herbivores, ``herbivore``.
        """
        terms = ["intercept", *self._predictors]
        return dict(zip(terms, self._line.coefficients.tolist(), strict=True))

    @property
    def r(self) -> float:
        """The multiple correlation coefficient."""
        return self._line.r

    @equation
    def predict(
        self, w_inf: Positive, temperature: WarmCelsius, aspect_ratio: Positive, herbivore: Flag = 0
    ) -> Estimate:
        """Estimate Q/B from the fitted regression.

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
        Estimate
            Q/B (per year), with its `cv` and the 95% prediction `interval` for one stock.

        Warns
        -----
        RangeWarning
            If `w_inf`, `temperature` or `aspect_ratio` is outside the range of the data.
        """
        inputs = {"w_inf": w_inf, "temperature": temperature, "aspect_ratio": aspect_ratio}
        self.warn_outside("the table", **inputs)
        design = self._design_matrix(herbivore=herbivore, **inputs)
        qb = ONE_PERCENT_PER_DAY * np.exp(design @ self._line.coefficients)
        sd, details = self._line.residual_sd, {**self.coefficients, "r": self.r}
        interval = self.around(qb, sd, herbivore=herbivore, **inputs)
        return Estimate(qb, "per year", lognormal_cv(sd), interval, details)

    def warn_outside(self, source: str, **inputs: Numbers) -> None:
        """Warn of inputs that are outside the range of the fitted data.

        Parameters
        ----------
        source : str
            What the warning calls the data.
        **inputs : float or array-like
            Any of ``w_inf`` (g), ``temperature`` (°C) and ``aspect_ratio``.
        """
        for name, values in inputs.items():
            known = self._predictors[name]
            warn_outside(name, values, known.min(), known.max(), _UNITS[name], source)

    @equation
    def around(
        self,
        qb: Numbers,
        sd: float,
        w_inf: Positive,
        temperature: WarmCelsius,
        aspect_ratio: Positive,
        herbivore: Flag = 0,
        level: Confidence = 0.95,
    ) -> tuple[Numbers, Numbers]:
        """Calculate the prediction interval for one stock, around a given Q/B.

        Parameters
        ----------
        qb : float or array-like
            The predicted Q/B (per year).
        sd : float
            The residual standard deviation of ln(Q/B).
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
        """
        design = self._design_matrix(w_inf, temperature, aspect_ratio, herbivore)
        leverage = ((design @ self._line.leverage) * design).sum(axis=-1)
        t = t_quantile(level, self._line.degrees_of_freedom)
        factor = np.exp(t * sd * np.sqrt(1 + leverage))
        return qb / factor, qb * factor

    def _design_matrix(
        self, w_inf: Floats, temperature: Floats, aspect_ratio: Floats, herbivore: Floats
    ) -> Floats:
        terms = [np.ones(()), np.log(w_inf), np.log(temperature), np.log(aspect_ratio), herbivore]
        if "herbivore" not in self._predictors:
            require(herbivore == 0, "the table has no herbivores, so herbivore must be 0.")
        return np.stack(np.broadcast_arrays(*terms)[: len(self._line.coefficients)], axis=-1)

    def as_estimate(self) -> Estimate:
        """Convert the regression to an `Estimate`.

        Returns
        -------
        Estimate
            Its value is the multiple correlation. Its `table` is indexed by ``term``, and has the
            columns ``coefficient`` and ``standard_error``.
        """
        import pandas as pd

        columns = {
            "coefficient": self._line.coefficients,
            "standard_error": self._line.standard_errors,
        }
        table = pd.DataFrame(columns, pd.Index(list(self.coefficients), name="term"))
        details = {"r": self.r, "residual_sd_log10": self._line.residual_sd / float(np.log(10))}
        return Estimate(self.r, details=details, table=table)


@estimator(unit="")
def fit_qb_regression(data: DataTable | None = None) -> QBRegression:
    """Fit the regression of `palomares1989` to a table of stocks.

    The method's value is the multiple correlation R.

    Parameters
    ----------
    data : pandas.DataFrame or dict, optional
        Table with the columns `w_inf` in grams, `temperature` in °C, `aspect_ratio`, optionally
        `herbivore`, and either `qb` per year or `qb_percent_per_day`; the paper's 33 stocks if left
        out.

    Returns
    -------
    QBRegression
        The fitted regression, which can predict Q/B.

    Notes
    -----
    The equation is::

        ln(q) = intercept + c1 * ln(w_inf) + c2 * ln(temperature)
            + c3 * ln(aspect_ratio) + c4 * herbivore, with q in % per day
        The coefficients minimise sum((ln(qb / 3.65) - ln(q))^2) over the stocks.

    The last term is left out if the table has no herbivores. The paper's own table does not give
    the coefficients that the paper prints; `palomares1989` uses the printed ones.

    Source: Palomares and Pauly 1989, Table 2 [1]_.

    References
    ----------
    .. [1] Palomares, M.L. and Pauly, D. 1989. A multiple regression model for predicting the food
       consumption of marine fish populations. Australian Journal of Marine and Freshwater Research
       40: 259–273.

    Examples
    --------
    >>> from ecobox.estimators import fit_qb_regression
    >>> fit = fit_qb_regression()
    >>> round(fit.r, 3), round(fit.coefficients["w_inf"], 4)
    (0.886, -0.2096)
    """
    data = read_paper_table("palomares1989") if data is None else data
    predictors = {
        "w_inf": read_column(data, "w_inf", Positive),
        "temperature": read_column(data, "temperature", WarmCelsius),
        "aspect_ratio": read_column(data, "aspect_ratio", Positive),
    }
    terms = {name: np.log(values) for name, values in predictors.items()}
    if "herbivore" in data and (herbivore := read_column(data, "herbivore", Flag)).any():
        predictors["herbivore"] = terms["herbivore"] = herbivore
    if "qb_percent_per_day" in data and "qb" in data:
        raise EcoboxError("the table has both qb and qb_percent_per_day. Remove one of them.")
    is_daily = "qb_percent_per_day" in data
    qb = read_column(data, "qb_percent_per_day" if is_daily else "qb", Positive)
    percent_per_day = qb if is_daily else qb / ONE_PERCENT_PER_DAY
    return QBRegression(fit_least_squares(np.log(percent_per_day), **terms), predictors)


@cache
def refit_palomares1989() -> QBRegression:
    """Fit the regression to the paper's own 33 stocks, for their ranges and leverages."""
    return fit_qb_regression()


@estimator("qb")
def qb_from_stocks(
    data: DataTable,
    w_inf: Positive,
    temperature: WarmCelsius,
    aspect_ratio: Positive,
    herbivore: Flag = 0,
) -> Estimate:
    """Estimate Q/B from the regression of `palomares1989`, fitted to your own table of stocks.

    Parameters
    ----------
    data : pandas.DataFrame or dict
        Table of stocks, as for `fit_qb_regression`.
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
    Estimate
        Q/B (per year), with its `cv` and the 95% prediction `interval` for one stock. `details` has
        the fitted coefficients and ``r``.

    Warns
    -----
    RangeWarning
        If `w_inf`, `temperature` or `aspect_ratio` is outside the range of the data.

    Notes
    -----
    The equations are::

        ln(q) = intercept + c1 * ln(w_inf) + c2 * ln(temperature)
            + c3 * ln(aspect_ratio) + c4 * herbivore, with q in % per day
        The coefficients minimise sum((ln(qb / 3.65) - ln(q))^2) over the stocks in data.
        Q/B = 3.65 * q

    The regression holds within the range of your stocks. It can predict for a herbivore only if the
    table has herbivores.

    Source: Palomares and Pauly 1989 [1]_.

    References
    ----------
    .. [1] Palomares, M.L. and Pauly, D. 1989. A multiple regression model for predicting the food
       consumption of marine fish populations. Australian Journal of Marine and Freshwater Research
       40: 259–273.

    Examples
    --------
    >>> from ecobox.estimators import palomares1989_stocks, qb_from_stocks
    >>> qb = qb_from_stocks(palomares1989_stocks(), w_inf=1000, temperature=20, aspect_ratio=1.5)
    >>> round(float(qb), 1)
    5.6
    """
    return fit_qb_regression(data).predict(w_inf, temperature, aspect_ratio, herbivore)
