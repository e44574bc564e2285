"""Read Rpath's diet file: a row for each prey and for Import, and a column for each predator."""

from collections.abc import Collection

from ecobox.io.files import file_error
from ecobox.io.notes import name_all
from ecobox.io.rpath.named_columns import (
    find_name,
    list_free_columns,
    use_named_column,
    use_row_numbers,
)
from ecobox.io.tables import Field, Fields, Names, Table, header_key, is_blank
from ecobox.model import SUM_TOLERANCE, find_repeats, name_part
from ecobox.text import did_you_mean, list_names, quote

# The label of each row or column, by its position.
_Labels = dict[int, str]


def read_diets(table: Table, groups: dict[str, Fields], fleets: Collection[str]) -> None:
    """Add each diet to its group. Faults go to the table's problems."""
    names = Names(groups)
    label = _find_prey_column(table, names)
    table.use_column(label, "prey")
    use_row_numbers(table, groups)
    columns = _find_predator_columns(table, names)
    rows = _find_prey_rows(table, label, names, columns, Names(fleets))
    known_rows, known_columns = _find_known(rows, names), _find_known(columns, names)
    import_rows = _find_imports(rows, known_rows)
    detritus = {name for name, group in groups.items() if group["kind"] == "detritus"}
    eaters = {names.find(columns[c]) for c in columns if _has_proportions(table, [c], rows)}
    has_detritus_row = any(names.find(label) in detritus for label in rows.values())
    if _find_imports(columns, known_columns) or (eaters & detritus and not has_detritus_row):
        text = "the diet matrix is transposed. Put prey in rows and predators in columns."
        raise file_error(table.path, text)
    table.omit_summary_rows(rows, columns, [*known_rows, *import_rows], are_expected=True)
    rows = {row: label for row, label in rows.items() if row not in table.omitted_rows}
    table.omit_summary_columns(columns, rows, known_columns)
    table.read_rows.update(rows)
    rows = {row: label for row, label in rows.items() if row not in import_rows}
    columns = {c: label for c, label in columns.items() if c not in table.omitted_columns}
    living = [name for name in groups if name not in detritus]
    prey = _match_groups(table, rows.values(), names, list(groups), "row")
    predators = _match_groups(table, columns.values(), names, living, "column")
    # An unknown prey is already reported. Counted as import, it does not spoil the diet's sum too.
    prey_of = dict(zip(rows, prey, strict=True)) | dict.fromkeys(import_rows)
    for predator, column in zip(predators, columns, strict=True):
        if predator is not None:
            use_named_column(table, column, predator, Field(f"diet of {predator}", ""))
            _read_diet(table, column, prey_of, groups[predator], name_part("group", predator))


def _read_diet(
    table: Table, column: int, prey_of: dict[int, str | None], group: Fields, where: str
) -> None:
    """Read one column into `group`. A row whose prey is None holds imported diet."""
    shares = {
        row: share
        for row, prey in prey_of.items()
        if (share := table.read_number(row, column, where, "diet" if prey else "diet_import"))
    }
    slack = sum(table.upper_limits.get((row, column), 0) for row in shares) / 2
    total = sum(shares.values())
    scale = 1 / total if slack and total > 0 and abs(total - 1) <= slack + SUM_TOLERANCE else 1
    group["diet"] = {prey: x * scale for row, x in shares.items() if (prey := prey_of[row])}
    if group["kind"] in ("consumer", "mixotroph"):
        group["diet_import"] = sum(x * scale for row, x in shares.items() if not prey_of[row])


def _has_proportions(table: Table, columns: Collection[int], rows: Collection[int]) -> bool:
    cells = (table.rows[row][column] for row in rows for column in columns)
    return any(not is_blank(cell) and cell != "0" for cell in cells)


def _find_prey_column(table: Table, names: Names) -> int:
    """Find the column of prey names, which may come after a column of row numbers."""

    def count_names(column: int) -> tuple[int, bool]:
        found = {names.find(cell) for cell in {row[column] for row in table.rows} if cell}
        return len(found - {None}), bool(table.header[column])

    candidates = [c for c, heading in enumerate(table.header) if c < 2 or not names.find(heading)]
    column = max(candidates, key=count_names, default=None)
    if column is None or not count_names(column)[0]:
        raise file_error(table.path, "no row names a group. Give each prey's name in column 1.")
    return column


def _find_predator_columns(table: Table, names: Names) -> _Labels:
    """Find the columns that have a group's name or numbers, each with its heading less any unit."""
    columns = {}
    for column in list_free_columns(table):
        if found := find_name(heading := table.header[column], names):
            columns[column] = found.name if found.remarks else heading
        elif column == 0:
            table.omit_column(column, "stands before the names of the prey")
        elif table.has_numbers(column) or header_key(heading) == "import":
            columns[column] = heading
    return columns


def _find_prey_rows(
    table: Table, label: int, names: Names, columns: _Labels, fleets: Names
) -> _Labels:
    """Find the rows that are meant for prey, and leave out footnotes and empty rows of fleets."""
    rows = {}
    for row, cells in enumerate(table.rows):
        if names.find(name := cells[label]) or _has_proportions(table, columns, [row]):
            rows[row] = name
        elif is_blank(name) or fleets.find(name) or header_key(name) in ("import", "imports"):
            table.omit_row(row, "is empty", is_expected=True)
        elif any(cells[column] for column in columns):
            rows[row] = name
    return rows


def _find_known(labels: _Labels, names: Names) -> set[int]:
    """Find each group's own row or column. Another one with its name can be Import or a total."""
    known: dict[str | None, int] = {}
    for position, label in sorted(labels.items(), key=lambda item: names.find(item[1]) != item[1]):
        known.setdefault(names.find(label), position)
    return {position for name, position in known.items() if name}


def _find_imports(labels: _Labels, known: Collection[int]) -> list[int]:
    others = (position for position in labels if position not in known)
    return [i for i in others if header_key(labels[i]) in ("import", "imports")]


def _match_groups(
    table: Table,
    labels: Collection[str],
    names: Names,
    order: list[str],
    noun: str,
) -> list[str | None]:
    """Find the group for each row or column label: by name, or else by its place in `order`."""
    found = [names.find(label) for label in labels]
    unknown = [label for label, name in zip(labels, found, strict=True) if name is None]
    is_in_order = all(name in (None, due) for name, due in zip(found, order, strict=False))
    if unknown and is_in_order and len(labels) == len(order):
        meant = list_names(due for due, name in zip(order, found, strict=True) if name is None)
        text = f"ecobox matched {name_all(noun, unknown)} to {meant} by position, as Rpath does."
        table.notes.append(f"in {table.path.name}, {text}")
        return list(order)
    for label in unknown[:100]:
        hint = did_you_mean(label, order, "Add it to the model file, or remove it here.")
        subject = f"a {noun} with no name" if is_blank(label) else f"the {noun} {quote(label)}"
        table.add_problem(f"{subject} is not a group. {hint}")
    for name in find_repeats(filter(None, found)):
        text = f"the group has two {noun}s. Keep only one of them."
        table.add_problem(text, name_part("group", name), "diet")
    return found
