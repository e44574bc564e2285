"""The engine against the plain statement of its equations, and against results in closed form."""

import numpy as np
import pytest
from pytest import approx

import ecobox
from ecobox.dynamics.engine import runge_kutta
from ecobox.dynamics.run.cohorts import power_terms
from tests.dynamics.oracle import Oracle, over
from tests.support import allow_warnings, chain, random_web, run_of

pytestmark = allow_warnings
REEF = ecobox.load(ecobox.example_path("reef"))
EVERYTHING = {
    "vulnerability": 3,
    "feeding_time_adjustment": 0.4,
    "max_feeding_time": 1.05,
    "feeding_mortality_share": 0.6,
    "risk_sensitivity": 0.3,
    "max_relative_qb": 2.5,
    "switching_power": 0.7,
    "max_relative_pb": 3,
    "max_relative_catchability": 2,
    "free_nutrient_share": 0.5,
    "groups": {"Sharks": {"vulnerability": 20, "prey_vulnerability": {"Parrotfish": 1.2}}},
}


def assert_follows_oracle(model, dynamics, changes, drive, years=3):
    run = run_of(model, *changes, years=years, dynamics=dynamics)
    biomass, catch = Oracle(run.web, dynamics, drive).run(years)
    assert np.abs(biomass / biomass[0] - 1).max() > 0.05
    assert run.monthly.biomass.to_numpy() == approx(biomass, rel=1e-4)
    assert np.abs(over(run.monthly.catch.to_numpy() - catch, catch)).max() < 2e-4


def sized(model):
    return model.replace_group("Mud", biomass=50)


def doubled(year, month):
    return {"effort": 2}


@pytest.mark.parametrize("preset", ["rpath", "ewe"])
@pytest.mark.parametrize("settings", [{}, EVERYTHING], ids=["defaults", "every setting"])
def test_stanzas_mixotrophs_and_two_detritus_groups(preset, settings):
    assert_follows_oracle(REEF, {"preset": preset} | settings, [{"effort": 2}], doubled)


@pytest.mark.parametrize("preset", ["rpath", "ewe"])
@pytest.mark.parametrize("seed", range(3))
def test_random_webs_with_import_migration_and_accumulation(seed, preset):
    assert_follows_oracle(
        sized(random_web(seed)), {"preset": preset}, [{"effort": 2}], doubled, years=2
    )


def test_more_groups_than_the_solver_inverts():
    chains = {
        f"Fish {i}": {
            "biomass": 0.01,
            "pb": 0.3 + i / 20,
            "qb": 3 + i / 10,
            "diet": {"Shrimp": 0.2, f"Fish {(i + 1) % 70}": 0.05, "Algae": 0.75},
        }
        for i in range(70)
    }
    model = chain({"Nets": {"landings": dict.fromkeys(chains, 0.001)}}, **chains)
    assert_follows_oracle(model, {}, [{"effort": 2}], doubled, years=8)


def test_fixed_fecundity_immigration_and_a_recruitment_power():
    snapper = REEF.stanzas["Snapper"].replace(fixed_fecundity=True, recruitment_power=0.6)
    model = REEF.replace(stanzas={"Snapper": snapper})
    model = model.replace_group("Adult snapper", immigration=0.1, emigration_rate=0.05)
    assert_follows_oracle(model, {}, [{"effort": 2}], doubled)


def test_weights_far_from_those_of_the_model():
    changes = [{"group": "Adult snapper", "search_rate": 8}]
    search = np.where(np.array(list(REEF.groups)) == "Adult snapper", 8, 1)
    model = REEF.replace(
        stanzas={"Snapper": REEF.stanzas["Snapper"].replace(k=1.5, last_month=900)}
    )
    assert_follows_oracle(model, {"vulnerability": 50}, changes, lambda *_: {"search": search}, 1)


@pytest.mark.parametrize("vulnerability", [2, 20])
def test_a_stiff_web_under_forcing_that_changes_in_mid_year(vulnerability):
    model = chain(
        Bacteria={"biomass": 0.002, "pb": 9000, "qb": 20_000, "diet": {"Detritus": 1}},
        Ciliates={
            "biomass": 0.004,
            "pb": 3000,
            "qb": 9000,
            "diet": {"Bacteria": 0.4, "Algae": 0.6},
        },
        Shrimp={"diet": {"Algae": 0.6, "Ciliates": 0.2, "Detritus": 0.2}},
        Algae={"biomass": 0.05, "pb": 2500},
        Detritus={"biomass": 0.01},
    )
    changes = [{"production": 1.3, "months": [3], "to_year": 1}, {"effort": 2, "from_year": 2}]

    def drive(year, month):
        return {"production": 1.3 if (year, month) == (1, 3) else 1, "effort": 1 + (year > 1)}

    assert_follows_oracle(model, {"vulnerability": vulnerability}, changes, drive, years=4)


