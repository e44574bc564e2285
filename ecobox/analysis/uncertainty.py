"""The uncertainty of each input, which both repair and Monte Carlo sampling use."""

import math

from ecobox.model import Group, Value

# For an input with no cv and no pedigree: its range either way, as a fraction of its value.
DEFAULT_RANGES = {"biomass": 0.5, "pb": 0.3, "qb": 0.3, "diet": 0.6, "catch": 0.3}


def input_log_sd(group: Group, key: str, prey: str, catch: float | None) -> float:
    """Return the standard deviation of the logarithm of one input.

    `key` is "biomass", "pb", "qb", "catch" (whose value is `catch`) or "diet" (the proportion of
    `prey`). The number's own cv is used if it has one, and otherwise the range in the group's
    pedigree or the default range. A range is taken to be two standard deviations.
    """
    if key == "diet":
        number: float | None = group.diet.get(prey, group.diet_import)
    else:
        stand_in = {"biomass": group.biomass_in_habitat, "pb": group.pq, "qb": group.pq}.get(key)
        number = (catch if key == "catch" else getattr(group, key)) or stand_in
    cv = number.cv if isinstance(number, Value) else None
    if cv is None:
        cv = group.pedigree.get(key, DEFAULT_RANGES[key]) / 2
    return math.sqrt(math.log1p(cv**2))
