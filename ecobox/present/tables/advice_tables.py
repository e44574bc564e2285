"""What to show of reference points, of an ensemble and of a fit, on screen and in the report."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from ecobox.model import BASELINE, key_title
from ecobox.present.tables.web_tables import Cell, DisplayTable, Section, format_table
from ecobox.text import format_change, rounded, rounded_range

if TYPE_CHECKING:
    from ecobox.dynamics.ensemble import Ensemble
    from ecobox.dynamics.fitting import Fit
    from ecobox.dynamics.reference_points import ReferencePoints

_DRIVERS_SHOWN, _RESULTS_SHOWN = 3, 12


def reference_point_sections(points: "ReferencePoints") -> list[Section]:
    model, system = points.web.model, points.system
    flow, money = f"{model.unit}/year", f"{model.money}/year" if model.money else ""
    units = dict.fromkeys(("landings", "catch", "msy", "msy_alone"), flow) | {
        "value": money,
        "profit": money,
    }
    units |= dict.fromkeys(("f", "f_msy", "f_msy_alone"), "/year") | {
        "depleted": "groups",
        "extinct": "groups",
    }
    told = system["note"] + system["is_stable"].map({True: "", False: " It is unstable."})
    notes = [f"{point}: {text.strip()}" for point, text in told.items() if text]
    groups = points.groups
    remarks = groups["note"] + groups["is_stable"].map({True: "", False: " Unstable."})
    shown = groups[["f", "f_msy", "f_msy_alone", "catch", "msy", "msy_alone"]]
    return [
        Section(
            "The whole fishery at equilibrium",
            "\n".join(["Depleted is under 20% of the unfished biomass.", *notes]),
            format_table(
                system.drop(columns=["is_stable", "note"]).dropna(axis=1, how="all"), units
            ),
        ),
        Section("Efforts", "As multiples of the model's.", format_table(points.efforts, digits=3)),
        Section(
            "Each group fished by itself",
            "The others are fished as now. Alone is with the rest of the web held still.",
            format_table(
                shown.assign(note=remarks.str.strip()) if remarks.any() else shown, units, 3
            ),
        ),
    ]


def ensemble_sections(ensemble: "Ensemble") -> list[Section]:
    ranges = Section(
        "Ranges",
        f"The model's values, and where 90% of the draws lie. {ensemble}",
        ranges_view(ensemble),
    )
    drivers = Section(
        "What drives the uncertainty",
        "The inputs that each result is most correlated with, and the correlation.",
        _drivers_view(ensemble),
    )
    if ensemble.comparison is None:
        return [ranges, drivers]
    explanation = (
        "The change in mean biomass from the baseline in the last year: its median, and where 90% "
        f"of the draws lie. Risk is the chance of ever falling under {ensemble.limit:.0%} of the "
        f"starting biomass. {ensemble}"
    )
    return [Section("Changes and risks", explanation, _risks_view(ensemble)), drivers]


def ranges_view(ensemble: "Ensemble") -> DisplayTable:
    keys, unit = ("biomass", "pb", "qb", "ee"), ensemble.web.model.unit
    rows = []
    for name, row in ensemble.groups.iterrows():
        rows.append([Cell(str(name))])
        for key in keys:
            ends = row[f"{key}_low"], row[f"{key}_high"]
            is_shown = ends[1] == ends[1] and (key == "ee" or ends[1] > 0)
            is_range = is_shown and rounded(ends[0]) != rounded(ends[1])
            rows[-1] += [
                Cell(rounded(row[key]) * bool(is_shown)),
                Cell(f"({rounded_range(ends, 2)})" * bool(is_range), "completed"),
            ]
    headings = [
        "Group",
        *(text for key in keys for text in (key_title(key).replace("bio", "Bio"), "")),
    ]
    return DisplayTable(
        headings,
        ["", unit, "", "/year", "", "/year", "", "", ""],
        [False, *[True, False] * 4],
        rows,
    )


def _risks_view(ensemble: "Ensemble") -> DisplayTable:
    headings, units = ["Group"], [""]
    rows = [[Cell(name)] for name in ensemble.groups.index]
    for name, table in ensemble.risks.groupby("scenario", sort=False):
        is_baseline = name == BASELINE
        headings += [str(name)] if is_baseline else [str(name), "", ""]
        units += ["risk"] if is_baseline else ["median", "90% range", "risk"]
        for row, (_, own) in zip(rows, table.iterrows(), strict=True):
            if not is_baseline:
                outcome = "winner" if own["wins"] > 0.5 else "loser" if own["loses"] > 0.5 else ""
                ends = f"{format_change(own['change_low'])} to {format_change(own['change_high'])}"
                row += [Cell(format_change(own["change_median"]), outcome), Cell(ends, "completed")]
            risk = own["ever_below_limit"]
            row.append(
                Cell("<1%" if 0 < risk < 0.005 else f"{risk:.0%}", "alarm" * bool(risk > 0.05))
            )
    rows.append([Cell("Total catch"), Cell("")])
    for low, median, high in ensemble.catch_changes.iloc[1:].to_numpy():
        rows[-1] += [
            Cell(format_change(median)),
            Cell(f"{format_change(low)} to {format_change(high)}", "completed"),
            Cell(""),
        ]
    return DisplayTable(headings, units, [False] + [True] * (len(headings) - 1), rows)


def _drivers_view(ensemble: "Ensemble") -> DisplayTable:
    """For the results that are least sure."""
    table, first = ensemble.drivers, ensemble.drivers.columns[0]
    if ensemble.comparison and len(ensemble.comparison.runs) > 1:
        risks = ensemble.risks.set_index(["scenario", "group"])
        width = risks["change_high"] - risks["change_low"]
        table = table[table["scenario"] != BASELINE]
        widths = width.reindex(pd.MultiIndex.from_frame(table[["scenario", "group"]])).fillna(1e9)
        table = table.iloc[(-widths.to_numpy()).argsort(kind="stable")]
    rows = []
    for (result, group), own in table.groupby([first, "group"], sort=False):
        texts = [_driver(row) for row in own.head(_DRIVERS_SHOWN).to_dict("records")]
        rows.append(
            [
                Cell(key_title(str(result)) if first == "result" else str(result)),
                Cell(str(group)),
                Cell("; ".join(texts)),
            ]
        )
    return DisplayTable(
        [first.title(), "Group", "Inputs"], [""] * 3, [False] * 3, rows[:_RESULTS_SHOWN]
    )


def _driver(row: Mapping[Any, Any]) -> str:
    what = f"{row['prey']} in the diet" if row["input"] == "diet" else key_title(row["input"])
    return f"{what} of {row['input_group']} ({row['correlation']:+.2f})"


def fit_sections(fit: "Fit") -> list[Section]:
    points, parameters = fit.points, fit.parameters
    held = points.loc[points["is_held_out"], "year"]
    text = "RMSE is that of the logarithms in the held-out years, "
    text = f"{text}{held.min()} to {held.max()}." if len(held) else "No year was held out."
    before, after = fit.summary["held_out_rmse"]
    text += " The fit predicts them worse than before." * bool(after > before)
    shown = parameters.assign(
        is_on_bound=parameters["is_on_bound"].map({True: "on a bound", False: ""})
    )
    shown = shown.rename(columns={"is_on_bound": "note"})
    shown["year"] = [f"{year:.0f}" if year == year else "" for year in shown["year"]]
    shown = shown.loc[:, (shown != "").any() | shown.empty]
    summary = fit.summary.dropna(axis=1, how="all")
    return [
        Section(
            "The fit",
            text + " No vulnerability was changed." * parameters.empty,
            format_table(summary),
        ),
        Section("Parameters", "In the order that they were chosen.", format_table(shown, digits=3)),
    ]
