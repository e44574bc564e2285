"""The `ecobox` program: its list of commands, and how it reports errors and warnings."""

import atexit
import gc
import io
import os
import sys
import traceback
import warnings
from collections.abc import Callable
from typing import Annotated

import typer

import ecobox
from ecobox.cli import commands
from ecobox.cli.help_pages import Command, CommandGroup
from ecobox.cli.printing import UNUSABLE_INPUT, print_error, print_message, print_warning
from ecobox.errors import EcoboxError, EcoboxWarning
from ecobox.limits import OUT_OF_MEMORY, is_out_of_memory
from ecobox.text import pluralise

_MAX_PROBLEMS_LISTED = 200
# Python's own status for a crash is 1, which here means that a model is out of balance.
_INTERNAL_FAULT = 70

app = typer.Typer(
    name="ecobox",
    cls=CommandGroup,
    rich_markup_mode=None,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="The exit status is 0 if the command finished, 1 if it finished but the model is out of "
    "balance, and 2 if the input cannot be used.",
)
_SECTIONS: dict[str, list[Callable[..., None]]] = {
    "Start here": [commands.new, commands.run, commands.explore],
    "Build and balance": [
        commands.estimate,
        commands.inspect,
        commands.balance,
        commands.check,
        commands.repair,
        commands.merge,
        commands.convert,
    ],
    "Analyse the food web": [commands.diagram, commands.network],
    "Simulate fishing": [commands.simulate, commands.msy, commands.fit],
}
for heading, functions in _SECTIONS.items():
    for function in functions:
        app.command(cls=Command, rich_help_panel=heading)(function)

_yield_app = typer.Typer(help="Calculate yields from simple fishery models, without a food web.")
for function in (commands.pope, commands.curve, commands.two_species):
    _yield_app.command(cls=Command, rich_help_panel="Commands")(function)
app.add_typer(_yield_app, name="yield", cls=CommandGroup, rich_help_panel="Yield theory")


def _print_version(is_wanted: bool) -> None:
    if is_wanted:
        typer.echo(f"ecobox {ecobox.__version__}")
        raise typer.Exit


_VERSION = typer.Option(
    "--version", callback=_print_version, is_eager=True, help="Show the version and exit."
)


@app.callback()
def _program(version: Annotated[bool, _VERSION] = False) -> None:
    """Build, balance and draw Ecopath-style food-web models, and run scenarios.

    \b
    Examples:
      ecobox new bay       # write an example model to the folder bay
      ecobox run bay       # balance the model and write its report
      ecobox run --help    # read more about a command
    """


def main(arguments: list[str] | None = None) -> None:
    """Run the program with `arguments`, or with those of the command line, and then exit."""
    if arguments is None:
        # Garbage collection during imports and at exit would take a fifth of a short run.
        gc.set_threshold(400_000)
        atexit.register(gc.freeze)
        # Pydantic would open the metadata of every installed package, to look for plugins.
        os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    with warnings.catch_warnings():
        warnings.simplefilter("always", EcoboxWarning)
        warnings.showwarning = lambda message, *_, **__: print_warning(str(message))
        try:
            app(arguments, prog_name="ecobox")
        except EcoboxError as error:
            for problem in error.problems[:_MAX_PROBLEMS_LISTED]:
                print_error(str(problem))
            if (unlisted := len(error.problems) - _MAX_PROBLEMS_LISTED) > 0:
                print_message(f"... and {pluralise(unlisted, 'more problem')}.")
            sys.exit(UNUSABLE_INPUT)
        except Exception as error:
            sys.exit(_report_fault(error))


def _report_fault(error: Exception) -> int:
    """Print an error that is not a mistake in the input, and return the exit status."""
    if is_out_of_memory(error):
        traceback.clear_frames(error.__traceback__)  # frees memory for the message
        print_error(OUT_OF_MEMORY)
    elif isinstance(error, OSError):
        print_error(f"{error.filename or 'output'}: {error.strerror or error}.")
    else:
        traceback.print_exception(error)
        print_error("this is a fault in ecobox, not in your input.")
        return _INTERNAL_FAULT
    return UNUSABLE_INPUT
