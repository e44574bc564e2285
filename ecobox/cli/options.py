"""How arguments and options are declared, and those that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from ecobox.text import join_words


class Format(StrEnum):
    """The choices of `--format`."""

    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def argument(placeholder: str, text: str, **settings: Any) -> Any:
    """Declare an argument. The help page shows it as `placeholder`, followed by `text`."""
    return typer.Argument(metavar=placeholder, help=text, **settings)


def input_argument(text: str, placeholder: str = "PATH") -> Any:
    """Declare a path to read. The library, and not typer, explains why a file cannot be read."""
    return argument(placeholder, text, readable=False)


def option(placeholder: str, text: str, *flags: str, default: str = "", **settings: Any) -> Any:
    """Declare an option with a value. `default` says in words what happens if it is left out."""
    settings["show_default"] = default or True
    return typer.Option(*flags, metavar=placeholder, help=text, **settings)


def switch(flag: str, text: str) -> Any:
    """Declare an option without a value."""
    return typer.Option(flag, help=text)


def output_option(placeholder: str, text: str, default: str = "") -> Any:
    """Declare `--output`."""
    return option(placeholder, text, "--output", "-o", default=default)


def table_option(names: type[StrEnum], default: str = "") -> Any:
    """Declare `--table`, with the names of a command's tables."""
    return option("NAME", f"Print this table: {join_words(names, 'or')}.", default=default)


ModelPath = Annotated[
    Path, input_argument("A model: a TOML file, a workbook, an EwE file or a folder of CSV files.")
]
_FORMAT_HELP = "Print as table, csv or json. The last two have every column, at full precision."
OutputFormat = Annotated[Format, option("FORMAT", _FORMAT_HELP, "--format")]
PlotFile = Annotated[Path | None, option("FILE", "Plot the result in a .svg, .png or .pdf file.")]
ScenarioName = Annotated[
    str | None, option("NAME", "Use this Ecosim scenario of an EwE file.", default="the first one")
]
