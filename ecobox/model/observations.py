"""The long table of time series that a model is fitted to: observations and forcing functions."""

from typing import Any

import numpy as np
import pandas as pd

from ecobox.errors import EcoboxError, Problem
from ecobox.model.series import points_to_series
from ecobox.text import did_you_mean, join_words, quote

SERIES_COLUMNS = ("series", "type", "group", "fleet", "year", "month", "value", "weight")
OBSERVED_TYPES = ("relative_biomass", "biomass", "relative_catch", "catch")
# Each type of forcing function, and the key of the change that it makes.
FORCING_TYPES = {
    "effort": "effort",
    "f": "f",
    "forced_catch": "catch",
    "forced_biomass": "biomass",
    "discard_share": "discard_share",
    "discard_mortality": "discard_mortality",
}
SERIES_TYPES = (*OBSERVED_TYPES, *FORCING_TYPES)
FLEET_TYPES = ("effort", "discard_share", "discard_mortality")


def tidy_series(table: object) -> pd.DataFrame:
    """Validate a table of time series, and return it with every column of `SERIES_COLUMNS`.

    Rows without a value are dropped. `month` is 0 for a value that covers a whole year.
    """
    needed = ("type", "year", "value")
    if not isinstance(table, pd.DataFrame) or not set(needed) <= set(table.columns):
        raise EcoboxError(
            "the time series must be a table with the columns type, group, year and value. "
            "ecobox.load_series(path, model) reads such a table from a file."
        )
    tidy = table.reindex(columns=list(SERIES_COLUMNS)).reset_index(drop=True)
    try:
        numbers = tidy[["year", "month", "value", "weight"]].astype(float)
    except (ValueError, TypeError):
        raise EcoboxError("the columns year, month, value and weight must hold numbers.") from None
    texts = tidy[["series", "type", "group", "fleet"]].astype(object).fillna("").astype(str)
    tidy = texts.join(numbers.fillna({"month": 0, "weight": 1})).dropna(subset="value")
    default = (tidy["group"] + " " + tidy["fleet"]).str.strip() + " " + tidy["type"]
    tidy["series"] = tidy["series"].where(tidy["series"] != "", default.str.replace("_", " "))
    if problems := _find_problems(tidy):
        raise EcoboxError(*problems)
    return tidy.astype({"year": int, "month": int}).reset_index(drop=True)


def _find_problems(tidy: pd.DataFrame) -> list[Problem]:
    problems, choices = [], f"The types are {join_words(SERIES_TYPES)}."
    for kind in (kind for kind in tidy["type"].unique() if kind not in SERIES_TYPES):
        hint = did_you_mean(kind, SERIES_TYPES, choices)
        problems.append(Problem(f"{quote(kind)} is not a type of time series. {hint}"))
    keys = ["series", "type", "group", "fleet", "year", "month"]
    year, value, weight = tidy["year"], tidy["value"], tidy["weight"]
    for is_faulty, text in (
        (~(year.abs() < 1e6) | (year % 1 != 0), "a year is missing or is not a whole number"),
        (~tidy["month"].isin(range(13)), "a month is not a number from 1 to 12"),
        (~np.isfinite(value) | (value < 0), "a value is negative or infinite"),
        (~np.isfinite(weight) | (weight < 0), "the weight is negative or infinite"),
        ((tidy["group"] == "") & ~tidy["type"].isin(FLEET_TYPES), "the series names no group"),
        (tidy.duplicated(keys), "it has two values for one time; give each series its own name"),
    ):
        names = tidy.loc[is_faulty, "series"].unique()
        problems += [Problem(f"{text}.", f"series {quote(name)}") for name in names]
    return problems


def series_to_change(rows: pd.DataFrame, quantity: str) -> dict[str, Any]:
    """Build the scenario change that sets `quantity` to the rows of one time series."""
    first = rows.iloc[0]
    times = zip(rows["year"], rows["month"], rows["value"], strict=True)
    try:
        series = points_to_series({(year, month or None): value for year, month, value in times})
    except ValueError as error:
        raise EcoboxError(Problem(f"it {error}", f"series {quote(first['series'])}")) from None
    nouns = ["fleet"] * (quantity in FLEET_TYPES) + ["group"] * (quantity != "effort")
    targets = {noun: first[noun] for noun in nouns if first[noun]}
    return {"note": first["series"], **targets, quantity: series}
