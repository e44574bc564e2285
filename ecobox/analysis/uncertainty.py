"""How sure each input is."""

import math

from ecobox.model.parts import Group
from ecobox.model.value import Value

# For an input with no cv and no pedigree: how far it may be off, as a share of it.
DEFAULT_RANGES = {"biomass": 0.5, "pb": 0.3, "qb": 0.3, "diet": 0.6, "catch": 0.3}


def log_sd(group: Group, key: str, number: float | None) -> float:
    """From the number's own cv, else the pedigree. A range is taken for two standard deviations."""
    cv = number.cv if isinstance(number, Value) else None
    if cv is None:
        cv = group.pedigree.get(key, DEFAULT_RANGES[key]) / 2
    return math.sqrt(math.log1p(cv**2))
