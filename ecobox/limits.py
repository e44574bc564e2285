"""Input past these sizes is refused before any work is done on it."""

MAX_GROUPS = 2_000
MAX_FLEETS = 500
MAX_FILE_BYTES = 200_000_000
MAX_CELLS = 6_000_000
MAX_AGE_MONTHS = 6_000
# Far beyond any unit in use, and small enough that products of inputs cannot overflow.
MAX_NUMBER = 1e50
