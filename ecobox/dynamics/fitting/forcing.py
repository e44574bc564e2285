"""From a table of series to the scenario that they drive, and the points to fit it to."""

from typing import Any

import pandas as pd

from ecobox.dynamics.fitting.series_checks import screened, warn_of_units, without_uncaught
from ecobox.dynamics.run import misfits
from ecobox.errors import EcoboxError, warn
from ecobox.massbalance import SolvedWeb
from ecobox.model import DRIVERS, OBSERVED, Change, Scenario, series_to_change
from ecobox.text import quote

_FISHING = ("effort", "f", "catch", "harvest_rule", "closed", "selectivity")


def driven(
    solved: SolvedWeb,
    series: pd.DataFrame,
    scenario: Scenario,
    start_year: int | None,
    force_catch: bool | None,
) -> tuple[Scenario, pd.DataFrame]:
    series = screened(solved, series)
    first = _first_year(solved, series, scenario) if start_year is None else start_year
    series = series[series["year"] >= first]
    if series.empty:
        raise EcoboxError(f"the series end before year {first}, in which the run starts.")
    warn_of_units(solved, series)
    is_catch = series["type"] == "catch"
    if force_catch is None:
        has_fishing = series["type"].isin(["effort", "f", "forced_catch"]).any() or any(
            lever in _FISHING for change in scenario.changes for lever in change.levers
        )
        if force_catch := bool(is_catch.any() and not has_fishing):
            warn("no series gives effort or F, so the catches drive the run and are not fitted.")
    if force_catch:
        series = series.assign(type=series["type"].mask(is_catch, "forced_catch"))

    changes = [
        Change(**_shifted(c.to_dict(), first - 1)) if scenario.start_year == 1 else c
        for c in scenario.changes
    ]
    for (_, kind, *_), rows in series.groupby(["series", "type", "group", "fleet"], sort=False):
        if kind in DRIVERS and _has_effect(solved, rows):
            change = Change(**series_to_change(rows, DRIVERS[str(kind)]))
            problems = misfits(solved, change, f"series {quote(change.note)} is not used")
            if not problems:  # the scenario may have been made from these very series
                changes = [*(c for c in changes if c.replace(note=change.note) != change), change]
            for problem in problems:
                warn(str(problem))
    years = int(series["year"].max()) - first + 1
    points = series[series["type"].isin(OBSERVED) & (series["value"] > 0) & (series["weight"] > 0)]
    fished = {g for c in changes if {"f", "catch", "harvest_rule"} & {*c.levers} for g in c.group}
    points = without_uncaught(solved, points, fished).reset_index(drop=True)
    return scenario.replace(start_year=first, years=years, changes=changes), points


def _first_year(solved: SolvedWeb, series: pd.DataFrame, scenario: Scenario) -> int:
    """A scenario that counts its years from 1 starts with the series."""
    if scenario.start_year != 1:
        return scenario.start_year
    if series.empty:
        raise EcoboxError("none of the series can be used.")
    first, own = int(series["year"].min()), solved.model.year
    if own is not None and first < own <= series["year"].max():
        warn(
            f"the model describes {own}, but the run starts with the series, in {first}. "
            f"A start year of {own} would leave the earlier values out."
        )
    return first


def _has_effect(solved: SolvedWeb, rows: pd.DataFrame) -> bool:
    """A catch of nothing, from a group that is not caught, only makes work."""
    group = solved.state.inputs.position.get(rows["group"].iloc[0])
    is_fishing = rows["type"].iloc[0] in ("f", "forced_catch")
    return not (
        is_fishing
        and group is not None
        and not solved.state.catch[group]
        and not rows["value"].any()
    )


def _shifted(change: dict[str, Any], years: int) -> dict[str, Any]:
    """With each year that it names that much later."""
    later = {}
    for key, entry in change.items():
        if isinstance(entry, dict) and "start_year" in entry:
            later[key] = entry | {"start_year": entry["start_year"] + years}
        elif key in ("from_year", "to_year"):
            later[key] = entry + years
    return change | later
