"""Total mortality from the sizes or ages in the catch."""

from dataclasses import dataclass, field

import numpy as np

from ecobox.arrays import Flags, Floats
from ecobox.estimators.inputs import (
    CountSample,
    NotNegative,
    Numbers,
    Positive,
    PositiveSample,
    enough,
    require,
)
from ecobox.estimators.registry import estimator
from ecobox.estimators.regression import least_squares
from ecobox.estimators.result import Estimate, t_quantile


@estimator("z")
def beverton_holt(
    l_inf: Positive, k: Positive, mean_length: Positive, l_prime: NotNegative
) -> Numbers:
    """Z from the mean length in the catch.

    l_inf : asymptotic length (cm)
    k : von Bertalanffy K (per year)
    mean_length : mean length of the fish of l_prime or more (cm)
    l_prime : lower edge of the first fully selected class (cm)

    Source: Beverton and Holt.
    """
    message = "mean_length is {}; it must lie between l_prime, {}, and l_inf, {}."
    require((l_prime < mean_length) & (mean_length < l_inf), message, mean_length, l_prime, l_inf)
    return k * (l_inf - mean_length) / (mean_length - l_prime)


@estimator("z")
def beverton_holt_age(mean_age: Positive, t_prime: NotNegative) -> Numbers:
    """Z from the mean age in the catch.

    mean_age : mean age of the fish of t_prime or more (years)
    t_prime : the first fully selected age (years)

    Source: Beverton and Holt.
    """
    require(mean_age > t_prime, "mean_age is {}; it must be above t_prime, {}.", mean_age, t_prime)
    return 1 / (mean_age - t_prime)


@dataclass(frozen=True)
class CatchCurve:
    """ln(count / years in the class) = intercept − z·age, over the classes that are `used`."""

    z: float
    standard_error: float
    intercept: float
    length: Floats = field(repr=False)
    age: Floats = field(repr=False)
    log_rate: Floats = field(repr=False)
    used: Flags = field(repr=False)

    def as_estimate(self) -> Estimate:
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
    count: CountSample,
    l_inf: Positive,
    k: Positive,
    min_length: Positive | None = None,
    max_length: Positive | None = None,
) -> CatchCurve:
    """Z from a length-converted catch curve.

    By default the fit starts one class after the peak (at it, if the data begin there), and leaves
    out classes above 95% of L∞. Empty classes and those that reach L∞ are never used.

    length : the middle of each length class, all of one width (cm)
    count : the number of fish caught in it
    l_inf : asymptotic length (cm)
    k : von Bertalanffy K (per year)
    min_length : the first class to use (cm)
    max_length : the last class to use (cm)

    Source: The length-converted catch curve, as in TropFishR.
    """
    length, count = np.broadcast_arrays(length, count)
    enough(len(length), 3, "length classes")
    order = np.argsort(length)
    length, count, steps = length[order], count[order], np.diff(length[order])
    require(steps > 0, "the length {} is given twice; add its counts together.", length[1:])
    width = steps.min()
    evenly = np.abs(steps / width - np.round(steps / width)) < 0.02
    require(evenly, "the classes must be of one width, and {} is off that grid.", length[1:])
    usable = (count > 0) & (length + width / 2 < l_inf)
    enough(int(usable.sum()), 3, "classes with fish below l_inf")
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
    enough(int(used.sum()), 3, "classes on the falling side of the curve")
    line = least_squares(log_rate[used], age=age[used])
    intercept, slope = line.coefficients.tolist()
    require(slope < 0, "the catch does not fall with age over these classes, so there is no Z.")
    return CatchCurve(
        -slope, float(line.standard_errors[1]), intercept, length, age, log_rate, used
    )