@pytest.mark.parametrize("preset", ["rpath", "ewe"])
def test_every_forcing(preset):
    names, season = np.array(list(REEF.groups)), 1 + 0.3 * np.sin(np.arange(12))
    changes = [
        {"group": "Algae", "production": {"values": season, "per": "month", "repeat": True}},
        {"group": "Corals", "mortality": [1, 1.5, 3]},
        {"group": "Snapper", "recruitment": 0.5, "from_year": 2},
        {"group": "Sharks", "prey": "Parrotfish", "search_rate": 2},
        {"nutrients": 0.9},
        {"group": "Adult snapper", "catch": 0.6},
    ]

    def drive(year, month):
        return {
            "production": np.where(names == "Algae", season[month - 1], 1),
            "mortality": np.where(names == "Corals", [1, 1.5, 3][year - 1], 1),
            "recruitment": 0.5 if year > 1 else 1,
            "search": 1 + np.outer(names == "Parrotfish", names == "Sharks"),
            "nutrients": 0.9,
            "quota": np.where(names == "Adult snapper", 0.6, np.nan),
        }

    assert_follows_oracle(REEF, {"preset": preset}, changes, drive)


def test_a_lone_producer_settles_where_its_growth_meets_its_losses():
    # With P/B = 1, r = 3 and M = 0.6: 3 / (1 + 2x) = 0.6 + F.
    model = ecobox.Model(
        groups={"Kelp": {"kind": "producer", "biomass": 10, "pb": 1}},
        fleets={"Divers": {"landings": {"Kelp": 4}}},
    )
    run = run_of(model, {"effort": 3}, years=60, dynamics={"max_relative_pb": 3})
    assert run.biomass.loc[60, "Kelp"] == approx(10 * (3 / 1.8 - 1) / 2, rel=1e-6)


def test_a_stock_without_food_decays_exponentially_to_the_floor_and_can_return():
    changes = [{"group": "Cod", "search_rate": 0, "to_year": 60}]
    cod = run_of(chain(), *changes, years=140).relative_biomass["Cod"]
    assert cod[:30].to_numpy() == approx(np.exp(-0.5 * np.arange(1, 31)), rel=1e-5)
    assert cod[60] == approx(1e-8)
    assert cod[140] == approx(1, abs=0.01)


def test_accumulation_is_the_first_rate_of_change():
    # So slow a web that a month is an instant: its error is of the order of the rates over 24.
    slow = chain(
        fleets={},
        Cod={"pb": 0.005, "qb": 0.03, "accumulation": 0.002},
        Shrimp={"pb": 0.02, "qb": 0.1, "accumulation_rate": -0.001},
        Algae={"pb": 0.5},
        Detritus={"detritus_fate": {"Detritus": 0.01}},
    )
    run = run_of(slow, years=1)
    slopes = 12 * (run.monthly.biomass.iloc[0] - run.web.groups["biomass"])
    expected = run.web.groups["accumulation"]
    assert (expected != 0).sum() == 3
    assert slopes.to_numpy() == approx(expected.to_numpy(), rel=0.01, abs=2e-5)


def test_a_vulnerability_of_one_with_a_handling_limit_survives_a_collapse():
    dynamics = {"preset": "ewe", "vulnerability": 1, "max_relative_qb": 1.5}
    changes = [{"group": "Snapper", "recruitment": 0, "to_year": 8}]
    young = run_of(REEF, *changes, years=12, dynamics=dynamics).relative_biomass["Young snapper"]
    assert (young[8], young[12] > 0.01) == (approx(1e-8), True)


def test_the_method_has_order_four_and_its_estimate_order_three():
    a, c = runge_kutta.TABLEAU, runge_kutta.TABLEAU.sum(axis=1)
    trees = [c**0, c, c**2, a @ c, c**3, c * (a @ c), a @ c**2, a @ a @ c]
    exact = [1, 1 / 2, 1 / 3, 1 / 6, 1 / 4, 1 / 8, 1 / 12, 1 / 24]
    assert [a[-1] @ tree for tree in trees] == approx(exact, abs=1e-14)
    assert [runge_kutta.EMBEDDED @ tree for tree in trees[:4]] == approx(exact[:4], abs=1e-14)


@pytest.mark.parametrize("exponent", [0.1, 2 / 3, 0.9])
def test_the_fast_power_is_as_good_as_it_says(exponent):
    x, terms = np.geomspace(1 / 3, 3, 50), power_terms(exponent)
    assert np.polyval(terms[::-1], x) / np.polyval(terms, x) == approx(x**exponent, rel=1e-7)
