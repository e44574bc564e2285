"""Drafts with a biomass of 0 or a negative diet proportion, from the model to its analyses.

The expected values are worked by hand from `chain`, or come from the same model without the fault.
"""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import ecobox
from ecobox.dynamics.run.initial_state import prepare_baseline
from tests.support import allow_warnings, chain, problems_of

STURGEON = {"biomass": 0, "pb": 0.2, "qb": 2, "diet": {"Shrimp": 1}}
CAUGHT = {"Trawl": {"landings": {"Cod": 0.4, "Sturgeon": 0.1}}}
PIKE = {"stanzas": {"Pike": {"k": 0.3, "start_months": {"Young": 0, "Old": 24}}}}
STANZAS = {"Young": {"pb": 1, "diet": {"Shrimp": 1}}, "Old": STURGEON | {"pb": 0.4}}
RPATH = {"convention": "rpath"}
ABSENT = {
    "consumer": {"Sturgeon": STURGEON},
    "no rates": {"Sturgeon": {"biomass": 0}},
    "with an EE": {"Sturgeon": STURGEON | {"ee": 0.9}},
    "P/B from an EE": {"Sturgeon": STURGEON | {"pb": None, "ee": 0.9}},
    "unknown Q/B": {"Sturgeon": STURGEON | {"qb": None}},
    "mortalities": {"Sturgeon": STURGEON | {"pb": None, "m": 0.1, "f": 0.1}},
    "in habitat": {"Sturgeon": STURGEON | {"biomass": None, "biomass_in_habitat": 0}},
    "producer": {"Kelp": {"kind": "producer", "biomass": 0, "pb": 3}},
    "stanzas": {"settings": PIKE, **STANZAS},
    "prey that solves to 0": {
        "Sturgeon": STURGEON | {"diet": {"Worms": 1}},
        "Worms": {"pb": 2, "qb": 10, "ee": 0.8, "diet": {"Algae": 1}},
    },
}


def balance_with_warning(model):
    with pytest.warns(ecobox.InputWarning) as caught:
        web = ecobox.balance(model)
    (warning,) = caught
    return web, str(warning.message)


def findings_of(web, check):
    return ecobox.check(web).query("check == @check").set_index("group")


@pytest.mark.parametrize("changes", ABSENT.values(), ids=ABSENT)
def test_an_absent_group_leaves_the_rest_as_it_was(changes, tmp_path):
    model, whole = chain(**changes), ecobox.balance(chain())
    ecobox.save(model, tmp_path / "draft.toml")
    assert ecobox.load(tmp_path / "draft.toml") == model
    web, warning = balance_with_warning(model)
    absent = sorted(changes.keys() - {"settings"})
    assert all(f'"{name}"' in warning for name in absent)
    assert web.is_balanced
    assert not web.groups.loc[absent, ["biomass", "production", "consumption"]].any(axis=None)
    pd.testing.assert_frame_equal(web.groups.drop(absent), whole.groups)
    pd.testing.assert_frame_equal(web.mortality.drop(absent), whole.mortality)
    for table in ("statistics", "keystoneness"):
        ours, without = (getattr(ecobox.network(one), table) for one in (web, whole))
        assert ours.loc[without.index].to_numpy() == approx(without.to_numpy(), nan_ok=True)
    assert findings_of(web, "absent")["severity"].to_dict() == dict.fromkeys(absent, "warning")
    assert ecobox.repair(model).changes.empty


@allow_warnings
@pytest.mark.parametrize("changes", ABSENT.values(), ids=ABSENT)
def test_an_absent_group_does_not_disturb_the_repair_of_others(changes):
    expected = ecobox.repair(chain(Shrimp={"biomass": 2}))
    result = ecobox.repair(chain(Shrimp={"biomass": 2}, **changes))
    assert result.cost == approx(expected.cost, rel=1e-4)
    assert set(result.changes["group"]) == set(expected.changes["group"])


@allow_warnings
def test_absent_groups_stay_at_zero_in_a_run_and_in_samples():
    model = chain(settings=PIKE, **STANZAS, **ABSENT["prey that solves to 0"], Eel={"biomass": 0})
    web, scenario = ecobox.balance(model), ecobox.Scenario(years=5, changes=[{"effort": 2}])
    run, without = (ecobox.simulate(one, scenario) for one in (web, ecobox.balance(chain())))
    assert run.biomass.iloc[:, :4].to_numpy() == approx(without.biomass.to_numpy(), rel=1e-4)
    assert (run.biomass.iloc[:, 4:] == 0).all(axis=None)
    assert (run.spawning_biomass == 0).all(axis=None)
    sampled = ecobox.sample(web, samples=10, workers=1).groups.filter(like="biomass")
    assert (sampled.iloc[4:] == 0).all(axis=None)
    assert (sampled.iloc[:4] > 0).all(axis=None)
    forced = ecobox.Scenario(changes=[{"group": "Eel", "relative_biomass": 2}])
    assert "whose biomass in the model is 0" in problems_of(ecobox.simulate, web, forced)[0]


