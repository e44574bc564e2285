import pytest
from hypothesis import given, strategies as st
from pytest import approx

import ecobox
from tests.support import allow_warnings, chain, problems_of, random_web

AMOUNTS = [
    "biomass",
    "production",
    "consumption",
    "respiration",
    "predation",
    "catch",
    "accumulation",
]


def assert_conserved(model, names, keys=AMOUNTS):
    before, after = (ecobox.balance(m) for m in (model, ecobox.merge(model, names, "New")))
    assert list(after.groups.loc["New", keys]) == approx(list(before.groups.loc[names, keys].sum()))
    others = before.groups.drop(names)[[*AMOUNTS, "ee"]]
    assert after.groups.loc[others.index, others.columns].to_numpy() == approx(
        others.to_numpy(), nan_ok=True
    )
    assert after.fleets[["catch", "value"]].to_numpy() == approx(
        before.fleets[["catch", "value"]].to_numpy(), nan_ok=True
    )


@allow_warnings
@given(st.integers(0, 10**6), st.sampled_from([["g1", "g2"], ["g1", "g3", "g2"]]))
def test_biomass_and_flows_are_conserved(seed, names):
    model = random_web(seed, 9)
    # With one fate for all, the weights of a merged fate cannot matter.
    groups = {
        n: g if g.kind == "detritus" else g.replace(detritus_fate={"Mud": 0.6, "Offal": 0.3})
        for n, g in model.groups.items()
    }
    assert_conserved(model.replace(groups=groups), names)


@allow_warnings
@pytest.mark.parametrize(
    "names",
    [["Young snapper", "Adult snapper"], ["Adult snapper", "Sharks"], ["Algae", "Phytoplankton"]],
)
def test_stanzas_fates_and_prices(names):
    assert_conserved(ecobox.load(ecobox.example_path("reef")), names)


@allow_warnings
def test_detritus_groups():
    assert_conserved(
        ecobox.load(ecobox.example_path("reef")),
        ["Carrion", "Sediment"],
        ["biomass", "predation", "accumulation"],
    )


@pytest.mark.parametrize(
    ("names", "into", "words"),
    [
        (["Cod", "Shrimps"], "X", '"Shrimp"?'),
        (["Cod"], "X", "two groups"),
        (["Cod", "Detritus"], "X", "only with detritus"),
        (["Cod", "Shrimp"], "Algae", "another group's name"),
    ],
)
def test_mistakes_are_named(names, into, words):
    assert words in problems_of(ecobox.merge, chain(), names, into)[0]
