"""Open time series to fit to, from whatever kind of file holds them."""

from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from ecobox.errors import EcoboxError, warn
from ecobox.io.ewe import (
    CODES,
    SERIES_TABLES,
    UNUSED,
    is_ewe_layout,
    read_ewe_tables,
    rows_of_csv,
    rows_of_tables,
)
from ecobox.io.files import PathLike, as_path, file_error
from ecobox.io.tables import (
    VALUES,
    Table,
    header_key,
    is_blank,
    is_long_header,
    read_table,
    times_of,
)
from ecobox.model import COLUMNS, TYPES, Model, fleet_catches, tidy_series, to_ecopath_inputs
from ecobox.text import list_names, quote, rounded

_GROUPS = ("group", "species", "groupname")
_LANDINGS = "landings"
_UNUSED = {"z", "totalmortality", "weight", "meanweight", "averageweight", "meanlength", "forcing"}
_UNUSED |= {str(abs(code)) for code in UNUSED}
_TYPES = {header_key(kind): kind for kind in TYPES}
_TYPES |= {"absolute": "biomass", "absolutebiomass": "biomass", "b": "biomass"}
_TYPES |= dict.fromkeys(("index", "relative", "cpue", "biomassindex"), "relative_biomass")
_TYPES |= {"catches": "catch", "landings": _LANDINGS, "fishingmortality": "f"}
_TYPES |= {str(code): kind for code, kind in CODES.items()}


def load_series(path: PathLike, model: Model, name: str | None = None) -> pd.DataFrame:
    """Time series for `fit`, as a long table: series, type, group, fleet, year, month and value.

    `path` is a table in EwE's layout or in long form, a folder of such tables, or a file of EwE's,
    of which `name` chooses a dataset. EwE's layout numbers the groups as in `model`.
    """
    if not isinstance(model, Model):
        raise EcoboxError("load_series() takes the Model that the series are for, after the path.")
    path = as_path(path)
    files = sorted(path.glob("[!.~]*.csv")) if path.is_dir() else [path]
    if not files:
        raise file_error(path, "this folder has no CSV file.")
    return pd.concat([_series_in(file, model, name) for file in files], ignore_index=True)


def _series_in(path: Path, model: Model, name: str | None) -> pd.DataFrame:
    notes: list[str] = []
    try:
        wanted = ("ecopathgroup", "ecopathfleet", *SERIES_TABLES)
        if (tables := read_ewe_tables(path, wanted)) is not None:
            rows = rows_of_tables(tables, name, notes)
        elif name is not None:
            raise EcoboxError("it is one set of series; only EwE's files hold several by name.")
        elif is_ewe_layout(path):
            rows = rows_of_csv(path, model, notes)
        else:
            rows = _long_form(path, model, notes)
        series = tidy_series(pd.DataFrame(rows, columns=list(COLUMNS)))
    except EcoboxError as error:
        raise error.in_file(path) from None
    for note in dict.fromkeys(notes):
        warn(f"{path}: {note}")
    return series


def _long_form(path: Path, model: Model, notes: list[str]) -> list[dict[str, Any]]:
    expected = (
        "the columns year, group, type and value; or else EwE's rows Name, Pool code and Type"
    )
    table = read_table(path, is_long_header, expected, notes)
    if table.column("type", "kind") is None:
        raise file_error(
            path, f"it has no column named type, to say which of {list_names(TYPES)} a row is."
        )
    rows = []
    for row, (year, month) in times_of(table).items():
        value, scale, weight = (_number(table, row, *k) for k in (VALUES, ["scale"], ["weight"]))
        kind = _text(table, row, "type", "kind")
        fields = {"type": _TYPES.get(kind) or _TYPES.get(header_key(kind), kind)}
        fields |= {"series": _text(table, row, "series", "name", "survey")}
        fields |= {
            "group": _text(table, row, *_GROUPS),
            "fleet": _text(table, row, "fleet", "gear"),
        }
        if fields["type"] == "effort" and not fields["fleet"]:
            fields |= {"fleet": fields["group"], "group": ""}
        if header_key(kind) in _UNUSED:
            notes.append(f"its rows of type {quote(kind)} are not used.")
        elif value is not None:
            numbers = {"value": value * (1 if scale is None else scale), "weight": weight}
            rows.append(fields | {"year": year, "month": month} | numbers)
    if table.problems:
        raise EcoboxError(*table.problems)
    if table.column("stdev", "sd", "cv") is not None:
        notes.append("its standard deviations are not used; a column named weight would be.")
    return _with_landings_as_catch(_under_the_models_names(rows, model), model, notes)


def _with_landings_as_catch(
    rows: list[dict[str, Any]], model: Model, notes: list[str]
) -> list[dict[str, Any]]:
    """A catch includes the discards that die, which are taken to keep their share of it."""
    fleets = to_ecopath_inputs(model).fleets

    @cache
    def factor(group: str, fleet: str) -> float:
        own = {name: one for name, one in fleets.items() if fleet in ("", name)}
        landed = sum(one.landings.get(group, 0) for one in own.values())
        if not landed or (multiple := fleet_catches(own)[group] / landed) < 1 + 1e-9:
            return 1
        text = f"the landings of {quote(group)} are multiplied by {rounded(multiple)}"
        notes.append(f"{text}, to add the model's share of dead discards.")
        return multiple

    return [
        row | {"type": "catch", "value": row["value"] * factor(row["group"], row["fleet"])}
        if row["type"] == _LANDINGS
        else row
        for row in rows
    ]


def _under_the_models_names(rows: list[dict[str, Any]], model: Model) -> list[dict[str, Any]]:
    """R writes "Pacific cod" as Pacific.cod."""
    plain = to_ecopath_inputs(model)
    for noun, names in (("group", plain.groups), ("fleet", plain.fleets)):
        by_key = {header_key(name): name for name in names}
        for row in rows if len(by_key) == len(names) else ():
            row[noun] = by_key.get(header_key(row[noun]), row[noun]) if row[noun] else ""
    return rows


def _text(table: Table, row: int, *spellings: str) -> str:
    column = table.column(*spellings)
    return "" if column is None or is_blank(table.rows[row][column]) else table.rows[row][column]


def _number(table: Table, row: int, *spellings: str) -> float | None:
    column = table.column(*spellings)
    return None if column is None else table.number(row, column)
