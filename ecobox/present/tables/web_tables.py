"""The tables of a food web as people read them: headings with units, and rounded numbers."""

from dataclasses import dataclass
from itertools import repeat

import pandas as pd

from ecobox.io.tables import with_index_as_column
from ecobox.massbalance import ROUNDING, FoodWeb, get_solved
from ecobox.text import (
    capitalise,
    format_change,
    printable,
    rounded,
    rounded_above_one,
    rounded_range,
)

_HEADINGS = {
    "pb": "P/B",
    "qb": "Q/B",
    "ee": "EE",
    "pq": "P/Q",
    "cv": "CV",
    "msy": "MSY",
    "msy_alone": "MSY alone",
    "effort_msy": "Effort at MSY",
    "effort_01": "f₀.₁",
    "catch_01": "Y₀.₁",
    "f_msy": "F_MSY",
    "f_msy_alone": "F_MSY alone",
    "aicc": "AICc",
    "held_out_rmse": "RMSE",
    "pope_yield": "Pope's yield",
    "full_yield": "The full model's",
    "rmse": "RMSE",
    "r_squared": "R²",
    "ration_percent_per_day": "Ration",
    "conversion_percent": "Conversion",
    "trophic_level": "Trophic level",
    "trophic_level_of_catch": "Level of catch",
}


@dataclass(frozen=True)
class Cell:
    """`mark` is "solved", "estimated", "completed", "alarm", "winner", "loser" or empty."""

    text: str
    mark: str = ""


@dataclass(frozen=True)
class DisplayTable:
    headings: list[str]
    units: list[str]
    is_number: list[bool]
    rows: list[list[Cell]]


@dataclass(frozen=True)
class Section:
    title: str
    explanation: str
    view: DisplayTable


def format_table(
    frame: pd.DataFrame, units: dict[str, str] | None = None, digits: int = 4
) -> DisplayTable:
    table = with_index_as_column(frame)
    keys = [str(key) for key in table.columns]
    is_number = [pd.api.types.is_numeric_dtype(dtype) for dtype in table.dtypes]
    # Where the columns are users' names, they are shown as they are.
    named = frame.columns.name is not None
    headings = [key if named and i else _heading(key) for i, key in enumerate(keys)]
    keys = [""] * len(keys) if named else keys
    rows = [
        list(map(_cell, keys, row, repeat(digits)))
        for row in table.itertuples(index=False, name=None)
    ]
    return DisplayTable(headings, [(units or {}).get(key, "") for key in keys], is_number, rows)


def main_table(web: FoodWeb) -> DisplayTable:
    """The one table that sums a web up."""
    solved = get_solved(web)
    if solved.is_qualitative:
        table = web.groups[["kind", "trophic_level"]]
        return format_table(
            table.assign(eats=[", ".join(g.eats) for g in web.model.groups.values()])
        )
    return _boxes(web) if solved.boxes else _basic_estimates(web)


def _basic_estimates(web: FoodWeb) -> DisplayTable:
    table = web.groups.loc[:, :"omnivory"].copy()
    table["qb"] = table["qb"].where(table["qb"] > 0)
    table.loc[table["kind"] == "detritus", ["pb", "qb", "omnivory"]] = float("nan")
    view = format_table(table, {"biomass": web.model.unit, "pb": "/year", "qb": "/year"})
    _mark_origins(view, table, web.origins)
    return view


def _boxes(web: FoodWeb) -> DisplayTable:
    boxes, unit = web.boxes, web.model.unit
    table = boxes.loc[:, :"conversion_percent"]
    units = {"catch": "/year", "to_predators": "/year", "intake": "/year", "biomass": unit}
    units |= {"ration_percent_per_day": "% a day", "conversion_percent": "%"}
    view = format_table(table, units, digits=3)
    _mark_origins(view, table, web.origins.replace({"quantity": {"pb": "z"}}))
    for cells, (_, box) in zip(view.rows, boxes.iterrows(), strict=True):
        for column, key in enumerate(table.columns, 1):
            check = box.get(key.split("_")[0] + "_check")
            if check in ("low", "high"):
                cells[column] = Cell(f"{cells[column].text} {check}", "alarm")
            elif box.get(f"{key}_high", 0) > box.get(f"{key}_low", 0):
                ends = rounded_range(box[[f"{key}_low", f"{key}_high"]], 2)
                cells[column] = Cell(f"({ends})", "completed")
            elif check == "assumed":
                cells[column] = Cell("(assumed)", "completed")
    return view


def box_flows(web: FoodWeb) -> DisplayTable:
    view = format_table(web.flows[["source", "target", "flow"]])
    for cells, low, high in zip(view.rows, web.flows["low"], web.flows["high"], strict=True):
        cells[2] = Cell(f"({rounded_range((low, high))})", "completed") if high > low else cells[2]
    return view


def _mark_origins(view: DisplayTable, table: pd.DataFrame, origins: pd.DataFrame) -> None:
    origins = origins[origins["origin"] != "entered"]
    rows = table.index.get_indexer(pd.Index(origins["group"]))
    columns = table.columns.get_indexer(pd.Index(origins["quantity"])) + 1
    for row, column, origin in zip(rows, columns, origins["origin"], strict=True):
        if row >= 0 and column > 0:
            cell = view.rows[row][column]
            mark = "estimated" if origin == "estimated" else "solved"
            view.rows[row][column] = Cell(cell.text, cell.mark or mark)


def _heading(key: str) -> str:
    return _HEADINGS.get(key) or capitalise(key.replace("_", " "))


def _cell(key: str, entry: object, digits: int) -> Cell:
    if not isinstance(entry, float):
        return Cell(_heading(str(entry)) if key == "quantity" else printable(str(entry)))
    if key == "error":
        return Cell(format_change(entry))
    if key == "shortfall":
        return Cell("" if pd.isna(entry) else f"{entry:.1%}")
    if key == "ee" and entry > 1 + ROUNDING:
        return Cell(f"{entry:.3f}" if entry >= 1.001 else rounded_above_one(entry), "alarm")
    if key in ("ee", "pq", "omnivory") or key.startswith("trophic_level"):
        return Cell("" if pd.isna(entry) else f"{entry:.{2 if key.startswith('t') else 3}f}")
    return Cell(rounded(entry, digits), "alarm" if key == "respiration" and entry < 0 else "")
