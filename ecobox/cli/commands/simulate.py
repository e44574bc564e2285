"""`ecobox simulate`: scenarios through time."""

from collections.abc import Sequence
from enum import StrEnum
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import ecobox
import ecobox.model
from ecobox.cli import loading, monte_carlo, options, printing
from ecobox.cli.options import Format, input_argument, option, switch, table_option
from ecobox.errors import EcoboxError, SimulationWarning, collect_warnings, warn
from ecobox.io.files import refuse_to_overwrite
from ecobox.present import tables
from ecobox.text import number_or_text, quote

if TYPE_CHECKING:
    import pandas as pd


class Table(StrEnum):
    """The choices of `--table`."""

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


_NEED_SAMPLES = (Table.RISKS, Table.DRIVERS, Table.DIAGNOSTICS)
_NEED_STANZAS = (Table.SPAWNING_BIOMASS, Table.RECRUITMENT)
_NOT_YEARLY = (Table.EVENTS, Table.GROUPS, Table.FLEETS, *_NEED_SAMPLES)
# For each table that has its own plot: the kind of plot, and the yearly table that it draws.
_PLOTS = {Table.GROUPS: ("changes", "relative_biomass")} | {
    Table(name): (name, name)
    for name in ("catch", "totals", "fleet_catch", "fleet_value", "spawning_biomass")
}


def simulate(
    paths: Annotated[
        list[Path], input_argument("Scenario files, an EwE file or a model.", "PATH...")
    ],
    effort: Annotated[
        list[str] | None,
        option(
            "[FLEET=]X", "Set a fleet's effort, or all effort, to X times the Ecopath baseline."
        ),
    ] = None,
    years: Annotated[
        int | None, option("N", "Run for N years.", default="the scenario's years, or 50")
    ] = None,
    scenario: options.ScenarioName = None,
    table: Annotated[Table | None, table_option(Table, "a summary (csv and json: biomass)")] = None,
    monthly: Annotated[bool, switch("--monthly", "Print a row for each month.")] = False,
    plot: options.PlotFile = None,
    output_format: options.OutputFormat = Format.TABLE,
    samples: monte_carlo.Samples = None,
    seed: monte_carlo.Seed = None,
    limit: monte_carlo.Limit = None,
    workers: monte_carlo.Workers = None,
    scheduler: monte_carlo.Scheduler = None,
) -> None:
    """Run scenarios through time, and compare them with the baseline.

    Several scenario files must all use the same model. Repeat --effort for each fleet that you want
    to change. The tables risks, drivers and diagnostics need --samples.

    --plot draws biomass. With --table catch, totals, fleet_catch, fleet_value, spawning_biomass or
    groups, it draws that table.

    \b
    Examples:
      ecobox simulate bay.toml --effort Trawl=0.5 --years 20
      ecobox simulate trawling.toml --table catch --format csv
    """
    sampling = monte_carlo.Sampling(samples, seed, workers, scheduler, limit)
    is_summary = table is None and not monthly and output_format is Format.TABLE
    table = table or Table.BIOMASS
    _check_table(table, monthly, sampling.is_wanted)
    refuse_to_overwrite([plot] if plot else [], paths)
    scenarios = [loading.load_scenario_or_baseline(path, scenario) for path in paths]
    has_several = len(scenarios) > 1 or bool(scenarios[0].alternatives)
    scenarios = [amend_scenario(one, effort or [], years) for one in scenarios]
    web = loading.load_shared_web(*scenarios)
    plot_kind, plotted_table = _PLOTS.get(table, ("biomass", "relative_biomass"))
    sampled_tables = [] if is_summary or table in _NOT_YEARLY else [table.value]
    sampled_tables += [plotted_table] if plot else []
    results = run_scenarios(web, scenarios, sampling, sampled_tables, is_summary)
    if plot:
        picture = ecobox.plot(results.ensemble or results.comparison, kind=plot_kind)
        printing.save_picture(picture, plot)
    if is_summary:
        results.print_summary()
    else:
        printing.print_table(results.select_table(has_several, table, monthly), output_format)
    printing.exit_with_status(web)


