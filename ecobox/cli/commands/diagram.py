"""`ecobox diagram`: the flow diagram."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import ecobox
from ecobox.cli import loading, printing
from ecobox.cli.options import ModelPath, option, output_option


class Scale(StrEnum):
    """The choices of `--scale`."""

    AUTO = "auto"
    LINEAR = "linear"
    LOG = "log"


def diagram(
    path: ModelPath,
    output: Annotated[
        Path, output_option("FILE", "Write to this .svg, .png, .pdf or .dot file.")
    ] = Path("diagram.svg"),
    focus: Annotated[
        str | None, option("NAME", "Draw only this group or fleet, with its prey and predators.")
    ] = None,
    scale: Annotated[
        Scale, option("SCALE", "Set how a box's area follows its biomass: linear, log or auto.")
    ] = Scale.AUTO,
    min_share: Annotated[
        float | None,
        option("X", "Leave out flows below this proportion (0 to 1) of a diet or a fleet's catch."),
    ] = None,
) -> None:
    """Draw the flow diagram of the food web.

    Each group is a box at the height of its trophic level. Arrows show consumption and catch.
    Without --min-share, just enough small flows are left out to keep the diagram readable. The
    scale auto is linear, unless the biomasses differ too widely for that.

    \b
    Examples:
      ecobox diagram bay.toml -o bay.pdf
      ecobox diagram bay.toml -o grouper.png --focus Grouper --min-share 0.05
    """
    web = loading.load_web(path)
    picture = ecobox.diagram(web, focus=focus, scale=scale.value, min_share=min_share)
    printing.save_picture(picture, output)
    printing.exit_with_status(web)
