"""A diet grid: a matrix either way round, or rows of predator, prey and share."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence

from ecobox.io.files import file_error
from ecobox.io.grids.grid import Grid, Labels
from ecobox.io.tables import Sheet, Table, header_key, is_total
from ecobox.model import name_part
from ecobox.text import did_you_mean, quote

# No name has a control character.
IMPORT = "\0import"
Diets = dict[str, dict[str, float]]
_IMPORTS = ("import", "imports", "dietimport", "imported")
_PREDATOR = ("predator", "consumer", "pred", "predatorname")
_PREY = ("prey", "food", "resource", "preyname")
_SHARE = ("share", "proportion", "diet", "fraction", "percent", "percentage", "value", "dc", "")


def read_diets(sheet: Sheet, labels: Labels, notes: list[str]) -> tuple[Diets, Table]:
    """By predator, then prey or IMPORT."""
    if layout := sheet.find_header(lambda cells: _is_list_header(cells, labels)):
        table = sheet.table(layout)
        return _from_list(Grid(table, 0), labels), table
    grid = labels.grid_in(sheet, "prey")
    by_column = _from_matrix(grid, labels, notes)
    by_row: Diets = defaultdict(dict)
    for column, shares in by_column.items():
        for row, share in shares.items():
            by_row[row][column] = share
    return dict(by_row) if _is_transposed(grid, by_column, by_row, notes) else by_column, grid.table


def _is_list_header(cells: Sequence[str], labels: Labels) -> bool:
    keys = set(map(header_key, cells))
    if sum(map(bool, cells)) < 3 or sum(bool(labels.find(cell)) for cell in cells[:12]) > 1:
        return False
    return not (keys.isdisjoint(_PREDATOR) or keys.isdisjoint(_PREY))


def _from_list(grid: Grid, labels: Labels) -> Diets:
    table = grid.table
    pair = [table.column(*_PREDATOR) or 0, table.column(*_PREY) or 0]
    others = [c for c in range(len(table.header)) if c not in pair and table.holds_numbers(c)]
    named = [c for c in others if table.header[c] and header_key(table.header[c]) in _SHARE]
    if len(named or others) != 1:
        raise file_error(table.path, "beside predator and prey, it needs one column named share.")
    diets: Diets = defaultdict(dict)
    eater = ""
    for row, cells in enumerate(table.rows):
        eater, food = cells[pair[0]] or eater, cells[pair[1]]  # a blank repeats the one above
        predator, prey = (labels.find(x) or labels.by_number.get(x) for x in (eater, food))
        prey = prey or (IMPORT if header_key(food) in _IMPORTS else None)
        line = f"line {table.lines[row]}"
        if not prey and (is_total(food) or is_total(eater) or not any(cells[1:]) or not eater):
            continue
        if predator is None or prey is None:
            unknown = food if predator else eater
            hint = did_you_mean(unknown, labels.names, "Add it to the basic input, or remove it.")
            grid.complain(f"{line} names {quote(unknown)}, which is not a group. {hint}")
        elif prey in diets[predator]:
            grid.complain(f"{line} has {quote(eater)} eat {quote(food)} a second time; keep one.")
        elif share := grid.amount(row, (named or others)[0], name_part("group", predator), "diet"):
            diets[predator][prey] = share
    return dict(diets)


def _from_matrix(grid: Grid, labels: Labels, notes: list[str]) -> Diets:
    rows = [
        (IMPORT if name[0] == "\0" else name, row) for name, row in labels.rows_of(grid, _IMPORTS)
    ]
    # The grid's own numbers count before those of the basic input, which can be in another order.
    by_number = {grid.number_of(row): name for name, row in rows if grid.number_of(row).isdigit()}
    by_number = {
        n: name for n, name in labels.by_number.items() if name not in by_number.values()
    } | by_number
    diets: Diets = {}
    for column, heading in grid.headings.items():
        name = labels.find(heading) or by_number.get(
            re.split(r"[.:) ]", heading.removeprefix("X"))[0]
        )
        if name is None or name in diets:
            name = IMPORT if header_key(heading) in _IMPORTS else name
            if is_total(heading):
                continue
        if name is None and not grid.table.holds_numbers(column):
            notes.append(f"the column {quote(heading)} of {grid.table.path.name} was left out.")
        elif name is None:
            hint = did_you_mean(heading, labels.names, "Head it with a group's name or number.")
            grid.complain(f"the column {quote(heading)} is not a group. {hint}")
        elif name in diets:
            grid.complain(f"{quote(name)} has two columns; keep one.")
        else:
            where = name_part("group", name)
            shares = ((prey, grid.amount(row, column, where, "diet")) for prey, row in rows)
            diets[name] = {prey: share for prey, share in shares if share}
    return diets


def _is_transposed(grid: Grid, by_column: Diets, by_row: Diets, notes: list[str]) -> bool:
    """The corner says what the rows are. Otherwise the sums do, or nothing does."""
    corner = header_key(grid.table.header[grid.label])
    down, across = _whole_share(by_column), _whole_share(by_row)
    says_prey = corner.startswith(_PREY) or IMPORT in by_row
    if IMPORT in by_column or (corner.startswith(_PREDATOR) and "prey" not in corner):
        return True
    if across > max(down, 0.75) and across - down > 0.2:
        if says_prey:
            text = "its rows are named as prey, but it is they that sum to 1: it seems transposed."
            raise file_error(grid.table.path, f"{text} Put prey in rows and predators in columns.")
        notes.append(f"the rows of {grid.table.path.name} sum to 1, so each was taken as a diet.")
        return True
    if (
        across == down == 1
        and not says_prey
        and by_row != {k: v for k, v in by_column.items() if v}
    ):
        raise file_error(
            grid.table.path,
            "both its rows and its columns sum to 1, so it could be transposed. Write Prey in its "
            "top left cell if the rows are prey, or Predator if they are predators.",
        )
    return False


def _whole_share(diets: Diets) -> float:
    sums = [math.fsum(shares.values()) for shares in diets.values() if shares]
    return sum(abs(total - 1) < 0.06 or abs(total - 100) < 6 for total in sums) / max(len(sums), 1)
