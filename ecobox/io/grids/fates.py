"""Read the Detritus fate and Discard fate grids."""

from ecobox.io.grids.grid import Grid
from ecobox.io.grids.grid_set import GridSet
from ecobox.io.grids.labels import Labels
from ecobox.io.tables import Names, header_key, is_total
from ecobox.model import name_part
from ecobox.text import did_you_mean, quote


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
        columns = _find_detritus_columns(grid, grids.labels)
        detritus.update(columns)
        for name, row in labels.match_rows(grid):
            if not grid.is_empty(row):
                where = name_part(labels.noun, name)
                fate = {to: grid.read_number(row, c, where, key) for to, c in columns.items()}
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


def _find_detritus_columns(grid: Grid, labels: Labels) -> dict[str, int]:
    columns: dict[str, int] = {}
    headings = grid.headings
    for column in [c for c in headings if header_key(headings[c]) in ("export", "exported")][-1:]:
        del headings[column]
    for column, heading in headings.items():
        if (name := labels.find_name_or_number(heading)) and name not in columns:
            columns[name] = column
        elif not (is_total(heading) or grid.is_text(column)):
            hint = did_you_mean(heading, labels.names, "Name it after a detritus group.")
            text = f"the column {quote(heading)} is not a group, or repeats an earlier column."
            grid.table.add_problem(f"{text} {hint}")
    return columns
