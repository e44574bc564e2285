"""Read the Diet composition grid: a matrix either way round, or a list of predators and prey."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence

from ecobox.io.files import file_error
from ecobox.io.grids.grid import Grid
from ecobox.io.grids.grid_set import GridSet
from ecobox.io.grids.labels import IMPORT, Labels
from ecobox.io.notes import describe_unread
from ecobox.io.tables import Table, header_key, is_total
from ecobox.model import name_part
from ecobox.text import did_you_mean, quote

# The proportions by predator, and then by prey or IMPORT.
_Diets = dict[str, dict[str, float]]
_IMPORTS = ("import", "imports", "dietimport", "imported")
_PREDATOR = ("predator", "consumer", "pred", "predatorname")
_PREY = ("prey", "food", "resource", "preyname")
_PROPORTION = (
    "share",
    "proportion",
    "diet",
    "fraction",
    "percent",
    "percentage",
    "value",
    "dc",
    "",
)


def read_diets(grids: GridSet, as_links: bool) -> None:
    """Add each diet to its group. With `as_links`, for a box model, only the prey are listed."""
    if table := grids.sheets["diet"].find_table(lambda cells: _is_list_header(cells, grids.labels)):
        grids.tables.append(table)
        diets = _read_list(table, grids.labels)
    else:
        grid = grids.open_grid("diet")
        diets = _orient_matrix(grid, _read_matrix(grid, grids.labels, grids.notes), grids.notes)
    for name, diet in diets.items():
        if diet and name != IMPORT:
            proportions = {prey: diet[prey] for prey in grids.groups if prey in diet}
            feeding = {"diet": proportions, "diet_import": diet.get(IMPORT, 0)}
            grids.groups[name] |= {"eats": list(proportions)} if as_links else feeding


def _is_list_header(cells: Sequence[str], labels: Labels) -> bool:
    keys = set(map(header_key, cells))
    if sum(map(bool, cells)) < 3 or sum(bool(labels.find(cell)) for cell in cells[:12]) > 1:
        return False
    return not (keys.isdisjoint(_PREDATOR) or keys.isdisjoint(_PREY))


def _read_list(table: Table, labels: Labels) -> _Diets:
    pair = [table.find_column(*_PREDATOR) or 0, table.find_column(*_PREY) or 0]
    others = [c for c in range(len(table.header)) if c not in pair and table.has_numbers(c)]
    named = [c for c in others if table.header[c] and header_key(table.header[c]) in _PROPORTION]
    if len(columns := named or others) != 1:
        text = "besides predator and prey, the table needs exactly one column named proportion."
        raise file_error(table.path, text)
    diets: _Diets = defaultdict(dict)
    grid, eater = Grid(table, 0), ""
    for row, (line, cells) in enumerate(zip(table.lines, table.rows, strict=True)):
        eater, food = cells[pair[0]] or eater, cells[pair[1]]  # a blank repeats the predator above
        predator, prey = map(labels.find_name_or_number, (eater, food))
        prey = prey or (IMPORT if header_key(food) in _IMPORTS else None)
        if not prey and (is_total(food) or is_total(eater) or not any(cells[1:]) or not eater):
            continue
        if predator is None or prey is None:
            table.add_problem(labels.describe_unknown(food if predator else eater, line))
        elif prey in diets[predator]:
            text = f"line {line} lists {quote(food)} as prey of {quote(eater)} a second time."
            table.add_problem(f"{text} Keep only one of the lines.")
        elif proportion := grid.read_number(row, columns[0], name_part("group", predator), "diet"):
            diets[predator][prey] = proportion
    return dict(diets)


def _read_matrix(grid: Grid, labels: Labels, notes: list[str]) -> _Diets:
    """Read each column as a diet."""
    table, rows = grid.table, list(labels.match_rows(grid, _IMPORTS))
    # The grid's own row numbers win over those of Basic input, which can be in another order.
    own = {number: name for name, row in rows if (number := grid.get_row_number(row)).isdigit()}
    by_number = {n: name for n, name in labels.by_number.items() if name not in own.values()} | own
    diets: _Diets = {}
    for column, heading in grid.headings.items():
        number = re.split(r"[.:) ]", heading.removeprefix("X"))[0]
        name = labels.find(heading) or by_number.get(number)
        if name is None or name in diets:
            name = IMPORT if header_key(heading) in _IMPORTS else name
            if is_total(heading):
                continue
        if name is None and not table.has_numbers(column):
            notes += describe_unread("column", [heading], table.path)
        elif name is None:
            hint = did_you_mean(heading, labels.names, "Use a group's name or number instead.")
            table.add_problem(f"the column {quote(heading)} is not a group. {hint}")
        elif name in diets:
            table.add_problem(f"{quote(name)} has two columns. Keep only one of them.")
        else:
            where = name_part("group", name)
            cells = ((prey, grid.read_number(row, column, where, "diet")) for prey, row in rows)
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
