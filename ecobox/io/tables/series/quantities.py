"""Read the values of one time series in the model's unit, or say why that cannot be done."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ecobox.io.tables.cells import is_blank
from ecobox.io.tables.columns import convert_column
from ecobox.io.tables.headings import Field, header_key, split_remark
from ecobox.io.tables.series.dates import YearMonth
from ecobox.io.tables.series.time_columns import UNITS
from ecobox.io.tables.stated_units import find_title_unit, is_amount
from ecobox.io.tables.table import ColumnUse, Table
from ecobox.io.tables.units import Unit, is_unit, parse_unit
from ecobox.text import quote

AMOUNTS = ("catch", "biomass")
_FIXED_UNITS = {"f": "/year", "discard_share": "", "discard_mortality": ""}
ABSOLUTE_QUANTITIES = (*AMOUNTS, *_FIXED_UNITS)
# Remarks that say only that a value is relative, as "relative to 1990" and "1990 = 1" do.
_RELATIVE = re.compile(r"(?i)(?!.*(%|\b100\b|per ?cent))(rel(ative)?\b.*|.*= ?1(\.0)?|factor|×|-)")
_PER_TIME = [parse_unit(f"/{time}") for time in ("year", "month", "week", "day")]
_NUMBERS = re.compile(r"(?i)\b(n|no|nr|numbers?|ind|individuals?|fish)\b")


@dataclass(frozen=True)
class Quantity:
    """What the values of a series are.

    `key` is that of the change that would set them, such as "catch". `get_model_units` gives the
    model's unit of biomass and its area. With `has_any_scale`, only the ratios of the values count.
    `fix` says what to do about a unit on a value that is relative to the Ecopath baseline.
    """

    key: str
    get_model_units: Callable[[], tuple[str, float | None]]
    has_any_scale: bool = False
    fix: str = (
        "Divide its values by that of the year that the model describes, and remove the unit."
    )


def read_values(
    table: Table,
    column: int,
    times: Mapping[int, YearMonth],
    quantity: Quantity,
    remarks: Sequence[str],
    meaning: str,
) -> dict[int, float | None]:
    """Read one series from the rows of `times`, and use its column as `meaning`.

    Its unit is among the `remarks` of its heading or name, in a column named Unit, or else in a
    title. A unit that cannot be converted adds a problem to the table.
    """
    units = _read_unit_cells(table, column, list(times))
    batches: dict[tuple[str, bool], list[int]] = {}
    for row, (_, month) in times.items():
        batches.setdefault((units[row], bool(month)), []).append(row)
    uses = [table.used_columns[column]] if column in table.used_columns else []
    values = dict[int, float | None]()
    for (unit, is_monthly), rows in batches.items():
        known_problems = len(table.problems)
        if quantity.has_any_scale:  # but it must be one scale for the whole series
            first = units[next(iter(times))]
            stated = [unit] if unit else remarks
            convert_column(table, column, Field(meaning, None if unit == first else first), stated)
        else:
            _convert(table, column, quantity, [*remarks, unit], is_monthly, meaning)
        is_absolute = quantity.key in ABSOLUTE_QUANTITIES
        if is_absolute and unit and not is_unit(unit) and table.problems[known_problems:]:
            del table.problems[known_problems:]  # they would look for the unit in the heading
            text = f"{table.name_cell(rows[0], column)} is in {quote(unit)}, which is not a unit"
            table.add_problem(f"{text} that ecobox knows. Write one such as t/km², /year or %.")
        uses.append(table.used_columns[column])
        values |= {row: table.read_number(row, column) for row in rows}
    if len(set(uses)) > 1:
        parts = (part for use in uses for part in _describe_unit(use).split("; ") if part)
        table.used_columns[column] = ColumnUse(meaning, "; ".join(dict.fromkeys(parts)))
    table.omitted_columns.pop(column, None)
    table.problems[:] = dict.fromkeys(table.problems)
    return {row: values[row] for row in times}


def _read_unit_cells(table: Table, values: int, rows: list[int]) -> dict[int, str]:
    """Read each row's unit. A unit that is written only once holds for the whole series."""
    if (column := table.find_column(*UNITS)) is None:
        return dict.fromkeys(rows, "")
    table.use_column(column, "unit of the values")
    cells = {row: table.rows[row][column] for row in rows}
    stated = list(dict.fromkeys(cell for cell in cells.values() if not is_blank(cell)))
    for row in rows if len(stated) > 1 else ():
        if is_blank(cells[row]) and not is_blank(table.rows[row][values]):
            text = f"{table.name_cell(row, column)} is empty, and its series has several units."
            table.add_problem(f"{text} Write the unit in each row.")
            break
    return {row: [*stated, ""][0] if is_blank(cell) else cell for row, cell in cells.items()}


def _convert(
    table: Table,
    column: int,
    quantity: Quantity,
    remarks: Sequence[str],
    is_monthly: bool,
    meaning: str,
) -> None:
    key = quantity.key
    # One unit can be stated twice, as in a heading and again in a column of units.
    parts = (part for remark in remarks for part in split_remark(remark))
    distinct = {parse_unit(p) or p: p for p in parts if header_key(p) != header_key(key)}
    remarks = [remark for unit, remark in distinct.items() if unit != Unit()]
    units = [remark for remark in remarks if is_unit(remark) or is_amount(remark)]
    if not units:
        remarks += filter(None, [find_title_unit(table, column, key in AMOUNTS)])
    elif key == "catch" and all(parse_unit(unit) in _PER_TIME for unit in units):
        remarks.insert(0, find_title_unit(table, column, True) or quantity.get_model_units()[0])
    if key in _FIXED_UNITS:
        convert_column(table, column, Field(meaning, _FIXED_UNITS[key]), remarks)
    elif key not in AMOUNTS:
        _convert_relative(table, column, quantity, remarks, meaning)
    elif not remarks:
        table.use_column(column, meaning)
    else:
        wanted, area_km2 = quantity.get_model_units()
        if key == "catch" and remarks != [wanted]:
            wanted += "/month" if is_monthly else "/year"  # a monthly value is that month's catch
        convert_column(table, column, Field(meaning, wanted), remarks, area_km2)


def _convert_relative(
    table: Table, column: int, quantity: Quantity, remarks: Sequence[str], meaning: str
) -> None:
    """Use a column of values relative to the Ecopath baseline. Only % is a unit for them."""
    percent = []
    for part in remarks:
        unit = parse_unit(part)
        is_ratio = unit in (Unit(), parse_unit("ratio")) and not _NUMBERS.search(part)
        if unit == parse_unit("%"):
            percent = [part]
        elif not (is_ratio or _RELATIVE.fullmatch(part)):
            text = f"{table.name_column(column)} is in {quote(part)}, but {quantity.key} must be"
            table.add_problem(f"{text} relative to the Ecopath baseline. {quantity.fix}")
    convert_column(table, column, Field(meaning, ""), percent)


def _describe_unit(use: ColumnUse) -> str:
    if not str(use.conversion):
        return use.unit
    return f"{use.unit} ({use.conversion} to {use.wanted_unit or 'a proportion'})"
