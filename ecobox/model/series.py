"""A level that a scenario sets: one number, or a series of them through time."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import PlainValidator

from ecobox.errors import EcoboxError
from ecobox.limits import MAX_LEVEL, MAX_YEARS
from ecobox.model.record import Record
from ecobox.model.value import as_float, is_number, not_a_number


def _level(raw: Any) -> float:
    if not is_number(raw):
        raise ValueError(not_a_number(raw))
    number = as_float(raw)
    if number < 0:
        raise ValueError(f"is {number:g}; it cannot be negative. As a multiple, 30% less is 0.7.")
    if not number <= MAX_LEVEL:
        raise ValueError(f"is {number:g}; give a number from 0 to {MAX_LEVEL:g}.")
    return float(number)


def _values(raw: Any) -> tuple[float, ...]:
    raw = raw.tolist() if hasattr(raw, "tolist") else raw
    if not isinstance(raw, list | tuple | range):
        raise ValueError(f"is {raw!r}; write a list of numbers, such as [1, 1.2, 1.5].")
    if len(raw) > 12 * MAX_YEARS:
        raise ValueError(f"has {len(raw):,} numbers, and the limit is {12 * MAX_YEARS:,}.")
    values = []
    for position, entry in enumerate(raw, 1):
        try:
            is_gap = entry is None or (isinstance(entry, float) and math.isnan(entry))
            values.append(math.nan if is_gap else _level(entry))
        except ValueError as error:
            raise ValueError(f"has an entry, number {position}, that {error}") from None
    if all(map(math.isnan, values)):
        raise ValueError("has no number.")
    return tuple(values)


def _year(raw: Any) -> int:
    if is_number(raw) and abs(raw) < 1e6 and raw == int(raw):
        return int(raw)
    raise ValueError(f"is {raw!r}; give a year as a whole number, without quotes.")


Year = Annotated[int, PlainValidator(_year)]
Factor = Annotated[float, PlainValidator(_level)]


class Series(Record):
    """One value for each year or month, from the start of `start_year`. NaN is a gap."""

    values: Annotated[tuple[float, ...], PlainValidator(_values)]
    per: Literal["year", "month"] = "year"
    start_year: Year | None = None
    repeat: bool = False


def points_to_series(points: Mapping[tuple[int, int | None], float | None]) -> dict[str, Any]:
    """The fields of a series, from its values by year and month. A yearly one has no months."""
    years = [year for year, _ in points]
    start, is_monthly = min(years), any(month for _, month in points)
    if max(years) - start >= MAX_YEARS:
        raise ValueError(f"runs from {start} to {max(years)}; the limit is {MAX_YEARS:,} years.")
    places = [(y - start) * 12 + (m or 1) - 1 if is_monthly else y - start for y, m in points]
    values: list[float | None] = [None] * (max(places) + 1)
    for place, value in zip(places, points.values(), strict=True):
        values[place] = value
    return {"values": values, "per": "month" if is_monthly else "year", "start_year": start}


def _from_pandas(series: Any) -> dict[str, Any]:
    def when(label: Any) -> tuple[int, int | None]:
        if isinstance(label, tuple) and len(label) == 2 and label[1] in range(1, 13):
            return _year(label[0]), int(label[1])
        return (label.year, label.month) if hasattr(label, "month") else (_year(label), None)

    try:
        points = dict(zip(map(when, series.index), series.astype(float), strict=True))
    except (ValueError, TypeError):
        raise ValueError("must hold numbers, by year, by (year, month) or by date.") from None
    if len(points) < max(len(series), 1):
        raise ValueError("must have one value for each year or month.")
    if len({year for year, _ in points}) == len(points):
        points = {(year, None): value for (year, _), value in points.items()}
    return points_to_series(points)


def _number_or_series(raw: Any) -> float | Series:
    if isinstance(raw, Series):
        return raw
    if is_number(raw) or isinstance(raw, str | bool):
        return _level(raw)
    if hasattr(raw, "to_dict") and hasattr(raw, "dtype"):
        # pandas numbers the rows from 0 where it is given no years.
        is_unlabelled = list(raw.index) == list(range(len(raw)))
        raw = raw.tolist() if is_unlabelled else _from_pandas(raw)
    if isinstance(raw, Mapping) and "file" in raw:
        raise ValueError("names a file, as only a scenario file can; pass a pandas Series.")
    try:
        fields = {str(k): v for k, v in raw.items()} if isinstance(raw, Mapping) else None
        return Series(**fields) if fields is not None else Series(values=raw)
    except EcoboxError as error:
        raise ValueError(f"is not a series: {' '.join(map(str, error.problems))}") from None


Level = Annotated[float | Series, PlainValidator(_number_or_series)]
