"""Read EwE's time series, from its CSV layout or from the tables of a database."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ecobox.errors import EcoboxError, Problem
from ecobox.io.ewe.ecopath_tables import read_names
from ecobox.io.ewe.rows import Row, Tables, list_rows, sort_rows
from ecobox.io.files import file_error
from ecobox.io.tables import (
    PREVIEW_BYTES,
    Account,
    DateError,
    Fields,
    Table,
    YearMonth,
    drop_months_if_yearly,
    header_key,
    is_blank,
    is_long_header,
    parse_times,
    read_sheets,
    read_table,
)
from ecobox.model import FLEET_TYPES, FORCING_TYPES, SERIES_TYPES, Model, to_ecopath_inputs
from ecobox.text import did_you_mean, list_names, quote

# Only the tables that are listed here are taken out of the file.
SERIES_TABLES = (
    "ecopathgroup",
    "ecopathfleet",
    "ecosimtimeseries",
    "ecosimtimeseriesdataset",
    "ecosimtimeseriesgroup",
    "ecosimtimeseriesfleet",
)
TYPE_CODES = {
    0: "relative_biomass",
    1: "biomass",
    -1: "forced_biomass",
    3: "effort",
    4: "f",
    6: "catch",
    61: "relative_catch",
    -6: "forced_catch",
    10: "discard_share",
    11: "discard_mortality",
}
UNUSED_CODES = {2: "forcing", 5: "Z", -5: "forced Z", 7: "mean weight", 104: "reference F"}
UNUSED_CODES |= {12: "landings by fleet", 13: "discards by fleet", 14: "catchability"}
# EwE's words for the codes. EwE reads "Z" as 4 and "F" as 5, so neither is accepted here.
_WORDS = {"biomassrel": 0, "biomassabs": 1, "biomassforcing": -1, "timeforcing": 2}
_WORDS |= {"fishingeffort": 3, "fishingmortality": 4, "totalmortality": 5, "catches": 6}
_WORDS |= {"catchesrel": 61, "catchesforcing": -6, "averageweight": 7}
_WORDS |= {"discardproportion": 10, "discardmortality": 11}
_WORDS |= {header_key(name): code for code, name in TYPE_CODES.items() if name != "f"}
# The labels of the CSV rows that give each series' group or fleet, and its type.
_TARGET, _TYPE = re.compile("pool|group|fleet|target"), re.compile("type|code|dat")


class _Series(NamedTuple):
    name: str
    code: int
    weight: float | None
    fleet: str
    group: str
    points: list[tuple[YearMonth, float | None]]


def is_series_csv(path: Path) -> bool:
    """Tell whether a table has EwE's layout for time series, with rows for Pool code and Type."""
    for sheet in read_sheets(path, [], PREVIEW_BYTES):
        for rows in (rows[:8] for rows in sheet.first_rows.values()):
            if any(is_long_header(r) and {"type", "kind"} & {*map(header_key, r)} for r in rows):
                return False
            labels = [row[0].casefold() for row in rows[1:] if row[1:]]
            if any(map(_TARGET.match, labels)) and any(map(_TYPE.match, labels)):
                return True
    return False


def read_series_csv(path: Path, model: Model, account: Account) -> list[Fields]:
    """Read a table in EwE's layout, with a column for each series, as rows in long form."""

    def is_header(cells: Sequence[str]) -> bool:
        return len(cells) > 1 and header_key(cells[0]) in ("name", "title", "series", "year", "")

    table = read_table(path, is_header, "Name or Title in its first cell", account, "time series")
    notes = account.notes
    labels = [row[0].casefold() for row in table.rows]
    types = next(i for i, label in enumerate(labels) if _TYPE.match(label))
    targets = [i for i, label in enumerate(labels[:8]) if _TARGET.match(label) or "sec" in label]
    weights = next((i for i, label in enumerate(labels[:8]) if label.startswith("weight")), None)
    first = max(types, *targets, weights or 0) + 1
    times, series = _read_times(table, first), []
    for column, name in enumerate(table.header[1:], 1):
        if not is_blank(table.rows[types][column]):
            code = _read_type_code(table, types, column)
            fleet, group = _read_targets(table, targets, column, TYPE_CODES.get(code, ""), model)
            weight = None if weights is None else table.read_number(weights, column)
            points = [(t, table.read_number(row, column)) for row, t in enumerate(times, first)]
            series.append(_Series(name, code, weight, fleet, group, points))
        elif not all(is_blank(row[column]) for row in table.rows[first:]):
            notes.append(f"the column {quote(name)} has no type, and is not used.")
    table.raise_problems()
    return list(_to_long_form(series, notes))


