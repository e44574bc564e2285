"""Rpath's pedigree file: how far each input may be off, as a share of it."""

from typing import Any

from ecobox.io.tables import Names, Table
from ecobox.text import list_names

_SPELLINGS = {"biomass": ("biomass", "b"), "pb": ("pb",), "qb": ("qb",), "diet": ("diet",)}


def read_pedigree(
    table: Table, groups: dict[str, dict[str, Any]], fleets: dict[str, Any], notes: list[str]
) -> None:
    """A group's catch gets the mean of its fleets' pedigrees, weighted by their catches."""
    names, label = Names(groups), table.column("group") or 0
    columns = {key: table.column(*spellings) for key, spellings in _SPELLINGS.items()}
    by_fleet = dict(zip(fleets, range((columns["diet"] or 0) + 1, len(table.header)), strict=False))
    found, strangers = {}, []
    for row, cells in enumerate(table.rows):
        if (name := names.find(cells[label])) is None:
            strangers += [cells[label]] * (Names(fleets).find(cells[label]) is None)
            continue
        numbers = {key: table.number(row, c) for key, c in columns.items() if c is not None}
        pairs = [
            (sum(fleets[fleet][key].get(name, 0) for key in ("landings", "discards")), number)
            for fleet, column in by_fleet.items()
            if (number := table.number(row, column)) is not None
        ]
        if (total := sum(catch for catch, _ in pairs)) > 0:
            numbers["catch"] = round(sum(catch * number for catch, number in pairs) / total, 12)
        found[name] = {key: number for key, number in numbers.items() if number is not None}
    if strangers:
        notes.append(f"{table.path.name} names {list_names(strangers)}, which is not in the model.")
    # Rpath fills a new file with 1.
    if any(number != 1 for numbers in found.values() for number in numbers.values()):
        for name, ranges in found.items():
            groups[name]["pedigree"] = ranges
