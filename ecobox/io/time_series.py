"""Load the time series to fit a model to."""

import shlex
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ecobox.errors import EcoboxError
from ecobox.io.ewe import (
    SERIES_TABLES,
    is_series_csv,
    read_dataset,
    read_ewe_tables,
    read_series_csv,
)
from ecobox.io.files import PathLike, as_path, name_file_in_errors
from ecobox.io.folders import find_series_files
from ecobox.io.long_series import read_long_form
from ecobox.io.tables import keep_account
from ecobox.model import SERIES_COLUMNS, Model, get_origin, tidy_series

# Two surveys of one group are two series, whereas catches in two files continue each other.
_SURVEY_TYPES = ("relative_biomass", "biomass", "relative_catch")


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
          year (in a monthly series, per month), F per year, and discard share and mortality as
          proportions. Relative series and effort keep the scale that they have in the file.
        - ``weight``: the weight in the sum of squares, 1 unless the file gives another.

    Raises
    ------
    EcoboxError
        If the file holds no time series, no dataset of that name, an invalid cell, or a unit that
        cannot be converted. Effort is relative, so any unit on it but % is an error.

    Warns
    -----
    InputWarning
        If a column, a row or a type of series, such as Z, is not used; if landings were converted
        to catch; or if a file gives no type, and was taken for one of Rpath's two files.

    See Also
    --------
    fit : Fit vulnerabilities to the series.

    Notes
    -----
    A table in long form has the columns year, type, group and value. It may also have series,
    source, fleet, month, weight, unit and scale, which multiplies the value. Rpath's fitting files
    have this form. Each group and source is a series of its own, and so are unnamed surveys in
    different files of a folder. Rows of the type "landings" become catch: dead discards are added
    in the same proportion as in the Ecopath baseline.

    EwE's layout has one column for each series, under the rows Name, Weight, Pool code and Type,
    or under those of its exported Time series grid. There, a 0 in a biomass or an observed catch
    means that the value is missing.

    A unit in a heading, a title, or a row or column of units is converted to the model's. A total
    weight, such as tonnes, needs the model's ``area_km2``.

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
    return load_series_files([as_path(path)], model, name)


def load_series_files(paths: Iterable[Path], model: Model, name: str | None) -> pd.DataFrame:
    """Read several files or folders as one table. Unnamed surveys in two files stay apart."""
    files = [file for path in paths for file in find_series_files(path)]
    read = [_read_file(file, model, name) for file in files]
    counts = Counter(title for _, titles in read for title in titles)
    are_distinct = len({file.name for file in files}) == len(files)
    for file, (frame, titles) in zip(files, read, strict=True):
        is_shared = frame["series"].isin([title for title in titles if counts[title] > 1])
        frame.loc[is_shared, "series"] += f" ({file.name if are_distinct else file})"
    return pd.concat([frame for frame, _ in read], ignore_index=True)


def _read_file(path: Path, model: Model, name: str | None) -> tuple[pd.DataFrame, set[str]]:
    """Read one file. Also return the names that its unnamed surveys were given."""
    label = get_origin(model).label
    options = f"--model {shlex.quote(label) if label else 'MODEL'}"
    with keep_account(path, options) as account, name_file_in_errors(path):
        if (stored := read_ewe_tables(path, SERIES_TABLES)) is not None:
            account.use_file(path, "time series of an EwE file")
            rows = read_dataset(stored, name, account.notes)
        elif name is not None:
            fix = "Leave out the name, which is for choosing a dataset in an EwE file."
            raise EcoboxError(f"this file holds only one set of time series. {fix}")
        elif is_series_csv(path):
            rows = read_series_csv(path, model, account)
        else:
            rows = read_long_form(path, model, account)
        frame = tidy_series(pd.DataFrame(rows, columns=list(SERIES_COLUMNS)))
    surveys = set(frame.loc[frame["type"].isin(_SURVEY_TYPES), "series"])
    return frame, surveys - {row["series"] for row in rows}
