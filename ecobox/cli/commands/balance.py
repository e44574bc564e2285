"""`ecobox balance`: the tables of a balanced food web."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import ecobox
from ecobox.cli import loading, monte_carlo, options, printing
from ecobox.cli.options import Format, table_option
from ecobox.errors import EcoboxError
from ecobox.present import tables

if TYPE_CHECKING:
    import pandas as pd


class Table(StrEnum):
    """The choices of `--table`."""

    GROUPS = "groups"
    MORTALITY = "mortality"
    FISHING_MORTALITY = "fishing_mortality"
    PREDATION_MORTALITY = "predation_mortality"
    DETRITUS = "detritus"
    FLEETS = "fleets"
    FLOWS = "flows"
    ORIGINS = "origins"
    BOXES = "boxes"
    DRIVERS = "drivers"
    DIAGNOSTICS = "diagnostics"


def balance(
    path: options.ModelPath,
    table: Annotated[Table, table_option(Table)] = Table.GROUPS,
    output_format: options.OutputFormat = Format.TABLE,
    samples: monte_carlo.Samples = None,
    seed: monte_carlo.Seed = None,
    workers: monte_carlo.Workers = None,
    scheduler: monte_carlo.Scheduler = None,
) -> None:
    """Solve the mass balance, and print the basic estimates.

    The groups table has each functional group's trophic level, biomass, P/B, Q/B and ecotrophic
    efficiency (EE). With --samples, it also has their ranges. The tables drivers and diagnostics
    need --samples.

    \b
    Examples:
      ecobox balance bay.toml
      ecobox balance bay.toml --table mortality --format csv
    """
    sampling = monte_carlo.Sampling(samples, seed, workers, scheduler)
    needs_samples = table in (Table.DRIVERS, Table.DIAGNOSTICS)
    if needs_samples and not sampling.is_wanted:
        raise EcoboxError(f"--table {table} needs --samples; add --samples 1000, for example.")
    if sampling.is_wanted and not (needs_samples or table is Table.GROUPS):
        raise EcoboxError("--samples works only with --table groups, drivers or diagnostics.")
    web = loading.load_web(path)
    ensemble = sampling.sample(web)
    if table is Table.GROUPS and output_format is Format.TABLE:
        print_groups(web, ensemble)
    else:
        is_groups = table is Table.GROUPS
        frame = join_quantiles(web, ensemble) if is_groups else getattr(ensemble or web, table)
        view = tables.format_main_table(web) if table is Table.BOXES else None
        printing.print_table(frame, output_format, view)
        if ensemble:
            printing.print_message(str(ensemble))
    printing.exit_with_status(web)


def join_quantiles(web: "ecobox.FoodWeb", ensemble: "ecobox.Ensemble | None") -> "pd.DataFrame":
    """Return the groups table, with the quantiles of the Monte Carlo samples if there are any."""
    if ensemble is None:
        return web.groups
    return web.groups.join(ensemble.groups.drop(columns=web.groups.columns, errors="ignore"))


def print_groups(web: "ecobox.FoodWeb", ensemble: "ecobox.Ensemble | None") -> None:
    """Print the basic estimates for reading, or the summary of their Monte Carlo samples."""
    if ensemble:
        printing.print_sections(tables.build_ensemble_sections(ensemble))
    else:
        printing.print_table(web.groups, Format.TABLE, tables.format_main_table(web))
