"""What each fleet does to each group, in each period."""

from dataclasses import dataclass, replace

import numpy as np

from ecobox.arrays import Flags, Floats, Indices, ratio
from ecobox.dynamics.engine import Records
from ecobox.dynamics.run.parameters import sizes_of
from ecobox.dynamics.run.timeline import Setting, Timeline
from ecobox.errors import Problem
from ecobox.massbalance import SolvedWeb

_UNASSIGNED = "Other fishing"


@dataclass(frozen=True)
class Hauls:
    """Each pair of a fleet and a group that it catches, in the order of the groups.

    A last fleet may be added, to take an F or a catch from a group that no fleet catches.
    """

    fleet_names: list[str]
    fleet: Indices
    group: Indices
    group_count: int

    def hit_by(self, setting: Setting) -> Flags:
        fleets = np.append(setting.targets.fleets, not setting.change.fleet)
        return np.asarray(fleets[self.fleet] & setting.targets.groups[self.group])

    def by_group(self, amounts: Floats) -> Floats:
        """Sums the last axis."""
        sums = np.zeros((*amounts.shape[:-1], self.group_count))
        groups, starts = np.unique(self.group, return_index=True)
        if len(groups):
            sums[..., groups] = np.add.reduceat(amounts, starts, axis=-1)
        return sums

    def by_fleet(self, amounts: Floats) -> Floats:
        return amounts @ np.eye(len(self.fleet_names))[self.fleet]


@dataclass(frozen=True)
class Fishing:
    """`effort` is period × fleet. The rest are period × haul: flows at a relative biomass of 1."""

    hauls: Hauls
    effort: Floats
    landings: Floats
    discards: Floats
    dead_discards: Floats


def fishing_of(
    solved: SolvedWeb, timeline: Timeline, drivers: Records, notes: list[Problem]
) -> Fishing:
    """Also sets the drivers' F, quotas and harvest rules."""
    size = sizes_of(solved.state)
    hauls, base, base_share, base_mortality = _hauls(solved, timeline)
    selectivity, closed, share, mortality = (
        _by_haul(timeline, hauls, lever, start)
        for lever, start in (
            ("selectivity", 1.0),
            ("closed", 0.0),
            ("discard_share", base_share),
            ("discard_mortality", base_mortality),
        )
    )
    is_at_sea = (hauls.by_fleet(1 - closed) > 0) | (hauls.by_fleet(np.ones(len(base))) == 0)
    effort, lethal = _efforts(timeline, is_at_sea), 1 - share * (1 - mortality)
    caught, is_moot = base * effort[:, hauls.fleet] * selectivity, closed > 0
    drivers["quota"] = -1.0
    if timeline.of("f", "catch", "harvest_rule"):
        killed = hauls.by_group(caught * lethal)
        f, is_set = _targets(solved, timeline, drivers, killed / size)
        # Where no fleet that is allowed to is fishing, those of the model share the target.
        is_fished = hauls.by_group(caught * lethal * (1 - closed)) > 0
        mix = np.where(is_fished[:, hauls.group], caught, base + (base == 0))
        scale = ratio(f * size, hauls.by_group(mix * lethal))
        caught = np.where(is_set[:, hauls.group], mix * scale[:, hauls.group], caught)
        drivers["catch_saturation"][is_set] = 0.0
        is_moot |= is_set[:, hauls.group]
    caught *= 1 - closed
    drivers["f"] = hauls.by_group(caught * lethal) / size
    _take_quotas_while_open(timeline, drivers)
    for setting in timeline.of("effort") if is_moot.any() else ():
        if (cells := is_moot[setting.in_force][:, hauls.hit_by(setting)]).size and cells.all():
            text = "effort changes nothing here: all that it would catch is closed, or has its f "
            notes.append(Problem(f"{text}or catch set. closed = false reopens.", setting.where))
    flows = (caught * (1 - share), caught * share, caught * share * mortality)
    return Fishing(hauls, effort * is_at_sea, *flows)


def _efforts(timeline: Timeline, is_at_sea: Flags) -> Floats:
    effort = np.ones(is_at_sea.shape)
    for setting in timeline.of("effort"):
        fleets = setting.targets.fleets
        if setting.change.ramp_years and setting.first_month:  # from 0, after a year in port
            year = timeline.period_of[setting.first_month - 12 : setting.first_month]
            start = effort[setting.before] * is_at_sea[year].any(axis=0)
            setting = replace(setting, start=start[: len(fleets)])
        setting.apply(effort[:, : len(fleets)], fleets)
    return effort


