"""How sure each input is."""

import math

from ecobox.model import Group, Value

# For an input with no cv and no pedigree: how far it may be off, as a share of it.
DEFAULT_RANGES = {"biomass": 0.5, "pb": 0.3, "qb": 0.3, "diet": 0.6, "catch": 0.3}


def log_sd(group: Group, key: str, number: float | None) -> float:
    """From the number's own cv, else the pedigree. A range is taken for two standard deviations."""
    cv = number.cv if isinstance(number, Value) else None
    if cv is None:
        cv = group.pedigree.get(key, DEFAULT_RANGES[key]) / 2
    return math.sqrt(math.log1p(cv**2))


def input_log_sd(group: Group, key: str, prey: str, catch: float | None) -> float:
    """For a group's biomass, pb, qb or `catch`, or the share of `prey` in its diet."""
    if key == "diet":
        return log_sd(group, key, group.diet.get(prey, group.diet_import))
    number = catch if key == "catch" else getattr(group, key)
    stand_in = {"biomass": group.biomass_in_habitat, "pb": group.pq, "qb": group.pq}.get(key)
    return log_sd(group, key, number or stand_in)
