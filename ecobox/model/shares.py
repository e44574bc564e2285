"""How a set of shares that should sum to 1 is read."""

import math

from ecobox.model.parts import Group

# EwE's own tolerance, and a hair more so that 0.999 and 1.001 fall inside it in binary too.
EXACT_WITHIN = 0.001 + 1e-9
LOWEST_SUM, HIGHEST_SUM = 0.8 - 1e-9, 1.25 + 1e-9


def diet_sum(group: Group) -> float:
    return math.fsum([*group.diet.values(), diet_import(group)])


def diet_import(group: Group) -> float:
    """In the diet's own unit: beside a diet in percent, it may have been typed as a share."""
    if not group.diet_import:
        return 0.0
    missing = 100 - math.fsum(group.diet.values())
    is_share = missing < 98 and abs(missing - 100 * group.diet_import) < abs(
        missing - group.diet_import
    )
    return group.diet_import * (100 if is_share and group.diet_import < 1 else 1)


def diet_in_percent(group: Group, imported: str) -> dict[str, float]:
    """The shares above 0, with the food from outside under the name `imported`."""
    shares, total = {**group.diet, imported: diet_import(group)}, diet_sum(group)
    return {prey: 100 * share / total for prey, share in shares.items() if share}


def whole_of_shares(total: float) -> float | None:
    """1 for shares, 100 for percentages, None for a sum too far from both."""
    return next((u for u in (1.0, 100.0) if LOWEST_SUM <= total / u <= HIGHEST_SUM), None)
