"""Results go to standard output; everything said about them goes to standard error."""

import textwrap
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NoReturn

import typer

from ecobox.cli.options import Format
from ecobox.text import as_text, printable

if TYPE_CHECKING:
    import pandas as pd

    from ecobox.massbalance import FoodWeb
    from ecobox.present.tables import DisplayTable, Section

OUT_OF_BALANCE, UNUSABLE_INPUT = 1, 2
_COLOURS = {"solved": "cyan", "estimated": "green", "completed": "yellow", "alarm": "red"}
_COLOURS |= {"winner": "blue", "loser": "red"}
_MOST_IMBALANCES_LISTED = 10


def remark(text: str, prefix: str = "", colour: str | None = None) -> None:
    typer.echo(typer.style(prefix, fg=colour, bold=True) + printable(text), err=True)


def show(frame: "pd.DataFrame", output_format: Format, view: "DisplayTable | None" = None) -> None:
    """`view` is what to show in place of the whole frame, when a person is reading."""
    from ecobox.io.tables import as_csv, as_json
    from ecobox.present.tables import format_table

    if output_format is Format.TABLE:
        typer.echo(_aligned(view or format_table(frame)))
    else:
        typer.echo(as_csv(frame) if output_format is Format.CSV else as_json(frame), nl=False)


def show_sections(sections: "Iterable[Section]", explained: bool = True) -> None:
    for number, section in enumerate(s for s in sections if s.view.rows):
        lines = [textwrap.fill(line, 100) for line in section.explanation.split("\n") if explained]
        typer.echo(printable("\n".join([""] * bool(number) + [section.title, *lines])))
        typer.echo(_aligned(section.view))


def show_pairs(
    pairs: Mapping[str, Any], output_format: Format, table: "pd.DataFrame | None" = None
) -> None:
    """One result as names and values, where a tuple is a range. As CSV, a table stands for it."""
    if output_format is Format.TABLE:
        width = max(map(len, pairs))
        lines = (
            f"{key:{width}}  {text}" for key, entry in pairs.items() if (text := as_text(entry))
        )
        typer.echo(printable("\n".join(lines)))
        if table is not None:
            typer.echo()
            show(table, output_format)
        return
    import pandas as pd

    from ecobox.io.tables import as_json

    if output_format is Format.JSON:
        typer.echo(as_json(pairs if table is None else {**pairs, "table": table}), nl=False)
        return
    row: dict[str, Any] = {}
    for key, entry in pairs.items():
        is_range = isinstance(entry, tuple)
        row |= {f"{key}_low": entry[0], f"{key}_high": entry[1]} if is_range else {key: entry}
    show(pd.DataFrame([row]) if table is None else table, output_format)


def _aligned(view: "DisplayTable") -> str:
    """Never cut to the terminal's width, which would lose digits."""
    from rich.cells import cell_len

    from ecobox.present.tables import Cell

    head = [view.headings, view.units] if any(view.units) else [view.headings]
    rows = [[Cell(printable(text)) for text in line] for line in head] + view.rows
    widths = [max(cell_len(cell.text) for cell in column) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = []
        for cell, width, is_number in zip(row, widths, view.is_number, strict=True):
            gap = " " * (width - cell_len(cell.text))
            text = typer.style(cell.text, fg=_COLOURS[cell.mark]) if cell.mark else cell.text
            cells.append(gap + text if is_number else text + gap)
        lines.append("  ".join(cells).rstrip())
    lines.insert(len(head), "  ".join("-" * width for width in widths))
    return "\n".join(lines)


def verdict_lines(web: "FoodWeb") -> list[str]:
    from ecobox.massbalance import judge_balance

    verdict = judge_balance(web)
    found = verdict.findings
    lines = [f"  {item.group}: {item.cause}" for item in found[:_MOST_IMBALANCES_LISTED]]
    if len(found) > len(lines):
        lines.append(f"  ... and {len(found) - len(lines)} more.")
    return [verdict.headline, *lines]


def finish(web: "FoodWeb", verdict_is_told: bool = False) -> NoReturn:
    if web.is_balanced:
        raise typer.Exit
    if not verdict_is_told:
        remark("\n".join(verdict_lines(web)))
    raise typer.Exit(OUT_OF_BALANCE)
