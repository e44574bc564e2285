"""Natural mortality from growth, temperature and longevity."""

from typing import Literal

import numpy as np

from ecobox.estimators.inputs import Flag, Numbers, Positive, WarmCelsius
from ecobox.estimators.registry import estimator


@estimator("m")
def pauly1980(
    l_inf: Positive, k: Positive, temperature: WarmCelsius, schooling: Flag = 0
) -> Numbers:
    """M from asymptotic length, growth and temperature.

    l_inf : asymptotic total length (cm)
    k : von Bertalanffy K (per year)
    temperature : mean temperature of the habitat (°C)
    schooling : 1 to multiply by 0.8, for fish that school closely

    Source: Pauly 1980.
    """
    log_m = (
        -0.0066 - 0.279 * np.log10(l_inf) + 0.6543 * np.log10(k) + 0.4634 * np.log10(temperature)
    )
    return 10**log_m * 0.8**schooling


@estimator("m")
def pauly1980_weight(
    w_inf: Positive, k: Positive, temperature: WarmCelsius, schooling: Flag = 0
) -> Numbers:
    """M from asymptotic weight, growth and temperature.

    w_inf : asymptotic weight (g)
    k : von Bertalanffy K (per year)
    temperature : mean temperature of the habitat (°C)
    schooling : 1 to multiply by 0.8, for fish that school closely

    Source: Pauly 1980.
    """
    log_m = (
        -0.2107 - 0.0824 * np.log10(w_inf) + 0.6757 * np.log10(k) + 0.4627 * np.log10(temperature)
    )
    return 10**log_m * 0.8**schooling


@estimator("m")
def then2015(t_max: Positive) -> Numbers:
    """M from longevity.

    t_max : greatest age (years)

    Source: Then et al. 2015.
    """
    return 4.899 * t_max**-0.916


@estimator("m")
def then2015_growth(l_inf: Positive, k: Positive) -> Numbers:
    """M from growth alone.

    l_inf : asymptotic length (cm)
    k : von Bertalanffy K (per year)

    Source: Then et al. 2015.
    """
    return 4.118 * k**0.73 * l_inf**-0.33


@estimator(("z", "m"))
def hoenig1983(t_max: Positive, taxa: Literal["fish", "all"] = "fish") -> Numbers:
    """Z from the greatest age seen. It is M only for a stock that is little fished.

    t_max : greatest age (years)
    taxa : the regression for fish, or for all taxa together

    Source: Hoenig 1983.
    """
    intercept, slope = (1.46, 1.01) if taxa == "fish" else (1.44, 0.982)
    return np.exp(intercept - slope * np.log(t_max))


@estimator("m", error=0.31)
def hamel2022(t_max: Positive) -> Numbers:
    """M from longevity, with a lognormal error of SD 0.31.

    t_max : greatest age (years)

    Source: Hamel and Cope 2022.
    """
    return 5.40 / t_max
