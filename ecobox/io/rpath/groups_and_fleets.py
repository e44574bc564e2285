"""Read Rpath's model file, which has a row for each group and each fleet."""

from ecobox.errors import EcoboxError, Problem
from ecobox.io.notes import describe_unread, name_all
from ecobox.io.rpath.layout import MODEL_COLUMNS
from ecobox.io.tables import Account, Fields, Names, Table, header_key, is_blank, is_summary_label
from ecobox.model import duplicate_name_problem, name_part, refuse_too_many
from ecobox.text import list_names, quote

# The position of each row or column, by its name.
_Positions = dict[str, int]
_KINDS = {0.0: "consumer", 1.0: "producer", 2.0: "detritus", 3.0: "fleet"}
_KEYS_OF_KIND = {
    "producer": ("biomass", "pb", "ee", "accumulation"),
    "detritus": ("biomass", "pb", "detritus_import"),
    "consumer": ("biomass", "pb", "qb", "ee", "pq", "accumulation", "unassimilated"),
}


def read_groups_and_fleets(table: Table, account: Account) -> tuple[Fields, Fields]:
    """Read the groups and the fleets, each by name. Faulty cells go to the table's problems."""
    headings = {"group": ("Group",), "type": ("Type",)} | MODEL_COLUMNS
    found = {key: table.find_column(*map(header_key, names)) for key, names in headings.items()}
    if absent := [headings[key][0] for key, column in found.items() if column is None]:
        fix = "Every column of Rpath's model file must be present, even if it is empty."
        raise EcoboxError(f"the file lacks {name_all('column', absent)}. {fix}")
    columns = {key: column for key, column in found.items() if column is not None}
    group_rows, fleet_rows, types = _sort_rows(table, columns["group"], columns["type"], account)
    detritus = [name for name in group_rows if types[name] == 2]
    others = [c for c in range(len(table.header)) if c not in columns.values()]
    if others[:1] == [0] and header_key(table.header[0]) in ("", "x", "v1", "no"):
        others.pop(0)  # row numbers
    fates, landings, discards = _split_columns(table, others, detritus, list(fleet_rows), account)

    def read_fate(row: int, where: str, key: str) -> dict[str, float]:
        return {to: x for to, c in fates.items() if (x := table.read_number(row, c, where, key))}

    def read_catch(column: int, where: str, key: str) -> dict[str, float]:
        return {
            g: x for g, r in group_rows.items() if (x := table.read_number(r, column, where, key))
        }

    groups, fleets = {}, {}
    for name, row in group_rows.items():
        where = name_part("group", name)
        groups[name] = _read_group(table, row, columns, types[name], where, account)
        groups[name]["detritus_fate"] = read_fate(row, where, "detritus_fate")
    for name, row in fleet_rows.items():
        where = name_part("fleet", name)
        fleets[name] = {
            "landings": read_catch(landings[name], where, "landings"),
            "discards": read_catch(discards[name], where, "discards"),
            "discard_fate": read_fate(row, where, "discard_fate"),
        }
    return groups, fleets


def _read_group(
    table: Table, row: int, columns: _Positions, code: float, where: str, account: Account
) -> Fields:
    """Read the inputs for this Type of group. Values that Rpath ignores may be invalid."""
    kind = _KINDS.get(code, "mixotroph")
    keys = _KEYS_OF_KIND.get(kind, _KEYS_OF_KIND["consumer"])
    numbers = {key: table.read_number(row, columns[key], where, key) for key in keys}
    group: Fields = {key: number for key, number in numbers.items() if number is not None}
    if group.get("pq") == 0:
        del group["pq"]
    if group.get("ee", 0) > 1 and "biomass" in group and "pb" in group:
        account.notes.append(
            f"{where}: its EE of {group.pop('ee'):g} is recomputed from Biomass and PB."
        )
    feeding = (table.read_number(row, columns[key], where, key) for key in ("qb", "unassimilated"))
    if kind == "producer" and all(feeding):
        account.notes.append(
            f"{where}: a producer's QB is not used, whereas Rpath makes detritus from it."
        )
    if "unassimilated" in keys:
        group.setdefault("unassimilated", 0.0)
    return group | {"kind": kind} | ({"producer_share": code} if kind == "mixotroph" else {})


def _sort_rows(
    table: Table, name_column: int, type_column: int, account: Account
) -> tuple[_Positions, _Positions, dict[str, float]]:
    """Return the rows of the groups, the rows of the fleets, and the Type of each group."""
    rows: dict[str, _Positions] = {"group": {}, "fleet": {}}
    types, untyped = {}, []
    for row, cells in enumerate(table.rows):
        name, line = cells[name_column], table.lines[row]
        is_last = row == len(table.rows) - 1 and f"{name}.disc" not in table.header
        is_sum = is_summary_label(name) and (is_last or is_blank(cells[type_column]))
        if all(map(is_blank, cells[1:])) or is_sum:
            account.notes.append(f"{table.name_line(row)} is not a group, and was not read.")
            continue
        code = table.read_number(row, type_column, name_part("group", name), "kind")
        if code is None or not (code in _KINDS or 0 < code < 1):
            text = f"line {line} has {quote(cells[type_column])} for its Type. Give 0 (consumer), "
            text += "1 (producer), 2 (detritus), 3 (fleet), or between 0 and 1 for a mixotroph."
            untyped.append(Problem(text, name_part("group", name)))
            continue
        noun = "fleet" if code == 3 else "group"
        if name in rows[noun]:
            name = f"{name} (line {line})"
            table.problems.append(duplicate_name_problem(noun, name))
        rows[noun][name] = row
        if noun == "group":
            types[name] = code
    if not table.rows or not all(cells[name_column] for cells in table.rows if cells[type_column]):
        raise EcoboxError("every row under the header needs a name in the column Group.")
    for noun, found in rows.items():
        refuse_too_many(len(found), noun)
    if untyped:  # without every Type, the columns of detritus groups and fleets cannot be told
        raise EcoboxError(*untyped)
    return rows["group"], rows["fleet"], types


def _split_columns(
    table: Table, columns: list[int], detritus: list[str], fleets: list[str], account: Account
) -> list[_Positions]:
    """Find the columns of fates, landings and discards: by position, unless their names differ."""
    needed = len(detritus) + 2 * len(fleets)
    count = f"the file has {len(columns)} columns after DetInput, but needs {needed}"
    if len(columns) < needed:
        order = (
            "one for each detritus group, then each fleet's landings, then each fleet's discards"
        )
        raise EcoboxError(f"{count}: {order}.")
    headings = Names(table.header[column] for column in columns)
    column_of = {table.header[column]: column for column in reversed(columns)}
    blocks, start = [], 0
    for names, suffix in ((detritus, ""), (fleets, ""), (fleets, ".disc")):
        block = dict(zip(names, columns[start:], strict=False))
        start += len(names)
        by_name = {name: column_of[h] for name in names if (h := headings.find(name + suffix))}
        if len(set(by_name.values())) == len(names) and by_name != block:
            text = f"the columns for {list_names(names)} in {table.path.name} were matched by name."
            account.notes.append(
                f"{text} Rpath matches them by position, and would give other results."
            )
            block = by_name
        blocks.append(block)
    used = {column for block in blocks for column in block.values()}
    extra = {column: table.header[column] for column in columns if column not in used}
    if any(map(table.has_numbers, extra)):
        fix = f"Remove {name_all('column', extra.values())}, or add the missing rows."
        raise EcoboxError(f"{count} for its detritus groups and fleets. {fix}")
    account.notes += describe_unread("column", extra.values())
    return blocks
