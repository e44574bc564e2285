"""`ecobox explore`: the interactive page."""

import os
import threading
import webbrowser
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from ecobox import explorer
from ecobox.cli.options import input_argument, option, switch
from ecobox.cli.printing import print_message
from ecobox.errors import EcoboxError


def explore(
    path: Annotated[Path | None, input_argument("A model or a scenario to start with.")] = None,
    port: Annotated[
        int | None,
        option("N", "Use this port (0 to 65535).", default="8642, or a free one", min=0, max=65535),
    ] = None,
    no_browser: Annotated[bool, switch("--no-browser", "Only print the page's address.")] = False,
) -> None:
    """Explore a model interactively in your browser.

    You can edit the food web, change fishing effort, and try Pope's model and the estimators of Q/B
    and M. Without PATH, an example opens. Your files are never changed. Press Ctrl+C to stop.

    \b
    Example:
      ecobox explore bay.toml
    """
    if not (find_spec("starlette") and find_spec("uvicorn")):
        hint = 'install ecobox with its extra "app", as in: pip install ".[app]"'
        raise EcoboxError(f"the explorer needs a web server; {hint}")
    server = explorer.Explorer(path, port)
    print_message(f"The explorer is at {server.url} on this computer only. Ctrl+C stops it.")
    if not no_browser:
        # A thread is needed because a browser that runs in the terminal does not return.
        threading.Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
    server.serve()
    os._exit(0)  # exit at once: nothing needs saving, and the engine may still be compiling