def _read_times(table: Table, first: int) -> list[YearMonth]:
    """Read the times from row `first` on. A year that is written 12 times is its 12 months."""
    cells = [row[0] for row in table.rows[first:]]
    try:
        times = parse_times(cells, are_months=False)
    except DateError as error:
        line, cell = table.lines[first + error.position], cells[error.position]
        raise file_error(table.path, f"line {line} starts with {quote(cell)}. {error}") from None
    if len(times) > 1 and len(set(times[:12])) == 1 and (year := times[0][0]) is not None:
        return [(year + i // 12, i % 12 + 1) for i in range(len(times))]
    return drop_months_if_yearly(times)


def _read_type_code(table: Table, row: int, column: int) -> int:
    cell = table.rows[row][column]
    if match := re.fullmatch(r"-?\d+(\.0*)?|.*\((-?\d+)\)", cell):
        return int(float(match[2] or cell))
    if header_key(cell) not in _WORDS:
        text = f"the series {quote(table.header[column])} has the unknown type {quote(cell)}."
        fix = "Write EwE's code, such as 0 (relative biomass), 3 (effort), 4 (F) or 6 (catch)."
        raise file_error(table.path, f"{text} {fix}")
    return _WORDS[header_key(cell)]


def _read_targets(
    table: Table, rows: list[int], column: int, kind: str, model: Model
) -> tuple[str, str]:
    """Read the fleet and the group of a series, which are given by number or by name."""
    found = {"fleet": "", "group": ""}
    nouns = ["fleet"] * (kind in FLEET_TYPES) + ["group"] * (
        kind in SERIES_TYPES and kind != "effort"
    )
    for noun, row in zip(nouns, rows, strict=False):
        names, cell = list(getattr(to_ecopath_inputs(model), f"{noun}s")), table.rows[row][column]
        number = int(match[0]) if (match := re.match(r"\d{1,9}(?=$|[:.])", cell)) else None
        if cell in names or (number is not None and 1 <= number <= len(names)):
            found[noun] = cell if number is None else names[number - 1]
        elif not (kind == "effort" and number in (0, len(names) + 1)):  # these mean all fleets
            text = f"the series {quote(table.header[column])} is for {noun} {quote(cell)}"
            raise file_error(table.path, f"{text}, but the {noun}s are numbered 1 to {len(names)}.")
    return found["fleet"], found["group"]


def read_dataset(tables: Tables, name: str | None, notes: list[str]) -> list[Fields]:
    """Read the dataset with this name, or else the one with the most observations, in long form."""
    problems: list[Problem] = []
    datasets, notes_of = {}, dict[str, list[str]]()
    for row in list_rows(tables, "EcosimTimeSeriesDataset", problems):
        notes_of[title := row.text("DatasetName")] = []
        datasets[title] = list(_to_long_form(list(_read_stored(tables, row)), notes_of[title]))
    if problems:
        raise EcoboxError(*dict.fromkeys(problems))
    if not datasets:
        raise EcoboxError("the file holds no time series. Give a CSV file of them with --series.")
    if name is None:
        name = max(
            datasets, key=lambda n: sum(row["type"] not in FORCING_TYPES for row in datasets[n])
        )
        if len(datasets) > 1:
            notes.append(
                f"the file has the datasets {list_names(datasets)}. {quote(name)} has the most "
                "observations, and is used. Choose another with --dataset."
            )
    if name not in datasets:
        hint = did_you_mean(name, datasets, f"It has {list_names(datasets)}.")
        raise EcoboxError(f"the file has no dataset named {quote(name)}. {hint}")
    notes += notes_of[name]
    return datasets[name]


def _read_stored(tables: Tables, dataset: Row) -> Iterator[_Series]:
    groups, fleets = read_names(tables, "Group"), read_names(tables, "Fleet")
    links = [*tables.get("ecosimtimeseriesgroup", []), *tables.get("ecosimtimeseriesfleet", [])]
    targets = {cells["timeseriesid"]: cells for cells in links}
    year, is_monthly = int(dataset.number("FirstYear") or 1), dataset.number("DataInterval") == 1
    for row in sort_rows(list_rows(tables, "EcosimTimeSeries", dataset.problems)):
        if row.text("DatasetID") == dataset.text("DatasetID"):
            code, weight = int(row.number("DatType") or 0), row.not_negative("WtType")
            points: list[tuple[YearMonth, float | None]] = [
                ((year + i // 12, i % 12 + 1) if is_monthly else (year + i, None), value)
                for i, value in enumerate(row.numbers("TimeValues"))
            ]
            target = targets.get(row.text("TimeSeriesID"), {})
            fleet = fleets.get(target.get("fleetid", ""), "")
            group = groups.get(target.get("groupid", ""), "")
            if target or code not in TYPE_CODES:  # otherwise its group has been deleted
                yield _Series(row.text("DatName"), code, weight, fleet, group, points)


def _to_long_form(series: list[_Series], notes: list[str]) -> Iterator[Fields]:
    """Yield a row for each value. In an observation or a forced biomass, EwE writes a gap as 0."""
    for code in dict.fromkeys(one.code for one in series if one.code not in TYPE_CODES):
        names = list_names(one.name for one in series if one.code == code)
        notes.append(f"series of {UNUSED_CODES.get(code, f'type {code}')} are not used: {names}.")
    seen: set[str] = set()
    for number, one in enumerate(series, 1):
        is_unique = one.name and one.name not in seen
        seen.add(name := one.name if is_unique else f"{one.name or 'Series'} ({number})")
        kind, weight = TYPE_CODES.get(one.code, ""), 1 if one.weight is None else one.weight
        allows_zero = kind in FORCING_TYPES and kind != "forced_biomass"
        fields = {"series": name, "type": kind, "group": one.group, "fleet": one.fleet}
        for (year, month), value in one.points if kind else ():
            if value is not None and (value > 0 or (value == 0 and allows_zero)):
                yield fields | {"year": year, "month": month, "value": value, "weight": weight}
