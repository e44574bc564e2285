"""Read time series from a table, with the years either in a column or across the header."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ecobox.io.files import file_error
from ecobox.io.tables.account import Account
from ecobox.io.tables.columns import find_field
from ecobox.io.tables.headings import Field, header_key, split_brackets
from ecobox.io.tables.series.dates import YearMonth
from ecobox.io.tables.series.quantities import Quantity, read_values
from ecobox.io.tables.series.time_columns import (
    MONTHS,
    UNITS,
    YEARS,
    find_time_columns,
    join_units_row,
    omit_named_totals,
    read_times,
    refuse_long_table,
)
from ecobox.io.tables.sheets import read_table
from ecobox.io.tables.stated_units import find_remarks
from ecobox.io.tables.table import Table
from ecobox.text import quote

Points = dict[YearMonth, float | None]

VALUE_FIELD = {"value": Field("value", None, "values observed obs observation")}
_AS_WRITTEN = Quantity("values", lambda: ("", None), has_any_scale=True)
_NAMES = ("fleet", "gear", "group", "species", "name", "series")


@dataclass(frozen=True)
class SeriesTable:
    """A table of time series. `cells` has the column and the rows of each series, by its label.

    In long form, the labels are in the column `names`. Otherwise they are the headings.
    """

    table: Table
    times: dict[int, YearMonth]
    cells: dict[str, tuple[int, list[int]]]
    names: int | None = None
    used: set[str] = field(default_factory=set)

    def read_points(
        self, label: str, quantity: Quantity = _AS_WRITTEN, remarks: Sequence[str] = ()
    ) -> Points:
        """Read one series, whose label has these `remarks`. Only a used series is checked."""
        table, points, (column, rows) = self.table, Points(), self.cells[label]
        self.used.add(label)
        table.problems.clear()  # those of another series have been raised
        _refuse_thousands(table, [table.rows[row][column] for row in rows])
        if self.names is not None:
            remarks = (*remarks, *find_remarks(table.header[column]))
        times = {row: self.times[row] for row in rows}
        values = read_values(table, column, times, quantity, remarks, quantity.key)
        table.raise_problems()
        for row, value in values.items():
            if times[row] in points:
                text = f"{table.nouns[0]} {table.lines[row]} repeats the year or month of an"
                raise file_error(table.path, f"{text} earlier one. Keep only one of them.")
            if value is not None and value < 0:
                fix = "Give amounts or relative values: for a fall of 10%, write 0.9."
                raise file_error(table.path, f"{table.name_cell(row, column)} is negative. {fix}")
            points[times[row]] = value
        return points

    def omit_unused(self, explain: Callable[[str], tuple[str, bool]]) -> None:
        """Leave out the series that were not read.

        For one that is not a total, `explain(label)` gives the reason and whether it is expected.
        """
        table, unused = self.table, [label for label in self.cells if label not in self.used]
        if self.names is None:
            totals = self._find_total_columns()
            for label in unused:
                reason, is_expected = explain(label)
                if total := totals.omitted_columns.pop(self.cells[label][0], None):
                    reason, is_expected = total.reason, is_expected or total.is_expected
                table.omit_column(self.cells[label][0], reason, is_expected)
            table.omitted_columns.update(totals.omitted_columns)
            return
        values = next(iter(self.cells.values()))[0]
        omit_named_totals(table, self.times, self.names, values, self.used)
        for label in unused:
            reason, is_expected = explain(label)
            rows = [row for row in self.cells[label][1] if row not in table.omitted_rows]
            for row in rows:
                table.omit_row(row, reason, is_expected=True)
            if rows and not is_expected:
                subject = f"the series {quote(label)} of {table.path.name}"
                table.notes.append(f"{subject} was not read: it {reason}.")

    def _find_total_columns(self) -> Table:
        """Return a copy of the table that omits only the totals, judged as they are written."""
        copy = replace(self.table, used_columns={}, omitted_columns={}, notes=[])
        columns = _list_value_columns(copy)
        used = [self.cells[label][0] for label in self.used]
        if len(used) < len(columns):
            labels = {column: split_brackets(copy.header[column])[0] for column in columns}
            copy.omit_summary_columns(labels, self.times, used)
        return copy


def read_series(path: Path, account: Account) -> SeriesTable:
    """Read a table, and find the time series in it."""
    table = read_table(
        path, _is_header, "a column named year, and one for each series", account, "time series"
    )
    refuse_long_table(table)
    if _has_years_across(table.header):
        table.move_column(table.find_column(*_NAMES) or 0, 0)
        account.tables.pop()
        table = account.use_table(table.transpose(), "time series")
    join_units_row(table)
    values = _list_value_columns(table)
    if not (named := [column for column in values if table.header[column]]):
        raise file_error(table.path, "the table has no column of numbers beside the years.")
    names = None if table.is_transposed else table.find_column(*_NAMES)
    if names is not None and names not in values:
        return _find_series_in_long_form(table, names, named)
    times, cells = read_times(table, values), dict[str, tuple[int, list[int]]]()
    for column in named:
        if (name := table.header[column]) in cells:
            text = f"two {table.nouns[1]}s are named {quote(name)}."
            raise file_error(table.path, f"{text} Rename one of them.")
        cells[name] = column, list(times)
    for column, name in enumerate(table.header):
        if name and table.is_empty_column(column) and column not in table.used_columns:
            table.omit_column(column, "is empty", header_key(name) in UNITS)
    return SeriesTable(table, times, cells)


def is_long_header(cells: Sequence[str]) -> bool:
    """Tell whether a row is the header of a table in long form, with one value in each row."""
    has_years = any(header_key(cell) in YEARS for cell in cells)
    return has_years and any(find_field(cell, VALUE_FIELD) for cell in cells)


def omit_row_numbers(table: Table) -> None:
    """Leave out a first column without a heading that numbers the rows, as R writes one."""
    if not table.header[0] and all(row[0].isdecimal() for row in table.rows):
        table.omit_column(0, "numbers the rows", is_expected=True)


def _list_value_columns(table: Table) -> list[int]:
    others = (*find_time_columns(table), table.find_column(*UNITS))
    if not table.is_transposed:
        omit_row_numbers(table)
    columns = (c for c in range(len(table.header)) if c not in table.omitted_columns)
    return [column for column in columns if column not in others and table.has_numbers(column)]


def _has_years_across(cells: Sequence[str]) -> bool:
    years = [int(cell) for cell in cells[1:] if re.fullmatch(r"[12]\d{3}", cell)]
    return len(years) > 1 and years == list(range(years[0], years[0] + len(years)))


def _is_header(cells: Sequence[str]) -> bool:
    keys = [header_key(cell) for cell in cells if cell]
    return len(keys) > 1 and (any(k in YEARS + MONTHS for k in keys) or _has_years_across(cells))


def _find_series_in_long_form(table: Table, names: int, values: list[int]) -> SeriesTable:
    if len(values) > 1:
        text = f"the table has a row for each {table.header[names]}"
        raise file_error(table.path, f"{text}, so it must have only one column of numbers.")
    table.use_column(names, "names of the series")
    times, cells = read_times(table, values, [names]), dict[str, tuple[int, list[int]]]()
    for row in times:
        cells.setdefault(table.rows[row][names], (values[0], []))[1].append(row)
    if not cells:
        raise file_error(table.path, "the table has no row with a year and a value.")
    return SeriesTable(table, times, cells, names)


def _refuse_thousands(table: Table, texts: list[str]) -> None:
    """Refuse a series with both 950 and 1.200, where the point may separate thousands."""
    dotted = [text for text in texts if "." in text]
    is_grouped = dotted and all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) for text in dotted)
    if is_grouped and any(re.fullmatch(r"[1-9]\d\d", text) for text in texts):
        text = f"the number {quote(dotted[0])} could mean {dotted[0].replace('.', '')}."
        raise file_error(table.path, f"{text} Write numbers without a thousands separator.")
