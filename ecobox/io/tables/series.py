"""Series in a table: a column of years, perhaps one of months, and a column for each series."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ecobox.errors import EcoboxError
from ecobox.io.files import file_error
from ecobox.io.tables.dates import DateError, When, times_in, yearly_if_one_a_year
from ecobox.io.tables.table import Table, header_key, is_blank, is_total, read_table
from ecobox.limits import MAX_SERIES_ROWS
from ecobox.text import quote

Points = dict[When, float | None]

YEARS = ("year", "years", "yr", "date", "time", "año", "ano", "année", "annee", "jahr", "season")
MONTHS = ("month", "months", "mon", "mes", "mois", "monat")
VALUES = ("value", "values", "observed", "obs", "observation")
_NAMES = ("fleet", "gear", "group", "species", "name", "series")


@dataclass(frozen=True)
class SeriesTable:
    """`cells` has each series' time, row and column."""

    table: Table
    cells: dict[str, list[tuple[When, int, int]]]

    def points(self, name: str) -> Points:
        table, points = self.table, Points()
        _refuse_thousands(table, self.cells[name])
        for when, row, column in self.cells[name]:
            place = f"line {table.lines[row]}"
            if when in points:
                raise file_error(
                    table.path, f"{place} repeats the time of an earlier one; keep one."
                )
            if (value := table.number(row, column)) is not None and value < 0:
                text = f"{place}, column {quote(table.header[column])} is negative."
                raise file_error(table.path, f"{text} Give amounts or multiples: -10% is 0.9.")
            points[when] = value
        if table.problems:
            raise EcoboxError(*table.problems)
        return points


def read_series(path: Path, notes: list[str]) -> SeriesTable:
    table = read_table(path, _is_header, "a column named year, and one for each series", notes)
    if table.column(*YEARS, *MONTHS) is None or _years_across(table.header):
        cells = _by_row(table)
    else:
        cells = _by_column(table, notes)
    if not cells:
        raise file_error(table.path, "it has no column of numbers beside the years.")
    return SeriesTable(table, cells)


def times_of(table: Table) -> dict[int, When]:
    """For each row but those of units and totals."""
    if len(table.rows) > MAX_SERIES_ROWS:
        raise file_error(
            table.path, f"it has {len(table.rows):,} rows; the limit is {MAX_SERIES_ROWS:,}."
        )
    years, months = table.column(*YEARS), table.column(*MONTHS)
    rows = [i for i, row in enumerate(table.rows) if not is_total(row[0])]
    if rows and not any(char.isdigit() for char in table.rows[0][years or 0] + table.rows[0][-1]):
        rows = rows[1:]
    found: dict[int, When] = dict.fromkeys(rows, (None, None))
    for column in (column for column in (years, months) if column is not None):
        # Beside its year, a row without a month is for all of that year.
        is_optional = column == months and years is not None
        dated = [row for row in rows if not (is_optional and is_blank(table.rows[row][column]))]
        try:
            own = times_in([table.rows[row][column] for row in dated], are_months=column == months)
        except DateError as error:
            row = dated[error.position]
            cell = table.rows[row][column]
            said = "is empty" if is_blank(cell) else f"holds {quote(cell)}"
            place = f"line {table.lines[row]}, column {quote(table.header[column])}"
            raise file_error(table.path, f"{place} {said}; {error}.") from None
        for row, (year, month) in zip(dated, own, strict=True):
            found[row] = year if found[row][0] is None else found[row][0], month or found[row][1]
    if months is not None:
        return found
    return dict(zip(rows, yearly_if_one_a_year(list(found.values())), strict=True))


def is_long_header(cells: Sequence[str]) -> bool:
    keys = set(map(header_key, cells))
    return bool(keys & set(YEARS) and keys & set(VALUES))


def _years_across(cells: Sequence[str]) -> bool:
    years = [int(cell) for cell in cells[1:] if re.fullmatch(r"[12]\d{3}", cell)]
    return len(years) > 1 and years == list(range(years[0], years[0] + len(years)))


def _is_header(cells: Sequence[str]) -> bool:
    keys = [header_key(cell) for cell in cells if cell]
    return len(keys) > 1 and (any(key in YEARS + MONTHS for key in keys) or _years_across(cells))


def _by_row(table: Table) -> dict[str, list[tuple[When, int, int]]]:
    years = {i: int(cell) for i, cell in enumerate(table.header) if i and cell.isdecimal()}
    series = dict[str, list[tuple[When, int, int]]]()
    for row, cells in enumerate(table.rows):
        if not is_total(cells[0]):
            series.setdefault(cells[0], []).extend(((y, None), row, i) for i, y in years.items())
    return series


def _by_column(table: Table, notes: list[str]) -> dict[str, list[tuple[When, int, int]]]:
    times, series = times_of(table), dict[str, list[tuple[When, int, int]]]()
    others = (table.column(*YEARS), table.column(*MONTHS))
    columns = [i for i, name in enumerate(table.header) if name and i not in others]
    values, names = [i for i in columns if table.holds_numbers(i)], table.column(*_NAMES)
    if names is not None and names not in values:  # a row for each year and name
        if len(values) > 1:
            text = f"it has a row for each {table.header[names]}, and several columns of numbers."
            raise file_error(table.path, f"{text} Keep one.")
        for row, when in times.items() if values else ():
            series.setdefault(table.rows[row][names], []).append((when, row, values[0]))
        return series
    for column in columns:
        name = table.header[column]
        if name in series:
            raise file_error(table.path, f"two columns are named {quote(name)}.")
        if column in values:
            series[name] = [(when, row, column) for row, when in times.items()]
        elif all(is_blank(row[column]) for row in table.rows):
            notes.append(f"the column {quote(name)} of {table.path.name} is empty.")
    return series


def _refuse_thousands(table: Table, cells: list[tuple[When, int, int]]) -> None:
    """Beside 950, is 1.200 over a thousand or near one?"""
    texts = [table.rows[row][column] for _, row, column in cells]
    dotted = [text for text in texts if "." in text]
    is_grouped = dotted and all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) for text in dotted)
    if is_grouped and any(re.fullmatch(r"[1-9]\d\d", text) for text in texts):
        text = f"it holds {quote(dotted[0])}, which could mean {dotted[0].replace('.', '')}."
        raise file_error(table.path, f"{text} Write numbers without a mark between thousands.")