@allow_warnings
def test_a_caught_absent_group_is_out_of_balance():
    web = ecobox.balance(chain(CAUGHT, Sturgeon=STURGEON))
    assert not web.is_balanced
    assert web.groups.loc["Sturgeon", "ee"] == np.inf
    found = findings_of(web, "absent").loc["Sturgeon"]
    assert found["severity"] == "error"
    assert 'Raise the biomass of "Sturgeon" from 0 to 0.5.' in found["remedy"]  # 0.1 / 0.2
    assert 'group "Sturgeon": its biomass is 0' in problems_of(ecobox.simulate, web)[0]
    assert "locked at 0" in problems_of(ecobox.repair, web, lock=["biomass"])[0]


@pytest.mark.parametrize(
    ("fields", "max_ee", "needed"),
    [
        ({}, 1, 0.1 / 0.2),
        ({}, 0.8, 0.1 / 0.2 / 0.8),
        ({"ee": 0.5}, 1, 0.1 / 0.2 / 0.5),
        ({"biomass": None, "biomass_in_habitat": 0, "habitat_fraction": 0.25}, 1, 0.1 / 0.2),
        ({"diet": {"Shrimp": 0.98, "Sturgeon": 0.02}}, 1, 0.1 / (0.2 - 2 * 0.02)),
        ({"pb": None, "m": 0.1, "f": 0.1}, 1, 0.1 / 0.1),
    ],
)
def test_repair_gives_the_biomass_that_a_catch_needs(fields, max_ee, needed):
    result = ecobox.repair(chain(CAUGHT, Sturgeon=STURGEON | fields), max_ee=max_ee)
    assert result.changes[["group", "input", "before"]].to_numpy().tolist() == [
        ["Sturgeon", "biomass", 0]
    ]
    assert (result.changes["after"][0], result.cost) == (approx(needed), 0)
    web = ecobox.balance(result.model)
    assert (web.is_balanced, web.groups.loc["Sturgeon", "biomass"]) == (True, approx(needed))


def test_repair_follows_a_chain_of_absent_groups_and_balances_their_prey():
    # 0.5 of sturgeon eat 1 of eel. That needs 5 of eel, which eat 10 of shrimp. Cod eat 6.
    model = chain(CAUGHT, Sturgeon=STURGEON | {"diet": {"Eel": 1}}, Eel=STURGEON)
    result = ecobox.repair(model, lock=["Cod", "pb", "qb", "diet"])
    after = result.changes.set_index("group")["after"].to_dict()
    assert after == approx({"Sturgeon": 0.5, "Eel": 5, "Shrimp": 8}, rel=1e-4)
    assert ecobox.balance(result.model).is_balanced


def test_repair_gives_the_leading_stanza_what_another_stanza_needs():
    cod = {"diet": {"Shrimp": 0.99, "Young": 0.01}}
    web = ecobox.balance(ecobox.repair(chain(settings=PIKE, Cod=cod, **STANZAS)).model)
    assert web.groups.loc["Young", ["biomass", "ee"]].tolist() == approx([6 * 0.01 / 1, 1])


@allow_warnings
def test_no_biomass_is_promised_to_a_group_that_eats_more_of_itself_than_it_produces():
    model = chain(CAUGHT, Sturgeon=STURGEON | {"diet": {"Shrimp": 0.8, "Sturgeon": 0.2}})
    assert "Raise" not in findings_of(ecobox.balance(model), "absent").loc["Sturgeon", "remedy"]
    assert ecobox.balance(ecobox.repair(model).model).is_balanced


def test_repair_says_what_an_absent_group_lacks():
    model = chain(CAUGHT, Sturgeon={"biomass": 0})
    assert problems_of(ecobox.repair, model)[0].endswith("without its P/B. Give pb.")


def test_a_stanza_with_a_biomass_of_0_follows_one_that_has_a_biomass():
    young = STANZAS["Young"] | {"biomass": 0.01}
    web, warning = balance_with_warning(chain(settings=PIKE, Young=young, Old=STANZAS["Old"]))
    assert "follows from the leading stanza" in warning
    assert web.groups.loc["Old", "biomass"] > 0


def test_detritus_is_never_absent():
    web, warning = balance_with_warning(chain(Detritus={"biomass": 0}))
    assert "taken as unknown" in warning
    assert web.groups["ee"].tolist() == ecobox.balance(chain()).groups["ee"].tolist()


