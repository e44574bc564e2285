"""What an action sends back to the page."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ecobox.present.report import render_template


@dataclass
class Reply:
    """The result of an action.

    `parts` holds HTML, by the id of the element that it fills. `state` is the key of the state to
    show from here on, if that changed. `downloads` holds the name and content of each file to save.
    `then` names slower actions, which the page asks for after it has shown this reply.
    """

    parts: dict[str, str] = field(default_factory=dict)
    state: str | None = None
    downloads: Sequence[tuple[str, bytes]] = ()
    then: tuple[str, ...] = ()


def render(template: str, **values: Any) -> str:
    """Fill in one of the explorer's templates, named without its ".html"."""
    return render_template(f"{template}.html", "ecobox.explorer", **values)
