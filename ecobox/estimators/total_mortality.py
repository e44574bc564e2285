"""Total mortality from the sizes or ages in the catch."""

from dataclasses import dataclass, field

import numpy as np

from ecobox.arrays import Flags, Floats
from ecobox.estimators.inputs import (
    AmountSample,
    NotNegative,
    Numbers,
    Positive,
    PositiveSample,
    require,
    require_points,
)
from ecobox.estimators.registry import estimator
from ecobox.estimators.regression import fit_least_squares
from ecobox.estimators.result import Estimate, t_quantile


@estimator("z")
def beverton_holt(
    l_inf: Positive, k: Positive, mean_length: Positive, l_prime: NotNegative
) -> Numbers:
    """Estimate Z from the mean length in the catch.

    Parameters
    ----------
    l_inf : float or array-like
        Asymptotic length (cm).
    k : float or array-like
        Von Bertalanffy growth coefficient K (per year).
    mean_length : float or array-like
        Mean length of the fish that are at least `l_prime` long (cm).
    l_prime : float or array-like
        Lower limit of the first length class that the gear fully selects (cm).

    Returns
    -------
    float or array-like
        Total mortality, Z (per year).

    Notes
    -----
    The equation is::

        Z = k * (l_inf - mean_length) / (mean_length - l_prime)

    The population is at equilibrium, with the same Z at all lengths above `l_prime`. The mean
    length must lie between `l_prime` and `l_inf`.

    Source: Beverton and Holt 1956 [1]_.

    References
    ----------
    .. [1] Beverton, R.J.H. and Holt, S.J. 1956. A review of methods for estimating mortality rates
       in exploited fish populations, with special reference to sources of bias in catch sampling.
       Rapports et Procès-Verbaux des Réunions du Conseil International pour l'Exploration de la Mer
       140: 67–83.

    Examples
    --------
    >>> from ecobox.estimators import beverton_holt
    >>> beverton_holt(l_inf=40, k=0.5, mean_length=25, l_prime=20)
    1.5
    """
    message = "mean_length is {}; it must lie between l_prime ({}) and l_inf ({})."
    require((l_prime < mean_length) & (mean_length < l_inf), message, mean_length, l_prime, l_inf)
    return k * (l_inf - mean_length) / (mean_length - l_prime)


@estimator("z")
def beverton_holt_age(mean_age: Positive, t_prime: NotNegative) -> Numbers:
    """Estimate Z from the mean age in the catch.

    Parameters
    ----------
    mean_age : float or array-like
        Mean age of the fish that are at least `t_prime` old (years).
    t_prime : float or array-like
        First age that the gear fully selects (years).

    Returns
    -------
    float or array-like
        Total mortality, Z (per year).

    Notes
    -----
    The equation is::

        Z = 1 / (mean_age - t_prime)

    The population is at equilibrium, with the same Z at all ages above `t_prime`. The mean age must
    be above `t_prime`.

    Source: Beverton and Holt 1956 [1]_.

    References
    ----------
    .. [1] Beverton, R.J.H. and Holt, S.J. 1956. A review of methods for estimating mortality rates
       in exploited fish populations, with special reference to sources of bias in catch sampling.
       Rapports et Procès-Verbaux des Réunions du Conseil International pour l'Exploration de la Mer
       140: 67–83.

    Examples
    --------
    >>> from ecobox.estimators import beverton_holt_age
    >>> beverton_holt_age(mean_age=3, t_prime=1)
    0.5
    """
    message = "mean_age is {}; it must be above t_prime, which is {}."
    require(mean_age > t_prime, message, mean_age, t_prime)
    return 1 / (mean_age - t_prime)


@dataclass(frozen=True)
class CatchCurve:
    """A length-converted catch curve and its Z, from `catch_curve`. `ecobox.plot` draws it.

    The fitted line is ``log_rate = intercept - z * age``. The arrays have one entry for each length
    class that has fish and lies below L∞.

    Attributes
    ----------
    z : float
        Total mortality (per year).
    standard_error : float
        The standard error of `z` (per year).
    intercept : float
        The intercept of the line.
    length : numpy.ndarray
        The midpoint of each class (cm).
    age : numpy.ndarray
        The age at that length, counted from t0 (years).
    log_rate : numpy.ndarray
        The natural logarithm of the count divided by the years that a fish spends in the class.
    used : numpy.ndarray of bool
        Whether each class was used in the fit.
    """

    z: float
    standard_error: float
    intercept: float
    length: Floats = field(repr=False)
    age: Floats = field(repr=False)
    log_rate: Floats = field(repr=False)
    used: Flags = field(repr=False)

    def as_estimate(self) -> Estimate:
        """Convert the fit to an `Estimate`.

        Returns
        -------
        Estimate
            Its value is Z (per year), with a `cv` and a 95% `interval`.
        """
        classes = self.length[self.used]
        margin = float(t_quantile(0.95, len(classes) - 2)) * self.standard_error
        details = {
            "standard_error": self.standard_error,
            "lengths_used": (float(classes[0]), float(classes[-1])),
        }
        interval = max(self.z - margin, 0.0), self.z + margin
        return Estimate(self.z, "", self.standard_error / self.z, interval, details, fit=self)


