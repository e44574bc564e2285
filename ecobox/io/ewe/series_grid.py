"""Read EwE's layout for time series: the CSV file that it imports, and the grid that it exports."""

import re
from collections.abc import Sequence
from pathlib import Path

from ecobox.io.ewe.time_series import TYPE_CODES, EweSeries, to_long_form
from ecobox.io.files import file_error
from ecobox.io.tables import (
    PREVIEW_BYTES,
    Account,
    DateError,
    Fields,
    Names,
    Quantity,
    Table,
    YearMonth,
    drop_months_if_yearly,
    find_units,
    header_key,
    is_blank,
    is_long_header,
    is_summary_label,
    is_time,
    omit_undated_rows,
    parse_times,
    read_sheets,
    read_table,
    read_values,
    refuse_long_table,
)
from ecobox.model import FLEET_TYPES, FORCING_TYPES, SERIES_TYPES, Model, to_ecopath_inputs
from ecobox.text import did_you_mean, quote

# EwE's words for the codes. EwE reads "Z" as 4 and "F" as 5, so neither is accepted here.
_WORDS = {"biomassrel": 0, "biomassabs": 1, "biomassforcing": -1, "timeforcing": 2}
_WORDS |= {"fishingeffort": 3, "fishingmortality": 4, "totalmortality": 5, "catches": 6}
_WORDS |= {"catchesrel": 61, "catchesforcing": -6, "averageweight": 7}
_WORDS |= {"discardproportion": 10, "discardmortality": 11, "constanttotalmortality": -5}
_WORDS |= {"landings": 12, "discards": 13, "catchabilities": 14}
_WORDS |= {header_key(name): code for code, name in TYPE_CODES.items() if name != "f"}
_VARIANTS = {("biomass", "relative"): 0, ("biomass", "absolute"): 1, ("biomass", "forcing"): -1}
_VARIANTS |= {("catch", "relative"): 61, ("catch", "absolute"): 6, ("catch", "forcing"): -6}
_VARIANTS |= {("fishingmortality", "forcing"): 4, ("fishingmortality", "absolute"): 104}
# The labels of the rows above the values. Of two targets, the first is the fleet.
_LABELS = {
    "target": re.compile("pool|group|fleet|target|2nd|.*sec"),
    "type": re.compile("type|code|dat"),
    "weight": re.compile("weight"),
    "interval": re.compile("interval"),
    "unit": re.compile("unit"),
    "variant": re.compile("usage|scal"),
    "other": re.compile("index|image"),
}
_MAX_LABEL_ROWS = 12
_NUMBERED_NAME = re.compile(r"(\d{1,9})(?:\.0*|\s*[:.]\s*(.*))?")


def describe_quantity(kind: str, model: Model) -> Quantity:
    """Say what the values of a series of this type are. An index or unknown type has any unit."""
    key = "catch" if kind == "landings" else FORCING_TYPES.get(kind, kind)
    has_any_scale = key not in FORCING_TYPES.values()
    return Quantity(key, lambda: (model.unit, model.area_km2), has_any_scale)


def is_series_csv(path: Path) -> bool:
    """Tell whether a table has EwE's layout for time series, with rows for Pool code and Type."""
    for sheet in read_sheets(path, [], PREVIEW_BYTES):
        for rows in (rows[:_MAX_LABEL_ROWS] for rows in sheet.first_rows.values()):
            if any(is_long_header(row) and _has_labels_in_columns(row) for row in rows):
                return False
            if {"target", "type"} <= {_find_role(row[0]) for row in rows[1:] if row[1:]}:
                return True
    return False


def read_series_csv(path: Path, model: Model, account: Account) -> list[Fields]:
    """Read a table in EwE's layout, with a column for each series, as rows in long form."""

    def is_header(cells: Sequence[str]) -> bool:
        return len(cells) > 1 and header_key(cells[0]) in ("name", "title", "series", "year", "")

    table = read_table(path, is_header, "Name or Title in its first cell", account, "time series")
    refuse_long_table(table)
    model, roles = to_ecopath_inputs(model), _find_label_rows(table)
    columns = _find_series_columns(table, roles["type"][0])
    times, series = _read_times(table, roles, columns), []
    for column in columns:
        name, code = table.header[column], _read_type_code(table, roles, column)
        kind = TYPE_CODES.get(code, "")
        fleet, group = _read_targets(table, roles["target"], column, kind, model)
        table.use_column(column, "weight")  # before the column has a unit
        weight = next((table.read_number(row, column) for row in roles["weight"]), None)
        del table.used_columns[column]
        units = [cell for row in roles["unit"] if not is_blank(cell := table.rows[row][column])]
        if name not in (*model.groups, *model.fleets):
            units += find_units(name)
        meaning = f"{kind} of {' and '.join(filter(None, (fleet, group))) or 'all fleets'}"
        values = read_values(table, column, times, describe_quantity(kind, model), units, meaning)
        if not kind:  # `to_long_form` warns of these together
            table.omit_column(column, "is of a type that is not used", is_expected=True)
        points = [(times[row], value) for row, value in values.items()]
        series.append(EweSeries(name, code, weight, fleet, group, points))
    table.raise_problems()
    return list(to_long_form(series, account.notes))


