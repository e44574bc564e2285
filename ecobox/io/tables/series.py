"""Read time series from a table, with the years either in a column or across the header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ecobox.io.files import file_error
from ecobox.io.tables.account import Account
from ecobox.io.tables.cells import is_blank
from ecobox.io.tables.dates import DateError, YearMonth, drop_months_if_yearly, parse_times
from ecobox.io.tables.headings import header_key
from ecobox.io.tables.sheets import read_table
from ecobox.io.tables.table import Table
from ecobox.io.tables.totals import is_summary_label
from ecobox.limits import MAX_SERIES_ROWS
from ecobox.text import quote

Points = dict[YearMonth, float | None]
_SeriesCells = dict[str, list[tuple[YearMonth, int, int]]]

VALUES = ("value", "values", "observed", "obs", "observation")
_YEARS = ("year", "years", "yr", "date", "time", "año", "ano", "année", "annee", "jahr", "season")
_MONTHS = ("month", "months", "mon", "mes", "mois", "monat")
_NAMES = ("fleet", "gear", "group", "species", "name", "series")


@dataclass(frozen=True)
class SeriesTable:
    """A table of time series. `cells` has the time, row and column of each value, by series."""

    table: Table
    cells: _SeriesCells

    def read_points(self, name: str) -> Points:
        """Read one series. Only the series that are used have their values checked."""
        table, points = self.table, Points()
        _refuse_thousands(table, [table.rows[row][column] for _, row, column in self.cells[name]])
        for time, row, column in self.cells[name]:
            if time in points:
                text = f"line {table.lines[row]} repeats the year or month of an earlier line."
                raise file_error(table.path, f"{text} Keep only one of them.")
            if (value := table.read_number(row, column)) is not None and value < 0:
                fix = "Give amounts or relative values: for a fall of 10%, write 0.9."
                raise file_error(table.path, f"{table.name_cell(row, column)} is negative. {fix}")
            points[time] = value
        table.raise_problems()
        return points


def read_series(path: Path, account: Account) -> SeriesTable:
    """Read a table, and find the time series in it."""
    table = read_table(
        path, _is_header, "a column named year, and one for each series", account, "time series"
    )
    is_by_row = table.find_column(*_YEARS, *_MONTHS) is None or _has_years_across(table.header)
    cells = _find_series_in_rows(table) if is_by_row else _find_series_in_columns(table, account)
    if not cells:
        raise file_error(table.path, "the table has no column of numbers beside the years.")
    return SeriesTable(table, cells)


def read_times(table: Table) -> dict[int, YearMonth]:
    """Read the year and month of each row, except rows of units and totals."""
    if len(table.rows) > MAX_SERIES_ROWS:
        text = f"the table has {len(table.rows):,} rows, and the limit is {MAX_SERIES_ROWS:,}."
        raise file_error(table.path, text)
    years, months = table.find_column(*_YEARS), table.find_column(*_MONTHS)
    rows = [i for i, row in enumerate(table.rows) if not is_summary_label(row[0])]
    if rows and not any(char.isdigit() for char in table.rows[0][years or 0] + table.rows[0][-1]):
        rows = rows[1:]
    found: dict[int, YearMonth] = dict.fromkeys(rows, (None, None))
    for column in (column for column in (years, months) if column is not None):
        # A row with a year and no month is for the whole year.
        is_optional = column == months and years is not None
        dated = [row for row in rows if not (is_optional and is_blank(table.rows[row][column]))]
        try:
            times = parse_times([table.rows[row][column] for row in dated], column == months)
        except DateError as error:
            row = dated[error.position]
            fault = "is empty" if is_blank(c := table.rows[row][column]) else f"holds {quote(c)}"
            text = f"{table.name_cell(row, column)} {fault}. {error}"
            raise file_error(table.path, text) from None
        for row, (year, month) in zip(dated, times, strict=True):
            found[row] = year if found[row][0] is None else found[row][0], month or found[row][1]
    if months is not None:
        return found
    return dict(zip(rows, drop_months_if_yearly(list(found.values())), strict=True))


def is_long_header(cells: Sequence[str]) -> bool:
    """Tell whether a row is the header of a table in long form, with one value in each row."""
    keys = set(map(header_key, cells))
    return bool(keys & set(_YEARS) and keys & set(VALUES))


def _has_years_across(cells: Sequence[str]) -> bool:
    years = [int(cell) for cell in cells[1:] if re.fullmatch(r"[12]\d{3}", cell)]
    return len(years) > 1 and years == list(range(years[0], years[0] + len(years)))


def _is_header(cells: Sequence[str]) -> bool:
    keys = [header_key(cell) for cell in cells if cell]
    return len(keys) > 1 and (any(k in _YEARS + _MONTHS for k in keys) or _has_years_across(cells))


def _find_series_in_rows(table: Table) -> _SeriesCells:
    years = {i: int(cell) for i, cell in enumerate(table.header) if i and cell.isdecimal()}
    series: _SeriesCells = {}
    for row, cells in enumerate(table.rows):
        if not is_summary_label(cells[0]):
            series.setdefault(cells[0], []).extend(((y, None), row, i) for i, y in years.items())
    return series


def _find_series_in_columns(table: Table, account: Account) -> _SeriesCells:
    times, series = read_times(table), _SeriesCells()
    time_columns = (table.find_column(*_YEARS), table.find_column(*_MONTHS))
    columns = [i for i, name in enumerate(table.header) if name and i not in time_columns]
    values, names = [i for i in columns if table.has_numbers(i)], table.find_column(*_NAMES)
    if names is not None and names not in values:  # long form: a row for each year and name
        if len(values) > 1:
            text = f"the table has a row for each {table.header[names]}"
            raise file_error(table.path, f"{text}, so it must have only one column of numbers.")
        for row, time in times.items() if values else ():
            series.setdefault(table.rows[row][names], []).append((time, row, values[0]))
        return series
    for column in columns:
        if (name := table.header[column]) in series:
            raise file_error(
                table.path, f"two columns are named {quote(name)}. Rename one of them."
            )
        if column in values:
            series[name] = [(time, row, column) for row, time in times.items()]
        elif table.is_empty_column(column):
            account.notes.append(f"the column {quote(name)} of {table.path.name} is empty.")
    return series


def _refuse_thousands(table: Table, texts: list[str]) -> None:
    """Refuse a series with both 950 and 1.200, where the point may separate thousands."""
    dotted = [text for text in texts if "." in text]
    is_grouped = dotted and all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) for text in dotted)
    if is_grouped and any(re.fullmatch(r"[1-9]\d\d", text) for text in texts):
        text = f"the number {quote(dotted[0])} could mean {dotted[0].replace('.', '')}."
        raise file_error(table.path, f"{text} Write numbers without a thousands separator.")
