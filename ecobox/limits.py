"""Limits on the size of the input. Larger input is refused before any work is done on it."""

import errno

MAX_GROUPS = 2_000
MAX_FLEETS = 500
MAX_FILE_BYTES = 200_000_000
MAX_CELLS = 6_000_000
# How deep the tables, lists and dotted keys of a TOML file can be nested.
MAX_TOML_DEPTH = 50
MAX_AGE_MONTHS = 6_000
# Far above any real input, and small enough that a product of inputs cannot overflow.
MAX_NUMBER = 1e50
MAX_YEARS = 1_000
MAX_GROUP_YEARS = 500_000
# A comparison keeps all its runs in memory: runs × years × groups, and runs × years × catches.
MAX_COMPARED_GROUP_YEARS = 5_000_000
MAX_COMPARED_CATCH_YEARS = 10_000_000
MAX_CHANGES = 5_000
MAX_ALTERNATIVES = 50
# The largest effort, forcing, catch or biomass that a scenario can set.
MAX_CHANGE_VALUE = 1e12
MAX_SERIES_ROWS = 200_000
MAX_GROUPS_AT_EQUILIBRIUM = 300
MAX_FLEETS_OPTIMISED = 50
MAX_GROUPS_SAMPLED = 300
MAX_SAMPLES = 1_000_000
# Samples × runs × years × groups. Only the samples that are in memory together are counted.
MAX_SAMPLED_GROUP_YEARS = 500_000_000
MAX_SAMPLES_IN_MEMORY = 1_000

# Input within every limit can still be too large for a small computer.
OUT_OF_MEMORY = (
    "the computer ran out of memory. Close other programs, or use fewer years, scenarios, samples "
    "or groups."
)


def is_out_of_memory(error: BaseException | None) -> bool:
    """Tell whether an error, or one that led to it, says that the memory ran out."""
    while error is not None:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        if isinstance(error, ImportError | OSError) and "failed to map segment" in str(error):
            return True  # there was no room to load a compiled library
        error = error.__context__
    return False
