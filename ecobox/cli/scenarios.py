"""The command that runs scenarios."""

from collections.abc import Sequence
from enum import StrEnum
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

import ecobox
from ecobox.cli.assignments import values_in
from ecobox.cli.options import (
    Format,
    FormatOption,
    PictureFormat,
    PlotOption,
    StoredScenarioOption,
    switch,
    table_option,
)
from ecobox.cli.output import finish, remark, show, show_sections
from ecobox.cli.sampling import (
    LimitOption,
    SamplesOption,
    Sampling,
    SchedulerOption,
    SeedOption,
    WorkersOption,
)
from ecobox.errors import EcoboxError, SimulationWarning, collect_warnings, warn
from ecobox.io.files import file_error, refuse_to_overwrite
from ecobox.text import printable, quote

if TYPE_CHECKING:
    import pandas as pd

    from ecobox import Comparison, Ensemble, FoodWeb, Scenario


class Table(StrEnum):
    BIOMASS = "biomass"
    RELATIVE_BIOMASS = "relative_biomass"
    MEAN_BIOMASS = "mean_biomass"
    CATCH = "catch"
    FISHING_MORTALITY = "fishing_mortality"
    SPAWNING_BIOMASS = "spawning_biomass"
    RECRUITMENT = "recruitment"
    EFFORT = "effort"
    FLEET_CATCH = "fleet_catch"
    FLEET_VALUE = "fleet_value"
    FLEET_PROFIT = "fleet_profit"
    TOTALS = "totals"
    EVENTS = "events"
    GROUPS = "groups"
    FLEETS = "fleets"
    RISKS = "risks"
    DRIVERS = "drivers"
    DIAGNOSTICS = "diagnostics"


_OF_SAMPLES = (Table.RISKS, Table.DRIVERS, Table.DIAGNOSTICS)
_WITHOUT_YEARS = (Table.EVENTS, Table.GROUPS, Table.FLEETS, *_OF_SAMPLES)
# For a table with a plot of its own: the plot's kind, and the table that it is drawn from.
_PLOTS = {Table.GROUPS: ("changes", "relative_biomass")} | {
    Table(name): (name, name)
    for name in ("catch", "totals", "fleet_catch", "fleet_value", "spawning_biomass")
}


def simulate(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="PATH...",
            help="Scenario files; a file of EwE's with a scenario in it; or a model.",
            show_default=False,
            readable=False,
        ),
    ],
    effort: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[FLEET=]X", help="Set a fleet's effort, or all, to X times the model's."
        ),
    ] = None,
    years: Annotated[int | None, typer.Option(metavar="N", help="How many years to run.")] = None,
    scenario: StoredScenarioOption = None,
    table: Annotated[
        Table | None,
        table_option(Table, "a summary; as csv, biomass"),
    ] = None,
    monthly: Annotated[bool, switch("--monthly", help="A row for each month.")] = False,
    plot: PlotOption = None,
    output_format: FormatOption = Format.TABLE,
    samples: SamplesOption = None,
    seed: SeedOption = None,
    limit: LimitOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Run scenarios through time, and compare them with their baseline.

    --plot draws the biomass, or the table if it has a plot of its own.
    """
    sampling = Sampling(samples, seed, workers, scheduler, limit)
    is_summary = table is None and not monthly and output_format is Format.TABLE
    table = table or Table.BIOMASS
    _check_table(table, monthly, bool(sampling))
    refuse_to_overwrite([plot] if plot else [], paths)
    scenarios = [scenario_at(path, scenario) for path in paths]
    has_several = len(scenarios) > 1 or bool(scenarios[0].alternatives)
    scenarios = [_amended(one, effort or [], years) for one in scenarios]
    web = web_of(scenarios)
    kind, drawn = _PLOTS.get(table, ("biomass", "relative_biomass"))
    banded = [table.value] * (not is_summary and table not in _WITHOUT_YEARS)
    comparison, ensemble = _results(
        web, scenarios, sampling, banded + [drawn] * bool(plot), is_summary
    )
    if plot:
        ecobox.plot(ensemble or comparison, kind=kind).save(plot)
        remark(f"Wrote {plot}.")
    if is_summary:
        _show_summary(comparison, ensemble)
    else:
        show(_table_of(comparison, ensemble, table, monthly, has_several), output_format)
    finish(web)


def run_scenario(
    path: Path,
    name: str | None,
    folder: Path,
    plot_format: PictureFormat,
    output_format: Format,
    sampling: Sampling,
) -> NoReturn:
    from ecobox.io.tables import as_json
    from ecobox.present.report import TABLES_WITH_BANDS

    scenario = _amended(ecobox.load_scenario(path, name), [], None)
    web = web_of([scenario])
    comparison, ensemble = _results(
        web, [scenario], sampling, TABLES_WITH_BANDS, output_format is Format.TABLE
    )
    report = ecobox.write_report(ensemble or comparison, folder, plot_format=plot_format.value)
    if output_format is Format.JSON:
        summary = {"name": scenario.name, "balanced": web.is_balanced, "report": str(report)}
        tables = {key: getattr(comparison, key) for key in ("totals", "groups", "fleets", "events")}
        tables |= {"risks": ensemble.risks, "drivers": ensemble.drivers} if ensemble else {}
        typer.echo(as_json(summary | tables), nl=False)
    elif output_format is Format.CSV:
        has_several = bool(scenario.alternatives)
        show(_table_of(comparison, ensemble, Table.BIOMASS, False, has_several), output_format)
    else:
        _show_summary(comparison, ensemble)
        typer.echo()
    remark(f"Wrote {report}, with its pictures and tables beside it.")
    finish(web)


def scenario_at(path: Path, name: str | None) -> "Scenario":
    """For a model without one, the scenario in which nothing changes."""
    from ecobox.io.scenarios import find_scenario

    if scenario := find_scenario(path, name):
        return scenario
    if name is not None:
        raise file_error(path, "it holds no Ecosim scenario to choose from.")
    return ecobox.Scenario(model=path)


def _check_table(table: Table, monthly: bool, is_sampled: bool) -> None:
    if monthly and (is_sampled or table in _WITHOUT_YEARS):
        what = "samples are summed up by year" if is_sampled else f"{table} has no months"
        raise EcoboxError(f"{what}; leave out --monthly.")
    if is_sampled and table in _WITHOUT_YEARS and table not in _OF_SAMPLES:
        raise EcoboxError(f"the table of {table} has no ranges; with --samples, ask for risks.")
    if table in _OF_SAMPLES and not is_sampled:
        raise EcoboxError(f"the table of {table} goes with --samples; add that, as --samples 1000.")


def _amended(scenario: "Scenario", efforts: list[str], years: int | None) -> "Scenario":
    changes: list[Any] = []
    for text in efforts:
        fleet, _, number = text.rpartition("=")
        if not isinstance(level := values_in(number, "=")[0], float):
            raise EcoboxError(f"--effort is {quote(text)}; write a number, as 0.5 or Trawl=0.5.")
        changes.append({"effort": level} | ({"fleet": fleet} if fleet else {}))
    # Scenarios without names are told apart by their files.
    fields: dict[str, Any] = {"name": scenario.name or _stem(scenario)}
    if changes and (scenario.changes or scenario.alternatives):
        fields["alternatives"] = {**scenario.alternatives, f"Effort {' '.join(efforts)}": changes}
    elif changes:
        fields["changes"] = changes
    return scenario.replace(**fields, years=scenario.years if years is None else years)


def _stem(scenario: "Scenario") -> str:
    from ecobox.model import get_scenario_origin

    return Path(get_scenario_origin(scenario).label).stem


def web_of(scenarios: list["Scenario"], are_read: bool = False) -> "FoodWeb":
    """`are_read` is whether the scenarios and series in a file of EwE's are being read."""
    from ecobox.io.ewe import HAS_SCENARIOS
    from ecobox.io.scenarios import require_model_path
    from ecobox.model import get_scenario_origin

    for scenario in scenarios:
        if require_model_path(scenario).resolve() != Path(scenarios[0].model).resolve():
            label = Path(get_scenario_origin(scenario).label)
            raise file_error(label, f"its model is not {scenarios[0].model}; run it by itself.")
    with collect_warnings() as warnings:
        model = ecobox.load(scenarios[0].model)
    for message, category in warnings:
        # Dynamics in EwE's form are taken to have come from the file.
        if not (
            message.endswith(HAS_SCENARIOS) and (are_read or scenarios[0].dynamics.preset == "ewe")
        ):
            warn(message, category)
    return ecobox.balance(model)


