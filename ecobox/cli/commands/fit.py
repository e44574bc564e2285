"""`ecobox fit`: vulnerabilities fitted to time series."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import ecobox
from ecobox.cli import loading, options, printing
from ecobox.cli.options import Format, input_argument, option, output_option, switch, table_option
from ecobox.errors import EcoboxError
from ecobox.io import ewe
from ecobox.io.files import as_path, refuse_to_overwrite
from ecobox.present import tables


class Table(StrEnum):
    """The choices of `--table`."""

    SUMMARY = "summary"
    PARAMETERS = "parameters"
    SERIES = "series"
    POINTS = "points"


class By(StrEnum):
    """The choices of `--by`."""

    PREDATOR = "predator"
    LINK = "link"


def fit(
    path: Annotated[Path, input_argument("A model, a scenario or an EwE file.")],
    series: Annotated[
        list[Path] | None,
        option("FILE", "Read time series from this CSV file or folder. Repeat for more files."),
    ] = None,
    output: Annotated[
        Path | None, output_option("FILE", "Save the fitted scenario as a .toml file.")
    ] = None,
    by: Annotated[
        By, option("predator|link", "Fit a vulnerability by predator, or by predator-prey link.")
    ] = By.PREDATOR,
    count: Annotated[
        int | None,
        option(
            "N", "Fit the N most sensitive vulnerabilities.", default="as many as lower the AICc"
        ),
    ] = None,
    anomaly: Annotated[
        int, option("N", "Also fit a primary production anomaly, with N points.")
    ] = 0,
    holdout: Annotated[
        int | None,
        option("N", "Hold out the last N years to test the fit.", default="a fifth of the years"),
    ] = None,
    start_year: Annotated[
        int | None,
        option("YEAR", "Set the year of the Ecopath baseline.", default="the first year of data"),
    ] = None,
    force_catch: Annotated[
        bool | None,
        switch("--force-catch/--no-force-catch", "Force the catches, or fit to them."),
    ] = None,
    dataset: Annotated[
        str | None,
        option("NAME", "Use this time series dataset of an EwE file.", default="the largest one"),
    ] = None,
    scenario: options.ScenarioName = None,
    table: Annotated[Table | None, table_option(Table, "the summary and the parameters")] = None,
    plot: options.PlotFile = None,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """Fit vulnerabilities to time series of biomass and catch.

    Past effort or fishing mortality drives the model. If the time series have neither, the catches
    are forced by default. A scenario or an EwE file also supplies the dynamics to start from.
    Without --series, the time series of the EwE file are used.

    \b
    Example:
      ecobox fit bay.toml --series data/bay_history.csv -o fitted.toml
    """
    from ecobox.io.folders import find_model_file
    from ecobox.io.saving import check_scenario_path
    from ecobox.io.time_series import load_series_files

    given = loading.load_scenario_or_baseline(path, scenario)
    web = loading.load_shared_web(given, uses_ecosim=not series)
    model_file = find_model_file(Path(given.model))
    if not series and ewe.read_ewe_tables(model_file, ()) is None:
        raise EcoboxError("there are no time series to fit to; give them with --series FILE.")
    refuse_to_overwrite([file for file in (output, plot) if file], [path, *(series or ())])
    if output:
        check_scenario_path(output)
    observed = load_series_files(map(as_path, series or [model_file]), web.model, dataset)
    with printing.progress_bar() as progress:
        result = ecobox.fit(
            web,
            observed,
            given,
            by=by.value,
            count=count,
            anomaly=anomaly,
            holdout=holdout,
            start_year=start_year,
            force_catch=force_catch,
            progress=progress,
        )
    if table or output_format is Format.CSV:
        printing.print_table(getattr(result, table or Table.SUMMARY), output_format)
    elif output_format is Format.JSON:
        printing.print_json(
            {key: getattr(result, key) for key in ("summary", "parameters", "series")}
        )
    else:
        span = f"years {result.scenario.start_year} to {result.scenario.last_year}"
        printing.print_lines(f"{web.model.name or path.name}, {span}", "")
        printing.print_sections(tables.build_fit_sections(result))
    if output:
        ecobox.save(result.scenario, output)
        printing.print_message(f"Wrote {output}. You can run it with `ecobox simulate`.")
    if plot:
        printing.save_picture(ecobox.plot(result), plot)
    printing.exit_with_status(web)
