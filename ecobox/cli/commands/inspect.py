"""`ecobox inspect`: how a file is read."""

from pathlib import Path
from typing import Annotated

from ecobox.cli import options, printing
from ecobox.cli.options import Format, input_argument, option
from ecobox.io import tables as table_files
from ecobox.io.files import as_path
from ecobox.present import tables


def inspect(
    path: Annotated[
        Path, input_argument("A model, a scenario, a table of field data or a file of time series.")
    ],
    method: Annotated[
        str | None,
        option("NAME", 'Read field data as this estimator does, or as "curve" for yield curves.'),
    ] = None,
    model: Annotated[
        Path | None, option("PATH", "Read time series as `ecobox fit` does for this model.")
    ] = None,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """Show how each file, sheet, column and unit is read.

    The account says what each part was taken for, how its unit was converted, and what was left
    out. If the file has errors, the account goes as far as the reading did.

    \b
    Examples:
      ecobox inspect my-model.xlsx
      ecobox inspect hauls.csv --method swept_area_biomass
    """
    import pandas as pd

    from ecobox.io.inspection import inspect_file

    found = inspect_file(as_path(path), method, model)
    if output_format is Format.TABLE:
        printing.print_sections(tables.build_account_sections(found.entries))
    else:
        frame = pd.DataFrame(found.entries, columns=table_files.Entry._fields)
        printing.print_table(frame, output_format)
    for note in found.notes:
        printing.print_warning(note)
    if found.error:
        raise found.error
