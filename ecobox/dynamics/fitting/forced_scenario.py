"""Split time series into changes that force a scenario, and observations to fit it to."""

from typing import Any

import pandas as pd

from ecobox.dynamics.fitting.series_checks import (
    check_series,
    drop_uncaught_catches,
    join_consecutive,
    warn_of_units,
)
from ecobox.dynamics.run import find_change_problems
from ecobox.errors import EcoboxError, warn
from ecobox.massbalance import SolvedWeb
from ecobox.model import FORCING_TYPES, OBSERVED_TYPES, Change, Scenario, series_to_change
from ecobox.text import quote

_FISHING = ("effort", "f", "catch", "harvest_rule", "closed", "selectivity")


def build_forced_scenario(
    solved: SolvedWeb,
    series: pd.DataFrame,
    scenario: Scenario,
    start_year: int | None,
    force_catch: bool | None,
) -> tuple[Scenario, pd.DataFrame]:
    """Return the scenario with the forcing series added as changes, and the observations."""
    series = check_series(solved, series)
    first = _find_first_year(solved, series, scenario) if start_year is None else start_year
    series = series[series["year"] >= first]
    if series.empty:
        raise EcoboxError(f"the series end before year {first}, in which the run starts.")
    warn_of_units(solved, series)
    is_catch = series["type"] == "catch"
    if force_catch is None:
        has_fishing = series["type"].isin(["effort", "f", "forced_catch"]).any() or any(
            key in _FISHING for change in scenario.changes for key in change.quantities
        )
        if force_catch := bool(is_catch.any() and not has_fishing):
            warn("no series gives effort or F, so the catches drive the run and are not fitted.")
    if force_catch:
        series = series.assign(type=series["type"].mask(is_catch, "forced_catch"))
    series = join_consecutive(series)

    changes = [
        Change(**_shift_years(c.to_dict(), first - 1)) if scenario.start_year == 1 else c
        for c in scenario.changes
    ]
    for (_, kind, *_), rows in series.groupby(["series", "type", "group", "fleet"], sort=False):
        if kind in FORCING_TYPES and _has_effect(solved, rows):
            change = Change(**series_to_change(rows, FORCING_TYPES[str(kind)]))
            where = f"series {quote(change.note)} is not used"
            problems = find_change_problems(solved, change, where)
            if not problems:  # a scenario from an earlier fit may already have this change
                changes = [*(c for c in changes if c.replace(note=change.note) != change), change]
            for problem in problems:
                warn(str(problem))
    years = int(series["year"].max()) - first + 1
    points = series[
        series["type"].isin(OBSERVED_TYPES) & (series["value"] > 0) & (series["weight"] > 0)
    ]
    fished = {
        g for c in changes if {"f", "catch", "harvest_rule"} & {*c.quantities} for g in c.group
    }
    points = drop_uncaught_catches(solved, points, fished).reset_index(drop=True)
    return scenario.replace(start_year=first, years=years, changes=changes), points


def _find_first_year(solved: SolvedWeb, series: pd.DataFrame, scenario: Scenario) -> int:
    """Return the scenario's start year or, if its years count from 1, the series' first year."""
    if scenario.start_year != 1:
        return scenario.start_year
    if series.empty:
        raise EcoboxError("none of the time series can be used.")
    first, own = int(series["year"].min()), solved.model.year
    if own is not None and first < own <= series["year"].max():
        warn(
            f"the model describes {own}, but the run starts with the series, in {first}. "
            f"To leave out the earlier values, set the start year to {own}."
        )
    return first


def _has_effect(solved: SolvedWeb, rows: pd.DataFrame) -> bool:
    """Return False for a catch or F of zero on a group that is not fished."""
    group = solved.state.inputs.position.get(rows["group"].iloc[0])
    is_fishing = rows["type"].iloc[0] in ("f", "forced_catch")
    is_uncaught = group is not None and not solved.state.catch[group]
    return not (is_fishing and is_uncaught and not rows["value"].any())


def _shift_years(change: dict[str, Any], years: int) -> dict[str, Any]:
    """Return a change with each of its years moved later by `years`."""
    later = {}
    for key, entry in change.items():
        if isinstance(entry, dict) and "start_year" in entry:
            later[key] = entry | {"start_year": entry["start_year"] + years}
        elif key in ("from_year", "to_year"):
            later[key] = entry + years
    return change | later
