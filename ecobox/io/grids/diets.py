"""Read the Diet composition grid: a matrix either way round, or a list of predators and prey."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence

from ecobox.io.files import file_error
from ecobox.io.grids.grid import Grid
from ecobox.io.grids.grid_set import GridSet
from ecobox.io.grids.labels import IMPORT, Labels
from ecobox.io.tables import (
    Field,
    Table,
    convert_column,
    header_key,
    is_summary_label,
    list_readings,
    match_columns,
)
from ecobox.model import Value, name_part
from ecobox.text import did_you_mean, quote

# The proportions by predator, and then by prey or IMPORT.
_Diets = dict[str, dict[str, float]]
_IMPORTS = ("import", "imports", "dietimport", "imported")
_PREDATOR = ("predator", "consumer", "pred", "predatorname")
_PREY = ("prey", "food", "resource", "preyname")
_LIST_FIELDS = {
    "predator": Field("Predator", None, " ".join(_PREDATOR), is_text=True),
    "prey": Field("Prey", None, " ".join(_PREY), is_text=True),
    "proportion": Field(
        "Proportion of the diet", "", "share diet fraction percent percentage value dc"
    ),
    "source": Field("Source", None, "sources reference references study citation", is_text=True),
    "cv": Field("Coefficient of variation", ""),
}


def read_diets(grids: GridSet, as_links: bool) -> None:
    """Add each diet to its group. With `as_links`, for a box model, only the prey are listed."""
    if table := grids.sheets["diet"].find_table(lambda cells: _is_list_header(cells, grids.labels)):
        diets = _read_list(grids.use_table("diet", table), grids.labels)
    else:
        table = (grid := grids.open_grid("diet")).table
        diets = _orient_matrix(grid, _read_matrix(grid, grids.labels), grids.notes)
    halves = {limit / 2 for limit in table.upper_limits.values()}
    table.after_upper_limits = " A diet that is off only by such cells is scaled to sum to 1."
    for name, stated in diets.items():
        if stated and name != IMPORT:
            diet = _absorb_upper_limits(stated, halves)
            proportions = {prey: diet[prey] for prey in grids.groups if prey in diet}
            feeding = {"diet": proportions, "diet_import": diet.get(IMPORT, 0)}
            grids.groups[name] |= {"eats": list(proportions)} if as_links else feeding


def _absorb_upper_limits(diet: dict[str, float], halves: set[float]) -> dict[str, float]:
    """Scale a diet to sum to 1, if only the values read for cells such as "< 0.01" keep it off."""
    total, slack = math.fsum(diet.values()), sum(2 * x for x in diet.values() if x in halves)
    whole = 100 if total > 10 else 1
    if not slack or abs(total - whole) > slack:
        return diet
    return {
        prey: Value(x * whole / total, cv=getattr(x, "cv", None), source=getattr(x, "source", None))
        for prey, x in diet.items()
    }


def _is_list_header(cells: Sequence[str], labels: Labels) -> bool:
    keys = set(map(header_key, cells))
    if sum(map(bool, cells)) < 3 or sum(bool(labels.find(cell)) for cell in cells[:12]) > 1:
        return False
    return not (keys.isdisjoint(_PREDATOR) or keys.isdisjoint(_PREY))


def _read_list(table: Table, labels: Labels) -> _Diets:
    columns = match_columns(table, _LIST_FIELDS)
    others = [c for c in range(len(table.header)) if c not in table.used_columns]
    if "proportion" not in columns:
        if len(numeric := list(filter(table.has_numbers, others))) != 1:
            text = "besides predator and prey, the table needs exactly one column named proportion."
            raise file_error(table.path, text)
        columns["proportion"] = numeric[0]
        table.use_column(numeric[0], "Proportion of the diet")
    diets: _Diets = defaultdict(dict)
    eater = ""
    for row, cells in enumerate(table.rows):
        # A blank repeats the predator above.
        eater, food = cells[columns["predator"]] or eater, cells[columns["prey"]]
        predator, prey = map(labels.find_name_or_number, (eater, food))
        if header_key(food) in _IMPORTS and (not prey or prey in diets.get(predator or "", ())):
            prey = IMPORT
        where = name_part("group", predator or eater)
        if not prey and not table.has_number(row, columns["proportion"]):
            table.omit_row(row, "has no proportion", is_expected=not food)
        elif not prey and (not food or is_summary_label(food) or is_summary_label(eater)):
            figure = table.read_figure(row, columns["proportion"])
            total = math.fsum(diets.get(predator or "", {}).values())
            is_sum = figure is not None and math.isclose(figure.value, total, rel_tol=0.01)
            table.omit_row(row, "is the sum of a diet" if is_sum else "names no prey", is_sum)
        elif predator is None or prey is None:
            table.add_problem(labels.describe_unknown(table, row, food if predator else eater))
        elif prey in diets[predator]:
            text = f"line {table.lines[row]} lists {quote(food)} as prey of {quote(eater)} again."
            table.add_problem(f"{text} Keep only one of the lines.")
        elif proportion := table.read_number(row, columns["proportion"], where, "diet"):
            source = table.read_text(row, columns["source"]) if "source" in columns else ""
            cv = table.read_number(row, columns.get("cv"), where, "diet")
            is_plain = not source and cv is None
            diets[predator][prey] = (
                proportion if is_plain else Value(proportion, cv, source or None)
            )
    return dict(diets)


def _read_matrix(grid: Grid, labels: Labels) -> _Diets:
    """Read each column as a diet."""
    table, rows = grid.table, labels.match_rows(grid, _IMPORTS)
    # The grid's own row numbers win over those of Basic input, which can be in another order.
    own = {number: name for name, row in rows if (number := grid.get_row_number(row)).isdigit()}
    by_number = {n: name for n, name in labels.by_number.items() if name not in own.values()} | own
    columns: dict[str, int] = {}
    for column, heading in grid.headings.items():
        number = re.split(r"[.:) ]", heading.removeprefix("X"))[0]
        # EwE numbers the columns, and a group can have a number for its name.
        is_by_number = (
            bool(own) and heading in own and all(map(str.isdigit, grid.headings.values()))
        )
        found = None if is_by_number else labels.divide(heading)
        name = found.name if found else by_number.get(number)
        if (name is None or name in columns) and header_key(heading) in _IMPORTS:
            name = IMPORT
        if name is not None and name not in columns:
            columns[name] = column
            remarks = found.remarks if found else list_readings(heading)[0].remarks
            title = "Imported diet" if name == IMPORT else f"Diet of {name}"
            convert_column(
                table, column, Field(title, ""), remarks if found or "%" in remarks else ()
            )
    if len(columns) < len(grid.headings):
        table.omit_summary_columns(grid.headings, [row for _, row in rows], columns.values())
    for column, heading in grid.headings.items():
        is_placed = column in table.used_columns or column in table.omitted_columns
        if not is_placed and (name := labels.find_name_or_number(heading)):
            table.add_problem(f"{quote(name)} has two columns. Keep only one of them.")
        elif not is_placed and table.has_numbers(column):
            hint = did_you_mean(heading, labels.names, "Use a group's name or number instead.")
            table.add_problem(f"{table.name_column(column)} is not a group. {hint}")
    diets: _Diets = {}
    for name, column in columns.items():
        where = name_part("group", name)
        cells = ((prey, table.read_number(row, column, where, "diet")) for prey, row in rows)
        diets[name] = {prey: proportion for prey, proportion in cells if proportion}
    return diets


def _orient_matrix(grid: Grid, by_column: _Diets, notes: list[str]) -> _Diets:
    """Transpose the matrix if its top left cell, or else its sums, show that the rows are diets."""
    by_row: _Diets = {}
    for column, proportions in by_column.items():
        for row, proportion in proportions.items():
            by_row.setdefault(row, {})[column] = proportion
    path, corner = grid.table.path, header_key(grid.table.header[grid.name_column])
    down, across = _fraction_complete(by_column), _fraction_complete(by_row)
    rows_say_prey = corner.startswith(_PREY) or IMPORT in by_row
    if IMPORT in by_column or (corner.startswith(_PREDATOR) and "prey" not in corner):
        return by_row
    if across > max(down, 0.75) and across - down > 0.2:
        if rows_say_prey:
            text = "the diet matrix seems transposed: its rows are labelled as prey, but sum to 1."
            raise file_error(path, f"{text} Put prey in rows and predators in columns.")
        notes.append(
            f"the rows of {path.name} sum to 1, so each row was read as a predator's diet."
        )
        return by_row
    is_symmetric = by_row == {name: diet for name, diet in by_column.items() if diet}
    if across == down == 1 and not rows_say_prey and not is_symmetric:
        text = "both the rows and the columns sum to 1, so the diet matrix could be transposed."
        fix = "In the top left cell, write Prey if the rows are prey, or Predator if they are not."
        raise file_error(path, f"{text} {fix}")
    return by_column


def _fraction_complete(diets: _Diets) -> float:
    """Return the fraction of the diets that sum to about 1 or 100."""
    sums = [math.fsum(diet.values()) for diet in diets.values() if diet]
    return sum(abs(total - 1) < 0.06 or abs(total - 100) < 6 for total in sums) / max(len(sums), 1)
