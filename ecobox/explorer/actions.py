"""One request of the page, answered as JSON. A mistake becomes a message, and changes nothing."""

import base64
import logging
from collections.abc import Callable
from typing import Any

from ecobox.errors import EcoboxError, Problem, collect_warnings, warn
from ecobox.explorer import estimators_tab, fishing_tab, pope_tab, web_tab
from ecobox.explorer.exchange import Fields, Reply
from ecobox.explorer.states import State, States
from ecobox.text import printable

ACTIONS: dict[str, Callable[[States, State, Fields], Reply]] = {
    action.__name__: action
    for action in (
        web_tab.show,
        web_tab.example,
        web_tab.upload,
        web_tab.choose,
        web_tab.diagram,
        web_tab.edit,
        web_tab.repair,
        web_tab.undo,
        web_tab.download_toml,
        web_tab.download_workbook,
        fishing_tab.fishing,
        fishing_tab.download_scenario,
        pope_tab.pope,
        pope_tab.formulas,
        estimators_tab.estimates,
    )
}
_MOST_MESSAGES = 30


def answer(states: States, action: str, key: str | None, fields: Fields) -> dict[str, Any]:
    """`key` is that of the state which the page is showing."""
    reply, problems = Reply(), tuple[Problem, ...]()
    with collect_warnings() as warnings:
        try:
            if state := states.find(key):
                reply = ACTIONS[action](states, state, fields)
            else:
                if action != "show":
                    warn("the explorer has been started again, and shows its first model.")
                reply = web_tab.show(states, states.first, {})
        except EcoboxError as error:
            problems = error.problems
        except Exception:
            logging.getLogger("ecobox").exception("The explorer failed in %s.", action)
            problems = (Problem("this is a fault in ecobox, not in your input. Nothing changed."),)
    return {
        "parts": reply.parts,
        "state": reply.state,
        "then": reply.then,
        "downloads": [
            {"name": name, "content": base64.b64encode(content).decode()}
            for name, content in reply.downloads
        ],
        "errors": _few([str(problem) for problem in problems]),
        "invalid": [":".join(problem.keys) for problem in problems],
        "notes": _few([message for message, _ in warnings]),
    }


def _few(texts: list[str]) -> list[str]:
    more = [f"... and {len(texts) - _MOST_MESSAGES:,} more."] * (len(texts) > _MOST_MESSAGES)
    return [*map(printable, texts[:_MOST_MESSAGES]), *more]
