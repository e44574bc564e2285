"""Read Rpath's pedigree file, which gives the range of each input as a proportion of its value."""

from pathlib import Path

from ecobox.errors import Problem
from ecobox.io.rpath.layout import HEADERS
from ecobox.io.tables import Account, Fields, Names, read_table
from ecobox.text import list_names

_SPELLINGS = {"biomass": ("biomass", "b"), "pb": ("pb",), "qb": ("qb",), "diet": ("diet",)}


def read_pedigree(path: Path, groups: Fields, fleets: Fields, account: Account) -> list[Problem]:
    """Add the pedigree to each group, and return the problems in the file.

    A group's catch gets the mean of its fleets' pedigrees, weighted by their catches.
    """
    table = read_table(
        path, HEADERS["pedigree"], "the columns Group, PB, QB and Diet", account, "Rpath pedigree"
    )
    names, label = Names(groups), table.find_column("group") or 0
    columns = {key: table.find_column(*spellings) for key, spellings in _SPELLINGS.items()}
    by_fleet = dict(zip(fleets, range((columns["diet"] or 0) + 1, len(table.header)), strict=False))
    found, unknown = {}, []
    for row, cells in enumerate(table.rows):
        if (name := names.find(cells[label])) is None:
            unknown += [cells[label]] if Names(fleets).find(cells[label]) is None else []
            continue
        ranges = {key: table.read_number(row, column) for key, column in columns.items()}
        pairs = [
            (sum(fleets[fleet][key].get(name, 0) for key in ("landings", "discards")), number)
            for fleet, column in by_fleet.items()
            if (number := table.read_number(row, column)) is not None
        ]
        if (total := sum(catch for catch, _ in pairs)) > 0:
            ranges["catch"] = round(sum(catch * number for catch, number in pairs) / total, 12)
        found[name] = {key: number for key, number in ranges.items() if number is not None}
    if unknown:
        account.notes.append(
            f"{table.path.name} names {list_names(unknown)}, which the model does not have."
        )
    # Rpath fills a new file with 1, so a file with nothing else holds no pedigree.
    if any(number != 1 for numbers in found.values() for number in numbers.values()):
        for name, numbers in found.items():
            groups[name]["pedigree"] = numbers
    return table.problems
