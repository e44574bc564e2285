"""`ecobox check`: what is wrong with a model."""

import textwrap
from typing import Annotated

import typer

import ecobox
from ecobox import massbalance
from ecobox.analysis import checks
from ecobox.cli import loading, options, printing
from ecobox.cli.options import Format, switch
from ecobox.present import tables
from ecobox.text import capitalise, printable

_MAX_FINDINGS_SHOWN = 15
_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}


def check(
    path: options.ModelPath,
    show_all: Annotated[bool, switch("--all", "Show every finding, including the notes.")] = False,
    plot: options.PlotFile = None,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """Find what is wrong with a model, and suggest remedies.

    An error means that the model is out of balance. A warning marks an unlikely value. Notes are
    minor, and published models have them too. --plot draws the pre-balance (PREBAL) diagnostics.

    \b
    Example:
      ecobox check bay.toml --all --plot prebal.png
    """
    web = loading.load_web(path)
    if plot:
        printing.save_picture(ecobox.plot(web, kind="prebal"), plot)
    if output_format is not Format.TABLE:
        printing.print_table(ecobox.check(web), output_format)
        printing.exit_with_status(web)
    findings = checks.list_findings(web)
    headline = massbalance.judge_balance(web).headline
    printing.print_lines(f"{headline} Found: {tables.count_findings(findings)}.")
    serious = [found for found in findings if found.severity != "note"]
    for found in findings if show_all else serious[:_MAX_FINDINGS_SHOWN]:
        label = typer.style(found.severity, fg=_COLOURS[found.severity], bold=True)
        typer.echo(f"\n{label}: {printable(found.group or 'The whole food web')} ({found.check})")
        lines = [capitalise(found.cause), *found.remedies]
        if len(found.remedies) > 1:
            lines[1:] = ["Any one of these changes is enough:", *(f"- {r}" for r in found.remedies)]
        for line in lines:
            indent = "    " if line.startswith("- ") else "  "
            printing.print_lines(
                textwrap.fill(line, 100, initial_indent="  ", subsequent_indent=indent)
            )
    if not show_all and (unlisted := len(serious) - _MAX_FINDINGS_SHOWN) > 0:
        printing.print_lines("", f"... and {unlisted} more. Add --all to see every finding.")
    if not show_all and (notes := tables.summarise_notes(findings)):
        printing.print_lines(
            "", f"The notes are minor points, about {notes}. Add --all to see them."
        )
    printing.exit_with_status(web, explain=False)
