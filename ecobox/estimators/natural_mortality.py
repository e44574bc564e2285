"""Natural mortality from growth, temperature and longevity."""

from typing import Literal

import numpy as np

from ecobox.estimators.inputs import Flag, Numbers, Positive, WarmCelsius
from ecobox.estimators.registry import estimator
from ecobox.estimators.result import lognormal_estimate


@estimator("m")
def pauly1980(
    l_inf: Positive, k: Positive, temperature: WarmCelsius, schooling: Flag = 0
) -> Numbers:
    """Estimate M from asymptotic length, growth and temperature.

    Parameters
    ----------
    l_inf : float or array-like
        Asymptotic total length (cm).
    k : float or array-like
        Von Bertalanffy growth coefficient K (per year).
    temperature : float or array-like
        Mean temperature of the habitat (°C).
    schooling : bool or array-like, default 0
        1 if the fish schools closely, otherwise 0.

    Returns
    -------
    float or array-like
        Natural mortality, M (per year).

    Notes
    -----
    The equation is::

        log10(M) = -0.0066 - 0.279 * log10(l_inf) + 0.6543 * log10(k)
            + 0.4634 * log10(temperature) + log10(0.8) * schooling

    The equation was fitted to 175 fish stocks. The last term multiplies M by 0.8 for schooling
    fish. The temperature must be above 0 °C.
    ecobox does not know the range of the paper's data, so it cannot warn of extrapolation.

    Source: Pauly 1980 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1980. On the interrelationships between natural mortality, growth parameters,
       and mean environmental temperature in 175 fish stocks. Journal du Conseil International pour
       l'Exploration de la Mer 39: 175–192.

    Examples
    --------
    >>> from ecobox.estimators import pauly1980
    >>> round(pauly1980(l_inf=100, k=0.2, temperature=15), 3)
    0.333
    """
    log_m = (
        -0.0066 - 0.279 * np.log10(l_inf) + 0.6543 * np.log10(k) + 0.4634 * np.log10(temperature)
    )
    return 10**log_m * 0.8**schooling


@estimator("m")
def pauly1980_weight(
    w_inf: Positive, k: Positive, temperature: WarmCelsius, schooling: Flag = 0
) -> Numbers:
    """Estimate M from asymptotic weight, growth and temperature.

    Parameters
    ----------
    w_inf : float or array-like
        Asymptotic weight (g).
    k : float or array-like
        Von Bertalanffy growth coefficient K (per year).
    temperature : float or array-like
        Mean temperature of the habitat (°C).
    schooling : bool or array-like, default 0
        1 if the fish schools closely, otherwise 0.

    Returns
    -------
    float or array-like
        Natural mortality, M (per year).

    Notes
    -----
    The equation is::

        log10(M) = -0.2107 - 0.0824 * log10(w_inf) + 0.6757 * log10(k)
            + 0.4627 * log10(temperature) + log10(0.8) * schooling

    The equation was fitted to 175 fish stocks. The last term multiplies M by 0.8 for schooling
    fish. The temperature must be above 0 °C.
    ecobox does not know the range of the paper's data, so it cannot warn of extrapolation.

    Source: Pauly 1980 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1980. On the interrelationships between natural mortality, growth parameters,
       and mean environmental temperature in 175 fish stocks. Journal du Conseil International pour
       l'Exploration de la Mer 39: 175–192.

    Examples
    --------
    >>> from ecobox.estimators import pauly1980_weight
    >>> round(pauly1980_weight(w_inf=10_000, k=0.2, temperature=15), 2)
    0.34
    """
    log_m = (
        -0.2107 - 0.0824 * np.log10(w_inf) + 0.6757 * np.log10(k) + 0.4627 * np.log10(temperature)
    )
    return 10**log_m * 0.8**schooling


