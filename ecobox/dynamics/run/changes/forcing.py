"""Apply the changes that are not fishing: Ecosim's forcing functions.

The keys are production, mortality, recruitment, nutrients, search_rate, biomass and
relative_biomass.
"""

import numpy as np

from ecobox.arrays import Floats
from ecobox.dynamics.engine import CEILING, FLOOR, Records, WebParameters
from ecobox.dynamics.run.changes.timeline import Timeline
from ecobox.dynamics.run.initial_state import find_unknown_biomass, get_biomass_scale
from ecobox.massbalance import SolvedWeb


def apply_forcing(
    solved: SolvedWeb, timeline: Timeline, forcing: Records, web: WebParameters
) -> tuple[Floats, Floats]:
    """Write each group's forcing functions into `forcing`, which is period × group.

    Return the two that do not belong to one group: the search rates and the nutrients.
    """
    for quantity in ("production", "mortality", "recruitment"):
        forcing[quantity] = 1.0
        for setting in timeline.select(quantity):
            setting.apply(forcing[quantity], setting.targets.groups)
    _force_biomass(solved, timeline, forcing)
    nutrients = np.ones((timeline.periods, 1))
    for setting in timeline.select("nutrients"):
        setting.apply(nutrients, np.array([True]))
    return _force_search_rates(timeline, web), nutrients.ravel()


def _force_biomass(solved: SolvedWeb, timeline: Timeline, forcing: Records) -> None:
    forcing["is_forced"] = find_unknown_biomass(solved.state)
    if settings := timeline.select("biomass", "relative_biomass"):
        size, levels = get_biomass_scale(solved.state), np.ones(forcing.shape)
        for setting in settings:
            groups = setting.targets.groups
            scale = 1 / size[groups] if setting.quantity == "biomass" else 1.0
            setting.apply(levels, groups, scale)
            forcing["is_forced"] |= setting.in_force[:, None] & groups
        forcing["log_biomass"] = np.log(np.clip(levels, FLOOR, CEILING))


def _force_search_rates(timeline: Timeline, web: WebParameters) -> Floats:
    """Return the relative search rates, as period × forcing function, and mark the forced links.

    Links that the same settings apply to share a column.
    """
    settings = timeline.select("search_rate")
    if not settings:
        return np.ones((timeline.periods, 1))
    counts = web.groups["end_link"] - web.groups["first_link"]
    predators = np.repeat(np.arange(len(counts)), counts)
    prey = web.links["prey"]
    is_target = np.array([s.targets.groups[predators] & s.targets.prey[prey] for s in settings])
    columns, web.links["forcing"] = np.unique(is_target, axis=1, return_inverse=True)
    web.groups["is_simple"][predators[is_target.any(axis=0)]] = False
    table = np.ones((timeline.periods, columns.shape[1]))
    for setting, targets in zip(settings, columns, strict=True):
        setting.apply(table, targets)
    return table
