"""Gill area, weight and the shape of the tail (Jarre et al. 1991)."""

import numpy as np

from ecobox.estimators.inputs import DataTable, Numbers, Positive, require, warn_outside
from ecobox.estimators.registry import estimator
from ecobox.estimators.regression import column, least_squares
from ecobox.estimators.result import Estimate
from ecobox.estimators.tables import columns_of


@estimator(unit="cm² per g")
def gill_area(weight: Positive, aspect_ratio: Positive | None = None) -> Numbers:
    """Relative gill area of a fish of intermediate activity, or of one with this tail.

    weight : body weight (g)
    aspect_ratio : the caudal fin's height² over its area

    Source: Jarre et al. 1991, equations 3 and 4.
    """
    warn_outside("weight", weight, 71, 6392, " g", "Gray's data")
    area = np.exp(2.632 - 0.180 * np.log(weight))
    if aspect_ratio is None:
        return area
    warn_outside("aspect_ratio", aspect_ratio, 0.77, 5.82, "", "Gray's data")
    area = area - 1.749 + 5.337 * np.log(aspect_ratio)
    require(area > 0, "aspect_ratio is {}, too low to give a gill area above 0.", aspect_ratio)
    return area


@estimator(unit="")
def fit_gill_area(data: DataTable | None = None) -> Estimate:
    """ln gill area on ln weight, then its residuals on ln aspect ratio. The value is the second r.

    data : a table with weight, gill_area, aspect_ratio (which can have gaps) and optionally
        activity, of which the first regression uses the "intermediate"; Gray's if left out

    Source: Jarre et al. 1991, equations 3 and 4 and Table 2.
    """
    data = columns_of("gill_areas") if data is None else data
    log_weight, area = np.log(column(data, "weight", Positive)), column(data, "gill_area", Positive)
    activity = data["activity"] if "activity" in data else ["intermediate"] * len(area)
    typical = np.array([str(code).lower() in ("intermediate", "u") for code in activity])
    size = least_squares(np.log(area[typical]), weight=log_weight[typical])
    residual = area - np.exp(size.coefficients[0] + size.coefficients[1] * log_weight)
    ratios = np.array(data.get("aspect_ratio", []), dtype=object)
    known = np.array([isinstance(ratio, int | float) and ratio == ratio for ratio in ratios], bool)
    ratios = column(
        {"aspect_ratio": ratios[known]} if known.any() else data, "aspect_ratio", Positive
    )
    shape = least_squares(residual[known], aspect_ratio=np.log(ratios))
    names = ("weight_intercept", "weight_slope", "weight_r", "shape_intercept", "shape_slope")
    numbers = map(float, (*size.coefficients, size.r, *shape.coefficients))
    return Estimate(shape.r, details=dict(zip(names, numbers, strict=True)) | {"shape_r": shape.r})