@estimator("z")
def catch_curve(
    length: PositiveSample,
    count: AmountSample,
    l_inf: Positive,
    k: Positive,
    min_length: Positive | None = None,
    max_length: Positive | None = None,
) -> CatchCurve:
    """Estimate Z from a length-converted catch curve.

    Parameters
    ----------
    length : array-like
        Midpoint of each length class (cm); all classes must have the same width.
    count : array-like
        Number of fish caught in each class.
    l_inf : float
        Asymptotic length (cm).
    k : float
        Von Bertalanffy growth coefficient K (per year).
    min_length : float, optional
        Midpoint of the first class to use (cm).
    max_length : float, optional
        Midpoint of the last class to use (cm).

    Returns
    -------
    CatchCurve
        Z (per year), with its standard error and the points of the curve.

    Raises
    ------
    EcoboxError
        If fewer than three classes can be used, or if the catch does not fall with age.

    Notes
    -----
    The equations are::

        t = -ln(1 - length / l_inf) / k, the relative age of each class
        dt = ln((l_inf - L1) / (l_inf - L2)) / k, for the class from L1 to L2
        Z and c minimise sum((ln(count / dt) - (c - Z * t))^2)

    The population is at equilibrium, and the gear fully selects the classes used. By default, the
    fit starts one class after the peak of the curve, or at the peak if it is the first class. It
    also leaves out classes above 95% of `l_inf`. Empty classes, and classes that reach `l_inf`, are
    never used.

    Source: The length-converted catch curve of Pauly 1983 [1]_, as in TropFishR [2]_.

    References
    ----------
    .. [1] Pauly, D. 1983. Length-converted catch curves: a powerful tool for fisheries research in
       the tropics (part I). Fishbyte 1(2): 9–13.
    .. [2] Mildenberger, T.K., Taylor, M.H. and Wolff, M. 2017. TropFishR: an R package for
       fisheries analysis with length-frequency data. Methods in Ecology and Evolution 8: 1520–1527.

    Examples
    --------
    Goatfish in Manila Bay:

    >>> from ecobox.estimators import catch_curve
    >>> length, count = [13.5, 14.5, 15.5, 16.5, 17.5], [613, 493, 278, 93, 73]
    >>> fit = catch_curve(length, count, l_inf=23.1, k=0.59)
    >>> round(fit.z, 2), round(fit.standard_error, 2)
    (3.19, 0.35)
    """
    length, count = np.broadcast_arrays(length, count)
    require_points(len(length), 3, "length classes")
    order = np.argsort(length)
    length, count, steps = length[order], count[order], np.diff(length[order])
    require(steps > 0, "the length {} is given twice. Add its counts together.", length[1:])
    width = steps.min()
    is_on_grid = np.abs(steps / width - np.round(steps / width)) < 0.02
    message = "the length classes must have the same width, but the class at {} does not fit."
    require(is_on_grid, message, length[1:])
    usable = (count > 0) & (length + width / 2 < l_inf)
    require_points(int(usable.sum()), 3, "classes with fish below l_inf")
    length, count = length[usable], count[usable]
    age = -np.log1p(-length / l_inf) / k
    log_rate = np.log(
        count * k / np.log((l_inf - length + width / 2) / (l_inf - length - width / 2))
    )
    if min_length is None:
        peak = int(log_rate.argmax())
        used = np.arange(len(length)) > (peak or -1)
    else:
        used = length >= min_length
    used &= length <= (0.95 * l_inf if max_length is None else max_length)
    require_points(int(used.sum()), 3, "classes on the descending limb of the curve")
    line = fit_least_squares(log_rate[used], age=age[used])
    intercept, slope = line.coefficients.tolist()
    require(slope < 0, "the catch does not fall with age in these classes, so Z cannot be fitted.")
    return CatchCurve(
        -slope, float(line.standard_errors[1]), intercept, length, age, log_rate, used
    )
