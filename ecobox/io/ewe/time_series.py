"""Read EwE's time series from the tables of a database, and restate any of them in long form."""

from collections.abc import Iterator
from typing import NamedTuple

from ecobox.errors import EcoboxError, Problem
from ecobox.io.ewe.ecopath_tables import read_names
from ecobox.io.ewe.rows import Row, Tables, list_rows, sort_rows
from ecobox.io.tables import Fields, YearMonth
from ecobox.model import FORCING_TYPES
from ecobox.text import did_you_mean, list_names, quote

# Only the tables that are listed here are taken out of the file.
SERIES_TABLES = (
    "ecopathgroup",
    "ecopathfleet",
    "ecosimtimeseries",
    "ecosimtimeseriesdataset",
    "ecosimtimeseriesgroup",
    "ecosimtimeseriesfleet",
)
TYPE_CODES = {
    0: "relative_biomass",
    1: "biomass",
    -1: "forced_biomass",
    3: "effort",
    4: "f",
    6: "catch",
    61: "relative_catch",
    -6: "forced_catch",
    10: "discard_share",
    11: "discard_mortality",
}
UNUSED_CODES = {2: "forcing", 5: "Z", -5: "forced Z", 7: "mean weight", 104: "reference F"}
UNUSED_CODES |= {12: "landings by fleet", 13: "discards by fleet", 14: "catchability"}


class EweSeries(NamedTuple):
    """One series, with EwE's `code` for its type."""

    name: str
    code: int
    weight: float | None
    fleet: str
    group: str
    points: list[tuple[YearMonth, float | None]]


def read_dataset(tables: Tables, name: str | None, notes: list[str]) -> list[Fields]:
    """Read the dataset with this name, or else the one with the most observations, in long form."""
    problems: list[Problem] = []
    datasets, notes_of = {}, dict[str, list[str]]()
    for row in list_rows(tables, "EcosimTimeSeriesDataset", problems):
        notes_of[title := row.text("DatasetName")] = []
        datasets[title] = list(to_long_form(list(_read_stored(tables, row)), notes_of[title]))
    if problems:
        raise EcoboxError(*dict.fromkeys(problems))
    if not datasets:
        raise EcoboxError("the file holds no time series. Give a CSV file of them with --series.")
    if name is None:
        name = max(
            datasets, key=lambda n: sum(row["type"] not in FORCING_TYPES for row in datasets[n])
        )
        if len(datasets) > 1:
            notes.append(
                f"the file has the datasets {list_names(datasets)}. {quote(name)} has the most "
                "observations, and is used. Choose another with --dataset."
            )
    if name not in datasets:
        hint = did_you_mean(name, datasets, f"It has {list_names(datasets)}.")
        raise EcoboxError(f"the file has no dataset named {quote(name)}. {hint}")
    notes += notes_of[name]
    return datasets[name]


def _read_stored(tables: Tables, dataset: Row) -> Iterator[EweSeries]:
    groups, fleets = read_names(tables, "Group"), read_names(tables, "Fleet")
    links = [*tables.get("ecosimtimeseriesgroup", []), *tables.get("ecosimtimeseriesfleet", [])]
    targets = {cells["timeseriesid"]: cells for cells in links}
    year, is_monthly = int(dataset.number("FirstYear") or 1), dataset.number("DataInterval") == 1
    for row in sort_rows(list_rows(tables, "EcosimTimeSeries", dataset.problems)):
        if row.text("DatasetID") == dataset.text("DatasetID"):
            code, weight = int(row.number("DatType") or 0), row.not_negative("WtType")
            points: list[tuple[YearMonth, float | None]] = [
                ((year + i // 12, i % 12 + 1) if is_monthly else (year + i, None), value)
                for i, value in enumerate(row.numbers("TimeValues"))
            ]
            target = targets.get(row.text("TimeSeriesID"), {})
            fleet = fleets.get(target.get("fleetid", ""), "")
            group = groups.get(target.get("groupid", ""), "")
            if target or code not in TYPE_CODES:  # otherwise its group has been deleted
                yield EweSeries(row.text("DatName"), code, weight, fleet, group, points)


def to_long_form(series: list[EweSeries], notes: list[str]) -> Iterator[Fields]:
    """Yield a row for each value. In an observation or a forced biomass, EwE writes a gap as 0."""
    for code in dict.fromkeys(one.code for one in series if one.code not in TYPE_CODES):
        names = list_names(one.name for one in series if one.code == code)
        notes.append(f"series of {UNUSED_CODES.get(code, f'type {code}')} are not used: {names}.")
    seen: set[str] = set()
    for number, one in enumerate(series, 1):
        is_unique = one.name and one.name not in seen
        seen.add(name := one.name if is_unique else f"{one.name or 'Series'} ({number})")
        kind, weight = TYPE_CODES.get(one.code, ""), 1 if one.weight is None else one.weight
        allows_zero = kind in FORCING_TYPES and kind != "forced_biomass"
        fields = {"series": name, "type": kind, "group": one.group, "fleet": one.fleet}
        for (year, month), value in one.points if kind else ():
            if value is not None and (value > 0 or (value == 0 and allows_zero)):
                yield fields | {"year": year, "month": month, "value": value, "weight": weight}
