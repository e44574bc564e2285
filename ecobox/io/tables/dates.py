"""A column of years or dates, in the ways that people and spreadsheets write them."""

import datetime
import re
from collections.abc import Callable

# A year and a month. A whole year has no month, and a season no year.
When = tuple[int | None, int | None]

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME_OF_DAY = r"(?:[ t][\d:]+(?: ?[ap]m)?)?"
# A spreadsheet counts days from here, and no year is as high as a date's count.
_SERIAL_ZERO, _SERIALS = datetime.date(1899, 12, 30), range(10_000, 80_000)


class DateError(ValueError):
    def __init__(self, position: int, fix: str) -> None:
        super().__init__(fix)
        self.position = position


def times_in(cells: list[str], are_months: bool) -> list[When]:
    """The whole column decides between readings, as of 1/2/1990 or of 2000/01."""
    cells = [cell.casefold() for cell in cells]
    if are_months and all(re.fullmatch(r"\d\d?(\.0*)?|[a-z]+\.?", cell) for cell in cells):
        return _each(cells, lambda cell: (None, _month(cell)), "a month from 1 to 12")
    seasons = [re.fullmatch(r"(\d{4}) ?[-/–] ?(\d\d|\d{4})", cell) for cell in cells]
    if all(m and (int(m[1]) + 1 - int(m[2])) % 100 == 0 for m in seasons):
        return [(int(cell[:4]), None) for cell in cells]
    day_is_first = _day_is_first(cells)
    has_fractions = any(re.fullmatch(r"\d+[.,]\d*[1-9]\d*", cell) for cell in cells)
    wanted = "a year, as 1990, or a month, as 1990-03"
    return _each(cells, lambda cell: _date(cell, day_is_first, has_fractions), wanted)


def yearly_if_one_a_year(times: list[When]) -> list[When]:
    """Spreadsheets turn a year into its first of January."""
    if len(set(times)) == len({year for year, _ in times}) > 1:
        return [(year, None) for year, _ in times]
    return times


def _each(cells: list[str], read: Callable[[str], When], wanted: str) -> list[When]:
    times = []
    for position, cell in enumerate(cells):
        try:
            times.append(read(cell))
        except ValueError:
            raise DateError(position, f"write {wanted}") from None
    return times


def _month(text: str) -> int:
    month = _MONTHS.index(text[:3]) + 1 if text[0].isalpha() else int(float(text))
    if not 1 <= month <= 12:
        raise ValueError(text)
    return month


def _year(text: str) -> int:
    """As a spreadsheet reads two digits."""
    return int(text) + (0 if len(text) > 2 else 2000 if int(text) < 30 else 1900)


def _day_and_month(cell: str) -> re.Match[str] | None:
    return re.fullmatch(rf"(\d\d?)[-/.](\d\d?)[-/.](\d\d|\d{{4}}){_TIME_OF_DAY}", cell, re.ASCII)


def _day_is_first(cells: list[str]) -> bool:
    dates = [match for cell in cells if (match := _day_and_month(cell))]
    firsts, seconds = ({int(date[part]) for date in dates} for part in (1, 2))
    if dates and max(firsts | seconds) > 12:
        return max(firsts) > 12
    if len(firsts) > 1 and len(seconds) > 1:
        raise DateError(0, "the day cannot be told from the month, so write it as 1990-03")
    return len(firsts) == 1


def _date(cell: str, day_is_first: bool, has_fractions: bool) -> When:
    if match := re.fullmatch(r"(-?\d{1,6})(?:[.,](\d*))?", cell, re.ASCII):
        if (year := int(match[1])) in _SERIALS:
            date = _SERIAL_ZERO + datetime.timedelta(year)
            return date.year, date.month
        return year, min(int(12 * float(f"0.{match[2] or 0}") + 1.1), 12) if has_fractions else None
    if match := re.fullmatch(rf"(\d{{4}})[-/.](\d\d?)(?:[-/.]\d\d?{_TIME_OF_DAY})?", cell):
        return int(match[1]), _month(match[2])
    if match := _day_and_month(cell):
        return _year(match[3]), _month(match[2 if day_is_first else 1])
    if match := re.fullmatch(r"(\d\d?)[-/](\d{4})", cell):
        return int(match[2]), _month(match[1])
    if match := re.fullmatch(r"(?:\d\d?\W+)?([a-z]+)\W+(?:\d\d?\W+)?(\d\d|\d{4})", cell):
        return _year(match[2]), _month(match[1])
    raise ValueError(cell)
