"""The regression of Palomares and Pauly 1989, fitted to any table of stocks."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.estimators.consumption import DAYS
from ecobox.estimators.equation import equation
from ecobox.estimators.inputs import (
    DataTable,
    Flag,
    Level,
    Numbers,
    Positive,
    WarmCelsius,
    require,
    warn_outside,
)
from ecobox.estimators.registry import estimator
from ecobox.estimators.regression import Line, column, least_squares
from ecobox.estimators.result import Estimate, cv_of, t_quantile
from ecobox.estimators.tables import columns_of

PERCENT_A_DAY = DAYS / 100
_UNITS = {"w_inf": " g", "temperature": " °C", "aspect_ratio": ""}


@dataclass(frozen=True)
class QBRegression:
    """ln Q/B, in percent a day, on ln W∞, ln T, ln A and food type."""

    _line: Line = field(repr=False)
    _predictors: dict[str, Floats] = field(repr=False)

    @property
    def coefficients(self) -> dict[str, float]:
        terms = ["intercept", *self._predictors]
        return dict(zip(terms, self._line.coefficients.tolist(), strict=True))

    @property
    def r(self) -> float:
        return self._line.r

    @equation
    def predict(
        self, w_inf: Positive, temperature: WarmCelsius, aspect_ratio: Positive, herbivore: Flag = 0
    ) -> Estimate:
        """Q/B per year, with its prediction interval."""
        inputs = {"w_inf": w_inf, "temperature": temperature, "aspect_ratio": aspect_ratio}
        self.warn_outside("the table", **inputs)
        design = self._design(herbivore=herbivore, **inputs)
        qb, sd = PERCENT_A_DAY * np.exp(design @ self._line.coefficients), self._line.residual_sd
        interval = self.around(qb, sd, herbivore=herbivore, **inputs)
        return Estimate(qb, "per year", cv_of(sd), interval, {**self.coefficients, "r": self.r})

    def warn_outside(self, source: str, **inputs: Numbers) -> None:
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
        level: Level = 0.95,
    ) -> tuple[Numbers, Numbers]:
        design = self._design(w_inf, temperature, aspect_ratio, herbivore)
        leverage = ((design @ self._line.leverage) * design).sum(axis=-1)
        factor = np.exp(
            t_quantile(level, self._line.degrees_of_freedom) * sd * np.sqrt(1 + leverage)
        )
        return qb / factor, qb * factor

    def _design(
        self, w_inf: Floats, temperature: Floats, aspect_ratio: Floats, herbivore: Floats
    ) -> Floats:
        terms = [np.ones(()), np.log(w_inf), np.log(temperature), np.log(aspect_ratio), herbivore]
        if "herbivore" not in self._predictors:
            require(herbivore == 0, "the table has no herbivores, so it cannot predict for one.")
        return np.stack(np.broadcast_arrays(*terms)[: len(self._line.coefficients)], axis=-1)

    def as_estimate(self) -> Estimate:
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
    """Refit the regression of palomares1989 to a table of stocks. Its value is R.

    The paper's own table does not give its printed coefficients.

    data : a table with w_inf, temperature, aspect_ratio, optionally herbivore, and qb per year or
        qb_percent_per_day; the paper's 33 stocks if left out

    Source: Palomares and Pauly 1989, Table 2.
    """
    data = columns_of("palomares1989") if data is None else data
    predictors = {
        "w_inf": column(data, "w_inf", Positive),
        "temperature": column(data, "temperature", WarmCelsius),
        "aspect_ratio": column(data, "aspect_ratio", Positive),
    }
    terms = {name: np.log(values) for name, values in predictors.items()}
    if "herbivore" in data and (herbivore := column(data, "herbivore", Flag)).any():
        predictors["herbivore"] = terms["herbivore"] = herbivore
    if "qb_percent_per_day" in data and "qb" in data:
        raise EcoboxError("the table has both qb and qb_percent_per_day; keep one.")
    daily = "qb_percent_per_day" in data
    qb = column(data, "qb_percent_per_day" if daily else "qb", Positive)
    return QBRegression(
        least_squares(np.log(qb if daily else qb / PERCENT_A_DAY), **terms), predictors
    )


@cache
def regression_of_1989() -> QBRegression:
    return fit_qb_regression()


@estimator("qb")
def qb_from_stocks(
    data: DataTable,
    w_inf: Positive,
    temperature: WarmCelsius,
    aspect_ratio: Positive,
    herbivore: Flag = 0,
) -> Estimate:
    """Q/B from the regression of palomares1989, refitted to your own stocks.

    data : a table as for fit_qb_regression
    w_inf : asymptotic weight (g)
    temperature : mean temperature of the habitat (°C)
    aspect_ratio : the caudal fin's height² over its area
    herbivore : 1 if it eats mainly plants

    Source: Palomares and Pauly 1989.
    """
    return fit_qb_regression(data).predict(w_inf, temperature, aspect_ratio, herbivore)
