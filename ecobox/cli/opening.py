"""From a command's path to its balanced web."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import ecobox
from ecobox.errors import EcoboxError

if TYPE_CHECKING:
    from ecobox import FoodWeb, Model


def web_at(path: Path) -> "FoodWeb":
    model = ecobox.load(path)
    with how_to_edit(model):
        return ecobox.balance(model)


@contextmanager
def how_to_edit(model: "Model") -> Iterator[None]:
    """Errors about a group name the keys of a model file, which another program's file lacks."""
    from ecobox.model import get_origin

    try:
        yield
    except EcoboxError as error:
        origin = get_origin(model)
        if origin.toml or not any(problem.where for problem in error.problems):
            raise
        hint = f"for a copy to edit: ecobox convert {shlex.quote(origin.label)} model.toml"
        raise EcoboxError(*error.problems, hint) from None
