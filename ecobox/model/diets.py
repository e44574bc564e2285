"""Diet compositions: their sums, their scale (proportions or percent) and negative entries."""

import math

from ecobox.model.parts import Group
from ecobox.model.value import Value
from ecobox.text import quote

# EwE's tolerance for a sum. The 1e-9 keeps 0.999 and 1.001 inside it in binary arithmetic.
SUM_TOLERANCE = 0.001 + 1e-9
_MIN_SUM, MAX_SUM = 0.8 - 1e-9, 1.25 + 1e-9
# How much of a diet may be negative: what "1 minus the rest" leaves of rounded proportions.
MAX_NEGATIVE = 0.02


def diet_sum(group: Group) -> float:
    """Sum a group's diet, with the imported diet."""
    return math.fsum([*group.diet.values(), diet_import(group)])


def diet_import(group: Group) -> float:
    """Return the imported diet on the scale of the rest of the diet.

    Beside a diet in percent, a user may have typed the import as a proportion.
    """
    if not group.diet_import:
        return 0.0
    missing = 100 - math.fsum(group.diet.values())
    fits_better = abs(missing - 100 * group.diet_import) < abs(missing - group.diet_import)
    is_proportion = missing < 98 and fits_better and group.diet_import < 1
    return group.diet_import * (100 if is_proportion else 1)


def diet_in_percent(group: Group, imported: str) -> dict[str, float]:
    """Return the entries above 0 in percent, with the imported diet under the name `imported`."""
    group = remove_negative_proportions(group)
    diet, total = {**group.diet, imported: diet_import(group)}, diet_sum(group)
    return {prey: 100 * proportion / total for prey, proportion in diet.items() if proportion}


def find_negative_proportions(group: Group) -> dict[str, float]:
    """Return the entries of a diet that are below 0, by prey. The imported diet is under ""."""
    if group.diet_import >= 0 and min(group.diet.values(), default=0) >= 0:
        return {}
    return {prey: x for prey, x in {**group.diet, "": diet_import(group)}.items() if x < 0}


def name_food(prey: str) -> str:
    """Name a key of `find_negative_proportions` as a message does."""
    return quote(prey) if prey else "the import"


def remove_negative_proportions(group: Group) -> Group:
    """Remove the negative entries of a diet, and scale the others so that its sum stays."""
    if not (negative := find_negative_proportions(group)):
        return group
    total = diet_sum(group)
    factor = total / (total - math.fsum(negative.values()))

    def scale(number: float) -> float:
        new = float(f"{number * factor:.12g}")
        return Value(new, number.cv, number.source) if isinstance(number, Value) else new

    diet = {prey: scale(number) for prey, number in group.diet.items() if prey not in negative}
    return group.replace(
        diet=diet, diet_import=0.0 if "" in negative else scale(diet_import(group))
    )


def intended_sum(total: float) -> float | None:
    """Return what a sum was meant to be: 1 for proportions, 100 for percent, or None if neither."""
    return next((whole for whole in (1.0, 100.0) if _MIN_SUM <= total / whole <= MAX_SUM), None)
