"""Read tables of field data as the inputs of estimators."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ecobox.errors import EcoboxError, Problem
from ecobox.io.files import PathLike, as_path, file_error, resolve_reference
from ecobox.io.notes import name_all, warn_notes
from ecobox.io.tables import Table, header_key, is_blank, is_total, read_table
from ecobox.text import join_words, list_names, quote

# The estimators are imported where they are used, so that loading most models never needs them.
if TYPE_CHECKING:
    from ecobox.estimators.registry import Method

Columns = dict[str, list[Any]]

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
_GRAMS = {"mg": 1e-3, "g": 1, "gram": 1, "grams": 1, "kg": 1e3, "t": 1e6, "lb": 453.59237}
_CENTIMETRES = {"mm": 0.1, "cm": 1, "m": 100, "in": 2.54, "ft": 30.48}
_HOURS = {"min": 1 / 60, "minutes": 1 / 60, "h": 1, "hours": 1}
_HOURS |= {"days": 24, "months": 730, "years": 8760}
_KNOTS = {"knots": 1, "kn": 1, "km/h": 1 / 1.852, "m/s": 3.6 / 1.852}
_UNIT_SUFFIX = r"[_ ](mg|g|kg|t|tonnes|tons|mm|cm|m|h|hours|min|days|c)$"  # as in length_mm
# The unit of each column, for methods that take a whole table as their `data`.
_TABLE_UNITS = {"weight": "g", "w_inf": "g", "temperature": "°C", "k1": "", "qb": "per year"}
_TABLE_UNITS |= dict.fromkeys(
    ("aspect_ratio", "herbivore", "qb_percent_per_day", "gill_area", "activity"), ""
)


def load_data(path: PathLike, method: str) -> dict[str, list[Any]]:
    """Read a table of field data, with the column names and units that an estimator needs.

    Parameters
    ----------
    path : str or path-like
        A CSV file or a workbook. Name each column after an input of the method, or use a usual
        alternative, such as "N" for count or "W" for weight. A unit can follow the name, as in
        "length (mm)" or "catch_kg".
    method : str
        The name of a method in `ecobox.estimators`, such as "fit_conversion", or a quantity:
        "qb", "m", "z", "f" or "biomass".

    Returns
    -------
    dict of str to list
        The values of each column, by name. For a method that analyses samples, such as lengths
        or hauls, pass the result as ``data``. For a quantity or any other method, the result is a
        table with one row for each species, to pass to `ecobox.estimators.estimate_table`.

    Raises
    ------
    EcoboxError
        If the method is unknown, no heading names one of its inputs, a cell is not a number, or a
        column is in a unit that must be converted by hand, such as °F or a rate per day.

    Warns
    -----
    InputWarning
        For each row that is not read: a total, a remark, or a sample with a missing value.

    Notes
    -----
    Units of mass, length, time and speed in a heading are converted to the unit of the input. A
    column without a unit is taken to be in the unit of the input. In a table of species, a
    missing number becomes NaN.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("feeding.csv").write_text("Weight (kg),k1\\n0.25,0.24\\n0.5,0.2\\n")
    >>> ecobox.load_data("feeding.csv", "fit_conversion")
    {'weight': [250.0, 500.0], 'k1': [0.24, 0.2]}
    """
    from ecobox.estimators.comparison import find_methods

    methods = find_methods(method)
    takes_data = any(i.is_sample or i.name == "data" for i in methods[0].inputs.values())
    notes: list[str] = []
    read = read_samples if len(methods) == 1 and takes_data else read_species
    columns = read(as_path(path), methods, notes)
    warn_notes(notes)
    return columns


def read_species(path: Path, methods: Sequence["Method"], notes: list[str]) -> Columns:
    """Read a table with one row for each species, and columns for the inputs of `methods`."""
    return read_columns(path, {i.name: i.unit for m in methods for i in m.inputs.values()}, notes)


def read_samples(path: Path, methods: Sequence["Method"], notes: list[str]) -> Columns:
    """Read the columns that `data = path` stands for in a call of one of `methods`."""
    if len(methods) == 1 and "data" in methods[0].inputs:
        return read_columns(path, {} if methods[0].name.startswith("diet") else _TABLE_UNITS, notes)
    units = {i.name: i.unit for m in methods for i in m.inputs.values() if i.is_sample}
    if not units:
        names = join_words((method.name for method in methods), "or")
        raise file_error(path, f"a data file cannot be used with {names}.")
    return {k: v for k, v in read_columns(path, units, notes, complete=True).items() if k in units}


def read_columns(
    path: Path, units: dict[str, str], notes: list[str], complete: bool = False
) -> Columns:
    """Read every column. One that is named for an input in `units` gets its name and its unit.

    With `complete`, a row that lacks one of those inputs is skipped. Otherwise it gets NaN.
    """

    def is_header(cells: Sequence[str]) -> bool:
        if not units:
            return sum(map(bool, cells)) > 1
        is_title = sum(map(bool, cells)) == 1 and re.search("[,;\t|]", "".join(cells))
        return any(_find_input(cell, units) for cell in cells) and not is_title

    expected = f"columns named {list_names(units, 'or')}" if units else "a heading for each column"
    table = read_table(path, is_header, expected, notes)
    names = _name_columns(table, units)
    inputs = [column for column, name in names.items() if name in units]
    rows = list(_find_data_rows(table, inputs if complete else [], notes))
    if not rows:
        if table.rows and (empty := [names[c] for c in inputs if table.is_empty_column(c)]):
            raise file_error(path, f"there are no values in {name_all('column', empty)}.")
        raise file_error(path, "the table has no complete row of data under its header.")
    columns = {
        name: _read_column(table, rows, column, units.get(name), expects_numbers=not units)
        for column, name in names.items()
    }
    table.raise_problems()
    return columns


def _find_input(heading: str, inputs: Iterable[str]) -> str | None:
    """Find the input that a heading stands for. An input's own name wins over other spellings."""
    without_unit = re.sub(_UNIT_SUFFIX, "", heading.casefold())
    for key in (header_key(heading.replace("∞", "inf")), header_key(without_unit)):
        matches = [name for name in inputs if key == header_key(name)]
        if matches := matches or [name for name in inputs if key in _SPELLINGS.get(name, ())]:
            return matches[0]
    return None


