"""Apply the changes to fishing: what each fleet catches of each group, in each period.

The keys are effort, closed, selectivity, discard_share, discard_mortality, f, catch and
harvest_rule.
"""

from dataclasses import dataclass, replace

import numpy as np

from ecobox.arrays import Flags, Floats, Indices, ratio
from ecobox.dynamics.engine import Records
from ecobox.dynamics.run.changes.timeline import Setting, Timeline
from ecobox.dynamics.run.initial_state import get_biomass_scale
from ecobox.errors import Problem
from ecobox.massbalance import SolvedWeb

_OTHER_FISHING = "Other fishing"
_REPLACE_EFFORT = ("f", "catch", "harvest_rule")


@dataclass(frozen=True)
class CatchPairs:
    """Every pair of a fleet and a group that the fleet catches, in the order of the groups.

    An extra last fleet takes any F or catch that is set for a group that no fleet catches.
    """

    fleet_names: list[str]
    fleet: Indices
    group: Indices
    group_count: int

    def flag_targets(self, setting: Setting) -> Flags:
        """Flag the pairs that a setting applies to."""
        fleets = np.append(setting.targets.fleets, not setting.change.fleet)
        return np.asarray(fleets[self.fleet] & setting.targets.groups[self.group])

    def by_group(self, amounts: Floats) -> Floats:
        """Sum the last axis, which has one entry for each pair, by group."""
        sums = np.zeros((*amounts.shape[:-1], self.group_count))
        groups, starts = np.unique(self.group, return_index=True)
        if len(groups):
            sums[..., groups] = np.add.reduceat(amounts, starts, axis=-1)
        return sums

    def by_fleet(self, amounts: Floats) -> Floats:
        """Sum the last axis, which has one entry for each pair, by fleet."""
        return amounts @ np.eye(len(self.fleet_names))[self.fleet]


@dataclass(frozen=True)
class Fishing:
    """The fishing in each period of a run.

    `effort` is period × fleet. The flows are those at a relative biomass of 1. They are
    period × pair, except `to_detritus`: the discards as period × detritus group × group.
    """

    pairs: CatchPairs
    effort: Floats
    landings: Floats
    discards: Floats
    dead_discards: Floats
    to_detritus: Floats


def apply_fishing(
    solved: SolvedWeb, timeline: Timeline, forcing: Records, notes: list[Problem]
) -> Fishing:
    """Work out the fishing in each period, and write F, quotas and harvest rules to `forcing`."""
    size = get_biomass_scale(solved.state)
    pairs, base, base_share, base_mortality = _find_pairs(solved, timeline)

    # The changes that scale the baseline catch of each fleet and group.
    selectivity = _apply_by_pair(timeline, pairs, "selectivity", 1.0)
    closed = _apply_by_pair(timeline, pairs, "closed", 0.0)
    share = _apply_by_pair(timeline, pairs, "discard_share", base_share)
    mortality = _apply_by_pair(timeline, pairs, "discard_mortality", base_mortality)
    is_at_sea = (pairs.by_fleet(1 - closed) > 0) | (pairs.by_fleet(np.ones(len(base))) == 0)
    effort, lethal = _apply_efforts(timeline, is_at_sea), 1 - share * (1 - mortality)
    caught, ignores_effort = base * effort[:, pairs.fleet] * selectivity, closed > 0

    # The changes that set a group's F or catch directly. Its fleets share that as they catch it.
    forcing["quota"] = -1.0
    if timeline.select(*_REPLACE_EFFORT):
        killed = pairs.by_group(caught * lethal)
        f, is_set = _apply_f_and_quotas(solved, timeline, forcing, killed / size)
        # If no open fleet is fishing the group, its baseline fleets share the F or the catch.
        is_fished = pairs.by_group(caught * lethal * (1 - closed)) > 0
        mix = np.where(is_fished[:, pairs.group], caught, base + (base == 0))
        scale = ratio(f * size, pairs.by_group(mix * lethal))
        caught = np.where(is_set[:, pairs.group], mix * scale[:, pairs.group], caught)
        forcing["catch_saturation"][is_set] = 0.0
        ignores_effort |= is_set[:, pairs.group]

    # A closure overrides every other change.
    caught *= 1 - closed
    forcing["f"] = pairs.by_group(caught * lethal) / size
    _take_quotas_while_open(timeline, forcing)
    for setting in timeline.select("effort") if ignores_effort.any() else ():
        cells = ignores_effort[setting.in_force][:, pairs.flag_targets(setting)]
        if cells.size and cells.all():
            text = (
                "effort changes nothing here: every group that this effort would catch is closed "
                "to fishing, or has its f or catch set. To reopen fishing, set closed = false."
            )
            notes.append(Problem(text, setting.where))
    flows = (caught * (1 - share), caught * share, caught * share * mortality)
    return Fishing(pairs, effort * is_at_sea, *flows, _route_discards(solved, pairs, flows[1]))


