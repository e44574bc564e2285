from importlib import import_module
from typing import get_args, get_type_hints

import pytest

import ecobox
from ecobox.present.plots.plot import _DRAWINGS
from tests.support import chain, problems_of


@pytest.mark.parametrize(("result", "drawing"), _DRAWINGS.items())
def test_each_class_of_result_leads_to_a_function_that_takes_it(result, drawing):
    module, function = drawing.split(".")
    draw = getattr(import_module(f"ecobox.present.plots.{module}"), function)
    taken = next(iter(get_type_hints(draw).values()))
    assert result in [cls.__name__ for cls in get_args(taken) or [taken]]


def test_what_has_no_plot_is_refused():
    class Run:
        """Only the name of a result."""

    for result in (chain(), Run(), 1):
        assert "has no plot" in problems_of(ecobox.plot, result)[0]
