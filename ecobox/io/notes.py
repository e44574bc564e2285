"""Word the notes that readers and writers collect, and give them to the user as warnings."""

from collections.abc import Collection, Iterable
from pathlib import Path

from ecobox.errors import warn
from ecobox.text import list_names


def warn_notes(notes: Iterable[str], file: Path | None = None) -> None:
    """Warn once of each note, after the name of `file` if one is given."""
    for note in dict.fromkeys(notes):
        warn(f"{file}: {note}" if file else note)


def name_all(noun: str, names: Collection[str]) -> str:
    """Name one or several things, as in 'the column "A"' or 'the columns "A" and "B"'."""
    return f"the {noun}{'s' if len(names) > 1 else ''} {list_names(names)}"
