"""`ecobox check`, `repair`, `network` and `merge`."""

import textwrap
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import ecobox
from ecobox.cli.opening import how_to_edit, web_at
from ecobox.cli.options import Format, FormatOption, ModelPath, PlotOption, switch, table_option
from ecobox.cli.output import finish, remark, show
from ecobox.errors import EcoboxError
from ecobox.io.files import refuse_to_overwrite
from ecobox.text import capitalise, printable

_MOST_SHOWN = 15
_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}
Everything = Annotated[bool, switch("--all", help="Show the lesser ones too.")]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="The new model: .toml or .xlsx."),
]


class NetworkTable(StrEnum):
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


def check(
    path: ModelPath,
    everything: Everything = False,
    plot: PlotOption = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Say what is wrong with a model, why, and what would cure it. --plot draws PREBAL."""
    from ecobox.analysis.checks import list_findings
    from ecobox.massbalance import judge_balance
    from ecobox.present.tables import count_findings, summarise_notes

    web = web_at(path)
    if plot:
        ecobox.plot(web, kind="prebal").save(plot)
        remark(f"Wrote {plot}.")
    if output_format is not Format.TABLE:
        show(ecobox.check(web), output_format)
        finish(web)
    findings = list_findings(web)
    typer.echo(f"{printable(judge_balance(web).headline)} Found: {count_findings(findings)}.")
    serious = [found for found in findings if found.severity != "note"]
    for found in findings if everything else serious[:_MOST_SHOWN]:
        label = typer.style(found.severity, fg=_COLOURS[found.severity], bold=True)
        typer.echo(f"\n{label}: {printable(found.group or 'The whole web')} ({found.check})")
        lines = [capitalise(found.cause), found.remedy, *(f"- {cure}" for cure in found.cures)]
        for line in lines:
            typer.echo(
                printable(textwrap.fill(line, 100, initial_indent="  ", subsequent_indent="  "))
            )
    hidden = [f"{len(serious) - _MOST_SHOWN} more of these"] * (len(serious) > _MOST_SHOWN)
    hidden += [
        f"the notes, which sound models have too ({notes})"
        for notes in [summarise_notes(findings)]
        if notes
    ]
    if hidden and not everything:
        typer.echo(f"\n--all also shows {', and '.join(hidden)}.")
    finish(web, verdict_is_told=True)


def repair(
    path: ModelPath,
    output: Output = None,
    max_ee: Annotated[float, typer.Option(metavar="EE", help="The highest EE allowed.")] = 1,
    lock: Annotated[
        list[str] | None,
        typer.Option(
            metavar="WHAT",
            help="Leave alone: biomass, GROUP, GROUP:pb or GROUP:diet:PREY; can be repeated.",
        ),
    ] = None,
    unlock: Annotated[
        list[str] | None,
        typer.Option(
            metavar="WHAT", help="An exception to the locks, such as catch; can be repeated."
        ),
    ] = None,
    everything: Everything = False,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Find the nearest balanced model. Without -o it is only shown.

    Biomass, P/B, Q/B and diets can move. Catches stay, unless --unlock catch.
    """
    from ecobox.model import get_origin
    from ecobox.present.tables import (
        describe_repair,
        largest_changes,
        repair_cautions,
        repair_table,
    )

    model = ecobox.load(path)
    refuse_to_overwrite([output] if output else [], get_origin(model).files)
    with how_to_edit(model):
        result = ecobox.repair(model, max_ee=max_ee, lock=lock or (), unlock=unlock or ())
    changes = result.changes
    if output:
        ecobox.save(result.model, output)
    if output_format is not Format.TABLE:
        show(changes, output_format)
    elif changes.empty:
        typer.echo("The model is balanced already; nothing was changed.")
    else:
        shown = changes if everything else largest_changes(changes)
        typer.echo(f"{describe_repair(changes)}\n")
        show(shown, output_format, repair_table(shown))
        if len(shown) < len(changes):
            typer.echo(f"\n--all also shows {len(changes) - len(shown):,} lesser changes.")
    for text in repair_cautions(model, result) if len(changes) else ():
        remark(text, "warning: ", "yellow")
    remark(f"Wrote {output}." if output else "Nothing was written; -o FILE saves the model.")


def network(
    path: ModelPath,
    table: Annotated[NetworkTable, table_option(NetworkTable)] = NetworkTable.STATISTICS,
    plot: PlotOption = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Give system statistics and network indices. --plot draws the table, or the impacts."""
    from ecobox.io.tables import as_json
    from ecobox.present.tables import statistics_table

    web = web_at(path)
    analysis = ecobox.network(web)
    if plot:
        if table not in ("statistics", "impacts", "keystoneness", "spine", "mortality"):
            raise EcoboxError("--plot draws the table impacts, keystoneness, spine or mortality.")
        ecobox.plot(analysis, kind="impacts" if table == "statistics" else table.value).save(plot)
        remark(f"Wrote {plot}.")
    if table is not NetworkTable.STATISTICS:
        show(
            web.mortality if table is NetworkTable.MORTALITY else getattr(analysis, table),
            output_format,
        )
    elif output_format is Format.JSON:
        typer.echo(as_json(analysis.statistics.to_dict()), nl=False)
    else:
        show(analysis.statistics.to_frame(), output_format, statistics_table(analysis))
    finish(web)


def merge(
    path: ModelPath,
    groups: Annotated[list[str], typer.Argument(metavar="GROUP...", help="The groups to merge.")],
    into: Annotated[str, typer.Option(metavar="NAME", help="The new group's name.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The new model: .toml or .xlsx.")
    ],
) -> None:
    """Merge groups into one, with the same biomass and flows."""
    from ecobox.model import get_origin

    model = ecobox.load(path)
    refuse_to_overwrite([output], get_origin(model).files)
    ecobox.save(ecobox.merge(model, groups, into), output)
    remark(f"Wrote {output}.")
