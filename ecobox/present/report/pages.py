"""Filling in the HTML templates, and writing a report's folder."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, Protocol

import pandas as pd
from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

import ecobox
from ecobox.errors import EcoboxError
from ecobox.io.files import refuse_to_overwrite, write_atomically
from ecobox.io.tables import as_csv
from ecobox.text import capitalise, printable, quote, rounded

_REPORT_PACKAGE = "ecobox.present.report"


class Picture(Protocol):
    @property
    def svg(self) -> str: ...

    def _file(self, file_format: str) -> bytes: ...


def picture_files(pictures: Mapping[str, Picture], file_format: str) -> dict[str, bytes]:
    if file_format not in ("svg", "png", "pdf"):
        raise EcoboxError(f'plot_format is {quote(file_format)}; it can be "svg", "png" or "pdf".')
    return {f"{name}.{file_format}": one._file(file_format) for name, one in pictures.items()}


def render_template(template: str, package: str = _REPORT_PACKAGE, /, **values: Any) -> str:
    """Fill in a template of `package`. It can import the report's macros and style."""
    return printable(_environment(package).get_template(template).render(**values))


@cache
def _environment(package: str) -> Environment:
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader(_REPORT_PACKAGE)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["version"] = ecobox.__version__
    environment.filters |= {"capitalised": capitalise, "prose": _prose, "rounded": rounded}
    return environment


def write_folder(
    folder: Path,
    page: str,
    tables: Mapping[str, pd.DataFrame],
    others: Mapping[str, bytes],
    inputs: Iterable[Path],
) -> Path:
    """Nothing is written if any file would replace an input. Returns the report's path."""
    files: dict[str, bytes | str] = {}
    for name, table in tables.items():
        text = as_csv(table)
        # Without the mark, Excel reads UTF-8 as the computer's own code page.
        files[f"{name}.csv"] = text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace")
    files |= {**others, "report.html": page}
    refuse_to_overwrite([folder / name for name in files], inputs)
    for name, content in files.items():
        write_atomically(folder / name, content)
    return folder / "report.html"


def _prose(message: str) -> str:
    """Messages mark a command as a terminal can."""
    return re.sub(r"`(ecobox [^`]*)`", r"“\1”", message)
