"""`ecobox run`: the report of a model, a scenario or a yield study."""

from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import ecobox
import ecobox.model
from ecobox import massbalance
from ecobox.cli import loading, monte_carlo, options, printing
from ecobox.cli.commands.balance import join_quantiles, print_groups
from ecobox.cli.commands.simulate import amend_scenario, run_scenarios
from ecobox.cli.commands.yields import print_study
from ecobox.cli.options import Format, input_argument, option, output_option
from ecobox.io import rpath, toml
from ecobox.io.files import file_error
from ecobox.present import report, tables

_WROTE_REPORT = "Wrote {}. Its figures and tables are in the same folder."


class PlotFormat(StrEnum):
    """The choices of `--plot-format`."""

    SVG = "svg"
    PNG = "png"
    PDF = "pdf"


def run(
    path: Annotated[Path, input_argument("A model in any format, a scenario or a yield study.")],
    output: Annotated[
        Path | None, output_option("DIR", "Write to this folder.", "bay-results for bay.toml")
    ] = None,
    scenario: Annotated[
        str | None, option("NAME", "Also run this Ecosim scenario of an EwE file.")
    ] = None,
    plot_format: Annotated[
        PlotFormat, option("FORMAT", "Save the figures as svg, png or pdf.")
    ] = PlotFormat.SVG,
    output_format: options.OutputFormat = Format.TABLE,
    samples: monte_carlo.Samples = None,
    seed: monte_carlo.Seed = None,
    limit: monte_carlo.Limit = None,
    workers: monte_carlo.Workers = None,
    scheduler: monte_carlo.Scheduler = None,
) -> None:
    """Run a model, a scenario or a yield study, and write its report.

    A summary is printed. The report is report.html, which opens in a browser. Its figures and its
    tables, as CSV files, are written to the same folder. They replace the results of any earlier
    run there. Your own files in the folder are kept.

    \b
    Examples:
      ecobox run bay.toml
      ecobox run trawling.toml -o results --plot-format png
    """
    from ecobox.io.folders import find_model_file

    folder = output or _name_results_folder(path)
    sampling = monte_carlo.Sampling(samples, seed, workers, scheduler, limit)
    file = find_model_file(path)
    if toml.is_study(file):
        if sampling.is_wanted:
            raise file_error(path, "a yield study has no uncertain inputs; leave out --samples.")
        _run_study(file, folder, plot_format, output_format)
    elif scenario is not None or toml.is_scenario(file):
        loaded = amend_scenario(ecobox.load_scenario(file, scenario))
        _run_scenario(loaded, folder, plot_format, output_format, sampling)
    else:
        _run_model(path, folder, plot_format, output_format, sampling)


def _name_results_folder(path: Path) -> Path:
    path = path.resolve()
    file, part = rpath.split_object_name(path)
    name = path.name if path.is_dir() else "-".join(filter(None, (file.stem, part)))
    return Path(f"{path.parent.name if name == 'model' else name}-results")


def _run_model(
    path: Path,
    folder: Path,
    plot_format: PlotFormat,
    output_format: Format,
    sampling: monte_carlo.Sampling,
) -> None:
    web = loading.load_web(path)
    ensemble = sampling.sample(web)
    page = ecobox.write_report(ensemble or web, folder, plot_format=plot_format.value)
    groups = join_quantiles(web, ensemble)
    if output_format is Format.JSON:
        findings = list(map(asdict, massbalance.judge_balance(web).findings))
        summary = {"name": web.model.name, "balanced": web.is_balanced, "findings": findings}
        printing.print_json(summary | {"report": str(page), "groups": groups})
    elif output_format is Format.CSV:
        printing.print_table(groups, output_format)
    else:
        size = ecobox.model.describe_size(massbalance.get_solved(web).model)
        heading = f"{web.model.name or path.name}: {size}"
        printing.print_lines(heading, printing.describe_balance(web), "")
        print_groups(web, ensemble)
        printing.print_lines("")
    printing.print_message(_WROTE_REPORT.format(page))
    printing.exit_with_status(web, explain=output_format is not Format.TABLE)


def _run_scenario(
    scenario: "ecobox.Scenario",
    folder: Path,
    plot_format: PlotFormat,
    output_format: Format,
    sampling: monte_carlo.Sampling,
) -> None:
    web = loading.load_shared_web(scenario)
    is_summary = output_format is Format.TABLE
    results = run_scenarios(web, [scenario], sampling, report.TABLES_WITH_BANDS, is_summary)
    comparison, ensemble = results.comparison, results.ensemble
    page = ecobox.write_report(ensemble or comparison, folder, plot_format=plot_format.value)
    if output_format is Format.JSON:
        summary = {"name": scenario.name, "balanced": web.is_balanced, "report": str(page)}
        frames = {key: getattr(comparison, key) for key in ("totals", "groups", "fleets", "events")}
        frames |= {"risks": ensemble.risks, "drivers": ensemble.drivers} if ensemble else {}
        printing.print_json(summary | frames)
    elif output_format is Format.CSV:
        printing.print_table(results.select_table(bool(scenario.alternatives)), output_format)
    else:
        results.print_summary()
        printing.print_lines("")
    printing.print_message(_WROTE_REPORT.format(page))
    printing.exit_with_status(web)


def _run_study(path: Path, folder: Path, plot_format: PlotFormat, output_format: Format) -> None:
    file = toml.read_study(path)
    summary = tables.summarise_study(file.study)
    page = report.write_yield_report(file, summary, folder, plot_format.value)
    if output_format is Format.TABLE:
        printing.print_lines(file.name or summary.title)
    print_study(summary, output_format)
    printing.print_message(_WROTE_REPORT.format(page))
