"""Fit a mortality-weight curve to data, by Theil's robust regression."""

import numpy as np

from ecobox.arrays import Floats
from ecobox.estimators.inputs import Confidence, PositiveSample, require, require_points
from ecobox.estimators.mortality_at_weight import MortalityCurve
from ecobox.estimators.registry import estimator
from ecobox.estimators.result import t_quantile

_MAX_POINTS = 3000


@estimator(unit="")
def fit_mortality_curve(
    weight: PositiveSample, m: PositiveSample, level: Confidence = 0.9
) -> MortalityCurve:
    """Fit a mortality-weight curve to your own data, by Theil's robust regression.

    The method's value is the exponent b.

    Parameters
    ----------
    weight : array-like
        Body weight (g), preferably from `weight_at_mean_length`.
    m : array-like
        Natural mortality at each weight (per year).
    level : float, default 0.9
        Confidence level of the limits, between 0 and 1.

    Returns
    -------
    MortalityCurve
        Mu (per year) and b, each with its confidence limits.

    Notes
    -----
    The equations are::

        ln(m) = ln(Mu) + b * ln(weight)
        A line is drawn through each pair of points with different weights.
        b = median(slopes of the lines)
        ln(Mu) = median(intercepts of the lines)

    Medians take the place of least squares, so outliers have little effect. The confidence limits
    are based on Kendall's tau, as in Sen 1968 [2]_. The fit needs at least 5 different weights, and
    takes at most 3,000 points.

    Source: Lorenzen 1996 [1]_.

    References
    ----------
    .. [1] Lorenzen, K. 1996. The relationship between body weight and natural mortality in juvenile
       and adult fish: a comparison of natural ecosystems and aquaculture. Journal of Fish Biology
       49: 627–647.
    .. [2] Sen, P.K. 1968. Estimates of the regression coefficient based on Kendall's tau. Journal
       of the American Statistical Association 63: 1379–1389.

    Examples
    --------
    >>> from ecobox.estimators import fit_mortality_curve
    >>> curve = fit_mortality_curve([1, 5, 20, 100, 500, 2000], m=[3.1, 1.8, 1.3, 0.8, 0.5, 0.33])
    >>> round(curve.m_unit, 1), round(curve.b, 2)
    (3.1, -0.29)
    """
    weight, m = np.broadcast_arrays(weight, m)
    require_points(len(np.unique(weight)), 5, "different weights")
    require(len(m) <= _MAX_POINTS, "there are {} points; the limit is 3,000.", len(m))
    x, y = np.log(weight), np.log(m)
    i, j = np.nonzero(x[:, None] < x)
    slopes = (y[j] - y[i]) / (x[j] - x[i])
    intercepts = y[i] - slopes * x[i]

    # The variance of Kendall's S, corrected for ties (Sen 1968).
    sizes = np.concatenate([[len(x)], *(np.unique(v, return_counts=True)[1] for v in (x, y))])
    terms = sizes * (sizes - 1) * (2 * sizes + 5) / 18
    kendall = max(terms[0] - terms[1:].sum(), 0)
    # The signs of the intercepts are more correlated than those of the slopes, so S varies more.
    signs = np.sign(intercepts - np.median(intercepts))
    by_point = np.bincount(i, signs, len(x)) + np.bincount(j, signs, len(x))
    observed = max((by_point**2).sum() - len(signs), kendall)
    b_low, b_high = _rank_limits(slopes, kendall, level).tolist()
    m_low, m_high = np.exp(_rank_limits(intercepts, observed, level).clip(max=700)).tolist()
    m_unit, b = float(np.exp(np.median(intercepts))), float(np.median(slopes))
    return MortalityCurve(m_unit, b, (m_low, m_high), (b_low, b_high), weight, m)


def _rank_limits(estimates: Floats, variance: float, level: float) -> Floats:
    """Return the two pairwise estimates whose ranks bound the confidence interval."""
    margin, count = t_quantile(float(level), np.inf) * np.sqrt(variance), len(estimates)
    ranks = [round((count - margin) / 2) - 1, round((count + margin) / 2)]
    return np.asarray(np.sort(estimates)[np.clip(ranks, 0, count - 1)])
