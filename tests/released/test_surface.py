"""A program that was written against a release still finds all that it uses."""

import json
from importlib import import_module

import pytest

from tests.released import RELEASES
from tests.released.comparison import find_surface_losses
from tests.released.surface import collect_facts

LISTS = [path for release in RELEASES for path in sorted(release.glob("surface/*.txt"))]


@pytest.mark.parametrize("path", LISTS, ids=lambda path: f"{path.parts[-3]}/{path.stem}")
def test_nothing_public_is_lost(path):
    released = set(path.read_text(encoding="utf-8").splitlines())
    losses = find_surface_losses(released, collect_facts(path.stem))
    assert not losses, "\n".join(losses)


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_public_names_keep_the_paths_that_pickles_use(release):
    losses = []
    for public, module in json.loads((release / "modules.json").read_text("utf-8")).items():
        package, _, name = public.rpartition(".")
        item = import_name(module, name)
        if item is None or item is not import_name(package, name):
            losses.append(f"lost: {module}.{name} as a path to {public}")
    assert not losses, "\n".join(losses)


def import_name(module, name):
    try:
        return getattr(import_module(module), name, None)
    except ModuleNotFoundError:
        return None
