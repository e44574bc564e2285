"""Load the time series to fit a model to, and read those that are in long form."""

from functools import cache
from pathlib import Path

import pandas as pd

from ecobox.errors import EcoboxError
from ecobox.io.ewe import (
    SERIES_TABLES,
    TYPE_CODES,
    UNUSED_CODES,
    is_series_csv,
    read_dataset,
    read_ewe_tables,
    read_series_csv,
)
from ecobox.io.files import PathLike, as_path, file_error, name_file_in_errors
from ecobox.io.folders import find_series_files
from ecobox.io.tables import (
    VALUES,
    Account,
    Fields,
    Table,
    header_key,
    is_blank,
    is_long_header,
    keep_account,
    read_table,
    read_times,
)
from ecobox.model import (
    SERIES_COLUMNS,
    SERIES_TYPES,
    Model,
    fleet_catches,
    tidy_series,
    to_ecopath_inputs,
)
from ecobox.text import list_names, quote, rounded

_UNUSED = {"z", "totalmortality", "weight", "meanweight", "averageweight", "meanlength", "forcing"}
_UNUSED |= {str(abs(code)) for code in UNUSED_CODES}
# The type of series that each spelling in the type column stands for.
_TYPES = {header_key(kind): kind for kind in SERIES_TYPES}
_TYPES |= {"absolute": "biomass", "absolutebiomass": "biomass", "b": "biomass"}
_TYPES |= dict.fromkeys(("index", "relative", "cpue", "biomassindex"), "relative_biomass")
_TYPES |= {"catches": "catch", "landings": "landings", "fishingmortality": "f"}
_TYPES |= {str(code): kind for code, kind in TYPE_CODES.items()}


def load_series(path: PathLike, model: Model, name: str | None = None) -> pd.DataFrame:
    """Read time series of biomass, catch or fishing, to fit a model to.

    Parameters
    ----------
    path : str or path-like
        A CSV file or workbook, a folder of CSV files, or an EwE database or .eiixml file. A table
        can have either of the two layouts described under Notes.
    model : Model
        The model that the series belong to. EwE's layout refers to its groups and fleets by
        number, counting from 1.
    name : str, optional
        The name of the dataset in an EwE file. By default, the dataset with the most observations
        is read. Give no name for other files.

    Returns
    -------
    pandas.DataFrame
        One row for each value, with these columns:

        - ``series``: the name of the series.
        - ``type``: "relative_biomass", "biomass", "relative_catch" or "catch" for observations.
          For series that drive the run: "effort", "f", "forced_catch", "forced_biomass",
          "discard_share" or "discard_mortality".
        - ``group``, ``fleet``: their names, or "" where they do not apply.
        - ``year``, ``month``: the time. The month is 1 to 12, or 0 for a whole year.
        - ``value``: biomass in the unit of the model (such as t/km²), catch in that unit per
          year, F per year, and discard share and mortality as proportions. Relative series and
          effort keep the scale that they have in the file.
        - ``weight``: the weight in the sum of squares, 1 unless the file gives another.

    Raises
    ------
    EcoboxError
        If the file holds no time series, no dataset of that name, or an invalid cell.

    Warns
    -----
    InputWarning
        If series of other types, such as Z or mean weight, are not used, or if landings were
        converted to catch.

    See Also
    --------
    fit : Fit vulnerabilities to the series.

    Notes
    -----
    A table in long form has the columns year, type, group and value. It may also have series,
    fleet, month, weight and scale, which multiplies the value. Rpath's fitting files have this
    form. Rows of the type "landings" become catch: dead discards are added in the same proportion
    as in the Ecopath baseline.

    EwE's layout has one column for each series, under the rows Name, Weight, Pool code and Type.
    There, a 0 in a biomass or an observed catch means that the value is missing.

    Examples
    --------
    >>> path = ecobox.example_path("bay")
    >>> series = ecobox.load_series(path.parent / "data" / "bay_history.csv", ecobox.load(path))
    >>> series[["type", "fleet", "year", "value"]].head(2)
         type  fleet  year  value
    0  effort  Trawl  2000   1.00
    1  effort  Trawl  2001   1.12
    """
    if not isinstance(model, Model):
        raise EcoboxError("load_series() takes a path, and then the Model that the series are for.")
    files = find_series_files(as_path(path))
    return pd.concat([_read_file(file, model, name) for file in files], ignore_index=True)


def _read_file(path: Path, model: Model, name: str | None) -> pd.DataFrame:
    with keep_account(path) as account, name_file_in_errors(path):
        if (stored := read_ewe_tables(path, SERIES_TABLES)) is not None:
            rows = read_dataset(stored, name, account.notes)
        elif name is not None:
            fix = "Leave out the name, which is for choosing a dataset in an EwE file."
            raise EcoboxError(f"this file holds only one set of time series. {fix}")
        elif is_series_csv(path):
            rows = read_series_csv(path, model, account)
        else:
            rows = _read_long_form(path, model, account)
        return tidy_series(pd.DataFrame(rows, columns=list(SERIES_COLUMNS)))


def _read_long_form(path: Path, model: Model, account: Account) -> list[Fields]:
    expected = "the columns year, group, type and value, or EwE's rows Name, Pool code and Type"
    table = read_table(path, is_long_header, expected, account, "time series")
    if table.find_column("type", "kind") is None:
        fix = f"Add one, with {list_names(SERIES_TYPES, 'or')} in each row."
        raise file_error(path, f"the table has no column named type. {fix}")
    columns = [table.find_column(*keys) for keys in (VALUES, ["scale"], ["weight"])]
    rows = []
    for row, (year, month) in read_times(table).items():
        value, scale, weight = (table.read_number(row, column) for column in columns)
        kind = _get_text(table, row, "type", "kind")
        fields = {
            "type": _TYPES.get(kind) or _TYPES.get(header_key(kind), kind),
            "series": _get_text(table, row, "series", "name", "survey"),
            "group": _get_text(table, row, "group", "species", "groupname"),
            "fleet": _get_text(table, row, "fleet", "gear"),
        }
        if fields["type"] == "effort" and not fields["fleet"]:
            fields |= {"fleet": fields["group"], "group": ""}
        if header_key(kind) in _UNUSED:
            account.notes.append(f"the rows of type {quote(kind)} are not used.")
        elif value is not None:
            value *= 1 if scale is None else scale
            rows.append(fields | {"year": year, "month": month, "value": value, "weight": weight})
    table.raise_problems()
    if table.find_column("stdev", "sd", "cv") is not None:
        fix = "To weight the values, add a column named weight."
        account.notes.append(f"the standard deviations are not used. {fix}")
    model = to_ecopath_inputs(model)
    _respell_names(rows, model)
    _convert_landings_to_catch(rows, model, account)
    return rows


def _get_text(table: Table, row: int, *spellings: str) -> str:
    return "" if is_blank(cell := table.get_cell(row, *spellings)) else cell


def _respell_names(rows: list[Fields], model: Model) -> None:
    """Spell each name as the model does, since R writes "Pacific cod" as Pacific.cod."""
    for noun, names in (("group", model.groups), ("fleet", model.fleets)):
        by_key = {header_key(name): name for name in names}
        for row in rows if len(by_key) == len(names) else ():
            row[noun] = by_key.get(header_key(row[noun]), row[noun]) if row[noun] else ""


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
