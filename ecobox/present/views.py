"""The tables of a food web as people read them: headings with units, and rounded numbers."""

from dataclasses import dataclass

import pandas as pd

from ecobox.io.results import with_index_as_column
from ecobox.massbalance.foodweb import FoodWeb
from ecobox.massbalance.verdict import ROUNDING
from ecobox.text import printable, rounded, rounded_above_one

_HEADINGS = {
    "pb": "P/B",
    "qb": "Q/B",
    "ee": "EE",
    "pq": "P/Q",
    "cv": "CV",
    "trophic_level": "Trophic level",
    "trophic_level_of_catch": "Level of catch",
}


@dataclass(frozen=True)
class Cell:
    """`mark` is "solved", "alarm" or empty."""

    text: str
    mark: str = ""


@dataclass(frozen=True)
class View:
    headings: list[str]
    units: list[str]
    is_number: list[bool]
    rows: list[list[Cell]]


def view_of(frame: pd.DataFrame, units: dict[str, str] | None = None) -> View:
    table = with_index_as_column(frame)
    keys = [str(key) for key in table.columns]
    is_number = [pd.api.types.is_numeric_dtype(dtype) for dtype in table.dtypes]
    # Where the columns are users' names, they are shown as they are.
    named = frame.columns.name is not None
    headings = [key if named and i else _heading(key) for i, key in enumerate(keys)]
    keys = [""] * len(keys) if named else keys
    rows = [list(map(_cell, keys, row)) for row in table.itertuples(index=False, name=None)]
    return View(headings, [(units or {}).get(key, "") for key in keys], is_number, rows)


def basic_estimates(web: FoodWeb) -> View:
    table = web.groups.loc[:, :"omnivory"].copy()
    table["qb"] = table["qb"].where(table["qb"] > 0)
    table.loc[table["kind"] == "detritus", ["pb", "qb", "omnivory"]] = float("nan")
    view = view_of(table, {"biomass": web.model.unit, "pb": "/year", "qb": "/year"})
    derived = web.origins[web.origins["origin"] != "entered"]
    rows = table.index.get_indexer(pd.Index(derived["group"]))
    for row, column in zip(
        rows, table.columns.get_indexer(pd.Index(derived["quantity"])) + 1, strict=True
    ):
        cell = view.rows[row][column]
        view.rows[row][column] = Cell(cell.text, cell.mark or "solved")
    return view


def _heading(key: str) -> str:
    return _HEADINGS.get(key) or key.replace("_", " ").capitalize()


def _cell(key: str, entry: object) -> Cell:
    if not isinstance(entry, float):
        return Cell(
            _HEADINGS.get(str(entry), str(entry)) if key == "quantity" else printable(str(entry))
        )
    if key == "ee" and entry > 1 + ROUNDING:
        return Cell(f"{entry:.3f}" if entry >= 1.001 else rounded_above_one(entry), "alarm")
    if key in ("ee", "pq", "omnivory") or key.startswith("trophic_level"):
        return Cell("" if pd.isna(entry) else f"{entry:.{2 if key.startswith('t') else 3}f}")
    return Cell(rounded(entry, 4), "alarm" if key == "respiration" and entry < 0 else "")
