"""Read and write times of day, such as 13:15, 1:15 pm or 13.25."""

import datetime
import re
from dataclasses import replace
from typing import Annotated, Any

import numpy as np

from ecobox.errors import EcoboxError
from ecobox.estimators.inputs import Domain, Numbers
from ecobox.text import quote

_CLOCK_TIME = re.compile(r"(?:\S+[ t])?(\d{1,2})(?:[:h](\d\d)?(?::(\d\d))?)? ?(?:([ap])\.?m\.?)?")
_REQUIREMENT = "a time of day, written as 13:15 or as decimal hours from 0 to 24"


def _read_hours(times: Any) -> Any:
    """Convert times of day to decimal hours."""
    if np.asarray(times).dtype.kind in "iuf":
        return times
    return np.vectorize(_read_hour, "d")(np.asarray(times, dtype=object))


def _read_hour(time: Any) -> float:
    if isinstance(time, datetime.time | datetime.datetime):
        return time.hour + time.minute / 60 + time.second / 3600
    if not isinstance(time, str):
        return float(time)
    if clock := _CLOCK_TIME.fullmatch(time.strip().lower()):
        hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
        if minute < 60 and second < 60 and not (clock[4] and hour > 12):
            hour = hour % 12 + 12 * (clock[4] == "p") if clock[4] else hour
            return hour + minute / 60 + second / 3600
    try:
        return float(time)
    except ValueError:
        raise EcoboxError(f"{quote(time)} is not {_REQUIREMENT}.") from None


def format_clock_time(hours: float) -> str:
    """Write decimal hours as a time of day, such as 13:15."""
    return "{:02d}:{:02d}".format(*divmod(round(hours * 60) % 1440, 60))


_TIME = Domain(lambda hours: (hours >= 0) & (hours <= 24), _REQUIREMENT, parse=_read_hours)
Time = Annotated[Numbers, _TIME]
Times = Annotated[Numbers, replace(_TIME, is_sample=True)]
