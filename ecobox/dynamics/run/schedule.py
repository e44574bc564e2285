"""The drivers of each period, as the engine reads them."""

import numpy as np

from ecobox.arrays import Floats
from ecobox.dynamics.engine import CEILING, DRIVER, FLOOR, Records, Schedule, Web
from ecobox.dynamics.run.fishing import Fishing, discards_to_pools, fishing_of
from ecobox.dynamics.run.parameters import sizes_of, unsized
from ecobox.dynamics.run.timeline import Timeline
from ecobox.errors import Problem
from ecobox.massbalance import SolvedWeb


def schedule_of(
    solved: SolvedWeb, timeline: Timeline, web: Web, notes: list[Problem]
) -> tuple[Schedule, Fishing]:
    """Also marks the links of `web` whose rate of search is forced."""
    drivers = np.zeros((timeline.periods, len(web.groups)), DRIVER)
    drivers["catch_saturation"] = web.groups["catch_saturation"]
    fishing = fishing_of(solved, timeline, drivers, notes)
    for lever in ("production", "mortality", "recruitment"):
        drivers[lever] = 1.0
        for setting in timeline.of(lever):
            setting.apply(drivers[lever], setting.targets.groups)
    _force_biomass(solved, timeline, drivers)
    nutrients = np.ones((timeline.periods, 1))
    for setting in timeline.of("nutrients"):
        setting.apply(nutrients, np.array([True]))
    schedule = Schedule(
        timeline.period_of,
        drivers,
        discards_to_pools(solved, fishing),
        _search_rates(timeline, web),
        nutrients.ravel(),
    )
    return schedule, fishing


def _force_biomass(solved: SolvedWeb, timeline: Timeline, drivers: Records) -> None:
    drivers["is_held"] = unsized(solved.state)
    if settings := timeline.of("biomass", "relative_biomass"):
        size, levels = sizes_of(solved.state), np.ones(drivers.shape)
        for setting in settings:
            groups = setting.targets.groups
            setting.apply(levels, groups, 1 / size[groups] if setting.lever == "biomass" else 1.0)
            drivers["is_held"] |= setting.in_force[:, None] & groups
        drivers["log_biomass"] = np.log(np.clip(levels, FLOOR, CEILING))


def _search_rates(timeline: Timeline, web: Web) -> Floats:
    """Period × forcing. Links that the same settings reach share a column."""
    settings = timeline.of("search_rate")
    if not settings:
        return np.ones((timeline.periods, 1))
    counts = web.groups["end_link"] - web.groups["first_link"]
    predators = np.repeat(np.arange(len(counts)), counts)
    is_hit = np.array(
        [s.targets.groups[predators] & s.targets.prey[web.links["prey"]] for s in settings]
    )
    columns, web.links["forcing"] = np.unique(is_hit, axis=1, return_inverse=True)
    web.groups["is_simple"][predators[is_hit.any(axis=0)]] = False
    table = np.ones((timeline.periods, columns.shape[1]))
    for setting, hit in zip(settings, columns, strict=True):
        setting.apply(table, hit)
    return table
