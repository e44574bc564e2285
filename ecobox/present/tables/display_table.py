"""A table as people read it, with headings, units and rounded numbers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import repeat

import pandas as pd

from ecobox.io.tables import with_index_as_column
from ecobox.massbalance import ROUNDING
from ecobox.present.tables.headings import find_heading
from ecobox.text import format_change, printable, rounded, rounded_above_one


@dataclass(frozen=True)
class Cell:
    """The text of one cell, and a mark that sets its colour.

    `mark` is "solved", "estimated", "completed", "alarm", "winner", "loser" or empty.
    """

    text: str
    mark: str = ""


@dataclass(frozen=True)
class DisplayTable:
    """A table that is ready to print. `units` is the line under the headings."""

    headings: list[str]
    units: list[str]
    is_number: list[bool]
    rows: list[list[Cell]]

    def add_column(
        self, heading: str, unit: str, cells: Iterable[Cell | str], is_number: bool = True
    ) -> None:
        """Add a column at the right, with one cell for each row."""
        self.headings.append(heading)
        self.units.append(unit)
        self.is_number.append(is_number)
        for row, cell in zip(self.rows, cells, strict=True):
            row.append(Cell(cell) if isinstance(cell, str) else cell)


@dataclass(frozen=True)
class Section:
    """A table with its title, and what a reader needs to know to read it."""

    title: str
    explanation: str
    view: DisplayTable


def start_table(groups: Iterable[str]) -> DisplayTable:
    """Start a table that has only a column of group names."""
    return DisplayTable(["Group"], [""], [False], [[Cell(name)] for name in groups])


def format_table(
    frame: pd.DataFrame, units: dict[str, str] | None = None, digits: int = 4
) -> DisplayTable:
    """Give a frame its headings and units, and round its numbers to `digits` significant digits.

    `units` adds, by column key, the units that `headings` cannot know.
    """
    table = with_index_as_column(frame)
    keys = [str(key) for key in table.columns]
    headings = [find_heading(key, keys) for key in keys]
    if frame.columns.name is not None:  # the columns are the user's names, which are not keys
        headings[frame.index.nlevels :] = [(name, "") for name in keys[frame.index.nlevels :]]
        keys = [""] * len(keys)
    rows = table.itertuples(index=False, name=None)
    return DisplayTable(
        [heading for heading, _ in headings],
        [(units or {}).get(key, unit) for key, (_, unit) in zip(keys, headings, strict=True)],
        [pd.api.types.is_numeric_dtype(dtype) for dtype in table.dtypes],
        [list(map(_format_cell, keys, row, repeat(digits))) for row in rows],
    )


def cut_list(texts: Sequence[str], max_count: int) -> list[str]:
    """Keep the first `max_count` texts, and end with a count of the others, such as "3 more"."""
    others = len(texts) - max_count
    return [*texts[:max_count], f"{others} more"] if others > 0 else list(texts)


def _format_cell(key: str, entry: object, digits: int) -> Cell:
    if not isinstance(entry, float):
        return Cell(find_heading(str(entry))[0] if key == "quantity" else printable(str(entry)))
    if pd.isna(entry):
        return Cell("")
    if key in ("error", "shortfall"):
        return Cell(format_change(entry) if key == "error" else f"{entry:.1%}")
    if key == "ee" and entry > 1 + ROUNDING:
        return Cell(
            f"{entry:.3f}" if 1.001 <= entry < math.inf else rounded_above_one(entry), "alarm"
        )
    if key in ("ee", "pq", "omnivory") or key.startswith("trophic_level"):
        return Cell(f"{entry:.2f}" if key.startswith("trophic_level") else f"{entry:.3f}")
    return Cell(rounded(entry, digits), "alarm" if key == "respiration" and entry < 0 else "")
