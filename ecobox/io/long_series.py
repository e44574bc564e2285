"""Read the time series of a table in long form, which Rpath's fitting files have too."""

import math
import re
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ecobox.io.ewe import TYPE_CODES, UNUSED_CODES, describe_quantity
from ecobox.io.files import file_error
from ecobox.io.notes import name_all
from ecobox.io.tables import (
    AMOUNTS,
    VALUE_FIELD,
    Account,
    Field,
    Fields,
    SeriesNames,
    Table,
    YearMonth,
    find_remarks,
    find_units,
    header_key,
    is_amount,
    is_blank,
    is_long_header,
    join_units_row,
    match_columns,
    omit_named_totals,
    omit_row_numbers,
    read_table,
    read_times,
    read_values,
    refuse_long_table,
)
from ecobox.model import SERIES_TYPES, Model, fleet_catches, to_ecopath_inputs
from ecobox.text import list_names, quote, rounded

_UNUSED = {"z", "totalmortality", "weight", "meanweight", "averageweight", "meanlength", "forcing"}
_UNUSED |= {str(abs(code)) for code in UNUSED_CODES}
# The type of series that each spelling in the type column stands for.
_TYPES = {header_key(kind): kind for kind in SERIES_TYPES}
_TYPES |= {"absolute": "biomass", "absolutebiomass": "biomass", "b": "biomass"}
_TYPES |= dict.fromkeys(("index", "relative", "cpue", "biomassindex"), "relative_biomass")
_TYPES |= {"catches": "catch", "landings": "landings", "fishingmortality": "f"}
_TYPES |= {str(code): kind for code, kind in TYPE_CODES.items()}
# The headings of each column of text. If a table has several, the first of these is used.
_LABELS = {
    "type": ("type", "kind"),
    "series": ("series", "name", "survey"),
    "source": ("source",),
    "group": ("group", "species", "groupname"),
    "fleet": ("fleet", "gear"),
}
_NUMBERS = VALUE_FIELD | {"scale": Field("scale", ""), "weight": Field("weight", "")}
_ERRORS = ("stdev", "sd", "se", "cv")
_NAMED_CATCH = re.compile(r"(?i)catch(?!ab)|landing")
_NAMED_INDEX = re.compile(r"(?i)biomass|index|indices|survey|cpue")
_SCALE_TOLERANCE = 0.01


class _Key(NamedTuple):
    """What tells a series from the others. `remarks` are those of its labels, such as a unit."""

    type: str
    series: str
    group: str
    fleet: str
    remarks: tuple[str, ...]


@dataclass(frozen=True)
class _LongTable:
    """A table with the column for each label and number. `is_rpath` if it has Rpath's columns."""

    table: Table
    columns: dict[str, int]
    model: Model
    is_rpath: bool

    def get_text(self, row: int, key: str) -> str:
        cell = self.table.rows[row][self.columns[key]] if key in self.columns else ""
        return "" if is_blank(cell) else cell


def read_long_form(path: Path, model: Model, account: Account) -> list[Fields]:
    """Read a table with one value in each row, in the model's units."""
    expected = "the columns year, group, type and value, or EwE's rows Name, Pool code and Type"
    table = read_table(path, is_long_header, expected, account, "time series")
    refuse_long_table(table)
    join_units_row(table)
    long = _match_columns(table, to_ecopath_inputs(model))
    labels = [column for key, column in long.columns.items() if key in _LABELS]
    times = read_times(table, [long.columns["value"]], labels)
    _omit_totals_of_names(long, times)
    series = _find_series(long, {r: t for r, t in times.items() if r not in table.omitted_rows})
    if long.is_rpath:
        series = _omit_unknown_groups(long, series)
    has_amounts = any(_is_of_amounts(key.type, model) for key in series)
    rows = {}
    for key, own in series.items():
        fields = {"series": key.series, "type": key.type, "group": key.group, "fleet": key.fleet}
        for row, value in _read_scaled_values(long, key, own, has_amounts).items():
            weight = table.read_number(row, long.columns.get("weight"))
            year, month = own[row]
            rows[row] = fields | {"year": year, "month": month, "value": value, "weight": weight}
    table.raise_problems()
    ordered = [rows[row] for row in sorted(rows)]
    _convert_landings_to_catch(ordered, long.model, account)
    return ordered


