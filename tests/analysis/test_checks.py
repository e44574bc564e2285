import re

import pytest
from pytest import approx

import ecobox
from tests.support import CORPUS, allow_warnings, chain


def findings(model, check):
    found = ecobox.check(ecobox.balance(model))
    return found[found["check"] == check]


def test_an_ee_above_one_has_its_takers_and_each_single_cure():
    # Of 10 produced, cod eat 2 × 9 × 0.5 = 9 and the trawl takes 6.
    cod = {"qb": 9, "diet": {"Shrimp": 0.5, "Algae": 0.5}}
    found = ecobox.check(
        ecobox.balance(chain({"Trawl": {"landings": {"Shrimp": 6}}}, Cod=cod))
    ).iloc[0]
    assert list(found[:3]) == ["error", "EE", "Shrimp"]
    assert '"Cod" takes 60% and the fleet "Trawl" takes 40%' in found["cause"]
    cures = {
        what: float(to)
        for what, to in re.findall(r"(?:raise|lower) (.*?) from \S+ to ([\d.]*\d)", found["remedy"])
    }
    expected = {
        "its biomass": 7.5,
        "its P/B": 3,
        'the biomass of "Cod"': 8 / 9,
        'the Q/B of "Cod"': 4,
    }
    expected |= {'its share in the diet of "Cod"': 2 / 9, "its catch": 1}
    assert cures == approx(expected, rel=0.005)


def test_cures_are_in_terms_of_what_was_entered():
    # Z is M + catch / B, so all that the shrimp have for the 6 that cod eat is M·B.
    shrimp = {"pb": None, "m": 0.5, "catch": 2}
    remedy = findings(chain(Shrimp=shrimp), "EE")["remedy"][0]
    assert "raise its biomass from 5 to 12; raise its M from 0.5 to 1.2;" in remedy
    assert "catch" not in remedy
    remedy = findings(chain(Cod={"qb": None, "pq": 0.9}), "respiration")["remedy"][0]
    assert ("P/Q below 0.8" in remedy, "P/B" in remedy) == (True, False)


@allow_warnings
def test_a_species_whose_stages_together_starve():
    model = ecobox.load(ecobox.example_path("reef")).replace_group("Adult snapper", qb=0.4)
    assert list(findings(model, "respiration")["group"]) == ["Snapper"]


def test_a_cure_allows_for_cannibals():
    # Production B against 0.5·B eaten by its own kind and 3 caught.
    cod = {"pb": 1, "qb": 5, "diet": {"Cod": 0.1, "Algae": 0.9}}
    remedy = findings(chain({"Trawl": {"landings": {"Cod": 3}}}, Cod=cod), "EE")["remedy"][0]
    assert "raise its biomass from 2 to 6;" in remedy


@pytest.mark.parametrize(
    ("changes", "check", "severity", "group"),
    [
        ({"Cod": {"pb": 2.9}}, "respiration", "error", "Cod"),
        ({"Cod": {"pb": 2.1}}, "P/Q", "warning", "Cod"),
        (
            {"Seals": {"biomass": 0.1, "pb": 1, "qb": 5, "diet": {"Cod": 1}}},
            "P/Q",
            "warning",
            "Seals",
        ),
        ({"Cod": {"pb": 0.1, "qb": 0.5, "biomass": 5}}, "R/B", "note", "Cod"),
        (
            {"Cod": {"biomass": 4, "diet": {"Cod": 0.12, "Shrimp": 0.5, "Algae": 0.38}}},
            "cannibalism",
            "warning",
            "Cod",
        ),
        ({"Tuna": {"biomass": 1, "pb": 1, "qb": 5, "diet_import": 1}}, "unfed", "warning", "Tuna"),
        ({"Kelp": {"kind": "producer", "biomass": 1, "pb": 1}}, "uneaten", "warning", "Kelp"),
        ({}, "ration", "note", "Cod"),
        ({"Cod": {"biomass": 6, "qb": 1.5}}, "PREBAL", "note", "Cod"),
    ],
)
def test_each_kind_of_finding(changes, check, severity, group):
    assert list(findings(chain(**changes), check).iloc[0][["severity", "group"]]) == [
        severity,
        group,
    ]


def test_a_box_model_s_failed_checks_are_warnings():
    assert set(findings(ecobox.load(ecobox.example_path("pauly1981")), "ration")["severity"]) == {
        "warning"
    }


@pytest.mark.corpus
@allow_warnings
def test_published_models_do_not_drown_in_warnings():
    webs = (ecobox.balance(ecobox.load(path)) for path in CORPUS.glob("ecobase/*/"))
    counts = sorted((ecobox.check(web)["severity"] == "warning").sum() for web in webs)
    assert (counts[42], counts[75] <= 1, counts[-1] <= 4) == (0, True, True)
