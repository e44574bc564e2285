"""One thing that is wrong or odd in a web."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

SEVERITIES = ("error", "warning", "note")


class Finding(NamedTuple):
    """An error is an imbalance; a warning is rare in sound models, and a note is not."""

    severity: Literal["error", "warning", "note"]
    check: str
    group: str
    cause: str
    remedy: str
    cures: tuple[str, ...] = ()


def curable(check: str, group: str, cause: str, cures: Sequence[str], otherwise: str) -> Finding:
    """An error, which any one of the `cures` would end."""
    return Finding(
        "error", check, group, cause, "Any one of these:" if cures else otherwise, (*cures,)
    )
