"""The explorer's routes and actions. All that the tests assume about its insides is here."""

import sys
from contextlib import suppress
from unittest import mock

from ecobox.cli.main import main


def describe_explorer():
    for route in find_starlette_app().routes:
        for method in getattr(route, "methods", None) or ():
            yield f"explorer: answers {method} {route.path}"
    for name, module in list(sys.modules.items()):
        if name.startswith("ecobox.") and "explorer" in name:
            for action in vars(module).get("ACTIONS", ()):
                yield f"explorer: has the action {action}"


def find_starlette_app():
    """Stop `ecobox explore` as it hands its app to uvicorn, wherever the app was built."""
    with (
        mock.patch("socket.create_server"),
        mock.patch("uvicorn.Config", side_effect=SystemExit) as config,
        suppress(SystemExit),
    ):
        main(["explore", "--port", "0", "--no-browser"])
    return config.call_args.args[0]
