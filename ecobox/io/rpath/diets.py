"""Rpath's diet matrix: prey in rows, then Import; a column for each living group."""

from collections.abc import Sequence
from typing import Any

from ecobox.errors import Problem
from ecobox.io.files import file_error
from ecobox.io.tables import Names, Table, header_key, is_blank, is_total
from ecobox.model import find_repeats, name_part
from ecobox.text import did_you_mean, list_names, quote


def read_diets(table: Table, groups: dict[str, dict[str, Any]], notes: list[str]) -> None:
    """Add each diet to its group."""
    names = Names(groups)
    label = _label_column(table, names)
    filled = {
        r: row[label]
        for r, row in enumerate(table.rows)
        if sum(map(bool, row)) > 1 or names.find(row[label])
    }
    rows, imports = _sort_out(filled, names)
    headings = {}
    for column, heading in enumerate(table.header):
        if column == label or (column == 0 and not names.find(heading)):
            continue
        if names.find(heading) or table.holds_numbers(column) or header_key(heading) == "import":
            headings[column] = heading
        elif heading:
            notes.append(f"the column {quote(heading)} of {table.path.name} was left out.")
    columns, misplaced = _sort_out(headings, names)
    pools = {name for name, group in groups.items() if group["kind"] == "detritus"}
    eaters = {names.find(headings[c]) for c in columns if _has_shares(table, c)}
    if misplaced or (eaters & pools and not pools & set(map(names.find, rows.values()))):
        raise file_error(table.path, "it is transposed. Put prey in rows and predators in columns.")
    living = [name for name, group in groups.items() if group["kind"] != "detritus"]
    prey = _match(table, list(rows.values()), names, list(groups), "row", notes)
    predators = _match(table, list(columns.values()), names, living, "column", notes)
    # A row that is no group's is already a problem; as import, it causes no second one in the sums.
    imports += [row for row, name in zip(rows, prey, strict=True) if name is None]
    for predator, column in zip(predators, columns, strict=True):
        if predator is None:
            continue
        where, group = name_part("group", predator), groups[predator]
        group["diet"] = {
            name: share
            for name, row in zip(prey, rows, strict=True)
            if name and (share := table.number(row, column, where, "diet"))
        }
        if group["kind"] in ("consumer", "mixotroph"):
            shares = (table.number(row, column, where, "diet_import") for row in imports)
            group["diet_import"] = sum(filter(None, shares))


def _has_shares(table: Table, column: int) -> bool:
    return any(not is_blank(row[column]) and row[column] != "0" for row in table.rows)


def _label_column(table: Table, names: Names) -> int:
    """The column of prey names, which may come after one of row numbers."""
    candidates = [c for c, heading in enumerate(table.header) if c < 2 or not names.find(heading)]
    label = max(candidates, key=lambda c: sum(bool(names.find(row[c])) for row in table.rows))
    if not any(names.find(row[label]) for row in table.rows):
        raise file_error(
            table.path, "no row is named for a group. Give each prey's name in column 1."
        )
    return label


def _sort_out(labels: dict[int, str], names: Names) -> tuple[dict[int, str], list[int]]:
    """The labels meant for groups, and the positions of those for imported food."""
    of_groups: dict[int, str] = {}
    imports = []
    for position, label in labels.items():
        is_import = header_key(label) in ("import", "imports")
        if names.find(label) and not (is_import and label in of_groups.values()):
            of_groups[position] = label
        elif is_import:
            imports.append(position)
        elif not is_total(label):
            of_groups[position] = label
    return of_groups, imports


def _match(
    table: Table,
    labels: Sequence[str],
    names: Names,
    in_order: list[str],
    what: str,
    notes: list[str],
) -> list[str | None]:
    """The group that each label stands for."""
    found = [names.find(label) for label in labels]
    strangers = [label for label, name in zip(labels, found, strict=True) if name is None]
    in_place = all(name in (None, due) for name, due in zip(found, in_order, strict=False))
    if strangers and in_place and len(labels) == len(in_order):
        meant = [due for due, name in zip(in_order, found, strict=True) if name is None]
        notes.append(
            f"in {table.path.name}, the {what} {list_names(strangers)} was "
            "taken by its position for "
            f"{list_names(meant)}, as Rpath does."
        )
        return list(in_order)
    for label in strangers[:100]:
        hint = did_you_mean(label, in_order, "Add it to the model file, or remove it here.")
        subject = f"a {what} with no name" if is_blank(label) else f"the {what} {quote(label)}"
        table.problems.append(Problem(f"{subject} is not a group. {hint}", file=str(table.path)))
    for name in find_repeats(filter(None, found)):
        text = f"it has two {what}s; keep one."
        table.problems.append(Problem(text, name_part("group", name), str(table.path), ("diet",)))
    return found
