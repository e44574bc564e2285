"""`Estimate`, a result with its unit and uncertainty, and the arithmetic of its errors."""

import html
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import Any

from ecobox.text import as_text


@dataclass(frozen=True)
class Estimate:
    """The result of a method, with its unit and, where it is known, its uncertainty.

    ``float(estimate)`` gives the value.

    Attributes
    ----------
    value : float, array-like or None
        The estimate. It is None for a method whose only result is a table.
    unit : str
        The unit of the value, or "" if it has none.
    cv : float or None
        The coefficient of variation of the value.
    interval : tuple or None
        The lower and upper 95% limits of the value, in the same unit.
    details : dict
        Other results of the calculation, by name.
    table : pandas.DataFrame or None
        The method's table, if it has one.
    fit : object or None
        The fitted object, which `ecobox.plot` draws.

    Examples
    --------
    >>> from ecobox.estimators import estimate
    >>> m = estimate("hamel2022", t_max=20)
    >>> round(m.value, 2), m.unit, [round(limit, 2) for limit in m.interval]
    (0.27, 'per year', [0.15, 0.5])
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


def lognormal_cv(log_sd: float) -> float:
    """Return the coefficient of variation of a value whose natural logarithm has this SD."""
    return math.sqrt(math.expm1(min(log_sd, 20) ** 2))


def t_quantile(level: Any, degrees_of_freedom: float) -> Any:
    """Return half the width of a confidence interval, in standard errors."""
    if math.isinf(degrees_of_freedom):
        return NormalDist().inv_cdf((1 + level) / 2)
    from scipy.special import stdtrit

    return stdtrit(degrees_of_freedom, (1 + level) / 2)


def lognormal_estimate(value: Any, log_sd: float, degrees_of_freedom: float = math.inf) -> Estimate:
    """Make an Estimate with a 95% interval, for a value whose natural logarithm has this SD."""
    factor = math.exp(min(t_quantile(0.95, degrees_of_freedom) * log_sd, 100))
    return Estimate(value, cv=lognormal_cv(log_sd), interval=(value / factor, value * factor))


def add_error(estimate: Estimate, cv: float) -> Estimate:
    """Add an independent error, such as that of an input, to the uncertainty of an estimate."""
    total = math.hypot(estimate.cv or 0, cv)
    own_margin = math.log(estimate.interval[1] / estimate.value) if estimate.interval else 0
    added_margin = t_quantile(0.95, math.inf) * math.sqrt(math.log1p(cv**2))
    factor = math.exp(math.hypot(own_margin, added_margin))
    return replace(estimate, cv=total, interval=(estimate.value / factor, estimate.value * factor))
