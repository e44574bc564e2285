"""Gill area, weight and the shape of the tail (Jarre et al. 1991)."""

import numpy as np

from ecobox.estimators.inputs import DataTable, Numbers, Positive, require, warn_outside
from ecobox.estimators.registry import estimator
from ecobox.estimators.regression import fit_least_squares, read_column
from ecobox.estimators.result import Estimate
from ecobox.estimators.tables import read_paper_table


@estimator(unit="cm² per g")
def gill_area(weight: Positive, aspect_ratio: Positive | None = None) -> Numbers:
    """Estimate the gill area of a fish, relative to its weight.

    Parameters
    ----------
    weight : float or array-like
        Body weight (g).
    aspect_ratio : float or array-like, optional
        Aspect ratio of the caudal fin; if left out, the result is for a fish of intermediate
        activity.

    Returns
    -------
    float or array-like
        Relative gill area (cm² per g).

    Raises
    ------
    EcoboxError
        If `aspect_ratio` is so low that the area would not be positive.

    Warns
    -----
    RangeWarning
        If `weight` or `aspect_ratio` is outside the range of the data.

    Notes
    -----
    The equations are::

        ln(G0) = 2.632 - 0.180 * ln(weight)
        G = G0 - 1.749 + 5.337 * ln(aspect_ratio), or G0 without aspect_ratio

    The data are those of Gray 1954 [2]_, with weights from 71 to 6,392 g and aspect ratios from
    0.77 to 5.82.

    Source: Jarre et al. 1991, equations 3 and 4 [1]_.

    References
    ----------
    .. [1] Jarre, A., Palomares, M.L., Soriano, M.L., Sambilay, V.C., Jr. and Pauly, D. 1991. Some
       new analytical and comparative methods for estimating the food consumption of fish. ICES
       Marine Science Symposia 193: 99–108.
    .. [2] Gray, I.E. 1954. Comparative study of the gill area of marine fishes. Biological Bulletin
       107: 219–225.

    Examples
    --------
    >>> from ecobox.estimators import gill_area
    >>> round(gill_area(weight=500), 2), round(gill_area(weight=500, aspect_ratio=3), 2)
    (4.54, 8.66)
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
    """Fit gill area to weight, and then the residuals to the aspect ratio of the caudal fin.

    The method's value is the correlation r of the second regression.

    Parameters
    ----------
    data : pandas.DataFrame or dict, optional
        Table with the columns `weight` in grams, `gill_area` in cm² per g, `aspect_ratio` (which
        can have gaps) and optionally `activity`; Gray's 31 species if left out.

    Returns
    -------
    Estimate
        Its `details` are ``weight_intercept``, ``weight_slope`` and ``weight_r`` for the first
        regression, and ``shape_intercept``, ``shape_slope`` and ``shape_r`` for the second.

    Notes
    -----
    The equations are::

        ln(G) = weight_intercept + weight_slope * ln(weight),
            minimising sum((ln(gill_area) - ln(G))^2)
        R = shape_intercept + shape_slope * ln(aspect_ratio),
            minimising sum((gill_area - G - R)^2)

    If the table has an `activity` column, the first regression uses only the rows marked
    "intermediate" or "U". The paper's own table gives a first intercept of 2.596, although the
    paper prints 2.632.

    Source: Jarre et al. 1991, equations 3 and 4 and Table 2 [1]_.

    References
    ----------
    .. [1] Jarre, A., Palomares, M.L., Soriano, M.L., Sambilay, V.C., Jr. and Pauly, D. 1991. Some
       new analytical and comparative methods for estimating the food consumption of fish. ICES
       Marine Science Symposia 193: 99–108.

    Examples
    --------
    >>> from ecobox.estimators import fit_gill_area
    >>> fit = fit_gill_area().details
    >>> round(fit["weight_slope"], 2), round(fit["shape_slope"], 2), round(fit["shape_r"], 2)
    (-0.18, 5.34, 0.63)
    """
    data = read_paper_table("gill_areas") if data is None else data
    log_weight = np.log(read_column(data, "weight", Positive))
    area = read_column(data, "gill_area", Positive)
    activity = data["activity"] if "activity" in data else ["intermediate"] * len(area)
    typical = np.array([str(code).lower() in ("intermediate", "u") for code in activity])
    size = fit_least_squares(np.log(area[typical]), weight=log_weight[typical])
    residual = area - np.exp(size.coefficients[0] + size.coefficients[1] * log_weight)
    ratios = np.array(data.get("aspect_ratio", []), dtype=object)
    known = np.array([isinstance(ratio, int | float) and ratio == ratio for ratio in ratios], bool)
    ratios = read_column(
        {"aspect_ratio": ratios[known]} if known.any() else data, "aspect_ratio", Positive
    )
    shape = fit_least_squares(residual[known], aspect_ratio=np.log(ratios))
    names = ("weight_intercept", "weight_slope", "weight_r", "shape_intercept", "shape_slope")
    numbers = map(float, (*size.coefficients, size.r, *shape.coefficients))
    return Estimate(shape.r, details=dict(zip(names, numbers, strict=True)) | {"shape_r": shape.r})
