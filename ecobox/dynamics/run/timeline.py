"""When each change is in force, and at what level; and the periods in which nothing changes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain
from operator import attrgetter

import numpy as np

from ecobox.arrays import Flags, Floats, Indices
from ecobox.dynamics.run.targets import Targets, misfits, targets_of
from ecobox.errors import EcoboxError, Problem
from ecobox.limits import MAX_YEARS
from ecobox.massbalance import SolvedWeb
from ecobox.model import Change, Scenario, Series, named_changes
from ecobox.text import pluralise

_MORE_LIKELY_A_PERCENTAGE = 25


@dataclass(frozen=True)
class Setting:
    """One lever of one change. `weight` is 0 while it is not in force, and rises along a ramp.

    A ramp leaves from `start`, if that is known, and else from the level in the period `before`.
    """

    where: str
    change: Change
    lever: str
    targets: Targets
    first_month: int
    level: Floats
    weight: Floats
    before: int = 0
    start: Floats | None = None

    @property
    def in_force(self) -> Flags:
        return self.weight > 0

    @property
    def is_monthly(self) -> bool:
        given = getattr(self.change, self.lever)
        return isinstance(given, Series) and given.per == "month"

    def apply(self, table: Floats, columns: Flags, scale: Floats | float = 1.0) -> None:
        """`table` is period × anything."""
        rows = np.flatnonzero(self.weight)[:, None]
        start = (table[self.before] if self.start is None else self.start)[columns]
        weight = self.weight[rows]
        table[rows, columns] = (1 - weight) * start + weight * self.level[rows] * scale


@dataclass(frozen=True)
class Timeline:
    """`settings` have one entry a period, and a later setting overrides an earlier one."""

    period_of: Indices
    periods: int
    settings: list[Setting]

    def of(self, *levers: str) -> list[Setting]:
        return [setting for setting in self.settings if setting.lever in levers]


def timeline_of(solved: SolvedWeb, scenario: Scenario, notes: list[Problem]) -> Timeline:
    """The scenario's changes, and on top of them those of its one alternative, if it has one."""
    layers = [named_changes(scenario, name) for name in ("", *scenario.alternatives)]
    changes = list(chain.from_iterable(layers))
    problems = [problem for where, change in changes for problem in misfits(solved, change, where)]
    problems += [problem for item in changes for problem in _years_outside(scenario, *item)]
    if problems:
        raise EcoboxError(*problems)
    settings: list[Setting] = []
    for layer in layers:
        own = [s for item in layer for s in _monthly_settings(solved, scenario, *item, notes)]
        settings += sorted(own, key=attrgetter("first_month"))

    # A quota is shared out over the open months of each year.
    has_quotas = any(setting.lever == "catch" for setting in settings)
    is_start = np.arange(12 * scenario.years) % (12 if has_quotas else 12 * scenario.years) == 0
    for setting in settings:
        for monthly in (setting.level, setting.weight):
            is_start[1:] |= monthly[1:] != monthly[:-1]
    period_of = np.cumsum(is_start) - 1
    for i, setting in enumerate(settings):
        before = int(period_of[min(max(setting.first_month - 1, 0), len(period_of) - 1)])
        level, weight = setting.level[is_start], setting.weight[is_start]
        settings[i] = replace(setting, level=level, weight=weight, before=before)
    return Timeline(period_of, int(is_start.sum()), settings)


def _monthly_settings(
    solved: SolvedWeb, scenario: Scenario, where: str, change: Change, notes: list[Problem]
) -> Iterator[Setting]:
    remarks: list[str] = []
    for lever in change.levers:
        first = 12 * (_first_year(scenario, change, getattr(change, lever)) - scenario.start_year)
        level, weight = _by_month(scenario, change, lever, remarks)
        yield Setting(where, change, lever, targets_of(solved, change, lever), first, level, weight)
    if change.effort is not None and not solved.model.fleets:
        remarks.append("the model has no fleet, so effort changes nothing.")
    if isinstance(effort := change.effort, float) and effort >= _MORE_LIKELY_A_PERCENTAGE:
        remarks.append(f"effort is {effort:g} times the model's; {effort:g}% is {effort / 100:g}.")
    notes += [Problem(text, where) for text in remarks]


def _first_year(scenario: Scenario, change: Change, level: object) -> int:
    own = level.start_year if isinstance(level, Series) else None
    return max(year for year in (scenario.start_year, change.from_year, own) if year is not None)


