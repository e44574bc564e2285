"""Read the time of each row of a table of series, and leave out the rows that only sum up."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence

from ecobox.io.files import file_error
from ecobox.io.tables.cells import is_blank
from ecobox.io.tables.header_rows import is_units_row
from ecobox.io.tables.headings import header_key
from ecobox.io.tables.series.dates import (
    DateError,
    YearMonth,
    drop_months_if_yearly,
    is_time,
    parse_times,
)
from ecobox.io.tables.table import Table
from ecobox.io.tables.totals import is_summary_label
from ecobox.limits import MAX_SERIES_ROWS
from ecobox.text import quote

YEARS = ("year", "years", "yr", "date", "time", "año", "ano", "année", "annee", "jahr", "season")
MONTHS = ("month", "months", "mon", "mes", "mois", "monat")
UNITS = ("unit", "units")


def find_time_columns(table: Table) -> tuple[int | None, int | None]:
    """Find the columns of years and of months. A transposed table has its years first."""
    if table.is_transposed:
        return 0, None
    return table.find_column(*YEARS), table.find_column(*MONTHS)


def refuse_long_table(table: Table) -> None:
    """Raise an error if a table of series has more rows than the limit."""
    if len(table.rows) > MAX_SERIES_ROWS:
        text = f"the table has {len(table.rows):,} rows, and the limit is {MAX_SERIES_ROWS:,}."
        raise file_error(table.path, text)


def join_units_row(table: Table) -> None:
    """Add to the headings a row of units that has a label of its own under the years."""
    times = [column for column in find_time_columns(table) if column is not None]
    for row, cells in enumerate(table.rows):
        label = cells[times[0]]
        units = {c: cell for c, cell in enumerate(cells) if c not in times and not is_blank(cell)}
        is_first = not row and not is_time(label, are_months=True)
        if header_key(label) in UNITS or (
            is_first and (header_key(label) in YEARS or is_units_row(list(units.values())))
        ):
            for column, unit in units.items():
                table.header[column] += f" {unit}" if unit[0] in "([" else f" ({unit})"
            table.omit_row(row, "gives the units of the values", is_expected=True)


def read_times(
    table: Table, values: Sequence[int], keys: Sequence[int] = ()
) -> dict[int, YearMonth]:
    """Read the year and month of each row, leaving out totals and means of the columns `values`.

    The columns `keys` tell the series apart, if each row belongs to one.
    """
    years, months = find_time_columns(table)
    columns = [column for column in (years, months) if column is not None]
    rows = [row for row in range(len(table.rows)) if row not in table.omitted_rows]
    rows = omit_undated_rows(table, rows, columns[0], values, keys, are_months=years is None)
    if years is not None and months is not None:
        rows = _omit_yearly_totals(table, rows, months, values, [*keys, years])
    found: dict[int, YearMonth] = dict.fromkeys(rows, (None, None))
    for column in columns:
        table.use_column(column, "month" if column == months else "year")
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


def omit_undated_rows(
    table: Table,
    rows: Sequence[int],
    column: int,
    values: Sequence[int],
    keys: Sequence[int] = (),
    are_months: bool = False,
) -> list[int]:
    """Leave out the totals, means and remarks that have no time in `column`. Return the others."""
    cells = {row: table.rows[row][column] for row in rows}
    times = {cell for cell in set(cells.values()) if is_time(cell, are_months)}
    dated = {row for row in rows if cells[row] in times}
    labels = {}
    for row in rows:
        if row in dated:
            labels[row] = cells[row]
        elif any(table.has_number(row, value) for value in values):
            labels[row] = next(filter(is_summary_label, table.rows[row]), cells[row])
        else:
            table.omit_row(row, "has no year and no values")
    if len(labels) > len(dated):
        # A row that belongs to no series may sum up the whole table.
        series = [own for own in _group_rows(table, labels, keys) if dated.intersection(own)]
        strays = labels.keys() - {row for own in series for row in own}
        for own in (*series, sorted(dated | strays)):
            if not dated.issuperset(own):
                own_labels = {row: labels[row] for row in own}
                table.omit_summary_rows(own_labels, values, dated, are_expected=True)
    return [row for row in rows if row not in table.omitted_rows]


def omit_named_totals(
    table: Table, peers: Mapping[int, Hashable], names: int, values: int, known: Collection[str]
) -> None:
    """Leave out the rows of a long table that sum up the other groups or fleets at one time.

    `peers` has a key for each row; the rows with one key are compared. The `known` names in the
    column `names` are data, whatever they say.
    """
    others = {table.rows[row][names] for row in peers}.difference(known)
    if not (doubtful := set(filter(is_summary_label, others))):
        return
    by_key: dict[Hashable, dict[int, str]] = {}
    for row, key in peers.items():
        by_key.setdefault(key, {})[row] = table.rows[row][names]
    for labels in by_key.values():
        certain = [row for row, label in labels.items() if label not in doubtful]
        if 0 < len(certain) < len(labels):
            table.omit_summary_rows(labels, [values], certain, are_expected=True)


def _omit_yearly_totals(
    table: Table, rows: list[int], months: int, values: Sequence[int], keys: Sequence[int]
) -> list[int]:
    """Leave out the rows that sum up the months of their year, and return the others."""
    cells = {row: table.rows[row][months] for row in rows}
    times = {cell for cell in set(cells.values()) if is_time(cell, are_months=True)}
    for own in _group_rows(table, rows, keys):
        if 0 < len(dated := [row for row in own if cells[row] in times]) < len(own):
            labels = {row: "" if is_blank(cells[row]) else cells[row] for row in own}
            table.omit_summary_rows(labels, values, dated, are_expected=True)
    return [row for row in rows if row not in table.omitted_rows]


def _group_rows(table: Table, rows: Iterable[int], keys: Sequence[int]) -> list[list[int]]:
    groups: dict[tuple[str, ...], list[int]] = {}
    for row in rows:
        groups.setdefault(tuple(table.rows[row][key] for key in keys), []).append(row)
    return list(groups.values())
