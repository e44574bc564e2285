"""Parse a column of years or dates, as people and spreadsheet programs write them."""

import datetime
import re
from collections.abc import Callable

# A year and a month. The month is None for a whole year, and the year is None in a seasonal cycle.
YearMonth = tuple[int | None, int | None]

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME_OF_DAY = r"(?:[ t][\d:]+(?: ?[ap]m)?)?"
_NUMERIC_DATE = re.compile(rf"(\d\d?)[-/.](\d\d?)[-/.](\d\d|\d{{4}}){_TIME_OF_DAY}", re.ASCII)
# Spreadsheets store a date as a count of days since this one. Such counts are too high for years.
_SERIAL_ZERO, _SERIALS = datetime.date(1899, 12, 30), range(10_000, 80_000)


class DateError(ValueError):
    """The cell at `position` in its column is not a date. The message says how to fix it."""

    def __init__(self, position: int, fix: str) -> None:
        super().__init__(fix)
        self.position = position


def parse_times(cells: list[str], are_months: bool) -> list[YearMonth]:
    """Parse a column of times. The whole column decides how 1/2/1990 or 2000/01 is read."""
    cells = [cell.casefold() for cell in cells]
    if are_months and all(re.fullmatch(r"\d\d?(\.0*)?|[a-z]+\.?", cell) for cell in cells):
        return _parse_each(cells, lambda c: (None, _parse_month(c)), "Write a month from 1 to 12.")
    seasons = [re.fullmatch(r"(\d{4}) ?[-/–] ?(\d\d|\d{4})", cell) for cell in cells]
    if all(m and (int(m[1]) + 1 - int(m[2])) % 100 == 0 for m in seasons):
        return [(int(cell[:4]), None) for cell in cells]
    is_day_first = _is_day_first(cells)
    has_fractions = any(re.fullmatch(r"\d+[.,]\d*[1-9]\d*", cell) for cell in cells)
    fix = "Write a year such as 1990, or a month such as 1990-03."
    return _parse_each(cells, lambda cell: _parse_date(cell, is_day_first, has_fractions), fix)


def is_time(cell: str, are_months: bool = False) -> bool:
    """Tell whether a cell by itself is a year or a date or, with `are_months`, a month."""
    try:
        return bool(parse_times([cell], are_months))
    except DateError:
        return False


def drop_months_if_yearly(times: list[YearMonth]) -> list[YearMonth]:
    """Drop the months if each year has one date, since spreadsheets turn 1990 into 1/1/1990."""
    if len(set(times)) == len({year for year, _ in times}) > 1:
        return [(year, None) for year, _ in times]
    return times


def _parse_each(cells: list[str], parse: Callable[[str], YearMonth], fix: str) -> list[YearMonth]:
    times = []
    for position, cell in enumerate(cells):
        try:
            times.append(parse(cell))
        except ValueError:
            raise DateError(position, fix) from None
    return times


def _parse_month(text: str) -> int:
    month = _MONTHS.index(text[:3]) + 1 if text[0].isalpha() else int(float(text))
    if not 1 <= month <= 12:
        raise ValueError(text)
    return month


def _parse_year(text: str) -> int:
    """Parse a year. Two digits mean 1930 to 2029, as in a spreadsheet program."""
    return int(text) + (0 if len(text) > 2 else 2000 if int(text) < 30 else 1900)


def _is_day_first(cells: list[str]) -> bool:
    dates = [match for cell in cells if (match := _NUMERIC_DATE.fullmatch(cell))]
    firsts, seconds = ({int(date[part]) for date in dates} for part in (1, 2))
    if dates and max(firsts | seconds) > 12:
        return max(firsts) > 12
    if len(firsts) > 1 and len(seconds) > 1:
        raise DateError(
            0, "It is not clear which number is the month. Write dates such as 1990-03."
        )
    return len(firsts) == 1


def _parse_date(cell: str, is_day_first: bool, has_fractions: bool) -> YearMonth:
    if match := re.fullmatch(r"(-?\d{1,6})(?:[.,](\d*))?", cell, re.ASCII):
        if (year := int(match[1])) in _SERIALS:
            date = _SERIAL_ZERO + datetime.timedelta(year)
            return date.year, date.month
        return year, min(int(12 * float(f"0.{match[2] or 0}") + 1.1), 12) if has_fractions else None
    if match := re.fullmatch(rf"(\d{{4}})[-/.](\d\d?)(?:[-/.]\d\d?{_TIME_OF_DAY})?", cell):
        return int(match[1]), _parse_month(match[2])
    if match := _NUMERIC_DATE.fullmatch(cell):
        return _parse_year(match[3]), _parse_month(match[2 if is_day_first else 1])
    if match := re.fullmatch(r"(\d\d?)[-/](\d{4})", cell):
        return int(match[2]), _parse_month(match[1])
    if match := re.fullmatch(r"(?:\d\d?\W+)?([a-z]+)\W+(?:\d\d?\W+)?(\d\d|\d{4})", cell):
        return _parse_year(match[2]), _parse_month(match[1])
    raise ValueError(cell)