def _years_outside(scenario: Scenario, where: str, change: Change) -> Iterator[Problem]:
    if scenario.start_year == 1 and (change.from_year or 0) > MAX_YEARS:
        text = f"from_year is {change.from_year}, but the years are numbered from 1."
        yield Problem(f"{text} Set start_year to the year that the model describes.", where)
    for lever in change.levers:
        series = getattr(change, lever)
        if isinstance(series, Series) and series.start_year is not None:
            first = series.start_year
            last = first + (len(series.values) - 1) // (12 if series.per == "month" else 1)
            is_misnumbered = first > scenario.last_year and scenario.start_year == 1
            if is_misnumbered or (last < scenario.start_year and not series.repeat):
                text = (
                    f"the series of {lever} covers the years {first} to {last}, and the scenario "
                    f"{scenario.start_year} to {scenario.last_year}. Set start_year = {first}."
                )
                yield Problem(text, where)


def _by_month(
    scenario: Scenario, change: Change, lever: str, remarks: list[str]
) -> tuple[Floats, Floats]:
    given = getattr(change, lever)
    first_year = _first_year(scenario, change, given)
    if first_year > scenario.last_year:
        remarks.append(
            f"it starts in year {first_year}, after the last, which is {scenario.last_year}. "
            "Raise years, or set start_year."
        )
    # Months since the change began.
    age = np.arange(12 * scenario.years) - 12 * (first_year - scenario.start_year)
    in_force = age >= 0
    if change.to_year is not None:
        in_force &= age < 12 * (change.to_year + 1 - first_year)
    in_season = np.isin(age % 12 + 1, change.months) if change.months else True
    in_force &= in_season | (lever == "catch")
    if isinstance(given, Series):
        lead = 0 if given.start_year is None else 12 * (first_year - given.start_year)
        level = _series_by_month(given, lever, np.maximum(age, 0) + lead, in_force, remarks)
        in_force &= ~np.isnan(level)
    else:
        level = np.full(len(age), float(given.f if lever == "harvest_rule" else given))
    if lever == "catch" and change.months:  # the year's catch, in these months alone
        is_monthly = isinstance(given, Series) and given.per == "month"
        level = level * in_season * (1 if is_monthly else 12 / len(change.months))
    progress = np.minimum((age + 0.5) / (12 * change.ramp_years), 1) if change.ramp_years else 1.0
    return np.where(in_force, level, 0.0), np.where(in_force, progress, 0.0)


def _series_by_month(
    series: Series, lever: str, months: Indices, in_force: Flags, remarks: list[str]
) -> Floats:
    """A forced biomass is let go where the series has no value. Anything else keeps its last."""
    if lever == "catch" and series.per == "month":
        return 12 * _monthly_catches(series, months, in_force, remarks)
    values = np.array([*series.values, np.nan])
    places = months if series.per == "month" else months // 12
    places = places % len(series.values) if series.repeat else np.minimum(places, len(values) - 1)
    if lever.endswith("biomass"):
        return values[places]
    is_given = ~np.isnan(values)
    latest = np.maximum.accumulate(np.where(is_given, np.arange(len(values)), 0))
    level: Floats = values[latest][places]
    if missing := int((in_force & ~is_given[places] & ~np.isnan(level)).sum()):
        span = pluralise(missing, "month") if missing % 12 else pluralise(missing // 12, "year")
        remarks.append(f"the series of {lever} has no value for {span}; its last value is kept.")
    return level


def _monthly_catches(
    series: Series, months: Indices, in_force: Flags, remarks: list[str]
) -> Floats:
    """A month without a value has no catch, and the last year's months are kept past the end."""
    padding = 0 if series.repeat else -len(series.values) % 12
    values = np.array([*series.values, *[np.nan] * padding])
    is_past = (months >= len(values)) & (not series.repeat)
    catches: Floats = values[
        np.where(is_past, len(values) - 12 + months % 12, months % len(values))
    ]
    if empty := int((in_force & np.isnan(catches) & ~is_past).sum()):
        remarks.append(
            f"the series of catch has no value for {pluralise(empty, 'month')}, taken as 0."
        )
    if late := int((in_force & is_past).sum()) // 12:
        remarks.append(
            f"the series of catch ends {pluralise(late, 'year')} early; its last is kept."
        )
    return np.nan_to_num(catches)
