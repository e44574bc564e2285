"""Least squares, as the fits here need it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.estimators.inputs import DataTable, Domain, enough
from ecobox.text import list_names, quote


@dataclass(frozen=True)
class Line:
    """`coefficients` begins with the intercept; `leverage` is (XᵀX)⁻¹."""

    coefficients: Floats
    leverage: Floats
    residual_sd: float
    degrees_of_freedom: int
    r: float

    @property
    def standard_errors(self) -> Floats:
        return np.asarray(self.residual_sd * np.sqrt(np.diag(self.leverage)))


def least_squares(y: Any, **predictors: Any) -> Line:
    """`r` is the multiple correlation, which is never negative."""
    y, *columns = np.broadcast_arrays(y, *predictors.values())
    design = np.column_stack([np.ones(len(y)), *columns])
    enough(len(y), design.shape[1] + 1, "observations")
    for name, column in zip(predictors, columns, strict=True):
        if np.ptp(column) == 0:
            raise EcoboxError(f"{name} is the same in every row, so its effect cannot be fitted.")
    if np.linalg.matrix_rank(design / np.abs(design).max(axis=0)) < design.shape[1]:
        raise EcoboxError("one predictor follows from the others; leave it out.")
    inverse = np.linalg.pinv(design)
    coefficients = inverse @ y
    unexplained, total = ((y - design @ coefficients) ** 2).sum(), ((y - y.mean()) ** 2).sum()
    freedom = len(y) - design.shape[1]
    r = float(np.sqrt(max(1 - unexplained / total, 0))) if total else 0.0
    return Line(
        coefficients, inverse @ inverse.T, float(np.sqrt(unexplained / freedom)), freedom, r
    )


def column(data: DataTable, name: str, annotation: Any) -> Floats:
    """A table's column, checked as an input with that annotation would be."""
    if not hasattr(data, "keys"):
        raise EcoboxError("data must be a table with named columns.")
    if name not in data:
        has = list_names(map(str, data.keys())) if len(data.keys()) else "none"
        raise EcoboxError(f"the table needs a column {quote(name)}; it has {has}.")
    domain: Domain = annotation.__metadata__[0]
    numbers = np.atleast_1d(domain.checked(name, data[name]))
    if len({np.size(data[key]) for key in data}) > 1:
        raise EcoboxError("the table's columns must be of one length.")
    return numbers
