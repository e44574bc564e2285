"""Check time series against the model: their names, their fleets and their units."""

import numpy as np
import pandas as pd

from ecobox.dynamics.run import describe_unknown_name
from ecobox.errors import EcoboxError, Problem, warn
from ecobox.limits import MAX_YEARS
from ecobox.massbalance import SolvedWeb
from ecobox.model import FLEET_TYPES, FORCING_TYPES
from ecobox.text import list_names, quote, rounded

_ADDITIVE = ("catch", "forced_catch", "f")
# A series that is always more than this factor from the baseline is probably in another unit.
_MAX_FACTOR = 20


def check_series(solved: SolvedWeb, series: pd.DataFrame) -> pd.DataFrame:
    """Check the series, and combine the catches or Fs that are given by fleet.

    Only a series of effort or of discarding keeps its fleet.
    """
    _require_valid(solved, series)
    is_by_fleet = series["type"].isin(FLEET_TYPES) | (series["fleet"] == "")
    is_of_catch = ~is_by_fleet & series["type"].isin([*_ADDITIVE, "relative_catch"])
    by_group = series[is_of_catch].groupby(["type", "group"], sort=False)
    # On a biomass series, the fleet only says where the index comes from.
    indices = series[~is_by_fleet & ~is_of_catch]
    indices = indices.assign(series=indices["series"] + " (" + indices["fleet"] + ")", fleet="")
    totals = [_sum_over_fleets(solved, rows) for _, rows in by_group]
    series = pd.concat([series[is_by_fleet], indices, *totals]).sort_index(kind="stable")
    _warn_of_conflicts(series)
    return series


def _require_valid(solved: SolvedWeb, series: pd.DataFrame) -> None:
    """Raise an error if the series are empty, name unknown groups or fleets, or span too long."""
    if series.empty:
        raise EcoboxError("the time series have no values.")
    problems, of_fishing = [], series[~series["type"].str.endswith("biomass")]
    for noun, rows in (("group", series), ("fleet", of_fishing)):
        known = getattr(solved.model, f"{noun}s")
        unknown = rows[(rows[noun] != "") & ~rows[noun].isin(list(known))]
        for name, title in unknown.groupby(noun, sort=False)["series"].first().items():
            text = describe_unknown_name(name, noun, known)
            problems.append(Problem(text, f"series {quote(title)}"))
    absent = [solved.state.inputs.names[i] for i in np.flatnonzero(solved.state.absent)]
    of_absent = series[series["group"].isin(absent)]
    for name, title in of_absent.groupby("group", sort=False)["series"].first().items():
        text = f"the biomass of {quote(name)} is 0 in the model. Give it one, or remove the series."
        problems.append(Problem(text, f"series {quote(title)}"))
    years = series["year"]
    if years.max() - years.min() >= MAX_YEARS:
        odd = series.iloc[int((years - years.median()).abs().argmax())]
        text = f"it has the year {odd['year']}, but the series can span only {MAX_YEARS:,} years."
        problems.append(Problem(f"{text} Check that year.", f"series {quote(odd['series'])}"))
    if problems:
        raise EcoboxError(*problems)


def _sum_over_fleets(solved: SolvedWeb, rows: pd.DataFrame) -> pd.DataFrame:
    """Sum one group's catch or F over the fleets. Return no rows if a fleet is missing."""
    kind, group = rows["type"].iloc[0], rows["group"].iloc[0]
    fishery, fleets = solved.state.inputs.fishery, set(rows["fleet"])
    catches = fishery.catch[:, solved.state.inputs.position[group]]
    others = [fishery.names[i] for i in np.flatnonzero(catches) if fishery.names[i] not in fleets]
    noun = kind.replace("_", " ")
    if others or (len(fleets) > 1 and kind not in _ADDITIVE):
        names = list_names(rows["series"].unique())
        why = f"the {noun} of {quote(group)} must cover all fleets"
        fix = f"Add a series for {list_names(others)}, or give" if others else "Give"
        warn(f"the fit does not use the series {names}: {why}. {fix} the total, without a fleet.")
        return rows.iloc[:0]
    if len(fleets) == 1:
        return rows.assign(fleet="")
    by_time = rows.groupby(["year", "month"], sort=False)
    if (by_time["fleet"].nunique() < len(fleets)).any():
        warn(f"the {noun} of {quote(group)} is taken as 0 for a fleet with no value at some time.")
    total = rows.assign(value=by_time["value"].transform("sum"), fleet="")
    total = total.assign(series=f"{group} {noun}, all fleets")
    return total.drop_duplicates(["year", "month"])


def join_consecutive(series: pd.DataFrame) -> pd.DataFrame:
    """Give one name to the forcing series that set the same thing in different years.

    As separate changes, the last value of one would be kept through the years of the other.
    """
    series = series.reset_index(drop=True)
    drivers = series[series["type"].isin(list(FORCING_TYPES))]
    for _, rows in drivers.groupby(["type", "group", "fleet", drivers["month"] > 0], sort=False):
        if not rows.duplicated(["year", "month"]).any():
            series.loc[rows.index, "series"] = "; ".join(rows["series"].unique())
    return series


def _warn_of_conflicts(series: pd.DataFrame) -> None:
    drivers = series[series["type"].isin(list(FORCING_TYPES))]
    conflicts = drivers[drivers.duplicated(["type", "group", "fleet", "year", "month"], keep=False)]
    for _, rows in conflicts.groupby(["type", "group", "fleet"], sort=False):
        names = list_names(rows["series"].unique())
        warn(f"the series {names} set the same thing at the same time; the last one is used.")


def drop_uncaught_catches(
    solved: SolvedWeb, series: pd.DataFrame, driven: set[str]
) -> pd.DataFrame:
    """Drop the catch series of groups that the run does not fish.

    `driven` are the groups whose F or catch is set by a change.
    """
    fished = driven | {solved.state.inputs.names[i] for i in np.flatnonzero(solved.state.catch)}
    is_uncaught = series["type"].str.endswith("catch") & ~series["group"].isin(list(fished))
    if is_uncaught.any():
        names = list_names(series.loc[is_uncaught, "series"].unique())
        warn(
            f"the fit leaves out catch series of groups that nothing in the model catches: {names}."
        )
    return series[~is_uncaught]


def warn_of_units(solved: SolvedWeb, series: pd.DataFrame) -> None:
    """Warn of each series that never comes near its value in the Ecopath baseline."""
    state, far = solved.state, []
    for (name, kind, group), rows in series.groupby(["series", "type", "group"], sort=False):
        i = state.inputs.position.get(str(group), 0)
        own = {"biomass": state.biomass[i], "catch": state.catch[i], "effort": 1.0}
        usual = own.get(str(kind).removeprefix("forced_"), 0.0)
        usual /= 12 if str(kind).endswith("catch") and rows["month"].any() else 1
        if usual > 0 and len(values := rows.loc[rows["value"] > 0, "value"]):
            nearest = values.iloc[int(np.abs(np.log(values / usual)).argmin())] / usual
            if not 1 / _MAX_FACTOR < nearest < _MAX_FACTOR:
                far.append(f"{quote(name)} ({rounded(nearest, 2)} times)")
    if far:
        more = f", and {len(far) - 5} more" * (len(far) > 5)
        warn(
            f"some series are always far from the Ecopath baseline: {', '.join(far[:5])}{more}. "
            f"Give biomass and catch in {solved.model.unit}, and effort relative to the Ecopath "
            "baseline. To convert a series, state its unit, or add a column named scale, which "
            "multiplies its values."
        )
