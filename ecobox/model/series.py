"""The value that a scenario's change sets: one number, or a time series."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import PlainValidator

from ecobox.errors import EcoboxError
from ecobox.limits import MAX_CHANGE_VALUE, MAX_YEARS
from ecobox.model.record import Record
from ecobox.model.value import is_number, read_number


def _read_amount(raw: Any) -> float:
    if (number := read_number(raw)) < 0:
        hint = "Relative to the Ecopath baseline, 30% less is 0.7."
        raise ValueError(f"is {number:g}; it cannot be negative. {hint}")
    if not number <= MAX_CHANGE_VALUE:
        raise ValueError(f"is {number:g}; give a number from 0 to {MAX_CHANGE_VALUE:g}.")
    return number


def _read_values(raw: Any) -> tuple[float, ...]:
    raw = raw.tolist() if hasattr(raw, "tolist") else raw
    if not isinstance(raw, list | tuple | range):
        raise ValueError(f"is {raw!r}; write a list of numbers, such as [1, 1.2, 1.5].")
    if len(raw) > 12 * MAX_YEARS:
        raise ValueError(f"has {len(raw):,} numbers, and the limit is {12 * MAX_YEARS:,}.")
    values = []
    for position, entry in enumerate(raw, 1):
        try:
            is_gap = entry is None or (isinstance(entry, float) and math.isnan(entry))
            values.append(math.nan if is_gap else _read_amount(entry))
        except ValueError as error:
            raise ValueError(f"has a mistake: entry number {position} {error}") from None
    if all(map(math.isnan, values)):
        raise ValueError("has no number; give at least one.")
    return tuple(values)


def _read_year(raw: Any) -> int:
    if is_number(raw) and abs(raw) < 1e6 and raw == int(raw):
        return int(raw)
    raise ValueError(f"is {raw!r}; give a year as a whole number, without quotes.")


Year = Annotated[int, PlainValidator(_read_year)]
NonNegative = Annotated[float, PlainValidator(_read_amount)]


class Series(Record):
    """A time series in a scenario: one value for each year or month.

    A `Scenario` builds it from a list, a dict with these keys, or a pandas Series.

    Parameters
    ----------
    values : list of float
        The values, in the unit of the quantity that the change sets. None or NaN is a gap.
    per : {"year", "month"}, default "year"
        The time step. A monthly series starts in January.
    start_year : int, optional
        The year of the first value. By default, the year in which the change starts.
    repeat : bool, default False
        Whether the series starts again after its last value, as a seasonal cycle does.

    Notes
    -----
    In a gap, and after the last value, the previous value is kept, with a warning. There are two
    exceptions: a biomass is then no longer forced, and a month without a catch has no catch.

    Examples
    --------
    >>> scenario = ecobox.Scenario(changes=[{"effort": [1, 1.2, 1.5]}])
    >>> scenario.changes[0].effort
    Series(values=(1.0, 1.2, 1.5))
    """

    values: Annotated[tuple[float, ...], PlainValidator(_read_values)]
    per: Literal["year", "month"] = "year"
    start_year: Year | None = None
    repeat: bool = False


def points_to_series(points: Mapping[tuple[int, int | None], float | None]) -> dict[str, Any]:
    """Build the fields of a `Series` from values by (year, month). A yearly one has month None."""
    years = [year for year, _ in points]
    start, is_monthly = min(years), any(month for _, month in points)
    if max(years) - start >= MAX_YEARS:
        raise ValueError(f"runs from {start} to {max(years)}; the limit is {MAX_YEARS:,} years.")
    if both := {y for y, month in points if month} & {y for y, month in points if not month}:
        raise ValueError(f"has values for months of {min(both)} and for that whole year. Keep one.")
    places = [(y - start) * 12 + (m or 1) - 1 if is_monthly else y - start for y, m in points]
    values: list[float | None] = [None] * (max(places) + 1)
    for place, value in zip(places, points.values(), strict=True):
        values[place] = value
    return {"values": values, "per": "month" if is_monthly else "year", "start_year": start}


def _convert_pandas(series: Any) -> dict[str, Any]:
    def read_time(label: Any) -> tuple[int, int | None]:
        if isinstance(label, tuple) and len(label) == 2 and label[1] in range(1, 13):
            return _read_year(label[0]), int(label[1])
        return (label.year, label.month) if hasattr(label, "month") else (_read_year(label), None)

    try:
        points = dict(zip(map(read_time, series.index), series.astype(float), strict=True))
    except (ValueError, TypeError):
        raise ValueError("must hold numbers, indexed by year, (year, month) or date.") from None
    if len(points) < max(len(series), 1):
        raise ValueError("must have one value for each year or month.")
    if len({year for year, _ in points}) == len(points):
        points = {(year, None): value for (year, _), value in points.items()}
    return points_to_series(points)


def _read_number_or_series(raw: Any) -> float | Series:
    if isinstance(raw, Series):
        return raw
    if is_number(raw) or isinstance(raw, str | bool):
        return _read_amount(raw)
    if hasattr(raw, "to_dict") and hasattr(raw, "dtype"):
        # A pandas Series that was given no index has its rows numbered from 0.
        is_unlabelled = list(raw.index) == list(range(len(raw)))
        raw = raw.tolist() if is_unlabelled else _convert_pandas(raw)
    if isinstance(raw, Mapping) and "file" in raw:
        raise ValueError("names a file, which works only in a scenario file; pass a pandas Series.")
    try:
        fields = raw if isinstance(raw, Mapping) else {"values": raw}
        return Series(**{str(key): entry for key, entry in fields.items()})
    except EcoboxError as error:
        raise ValueError(
            f"is not a valid time series: {' '.join(map(str, error.problems))}"
        ) from None


NumberOrSeries = Annotated[float | Series, PlainValidator(_read_number_or_series)]
