"""The tables that compare scenarios with the baseline scenario in their last year."""

import pandas as pd

from ecobox.dynamics.comparison import NOTABLE_CHANGE, Comparison
from ecobox.model import BASELINE
from ecobox.present.tables.display_table import (
    Cell,
    DisplayTable,
    Section,
    format_table,
    start_table,
)
from ecobox.present.tables.headings import find_fishery_units
from ecobox.text import format_change, rounded

OUTCOME_RULE = (
    f"A group is a winner if its mean biomass is at least {NOTABLE_CHANGE:.0%} higher than in the "
    f"baseline scenario, and a loser if it is at least {NOTABLE_CHANGE:.0%} lower."
)


def build_scenario_sections(comparison: Comparison) -> list[Section]:
    """Format the totals, each group's biomass and each fleet's catch, in that order."""
    web, year = comparison.baseline.web, comparison.baseline.scenario.last_year
    units = find_fishery_units(web.model)
    fleets = comparison.fleets.dropna(axis=1, how="all")
    totals = comparison.totals.dropna(axis=1, how="all")
    if not web.fleets["cost"].fillna(0).any():
        fleets, totals = (t.drop(columns="profit", errors="ignore") for t in (fleets, totals))
    on_totals = "The biomass is that of the living groups."
    on_fleets = "Each change is relative to the baseline scenario."
    return [
        Section(f"Totals in year {year}", on_totals, format_table(totals, units)),
        Section(f"Mean biomass in year {year}", OUTCOME_RULE, _format_biomass(comparison)),
        Section(f"Fleets in year {year}", on_fleets, _format_fleets(fleets, units)),
    ]


def _format_biomass(comparison: Comparison) -> DisplayTable:
    baseline, unit = comparison.baseline, comparison.baseline.web.model.unit
    start, end = baseline.web.groups["biomass"], baseline.mean_biomass.iloc[-1]
    view = start_table(end.index)
    view.add_column("Start", unit, [rounded(start[name], 4) for name in end.index])
    view.add_column(BASELINE, unit, [rounded(biomass, 4) for biomass in end])
    for name in list(comparison.runs)[1:]:
        table = comparison.groups[comparison.groups["scenario"] == name]
        changes = map(format_change, table["biomass_change"])
        view.add_column(name, "change", map(Cell, changes, table["outcome"]))
    return view


def _format_fleets(table: pd.DataFrame, units: dict[str, str]) -> DisplayTable:
    view = format_table(table, units)
    for column in (i for i, key in enumerate(table.columns) if key.endswith("_change")):
        view.headings[column] = "Change"
        for row, change in zip(view.rows, table.iloc[:, column], strict=True):
            row[column] = Cell("" if row[0].text == BASELINE else format_change(change))
    return view
