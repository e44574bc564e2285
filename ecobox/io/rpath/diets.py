"""Read Rpath's diet file: a row for each prey and for Import, and a column for each predator."""

from collections.abc import Collection
from pathlib import Path

from ecobox.errors import Problem
from ecobox.io.files import file_error
from ecobox.io.notes import describe_unread, name_all
from ecobox.io.rpath.layout import HEADERS
from ecobox.io.tables import (
    Account,
    Fields,
    Names,
    Table,
    header_key,
    is_blank,
    is_summary_label,
    read_table,
)
from ecobox.model import find_repeats, name_part
from ecobox.text import did_you_mean, list_names, quote


def read_diets(path: Path, groups: dict[str, Fields], account: Account) -> list[Problem]:
    """Add each diet to its group, and return the problems in the file."""
    table = read_table(
        path, HEADERS["diet"], "a column Group, then one for each predator", account, "Rpath diets"
    )
    names = Names(groups)
    label = _find_prey_column(table, names)
    prey_labels = {
        row: cells[label]
        for row, cells in enumerate(table.rows)
        if sum(map(bool, cells)) > 1 or names.find(cells[label])
    }
    rows, import_rows = _split_off_imports(prey_labels, names)
    headings = {}
    for column, heading in enumerate(table.header):
        if column == label or (column == 0 and not names.find(heading)):
            continue
        if names.find(heading) or table.has_numbers(column) or header_key(heading) == "import":
            headings[column] = heading
        elif heading:
            account.notes += describe_unread("column", [heading], table.path)
    columns, import_columns = _split_off_imports(headings, names)
    detritus = {name for name, group in groups.items() if group["kind"] == "detritus"}
    eaters = {names.find(headings[c]) for c in columns if _has_proportions(table, c)}
    has_detritus_row = any(names.find(label) in detritus for label in rows.values())
    if import_columns or (eaters & detritus and not has_detritus_row):
        text = "the diet matrix is transposed. Put prey in rows and predators in columns."
        raise file_error(table.path, text)
    living = [name for name in groups if name not in detritus]
    prey = _match_groups(table, rows.values(), names, list(groups), "row", account)
    predators = _match_groups(table, columns.values(), names, living, "column", account)
    # An unknown prey is already reported. Counted as import, it does not spoil the diet's sum too.
    import_rows += [row for row, name in zip(rows, prey, strict=True) if name is None]
    for predator, column in zip(predators, columns, strict=True):
        if predator is None:
            continue
        where, group = name_part("group", predator), groups[predator]
        group["diet"] = {
            name: proportion
            for name, row in zip(prey, rows, strict=True)
            if name and (proportion := table.read_number(row, column, where, "diet"))
        }
        if group["kind"] in ("consumer", "mixotroph"):
            imports = (table.read_number(row, column, where, "diet_import") for row in import_rows)
            group["diet_import"] = sum(filter(None, imports))
    return table.problems


def _has_proportions(table: Table, column: int) -> bool:
    return any(not is_blank(row[column]) and row[column] != "0" for row in table.rows)


def _find_prey_column(table: Table, names: Names) -> int:
    """Find the column of prey names, which may come after a column of row numbers."""
    candidates = [c for c, heading in enumerate(table.header) if c < 2 or not names.find(heading)]
    column = max(candidates, key=lambda c: sum(bool(names.find(row[c])) for row in table.rows))
    if not any(names.find(row[column]) for row in table.rows):
        raise file_error(table.path, "no row names a group. Give each prey's name in column 1.")
    return column


def _split_off_imports(labels: dict[int, str], names: Names) -> tuple[dict[int, str], list[int]]:
    """Return the labels meant for groups, and the positions of those for imported diet."""
    of_groups, imports = dict[int, str](), []
    for position, label in labels.items():
        is_group, is_import = names.find(label), header_key(label) in ("import", "imports")
        if is_import and (not is_group or label in of_groups.values()):
            imports.append(position)
        elif is_group or not is_summary_label(label):
            of_groups[position] = label
    return of_groups, imports


def _match_groups(
    table: Table,
    labels: Collection[str],
    names: Names,
    order: list[str],
    noun: str,
    account: Account,
) -> list[str | None]:
    """Find the group for each row or column label: by name, or else by its place in `order`."""
    found = [names.find(label) for label in labels]
    unknown = [label for label, name in zip(labels, found, strict=True) if name is None]
    is_in_order = all(name in (None, due) for name, due in zip(found, order, strict=False))
    if unknown and is_in_order and len(labels) == len(order):
        meant = list_names(due for due, name in zip(order, found, strict=True) if name is None)
        text = f"ecobox matched {name_all(noun, unknown)} to {meant} by position, as Rpath does."
        account.notes.append(f"in {table.path.name}, {text}")
        return list(order)
    for label in unknown[:100]:
        hint = did_you_mean(label, order, "Add it to the model file, or remove it here.")
        subject = f"a {noun} with no name" if is_blank(label) else f"the {noun} {quote(label)}"
        table.add_problem(f"{subject} is not a group. {hint}")
    for name in find_repeats(filter(None, found)):
        text = f"the group has two {noun}s. Keep only one of them."
        table.add_problem(text, name_part("group", name), "diet")
    return found
