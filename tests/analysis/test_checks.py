import re

import pytest
from pytest import approx

import ecobox
from ecobox.analysis.checks.check import list_findings
from tests.support import CORPUS, allow_warnings, chain


def findings(model, check):
    found = ecobox.check(ecobox.balance(model))
    return found[found["check"] == check]


def test_an_ee_above_one_names_its_causes_and_each_remedy():
    # Of 10 produced, cod eat 2 × 9 × 0.5 = 9 and the trawl takes 6.
    cod = {"qb": 9, "diet": {"Shrimp": 0.5, "Algae": 0.5}}
    found = ecobox.check(
        ecobox.balance(chain({"Trawl": {"landings": {"Shrimp": 6}}}, Cod=cod))
    ).iloc[0]
    assert list(found[:3]) == ["error", "EE", "Shrimp"]
    assert '"Cod" takes 60% and the fleet "Trawl" takes 40%' in found["cause"]
    remedies = {
        what: float(to)
        for what, to in re.findall(r"(?:Raise|Lower) (.*?) from \S+ to ([\d.]*\d)", found["remedy"])
    }
    expected = {
        'the biomass of "Shrimp"': 7.5,
        'the P/B of "Shrimp"': 3,
        'the biomass of "Cod"': 8 / 9,
        'the Q/B of "Cod"': 4,
        'the proportion of "Shrimp" in the diet of "Cod"': 2 / 9,
        'the catch of "Shrimp"': 1,
    }
    assert remedies == approx(expected, rel=0.005)


def test_remedies_are_in_terms_of_what_was_entered():
    # Z is M + catch / B, so all that the shrimp have for the 6 that cod eat is M·B.
    shrimp = {"pb": None, "m": 0.5, "catch": 2}
    remedy = findings(chain(Shrimp=shrimp), "EE")["remedy"][0]
    assert remedy.startswith(
        'Any one of these changes is enough: Raise the biomass of "Shrimp" from 5 to 12. '
        'Raise the M of "Shrimp" from 0.5 to 1.2. '
    )
    assert "catch" not in remedy
    remedy = findings(chain(Cod={"qb": None, "pq": 0.9}), "respiration")["remedy"][0]
    assert ('P/Q of "Cod" below 0.8' in remedy, "P/B" in remedy) == (True, False)


@allow_warnings
def test_a_multi_stanza_group_with_negative_respiration():
    model = ecobox.load(ecobox.example_path("reef")).replace_group("Adult snapper", qb=0.4)
    assert list(findings(model, "respiration")["group"]) == ["Snapper"]


def test_a_remedy_allows_for_cannibals():
    # Production B against 0.5·B eaten by its own kind and 3 caught.
    cod = {"pb": 1, "qb": 5, "diet": {"Cod": 0.1, "Algae": 0.9}}
    remedy = findings(chain({"Trawl": {"landings": {"Cod": 3}}}, Cod=cod), "EE")["remedy"][0]
    assert 'Raise the biomass of "Cod" from 2 to 6.' in remedy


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


@allow_warnings
def test_a_box_with_an_entered_qb_is_checked_only_for_its_conversion():
    model = ecobox.load(ecobox.example_path("pauly1981"))
    name = "Large predators"
    changed = model.replace_group(name, qb=1)
    assert ecobox.balance(changed).boxes.loc[name, "ration_check"] == "high"
    assert name not in set(findings(changed, "ration")["group"])
    assert name in set(findings(changed, "conversion")["group"])


@pytest.mark.parametrize("cod", [{"qb": 10}, {"pb": 2.9}, {"biomass": 6, "qb": 1.5}])
def test_each_remedy_is_a_whole_sentence(cod):
    for found in list_findings(ecobox.balance(chain(Cod=cod))):
        assert found.remedies
        assert all(text[0].isupper() and text.endswith(".") for text in found.remedies)


@pytest.mark.corpus
@allow_warnings
def test_published_models_do_not_drown_in_warnings():
    webs = (ecobox.balance(ecobox.load(path)) for path in CORPUS.glob("ecobase/*/"))
    counts = sorted((ecobox.check(web)["severity"] == "warning").sum() for web in webs)
    assert (counts[42], counts[75] <= 1, counts[-1] <= 4) == (0, True, True)
