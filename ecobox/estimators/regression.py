"""Linear regression by least squares, and the reading of its variables from a table."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.estimators.inputs import DataTable, Domain, require_points
from ecobox.text import list_names, quote


@dataclass(frozen=True)
class Line:
    """A fitted linear regression.

    `coefficients` begins with the intercept. `leverage` is (XᵀX)⁻¹, for the design matrix X. `r` is
    the multiple correlation, which is never negative.
    """

    coefficients: Floats
    leverage: Floats
    residual_sd: float
    degrees_of_freedom: int
    r: float

    @property
    def standard_errors(self) -> Floats:
        return np.asarray(self.residual_sd * np.sqrt(np.diag(self.leverage)))


def fit_least_squares(y: Any, **predictors: Any) -> Line:
    """Regress `y` on the predictors, with an intercept. Errors name a predictor by its keyword."""
    y, *columns = np.broadcast_arrays(y, *predictors.values())
    design = np.column_stack([np.ones(len(y)), *columns])
    require_points(len(y), design.shape[1] + 1, "observations")
    for name, column in zip(predictors, columns, strict=True):
        if np.ptp(column) == 0:
            raise EcoboxError(f"{name} is the same in every row, so its effect cannot be fitted.")
    if np.linalg.matrix_rank(design / np.abs(design).max(axis=0)) < design.shape[1]:
        raise EcoboxError("one predictor can be calculated from the others. Leave it out.")
    inverse = np.linalg.pinv(design)
    coefficients = inverse @ y
    unexplained, total = ((y - design @ coefficients) ** 2).sum(), ((y - y.mean()) ** 2).sum()
    freedom = len(y) - design.shape[1]
    r = float(np.sqrt(max(1 - unexplained / total, 0))) if total else 0.0
    residual_sd = float(np.sqrt(unexplained / freedom))
    return Line(coefficients, inverse @ inverse.T, residual_sd, freedom, r)


def read_column(data: DataTable, name: str, annotation: Any) -> Floats:
    """Read a column of a table, and check it as an input with this annotation."""
    if not hasattr(data, "keys"):
        raise EcoboxError("data must be a table with named columns.")
    if name not in data:
        names = list_names(map(str, data.keys())) if len(data.keys()) else "none"
        raise EcoboxError(f"the table needs a column {quote(name)}. Its columns are: {names}.")
    domain: Domain = annotation.__metadata__[0]
    numbers = np.atleast_1d(domain.convert(name, data[name]))
    if len({np.size(data[key]) for key in data}) > 1:
        raise EcoboxError("the table's columns must have the same length.")
    return numbers
