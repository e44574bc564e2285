"""The grids of fleets, and of where waste and discards go."""

from collections.abc import Mapping, Sequence

from ecobox.io.files import file_error
from ecobox.io.grids import layout as grid_layout
from ecobox.io.grids.catches import catch_columns
from ecobox.io.grids.grid import Fields, Grid, Labels, grid_with_names
from ecobox.io.tables import Names, Sheet, Table, header_key, is_total
from ecobox.model import duplicate_name_problem, name_part, refuse_too_many
from ecobox.text import did_you_mean, list_names, quote


def read_fleets(
    sheets: Mapping[str, Sheet], groups: Labels, unit: str, tables: list[Table], notes: list[str]
) -> dict[str, Fields]:
    fleets = _defined(sheets["fleets"], tables, notes) if "fleets" in sheets else {}
    defined = list(fleets)
    for role in ("landings", "discards", "discard_mortality", "prices"):
        if not _is_given(sheets, role) or not _has_columns(sheets[role]):
            continue
        grid = groups.grid_in(sheets[role], "group")
        tables.append(grid.table)
        if sheets[role].find_header(_has_both_catches) and not _has_both_catches(grid.table.header):
            grid.complain(
                "its header has two rows. Make it one, as in Trawl landings, Trawl discards."
            )
        columns = catch_columns(grid, role, list(fleets), unit, notes)
        refuse_too_many(len({name for name, _ in columns.of}), "fleet")
        rows, added = {} if grid.table.problems else dict(groups.rows_of(grid)), []
        for (name, key), column in columns.of.items():
            numbers = {
                g: grid.amount(row, column, name_part("fleet", name), key)
                for g, row in rows.items()
            }
            default = 1 if key == "discard_mortality" else 0
            added.append({g: x for g, x in numbers.items() if x is not None and x != default})
            fleets.setdefault(name, {})[key] = fleets.get(name, {}).get(key, {}) | added[-1]
        if columns.total is not None and role in ("landings", "discards"):
            _check_totals(grid, rows, columns.total, added, notes)
    if defined and (new := [name for name in fleets if name not in defined]):
        notes.append(
            f"{list_names(new)} is not in {sheets['fleets'].path.name}, "
            "and is taken as a new fleet."
        )
    return fleets


def _is_given(sheets: Mapping[str, Sheet], role: str) -> bool:
    if role in sheets and not sheets[role].text.strip():
        raise file_error(sheets[role].path, "it is empty. Export it again, or remove it.")
    return role in sheets


def _has_both_catches(cells: Sequence[str]) -> bool:
    return {"landings", "discards"} <= set(map(header_key, cells[1:]))


def _has_columns(sheet: Sheet) -> bool:
    """A model without fleets has grids with nothing but names."""
    return bool(sheet.find_header(lambda row: any(row[1 + (not row[0] or row[0].isdigit()) :])))


def _defined(sheet: Sheet, tables: list[Table], notes: list[str]) -> dict[str, Fields]:
    layout = sheet.find_header(
        lambda row: any(header_key(c) in ("fleetname", "fleet", "name") for c in row)
    )
    if layout is None:
        notes.append(f"{sheet.path.name} has no column Fleet name, and was left behind.")
        return {}
    grid, fleets = grid_with_names(sheet.table(layout)), {}
    tables.append(grid.table)
    columns = grid.columns(grid_layout.FLEETS, notes)
    for row in range(len(grid.table.rows)):
        if (name := grid.name_of(row)) in fleets:
            grid.table.problems.append(duplicate_name_problem("fleet", name))
        fleets[name] = grid.fields(row, columns, name_part("fleet", name))
    return fleets


def _check_totals(
    grid: Grid, rows: Mapping[str, int], column: int, by_fleet: list[Fields], notes: list[str]
) -> None:
    odd = []
    for group, row in rows.items():
        stated = grid.table.number(row, column) if grid.table.holds_a_number(row, column) else 0
        added = sum(amounts.get(group, 0) for amounts in by_fleet)
        odd += [group] * bool(stated and abs(added - stated) > 0.1 * stated + 0.001)
    if odd:
        notes.append(
            f"in {grid.table.path.name}, the fleets do not add up to the total for "
            f"{list_names(odd, most=4)}. The fleets' numbers are used."
        )


def read_fates(
    sheets: Mapping[str, Sheet],
    labels: Labels,
    groups: Mapping[str, Fields],
    fleets: Mapping[str, Fields],
    tables: list[Table],
) -> list[str]:
    """Returns the pools, which are what these grids' columns are named for."""
    pools: dict[str, None] = {}
    for key, noun, parts in (("detritus_fate", "group", groups), ("discard_fate", "fleet", fleets)):
        if not _is_given(sheets, key) or not parts:
            continue
        sources = labels if parts is groups else Labels(list(fleets))
        grid = sources.grid_in(sheets[key], noun)
        tables.append(grid.table)
        columns = _pool_columns(grid, labels)
        pools |= dict.fromkeys(columns)
        for name, row in sources.rows_of(grid):
            if not grid.is_empty(row):
                shares = {
                    p: grid.amount(row, c, name_part(noun, name), key) for p, c in columns.items()
                }
                unit = 100 if sum(filter(None, shares.values())) > 2 else 1
                parts[name][key] = {pool: share / unit for pool, share in shares.items() if share}
    _fates_of_fleets_typed_as_groups(groups, fleets)
    return list(pools)


def _pool_columns(grid: Grid, labels: Labels) -> dict[str, int]:
    columns: dict[str, int] = {}
    headings = grid.headings
    for column in [c for c in headings if header_key(headings[c]) in ("export", "exported")][-1:]:
        del headings[column]
    for column, heading in headings.items():
        pool = labels.find(heading) or labels.by_number.get(heading)
        if pool and pool not in columns:
            columns[pool] = column
        elif not (is_total(heading) or grid.is_text(column)):
            hint = did_you_mean(heading, labels.names, "Head it with a detritus group's name.")
            grid.complain(f"the column {quote(heading)} is not a group, or is repeated. {hint}")
    return columns


def _fates_of_fleets_typed_as_groups(
    groups: Mapping[str, Fields], fleets: Mapping[str, Fields]
) -> None:
    """Papers list fleets under the groups, as "Trawl" or "Trawl fishery", in one table of fates."""
    names = Names(fleets)
    for name, group in groups.items():
        fleet = names.find(name) or names.find(name.rpartition(" ")[0])
        if fleet and group.keys() - {"habitat_fraction"} == {"detritus_fate"}:
            fleets[fleet].setdefault("discard_fate", group["detritus_fate"])
