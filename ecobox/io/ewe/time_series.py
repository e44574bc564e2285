"""EwE's time series: its CSV layout, and the datasets in its databases."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ecobox.errors import EcoboxError, Problem
from ecobox.io.ewe.ecopath_tables import Tables, names_by_id
from ecobox.io.ewe.rows import Row
from ecobox.io.files import file_error
from ecobox.io.tables import (
    DateError,
    Table,
    When,
    header_key,
    is_blank,
    is_long_header,
    read_table,
    sheets_of,
    times_in,
    yearly_if_one_a_year,
)
from ecobox.model import BY_FLEET, DRIVERS, TYPES, Model, to_ecopath_inputs
from ecobox.text import did_you_mean, list_names, quote

SERIES_TABLES = (
    "ecosimtimeseries",
    "ecosimtimeseriesdataset",
    "ecosimtimeseriesgroup",
    "ecosimtimeseriesfleet",
)
CODES = {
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
UNUSED = {2: "forcing", 5: "Z", -5: "forced Z", 7: "mean weight", 104: "reference F"}
UNUSED |= {12: "a fleet's landings", 13: "a fleet's discards", 14: "catchability"}
# EwE's words for the codes. It takes "Z" for 4 and "F" for 5, so neither is taken here.
_WORDS = {"biomassrel": 0, "biomassabs": 1, "biomassforcing": -1, "timeforcing": 2}
_WORDS |= {"fishingeffort": 3, "fishingmortality": 4, "totalmortality": 5, "catches": 6}
_WORDS |= {"catchesrel": 61, "catchesforcing": -6, "averageweight": 7}
_WORDS |= {"discardproportion": 10, "discardmortality": 11}
_WORDS |= {header_key(name): code for code, name in CODES.items() if name != "f"}
_TARGET, _TYPE = re.compile("pool|group|fleet|target"), re.compile("type|code|dat")


@dataclass(frozen=True)
class _Stored:
    name: str
    code: int
    weight: float
    fleet: str
    group: str
    points: list[tuple[When, float | None]]


def is_ewe_layout(path: Path) -> bool:
    for sheet in sheets_of(path, [], most=200_000):
        for separator in sheet.separators:
            rows = sheet.first_rows(separator)[:8]
            if any(
                is_long_header(row) and {"type", "kind"} & {*map(header_key, row)} for row in rows
            ):
                return False
            labels = [row[0].casefold() for row in rows[1:] if row[1:]]
            if any(map(_TARGET.match, labels)) and any(map(_TYPE.match, labels)):
                return True
    return False


def rows_of_csv(path: Path, model: Model, notes: list[str]) -> list[dict[str, Any]]:
    def is_header(cells: Sequence[str]) -> bool:
        return len(cells) > 1 and header_key(cells[0]) in ("name", "title", "series", "year", "")

    table = read_table(path, is_header, "Name or Title in its first cell", notes)
    labels = [row[0].casefold() for row in table.rows]
    kinds = next(i for i, label in enumerate(labels) if _TYPE.match(label))
    targets = [i for i, label in enumerate(labels[:8]) if _TARGET.match(label) or "sec" in label]
    weights = next((i for i, label in enumerate(labels[:8]) if label.startswith("weight")), None)
    first = max(kinds, *targets, weights or 0) + 1
    times = _times(table, first)
    stored = []
    for column, name in enumerate(table.header[1:], 1):
        if not is_blank(table.rows[kinds][column]):
            code = _code(table, kinds, column)
            fleet, group = _targets(table, targets, column, CODES.get(code, ""), model)
            weight = None if weights is None else table.number(weights, column)
            points = [(when, table.number(row, column)) for row, when in enumerate(times, first)]
            stored.append(
                _Stored(name, code, 1 if weight is None else weight, fleet, group, points)
            )
        elif not all(is_blank(row[column]) for row in table.rows[first:]):
            notes.append(f"the column {quote(name)} has no type, and is not used.")
    if table.problems:
        raise EcoboxError(*table.problems)
    return list(_rows(stored, notes))


def _times(table: Table, first: int) -> list[When]:
    """A year that is written 12 times is its 12 months."""
    cells = [row[0] for row in table.rows[first:]]
    try:
        times = times_in(cells, are_months=False)
    except DateError as error:
        line, cell = table.lines[first + error.position], cells[error.position]
        text = f"line {line} starts with {quote(cell)}"
        raise file_error(table.path, f"{text}; {error}.") from None
    if len(times) > 1 and len(set(times[:12])) == 1 and (year := times[0][0]) is not None:
        return [(year + i // 12, i % 12 + 1) for i in range(len(times))]
    return yearly_if_one_a_year(times)


def _code(table: Table, row: int, column: int) -> int:
    cell = table.rows[row][column]
    if match := re.fullmatch(r"-?\d+(\.0*)?|.*\((-?\d+)\)", cell):
        return int(float(match[2] or cell))
    if header_key(cell) not in _WORDS:
        text = f"the type of {quote(table.header[column])} is {quote(cell)}; write its number"
        raise file_error(table.path, f"{text}: 0 for relative biomass, 3 effort, 4 F, 6 catch.")
    return _WORDS[header_key(cell)]


def _targets(
    table: Table, rows: list[int], column: int, kind: str, model: Model
) -> tuple[str, str]:
    """The fleet and the group, which go by their numbers."""
    found = {"fleet": "", "group": ""}
    nouns = ["fleet"] * (kind in BY_FLEET) + ["group"] * (kind in TYPES and kind != "effort")
    for noun, row in zip(nouns, rows, strict=False):
        names = list(getattr(to_ecopath_inputs(model), f"{noun}s"))
        cell = table.rows[row][column]
        number = int(match[0]) if (match := re.match(r"\d{1,9}(?=$|[:.])", cell)) else None
        if cell in names or (number is not None and 1 <= number <= len(names)):
            found[noun] = cell if number is None else names[number - 1]
        elif not (kind == "effort" and number in (0, len(names) + 1)):  # which stand for all
            text = f"the series {quote(table.header[column])} is for {noun} {quote(cell)}"
            raise file_error(table.path, f"{text}, and the model's are numbered 1 to {len(names)}.")
    return found["fleet"], found["group"]


def rows_of_tables(tables: Tables, name: str | None, notes: list[str]) -> list[dict[str, Any]]:
    """Of the dataset of that name, or else of the one with the most observations."""
    problems: list[Problem] = []
    datasets = {}
    for cells in tables.get("ecosimtimeseriesdataset", []):
        dataset, remarks = Row("EcosimTimeSeriesDataset", cells, problems), list[str]()
        datasets[dataset.text("DatasetName")] = (
            list(_rows(_stored(tables, dataset), remarks)),
            remarks,
        )
    if problems:
        raise EcoboxError(*dict.fromkeys(problems))
    if not datasets:
        raise EcoboxError("it holds no time series. Give a CSV file of them with --series.")
    if name is None:
        name = max(datasets, key=lambda n: sum(r["type"] not in DRIVERS for r in datasets[n][0]))
        if len(datasets) > 1:
            text = (
                f"of its datasets {list_names(datasets)}, {quote(name)} has the most observations"
            )
            notes.append(f"{text} and is taken (see --dataset).")
    if name not in datasets:
        hint = did_you_mean(name, datasets, f"It has {list_names(datasets)}.")
        raise EcoboxError(f"it has no dataset named {quote(name)}. {hint}")
    notes += datasets[name][1]
    return datasets[name][0]


def _stored(tables: Tables, dataset: Row) -> list[_Stored]:
    groups, fleets = names_by_id(tables, "Group"), names_by_id(tables, "Fleet")
    links = [*tables.get("ecosimtimeseriesgroup", []), *tables.get("ecosimtimeseriesfleet", [])]
    targets = {cells["timeseriesid"]: cells for cells in links}
    year, is_monthly = int(dataset.number("FirstYear") or 1), dataset.number("DataInterval") == 1
    rows = (
        Row("EcosimTimeSeries", c, dataset.problems) for c in tables.get("ecosimtimeseries", [])
    )
    stored = []
    for row in sorted(rows, key=lambda row: row.number("Sequence") or 0):
        target = targets.get(row.text("TimeSeriesID"))
        if row.text("DatasetID") == dataset.text("DatasetID"):
            code, weight = int(row.number("DatType") or 0), row.not_negative("WtType")
            points: list[tuple[When, float | None]] = [
                ((year + i // 12, i % 12 + 1) if is_monthly else (year + i, None), value)
                for i, value in enumerate(row.numbers("TimeValues"))
            ]
            fleet, group = (
                names.get((target or {}).get(key, ""), "")
                for names, key in ((fleets, "fleetid"), (groups, "groupid"))
            )
            if target or code not in CODES:  # or its group was deleted
                weight = 1 if weight is None else weight
                stored.append(_Stored(row.text("DatName"), code, weight, fleet, group, points))
    return stored


def _rows(stored: list[_Stored], notes: list[str]) -> Iterator[dict[str, Any]]:
    """For an observation or a forced biomass, EwE writes a gap as 0."""
    unused = [one for one in stored if one.code not in CODES]
    for code in dict.fromkeys(one.code for one in unused):
        names = list_names(one.name for one in unused if one.code == code)
        notes.append(f"its series of {UNUSED.get(code, f'type {code}')} are not used: {names}.")
    seen: set[str] = set()
    for number, one in enumerate(stored, 1):
        name = (
            f"{one.name or 'Series'} ({number})" if one.name in seen or not one.name else one.name
        )
        seen.add(name)
        kind = CODES.get(one.code, "")
        takes_zero = kind in DRIVERS and kind != "forced_biomass"
        fields = {"series": name, "type": kind, "group": one.group, "fleet": one.fleet}
        for (year, month), value in one.points if kind else ():
            if value is not None and (value > 0 or (value == 0 and takes_zero)):
                yield fields | {"year": year, "month": month, "value": value, "weight": one.weight}
