"""`ecobox explore`."""

import os
import threading
import webbrowser
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from ecobox.cli.options import switch
from ecobox.cli.output import remark
from ecobox.errors import EcoboxError


def explore(
    path: Annotated[
        Path | None,
        typer.Argument(
            metavar="PATH",
            help="A model or a scenario to start with.",
            show_default="an example",
            readable=False,
        ),
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=0, max=65535, show_default="8642, or a free one", help="The port."
        ),
    ] = None,
    no_browser: Annotated[
        bool, switch("--no-browser", help="Only print the page's address.")
    ] = False,
) -> None:
    """Open a live page: edit the web, slide fishing effort, try Pope's model and the estimators."""
    if not (find_spec("starlette") and find_spec("uvicorn")):
        raise EcoboxError(
            'the explorer needs a web server; install ecobox with its extra "app", as in: '
            'pip install ".[app]"'
        )
    from ecobox.explorer import Explorer

    explorer = Explorer(path, port)
    remark(f"The explorer is at {explorer.url} on this computer only. Ctrl+C stops it.")
    if not no_browser:
        # A browser that runs in the terminal would not return.
        threading.Thread(target=webbrowser.open, args=[explorer.url], daemon=True).start()
    explorer.serve()
    os._exit(0)  # nothing is left to save, and the engine may still be compiling
