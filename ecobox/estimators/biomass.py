"""Biomass and fishing mortality from trawl surveys and from catches."""

from typing import Literal

import numpy as np

from ecobox.errors import warn
from ecobox.estimators.inputs import CountSample, Numbers, OneOrEach, Positive, Share, require
from ecobox.estimators.registry import estimator
from ecobox.estimators.result import Estimate, lognormal

_KM_IN_A_NAUTICAL_MILE = 1.852
_LONGEST_HAUL = 8
PER_TONNE_PER_KM2 = {"t/km2": 1, "g/m2": 1, "kg/ha": 10, "kg/km2": 1000}


@estimator("biomass", "t/km²")
def swept_area_biomass(
    catch_kg: CountSample,
    hours: OneOrEach,
    speed_knots: OneOrEach,
    width_m: OneOrEach,
    retained: Share,
    unit: Literal["t/km2", "g/m2", "kg/ha", "kg/km2"] = "t/km2",
) -> Estimate:
    """Biomass from trawl hauls: the mean of their densities, with its sampling error.

    catch_kg : the catch of each haul (kg)
    hours : its duration (hours)
    speed_knots : towing speed (knots)
    width_m : the width swept: the wing spread, often about half the headrope (m)
    retained : the share of the fish in the trawl's path that it catches
    unit : of the result, in wet weight

    Source: The swept-area method, as recommended in Pauly 1981.
    """
    if hours.max() > _LONGEST_HAUL:
        warn(
            f'a haul of {hours.max():g} hours is long. For minutes, head the column "hours (min)".'
        )
    density = catch_kg / 1000 / _swept_km2(hours, speed_knots, width_m) / retained
    density, shown = density * PER_TONNE_PER_KM2[unit], unit.replace("2", "²")
    mean, details = float(density.mean()), {"hauls": len(density)}
    require(0 < mean < np.inf, "nothing was caught, so there is no biomass to estimate.")
    if len(density) == 1:
        return Estimate(mean, shown, details=details)
    cv = float(density.std(ddof=1) / np.sqrt(len(density)) / mean)
    return Estimate(
        **lognormal(mean, np.sqrt(np.log1p(cv**2)), len(density) - 1), unit=shown, details=details
    )


@estimator("f")
def swept_area_f(
    hours: Positive, speed_knots: Positive, width_m: Positive, retained: Share, area_km2: Positive
) -> Numbers:
    """F from the area that a trawl fleet sweeps in a year.

    hours : the whole fleet's trawling in a year (hours)
    speed_knots : towing speed (knots)
    width_m : the width swept (m)
    retained : the share of the fish in the trawl's path that it catches
    area_km2 : the area that the stock lives on (km²)

    Source: The swept-area method, as recommended in Pauly 1981.
    """
    return _swept_km2(hours, speed_knots, width_m) * retained / area_km2


@estimator("biomass", "the catch's unit")
def biomass_from_catch(catch: Positive, f: Positive) -> Numbers:
    """Mean biomass as catch over fishing mortality.

    catch : the catch in a year
    f : fishing mortality (per year)

    Source: Pauly 1981.
    """
    return catch / f


def _swept_km2(hours: Numbers, speed_knots: Numbers, width_m: Numbers) -> Numbers:
    return hours * speed_knots * _KM_IN_A_NAUTICAL_MILE * width_m / 1000
