"""Read the fleets: their definitions, landings, discards, discard mortality and prices."""

from collections.abc import Sequence

from ecobox.io.grids.catch_columns import CatchColumns
from ecobox.io.grids.grid import build_defining_grid
from ecobox.io.grids.grid_set import GridSet
from ecobox.io.grids.layout import FLEET_GRIDS, FLEETS
from ecobox.io.notes import name_all
from ecobox.io.tables import header_key
from ecobox.model import duplicate_name_problem, name_part, refuse_too_many
from ecobox.text import list_names


def read_fleets(grids: GridSet, unit: str) -> None:
    """Read the fleets into `grids`. Catches must be in the biomass `unit`, per year."""
    if table := grids.open_table("fleets", _has_fleet_name, "a column named Fleet name"):
        grid = build_defining_grid(table)
        columns = grid.match_columns(FLEETS, grids.notes)
        for row in range(len(table.rows)):
            if (name := grid.get_name(row)) in grids.fleets:
                table.problems.append(duplicate_name_problem("fleet", name))
            grids.fleets[name] = grid.read_fields(row, columns, name_part("fleet", name))
    defined = list(grids.fleets)
    for role in FLEET_GRIDS:
        # For a model without fleets, EwE exports grids with nothing but group names.
        if grids.has_grid(role) and grids.sheets[role].find_header(_has_more_than_a_name):
            _read_fleet_grid(grids, role, unit)
    if defined and (new := [name for name in grids.fleets if name not in defined]):
        file = grids.sheets["fleets"].path.name
        grids.notes.append(f"ecobox added {name_all('fleet', new)}, which {file} does not list.")


def _has_fleet_name(cells: Sequence[str]) -> bool:
    return any(header_key(cell) in ("fleetname", "fleet", "name") for cell in cells)


def _has_more_than_a_name(cells: Sequence[str]) -> bool:
    return any(cells[1 + (not cells[0] or cells[0].isdigit()) :])


def _has_both_catches(cells: Sequence[str]) -> bool:
    return {"landings", "discards"} <= set(map(header_key, cells[1:]))


def _read_fleet_grid(grids: GridSet, role: str, unit: str) -> None:
    grid = grids.open_grid(role)
    table = grid.table
    if grids.sheets[role].find_header(_has_both_catches) and not _has_both_catches(table.header):
        fix = "Use one row, with headings such as Trawl landings and Trawl discards."
        table.add_problem(f"the header has two rows. {fix}")
    columns = CatchColumns(grid, role, list(grids.fleets), unit, grids.notes)
    refuse_too_many(len({name for name, _ in columns.found}), "fleet")
    rows, by_fleet = {} if table.problems else dict(grids.labels.match_rows(grid)), []
    for (name, key), column in columns.found.items():
        where, default = name_part("fleet", name), 1 if key == "discard_mortality" else 0
        numbers = {group: grid.read_number(row, column, where, key) for group, row in rows.items()}
        by_fleet.append({g: x for g, x in numbers.items() if x is not None and x != default})
        grids.fleets.setdefault(name, {}).setdefault(key, {}).update(by_fleet[-1])
    if columns.total is None or role not in ("landings", "discards"):
        return
    wrong = []
    for group, row in rows.items():
        total = table.read_number(row, columns.total) if table.has_number(row, columns.total) else 0
        if total and abs(sum(one.get(group, 0) for one in by_fleet) - total) > 0.1 * total + 0.001:
            wrong.append(group)
    if wrong:
        text = f"the fleets do not add up to the total for {list_names(wrong, most=4)}"
        grids.notes.append(f"in {table.path.name}, {text}. The numbers for each fleet are used.")
