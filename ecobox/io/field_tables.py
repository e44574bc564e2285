"""Read a table of field data into columns, with the names and units that an estimator needs."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ecobox.io.files import file_error
from ecobox.io.notes import name_all
from ecobox.io.tables import (
    Account,
    Field,
    Table,
    find_field,
    fold_unit_column,
    header_key,
    is_blank,
    is_summary_label,
    match_columns,
    read_table,
)
from ecobox.text import list_names, quote

Columns = dict[str, list[Any]]

CLOCK_TIME = "clock time"
# The other headings that people give an input, as `header_key` writes them.
_SPELLINGS = {
    "weight": "w bodyweight meanweight mass",
    "length": "l midlength midpoint lengthclass ml tl",
    "count": "n number numbers frequency freq catch",
    "time": "hour clock timeofday",
    "content": "contents stomachcontent stomachcontents stomach",
    "daily_ration": "ration rd",
    "catch": "yield landings totalcatch annualcatch catches",
    "effort": "fishingeffort totaleffort boats vessels trips days boatdays",
    "catch_kg": "catch totalcatch",
    "hours": "duration towduration haulduration",
    "speed_knots": "speed towingspeed",
    "width_m": "width wingspread",
    "area_km2": "area",
    "w_inf": "woo asymptoticweight",
    "l_inf": "loo asymptoticlength",
    "temperature": "temp",
    "aspect_ratio": "ar",
    "herbivore": "herbivorous herbivory",
    "detritivore": "detritivorous",
    "t_max": "maxage longevity",
    "k1": "efficiency conversion conversionefficiency",
}
# The papers' symbols that have another usual meaning, such as age for t and salinity for S. Each
# has the range of likely values.
_ANY = (0.0, math.inf)
_LETTERS: dict[str, dict[str, tuple[float, float]]] = {
    "aspect_ratio": {"A": (0.2, 12)},
    "temperature": {"T": (-2, 40)},
    "herbivore": {"h": (0, 1)},
    "detritivore": {"d": (0, 1)},
    "content": {"S": _ANY},
    "catch": {"Y": _ANY, "C": _ANY},
    "effort": {"f": _ANY, "E": _ANY},
    "a": {"A": (0, 0.2)},
    "b": {"B": (2, 4)},
}
_LABELS = ("year", "years", "yr", "season", "date", "species", "name", "stock", "taxon", "haul")
_CLASS_RANGE = re.compile(r"[\d.]+ ?[-–] ?[\d.]+")


def build_field(name: str, unit: str | None, is_text: bool = False) -> Field:
    """Say what a table needs for the input `name`. A `unit` of None takes any unit as it is."""
    is_clock = unit == CLOCK_TIME
    spellings, letters = _SPELLINGS.get(name, ""), _LETTERS.get(name, {})
    return Field(
        name, None if is_clock or is_text else unit, spellings, letters, is_text or is_clock
    )


def read_columns(
    path: Path, fields: Mapping[str, Field], account: Account, meaning: str, are_samples: bool
) -> Columns:
    """Read the columns for `fields`, each under the name of its field and in its unit.

    If the rows `are_samples`, other columns and rows with a gap are left out. Otherwise the other
    columns come under their own headings, and a gap is NaN. Totals and means are always left out.
    """

    def is_header(cells: Sequence[str]) -> bool:
        if not fields:
            return sum(map(bool, cells)) > 1
        is_title = sum(map(bool, cells)) == 1 and re.search("[,;\t|]", "".join(cells))
        is_sentence = sum(map(bool, cells)) == 1 and len("".join(cells).split()) > 4
        return any(find_field(cell, fields) for cell in cells) and not (is_title or is_sentence)

    expected = (
        f"columns named {list_names(fields, 'or')}" if fields else "a heading for each column"
    )
    table = read_table(path, is_header, expected, account, meaning)
    fold_unit_column(table)
    inputs = match_columns(table, fields)
    table.raise_problems()
    others = [column for column in range(len(table.header)) if column not in table.used_columns]
    label = _find_label_column(table, others)
    rows = _find_data_rows(table, label, list(inputs.values()) if are_samples else [])
    if not rows:
        if table.rows and (empty := [key for key, c in inputs.items() if table.is_empty_column(c)]):
            raise file_error(path, f"there are no values in {name_all('column', empty)}.")
        raise file_error(path, "the table has no complete row of data under its header.")
    if not fields:  # a matrix, such as diets
        table.omit_summary_columns({c: table.header[c] for c in others if c != label}, rows)
        others = [column for column in others if column not in table.omitted_columns]
    found = {c: (key, _read_input(table, rows, c, fields[key])) for key, c in inputs.items()}
    for column in () if are_samples else others:
        if name := _name_other_column(table, column, [name for name, _ in found.values()]):
            found[column] = name, _read_other_column(table, rows, column, is_data=not fields)
    if are_samples and label != 0 and not table.header[0] and table.counts_rows(0):
        table.omit_column(0, "numbers the rows", is_expected=True)
    if label is not None:
        table.omitted_columns.pop(label, None)
        table.use_column(label, "names of the rows")
    table.raise_problems()
    return dict(found[column] for column in sorted(found))


def _find_label_column(table: Table, others: list[int]) -> int | None:
    """Find the column that tells the rows apart, by year, name or number."""

    def is_label(column: int) -> bool:
        cells = [row[column] for row in table.rows if row[column]]
        is_named = header_key(table.header[column]) in _LABELS
        is_counting = "".join(cells[:3]) in "0123" or not table.has_numbers(column)
        years = [int(cell) for cell in cells[:3] if re.fullmatch(r"(19|20)\d\d", cell)]
        is_years = len(years) == len(cells[:3]) > 0 and max(years) - min(years) <= 10
        return (
            bool(cells)
            and (is_named or is_counting or is_years)
            and len(set(cells)) > 0.8 * len(cells)
        )

    named = sorted(others, key=lambda column: header_key(table.header[column]) not in _LABELS)
    return next(filter(is_label, named), None)


def _find_data_rows(table: Table, label: int | None, needed: list[int]) -> list[int]:
    labels = {}
    for row, cells in enumerate(table.rows):
        filled = [column for column, cell in enumerate(cells) if not is_blank(cell)]
        if not filled:
            continue
        if len(cells) > 1 and filled == [0] and not table.has_number(row, 0):
            table.omit_row(row, "has no numbers")
            continue
        own = "" if label is None else cells[label]
        labels[row] = own or next(filter(is_summary_label, cells), "")
    numeric = [c for c in range(len(table.header)) if c != label and table.has_numbers(c)]
    gaps = {
        row: [table.header[c] for c in needed if is_blank(table.rows[row][c])] for row in labels
    }
    incomplete = [row for row in labels if gaps[row] and not is_summary_label(labels[row])]
    table.omit_summary_rows(labels, numeric, certain=set(incomplete))
    for row in labels.keys() - table.omitted_rows.keys():
        if gaps[row]:
            table.omit_row(row, f"has no value for {list_names(gaps[row])}")
    return [row for row in labels if row not in table.omitted_rows]


def _read_input(table: Table, rows: list[int], column: int, field: Field) -> list[Any]:
    texts = [table.rows[row][column] for row in rows]
    # An input without a unit can be words, such as yes and no.
    is_words = not field.unit and not any(re.search(r"\d", text) for text in texts)
    if field.is_text or (is_words and not table.is_empty_column(column)):
        return [
            table.read_number(row, column)
            if table.has_number(row, column)
            else table.read_text(row, column)
            for row in rows
        ]
    if field.unit and (ranges := list(filter(_CLASS_RANGE.fullmatch, texts))):
        text = f"{table.name_column(column)} holds the range {quote(ranges[0])}."
        raise file_error(table.path, f"{text} Give the midpoint of each class.")
    return _read_numbers(table, rows, column)


def _read_numbers(table: Table, rows: list[int], column: int) -> list[float]:
    numbers = (table.read_number(row, column) for row in rows)
    return [math.nan if number is None else number for number in numbers]


def _name_other_column(table: Table, column: int, taken: list[str]) -> str:
    """Name a column that is not an input after its heading. Row numbers get no name."""
    heading, cells = table.header[column], [row[column] for row in table.rows]
    if not heading and (column or all(map(str.isdigit, cells)) or not any(cells)):
        if all(map(str.isdigit, cells)):
            table.omit_column(column, "numbers the rows", is_expected=True)
        return ""
    if heading in taken:
        table.add_problem(f"two columns are named {quote(heading)}. Rename one of them.")
    return heading or "name"


def _read_other_column(table: Table, rows: list[int], column: int, is_data: bool) -> list[Any]:
    """Read numbers if all the cells are numbers or, for `is_data`, if at least half of them are."""
    cells = {row: table.rows[row][column] for row in rows}
    words = sum(not (table.has_number(row, column) or is_blank(cells[row])) for row in rows)
    omission = table.omitted_columns.get(column)
    table.use_column(column, "data")
    table.read_rows.update(rows)
    is_text = words > (len(rows) // 2 if is_data else 0)
    values = list(cells.values()) if is_text else _read_numbers(table, rows, column)
    if omission:
        table.omit_column(column, omission.reason)
    elif not is_data:  # whoever gets the column says so, if it is not used
        table.omit_column(column, "is not an input of this method, and is only passed on", True)
    return values
