"""The tables of Monte Carlo samples: ranges, risks, and the inputs that matter most."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ecobox.model import BASELINE, format_key
from ecobox.present.tables.display_table import Cell, DisplayTable, Section, start_table
from ecobox.present.tables.headings import find_heading
from ecobox.text import format_change, rounded, rounded_range

if TYPE_CHECKING:  # `ecobox balance` loads this module, and must not load numba
    from ecobox.dynamics.ensemble import Ensemble

_MAX_INPUTS_SHOWN, _MAX_RESULTS_SHOWN = 3, 12


def build_ensemble_sections(ensemble: "Ensemble") -> list[Section]:
    """Format the ranges of the basic estimates, or the risks if scenarios were sampled too."""
    drivers = Section(
        "What drives the uncertainty",
        "The inputs that are most correlated with each result. The correlation is in brackets.",
        _format_drivers(ensemble),
    )
    if ensemble.comparison is None:
        text = f"The Ecopath baseline values, with the 90% interval of the samples. {ensemble}"
        return [Section("Ranges", text, _format_ranges(ensemble)), drivers]
    text = (
        "The change in mean biomass from the baseline scenario in the last year, as the median and "
        "the 90% interval of the samples. Risk is the probability that a group ever falls below "
        f"{ensemble.limit:.0%} of its starting biomass. {ensemble}"
    )
    return [Section("Changes and risks", text, _format_risks(ensemble)), drivers]


def _format_ranges(ensemble: "Ensemble") -> DisplayTable:
    view = start_table(ensemble.groups.index)
    for key in ("biomass", "pb", "qb", "ee"):
        values, ranges = [], []
        for value, low, high in ensemble.groups[[key, f"{key}_low", f"{key}_high"]].to_numpy():
            applies = not np.isnan(high) and (key == "ee" or high > 0)
            varies = applies and rounded(low) != rounded(high)
            values.append(rounded(value) if applies else "")
            ranges.append(Cell(f"({rounded_range((low, high), 2)})" if varies else "", "completed"))
        heading, unit = find_heading(key)
        view.add_column(heading, ensemble.web.model.unit if key == "biomass" else unit, values)
        view.add_column("", "", ranges, is_number=False)
    return view


def _format_risks(ensemble: "Ensemble") -> DisplayTable:
    view = start_table([*ensemble.groups.index, "Total catch"])
    for name, table in ensemble.risks.groupby("scenario", sort=False):
        if name != BASELINE:
            changes = pd.concat([table, ensemble.catch_changes.loc[[name]]])
            medians, ranges = [], []
            for row in changes.to_dict("records"):
                outcome = "winner" if row["wins"] > 0.5 else "loser" if row["loses"] > 0.5 else ""
                medians.append(Cell(format_change(row["change_median"]), outcome))
                ends = f"{format_change(row['change_low'])} to {format_change(row['change_high'])}"
                ranges.append(Cell(ends, "completed"))
            view.add_column(str(name), "median", medians)
            view.add_column("", "90% range", ranges)
        risks = [
            Cell("<1%" if 0 < risk < 0.005 else f"{risk:.0%}", "alarm" if risk > 0.05 else "")
            for risk in table["ever_below_limit"]
        ]
        view.add_column(BASELINE if name == BASELINE else "", "risk", [*risks, ""])
    return view


def _format_drivers(ensemble: "Ensemble") -> DisplayTable:
    """Format the main inputs behind each result, starting with the most uncertain results."""
    table, first = ensemble.drivers, ensemble.drivers.columns[0]
    if ensemble.comparison and len(ensemble.comparison.runs) > 1:
        risks = ensemble.risks.set_index(["scenario", "group"])
        width = risks["change_high"] - risks["change_low"]
        table = table[table["scenario"] != BASELINE]
        # The total catch is not among the risks, and is listed first.
        widths = width.reindex(pd.MultiIndex.from_frame(table[["scenario", "group"]])).fillna(1e9)
        table = table.iloc[(-widths.to_numpy()).argsort(kind="stable")]
    rows = []
    for (result, group), drivers in table.groupby([first, "group"], sort=False):
        inputs = map(_describe_input, drivers.head(_MAX_INPUTS_SHOWN).to_dict("records"))
        name = format_key(str(result)) if first == "result" else str(result)
        rows.append([Cell(name), Cell(str(group)), Cell("; ".join(inputs))])
    headings = [first.title(), "Group", "Inputs"]
    return DisplayTable(headings, [""] * 3, [False] * 3, rows[:_MAX_RESULTS_SHOWN])


def _describe_input(row: Mapping[Any, Any]) -> str:
    what = f"{row['prey']} in the diet" if row["input"] == "diet" else format_key(row["input"])
    return f"{what} of {row['input_group']} ({row['correlation']:+.2f})"
