"""`ecobox repair`: the nearest balanced model."""

from pathlib import Path
from typing import Annotated

import ecobox
from ecobox.cli import loading, options, printing
from ecobox.cli.options import Format, option, output_option, switch
from ecobox.present import tables
from ecobox.text import pluralise


def repair(
    path: options.ModelPath,
    output: Annotated[
        Path | None, output_option("FILE", "Save the repaired model as a .toml or .xlsx file.")
    ] = None,
    max_ee: Annotated[float, option("EE", "Allow no ecotrophic efficiency above this value.")] = 1,
    lock: Annotated[
        list[str] | None, option("INPUT", "Do not change this input. Repeat for more inputs.")
    ] = None,
    unlock: Annotated[
        list[str] | None, option("INPUT", "Let this input change despite a lock. Repeat for more.")
    ] = None,
    show_all: Annotated[bool, switch("--all", "Show the small changes too.")] = False,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """Balance a model by changing its inputs as little as possible.

    Biomass, P/B, Q/B and diet composition can change. Catches change only with --unlock catch.
    Without -o, the changes are shown but not saved.

    INPUT is a kind of input (biomass, pb, qb, diet or catch), a whole group (Cod), one input of a
    group (Cod:pb), or one prey in its diet (Cod:diet:Sprat).

    \b
    Example:
      ecobox repair bay.toml --max-ee 0.8 --lock qb -o repaired.toml
    """
    model = loading.load_to_rewrite(path, output)
    with loading.suggest_editable_copy(model):
        result = ecobox.repair(model, max_ee=max_ee, lock=lock or (), unlock=unlock or ())
    changes = result.changes
    if output:
        ecobox.save(result.model, output)
    if output_format is not Format.TABLE:
        printing.print_table(changes, output_format)
    elif changes.empty:
        printing.print_lines("The model is already balanced; nothing was changed.")
    else:
        shown = changes if show_all else tables.select_largest_changes(changes)
        printing.print_lines(tables.describe_repair(changes), "")
        printing.print_table(shown, output_format, tables.format_repair(shown))
        if unlisted := len(changes) - len(shown):
            printing.print_lines("", f"Add --all to see {pluralise(unlisted, 'more change')}.")
    for text in tables.list_repair_cautions(model, result) if len(changes) else ():
        printing.print_warning(text)
    not_saved = "Nothing was written. Add -o FILE to save the model."
    printing.print_message(f"Wrote {output}." if output else not_saved)