def _take_quotas_while_open(timeline: Timeline, drivers: Records) -> None:
    """Under a quota, F is the share of the fishing that is open. That share takes all of it."""
    if not (timeline.of("catch") and timeline.of("closed")):
        return
    quota, is_open = np.maximum(drivers["quota"], 0), drivers["f"]
    wanted, taken = (
        x[timeline.period_of].reshape(-1, 12, x.shape[1]) for x in (quota, quota * is_open)
    )
    years = np.searchsorted(timeline.period_of, np.arange(timeline.periods)) // 12
    scale = ratio(wanted.sum(axis=1), taken.sum(axis=1), 1.0)[years]
    for setting in timeline.of("catch"):
        cells = setting.in_force[:, None] & setting.targets.groups
        if setting.is_monthly:  # each month's catch belongs to that month
            scale[cells] = ratio(np.ones(quota.shape), is_open, 1.0)[cells]
    drivers["quota"] *= np.where(quota > 0, scale, 1.0)


def discards_to_pools(solved: SolvedWeb, fishing: Fishing) -> Floats:
    """Period × pool × group."""
    inputs, hauls = solved.state.inputs, fishing.hauls
    pools = [inputs.names[i] for i in inputs.detritus]
    default = solved.model.detritus_fate
    usual = np.array([1 / len(pools) if default is None else default.get(p, 0.0) for p in pools])
    fates = np.vstack([inputs.fishery.discard_fate, usual / max(usual.sum(), 1.0)])
    for row, fleet in enumerate(solved.model.fleets.values()):
        if fleet.discard_fate is None and not fates[row].any():  # it has not discarded before
            fates[row] = fates[-1]
    return hauls.by_group(fishing.discards[:, None, :] * fates[hauls.fleet].T)


def _hauls(solved: SolvedWeb, timeline: Timeline) -> tuple[Hauls, Floats, Floats, Floats]:
    """With what each brings aboard in the model, the share discarded, and the share that dies."""
    inputs, fishery = solved.state.inputs, solved.state.inputs.fishery
    names, none = list(fishery.names), np.zeros(len(inputs.names))
    caught = np.vstack([fishery.landings + fishery.discards, none])
    exists = caught > 0
    for setting in timeline.of("f", "catch", "harvest_rule"):
        exists[-1] |= setting.targets.groups & ~caught.any(axis=0)
    if exists[-1].any():
        names.append(_UNASSIGNED + " (no fleet)" * (_UNASSIGNED in names))
    mortality = np.ones(caught.shape)
    for row, fleet in enumerate(solved.model.fleets.values()):
        for name, share in fleet.discard_mortality.items():
            mortality[row, inputs.position[name]] = share
    groups, fleets = np.nonzero(exists.T)
    base, discards = caught[fleets, groups], np.vstack([fishery.discards, none])[fleets, groups]
    hauls = Hauls(names, fleets, groups, len(none))
    return hauls, base, ratio(discards, base), mortality[fleets, groups]


def _by_haul(timeline: Timeline, hauls: Hauls, lever: str, start: Floats | float) -> Floats:
    table = np.empty((timeline.periods, len(hauls.group)))
    table[:] = start
    for setting in timeline.of(lever):
        setting.apply(table, hauls.hit_by(setting))
    return table


def _targets(
    solved: SolvedWeb, timeline: Timeline, drivers: Records, f: Floats
) -> tuple[Floats, Flags]:
    """The F that is set in place of the fleets' own `f`, and where. Under a quota it is 1."""
    size, is_set = sizes_of(solved.state), np.zeros(f.shape, dtype=bool)
    quota = np.tile(solved.state.catch / size, (len(f), 1))
    has_quota = is_set.copy()
    for setting in timeline.of("f", "catch", "harvest_rule"):
        groups, rule = setting.targets.groups, setting.change.harvest_rule
        cells = setting.in_force[:, None] & groups
        is_set[cells], has_quota[cells] = True, setting.lever == "catch"
        if setting.lever == "catch":
            setting.apply(quota, groups, 1 / size[groups])
        else:
            setting.apply(f, groups)
        drivers["limit"][cells] = rule.limit if rule else 0.0
        drivers["trigger"][cells] = rule.trigger if rule else 0.0
    drivers["quota"][has_quota] = quota[has_quota]
    return np.where(has_quota, 1.0, f), is_set
