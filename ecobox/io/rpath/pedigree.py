"""Read Rpath's pedigree file, which gives the range of each input as a proportion of its value."""

from ecobox.io.rpath.named_columns import (
    find_name,
    list_free_columns,
    list_input_columns,
    use_named_column,
    use_row_numbers,
)
from ecobox.io.tables import Field, Fields, Names, Table, match_columns
from ecobox.model import name_part

_FIELDS = {
    "biomass": Field("Biomass", "", "b"),
    "pb": Field("PB", ""),
    "qb": Field("QB", ""),
    "diet": Field("Diet", ""),
}


def read_pedigree(table: Table, groups: Fields, fleets: Fields) -> None:
    """Add the pedigree to each group. Faults go to the table's problems.

    A group's catch gets the mean of its fleets' pedigrees, weighted by their catches.
    """
    names, fleet_names, label = Names(groups), Names(fleets), table.find_column("group") or 0
    table.use_column(label, "Group")
    use_row_numbers(table, fleets)
    own = ["B", *(field.title for field in _FIELDS.values())][int("Biomass" in table.header) :]
    columns = match_columns(table, _FIELDS, list_input_columns(table, fleets, own))
    by_fleet, found = _match_fleets(table, list(fleets)), dict[str, dict[str, float]]()
    for row, cells in enumerate(table.rows):
        name = names.find(cells[label])
        if name is None or name in found:
            is_fleet = bool(fleet_names.find(cells[label]))
            reason = "repeats a group" if name else "names no group of the model"
            table.omit_row(row, "is a fleet" if is_fleet else reason, is_fleet)
            continue
        where = name_part("group", name)
        ranges = {key: table.read_number(row, c, where, "pedigree") for key, c in columns.items()}
        pairs = [
            (sum(fleets[fleet][key].get(name, 0) for key in ("landings", "discards")), number)
            for fleet, column in by_fleet.items()
            if (number := table.read_number(row, column, where, "pedigree")) is not None
        ]
        if (total := sum(catch for catch, _ in pairs)) > 0:
            ranges["catch"] = round(sum(catch * number for catch, number in pairs) / total, 12)
        found[name] = {key: number for key, number in ranges.items() if number is not None}
    # Rpath fills a new file with 1, so a file with nothing else holds no pedigree.
    if any(number != 1 for numbers in found.values() for number in numbers.values()):
        for name, numbers in found.items():
            groups[name]["pedigree"] = numbers


def _match_fleets(table: Table, fleets: list[str]) -> dict[str, int]:
    """Claim a column for each fleet: by name, and for the fleets that are not named by position."""
    names, columns, by_fleet = Names(fleets), list_free_columns(table), dict[str, int]()
    for column in columns:
        if found := find_name(table.header[column], names):
            by_fleet.setdefault(found.name, column)
    rest = [c for c in columns if c not in by_fleet.values()]
    rest = [c for c in rest if table.has_numbers(c) or table.is_empty_column(c)]
    by_fleet |= dict(zip([fleet for fleet in fleets if fleet not in by_fleet], rest, strict=False))
    for fleet, column in by_fleet.items():
        use_named_column(table, column, fleet, Field(f"catch of {fleet}", ""))
    return by_fleet
