"""The warning that the order of the detritus groups changes the balance."""

from itertools import permutations

import pytest
from pytest import approx

import ecobox

LINE = {"Top": {"Middle": 1}, "Middle": {"Bottom": 1}, "Bottom": {}}


def build_model(fates, order, eaten_of_middle=0):
    """Algae send 100 to "Top". Worms, whose waste is exported, may eat of "Middle"."""
    groups = {"Algae": {"kind": "producer", "biomass": 2, "pb": 50, "detritus_fate": {"Top": 1}}}
    if eaten_of_middle:
        rates = {"biomass": 1, "pb": 1, "qb": eaten_of_middle}
        groups["Worms"] = rates | {"diet": {"Middle": 1}, "detritus_fate": {}}
    groups |= {name: {"kind": "detritus", "detritus_fate": fates[name]} for name in order}
    return ecobox.Model(groups=groups)


WRONG = [order for order in permutations(LINE) if order.index("Middle") < order.index("Top")]


@pytest.mark.parametrize("order", WRONG, ids="-".join)
def test_each_wrong_order_is_warned_of_with_the_right_one(order):
    with pytest.warns(ecobox.InputWarning, match='100 t/km².*order "Top", "Middle" then "Bottom"'):
        web = ecobox.balance(build_model(LINE, order))
    assert web.detritus.loc["Bottom", "inflow"] == 0  # as in EwE
    assert (ecobox.check(web)["check"] == "detritus order").sum() == 1


@pytest.mark.parametrize(
    ("fates", "order", "eaten", "inflow"),
    [
        (LINE, list(LINE), 0, 100),
        (LINE | {"Middle": {}}, ["Bottom", "Middle", "Top"], 0, 0),  # nothing to pass on
        (LINE | {"Middle": {"Middle": 1}}, ["Bottom", "Middle", "Top"], 0, 0),  # it accumulates
        (LINE, ["Bottom", "Top", "Middle"], 0, 100),  # it arrives late, but goes no further
        (LINE, ["Middle", "Top", "Bottom"], 100, 0),  # it arrives late, but is all eaten
        (LINE | {"Bottom": {"Top": 1}}, list(LINE), 100, 0),  # a loop that carries nothing
    ],
)
def test_an_order_that_changes_nothing_gives_no_warning(fates, order, eaten, inflow):
    web = ecobox.balance(build_model(fates, order, eaten))
    assert (web.notes, web.detritus.loc["Bottom", "inflow"]) == ((), approx(inflow))


def test_repair_warns_that_another_order_may_be_enough():
    model = build_model(LINE, ["Middle", "Top", "Bottom"], eaten_of_middle=1)
    with pytest.warns(ecobox.InputWarning, match="put the groups in the order"):
        ecobox.repair(model)  # the worms have a negative respiration


def test_a_loop_is_named():
    with pytest.warns(ecobox.InputWarning, match="50 t/km².*No order passes everything on"):
        web = ecobox.balance(build_model(LINE | {"Bottom": {"Top": 0.5}}, LINE))
    assert web.detritus.loc["Top", "export"] == approx(50)
