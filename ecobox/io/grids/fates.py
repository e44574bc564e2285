"""Read the Detritus fate and Discard fate grids."""

from ecobox.io.grids.grid import Grid
from ecobox.io.grids.grid_set import GridSet
from ecobox.io.grids.labels import Labels
from ecobox.io.tables import Field, Names, convert_column, header_key, list_readings
from ecobox.model import name_part
from ecobox.text import did_you_mean


def read_fates(grids: GridSet) -> set[str]:
    """Add the fates to the groups and fleets. Return the detritus groups that have columns."""
    detritus: set[str] = set()
    for key, parts, labels in (
        ("detritus_fate", grids.groups, grids.labels),
        ("discard_fate", grids.fleets, Labels("fleet", list(grids.fleets))),
    ):
        if not grids.has_grid(key) or not parts:
            continue
        grid = grids.open_grid(key, labels)
        rows = labels.match_rows(grid)
        columns = _find_detritus_columns(grid, grids.labels, [row for _, row in rows])
        detritus.update(columns)
        for name, row in rows:
            if not grid.is_empty(row):
                where = name_part(labels.noun, name)
                table = grid.table
                table.read_rows.add(row)
                fate = {to: table.read_number(row, c, where, key) for to, c in columns.items()}
                whole = 100 if sum(filter(None, fate.values())) > 2 else 1
                parts[name][key] = {to: part / whole for to, part in fate.items() if part}
    # Papers list fleets under the groups, as "Trawl" or "Trawl fishery", in one table of fates.
    fleets = Names(grids.fleets)
    for name, group in grids.groups.items():
        fleet = fleets.find(name) or fleets.find(name.rpartition(" ")[0])
        if fleet and group.keys() - {"habitat_fraction"} == {"detritus_fate"}:
            grids.fleets[fleet].setdefault("discard_fate", group["detritus_fate"])
    return detritus


def drop_default_fates(grids: GridSet) -> None:
    """Remove each fate that is the same as the default, so that the model stays short."""
    detritus = [name for name, group in grids.groups.items() if group["kind"] == "detritus"]
    default = {detritus[0]: 1} if len(detritus) == 1 else None if detritus else {}
    for name, group in grids.groups.items():
        if group.get("detritus_fate") == ({} if name in detritus else default):
            group.pop("detritus_fate", None)
    for fleet in grids.fleets.values():
        if fleet.get("discard_fate") == default:
            fleet.pop("discard_fate", None)


def _find_detritus_columns(grid: Grid, labels: Labels, rows: list[int]) -> dict[str, int]:
    table, headings, columns = grid.table, grid.headings, dict[str, int]()
    exports = [c for c in headings if header_key(headings[c]) in ("export", "exported")][-1:]
    for column, heading in headings.items():
        found = labels.divide(heading)
        name = found.name if found else labels.by_number.get(heading)
        if name and name not in columns and column not in exports:
            columns[name] = column
            field = Field(f"Proportion that goes to {name}", "")
            convert_column(table, column, field, found.remarks if found else ())
    for column in exports:
        convert_column(
            table, column, Field("Export", ""), list_readings(headings[column])[0].remarks
        )
    table.omit_summary_columns(headings, rows, [*columns.values(), *exports])
    for column in exports:
        table.omit_column(column, "is what remains, which ecobox computes", is_expected=True)
    for column in headings.keys() - table.used_columns.keys() - table.omitted_columns.keys():
        if not grid.is_text(column) and not (
            table.is_empty_column(column) and not headings[column]
        ):
            hint = did_you_mean(headings[column], labels.names, "Name it after a detritus group.")
            text = f"{table.name_column(column)} is not a group, or repeats an earlier column."
            table.add_problem(f"{text} {hint}")
    return columns
