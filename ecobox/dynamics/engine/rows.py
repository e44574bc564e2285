"""The rows of `Web.table`, which has one column for each group.

These quantities are rows, and not fields of a record, so that loops over groups can be vectorised.
"""

INVERSE_BIOMASS, BIOMASS_SHARE, CONSUMER_PB, INFLOW = range(4)
"""Constants of the Ecopath baseline.

INVERSE_BIOMASS  1 / B.
BIOMASS_SHARE    The group's proportion of the total biomass, in which nutrients are bound.
CONSUMER_PB      The part of P/B that comes from consumption.
INFLOW           Immigration or detritus import, divided by B.
"""

FEEDING_TIME, SEARCH_EFFORT, NEW_YEAR_BIOMASS = range(4, 7)
"""Relative quantities that are carried from month to month.

SEARCH_EFFORT     For a stanza, what takes the place of the predator's biomass in the arena.
NEW_YEAR_BIOMASS  The biomass at the start of the year, which a harvest rule uses.
"""

ARENA_EXCHANGE, OTHER_MORTALITY, LOSS_RATE, ALLOWED_F, IS_FREE, MIN_SLOPE = range(7, 13)
"""Terms that are constant for a month or more.

ARENA_EXCHANGE  (1 + feeding time) / 2: the relative rate of exchange with the foraging arena.
LOSS_RATE       Other mortality and emigration; and F too, unless the group is managed.
ALLOWED_F       The proportion of its full F that a harvest rule allows.
IS_FREE         0 while the group's biomass is forced, and otherwise 1.
MIN_SLOPE       0 for a group at the biomass floor, which cannot fall further; otherwise -inf.
"""

BIOMASS, AVAILABLE, DEMAND, CONSUMPTION = range(13, 17)
"""Written each time that the derivatives are computed.

BIOMASS, CONSUMPTION  Relative biomass and relative consumption.
AVAILABLE             Relative biomass times relative feeding time: what predators can meet.
DEMAND                What predators eat of the group, per unit of AVAILABLE.
"""

RELATIVE_QB = 17
"""Relative consumption per forager, at the end of a month."""

ROW_COUNT = 18
