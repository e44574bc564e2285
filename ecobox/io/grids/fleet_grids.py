"""Read a grid of landings, discards, discard mortality or prices, in any of its three layouts.

EwE has a column for each fleet. People also type a row for each fleet, or for each fleet and group.
"""

from collections.abc import Sequence

from ecobox.io.grids.catch_columns import match_fleet_columns, use_fleet_column
from ecobox.io.grids.grid import Grid
from ecobox.io.grids.grid_set import GridSet
from ecobox.io.grids.labels import Labels
from ecobox.io.grids.layout import FLEET_HEADINGS, NAME_HEADINGS
from ecobox.io.tables import (
    Field,
    Table,
    find_field,
    fold_unit_column,
    header_key,
    is_summary_label,
)
from ecobox.model import name_part, refuse_too_many
from ecobox.text import quote

# The numbers by fleet and key, such as ("Trawl", "landings"), and then by group.
FleetNumbers = dict[tuple[str, str], dict[str, float]]
_GROUP_HEADINGS = tuple(key for key in NAME_HEADINGS if key not in (*FLEET_HEADINGS, "name"))
_LIST_FIELDS = {
    "landings": Field("Landings", None, "landing landed"),
    "discards": Field("Discards", None, "discard discarded"),
    "discard_mortality": Field("Discard mortality", None, "discardmortalityrate mortality"),
    "prices": Field("Price", None, "offvesselprice marketprice"),
    "": Field("Value", None, "amount catch catches yield weight quantity"),
}


def read_fleet_grid(grids: GridSet, role: str) -> FleetNumbers:
    """Read the grid for `role`. Blanks and defaults are left out of the numbers."""
    sheet = grids.sheets[role]
    if table := sheet.find_table(lambda cells: _is_list_header(cells, grids)):
        return _read_list(grids, grids.use_table(role, table), role)
    grid = _find_fleets_in_rows(grids, role) or grids.labels.find_grid(sheet)
    table, rows = grids.use_table(role, grid.table), grids.labels.match_rows(grid)
    positions = [row for _, row in rows]
    columns = match_fleet_columns(grid, role, list(grids.fleets), positions, grids.units)
    refuse_too_many(len({name for name, _ in columns}), "fleet")
    table.read_rows.update(positions)
    numbers: FleetNumbers = {}
    for (fleet, own_key), column in columns.items():
        where = name_part("fleet", fleet)
        cells = {group: table.read_number(row, column, where, own_key) for group, row in rows}
        numbers[fleet, own_key] = {g: x for g, x in cells.items() if x is not None}
    return numbers


def _find_fleets_in_rows(grids: GridSet, role: str) -> Grid | None:
    """Transpose the table if its header names more groups than its first column does."""
    sheet, find, divide = grids.sheets[role], grids.labels.find, grids.labels.divide

    def is_header(cells: Sequence[str]) -> bool:
        return any(map(find, cells[1:])) and not any(
            cell[:1].isdigit() and not find(cell) for cell in cells
        )

    if sheet.has_heading("groupname") or not (table := sheet.find_table(is_header)):
        return None
    if not table.header[0] and header_key(table.header[1]) in FLEET_HEADINGS:
        for cells in (table.header, *table.rows):
            del cells[0]  # row numbers
    across = sum(bool(find(cell)) for cell in table.header[1:])
    down = max(sum(bool(find(row[c])) for row in table.rows) for c in range(len(table.header)))
    corner = header_key(table.header[0])
    if corner in _GROUP_HEADINGS or (across <= down and corner not in FLEET_HEADINGS):
        return None
    # A unit that follows every group's name holds for the whole table.
    groups = {c: found for c, cell in enumerate(table.header) if (found := divide(cell)) and c}
    if len(units := {found.remarks for found in groups.values()}) == 1 and (unit := units.pop()):
        table.captions = [f"({unit[0]})", *table.captions]
        table.header = [groups[c].name if c in groups else x for c, x in enumerate(table.header)]
    return Grid(table.transpose(), 0)


def _is_list_header(cells: Sequence[str], grids: GridSet) -> bool:
    keys = {header_key(cell) for cell in cells if cell not in grids.fleets}
    return len(cells) > 2 and bool(keys & set(FLEET_HEADINGS) and keys & set(_GROUP_HEADINGS))


def _read_list(grids: GridSet, table: Table, key: str) -> FleetNumbers:
    """Read a table with a row for each fleet and group."""
    group, fleet = (table.find_column(*keys) or 0 for keys in (_GROUP_HEADINGS, FLEET_HEADINGS))
    table.use_column(group, "Group")
    table.use_column(fleet, "Fleet")
    fold_unit_column(table)
    columns: dict[str, int] = {}
    for column, heading in enumerate(table.header):
        if found := find_field(heading, _LIST_FIELDS):
            own_key = found[0] or key
            if columns.setdefault(own_key, column) == column:
                use_fleet_column(table, column, own_key, "", found[1].remarks, grids.units)
    if not columns:
        table.add_problem(f"besides group and fleet, the table needs a column named {key}.")
    fleets, numbers, name = Labels("fleet", list(grids.fleets)), FleetNumbers(), ""
    labels = {
        row: next(filter(is_summary_label, (cells[fleet], cells[group])), cells[group])
        for row, cells in enumerate(table.rows)
    }
    certain = [
        row for row, label in labels.items() if grids.labels.find(label) or fleets.find(label)
    ]
    table.omit_summary_rows(labels, columns.values(), certain, are_expected=True)
    for row, cells in enumerate(table.rows):
        if row in table.omitted_rows:
            continue
        name = fleets.find(cells[fleet]) or cells[fleet] or name  # a blank repeats the one above
        caught = grids.labels.find_name_or_number(cells[group])
        if caught is None:
            table.add_problem(grids.labels.describe_unknown(table, row, cells[group]))
            continue
        for own_key, column in columns.items():
            by_group = numbers.setdefault((name, own_key), {})
            number = table.read_number(row, column, name_part("fleet", name), own_key)
            if number is not None and by_group.setdefault(caught, number) is not number:
                text = f"line {table.lines[row]} repeats {quote(caught)} for {quote(name)}."
                table.add_problem(f"{text} Give the values of one year, each only once.")
    refuse_too_many(len({name for name, _ in numbers}), "fleet")
    return numbers
