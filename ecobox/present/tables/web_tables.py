"""The tables of a food web: its basic estimates, or the results of the box method."""

import pandas as pd

from ecobox.massbalance import FoodWeb, get_solved
from ecobox.present.tables.display_table import Cell, DisplayTable, format_table
from ecobox.text import rounded_range


def format_main_table(web: FoodWeb) -> DisplayTable:
    """Format the table that sums up a food web, whichever method solved it."""
    solved = get_solved(web)
    if solved.is_qualitative:
        prey = [", ".join(group.eats) for group in web.model.groups.values()]
        return format_table(web.groups[["kind", "trophic_level"]].assign(prey=prey))
    return _format_boxes(web) if solved.boxes else _format_basic_estimates(web)


def _format_basic_estimates(web: FoodWeb) -> DisplayTable:
    table = web.groups.loc[:, :"omnivory"].copy()
    table["qb"] = table["qb"].where(table["qb"] > 0)
    table.loc[table["kind"] == "detritus", ["pb", "qb", "omnivory"]] = float("nan")
    view = format_table(table, {"biomass": web.model.unit})
    _mark_origins(view, table, web.origins)
    return view


def _format_boxes(web: FoodWeb) -> DisplayTable:
    table, unit = web.boxes.loc[:, :"conversion_percent"], web.model.unit
    flow = f"{unit}/year" if len(unit) <= 8 else "/year"  # a long unit would widen three columns
    units = dict.fromkeys(("catch", "to_predators", "intake"), flow)
    view = format_table(table, units | {"biomass": unit, "z": "/year", "m": "/year"}, digits=3)
    _mark_origins(view, table, web.origins.replace({"quantity": {"pb": "z"}}))
    for cells, (_, box) in zip(view.rows, web.boxes.iterrows(), strict=True):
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


def format_box_flows(web: FoodWeb) -> DisplayTable:
    """Format the flows of a box model. A flow that was completed is shown as a range."""
    view = format_table(web.flows[["source", "target", "flow"]])
    for cells, low, high in zip(view.rows, web.flows["low"], web.flows["high"], strict=True):
        cells[2] = Cell(f"({rounded_range((low, high))})", "completed") if high > low else cells[2]
    return view


def _mark_origins(view: DisplayTable, table: pd.DataFrame, origins: pd.DataFrame) -> None:
    """Mark the cells whose numbers were estimated or solved, and not entered."""
    origins = origins[origins["origin"] != "entered"]
    rows = table.index.get_indexer(pd.Index(origins["group"]))
    columns = table.columns.get_indexer(pd.Index(origins["quantity"])) + 1
    for row, column, origin in zip(rows, columns, origins["origin"], strict=True):
        if row >= 0 and column > 0:
            cell = view.rows[row][column]
            mark = "estimated" if origin == "estimated" else "solved"
            view.rows[row][column] = Cell(cell.text, cell.mark or mark)
