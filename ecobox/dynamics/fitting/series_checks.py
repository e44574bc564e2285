"""Series held against the model: their names, their fleets and their sizes."""

import numpy as np
import pandas as pd

from ecobox.errors import EcoboxError, Problem, warn
from ecobox.limits import MAX_YEARS
from ecobox.massbalance import SolvedWeb
from ecobox.model import BY_FLEET, DRIVERS
from ecobox.text import did_you_mean, list_names, quote, rounded

_ADDITIVE = ("catch", "forced_catch", "f")
# Past this factor from the model's value, a series is more likely in another unit than right.
_FURTHEST = 20


def screened(solved: SolvedWeb, series: pd.DataFrame) -> pd.DataFrame:
    """Only a series of effort or discarding keeps its fleet."""
    _require_sense(solved, series)
    is_by_fleet = series["type"].isin(BY_FLEET) | (series["fleet"] == "")
    is_of_catch = ~is_by_fleet & series["type"].isin([*_ADDITIVE, "relative_catch"])
    by_group = series[is_of_catch].groupby(["type", "group"], sort=False)
    # On a biomass, a fleet only says whose index it is.
    indices = series[~is_by_fleet & ~is_of_catch]
    indices = indices.assign(series=indices["series"] + " (" + indices["fleet"] + ")", fleet="")
    parts = [series[is_by_fleet], indices, *(_of_all_fleets(solved, rows) for _, rows in by_group)]
    series = pd.concat(parts).sort_index(kind="stable")
    _warn_of_rivals(series)
    return series


def _require_sense(solved: SolvedWeb, series: pd.DataFrame) -> None:
    if series.empty:
        raise EcoboxError("the series hold no value.")
    problems, of_fishing = [], series[~series["type"].str.endswith("biomass")]
    for noun, rows in (("group", series), ("fleet", of_fishing)):
        known = getattr(solved.model, f"{noun}s")
        strange = rows[(rows[noun] != "") & ~rows[noun].isin(list(known))]
        for name, title in strange.groupby(noun, sort=False)["series"].first().items():
            hint = did_you_mean(str(name), known, f"The {noun}s are {list_names(known)}.")
            problems.append(
                Problem(f"{quote(name)} is not a {noun}. {hint}", f"series {quote(title)}")
            )
    years = series["year"]
    if years.max() - years.min() >= MAX_YEARS:
        odd = series.iloc[int((years - years.median()).abs().argmax())]
        text = f"it has the year {odd['year']}, and the series can span {MAX_YEARS:,}; check it."
        problems.append(Problem(text, f"series {quote(odd['series'])}"))
    if problems:
        raise EcoboxError(*problems)


def _of_all_fleets(solved: SolvedWeb, rows: pd.DataFrame) -> pd.DataFrame:
    """One group's catch or F, from that of each fleet."""
    kind, group = rows["type"].iloc[0], rows["group"].iloc[0]
    fishery, fleets = solved.state.inputs.fishery, set(rows["fleet"])
    catches = fishery.catch[:, solved.state.inputs.position[group]]
    others = [fishery.names[i] for i in np.flatnonzero(catches) if fishery.names[i] not in fleets]
    if others or (len(fleets) > 1 and kind not in _ADDITIVE):
        names, noun = list_names(rows["series"].unique()), kind.replace("_", " ")
        why = f"the {noun} of {quote(group)} must be that of all fleets"
        fix = f"Add that of {list_names(others)}, or give" if others else "Give"
        warn(f"the series {names} are not used: {why}. {fix} the total, without a fleet.")
        return rows.iloc[:0]
    if len(fleets) == 1:
        return rows.assign(fleet="")
    by_time = rows.groupby(["year", "month"], sort=False)
    if (by_time["fleet"].nunique() < len(fleets)).any():
        warn(f"where only some fleets have a {kind} of {quote(group)}, the others' is taken as 0.")
    total = rows.assign(value=by_time["value"].transform("sum"), fleet="")
    total = total.assign(series=f"{group} {kind.replace('_', ' ')}, all fleets")
    return total.drop_duplicates(["year", "month"])


def _warn_of_rivals(series: pd.DataFrame) -> None:
    drivers = series[series["type"].isin(list(DRIVERS))]
    rivals = drivers[drivers.duplicated(["type", "group", "fleet", "year", "month"], keep=False)]
    for _, rows in rivals.groupby(["type", "group", "fleet"], sort=False):
        names = list_names(rows["series"].unique())
        warn(f"the series {names} set the same thing at the same time; the last of them holds.")


def without_uncaught(solved: SolvedWeb, series: pd.DataFrame, driven: set[str]) -> pd.DataFrame:
    """`driven` are the groups whose F or catch the run sets."""
    fished = driven | {solved.state.inputs.names[i] for i in np.flatnonzero(solved.state.catch)}
    is_idle = series["type"].str.endswith("catch") & ~series["group"].isin(list(fished))
    if is_idle.any():
        names = list_names(series.loc[is_idle, "series"].unique())
        warn(f"the series {names} are not used: nothing in the model catches their groups.")
    return series[~is_idle]


def warn_of_units(solved: SolvedWeb, series: pd.DataFrame) -> None:
    """Of each series that never comes near the model's value."""
    state, far = solved.state, []
    for (name, kind, group), rows in series.groupby(["series", "type", "group"], sort=False):
        i = state.inputs.position.get(str(group), 0)
        own = {"biomass": state.biomass[i], "catch": state.catch[i], "effort": 1.0}
        usual = own.get(str(kind).removeprefix("forced_"), 0.0)
        usual /= 12 if str(kind).endswith("catch") and rows["month"].any() else 1
        if usual > 0 and len(values := rows.loc[rows["value"] > 0, "value"]):
            nearest = values.iloc[int(np.abs(np.log(values / usual)).argmin())] / usual
            if not 1 / _FURTHEST < nearest < _FURTHEST:
                far.append(f"{quote(name)} ({rounded(nearest, 2)} times)")
    if far:
        more = f", and {len(far) - 5} more" * (len(far) > 5)
        warn(
            f"some series never come near the model's values: {', '.join(far[:5])}{more}. Biomass "
            f"and catch are in {solved.model.unit}, and effort is a multiple of the model's. A "
            "column named scale multiplies the values."
        )
