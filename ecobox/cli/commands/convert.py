"""`ecobox convert`: a model or a scenario in another format."""

from pathlib import Path
from typing import Annotated

import ecobox
from ecobox.cli import loading, options, printing
from ecobox.cli.options import argument, option, output_option, switch
from ecobox.errors import EcoboxError
from ecobox.io.files import refuse_to_overwrite


def convert(
    path: options.ModelPath,
    target: Annotated[Path | None, argument("OUT", "The file or folder to write.")] = None,
    output: Annotated[Path | None, output_option("OUT", "This is another way to give OUT.")] = None,
    to: Annotated[str | None, option("FORMAT", "Write as rpath, grids or scenario.")] = None,
    scenario: options.ScenarioName = None,
    to_ecopath: Annotated[
        bool, switch("--to-ecopath", "Turn a box model into an Ecopath model.")
    ] = False,
) -> None:
    """Write a model in another format.

    The ending of OUT sets the format: .toml, .xlsx or .graphml. With --to rpath or --to grids, OUT
    is a folder of CSV files, to read in Rpath or to paste into EwE. With --to scenario, the Ecosim
    scenario of an EwE file is written as a scenario file. --scenario does the same for a scenario
    that you name.

    If OUT exists and is different, it is first kept as OUT.bak.

    \b
    Examples:
      ecobox convert bay.toml bay.xlsx
      ecobox convert bay.toml for-rpath --to rpath
    """
    if (target and output) or not (output := output or target):
        raise EcoboxError("name one place to write, as in: ecobox convert bay.toml bay.xlsx")
    if scenario is not None or (to or "").lower() == "scenario":
        refuse_to_overwrite([output], [path])
        ecobox.save(ecobox.load_scenario(path, scenario), output)
    else:
        model = loading.load_to_rewrite(path, output)
        ecobox.save(ecobox.to_ecopath(model) if to_ecopath else model, output, to)
    printing.print_message(f"Wrote {output}.")