def _has_labels_in_columns(cells: Sequence[str]) -> bool:
    return bool({"type", "kind", "group", "fleet"} & {*map(header_key, cells)})


def _find_role(label: str) -> str:
    return next((role for role, start in _LABELS.items() if start.match(label.casefold())), "")


def _find_label_rows(table: Table) -> dict[str, list[int]]:
    """Find the rows above the values, by what they give."""
    roles: dict[str, list[int]] = {role: [] for role in _LABELS}
    for row, cells in enumerate(table.rows[:_MAX_LABEL_ROWS]):
        role = _find_role(cells[0])
        # A row Scale with numbers is not EwE's, so it is left to be warned of.
        if role and not (role == "variant" and re.search(r"\d", "".join(cells))):
            roles[role].append(row)
            table.read_rows.add(row)
    if not (roles["type"] and roles["target"]):
        fix = "Put the row Name first, and the rows Pool code and Type under it."
        raise file_error(table.path, f"the rows above the values are not in EwE's order. {fix}")
    # "Data source" and "Date" begin like "Dat type".
    roles["type"].sort(key=lambda row: "type" not in table.rows[row][0].casefold())
    for row in roles["type"][1:]:
        table.omit_row(row, "is not a row of EwE's layout")
    table.use_column(0, "year")
    return roles


def _find_series_columns(table: Table, types: int) -> list[int]:
    columns = range(1, len(table.header))
    for column in columns:
        if is_blank(table.rows[types][column]) and table.has_numbers(column):
            table.omit_column(column, "has no type")
    return [column for column in columns if not is_blank(table.rows[types][column])]


