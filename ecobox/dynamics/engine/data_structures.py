"""The records and the tuples of arrays that the engine reads and writes."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecobox.arrays import Floats

Records = NDArray[Any]

# The limits of a relative biomass, as in Rpath. A group at the floor can recover.
FLOOR, CEILING = 1e-8, 1e8
LOG_FLOOR, LOG_CEILING = math.log(FLOOR), math.log(CEILING)
POWER_TERMS = 7


def _record(floats: str, **others: Any) -> np.dtype[np.void]:
    return np.dtype([*((name, float) for name in floats.split()), *others.items()], align=True)


GROUP = _record(
    """
    biomass inverse_consumption inverse_prey_eaten diet_import import_saturation link_saturation
    handling_time switching_power primary_pb primary_saturation unassimilated
    other_mortality feeding_mortality_share emigration catch_saturation max_f
    feeding_adjustment min_feeding_time max_feeding_time risk_sensitivity base_risk
    """,
    first_link=np.uint32,
    end_link=np.uint32,
    is_stanza=np.bool_,
    is_simple=np.bool_,
)
"""The Ecosim parameters of one group.

A saturation c turns a relative quantity y into y / (1 - c + c·y). For a link, c is
1 / vulnerability. `inverse_consumption` is 1 / Q, and `inverse_prey_eaten` is the same without the
imported diet. `handling_time` is 1 / (maximum relative Q/B). `base_risk` is the predation and other
mortality of the Ecopath baseline. A predator `is_simple` if all its links have one vulnerability,
and none has handling time, switching or a forcing function.
"""

LINK = _record("flow saturation preference appeal demand slope", prey=np.uint32, forcing=np.uint32)
"""One prey of one predator. Links are in the order of the predators.

`flow` is the consumption in the Ecopath baseline, and `forcing` a column of the search rates.
`preference` and `appeal` weight the prey when the predator switches. The engine writes `appeal`,
`demand`, and the `slope` of demand against search time.
"""

FORCING = _record(
    "f catch_saturation quota limit trigger production mortality recruitment log_biomass",
    is_forced="?",
)
"""The fishing and the forcing functions of one group in one period.

Without a quota, `quota` is negative. Without a harvest rule, `trigger` is 0. While the biomass
`is_forced`, it is kept at `log_biomass`.
"""

STANZA = _record(
    "survival immigration biomass", group=np.uint32, first_cohort=np.uint32, end_cohort=np.uint32
)
"""One stanza. `survival` and `immigration` are those of one month in the Ecopath baseline."""

MULTI_STANZA = _record(
    "maturity_weight recruitment_power exponent entering_number entering_biomass",
    power_terms=(float, POWER_TERMS),
    first_stanza=np.uint32,
    end_stanza=np.uint32,
    has_fixed_fecundity=np.bool_,
)
"""One multi-stanza group. Its last cohort is the plus group, and one spare place follows that.

Consumption grows with weight to the power `exponent`. `entering_number` and `entering_biomass` are
the proportions of the plus group that enter it each month.
"""

CONTROL = _record("tolerance contraction", level=np.int64, wasted=np.int64, steps=np.int64)
"""The solver's settings and counters.

`contraction` is how fast Newton's iteration converges, and `level` is the wanted step size.
`wasted` counts the iterations that a new Jacobian might have saved.
"""


class WebParameters(NamedTuple):
    """The parameters and the working table of a food web: all that the derivatives need.

    `prey` and `flows` repeat two fields of `links`, packed so that they stay in the fastest cache.
    `detritus` and `producers` list groups by position. `fates` is detritus group × group.
    `detritus_gains` is detritus group × (per relative biomass, per relative consumption) × group.
    The module `rows` describes `table`.
    """

    groups: Records
    links: Records
    prey: NDArray[np.uint32]
    flows: Floats
    detritus: NDArray[np.uint32]
    fates: Floats
    producers: NDArray[np.uint32]
    free_nutrients: float
    has_ewe_forms: bool
    table: Floats
    detritus_gains: Floats


class Period(NamedTuple):
    """The fishing and forcing functions during a run of months in which they do not change.

    `discards` is detritus group × group: the flow at a relative biomass of 1. `managed` lists the
    groups whose catch is not simply F times biomass, because they have a quota, a harvest rule or
    density-dependent catchability.
    """

    forcing: Records
    discards: Floats
    search_rates: Floats
    nutrients: float
    managed: NDArray[np.uint32]


class Schedule(NamedTuple):
    """The contents of every `Period` of a run. `period_of` gives the period of each month."""

    period_of: NDArray[np.intp]
    forcing: Records
    discards: Floats
    search_rates: Floats
    nutrients: Floats


class Cohorts(NamedTuple):
    """The age structure of the multi-stanza groups, with one entry for each month of age.

    `carried_weight` is the part of next month's weight that comes from this month's, and not from
    consumption. The shares of biomass and of consumption sum to 1 in each stanza. `numbers` and
    `weights` are relative, and have one row for even months and one for odd months.
    """

    multi_stanzas: Records
    stanzas: Records
    carried_weight: Floats
    base_weight: Floats
    biomass_share: Floats
    consumption_share: Floats
    egg_share: Floats
    numbers: Floats
    weights: Floats


class Solver(NamedTuple):
    """The state of the integrator, and its working arrays.

    A step goes from `state` through `middle` to `trial`, with a row of `slopes` for each
    Runge-Kutta stage. `fastest` lists the groups with the highest turnover, which the Jacobian
    covers in full.
    """

    state: Floats
    slopes: Floats
    trial: Floats
    known: Floats
    residual: Floats
    change: Floats
    middle: Floats
    fastest: NDArray[np.uint32]
    jacobian: Floats
    diagonal: Floats
    inverses: Floats
    inverse_levels: NDArray[np.int64]
    block: Floats
    pivots: NDArray[np.int64]
    managed: NDArray[np.uint32]
    control: Records


class History(NamedTuple):
    """What a run records, as month × group or month × multi-stanza group.

    Biomass and recruitment are relative. F applies to the mean biomass less the part that
    management has `spared`. `simpson_points` is working space for the mean over a month.
    """

    biomass: Floats
    mean_biomass: Floats
    spared: Floats
    spawning_biomass: Floats
    recruitment: Floats
    simpson_points: Floats
