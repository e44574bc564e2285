"""`ecobox merge`: a model with fewer groups."""

from pathlib import Path
from typing import Annotated

import ecobox
from ecobox.cli import loading, printing
from ecobox.cli.options import ModelPath, argument, option, output_option


def merge(
    path: ModelPath,
    groups: Annotated[list[str], argument("GROUP...", "The groups to merge.")],
    into: Annotated[str, option("NAME", "Give the new group this name. Required.")],
    output: Annotated[Path, output_option("FILE", "Write to this .toml or .xlsx file. Required.")],
) -> None:
    """Merge several groups into one.

    The new group has the sum of their biomasses and flows, so the other groups balance as before.

    \b
    Example:
      ecobox merge reef.toml Algae Phytoplankton --into Plants -o merged.toml
    """
    ecobox.save(ecobox.merge(loading.load_to_rewrite(path, output), groups, into), output)
    printing.print_message(f"Wrote {output}.")
