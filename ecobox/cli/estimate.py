"""`ecobox estimate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import ecobox
from ecobox.cli.assignments import assignments
from ecobox.cli.options import Format, FormatOption, PlotOption, switch
from ecobox.cli.output import UNUSABLE_INPUT, remark, show, show_pairs
from ecobox.errors import EcoboxError, warn

if TYPE_CHECKING:
    from ecobox.estimators.registry import Method


def estimate(
    method: Annotated[
        str | None,
        typer.Argument(
            metavar="METHOD",
            help="A method; or qb, m, z, f or biomass for every method that the inputs allow. "
            "METHOD --list describes its inputs.",
            show_default=False,
        ),
    ] = None,
    inputs: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="KEY=VALUE...",
            help="The inputs. A list has commas, and data=FILE.csv gives lists as columns.",
            show_default=False,
        ),
    ] = None,
    species: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A CSV file with a row a species, and inputs as columns."
        ),
    ] = None,
    list_methods: Annotated[
        bool, switch("--list", help="List the methods, or describe METHOD and its inputs.")
    ] = False,
    plot: PlotOption = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Estimate Q/B, mortality, biomass and more from field data."""
    from ecobox.estimators.comparison import find_methods
    from ecobox.present.tables import describe_method

    if method is None or list_methods:
        return _list(find_methods(method) if method else None, output_format)
    methods, arguments = find_methods(method), list(inputs or ())
    if (
        species is None
        and arguments
        and "=" not in arguments[0]
        and Path(arguments[0]).suffix[1:].isalpha()
    ):
        species = Path(arguments.pop(0))
    if not arguments and species is None and all(m.lacks(()) for m in methods):
        remark("\n\n".join(map(describe_method, methods)))
        raise typer.Exit(UNUSABLE_INPUT)
    samples = {i.name for m in methods for i in m.inputs.values() if i.is_sample}
    given = _with_data(assignments(arguments, lists=samples), methods)
    if plot and (species or method.casefold() != methods[0].name):
        raise EcoboxError("--plot draws one fit; name one method, without --species.")
    if species:
        return _for_species(method, methods, species, given, output_format)
    if method.casefold() != methods[0].name:
        return show(ecobox.estimators.compare(method, **given), output_format)
    return _one(methods[0], given, plot, output_format)


def _list(methods: "list[Method] | None", output_format: Format) -> None:
    import pandas as pd

    from ecobox.estimators.registry import METHODS
    from ecobox.present.tables import describe_all_methods, describe_method, format_inputs

    if output_format is Format.TABLE:
        return typer.echo(
            "\n\n".join(map(describe_method, methods or ())) or describe_all_methods()
        )
    rows = [
        (
            m.name,
            " ".join(m.quantities),
            m.unit,
            format_inputs(m.inputs.values()),
            m.summary,
            m.source,
        )
        for m in methods or METHODS.values()
    ]
    columns = ["method", "quantity", "unit", "inputs", "summary", "source"]
    return show(pd.DataFrame(rows, columns=columns), output_format)


def _with_data(given: dict[str, Any], methods: "list[Method]") -> dict[str, Any]:
    from ecobox.io.data_files import read_samples
    from ecobox.io.files import as_path

    if "data" in given:
        notes: list[str] = []
        given["data"] = read_samples(as_path(given["data"]), methods, notes)
        for note in notes:
            warn(note)
    return given


def _for_species(
    target: str, methods: "list[Method]", path: Path, common: dict[str, Any], output_format: Format
) -> None:
    from ecobox.io.data_files import read_species

    notes: list[str] = []
    columns = read_species(path, methods, notes)
    for note in notes:
        warn(note)
    try:
        table = ecobox.estimators.estimate_table(target, columns, **common)
    except EcoboxError as error:
        raise error.in_file(path) from None
    show(table.rename_axis(columns="as named"), output_format)


def _one(method: "Method", given: dict[str, Any], plot: Path | None, output_format: Format) -> None:
    result = method(given)
    if plot:
        ecobox.plot(result).save(plot)
        remark(f"Wrote {plot}.")
    summary = {"method": method.name, "value": result.value, "unit": result.unit, "cv": result.cv}
    summary |= {
        "interval": result.interval or ((None, None) if output_format is Format.CSV else None),
        **result.details,
        "source": method.source,
    }
    show_pairs(summary, output_format, result.table)