def _name_columns(table: Table, units: dict[str, str]) -> dict[int, str]:
    """Name each column after its input or else its heading. Row numbers get no name."""
    names: dict[int, str] = {}
    for column, heading in enumerate(table.header):
        name = _find_input(heading, units) or heading or ("" if column else "name")
        if name in names.values():
            first = next(table.header[c] for c, taken in names.items() if taken == name)
            both = name_all("column", [first, heading])
            raise file_error(table.path, f"{both} both stand for {name}. Rename one of them.")
        is_numbering = not heading and all(row[column].isdigit() for row in table.rows)
        if name and not is_numbering and (heading or any(row[column] for row in table.rows)):
            names[column] = name
    return names


def _find_data_rows(table: Table, needed: list[int], notes: list[str]) -> Iterator[int]:
    for row, cells in enumerate(table.rows):
        if all(map(is_blank, cells)):
            continue
        is_remark = len(cells) > 1 and not any(cells[1:]) and not table.has_number(row, 0)
        if is_total(next(filter(None, cells))) or is_remark:
            notes.append(f"{table.name_line(row)} is a total or a remark, and was not read.")
        elif any(is_blank(cells[column]) for column in needed):
            notes.append(f"{table.name_line(row)} has a missing value, and was not read.")
        else:
            yield row


def _read_column(
    table: Table, rows: list[int], column: int, unit: str | None, expects_numbers: bool
) -> list[Any]:
    """Read a column as numbers in `unit`, or as text.

    `unit` is None for a column that is not an input. Such a column is read as numbers if all its
    cells are numbers or, with `expects_numbers`, if at least half of them are.
    """
    texts = {row: table.rows[row][column] for row in rows}
    words = {row for row in rows if not (table.has_number(row, column) or is_blank(texts[row]))}
    if unit is None:
        is_text = len(words) > (len(rows) // 2 if expects_numbers else 0)
    else:  # an input without a unit can be words, such as yes and no
        is_text = not unit and not any(re.search(r"\d", text) for text in texts.values())
    if is_text and not all(map(is_blank, texts.values())):
        return list(texts.values())
    if unit == "clock time":
        return [texts[row] if row in words else table.read_number(row, column) for row in rows]
    if unit and (spans := [t for t in texts.values() if re.fullmatch(r"[\d.]+ ?[-–] ?[\d.]+", t)]):
        text = f"the column {quote(table.header[column])} holds the range {quote(spans[0])}."
        raise file_error(table.path, f"{text} Give the midpoint of each class.")
    factor = 1.0 if unit is None else _find_unit_factor(table, column, unit)
    numbers = (table.read_number(row, column) for row in rows)
    return [float("nan") if number is None else number * factor for number in numbers]


def _find_unit_factor(table: Table, column: int, unit: str) -> float:
    """Find the factor that converts the unit in a column's heading to `unit`."""
    heading = unicodedata.normalize("NFKC", table.header[column])
    found = re.search(r"[(\[]\s*(.*?)\s*[)\]]|[_ ](\w+)$", heading)
    stated = (found[1] or found[2] or "").casefold() if found else ""
    stated = re.sub(r"\s*(/|per |a )\s*(d|day)$", "", stated) if unit == "g" else stated
    for sizes in (_GRAMS, _CENTIMETRES, _HOURS, _KNOTS):
        if stated in sizes and unit in sizes:
            return sizes[stated] / sizes[unit]
    if stated == "%" and not unit and not any("%" in row[column] for row in table.rows):
        return 0.01
    is_other_scale = unit == "°C" and stated.lstrip("°") in ("f", "k")
    if is_other_scale or (unit in ("g", "per year") and re.search(r"%|day|/d\b|month", stated)):
        text = f"the unit of the column {quote(heading)} must be {quote(unit)}. Convert its values."
        raise file_error(table.path, text)
    return 1.0


@dataclass
class DataFiles:
    """Reads the data files that the estimators in a model file name, relative to `folder`.

    `paths` collects the files that were read.
    """

    folder: Path
    notes: list[str]
    paths: list[Path] = field(default_factory=list)

    def insert_data(self, part: Any, where: str) -> list[Problem]:
        """Replace each file name in a group or fleet with the file's columns; return the problems.

        An entry whose file cannot be read is removed.
        """
        problems = []
        for key in list(part) if isinstance(part, dict) else ():
            try:
                self._insert_into(part[key])
            except EcoboxError as error:
                problems += [replace(p, where=where, keys=(key,)) for p in error.problems]
                del part[key]
        return problems

    def _insert_into(self, entry: Any) -> None:
        if not isinstance(entry, dict):
            return
        for inner in entry.values():
            self._insert_into(inner)
        if "method" in entry and isinstance(name := entry.get("data"), str):
            from ecobox.estimators.registry import get_method

            path = resolve_reference(self.folder, name)
            entry["data"] = read_samples(path, [get_method(entry["method"])], self.notes)
            entry.setdefault("source", name)
            self.paths.append(path)
