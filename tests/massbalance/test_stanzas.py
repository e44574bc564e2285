import numpy as np
import pytest
from pytest import approx

import ecobox
from tests.support import chain, problems_of

STARTS = {"Fry": 0, "Young": 6, "Cod": 30}
Z = {"Fry": 3.0, "Young": 1.0, "Cod": 0.5}


def cod_model(stanzas=None, **changes):
    groups = {name: {"pb": Z[name], "diet": {"Algae": 1}} for name in ("Fry", "Young")}
    for name, fields in changes.items():
        groups[name] = groups.get(name, {}) | fields
    fields = {"k": 0.3, "start_months": STARTS} | (stanzas or {})
    return chain(settings={"stanzas": {"Cod": fields}}, **groups)


def cohort_sums(d=2 / 3, growth=0.0):
    """Biomass and consumption by stanza, following one cohort for 300 years."""
    sums, alive = {name: np.zeros(2) for name in STARTS}, 1.0
    for month in range(3600):
        stanza = [name for name, start in STARTS.items() if start <= month][-1]
        weight = (1 - np.exp(-3 * 0.3 * (1 - d) * month / 12)) ** (1 / (1 - d))
        sums[stanza] += alive * np.array([weight, weight**d])
        alive *= np.exp(-(Z[stanza] + growth) / 12)
    return np.array(list(sums.values())).T


def solved(model):
    groups = ecobox.balance(model).groups.loc[list(STARTS)]
    return groups["biomass"].to_numpy(), groups["consumption"].to_numpy()


@pytest.mark.parametrize(("d", "growth"), [(2 / 3, 0), (0.8, 0), (0.55, 0.1), (2 / 3, -0.2)])
def test_stanzas_follow_one_cohort(d, growth):
    stanzas = {"plus_group": False, "consumption_exponent": d, "accumulation_rate": growth}
    biomass, consumption = solved(cod_model(stanzas))
    mass, food = cohort_sums(d, growth)
    assert biomass == approx(2 * mass / mass[2])
    assert consumption == approx(6 * food / food[2])


def test_the_plus_group_stands_for_all_older_fish():
    # It takes growth past 90% of W∞ as linear in weight, which is close but not exact.
    mass, food = cohort_sums()
    biomass, consumption = solved(cod_model())
    assert biomass == approx(2 * mass / mass[2], rel=1e-4)
    assert consumption == approx(6 * food / food[2], rel=5e-4)


def test_biomass_and_qb_have_separate_leading_stanzas():
    model = cod_model(
        {"plus_group": False},
        Fry={"qb": 40},
        Young={"biomass": 3},
        Cod={"biomass": None, "qb": None},
    )
    biomass, consumption = solved(model)
    mass, food = cohort_sums()
    assert biomass == approx(3 * mass / mass[1])
    assert consumption == approx(40 * biomass[0] * food / food[0])


def test_the_leading_stanza_can_have_its_biomass_or_qb_solved():
    expected = np.array(solved(cod_model()))
    assert np.array(solved(cod_model(Cod={"biomass": None, "ee": 0.4}))) == approx(expected)
    assert np.array(solved(cod_model(Cod={"qb": None}, Shrimp={"ee": 0.6}))) == approx(expected)


def test_a_multi_stanza_group_that_produces_more_than_it_assimilates_is_warned_of():
    with pytest.warns(ecobox.InputWarning, match="produce more than they assimilate"):
        solved(cod_model(Cod={"qb": 0.3}))


def test_a_growing_population_adds_nothing_to_ee():
    groups = ecobox.balance(cod_model({"accumulation_rate": 0.1})).groups
    assert groups.loc["Cod", "ee"] == approx(0.4)


def test_a_following_stanza_s_own_value_is_replaced_unless_it_is_to_be_kept():
    with pytest.warns(ecobox.InputWarning, match='"Young": biomass follows from the leading'):
        assert solved(cod_model(Young={"biomass": 9}))[0] == approx(solved(cod_model())[0])
    with pytest.warns(ecobox.InputWarning, match='biomass of "Young" is kept as entered'):
        assert solved(cod_model({"keep_entered": True}, Young={"biomass": 1.5}))[0][1] == 1.5


@pytest.mark.parametrize("k", [0.005, 30])
def test_very_slow_and_very_fast_growth_stay_close_to_the_full_sum(k):
    with_plus_group = solved(cod_model({"k": k}))[0]
    assert with_plus_group == approx(solved(cod_model({"k": k, "plus_group": False}))[0], rel=0.01)


@pytest.mark.parametrize(
    ("stanzas", "changes", "expected"),
    [
        ({}, {"Cod": {"biomass": None}}, 'Give biomass or ee for "Fry", "Young" or "Cod"'),
        ({}, {"Fry": {"pb": None}}, "total mortality Z as pb"),
        ({"accumulation_rate": -0.6}, {}, "a faster decline than"),
        ({"start_months": STARTS | {"Young": 1}}, {}, '"Fry" has no biomass'),
    ],
)
def test_what_cannot_be_solved_is_explained(stanzas, changes, expected):
    (problem,) = problems_of(ecobox.balance, cod_model(stanzas, **changes))
    assert expected in problem
