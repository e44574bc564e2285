"""Limits on the size of the input. Larger input is refused before any work is done on it."""

MAX_GROUPS = 2_000
MAX_FLEETS = 500
MAX_FILE_BYTES = 200_000_000
MAX_CELLS = 6_000_000
MAX_AGE_MONTHS = 6_000
# Far above any real input, and small enough that a product of inputs cannot overflow.
MAX_NUMBER = 1e50
MAX_YEARS = 1_000
MAX_GROUP_YEARS = 500_000
MAX_CHANGES = 5_000
MAX_ALTERNATIVES = 50
# The largest effort, forcing, catch or biomass that a scenario can set.
MAX_CHANGE_VALUE = 1e12
MAX_SERIES_ROWS = 200_000
MAX_GROUPS_AT_EQUILIBRIUM = 300
MAX_FLEETS_OPTIMISED = 50
MAX_GROUPS_SAMPLED = 300
MAX_SAMPLES = 1_000_000