def _results(
    web: "FoodWeb",
    scenarios: list["Scenario"],
    sampling: Sampling,
    banded: Sequence[str],
    is_summary: bool,
) -> tuple["Comparison", "Ensemble | None"]:
    """A summary tells of the events itself, so they are not warned of as well."""
    from ecobox.present.tables import baseline_cautions

    with collect_warnings() as warnings:
        ensemble = sampling.of(web, scenarios, banded) if sampling else None
        comparison = (ensemble and ensemble.comparison) or ecobox.compare(web, *scenarios)
    for message, category in warnings:
        if not (is_summary and category is SimulationWarning and message.startswith("scenario ")):
            warn(message, category)
    for text in baseline_cautions(comparison):
        warn(text, SimulationWarning)
    if ensemble and not is_summary:
        remark(str(ensemble))
    return comparison, ensemble


def _table_of(
    comparison: "Comparison",
    ensemble: "Ensemble | None",
    table: Table,
    monthly: bool,
    has_several: bool,
) -> "pd.DataFrame":
    if table in _WITHOUT_YEARS:
        frame: pd.DataFrame = getattr(ensemble if table in _OF_SAMPLES else comparison, table)
        return frame
    if (
        table in (Table.SPAWNING_BIOMASS, Table.RECRUITMENT)
        and not comparison.baseline.web.model.stanzas
    ):
        raise EcoboxError(f"only a model with life stages has a table of {table}.")
    pick = attrgetter(f"monthly.{table}" if monthly else table)
    stacked = ensemble.bands(table.value) if ensemble else comparison.stacked(pick)
    last = stacked.index.get_level_values("scenario") == list(comparison.runs)[-1]
    return stacked if has_several else stacked[last].droplevel("scenario")


def _show_summary(comparison: "Comparison", ensemble: "Ensemble | None") -> None:
    from ecobox.present.tables import ensemble_sections, scenario_sections, summarise_scenarios

    baseline = comparison.baseline
    span = f"years {baseline.scenario.start_year} to {baseline.scenario.last_year}"
    lines = [f"{baseline.web.model.name or 'The model'}, {span}"]
    for story in summarise_scenarios(comparison):
        lines += ["", story.name, *(f"  {line}" for line in (*story.changes, *story.outcome))]
    typer.echo(printable("\n".join([*lines, ""])))
    if ensemble:
        show_sections(ensemble_sections(ensemble))
    else:
        show_sections(scenario_sections(comparison)[1:], explained=False)