def _apply_efforts(timeline: Timeline, is_at_sea: Flags) -> Floats:
    """Return the relative effort, as period × fleet."""
    effort = np.ones(is_at_sea.shape)
    for setting in timeline.select("effort"):
        fleets = setting.targets.fleets
        if setting.change.ramp_years and setting.first_month:  # from 0, if closed all last year
            year = timeline.period_of[setting.first_month - 12 : setting.first_month]
            start = effort[setting.before] * is_at_sea[year].any(axis=0)
            setting = replace(setting, start=start[: len(fleets)])
        setting.apply(effort[:, : len(fleets)], fleets)
    return effort


def _take_quotas_while_open(timeline: Timeline, forcing: Records) -> None:
    """Scale up each quota, so that the open fleets and months take all of it.

    Under a quota, the field "f" holds the proportion of the fishing that is open.
    """
    if not (timeline.select("catch") and timeline.select("closed")):
        return
    quota, is_open = np.maximum(forcing["quota"], 0), forcing["f"]
    wanted, taken = (
        x[timeline.period_of].reshape(-1, 12, x.shape[1]) for x in (quota, quota * is_open)
    )
    years = np.searchsorted(timeline.period_of, np.arange(timeline.periods)) // 12
    scale = ratio(wanted.sum(axis=1), taken.sum(axis=1), 1.0)[years]
    for setting in timeline.select("catch"):
        cells = setting.in_force[:, None] & setting.targets.groups
        if setting.is_monthly:  # each month's catch belongs to that month
            scale[cells] = ratio(np.ones(quota.shape), is_open, 1.0)[cells]
    forcing["quota"] *= np.where(quota > 0, scale, 1.0)


def _route_discards(solved: SolvedWeb, pairs: CatchPairs, discards: Floats) -> Floats:
    """Return the discards that flow to detritus, as period × detritus group × group."""
    inputs, default = solved.state.inputs, solved.model.detritus_fate
    names = [inputs.names[i] for i in inputs.detritus]
    fate = np.array([1 / len(names) if default is None else default.get(n, 0.0) for n in names])
    fates = np.vstack([inputs.fishery.discard_fate, fate / max(fate.sum(), 1.0)])
    for row, fleet in enumerate(solved.model.fleets.values()):
        if fleet.discard_fate is None and not fates[row].any():  # no discards in the baseline
            fates[row] = fates[-1]
    return pairs.by_group(discards[:, None, :] * fates[pairs.fleet].T)


def _find_pairs(solved: SolvedWeb, timeline: Timeline) -> tuple[CatchPairs, Floats, Floats, Floats]:
    """Find the pairs, with the baseline's total catch, discard share and discard mortality."""
    inputs, fishery = solved.state.inputs, solved.state.inputs.fishery
    names, none = list(fishery.names), np.zeros(len(inputs.names))
    caught = np.vstack([fishery.landings + fishery.discards, none])
    exists = caught > 0
    for setting in timeline.select(*_REPLACE_EFFORT):
        exists[-1] |= setting.targets.groups & ~caught.any(axis=0)
    if exists[-1].any():
        names.append(_OTHER_FISHING + " (no fleet)" * (_OTHER_FISHING in names))
    mortality = np.ones(caught.shape)
    for row, fleet in enumerate(solved.model.fleets.values()):
        for name, share in fleet.discard_mortality.items():
            mortality[row, inputs.position[name]] = share
    groups, fleets = np.nonzero(exists.T)
    base, discards = caught[fleets, groups], np.vstack([fishery.discards, none])[fleets, groups]
    pairs = CatchPairs(names, fleets, groups, len(none))
    return pairs, base, ratio(discards, base), mortality[fleets, groups]


def _apply_by_pair(
    timeline: Timeline, pairs: CatchPairs, quantity: str, start: Floats | float
) -> Floats:
    """Return one quantity as period × pair, with the value `start` where no change sets it."""
    table = np.empty((timeline.periods, len(pairs.group)))
    table[:] = start
    for setting in timeline.select(quantity):
        setting.apply(table, pairs.flag_targets(setting))
    return table


def _apply_f_and_quotas(
    solved: SolvedWeb, timeline: Timeline, forcing: Records, f: Floats
) -> tuple[Floats, Flags]:
    """Apply the changes that replace effort. Return the F, and flags for where it was set.

    `f` is the F that the fleets' effort gives. Under a quota, the F returned is 1.
    """
    size, is_set = get_biomass_scale(solved.state), np.zeros(f.shape, dtype=bool)
    quota = np.tile(solved.state.catch / size, (len(f), 1))
    has_quota = is_set.copy()
    for setting in timeline.select(*_REPLACE_EFFORT):
        groups, rule = setting.targets.groups, setting.change.harvest_rule
        cells = setting.in_force[:, None] & groups
        is_set[cells], has_quota[cells] = True, setting.quantity == "catch"
        if setting.quantity == "catch":
            setting.apply(quota, groups, 1 / size[groups])
        else:
            setting.apply(f, groups)
        forcing["limit"][cells] = rule.limit if rule else 0.0
        forcing["trigger"][cells] = rule.trigger if rule else 0.0
    forcing["quota"][has_quota] = quota[has_quota]
    return np.where(has_quota, 1.0, f), is_set
