"""What a chapter of the report is made of."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from ecobox.present import plots, tables
from ecobox.present.report.methods_chapter import MethodCitation

# Each plot with its caption, by the name of its file.
CaptionedPlots = dict[str, tuple["plots.Plot", str]]


@dataclass(frozen=True)
class Chapter:
    """A chapter of the report, and what it adds to the rest of the report.

    The chapter itself shows `paragraphs`, `pictures` and `sections`, in that order. `pictures` and
    `frames` are written as files. `introduction` and `summaries` go into the main findings, `notes`
    into "Keep in mind", and `credits` into the methods. `input_files` must not be overwritten.
    """

    title: str
    paragraphs: list[str]
    sections: list[tables.Section]
    pictures: CaptionedPlots
    frames: dict[str, pd.DataFrame] = field(default_factory=dict)
    introduction: str = ""
    summaries: Sequence["tables.ScenarioSummary"] = ()
    notes: Sequence[str] = ()
    input_files: Sequence[Path] = ()
    credits: Sequence[MethodCitation] = ()


def drop_empty_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """Drop the columns that hold only zeros and blanks. An EE of 0 is a result, and is kept."""
    return frame.loc[:, (frame.notna() & ~frame.isin([0, ""])).any() | (frame.columns == "ee")]
