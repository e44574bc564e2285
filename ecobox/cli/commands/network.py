"""`ecobox network`: system statistics and network indices."""

from enum import StrEnum
from typing import Annotated

import ecobox
from ecobox.cli import loading, options, printing
from ecobox.cli.options import Format, table_option
from ecobox.errors import EcoboxError
from ecobox.present import tables


class Table(StrEnum):
    """The choices of `--table`."""

    STATISTICS = "statistics"
    IMPACTS = "impacts"
    KEYSTONENESS = "keystoneness"
    SPINE = "spine"
    MORTALITY = "mortality"
    ASCENDENCY = "ascendency"
    PRODUCTION_REQUIRED = "production_required"
    PREY_OVERLAP = "prey_overlap"
    PREDATOR_OVERLAP = "predator_overlap"
    CYCLES = "cycles"
    POSITIONS = "positions"


def network(
    path: options.ModelPath,
    table: Annotated[Table, table_option(Table)] = Table.STATISTICS,
    plot: options.PlotFile = None,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """Calculate system statistics and network indices.

    The statistics include total system throughput, Finn's cycling index and ascendency. The table
    impacts is the mixed trophic impact, spine is the Lindeman spine, and production_required is the
    primary production required for the catch.

    --plot draws the mixed trophic impact, or the table keystoneness, spine or mortality.

    \b
    Example:
      ecobox network bay.toml --table keystoneness --plot keystoneness.png
    """
    from ecobox.analysis.network import analyse_network

    web = loading.load_web(path)
    analysis = analyse_network(web)  # the imbalances are listed at the end
    if plot:
        kind = "impacts" if table is Table.STATISTICS else table.value
        if kind not in ("impacts", "keystoneness", "spine", "mortality"):
            raise EcoboxError("--plot needs --table impacts, keystoneness, spine or mortality.")
        printing.save_picture(ecobox.plot(analysis, kind=kind), plot)
    if table is not Table.STATISTICS:
        frame = web.mortality if table is Table.MORTALITY else getattr(analysis, table)
        printing.print_table(frame, output_format)
    elif output_format is Format.JSON:
        printing.print_json(analysis.statistics.to_dict())
    else:
        view = tables.format_statistics(analysis)
        printing.print_table(analysis.statistics.to_frame(), output_format, view)
    printing.exit_with_status(web)