def _read_times(
    table: Table, roles: dict[str, list[int]], columns: list[int]
) -> dict[int, YearMonth]:
    """Read the time of each row of values. A year that is written 12 times is its 12 months."""
    rows = [row for row in range(len(table.rows)) if row not in table.read_rows]
    is_monthly = _read_interval(table, roles["interval"], columns)
    _add_years_to_months(table, rows, bool(is_monthly))
    rows = omit_undated_rows(table, rows, 0, columns)
    try:
        times = parse_times([table.rows[row][0] for row in rows], are_months=False)
    except DateError as error:
        row = rows[error.position]
        text = f"line {table.lines[row]} starts with {quote(table.rows[row][0])}."
        raise file_error(table.path, f"{text} {error}") from None
    if is_monthly is None and len(times) > 1 and len(set(times[:12])) == 1:
        first = times[0][0] or 0
        times = [(first + i // 12, i % 12 + 1) for i in range(len(times))]
    elif is_monthly is None:
        times = drop_months_if_yearly(times)
    elif not is_monthly:
        times = [(year, None) for year, _ in times]
    elif not all(month for _, month in times):
        times = _count_months(table, [year or 0 for year, _ in times])
    return dict(zip(rows, times, strict=True))


def _add_years_to_months(table: Table, rows: list[int], is_monthly: bool) -> None:
    """Relabel the rows of a monthly grid, which gives January its year and other months a name.

    The names are in the user's language, so a name that is not known counts on from the row above.
    """
    january, year, month = None, "", 1
    for cells in (table.rows[row] for row in rows):
        if (label := cells[0]).isdecimal():
            january, year, month = cells, label, 1
        elif january and re.fullmatch(r"[^\W\d_]+\.?", label) and not is_summary_label(label):
            if is_time(label, are_months=True):
                month = parse_times([label], are_months=True)[0][1] or 0
            elif is_monthly and month < 12:
                month += 1
            else:
                continue
            january[0], cells[0] = f"{year}-01", f"{year}-{month:02}"
    if january and is_monthly and any("-" in table.rows[row][0] for row in rows):
        january[0] = f"{year}-01"  # the last year may have only its first month


def _read_interval(table: Table, rows: list[int], columns: list[int]) -> bool | None:
    """Tell whether the row Interval says that the series are monthly. None if there is none."""
    cells = {table.rows[row][column] for row in rows for column in columns}
    found = set()
    for cell in sorted(cell for cell in cells if not is_blank(cell)):
        if not (word := re.match("(annual|year)|month|timestep", header_key(cell))):
            text = f"the row Interval holds {quote(cell)}."
            raise file_error(table.path, f"{text} Write Annual or Monthly.")
        found.add(not word[1])
    if len(found) > 1:
        fix = "Put the annual and the monthly series in two files."
        raise file_error(table.path, f"the row Interval has both kinds of series. {fix}")
    return found.pop() if found else None


def _count_months(table: Table, labels: list[int]) -> list[YearMonth]:
    """Date monthly rows that are labelled only by their year, or by a count from the first year."""
    first = labels[0]
    is_count = labels == list(range(first, first + len(labels)))
    if is_count and first > 1 and len(labels) > 1:
        table.notes.append(
            f"the series in {table.path.name} are monthly, so the rows {first} to {labels[-1]} "
            f"were read as months from January {first}. If they are years, set Interval to Annual."
        )
    if is_count or labels == [first + i // 12 for i in range(len(labels))]:
        return [((first or 1) + i // 12, i % 12 + 1) for i in range(len(labels))]
    text = "the series are monthly, but their rows do not give the months."
    raise file_error(table.path, f"{text} Start each row with a month such as 1990-03.")


def _read_type_code(table: Table, roles: dict[str, list[int]], column: int) -> int:
    """Read a type by its code or else by its name, which the rows Usage and Scaling may refine."""
    cell = table.rows[roles["type"][0]][column].replace("−", "-")
    if match := re.fullmatch(r"-?\d+(\.0*)?|.*\((-?\d+)\)", cell):
        return int(float(match[2] or cell))
    said = " ".join([cell, *(table.rows[row][column] for row in roles["variant"])]).casefold()
    variant = next((word for word in ("forcing", "relative", "absolute") if word in said), "")
    name = re.sub("relative|absolute|forcing|reference|(?<=catch)es", "", header_key(cell))
    if (name, variant) in _VARIANTS:
        return _VARIANTS[name, variant]
    if header_key(cell) not in _WORDS:
        text = f"the series {quote(table.header[column])} has the unknown type {quote(cell)}."
        fix = "Write EwE's code, such as 0 (relative biomass), 3 (effort), 4 (F) or 6 (catch)."
        raise file_error(table.path, f"{text} {fix}")
    return _WORDS[header_key(cell)]


def _read_targets(
    table: Table, rows: list[int], column: int, kind: str, model: Model
) -> tuple[str, str]:
    """Read the fleet and the group of a series."""
    found = {"fleet": "", "group": ""}
    nouns = ["fleet"] * (kind in FLEET_TYPES) + ["group"] * (
        kind in SERIES_TYPES and kind != "effort"
    )
    for noun, row in zip(nouns, rows, strict=False):
        names = list(getattr(model, f"{noun}s"))
        found[noun] = _read_target(table, row, column, noun, names, can_be_all=kind == "effort")
    return found["fleet"], found["group"]


def _read_target(
    table: Table, row: int, column: int, noun: str, names: list[str], can_be_all: bool
) -> str:
    """Read a group or a fleet that is given by number, by name, or by both as in "2: Bleak"."""
    cell, subject = table.rows[row][column], f"the series {quote(table.header[column])}"
    match = _NUMBERED_NAME.fullmatch(cell)
    number, label = (int(match[1]), match[2] or "") if match else (None, cell)
    numbered = names[number - 1] if number and number <= len(names) else None
    if cell in names and (label or not numbered):
        return cell
    if label and (name := Names(names).find(label)):
        if number is not None and name != numbered:
            text = f"{subject} is for {quote(cell)}, but {quote(name)} is {noun} number"
            table.notes.append(f"{text} {names.index(name) + 1} of the model. The name was used.")
        return name
    means_all = number in (0, len(names) + 1) and (not label or header_key(label).startswith("all"))
    if can_be_all and (means_all or not cell):
        return ""
    if label:
        other = f"Write only {number} if you mean {quote(numbered)}." if numbered else ""
        hint = did_you_mean(label, names, other or f"Use the name of one of its {noun}s.")
        text = f"{subject} is for {quote(cell)}, but the model has no {noun} of that name."
        raise file_error(table.path, f"{text} {hint}")
    if not numbered:
        text = f"{subject} is for {noun} {quote(cell)}"
        raise file_error(table.path, f"{text}, but the {noun}s are numbered 1 to {len(names)}.")
    return numbered
