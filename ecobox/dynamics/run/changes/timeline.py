"""Step 1: resolve a scenario into the value of each change in each period.

A period is a run of months in which no change starts, ends or takes a new value.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain
from operator import attrgetter

import numpy as np

from ecobox.arrays import Flags, Floats, Indices
from ecobox.dynamics.run.changes.targets import Targets, find_change_problems, find_targets
from ecobox.errors import EcoboxError, Problem
from ecobox.limits import MAX_GROUP_YEARS, MAX_YEARS
from ecobox.massbalance import SolvedWeb
from ecobox.model import Change, Scenario, Series, label_changes
from ecobox.text import pluralise

# A relative effort as high as this was probably meant as a percentage.
_SUSPECT_EFFORT = 25


@dataclass(frozen=True)
class Setting:
    """One quantity that a change sets, such as its effort, with its value through time.

    `level` and `weight` have one entry for each period. `weight` is 0 while the setting is not in
    force, and rises to 1 along a ramp. A ramp starts from `start` if that is known, and otherwise
    from the value in the period `before` it. `where` names the change in messages.
    """

    where: str
    change: Change
    quantity: str
    targets: Targets
    first_month: int
    level: Floats
    weight: Floats
    before: int = 0
    start: Floats | None = None

    @property
    def in_force(self) -> Flags:
        """Whether the setting is in force in each period."""
        return self.weight > 0

    @property
    def is_monthly(self) -> bool:
        """Whether the value was given as a monthly series."""
        given = getattr(self.change, self.quantity)
        return isinstance(given, Series) and given.per == "month"

    def apply(self, table: Floats, columns: Flags, scale: Floats | float = 1.0) -> None:
        """Write the setting, times `scale`, into some columns of a table with a row per period."""
        rows = np.flatnonzero(self.weight)[:, None]
        start = (table[self.before] if self.start is None else self.start)[columns]
        weight = self.weight[rows]
        table[rows, columns] = (1 - weight) * start + weight * self.level[rows] * scale


@dataclass(frozen=True)
class Timeline:
    """A resolved scenario. A later entry of `settings` overrides an earlier entry.

    `period_of` gives the period of each month, and `notes` are warnings about the changes.
    """

    scenario: Scenario
    period_of: Indices
    periods: int
    settings: list[Setting]
    notes: list[Problem]

    def select(self, *quantities: str) -> list[Setting]:
        """Return the settings of these quantities, in the order in which they apply."""
        return [setting for setting in self.settings if setting.quantity in quantities]


def resolve_scenario(solved: SolvedWeb, scenario: Scenario) -> Timeline:
    """Check a scenario's changes against the food web, and lay them out in time.

    The scenario has one alternative at most. The changes of that alternative override the others.
    """
    if (count := len(solved.state.biomass)) * scenario.years > MAX_GROUP_YEARS:
        raise EcoboxError(
            f"a run of {scenario.years:,} years with {count:,} groups is too long. The number of "
            f"years × the number of groups is limited to {MAX_GROUP_YEARS:,}. Run fewer years."
        )
    layers = [label_changes(scenario, name) for name in ("", *scenario.alternatives)]
    changes = list(chain.from_iterable(layers))
    problems = [p for where, change in changes for p in find_change_problems(solved, change, where)]
    problems += [problem for item in changes for problem in _find_year_problems(scenario, *item)]
    if problems:
        raise EcoboxError(*problems)
    settings, notes = list[Setting](), list[Problem]()
    for layer in layers:
        own = [s for item in layer for s in _build_settings(solved, scenario, *item, notes)]
        settings += sorted(own, key=attrgetter("first_month"))

    # A quota is spread over the open months of its year, so each year then starts a new period.
    has_quotas = any(setting.quantity == "catch" for setting in settings)
    is_start = np.arange(12 * scenario.years) % (12 if has_quotas else 12 * scenario.years) == 0
    for setting in settings:
        for monthly in (setting.level, setting.weight):
            is_start[1:] |= monthly[1:] != monthly[:-1]
    period_of = np.cumsum(is_start) - 1
    for i, setting in enumerate(settings):
        before = int(period_of[min(max(setting.first_month - 1, 0), len(period_of) - 1)])
        level, weight = setting.level[is_start], setting.weight[is_start]
        settings[i] = replace(setting, level=level, weight=weight, before=before)
    return Timeline(scenario, period_of, int(is_start.sum()), settings, notes)


def _build_settings(
    solved: SolvedWeb, scenario: Scenario, where: str, change: Change, notes: list[Problem]
) -> Iterator[Setting]:
    """Yield the settings of one change. Each still has one entry for each month."""
    remarks: list[str] = []
    for quantity in change.quantities:
        first = 12 * (_find_first_year(scenario, change, quantity) - scenario.start_year)
        level, weight = _expand_to_months(scenario, change, quantity, remarks)
        targets = find_targets(solved, change, quantity)
        yield Setting(where, change, quantity, targets, first, level, weight)
    if change.effort is not None and not solved.model.fleets:
        remarks.append("the model has no fleet, so effort changes nothing.")
    if isinstance(effort := change.effort, float) and effort >= _SUSPECT_EFFORT:
        remarks.append(
            f"effort is {effort:g} times that of the Ecopath baseline. If you meant {effort:g}%, "
            f"write {effort / 100:g}."
        )
    notes += [Problem(text, where) for text in remarks]


def _find_first_year(scenario: Scenario, change: Change, quantity: str) -> int:
    level = getattr(change, quantity)
    own = level.start_year if isinstance(level, Series) else None
    return max(year for year in (scenario.start_year, change.from_year, own) if year is not None)


def _find_year_problems(scenario: Scenario, where: str, change: Change) -> Iterator[Problem]:
    """Find the years in a change that suggest that the scenario's start_year is wrong."""
    if scenario.start_year == 1 and (change.from_year or 0) > MAX_YEARS:
        text = f"from_year is {change.from_year}, but the years are numbered from 1."
        yield Problem(f"{text} Set start_year to the year that the model describes.", where)
    for quantity in change.quantities:
        series = getattr(change, quantity)
        if isinstance(series, Series) and series.start_year is not None:
            first = series.start_year
            last = first + (len(series.values) - 1) // (12 if series.per == "month" else 1)
            is_misnumbered = first > scenario.last_year and scenario.start_year == 1
            if is_misnumbered or (last < scenario.start_year and not series.repeat):
                text = (
                    f"the series of {quantity} covers the years {first} to {last}, but the run "
                    f"covers {scenario.start_year} to {scenario.last_year}."
                )
                yield Problem(f"{text} Set start_year = {first}.", where)


