"""The actions that the page can ask for, and how a request for one is answered."""

import base64
import logging
from collections.abc import Callable
from typing import Any

from ecobox.errors import EcoboxError, Problem, collect_warnings, warn
from ecobox.explorer.forms import Fields
from ecobox.explorer.replies import Reply
from ecobox.explorer.states import State, StateStore
from ecobox.explorer.tabs import estimators, fishing, food_web, pope
from ecobox.limits import OUT_OF_MEMORY, is_out_of_memory
from ecobox.text import printable

# The page posts to /do/NAME. These names are public.
ACTIONS: dict[str, Callable[[StateStore, State, Fields], Reply]] = {
    "show": food_web.show_model,
    "example": food_web.open_example,
    "upload": food_web.open_uploads,
    "choose": food_web.choose_node,
    "diagram": food_web.draw_diagram,
    "edit": food_web.edit_model,
    "repair": food_web.repair_model,
    "undo": food_web.undo,
    "download_toml": food_web.download_toml,
    "download_workbook": food_web.download_workbook,
    "fishing": fishing.simulate_efforts,
    "download_scenario": fishing.download_scenario,
    "pope": pope.draw_surface,
    "formulas": pope.derive_formulas,
    "estimates": estimators.compare_estimates,
}
_MAX_MESSAGES = 30


def answer(store: StateStore, action: str, key: str | None, fields: Fields) -> dict[str, Any]:
    """Run an action on the state with this `key`, and return the data to send as JSON.

    An error becomes a message for the page, and changes nothing.
    """
    reply, problems = Reply(), tuple[Problem, ...]()
    with collect_warnings() as warnings:
        try:
            if state := store.find(key):
                reply = ACTIONS[action](store, state, fields)
            else:
                if action != "show":
                    warn("the explorer was restarted, so it shows the model that it started with.")
                reply = food_web.show_model(store, store.first, {})
        except EcoboxError as error:
            problems = error.problems
        except Exception as error:
            problems = (Problem(f"{_describe_fault(error, action)} Nothing changed."),)
    return {
        "parts": reply.parts,
        "state": reply.state,
        "then": reply.then,
        "downloads": [
            {"name": name, "content": base64.b64encode(content).decode()}
            for name, content in reply.downloads
        ],
        "errors": _limit_messages([str(problem) for problem in problems]),
        "invalid": [":".join(problem.keys) for problem in problems],
        "notes": _limit_messages([message for message, _ in warnings]),
    }


def _describe_fault(error: Exception, action: str) -> str:
    """Describe an error that is not a mistake in the input, and log it if it is ecobox's fault."""
    if is_out_of_memory(error):
        return OUT_OF_MEMORY
    logging.getLogger("ecobox").error("The explorer failed in %s.", action, exc_info=error)
    return "this is a fault in ecobox, not in your input."


def _limit_messages(messages: list[str]) -> list[str]:
    shown = [printable(message) for message in messages[:_MAX_MESSAGES]]
    unlisted = len(messages) - len(shown)
    return [*shown, f"... and {unlisted:,} more."] if unlisted else shown
