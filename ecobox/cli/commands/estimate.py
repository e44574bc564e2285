"""`ecobox estimate`: the published estimators."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import ecobox
from ecobox.cli import options, printing
from ecobox.cli.key_values import parse_key_values
from ecobox.cli.options import Format, argument, option, switch
from ecobox.errors import EcoboxError
from ecobox.io import tables as table_files
from ecobox.io.files import as_path
from ecobox.present import tables
from ecobox.text import as_text

if TYPE_CHECKING:
    from ecobox.estimators.registry import Method


def estimate(
    method: Annotated[
        str | None, argument("METHOD", "The name of a method, or one of qb, m, z, f and biomass.")
    ] = None,
    inputs: Annotated[list[str] | None, argument("KEY=VALUE...", "The method's inputs.")] = None,
    species: Annotated[
        Path | None,
        option(
            "FILE", "Read inputs from a CSV file: a row for each species, a column for each key."
        ),
    ] = None,
    list_methods: Annotated[
        bool, switch("--list", "List the methods, or show the equation and inputs of METHOD.")
    ] = False,
    plot: options.PlotFile = None,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """Estimate Q/B, mortality, biomass and more from field data.

    Name one method, or name a quantity to compare all the methods that your inputs allow. Write a
    list of values with commas, or use data=FILE.csv to read lists from the columns of a file.

    \b
    Examples:
      ecobox estimate --list
      ecobox estimate palomares1989 --list
      ecobox estimate palomares1989 w_inf=1000 temperature=20 aspect_ratio=1.5
      ecobox estimate m l_inf=55 k=0.24 temperature=27 t_max=12
    """
    from ecobox.estimators.comparison import find_methods
    from ecobox.io.data_files import read_samples

    if method is None or list_methods:
        return _print_methods(find_methods(method) if method else [], output_format)
    methods, arguments = find_methods(method), list(inputs or ())
    if species is None and arguments and _is_file_name(arguments[0]):
        species = Path(arguments.pop(0))
    if not arguments and species is None and all(m.missing_inputs(()) for m in methods):
        printing.print_message("\n\n".join(map(tables.describe_method, methods)))
        raise typer.Exit(printing.UNUSABLE_INPUT)
    list_keys = {i.name for m in methods for i in m.inputs.values() if i.is_sample}
    given = parse_key_values(arguments, lists=list_keys)
    if "data" in given:
        with table_files.keep_account(
            as_path(given["data"]), f"--method {method}", False
        ) as account:
            given["data"] = read_samples(account.path, methods, account)
    is_quantity = method.casefold() != methods[0].name
    if plot and (species or is_quantity):
        raise EcoboxError("--plot draws a single fit; name one method, and leave out --species.")
    if species:
        return _print_species_table(method, methods, species, given, output_format)
    if is_quantity:
        return printing.print_table(ecobox.estimators.compare(method, **given), output_format)
    return _print_estimate(methods[0], given, plot, output_format)


def _is_file_name(text: str) -> bool:
    return "=" not in text and Path(text).suffix[1:].isalpha()


def _print_methods(methods: "list[Method]", output_format: Format) -> None:
    """Describe the given methods, or list all methods if none is given."""
    import pandas as pd

    from ecobox.estimators.registry import METHODS

    if output_format is Format.TABLE:
        descriptions = "\n\n".join(map(tables.describe_method, methods))
        return printing.print_lines(descriptions or tables.describe_all_methods())
    rows = []
    for m in methods or METHODS.values():
        inputs = tables.format_inputs(m.inputs.values())
        texts = (m.summary, m.source, m.description.equation)
        rows.append((m.name, " ".join(m.quantities), m.unit, inputs, *texts))
    columns = ["method", "quantity", "unit", "inputs", "summary", "source", "equation"]
    return printing.print_table(pd.DataFrame(rows, columns=columns), output_format)


def _print_species_table(
    name: str, methods: "list[Method]", path: Path, shared: dict[str, Any], output_format: Format
) -> None:
    """Print estimates for each species in a file. The `shared` inputs apply to all of them."""
    from ecobox.io.data_files import read_species

    with table_files.keep_account(path, f"--method {name}", names_file=False) as account:
        columns = read_species(path, methods, account)
    try:
        table = ecobox.estimators.estimate_table(name, columns, **shared)
    except EcoboxError as error:
        raise error.in_file(path) from None
    # If the columns' axis has a name, their headings are printed unchanged.
    printing.print_table(table.rename_axis(columns="as named"), output_format)


def _print_estimate(
    method: "Method", given: dict[str, Any], plot: Path | None, output_format: Format
) -> None:
    """Print one method's estimate, and its table if it has one. CSV then has only the table."""
    result = method(given)
    if plot:
        printing.save_picture(ecobox.plot(result), plot)
    interval = result.interval or ((None, None) if output_format is Format.CSV else None)
    fields: dict[str, Any] = {"method": method.name, "value": result.value, "unit": result.unit}
    fields |= {"cv": result.cv, "interval": interval, **result.details, "source": method.source}
    if output_format is Format.JSON:
        printing.print_json(fields if result.table is None else {**fields, "table": result.table})
    elif output_format is Format.TABLE:
        width = max(map(len, fields))
        texts = {key: as_text(value) for key, value in fields.items()}
        printing.print_lines(*(f"{key:{width}}  {text}" for key, text in texts.items() if text))
        if result.table is not None:
            printing.print_lines("")
            printing.print_table(result.table, output_format)
    else:
        import pandas as pd

        row: dict[str, Any] = {}
        for key, value in fields.items():
            is_range = isinstance(value, tuple)
            row |= {f"{key}_low": value[0], f"{key}_high": value[1]} if is_range else {key: value}
        frame = pd.DataFrame([row]) if result.table is None else result.table
        printing.print_table(frame, output_format)
