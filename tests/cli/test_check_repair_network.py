import json
from pathlib import Path

import pytest

import ecobox
from tests.support import chain


def test_check_then_repair_then_check(cli):
    ecobox.save(chain(Cod={"qb": 10}), "m.toml")
    Path("m.toml").write_text(
        "# mine\n" + Path("m.toml").read_text(encoding="utf-8"), encoding="utf-8"
    )
    before = cli("check", "m.toml")
    assert (before.status, 'Raise the biomass of "Shrimp" from 5 to 10.' in before.out) == (1, True)
    assert cli("repair", "m.toml", "-o", "m.toml").status == 2
    assert 'to limit the EE of "Shrimp"' in cli("repair", "m.toml", "-o", "new.toml").out
    assert Path("new.toml").read_text(encoding="utf-8").startswith("# mine")
    assert cli("check", "new.toml").status == 0
    assert "nothing was changed" in cli("repair", "new.toml", "-o", "same.toml").out
    assert Path("same.toml").read_bytes() == Path("new.toml").read_bytes()


def test_the_network_as_json(cli):
    ecobox.save(chain(), "m.toml")
    found = json.loads(cli("network", "m.toml", "--format", "json").out)
    assert found["total_system_throughput"] == pytest.approx(231.8)
    keys = {"connectance", "system_omnivory", "mean_trophic_level_of_catch", "finn_cycling_index"}
    assert keys | {"ascendency", "capacity"} <= {key for key in found if found[key] is not None}


@pytest.mark.parametrize(
    ("table", "words"),
    [("impacts", "$a^^b$"), ("keystoneness", "$a^^b$"), ("mortality", "$a^^b$"), ("spine", "TE")],
)
def test_each_picture(cli, table, words):
    ecobox.save(
        chain(**{"$a^^b$": {"biomass": 0.1, "pb": 1, "qb": 5, "diet": {"Shrimp": 1}}}), "m.toml"
    )
    assert cli("network", "m.toml", "--table", table, "--plot", "p.svg").status == 0
    picture = Path("p.svg").read_text(encoding="utf-8")
    assert (words in picture, "mathdefault" in picture) == (True, False)


@pytest.mark.parametrize("command", ["check", "network"])
def test_a_box_model(cli, command):
    assert cli(command, ecobox.example_path("pauly1981"), "--plot", "p.svg").status == 0
    assert "mathdefault" not in Path("p.svg").read_text(encoding="utf-8")
