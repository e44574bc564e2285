"""The arguments and options that several commands share."""

from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from ecobox.text import join_words


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


class PictureFormat(StrEnum):
    SVG = "svg"
    PNG = "png"
    PDF = "pdf"


ModelPath = Annotated[
    Path,
    typer.Argument(
        metavar="PATH",
        help="A model: TOML, a workbook, a file of EwE's, or a folder of CSV files.",
        show_default=False,
        readable=False,
    ),
]
FormatOption = Annotated[
    Format, typer.Option("--format", help="csv and json have every column, at full precision.")
]
PlotOption = Annotated[
    Path | None,
    typer.Option("--plot", metavar="FILE", help="Draw the result, as .svg, .png or .pdf."),
]
StoredScenarioOption = Annotated[
    str | None,
    typer.Option(
        "--scenario",
        metavar="NAME",
        show_default="the first",
        help="Which of the Ecosim scenarios in a file of EwE's.",
    ),
]


def table_option(names: Iterable[str], default: str | bool = True) -> Any:
    text = f"Which table to print: {join_words(names, 'or')}."
    return typer.Option(metavar="NAME", show_default=default, help=text)


def switch(name: str, **settings: Any) -> Any:
    """The help would otherwise show <bool>, as if it took a value."""
    return typer.Option(name, metavar="", **settings)