def test_an_absent_box_takes_nothing_and_cannot_be_eaten():
    boxes = ecobox.load(ecobox.example_path("pauly1981"))
    sturgeon = {"biomass": 0, "m": 0.2, "eats": ["Detritivores"]}
    model = boxes.replace(groups={**boxes.groups, "Sturgeon": sturgeon})
    web, _ = balance_with_warning(model)
    pd.testing.assert_frame_equal(web.boxes.drop("Sturgeon"), ecobox.balance(boxes).boxes)
    eaten = model.replace_group("Large predators", eats=["Sturgeon"])
    assert "its biomass is 0, but it is eaten" in problems_of(ecobox.balance, eaten)[0]


@allow_warnings
def test_absent_groups_can_be_merged_only_with_one_that_is_present():
    model = chain(Sturgeon=STURGEON, Eel=STURGEON)
    assert ecobox.merge(model, ["Cod", "Eel"], "Fish").groups["Fish"].pb == 0.5
    assert "biomass of 0" in problems_of(ecobox.merge, model, ["Sturgeon", "Eel"], "Fish")[0]


@pytest.mark.parametrize(
    ("cod", "named"),
    [
        ({"diet": {"Shrimp": 1.01, "Algae": -0.01}}, '"Algae" in the diet of "Cod" (-0.01)'),
        ({"diet": {"Shrimp": 102, "Algae": -2}}, '"Algae" in the diet of "Cod" (-2)'),
        ({"diet": {"Shrimp": 1.01}, "diet_import": -0.01}, 'import in the diet of "Cod" (-0.01)'),
    ],
)
def test_a_slightly_negative_proportion_is_taken_as_0(cod, named):
    web, warning = balance_with_warning(chain(Cod=cod))
    assert named in warning
    pd.testing.assert_frame_equal(web.groups, ecobox.balance(chain()).groups)
    assert findings_of(web, "diet").index.tolist() == ["Cod"]
    result = ecobox.repair(web)
    assert result.changes[["input", "after"]].to_numpy().tolist() == [["diet", 0]]
    assert ecobox.balance(result.model).groups.loc["Shrimp", "ee"] == approx(0.6)


@pytest.mark.parametrize(
    "cod",
    [
        {"diet": {"Shrimp": 1.03, "Algae": -0.03}},
        {"diet": {"Shrimp": 1.03, "Algae": -0.015}, "diet_import": -0.015},
        {"diet": {"Shrimp": 0.01, "Algae": -0.01}},
        {"diet": {"Algae": -0.001}},
    ],
)
def test_more_than_slightly_negative_is_an_error(cod):
    assert 'group "Cod": diet of "Algae" is -0.0' in problems_of(chain, Cod=cod)[0]


def test_by_rpaths_convention_only_the_mass_balance_uses_a_negative_proportion():
    cod = {"diet": {"Shrimp": 1.01, "Cod": -0.01}}
    web, warning = balance_with_warning(chain(settings=RPATH, Cod=cod))
    assert "as in Rpath" in warning
    assert web.groups["ee"].iloc[:2].tolist() == approx([0.4 - 0.06, 6.06 / 10])
    assert (web.flows["flow"] > 0).all()
    clean = ecobox.balance(chain(settings=RPATH))
    pd.testing.assert_series_equal(ecobox.network(web).statistics, ecobox.network(clean).statistics)
    assert prepare_baseline(web).state.ee[:2] == approx([0.4, 0.6])
    samples = (ecobox.sample(one, samples=5, workers=1).groups for one in (web, clean))
    assert np.array_equal(*(table.filter(like="ee_") for table in samples), equal_nan=True)


def test_network_warns_of_a_food_web_that_is_out_of_balance(cli):
    model = chain(Shrimp={"biomass": 2})
    with pytest.warns(ecobox.InputWarning, match='out of balance in "Shrimp"'):
        ecobox.network(ecobox.balance(model))
    ecobox.save(model, "model.toml")
    result = cli("network", "model.toml")
    assert (result.status, result.err.lower().count("out of balance")) == (1, 1)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"Cod": {"qb": 0.55}}, 'the production of "Cod" is more than is assimilated'),
        (
            {"Shrimp": {"diet": {"Detritus": 1}}, "Algae": {"pb": 1}},
            'the EE of "Detritus" is above',
        ),
    ],
)
def test_a_run_warns_of_every_kind_of_imbalance(changes, words):
    with pytest.warns(ecobox.InputWarning, match=words):
        prepare_baseline(ecobox.balance(chain(**changes)))


def test_sampling_warns_of_a_food_web_that_is_out_of_balance():
    web = ecobox.balance(chain(Shrimp={"biomass": 2.9}))
    with pytest.warns(ecobox.InputWarning, match="out of balance"):
        ecobox.sample(web, samples=5, workers=1)
