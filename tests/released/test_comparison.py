"""The comparison passes what a later release may do, and names what it may not."""

import math
from enum import StrEnum
from typing import Annotated

import pandas as pd
import pytest
import typer

from tests.released.comparison import find_content_losses, find_surface_losses
from tests.released.surface.commands import describe_commands
from tests.released.surface.results import describe_value
from tests.released.surface.signatures import describe_parameters


def compare_with_released_function(later):
    released = set(describe_parameters("fit", lambda web, count=1, *, seed=0: None))
    return find_surface_losses(released, set(describe_parameters("fit", later)))


@pytest.mark.parametrize(
    "later",
    [
        lambda web, count=1, *, seed=0, new=None: None,
        lambda web, count=1, new=None, *, seed=0: None,
        lambda web=None, count=1.0, seed=0: None,
    ],
)
def test_a_function_may_accept_more(later):
    assert compare_with_released_function(later) == []


@pytest.mark.parametrize(
    ("later", "loss"),
    [
        (lambda web, count=1: None, "lost: fit: takes the keyword seed"),
        (lambda web, number=1, *, seed=0: None, "lost: fit: takes the keyword count"),
        (lambda web, count=2, *, seed=0: None, "lost: fit: count defaults to 1"),
        (lambda web, new=None, count=1, *, seed=0: None, "lost: fit: takes count at position 1"),
        (lambda web, *, count=1, seed=0: None, "lost: fit: takes count at position 1"),
        (lambda web, /, count=1, *, seed=0: None, "lost: fit: takes the keyword web"),
        (lambda web, count=1, *, seed=0, new: None, "new requirement: fit: requires new"),
    ],
)
def test_a_change_that_breaks_a_call_is_named(later, loss):
    assert loss in compare_with_released_function(later)


def test_a_name_or_route_may_be_added_but_not_removed():
    released = {"ecobox.load: is public", "explorer: answers GET /"}
    more = {"ecobox.build: is public", "ecobox.build: requires path", "explorer: answers GET /map"}
    assert find_surface_losses(released, released | more) == []
    assert find_surface_losses(released, more) == [f"lost: {fact}" for fact in sorted(released)]


def test_a_column_may_be_added_but_not_renamed():
    def describe(*columns):
        return set(describe_value("groups", pd.DataFrame(columns=list(columns))))

    assert find_surface_losses(describe("pb"), describe("qb", "pb")) == []
    assert find_surface_losses(describe("pb"), describe("z")) == ["lost: groups: has the column pb"]


def describe_command(flags=("--table", "-t"), choices="groups fleets", default="groups"):
    app, table_type = typer.Typer(add_completion=False), StrEnum("Table", choices)

    @app.command()
    def balance(table: Annotated[table_type, typer.Option(*flags)] = default): ...

    return set(describe_commands(typer.main.get_command(app)))


@pytest.mark.parametrize(
    ("changes", "loss"),
    [
        ({"flags": ["--table", "-t", "--show"], "choices": "groups fleets diet"}, None),
        ({"flags": ["--table"]}, "lost: ecobox: takes -t"),
        ({"choices": "groups"}, "lost: ecobox: --table can be fleets"),
        ({"default": "fleets"}, 'lost: ecobox: --table defaults to "groups"'),
        ({"default": ...}, "new requirement: ecobox: requires --table"),
    ],
)
def test_a_command_may_only_accept_more(changes, loss):
    losses = find_surface_losses(describe_command(), describe_command(**changes))
    assert loss in losses if loss else not losses


@pytest.mark.parametrize(
    ("later", "losses"),
    [
        ({"pb": 0.5 + 1e-9, "gaps": [math.nan], "new": 1}, []),
        ({"gaps": [math.nan]}, ["lost: /Cod/pb"]),
        ({"pb": 0.6, "gaps": [math.nan]}, ["changed: /Cod/pb was 0.5, and is now 0.6"]),
        ({"pb": 0.5, "gaps": [0]}, ["changed: /Cod/gaps/0 was nan, and is now 0"]),
        ({"pb": 0.5, "gaps": []}, ["changed: /Cod/gaps was [nan], and is now []"]),
    ],
)
def test_what_is_read_from_a_file_may_only_gain_keys(later, losses):
    released = {"Cod": {"pb": 0.5, "gaps": [math.nan]}}
    assert find_content_losses(released, {"Cod": later}, tolerance=1e-6) == losses
