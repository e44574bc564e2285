"""A newcomer's mistakes, and what they are told."""

from pathlib import Path

import pytest

import ecobox
from tests.support import chain

BAY = ecobox.example_path("bay").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("right", "wrong", "told"),
    [
        ("biomass = 3.5", "biomass = 3.5 t/km2", "without its unit"),
        ("pb = 1.8", "pb = 1.8/year", "without its unit"),
        ("{ Sardine = 2.6 }", "{ Sardine: 2.6 }", "in place of the colon"),
        ("{ Sardine = 2.6 }", "{ Sardine = 2,600 }", "no commas"),
        ("[groups.Sardine]", "[Sardine]", '[groups."Sardine"]'),
        ('kind = "detritus"', "", 'kind = "producer" or "detritus"'),
    ],
)
def test_in_a_model(cli, right, wrong, told):
    Path("m.toml").write_text(BAY.replace(right, wrong), encoding="utf-8")
    result = cli("balance", "m.toml")
    assert result.status == 2
    assert told in result.err.splitlines()[0]


@pytest.mark.parametrize(
    ("change", "status", "told"),
    [
        ("closed = TRUE", 2, "in lower case"),
        ("closed = true\nmonths = [6-8]", 2, "[6, 7, 8]"),
        ("effort = -30", 2, "30% less is 0.7"),
        ("effort = 70", 0, "If you meant 70%, write 0.7."),
        ("effort = 2\nfrom_year = 2030", 2, "Set start_year"),
    ],
)
def test_in_a_scenario(cli, change, status, told):
    ecobox.save(chain(), "m.toml")
    Path("s.toml").write_text(f'model = "m.toml"\nyears = 2\n[[changes]]\n{change}\n')
    result = cli("simulate", "s.toml")
    assert (result.status, told in result.err) == (status, True)


def test_a_catch_in_kilograms_is_suspected(cli):
    ecobox.save(chain({"Trawl": {"landings": {"Cod": 400}}}), "m.toml")
    result = cli("check", "m.toml")
    assert "Is it in t/km²/year?" in " ".join(result.out.split())
    assert "nothing flows into it" not in result.err
    assert "points to a mistake in the data" in cli("repair", "m.toml").err


def test_repaired_numbers_are_not_passed_off_as_measured(cli):
    Path("m.toml").write_text(BAY.replace("Grouper = 0.2,", "Grouper = 0.9,"), encoding="utf-8")
    assert cli("repair", "m.toml", "-o", "r.toml").status == 0
    grouper = ecobox.load("r.toml").groups["Grouper"]
    assert grouper.biomass.source == "repaired from 0.8 (illustrative trawl survey)"
    assert grouper.pb.source == "repaired from 0.64"
    assert cli("run", "r.toml").status == 0
    assert "a repair has changed" in Path("r-results/report.html").read_text(encoding="utf-8")


def test_a_repair_that_leaves_an_impossible_animal_says_so(cli):
    ecobox.save(chain({"Trawl": {"landings": {"Cod": 4.6}}}), "m.toml")
    result = cli("repair", "m.toml", "--lock", "biomass", "--lock", "qb")
    assert 'has left "Cod" with unusual rates' in result.err  # P/Q is 2.3 / 3


def test_another_programs_unsolvable_model_says_how_to_edit_it(cli):
    ecobox.save(chain(Cod={"biomass": None}), "m.toml")
    assert cli("convert", "m.toml", "-o", "m.xlsx").status == 0
    assert "ecobox convert m.xlsx model.toml" in cli("check", "m.xlsx").err
    assert "ecobox convert" not in cli("check", "m.toml").err
