"""Tables of field data, read as the inputs of estimators."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ecobox.errors import EcoboxError, Problem, warn
from ecobox.io.files import PathLike, as_path, file_error, resolve_reference
from ecobox.io.tables import Table, header_key, is_blank, is_total, read_table
from ecobox.text import join_words, list_names, quote

if TYPE_CHECKING:
    from ecobox.estimators.registry import Method

# The other headings that people give a column, as `header_key` writes them.
_SPELLINGS = {
    "weight": ("w", "bodyweight", "meanweight", "mass"),
    "length": ("l", "midlength", "midpoint", "lengthclass", "ml", "tl"),
    "count": ("n", "number", "numbers", "frequency", "freq", "catch"),
    "time": ("hour", "clock", "timeofday"),
    "content": ("contents", "stomachcontent", "stomachcontents", "stomach", "s"),
    "daily_ration": ("ration", "rd"),
    "catch": ("yield", "y", "landings", "totalcatch", "catches", "c"),
    "effort": ("f", "e", "fishingeffort", "boats", "vessels", "trips", "days", "boatdays"),
    "catch_kg": ("catch",),
    "hours": ("duration",),
    "speed_knots": ("speed",),
    "width_m": ("width", "wingspread"),
    "w_inf": ("w∞", "woo", "asymptoticweight"),
    "l_inf": ("l∞", "loo", "asymptoticlength"),
    "temperature": ("temp", "t"),
    "aspect_ratio": ("ar", "a"),
    "herbivore": ("h", "herbivorous", "herbivory"),
    "detritivore": ("d", "detritivorous"),
    "t_max": ("maxage", "longevity"),
    "k1": ("efficiency", "conversion", "conversionefficiency"),
}
# Each unit in grams, centimetres, hours or knots.
_UNITS = (
    {"mg": 1e-3, "g": 1, "gram": 1, "grams": 1, "kg": 1e3, "t": 1e6, "lb": 453.59237},
    {"mm": 0.1, "cm": 1, "m": 100, "in": 2.54, "ft": 30.48},
    {
        "min": 1 / 60,
        "minutes": 1 / 60,
        "h": 1,
        "hours": 1,
        "days": 24,
        "months": 730,
        "years": 8760,
    },
    {"knots": 1, "kn": 1, "km/h": 1 / 1.852, "m/s": 3.6 / 1.852},
)
_UNITS_OF_TABLE_COLUMNS = {
    "weight": "g",
    "w_inf": "g",
    "temperature": "°C",
    "k1": "",
    "qb": "per year",
}
_OTHER_TABLE_COLUMNS = ("aspect_ratio", "herbivore", "qb_percent_per_day", "gill_area", "activity")


def load_data(path: PathLike, method: str) -> dict[str, list[Any]]:
    """A data file's columns, under the names and in the units that a method takes them in.

    For a quantity, or a method without samples, it is a table of species for `estimate_table`.
    """
    from ecobox.estimators.comparison import find_methods

    methods = find_methods(method)
    takes_data = any(i.is_sample or i.name == "data" for i in methods[0].inputs.values())
    notes: list[str] = []
    read = read_samples if len(methods) == 1 and takes_data else read_species
    columns = read(as_path(path), methods, notes)
    for note in notes:
        warn(note)
    return columns


def read_species(path: Path, methods: Sequence["Method"], notes: list[str]) -> dict[str, list[Any]]:
    return read_columns(path, {i.name: i.unit for m in methods for i in m.inputs.values()}, notes)


def read_samples(path: Path, methods: Sequence["Method"], notes: list[str]) -> dict[str, list[Any]]:
    """The columns that `data = path` stands for in a call of one of these methods."""
    if len(methods) == 1 and "data" in methods[0].inputs:
        is_diet = methods[0].name.startswith("diet")
        units = {} if is_diet else _UNITS_OF_TABLE_COLUMNS | dict.fromkeys(_OTHER_TABLE_COLUMNS, "")
        return read_columns(path, units, notes)
    units = {i.name: i.unit for m in methods for i in m.inputs.values() if i.is_sample}
    if not units:
        raise file_error(path, f"{join_words(m.name for m in methods)} takes no data file.")
    return {k: v for k, v in read_columns(path, units, notes, complete=True).items() if k in units}


def read_columns(
    path: Path, units: dict[str, str], notes: list[str], complete: bool = False
) -> dict[str, list[Any]]:
    """Every column. Those named for an input in `units` take its name and its unit.

    With `complete`, a row that lacks one of those is left out; otherwise a blank number is NaN.
    """

    def is_header(cells: Sequence[str]) -> bool:
        if not units:
            return sum(map(bool, cells)) > 1
        return any(_input_for(cell, units) for cell in cells) and not _is_title(cells)

    expected = f"columns named {list_names(units, 'or')}" if units else "a heading for each column"
    table = read_table(path, is_header, expected, notes)
    names = _column_names(table, units)
    inputs = [column for column, name in names.items() if name in units]
    rows = list(_data_rows(table, inputs if complete else [], notes))
    if not rows:
        empty = [names[c] for c in inputs if all(is_blank(row[c]) for row in table.rows)]
        why = f"its column {list_names(empty)} is empty" if table.rows and empty else ""
        raise file_error(path, f"{why or 'it has no complete row of data under its header'}.")
    columns = {
        name: _cells(table, rows, column, units.get(name), strict=not units)
        for column, name in names.items()
    }
    if table.problems:
        raise EcoboxError(*table.problems)
    return columns


def _is_title(cells: Sequence[str]) -> bool:
    return sum(map(bool, cells)) == 1 and any(re.search("[,;\t|]", cell) for cell in cells)


def _input_for(heading: str, inputs: Iterable[str]) -> str | None:
    key = header_key(heading.replace("∞", "inf"))
    # A unit can follow the name, as in length_mm.
    bare = header_key(
        re.sub(r"[_ ](mg|g|kg|t|tonnes|tons|mm|cm|m|h|hours|min|days|c)$", "", heading.casefold())
    )
    for candidate in (key, bare):
        for name in inputs:
            if candidate == header_key(name):
                return name
        for name in inputs:
            if candidate in _SPELLINGS.get(name, ()):
                return name
    return None


def _column_names(table: Table, units: dict[str, str]) -> dict[int, str]:
    names: dict[int, str] = {}
    for column, heading in enumerate(table.header):
        name = _input_for(heading, units) or heading or ("" if column else "name")
        if name in names.values():
            first = next(table.header[c] for c, taken in names.items() if taken == name)
            both = f"{quote(first)} and {quote(heading)}"
            raise file_error(table.path, f"the columns {both} both stand for {name}; rename one.")
        is_numbering = not heading and all(row[column].isdigit() for row in table.rows)
        if name and not is_numbering and (heading or any(row[column] for row in table.rows)):
            names[column] = name
    return names


def _data_rows(table: Table, needed: list[int], notes: list[str]) -> Iterator[int]:
    for row, cells in enumerate(table.rows):
        if all(map(is_blank, cells)):
            continue
        is_remark = len(cells) > 1 and not any(cells[1:]) and not table.holds_a_number(row, 0)
        if is_total(next(filter(None, cells))) or is_remark:
            notes.append(
                f"line {table.lines[row]} of {table.path.name} is not data, and was left out."
            )
        elif any(is_blank(cells[column]) for column in needed):
            notes.append(
                f"line {table.lines[row]} of {table.path.name} has a gap, and was left out."
            )
        else:
            yield row


def _cells(table: Table, rows: list[int], column: int, unit: str | None, strict: bool) -> list[Any]:
    """`unit` is None for a column that is no input: numbers if all are, or if `strict`, most."""
    texts = [table.rows[row][column] for row in rows]
    numeric = [
        table.holds_a_number(row, column) or is_blank(text)
        for row, text in zip(rows, texts, strict=True)
    ]
    if unit is None:
        is_text = numeric.count(False) > (len(rows) // 2 if strict else 0)
    else:  # such as yes and no
        is_text = not unit and not any(re.search(r"\d", text) for text in texts)
    if is_text and not all(map(is_blank, texts)):
        return texts
    if unit == "clock time":
        return [
            table.number(r, column) if ok else t
            for r, t, ok in zip(rows, texts, numeric, strict=True)
        ]
    if unit and (span := next((t for t in texts if re.fullmatch(r"[\d.]+ ?[-–] ?[\d.]+", t)), "")):
        heading = quote(table.header[column])
        raise file_error(
            table.path, f"{quote(span)} under {heading} is a class; give its midpoint."
        )
    factor = 1.0 if unit is None else _factor(table, column, unit)
    numbers = (table.number(row, column) for row in rows)
    return [float("nan") if number is None else number * factor for number in numbers]


def _factor(table: Table, column: int, unit: str) -> float:
    """What turns the unit in a heading into the unit of its input."""
    heading = unicodedata.normalize("NFKC", table.header[column])
    found = re.search(r"[(\[]\s*(.*?)\s*[)\]]|[_ ](\w+)$", heading)
    stated = (found[1] or found[2] or "").casefold() if found else ""
    stated = re.sub(r"\s*(/|per |a )\s*(d|day)$", "", stated) if unit == "g" else stated
    for family in _UNITS:
        if stated in family and unit in family:
            return family[stated] / family[unit]
    if stated == "%" and not unit and not any("%" in row[column] for row in table.rows):
        return 0.01
    other_measure = unit == "°C" and stated.lstrip("°") in ("f", "k")
    other_measure |= bool(re.search(r"%|day|/d\b|month", stated)) and unit in ("g", "per year")
    if other_measure:
        raise file_error(table.path, f"the column {quote(heading)} must be in {unit}; convert it.")
    return 1.0


@dataclass
class DataFiles:
    """The data files that a model's estimators name, relative to the model's own folder."""

    folder: Path
    notes: list[str]
    paths: list[Path] = field(default_factory=list)

    def fill(self, part: Any, where: str) -> list[Problem]:
        """Put each file's columns in place of its name. An entry whose file fails is removed."""
        problems = []
        for key in list(part) if isinstance(part, dict) else ():
            try:
                self._fill(part[key])
            except EcoboxError as error:
                problems += [replace(p, where=where, keys=(key,)) for p in error.problems]
                del part[key]
        return problems

    def _fill(self, entry: Any) -> None:
        if not isinstance(entry, dict):
            return
        for inner in entry.values():
            if isinstance(inner, dict):
                self._fill(inner)
        if "method" in entry and isinstance(name := entry.get("data"), str):
            from ecobox.estimators.registry import get_method

            path = resolve_reference(self.folder, name)
            entry["data"] = read_samples(path, [get_method(entry["method"])], self.notes)
            entry.setdefault("source", name)
            self.paths.append(path)
