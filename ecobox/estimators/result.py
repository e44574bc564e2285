"""What an estimator returns when it has more to say than one number."""

import html
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import Any

from ecobox.text import as_text


@dataclass(frozen=True)
class Estimate:
    """A result, with its uncertainty where the method has one.

    `interval` is at 95%. `details` holds the numbers found on the way, `table` a pandas frame for
    a method whose result is one, and `fit` the fitted object, which `ecobox.plot` draws.
    """

    value: Any = None
    unit: str = ""
    cv: float | None = None
    interval: tuple[Any, Any] | None = None
    details: Mapping[str, Any] = field(default_factory=dict)
    table: Any = field(default=None, repr=False, compare=False)
    fit: Any = field(default=None, repr=False, compare=False)

    def __float__(self) -> float:
        return float(self.value)

    def _repr_html_(self) -> str:
        rows = {"value": self.value, "unit": self.unit, "cv": self.cv, "95%": self.interval}
        cells = "".join(
            f"<tr><th>{html.escape(key)}</th><td>{html.escape(as_text(entry))}</td></tr>"
            for key, entry in {**rows, **self.details}.items()
            if as_text(entry)
        )
        return f"<table>{cells}</table>" + ("" if self.table is None else self.table.to_html())


def cv_of(log_sd: float) -> float:
    """The coefficient of variation of a lognormal error."""
    return math.sqrt(math.expm1(min(log_sd, 20) ** 2))


def t_quantile(level: Any, degrees_of_freedom: float) -> Any:
    """Half the width of an interval, in standard errors."""
    if math.isinf(degrees_of_freedom):
        return NormalDist().inv_cdf((1 + level) / 2)
    from scipy.special import stdtrit

    return stdtrit(degrees_of_freedom, (1 + level) / 2)


def lognormal(value: Any, log_sd: float, degrees_of_freedom: float = math.inf) -> dict[str, Any]:
    """The `value`, `cv` and `interval` of an Estimate whose logarithm has this error."""
    factor = math.exp(min(t_quantile(0.95, degrees_of_freedom) * log_sd, 100))
    return {"value": value, "cv": cv_of(log_sd), "interval": (value / factor, value * factor)}


def widened(estimate: Estimate, cv: float) -> Estimate:
    """With an independent error added, such as that of an input."""
    total = math.hypot(estimate.cv or 0, cv)
    own = math.log(estimate.interval[1] / estimate.value) if estimate.interval else 0
    factor = math.exp(math.hypot(own, t_quantile(0.95, math.inf) * math.sqrt(math.log1p(cv**2))))
    return replace(estimate, cv=total, interval=(estimate.value / factor, estimate.value * factor))
