"""Printing results to standard output, and messages and progress to standard error."""

import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import typer

import ecobox
from ecobox import massbalance
from ecobox.cli.options import Format
from ecobox.io import tables as table_files
from ecobox.present import tables
from ecobox.text import printable

if TYPE_CHECKING:
    import pandas as pd

OUT_OF_BALANCE, UNUSABLE_INPUT = 1, 2  # exit statuses
_COLOURS = {"solved": "cyan", "estimated": "green", "completed": "yellow", "alarm": "red"}
_COLOURS |= {"winner": "blue", "loser": "red"}
_MAX_IMBALANCES_LISTED = 10


def print_message(text: str) -> None:
    """Print to standard error, so that the text stays out of a result that is saved or piped."""
    typer.echo(printable(text), err=True)


def print_warning(text: str) -> None:
    """Print a message that begins with "warning:"."""
    typer.echo(typer.style("warning: ", fg="yellow", bold=True) + printable(text), err=True)


def print_error(text: str) -> None:
    """Print a message that begins with "error:"."""
    typer.echo(typer.style("error: ", fg="red", bold=True) + printable(text), err=True)


def print_lines(*lines: str) -> None:
    """Print lines of a result, without any control characters that a name may hold."""
    typer.echo(printable("\n".join(lines)))


def print_json(result: "Mapping[Any, Any] | pd.DataFrame") -> None:
    """Print a result as JSON. Each table in it becomes a list of rows."""
    typer.echo(table_files.as_json(result), nl=False)


def print_table(
    frame: "pd.DataFrame", output_format: Format, view: "tables.DisplayTable | None" = None
) -> None:
    """Print a frame. The format "table" shows `view`, if given, in place of the whole frame."""
    if output_format is Format.TABLE:
        typer.echo(_align_columns(view or tables.format_table(frame)))
    elif output_format is Format.CSV:
        typer.echo(table_files.as_csv(frame), nl=False)
    else:
        print_json(frame)


def print_sections(sections: "Iterable[tables.Section]", explain: bool = True) -> None:
    """Print each section that has rows: its title, its explanation and its table."""
    for number, section in enumerate(s for s in sections if s.view.rows):
        lines = [
            textwrap.fill(line, 100) for line in section.explanation.split("\n") if explain and line
        ]
        print_lines(f"\n{section.title}" if number else section.title, *lines)
        typer.echo(_align_columns(section.view))


def _align_columns(view: "tables.DisplayTable") -> str:
    """Lay a table out as text. It is never cut to the terminal's width, which would lose digits."""
    from rich.cells import cell_len

    head = [view.headings, view.units] if any(view.units) else [view.headings]
    rows = [[tables.Cell(printable(text)) for text in line] for line in head] + view.rows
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


def save_picture(picture: "ecobox.Plot | ecobox.Diagram", path: Path) -> None:
    """Save a plot or a diagram, and say whether it replaced a file."""
    replaces_a_file = path.is_file()
    picture.save(path)
    print_message(f"Wrote {path}{', which replaced the earlier file' if replaces_a_file else ''}.")


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """Give a function that shows a task's progress. The bar appears only in a terminal."""
    from rich.console import Console
    from rich.progress import Progress, TaskID

    console, tasks = Console(stderr=True), dict[str, TaskID]()
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:

        def update(task: str, done: int, total: int) -> None:
            if task not in tasks:
                tasks[task] = bar.add_task(task)
            bar.update(tasks[task], completed=done, total=total)

        yield update


def describe_balance(web: "ecobox.FoodWeb") -> str:
    """Say whether the food web is balanced, with a line for each group that is not."""
    verdict = massbalance.judge_balance(web)
    lines = [f"  {item.group}: {item.cause}" for item in verdict.findings[:_MAX_IMBALANCES_LISTED]]
    if unlisted := len(verdict.findings) - len(lines):
        lines.append(f"  ... and {unlisted} more.")
    return "\n".join([verdict.headline, *lines])


def exit_with_status(web: "ecobox.FoodWeb", explain: bool = True) -> NoReturn:
    """End the command. If the model is out of balance the status is 1, and `explain` says why."""
    if explain and not web.is_balanced:
        print_message(describe_balance(web))
    raise typer.Exit(0 if web.is_balanced else OUT_OF_BALANCE)
