"""Match the columns that are named after groups and fleets, and those that number the rows."""

import re
from collections.abc import Collection, Iterable

from ecobox.io.tables import (
    Field,
    Names,
    Reading,
    Table,
    convert_column,
    header_key,
    is_unit,
    list_name_readings,
    split_remark,
)
from ecobox.text import list_names

_ROLE_WORDS = re.compile(r"(?i)name|land(ed|ings?)|catch(es)?|disc(ard(s|ed)?)?|(detritus )?fate")
_ROW_NUMBERS = re.compile(r"|x\d*|v1|no|nr|id")
# Text with these signs is meant as a unit, even if it is not one that ecobox knows.
_UNIT_SIGNS = re.compile(r"[/%²]|\bper\b|-[12]|000")


def find_name(heading: str, names: Names) -> Reading | None:
    """Find the name that a heading stands for, and the remarks that follow the name."""
    found = [(names.find(one.name), one) for one in list_name_readings(heading) if heading]
    # An inexact spelling ignores signs, and would take the unit in "Cod (%)" for part of the name.
    return next(
        (
            Reading(name, reading.remarks)
            for name, reading in found
            if name and reading.name.count("%") <= name.count("%")
        ),
        None,
    )


def use_named_column(table: Table, column: int, name: str, field: Field) -> None:
    """Use the column of the group or fleet `name`, in the unit that its heading adds to the name.

    The heading need not be the name, since Rpath takes such columns by position.
    """
    heading = table.header[column]
    reading = named = find_name(heading, Names([name, f"{name}.disc"]))
    if reading is None:
        # R writes "Cod (t)" as "Cod..t.", so any sign in the name can stand for another.
        own = re.sub(r"[\W_]", ".", name)
        rest = re.sub(rf"(?i)(?<![^\W_]){own}(?![^\W_])", "Name", heading, count=1)
        reading = list(list_name_readings(rest.removesuffix(".disc")))[-1]
    parts = [part for remark in reading.remarks for part in split_remark(remark)]
    parts = [part for part in parts if not _ROLE_WORDS.fullmatch(part)]
    # In a heading that is not the name, brackets may as well hold another name for the fleet.
    units = [part for part in parts if named or is_unit(part) or _UNIT_SIGNS.search(part)]
    if parts and not units:
        text = f"{list_names(parts)} in the heading of {table.name_column(column)}"
        table.notes.append(f"{text} of {table.path.name} was not taken for a unit.")
    if not units and is_unit(upper := table.above[column].strip("()[]")):
        units = [upper]
    convert_column(table, column, field, units)


def use_row_numbers(table: Table, names: Collection[str] = ()) -> None:
    """Claim the row numbers that R's write.csv adds each time. `names` can head other columns."""
    for column in list_free_columns(table):
        heading, cells = table.header[column], [row[column] for row in table.rows]
        if heading in names or not _ROW_NUMBERS.fullmatch(header_key(heading)):
            continue
        if column == 0 or (all(map(str.isdigit, cells)) and len(set(cells) - {"0"}) == len(cells)):
            table.use_column(column, "row numbers")


def list_free_columns(table: Table) -> list[int]:
    """List the columns that are neither used nor left out so far."""
    taken = table.used_columns.keys() | table.omitted_columns.keys()
    return [column for column in range(len(table.header)) if column not in taken]


def list_input_columns(table: Table, names: Iterable[str], own: Iterable[str]) -> list[int]:
    """List the free columns that can hold an input, which are those not headed by one of `names`.

    A fleet can be named like one of Rpath's `own` headings. The first such column is then Rpath's.
    """
    firsts = {table.header.index(heading) for heading in own if heading in table.header}
    names = set(names)
    return [c for c in list_free_columns(table) if c in firsts or table.header[c] not in names]