def _expand_to_months(
    scenario: Scenario, change: Change, quantity: str, remarks: list[str]
) -> tuple[Floats, Floats]:
    """Return the level and the weight of one quantity of a change, in each month of the run."""
    given, first_year = getattr(change, quantity), _find_first_year(scenario, change, quantity)
    if first_year > scenario.last_year:
        remarks.append(
            f"this change starts in year {first_year}, but the run ends in {scenario.last_year}. "
            "Raise years, or set start_year."
        )
    elapsed = np.arange(12 * scenario.years) - 12 * (first_year - scenario.start_year)
    in_force = elapsed >= 0
    if change.to_year is not None:
        in_force &= elapsed < 12 * (change.to_year + 1 - first_year)
    in_season = np.isin(elapsed % 12 + 1, change.months) if change.months else True
    in_force &= in_season | (quantity == "catch")
    if isinstance(given, Series):
        lead = 0 if given.start_year is None else 12 * (first_year - given.start_year)
        level = _read_series(given, quantity, np.maximum(elapsed, 0) + lead, in_force, remarks)
        in_force &= ~np.isnan(level)
    else:
        level = np.full(len(elapsed), float(given.f if quantity == "harvest_rule" else given))
    if quantity == "catch" and change.months:  # the whole year's catch is taken in these months
        is_monthly = isinstance(given, Series) and given.per == "month"
        level = level * in_season * (1 if is_monthly else 12 / len(change.months))
    ramp_months = 12 * change.ramp_years
    progress = np.minimum((elapsed + 0.5) / ramp_months, 1) if ramp_months else 1.0
    return np.where(in_force, level, 0.0), np.where(in_force, progress, 0.0)


def _read_series(
    series: Series, quantity: str, months: Indices, in_force: Flags, remarks: list[str]
) -> Floats:
    """Return the value of a series in each of `months`, counted from the start of the series.

    Where the series has no value, a biomass is no longer forced. Any other quantity keeps its last
    value.
    """
    if quantity == "catch" and series.per == "month":
        return 12 * _read_monthly_catches(series, months, in_force, remarks)
    values = np.array([*series.values, np.nan])
    places = months if series.per == "month" else months // 12
    places = places % len(series.values) if series.repeat else np.minimum(places, len(values) - 1)
    if quantity.endswith("biomass"):
        return values[places]
    is_given = ~np.isnan(values)
    latest = np.maximum.accumulate(np.where(is_given, np.arange(len(values)), 0))
    level: Floats = values[latest][places]
    if missing := int((in_force & ~is_given[places] & ~np.isnan(level)).sum()):
        span = pluralise(missing, "month") if missing % 12 else pluralise(missing // 12, "year")
        remarks.append(f"the series of {quantity} has no value for {span}; its last value is kept.")
    return level


def _read_monthly_catches(
    series: Series, months: Indices, in_force: Flags, remarks: list[str]
) -> Floats:
    """Return the value of a monthly catch series in each of `months`.

    A month without a value has no catch. After the series ends, its last year is repeated.
    """
    padding = 0 if series.repeat else -len(series.values) % 12
    values = np.array([*series.values, *[np.nan] * padding])
    is_past = (months >= len(values)) & (not series.repeat)
    places = np.where(is_past, len(values) - 12 + months % 12, months % len(values))
    catches: Floats = values[places]
    if empty := int((in_force & np.isnan(catches) & ~is_past).sum()):
        span = pluralise(empty, "month")
        remarks.append(f"the series of catch has no value for {span}; a missing catch counts as 0.")
    if late := int((in_force & is_past).sum()) // 12:
        span = pluralise(late, "year")
        remarks.append(f"the series of catch ends {span} early; its last year is repeated.")
    return np.nan_to_num(catches)