def _check_table(table: Table, monthly: bool, is_sampled: bool) -> None:
    if monthly and is_sampled:
        raise EcoboxError("Monte Carlo samples are summarised by year; leave out --monthly.")
    if monthly and table in _NOT_YEARLY:
        raise EcoboxError(f"--table {table} has no monthly values; leave out --monthly.")
    if is_sampled and table in _NOT_YEARLY and table not in _NEED_SAMPLES:
        raise EcoboxError(f"--table {table} has no ranges; with --samples, use --table risks.")
    if table in _NEED_SAMPLES and not is_sampled:
        raise EcoboxError(f"--table {table} needs --samples; add --samples 1000, for example.")


def amend_scenario(
    scenario: "ecobox.Scenario", efforts: Sequence[str] = (), years: int | None = None
) -> "ecobox.Scenario":
    """Apply `--effort` and `--years`, and name a scenario that has no name after its file."""
    changes: list[Any] = []
    for text in efforts:
        fleet, _, number = text.rpartition("=")
        if not isinstance(effort := number_or_text(number.strip()), float):
            raise EcoboxError(f"--effort is {quote(text)}; write a number, as in 0.5 or Trawl=0.5.")
        changes.append({"effort": effort} | ({"fleet": fleet} if fleet else {}))
    fields: dict[str, Any] = {"name": scenario.name or loading.get_scenario_path(scenario).stem}
    if changes and (scenario.changes or scenario.alternatives):
        fields["alternatives"] = {**scenario.alternatives, f"Effort {' '.join(efforts)}": changes}
    elif changes:
        fields["changes"] = changes
    return scenario.replace(**fields, years=scenario.years if years is None else years)


class Results(NamedTuple):
    """The runs of some scenarios, and their Monte Carlo samples if any were taken."""

    comparison: "ecobox.Comparison"
    ensemble: "ecobox.Ensemble | None"

    def select_table(
        self, all_scenarios: bool, table: Table = Table.BIOMASS, monthly: bool = False
    ) -> "pd.DataFrame":
        """Return a table. A yearly table is of the last scenario only, unless `all_scenarios`."""
        comparison, ensemble = self
        if table in _NOT_YEARLY:
            frame: pd.DataFrame = getattr(ensemble if table in _NEED_SAMPLES else comparison, table)
            return frame
        if table in _NEED_STANZAS and not comparison.baseline.web.model.stanzas:
            raise EcoboxError(f"--table {table} needs a model with multi-stanza groups.")
        get_table = attrgetter(f"monthly.{table}" if monthly else table)
        stacked = ensemble.bands(table.value) if ensemble else comparison.stacked(get_table)
        is_last = stacked.index.get_level_values("scenario") == list(comparison.runs)[-1]
        return stacked if all_scenarios else stacked[is_last].droplevel("scenario")

    def print_summary(self) -> None:
        """Print each scenario's changes and outcome in words, and then the main tables."""
        comparison, ensemble = self
        baseline = comparison.baseline
        span = f"years {baseline.scenario.start_year} to {baseline.scenario.last_year}"
        lines = [f"{baseline.web.model.name or 'The model'}, {span}"]
        for one in tables.summarise_scenarios(comparison):
            lines += ["", one.name, *(f"  {line}" for line in (*one.changes, *one.outcome))]
        printing.print_lines(*lines, "")
        if ensemble:
            printing.print_sections(tables.build_ensemble_sections(ensemble))
        else:
            printing.print_sections(tables.build_scenario_sections(comparison)[1:], explain=False)


def run_scenarios(
    web: "ecobox.FoodWeb",
    scenarios: list["ecobox.Scenario"],
    sampling: monte_carlo.Sampling,
    sampled_tables: Sequence[str],
    is_summary: bool,
) -> Results:
    """Run the scenarios. A summary lists events such as a collapse, so they get no warning too."""
    with collect_warnings() as warnings:
        ensemble = sampling.sample(web, *scenarios, tables=sampled_tables)
        comparison = (ensemble and ensemble.comparison) or ecobox.compare(web, *scenarios)
    of_runs = tuple(ecobox.model.name_part("scenario", name) for name in comparison.runs)
    for message, category in warnings:
        if not (is_summary and category is SimulationWarning and message.startswith(of_runs)):
            warn(message, category)
    for text in tables.list_baseline_cautions(comparison):
        warn(text, SimulationWarning)
    if ensemble and not is_summary:
        printing.print_message(str(ensemble))
    return Results(comparison, ensemble)
