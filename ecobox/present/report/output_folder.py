"""Writing a report's folder: the page, a CSV file for each table and a file for each picture."""

from collections.abc import Collection, Mapping
from pathlib import Path

import pandas as pd

from ecobox.errors import EcoboxError
from ecobox.io.files import REPORT, replace_results
from ecobox.io.tables import as_csv
from ecobox.present import diagram, plots
from ecobox.text import quote


def render_pictures(
    pictures: Mapping[str, "diagram.Diagram | plots.Plot"], file_format: str
) -> dict[str, bytes]:
    """Return the content of each picture's file, by file name."""
    if file_format not in ("svg", "png", "pdf"):
        raise EcoboxError(f'plot_format is {quote(file_format)}; it can be "svg", "png" or "pdf".')
    with plots.gather_font_warnings():
        return {
            f"{name}.{file_format}": one._render_file(file_format) for name, one in pictures.items()
        }


def write_folder(
    folder: Path,
    page: str,
    tables: Mapping[str, pd.DataFrame],
    other_files: Mapping[str, bytes],
    inputs: Collection[Path],
) -> Path:
    """Replace the folder's results with these files, and return the page's path."""
    files: dict[str, bytes | str] = {}
    for name, table in tables.items():
        text = as_csv(table)
        # Without a byte order mark, Excel reads UTF-8 as the computer's own code page.
        files[f"{name}.csv"] = text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace")
    # The page comes last, so that a folder with a page is always complete.
    replace_results(folder, {**files, **other_files, REPORT: page}, inputs)
    return folder / REPORT
