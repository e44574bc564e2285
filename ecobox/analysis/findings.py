"""One thing that is wrong or odd in a web."""

from typing import Literal, NamedTuple

SEVERITIES = ("error", "warning", "note")


class Finding(NamedTuple):
    """An error is an imbalance; a warning is rare in sound models, and a note is not."""

    severity: Literal["error", "warning", "note"]
    check: str
    group: str
    cause: str
    remedy: str
