"""The `ecobox` program."""

import atexit
import gc
import io
import sys
import traceback
import warnings
from collections.abc import Callable
from typing import Annotated

import typer

import ecobox
from ecobox.cli import advice, analyses, estimate, explore, models, scenarios, yields
from ecobox.cli.options import switch
from ecobox.cli.output import UNUSABLE_INPUT, remark
from ecobox.errors import EcoboxError, EcoboxWarning
from ecobox.text import pluralise

_MOST_PROBLEMS_LISTED = 200
# Python's own status for a crash is 1, which here means a model out of balance.
_INTERNAL_FAULT = 70

app = typer.Typer(
    name="ecobox",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit status: 0 done; 1 done, but out of balance; 2 the input cannot be used.",
)
_PANELS: dict[str, tuple[Callable[..., None], ...]] = {
    "Start here": (models.new, models.run, explore.explore),
    "Build and balance": (
        estimate.estimate,
        models.balance,
        analyses.check,
        analyses.repair,
        analyses.merge,
        models.convert,
    ),
    "Ask the web": (models.diagram, analyses.network, scenarios.simulate, advice.msy, advice.fit),
}
for panel, commands in _PANELS.items():
    for command in commands:
        app.command(rich_help_panel=panel)(command)
app.add_typer(yields.app, name="yield", rich_help_panel="Theory")


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"ecobox {ecobox.__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool,
        switch("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Ecopath-style food-web models: build, balance and draw them, and run scenarios."""


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:
        # Searching the libraries' objects for garbage, at import and at exit, is a fifth of a run.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    with warnings.catch_warnings():
        warnings.simplefilter("always", EcoboxWarning)
        warnings.showwarning = lambda message, *_, **__: remark(str(message), "warning: ", "yellow")
        try:
            app(arguments, prog_name="ecobox")
        except EcoboxError as error:
            _list_problems(error)
            sys.exit(UNUSABLE_INPUT)
        except OSError as error:
            remark(f"{error.filename or 'output'}: {error.strerror}.", "error: ", "red")
            sys.exit(UNUSABLE_INPUT)
        except Exception:
            traceback.print_exc()
            remark("this is a fault in ecobox, not in your input.", "error: ", "red")
            sys.exit(_INTERNAL_FAULT)


def _list_problems(error: EcoboxError) -> None:
    for problem in error.problems[:_MOST_PROBLEMS_LISTED]:
        remark(str(problem), "error: ", "red")
    if (unlisted := len(error.problems) - _MOST_PROBLEMS_LISTED) > 0:
        remark(f"... and {pluralise(unlisted, 'more problem')}.")