def _match_columns(table: Table, model: Model) -> _LongTable:
    omit_row_numbers(table)
    columns = match_columns(table, _NUMBERS)
    table.raise_problems()
    if "value" not in columns:
        raise file_error(table.path, "the table has no column named value.")
    errors = [c for c, heading in enumerate(table.header) if header_key(heading) in _ERRORS]
    is_rpath = "scale" in columns and bool(errors)
    for key, spellings in _LABELS.items():
        # Beside the user's own names for the series, a source is only a citation.
        is_citation = key == "source" and "series" in columns and not is_rpath
        if (column := table.find_column(*spellings)) is not None and not is_citation:
            table.use_column(columns.setdefault(key, column), key)
    if errors := [column for column in errors if not table.is_empty_column(column)]:
        for column in errors:
            table.omit_column(column, "gives the error of the values, which is not used", True)
        subject = name_all("column", [table.header[column] for column in errors])
        table.notes.append(
            f"the standard deviations and CVs are not used ({subject} of {table.path.name}). "
            "To weight the values, add a column named weight."
        )
    return _LongTable(table, columns, model, is_rpath)


def _omit_totals_of_names(long: _LongTable, times: dict[int, YearMonth]) -> None:
    known = [*long.model.groups, *long.model.fleets]
    for noun, other in (("fleet", "group"), ("group", "fleet")):
        if noun in long.columns:
            peers = {
                row: (time, long.get_text(row, "type"), long.get_text(row, other))
                for row, time in times.items()
                if row not in long.table.omitted_rows
            }
            omit_named_totals(long.table, peers, long.columns[noun], long.columns["value"], known)


def _find_series(long: _LongTable, times: dict[int, YearMonth]) -> dict[_Key, dict[int, YearMonth]]:
    """Sort the rows into series, and leave out those of a type that is not used."""
    table, series = long.table, dict[_Key, dict[int, YearMonth]]()
    names = {"group": SeriesNames(long.model.groups), "fleet": SeriesNames(long.model.fleets)}
    unstated = _find_unstated_type(long)

    def respell(noun: str, label: str) -> tuple[str, tuple[str, ...]]:
        """Spell a name as the model does, since R writes "Pacific cod" as Pacific.cod."""
        found = names[noun].divide(label)
        is_same = found and all(find_units(f"({remark})") for remark in found.remarks)
        return (found.name, found.remarks) if found and is_same else (label, ())

    @cache
    def read_key(kind: str, name: str, source: str, group: str, fleet: str) -> _Key:
        own_type = _TYPES.get(kind.replace("−", "-")) or _TYPES.get(header_key(kind), kind)
        if own_type == "effort" and not fleet:
            fleet, group = group, ""
        (group, of_group), (fleet, of_fleet) = respell("group", group), respell("fleet", fleet)
        of_type = [r for r in find_remarks(kind) if not re.fullmatch(r"-?\d{1,2}|reference", r)]
        title = f"{name}, {source}" if name and source and name != source else name or source
        remarks = (*of_type, *of_group, *of_fleet, *find_units(name))
        return _Key(own_type or unstated, title, group, fleet, remarks)

    for row, time in times.items():
        key = read_key(*(long.get_text(row, label) for label in _LABELS))
        if header_key(kind := long.get_text(row, "type")) in _UNUSED:
            table.omit_row(row, "is of a type that is not used", is_expected=True)
            table.notes.append(f"the rows of type {quote(kind)} are not used.")
        elif key.type or is_blank(table.rows[row][long.columns["value"]]):
            series.setdefault(key, {})[row] = time
        else:
            text = f"{table.name_cell(row, long.columns['type'])} is empty."
            raise file_error(table.path, f"{text} Write {list_names(SERIES_TYPES, 'or')}.")
    return series


def _find_unstated_type(long: _LongTable) -> str:
    """Find the type of a row that states none, or return "" if it must state one.

    Rpath has one file for biomass, in which a missing type means an index, and one for catch. Its
    user says which is which by the function that reads the file, so here that is a guess.
    """
    table, column = long.table, long.columns.get("type")
    file = table.path.name
    is_catch, is_index = bool(_NAMED_CATCH.search(file)), bool(_NAMED_INDEX.search(file))
    if column is not None and not (is_catch and not is_index and table.is_empty_column(column)):
        is_from_r = all(row[column] for row in table.rows)  # R writes NA, and leaves no cell empty
        return "relative_biomass" if long.is_rpath or is_from_r else ""
    if "scale" not in long.columns and table.find_column(*_ERRORS) is None:
        fix = f"Add one, with {list_names(SERIES_TYPES, 'or')} in each row."
        raise file_error(table.path, f"the table has no column named type, or it is empty. {fix}")
    reason = "its name says so"
    if is_catch == is_index:
        is_catch = "source" not in long.columns
        reason = f"it has {'no' if is_catch else 'a'} column named Source"
    table.notes.append(
        f"{file} gives no type. It was read as Rpath's file of "
        f"{'catches' if is_catch else 'biomass indices'}, because {reason}. To state the type, "
        "write catch, index or absolute in a column named Type."
    )
    return "catch" if is_catch else "relative_biomass"


