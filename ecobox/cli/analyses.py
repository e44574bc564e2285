"""`ecobox check`, `repair`, `network` and `merge`."""

import textwrap
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import ecobox
from ecobox.cli.options import Format, FormatOption, ModelPath, PlotOption
from ecobox.cli.output import finish, remark, show
from ecobox.errors import EcoboxError
from ecobox.io.files import refuse_to_overwrite
from ecobox.text import counted, printable

_MOST_SHOWN = 15
_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}
Everything = Annotated[bool, typer.Option("--all", help="Show every row.")]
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
    from ecobox.massbalance.foodweb import verdict_on
    from ecobox.present.analyses import findings_count, notes_summary

    web = ecobox.balance(ecobox.load(path))
    findings = ecobox.check(web)
    if plot:
        ecobox.plot(web, kind="prebal").save(plot)
        remark(f"Wrote {plot}.")
    if output_format is not Format.TABLE:
        show(findings, output_format)
        finish(web)
    typer.echo(f"{printable(verdict_on(web).headline)} Found: {findings_count(findings)}.")
    serious = findings[findings["severity"] != "note"]
    for row in (findings if everything else serious.head(_MOST_SHOWN)).to_dict("records"):
        label = typer.style(row["severity"], fg=_COLOURS[row["severity"]], bold=True)
        typer.echo(f"\n{label}: {printable(row['group'] or 'The whole web')} ({row['check']})")
        lead, *ways = (
            row["remedy"].replace("these: ", "these:; ", 1).split("; ")
            if "these: " in row["remedy"]
            else [row["remedy"]]
        )
        lines = [row["cause"][0].upper() + row["cause"][1:], lead, *(f"- {way}" for way in ways)]
        for line in lines:
            typer.echo(
                printable(textwrap.fill(line, 100, initial_indent="  ", subsequent_indent="  "))
            )
    hidden = [f"{len(serious) - _MOST_SHOWN} more of these"] * (len(serious) > _MOST_SHOWN)
    hidden += [
        f"the notes, which sound models have too ({notes})"
        for notes in [notes_summary(findings)]
        if notes
    ]
    if hidden and not everything:
        typer.echo(f"\n--all also shows {', and '.join(hidden)}.")
    finish(web, verdict_is_told=True)


def repair(
    path: ModelPath,
    output: Output = None,
    max_ee: Annotated[float, typer.Option(help="The highest EE allowed.")] = 1,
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
    """Find the nearest balanced model. Without -o it is only shown."""
    from ecobox.model.model import origin_of
    from ecobox.present.analyses import SMALLEST_CHANGE_SHOWN, changes_view

    model = ecobox.load(path)
    refuse_to_overwrite([output] if output else [], origin_of(model).files)
    result = ecobox.repair(model, max_ee, lock or (), unlock or ())
    changes = result.changes
    if output:
        ecobox.save(result.model, output)
    if output_format is not Format.TABLE:
        show(changes, output_format)
    elif changes.empty:
        typer.echo("The model is balanced already; nothing was changed.")
    else:
        is_large = changes["change"].abs() >= min(
            SMALLEST_CHANGE_SHOWN, changes["change"].abs().max() / 3
        )
        shown = changes if everything else changes[is_large].head(2 * _MOST_SHOWN)
        beyond = int(changes["is_beyond"].sum())
        doubt = f"{beyond} of them beyond" if beyond else "all within"
        typer.echo(
            f"Balanced by changing {counted(len(changes), 'input')}, {doubt} the stated "
            "uncertainty.\n"
        )
        show(shown, output_format, changes_view(shown))
        if len(shown) < len(changes):
            typer.echo(f"\n--all also shows the {len(changes) - len(shown):,} likelier changes.")
    remark(f"Wrote {output}." if output else "Nothing was written; -o FILE saves the model.")


def network(
    path: ModelPath,
    table: Annotated[
        NetworkTable, typer.Option(help="Which table to print, and to draw.")
    ] = NetworkTable.STATISTICS,
    plot: PlotOption = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """System statistics and network indices."""
    from ecobox.io.results import as_json
    from ecobox.present.analyses import statistics_view

    web = ecobox.balance(ecobox.load(path))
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
        show(analysis.statistics.to_frame(), output_format, statistics_view(analysis))
    finish(web)


def merge(
    path: ModelPath,
    groups: Annotated[list[str], typer.Argument(metavar="GROUP...", help="The groups to merge.")],
    into: Annotated[str, typer.Option(metavar="NAME", help="The new group's name.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The new model.")],
) -> None:
    """Merge groups into one, with the same biomass and flows."""
    from ecobox.model.model import origin_of

    model = ecobox.load(path)
    refuse_to_overwrite([output], origin_of(model).files)
    ecobox.save(ecobox.merge(model, groups, into), output)
    remark(f"Wrote {output}.")