@estimator("m")
def then2015(t_max: Positive) -> Numbers:
    """Estimate M from maximum age.

    Parameters
    ----------
    t_max : float or array-like
        Maximum age (years).

    Returns
    -------
    float or array-like
        Natural mortality, M (per year).

    Notes
    -----
    The equation is::

        M = 4.899 * t_max^-0.916

    The equation was fitted to over 200 fish species.
    ecobox does not know the range of the paper's data, so it cannot warn of extrapolation.

    Source: Then et al. 2015 [1]_.

    References
    ----------
    .. [1] Then, A.Y., Hoenig, J.M., Hall, N.G. and Hewitt, D.A. 2015. Evaluating the predictive
       performance of empirical estimators of natural mortality rate using information on over 200
       fish species. ICES Journal of Marine Science 72: 82–92.

    Examples
    --------
    >>> from ecobox.estimators import then2015
    >>> round(then2015(t_max=20), 3)
    0.315
    """
    return 4.899 * t_max**-0.916


@estimator("m")
def then2015_growth(l_inf: Positive, k: Positive) -> Numbers:
    """Estimate M from growth parameters alone.

    Parameters
    ----------
    l_inf : float or array-like
        Asymptotic length (cm).
    k : float or array-like
        Von Bertalanffy growth coefficient K (per year).

    Returns
    -------
    float or array-like
        Natural mortality, M (per year).

    Notes
    -----
    The equation is::

        M = 4.118 * k^0.73 * l_inf^-0.33

    The equation was fitted to over 200 fish species.
    ecobox does not know the range of the paper's data, so it cannot warn of extrapolation.

    Source: Then et al. 2015 [1]_.

    References
    ----------
    .. [1] Then, A.Y., Hoenig, J.M., Hall, N.G. and Hewitt, D.A. 2015. Evaluating the predictive
       performance of empirical estimators of natural mortality rate using information on over 200
       fish species. ICES Journal of Marine Science 72: 82–92.

    Examples
    --------
    >>> from ecobox.estimators import then2015_growth
    >>> round(then2015_growth(l_inf=100, k=0.2), 3)
    0.278
    """
    return 4.118 * k**0.73 * l_inf**-0.33


@estimator(("z", "m"))
def hoenig1983(t_max: Positive, taxa: Literal["fish", "all"] = "fish") -> Numbers:
    """Estimate Z from the maximum age observed; Z is M only if the stock is lightly fished.

    Parameters
    ----------
    t_max : float or array-like
        Maximum age observed (years).
    taxa : {"fish", "all"}, default "fish"
        Which regression to use: that for fish, or that for all taxa together.

    Returns
    -------
    float or array-like
        Total mortality, Z (per year).

    Notes
    -----
    The equations are::

        ln(Z) = 1.46 - 1.01 * ln(t_max), if taxa is fish
        ln(Z) = 1.44 - 0.982 * ln(t_max), if taxa is all

    ecobox does not know the range of the paper's data, so it cannot warn of extrapolation.

    Source: Hoenig 1983 [1]_.

    References
    ----------
    .. [1] Hoenig, J.M. 1983. Empirical use of longevity data to estimate mortality rates. Fishery
       Bulletin 82: 898–903.

    Examples
    --------
    >>> from ecobox.estimators import hoenig1983
    >>> round(hoenig1983(t_max=20), 3)
    0.209
    """
    intercept, slope = (1.46, 1.01) if taxa == "fish" else (1.44, 0.982)
    return np.exp(intercept - slope * np.log(t_max))


@estimator("m", error=lambda m, t_max: lognormal_estimate(m, log_sd=0.31))
def hamel2022(t_max: Positive) -> Numbers:
    """Estimate M from maximum age, with a published error.

    Parameters
    ----------
    t_max : float or array-like
        Maximum age (years).

    Returns
    -------
    float or array-like
        Natural mortality, M (per year).

    Notes
    -----
    The equation is::

        M = 5.40 / t_max

    The error is lognormal: ln(M) has a standard deviation of 0.31.
    ecobox does not know the range of the paper's data, so it cannot warn of extrapolation.

    Source: Hamel and Cope 2022 [1]_.

    References
    ----------
    .. [1] Hamel, O.S. and Cope, J.M. 2022. Development and considerations for application of a
       longevity-based prior for the natural mortality rate. Fisheries Research 256: 106477.

    Examples
    --------
    >>> from ecobox.estimators import hamel2022
    >>> round(hamel2022(t_max=20), 2)
    0.27
    """
    return 5.40 / t_max
