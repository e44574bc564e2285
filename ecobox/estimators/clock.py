"""Times of day, as people write them."""

import datetime
import re
from typing import Annotated, Any

import numpy as np

from ecobox.errors import EcoboxError
from ecobox.estimators.inputs import Domain, Numbers
from ecobox.text import quote

_CLOCK = re.compile(r"(?:\S+[ t])?(\d{1,2})(?:[:h](\d\d)?(?::(\d\d))?)? ?(?:([ap])\.?m\.?)?")
_DEMAND = "a time of day, as 13:15 or in decimal hours from 0 to 24"


def hours_of(times: Any) -> Any:
    if np.asarray(times).dtype.kind in "iuf":
        return times
    return np.vectorize(_hour, "d")(np.asarray(times, dtype=object))


def _hour(time: Any) -> float:
    if isinstance(time, datetime.time | datetime.datetime):
        return time.hour + time.minute / 60 + time.second / 3600
    if not isinstance(time, str):
        return float(time)
    if clock := _CLOCK.fullmatch(time.strip().lower()):
        hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
        if minute < 60 and second < 60 and not (clock[4] and hour > 12):
            hour = hour % 12 + 12 * (clock[4] == "p") if clock[4] else hour
            return hour + minute / 60 + second / 3600
    try:
        return float(time)
    except ValueError:
        raise EcoboxError(f"{quote(time)} is not {_DEMAND}.") from None


def clock_text(hours: float) -> str:
    return "{:02d}:{:02d}".format(*divmod(round(hours * 60) % 1440, 60))


def _within_a_day(hours: Any) -> Any:
    return (hours >= 0) & (hours <= 24)


Time = Annotated[Numbers, Domain(_within_a_day, _DEMAND, parse=hours_of)]
Times = Annotated[Numbers, Domain(_within_a_day, _DEMAND, is_sample=True, parse=hours_of)]