def _omit_unknown_groups(
    long: _LongTable, series: dict[_Key, dict[int, YearMonth]]
) -> dict[_Key, dict[int, YearMonth]]:
    """Leave out the groups that the model lacks, as Rpath does: one file serves several models."""
    table, value = long.table, long.columns["value"]
    known = {key: own for key, own in series.items() if key.group in ("", *long.model.groups)}
    if not known:  # the fit names each group, with the nearest name in the model
        return series
    unknown = {row: key.group for key in series if key not in known for row in series[key]}
    for row in unknown:
        table.omit_row(row, "is for a group that is not in the model", is_expected=True)
    with_values = dict.fromkeys(g for row, g in unknown.items() if table.has_number(row, value))
    if with_values:
        subject = f"the rows of {table.path.name} for {list_names(with_values)}"
        table.notes.append(f"{subject} were not read, because the model has no such group.")
    return known


def _is_of_amounts(kind: str, model: Model) -> bool:
    return describe_quantity(kind, model).key in AMOUNTS


def _read_scaled_values(
    long: _LongTable, key: _Key, times: dict[int, YearMonth], has_amounts: bool
) -> dict[int, float]:
    """Read a series in the model's unit, by its stated unit or by its scale."""
    table, column, quantity = (
        long.table,
        long.columns["value"],
        describe_quantity(key.type, long.model),
    )
    of_heading = find_remarks(table.header[column])
    is_relative_or_rate = not (quantity.key in AMOUNTS or quantity.has_any_scale)
    if has_amounts and is_relative_or_rate and any(map(is_amount, of_heading)):
        text = f"the unit of {table.name_column(column)} of {table.path.name}"
        table.notes.append(f"{text} was not applied to the rows of type {key.type}.")
        of_heading = ()
    remarks, scales = (*key.remarks, *of_heading), _read_scales(long, key, times)
    times, known_problems = {row: times[row] for row in scales}, len(table.problems)
    values = read_values(table, column, times, quantity, remarks, "value")
    if any(scale != 1 for scale in scales.values()) and not quantity.has_any_scale:
        # A scale is itself a conversion to the model's unit, so a unit must not be applied too.
        is_convertible, converted = len(table.problems) == known_problems, values
        del table.problems[known_problems:]
        as_written = replace(quantity, has_any_scale=True)
        values = read_values(table, column, times, as_written, remarks, "value")
        subject = f"{table.name_column(column)} of {table.path.name}"
        if not is_convertible:
            text = f"the scale is taken to convert {subject} to the model's unit."
            table.notes.append(f"{text} The stated unit was not applied as well.")
        elif converted != values and not all(
            math.isclose(converted[row] or 0, (values[row] or 0) * scale, rel_tol=_SCALE_TOLERANCE)
            for row, scale in scales.items()
        ):
            text = f"{subject} has a unit and a scale, which convert it differently."
            table.add_problem(f"{text} Remove the one that is not meant.")
    return {row: value * scales[row] for row, value in values.items() if value is not None}


def _read_scales(long: _LongTable, key: _Key, times: dict[int, YearMonth]) -> dict[int, float]:
    """Read each row's scale. Leave out a row that lacks one, if its series needs one."""
    table, scales = long.table, dict[int, float]()
    cells = {row: table.read_number(row, long.columns.get("scale")) for row in times}
    if key.type.endswith("biomass"):  # in Rpath, a negative scale means "as it is"
        cells = {row: 1 if scale and scale < 0 else scale for row, scale in cells.items()}
    is_needed = any(scale not in (None, 1) for scale in cells.values())
    for row, scale in cells.items():
        if scale is None and is_needed and table.has_number(row, long.columns["value"]):
            table.omit_row(row, "has no scale, though the rest of its series has one")
        else:
            scales[row] = 1 if scale is None else scale
    return scales


def _convert_landings_to_catch(rows: list[Fields], model: Model, account: Account) -> None:
    """Add dead discards to landings, in the same proportion as in the Ecopath baseline."""

    @cache
    def catch_per_landing(group: str, fleet: str) -> float:
        fleets = {name: one for name, one in model.fleets.items() if fleet in ("", name)}
        landed = sum(one.landings.get(group, 0) for one in fleets.values())
        if not landed or (ratio := fleet_catches(fleets)[group] / landed) < 1 + 1e-9:
            return 1
        text = f"the landings of {quote(group)} are multiplied by {rounded(ratio)}"
        account.notes.append(
            f"{text}, to add dead discards in the proportion of the Ecopath baseline."
        )
        return ratio

    for row in rows:
        if row["type"] == "landings":
            row["type"] = "catch"
            row["value"] *= catch_per_landing(row["group"], row["fleet"])
