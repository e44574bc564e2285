"""Time series as one long table: what was observed, and what drove the web meanwhile."""

from typing import Any

import numpy as np
import pandas as pd

from ecobox.errors import EcoboxError, Problem
from ecobox.model.series import points_to_series
from ecobox.text import did_you_mean, join_words, quote

COLUMNS = ("series", "type", "group", "fleet", "year", "month", "value", "weight")
OBSERVED = ("relative_biomass", "biomass", "relative_catch", "catch")
# Each with the lever that it sets.
DRIVERS = {
    "effort": "effort",
    "f": "f",
    "forced_catch": "catch",
    "forced_biomass": "biomass",
    "discard_share": "discard_share",
    "discard_mortality": "discard_mortality",
}
TYPES = (*OBSERVED, *DRIVERS)
BY_FLEET = ("effort", "discard_share", "discard_mortality")


def tidy_series(table: object) -> pd.DataFrame:
    """With every column of `COLUMNS`, and no row without a value. `month` is 0 for a whole year."""
    needed = ("type", "year", "value")
    if not isinstance(table, pd.DataFrame) or not set(needed) <= set(table.columns):
        raise EcoboxError(
            "the series must be a table with the columns type, group, year and value; "
            "ecobox.load_series(path, model) reads one."
        )
    tidy = table.reindex(columns=list(COLUMNS)).reset_index(drop=True)
    try:
        numbers = tidy[["year", "month", "value", "weight"]].astype(float)
    except (ValueError, TypeError):
        raise EcoboxError("year, month, value and weight must hold numbers.") from None
    texts = tidy[["series", "type", "group", "fleet"]].astype(object).fillna("").astype(str)
    tidy = texts.join(numbers.fillna({"month": 0, "weight": 1})).dropna(subset="value")
    default = (tidy["group"] + " " + tidy["fleet"]).str.strip() + " " + tidy["type"]
    tidy["series"] = tidy["series"].where(tidy["series"] != "", default.str.replace("_", " "))
    if problems := _problems(tidy):
        raise EcoboxError(*problems)
    return tidy.astype({"year": int, "month": int}).reset_index(drop=True)


def _problems(tidy: pd.DataFrame) -> list[Problem]:
    problems, choices = [], f"The types are {join_words(TYPES)}."
    for kind in (kind for kind in tidy["type"].unique() if kind not in TYPES):
        problems.append(Problem(f"{quote(kind)} is no type. {did_you_mean(kind, TYPES, choices)}"))
    keys = ["series", "type", "group", "fleet", "year", "month"]
    for is_faulty, text in (
        (
            ~(tidy["year"].abs() < 1e6) | (tidy["year"] % 1 != 0),
            "it has a value without a whole year",
        ),
        (~tidy["month"].isin(range(13)), "it has a month that is not 1 to 12"),
        (~np.isfinite(tidy["value"]) | (tidy["value"] < 0), "it has a negative or endless value"),
        (~np.isfinite(tidy["weight"]) | (tidy["weight"] < 0), "its weight is negative or endless"),
        ((tidy["group"] == "") & ~tidy["type"].isin(BY_FLEET), "it names no group"),
        (tidy.duplicated(keys), "it has two values for one time; give each series its own name"),
    ):
        names = tidy.loc[is_faulty, "series"].unique()
        problems += [Problem(f"{text}.", f"series {quote(name)}") for name in names]
    return problems


def series_to_change(rows: pd.DataFrame, lever: str) -> dict[str, Any]:
    """The change that one series makes."""
    first = rows.iloc[0]
    times = zip(rows["year"], rows["month"], rows["value"], strict=True)
    try:
        series = points_to_series({(year, month or None): value for year, month, value in times})
    except ValueError as error:
        raise EcoboxError(Problem(f"it {error}", f"series {quote(first['series'])}")) from None
    nouns = ["fleet"] * (lever in BY_FLEET) + ["group"] * (lever != "effort")
    targets = {noun: first[noun] for noun in nouns if first[noun]}
    return {"note": first["series"], **targets, lever: series}
