"""Biomass and fishing mortality from trawl surveys and from catches."""

from dataclasses import replace
from typing import Literal

import numpy as np

from ecobox.errors import warn
from ecobox.estimators.inputs import AmountSample, Numbers, OneOrEach, Positive, Proportion, require
from ecobox.estimators.registry import estimator
from ecobox.estimators.result import Estimate, lognormal_estimate

_KM_PER_NAUTICAL_MILE = 1.852
_MAX_HAUL_HOURS = 8
_ONE_TONNE_PER_KM2 = {"t/km2": 1, "g/m2": 1, "kg/ha": 10, "kg/km2": 1000}


@estimator("biomass", "t/km²")
def swept_area_biomass(
    catch_kg: AmountSample,
    hours: OneOrEach,
    speed_knots: OneOrEach,
    width_m: OneOrEach,
    retained: Proportion,
    unit: Literal["t/km2", "g/m2", "kg/ha", "kg/km2"] = "t/km2",
) -> Estimate:
    """Estimate biomass from trawl hauls, by the swept-area method.

    Parameters
    ----------
    catch_kg : array-like
        Catch of each haul (kg).
    hours : float or array-like
        Duration of each haul (hours).
    speed_knots : float or array-like
        Towing speed (knots).
    width_m : float or array-like
        Width of the trawl's path (m), which is the wing spread, often about half the headrope.
    retained : float
        Proportion of the fish in the trawl's path that are caught.
    unit : {"t/km2", "g/m2", "kg/ha", "kg/km2"}, default "t/km2"
        Unit of the result, in wet weight.

    Returns
    -------
    Estimate
        The mean density of the hauls, in `unit`. With two hauls or more, it has a `cv` and a 95%
        `interval`. ``details["hauls"]`` is the number of hauls.

    Raises
    ------
    EcoboxError
        If nothing was caught.

    Warns
    -----
    InputWarning
        If a haul lasts more than 8 hours, since the durations may then be in minutes.

    Notes
    -----
    The equations are::

        area = hours * speed_knots * 1.852 * width_m / 1000, in km² for each haul
        B = mean(catch_kg / 1000 / (area * retained)), in t/km²

    The method is for demersal fish. One number for `hours`, `speed_knots` or `width_m` applies to
    every haul. The uncertainty is the sampling error of the mean only.

    Source: The swept-area method, as recommended in Pauly 1981 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1981. The nature, investigation and management of tropical multispecies
       fisheries. Regional Training Courses on Fishery Statistics, Samutprakarn, Thailand.
       AFS/81/LO/7, 36 p.

    Examples
    --------
    >>> from ecobox.estimators import swept_area_biomass
    >>> catch = [27.78, 83.34]
    >>> survey = swept_area_biomass(catch, hours=1, speed_knots=3, width_m=10, retained=0.5)
    >>> round(survey.value, 2), survey.unit, round(survey.cv, 2)
    (2.0, 't/km²', 0.5)
    """
    if hours.max() > _MAX_HAUL_HOURS:
        warn(
            f"a haul of {hours.max():g} hours is unusually long. If the durations are in minutes, "
            'convert them to hours, or give the column the heading "hours (min)".'
        )
    density = catch_kg / 1000 / _swept_km2(hours, speed_knots, width_m) / retained
    density, unit_label = density * _ONE_TONNE_PER_KM2[unit], unit.replace("2", "²")
    mean, details = float(density.mean()), {"hauls": len(density)}
    require(0 < mean < np.inf, "nothing was caught, so biomass cannot be estimated.")
    if len(density) == 1:
        return Estimate(mean, unit_label, details=details)
    cv = float(density.std(ddof=1) / np.sqrt(len(density)) / mean)
    result = lognormal_estimate(mean, np.sqrt(np.log1p(cv**2)), len(density) - 1)
    return replace(result, unit=unit_label, details=details)


@estimator("f")
def swept_area_f(
    hours: Positive,
    speed_knots: Positive,
    width_m: Positive,
    retained: Proportion,
    area_km2: Positive,
) -> Numbers:
    """Estimate fishing mortality from the area that a trawl fleet sweeps in a year.

    Parameters
    ----------
    hours : float or array-like
        Time that the whole fleet spends trawling in a year (hours).
    speed_knots : float or array-like
        Towing speed (knots).
    width_m : float or array-like
        Width of the trawl's path (m), which is the wing spread, often about half the headrope.
    retained : float or array-like
        Proportion of the fish in the trawl's path that are caught.
    area_km2 : float or array-like
        Area that the stock occupies (km²).

    Returns
    -------
    float or array-like
        Fishing mortality, F (per year).

    Notes
    -----
    The equations are::

        area = hours * speed_knots * 1.852 * width_m / 1000, in km² per year
        F = area * retained / area_km2

    The method is for demersal fisheries. It assumes that the fish are spread evenly over the area.

    Source: The swept-area method, as recommended in Pauly 1981 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1981. The nature, investigation and management of tropical multispecies
       fisheries. Regional Training Courses on Fishery Statistics, Samutprakarn, Thailand.
       AFS/81/LO/7, 36 p.

    Examples
    --------
    >>> from ecobox.estimators import swept_area_f
    >>> round(swept_area_f(hours=9000, speed_knots=3, width_m=10, retained=0.5, area_km2=500), 2)
    0.5
    """
    return _swept_km2(hours, speed_knots, width_m) * retained / area_km2


@estimator("biomass", "the catch's unit")
def biomass_from_catch(catch: Positive, f: Positive) -> Numbers:
    """Estimate mean biomass from the catch and fishing mortality.

    Parameters
    ----------
    catch : float or array-like
        Catch in a year, in any unit.
    f : float or array-like
        Fishing mortality (per year).

    Returns
    -------
    float or array-like
        Mean biomass over the year, in the unit of the catch.

    Notes
    -----
    The equation is::

        B = catch / f

    The catch and the fishing mortality must refer to the same stock and year.

    Source: Pauly 1981 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1981. The nature, investigation and management of tropical multispecies
       fisheries. Regional Training Courses on Fishery Statistics, Samutprakarn, Thailand.
       AFS/81/LO/7, 36 p.

    Examples
    --------
    The intermediate predators of the paper's Table 3:

    >>> from ecobox.estimators import biomass_from_catch
    >>> round(biomass_from_catch(catch=30, f=0.6), 1)
    50.0
    """
    return catch / f


def _swept_km2(hours: Numbers, speed_knots: Numbers, width_m: Numbers) -> Numbers:
    return hours * speed_knots * _KM_PER_NAUTICAL_MILE * width_m / 1000
