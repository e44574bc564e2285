"""The chapter "Inputs and their sources": basic estimates, diets, fleets and provenance."""

from collections.abc import Mapping

import pandas as pd

from ecobox.massbalance import FoodWeb, get_solved
from ecobox.model import diet_in_percent
from ecobox.present.report.chapter import drop_empty_columns
from ecobox.present.tables import (
    Section,
    cut_list,
    find_fishery_units,
    format_main_table,
    format_table,
)
from ecobox.text import rounded

_MAX_LISTED = 6
_MARKS = (
    "A biomass, rate or EE in plain type was entered. One marked † was estimated by a published "
    "method. One in blue italics was solved or derived from other values."
)
_BASIC_ESTIMATES = (
    "P/B is production per unit of biomass, and Q/B is consumption per unit of biomass. EE "
    "(ecotrophic efficiency) is the proportion of production that is eaten, caught, accumulated or "
    f"lost by migration. {_MARKS}"
)
_BOXES = (
    f"Z, M and F are total, natural and fishing mortality. {_MARKS} A range in brackets was not "
    "measured: it follows from the expected ration and conversion efficiency. Conversion is "
    "production (Z × B) as a percentage of intake."
)


def build_input_sections(web: FoodWeb) -> list[Section]:
    """Build the tables of a model's inputs, which depend on the method that solved it."""
    solved = get_solved(web)
    if solved.is_qualitative:
        text = "The trophic levels assume that a group eats equal amounts of each of its prey."
        return [Section("Feeding links", text, format_main_table(web))]
    if solved.boxes:
        first = [Section("Boxes", _BOXES, format_main_table(web))]
    else:
        estimates = Section("Basic estimates", _BASIC_ESTIMATES, format_main_table(web))
        first = [estimates, _build_diets(web), _build_landings(web)]
    return [*first, _build_fleets(web), _build_sources(web)]


def _build_diets(web: FoodWeb) -> Section:
    diets = {name: diet_in_percent(g, "imported diet") for name, g in web.model.groups.items()}
    rows = [(name, _list_largest(diet, "%")) for name, diet in diets.items() if diet]
    table = format_table(pd.DataFrame(rows, columns=["predator", "main_prey"]))
    text = "Each prey is given as a percentage of the diet. The file flows.csv has every flow."
    return Section("Diet composition", text, table)


def _build_landings(web: FoodWeb) -> Section:
    fleets = get_solved(web).model.fleets
    rows = [(name, _list_largest(fleet.landings, "")) for name, fleet in fleets.items()]
    table = format_table(pd.DataFrame(rows, columns=["fleet", "main_landings"]))
    return Section("Landings", f"Landings are in {web.model.unit}/year.", table)


def _list_largest(amounts: Mapping[str, float], unit: str) -> str:
    ranked = sorted((pair for pair in amounts.items() if pair[1]), key=lambda pair: -pair[1])
    return "; ".join(cut_list([f"{name} {rounded(x)}{unit}" for name, x in ranked], _MAX_LISTED))


def _build_fleets(web: FoodWeb) -> Section:
    fleets = drop_empty_columns(web.fleets)
    fleets = fleets if "cost" in fleets else fleets.drop(columns="profit", errors="ignore")
    text = "The catch is the landings plus the discards that die. Value is landings × price."
    return Section("Fleets", text, format_table(fleets, find_fishery_units(web.model)))


def _build_sources(web: FoodWeb) -> Section:
    origins = web.origins
    is_plain = origins["cv"].isna() & (origins["source"] + origins["method"] == "")
    is_plain &= origins["origin"].isin(["entered", "solved"])
    if web.model.method == "ecopath":  # the basic estimates do not show M, F and the catch
        is_plain &= origins["quantity"].isin(["biomass", "pb", "qb", "ee"])
    origins = origins.assign(entered=origins["entered"].where(origins["origin"] == "recomputed"))
    return Section(
        "Where the numbers came from",
        "A number that is not listed here was entered without a source, or was solved. CV is the "
        "coefficient of variation. If no CV was entered, the estimator's own CV is shown.",
        format_table(drop_empty_columns(origins[~is_plain]), digits=3),
    )
