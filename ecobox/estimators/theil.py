"""A mortality curve for one's own data, by Theil's robust regression."""

import numpy as np

from ecobox.arrays import Floats
from ecobox.estimators.inputs import Level, PositiveSample, enough, require
from ecobox.estimators.mortality_at_weight import MortalityCurve
from ecobox.estimators.registry import estimator
from ecobox.estimators.result import t_quantile

_MOST_THEIL_POINTS = 3000


@estimator(unit="")
def fit_mortality_curve(
    weight: PositiveSample, m: PositiveSample, level: Level = 0.9
) -> MortalityCurve:
    """Mu and b for your own data, by Theil's method with Kendall's limits. Its value is b.

    Each parameter is the median over all pairs of points. Takes 5 to 3,000 points.

    weight : body weight, best the weight at mean length (g)
    m : natural mortality at that weight (per year)
    level : the confidence level of the limits

    Source: Lorenzen 1996.
    """
    weight, m = np.broadcast_arrays(weight, m)
    enough(len(np.unique(weight)), 5, "different weights")
    require(len(m) <= _MOST_THEIL_POINTS, "there are {} points, and the limit is 3,000.", len(m))
    x, y = np.log(weight), np.log(m)
    i, j = np.nonzero(x[:, None] < x)
    slopes = (y[j] - y[i]) / (x[j] - x[i])
    intercepts = y[i] - slopes * x[i]

    # Kendall's S has this variance, less what ties take away (Sen 1968).
    sizes = np.concatenate([[len(x)], *(np.unique(v, return_counts=True)[1] for v in (x, y))])
    terms = sizes * (sizes - 1) * (2 * sizes + 5) / 18
    kendall = max(terms[0] - terms[1:].sum(), 0)
    # The signs of the intercepts hang together more than those of the slopes, so S varies more.
    signs = np.sign(intercepts - np.median(intercepts))
    by_point = np.bincount(i, signs, len(x)) + np.bincount(j, signs, len(x))
    observed = max((by_point**2).sum() - len(signs), kendall)
    b_low, b_high = _rank_limits(slopes, kendall, level).tolist()
    m_low, m_high = np.exp(_rank_limits(intercepts, observed, level).clip(max=700)).tolist()
    m_unit, b = float(np.exp(np.median(intercepts))), float(np.median(slopes))
    return MortalityCurve(m_unit, b, (m_low, m_high), (b_low, b_high), weight, m)


def _rank_limits(estimates: Floats, variance: float, level: float) -> Floats:
    margin, count = t_quantile(float(level), np.inf) * np.sqrt(variance), len(estimates)
    ranks = [round((count - margin) / 2) - 1, round((count + margin) / 2)]
    return np.asarray(np.sort(estimates)[np.clip(ranks, 0, count - 1)])
