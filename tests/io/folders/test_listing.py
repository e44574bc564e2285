import pytest

import ecobox
from ecobox.io.folders import find_model_file
from ecobox.io.folders.listing import list_tables
from tests.support import allow_warnings, chain, problems_of


@allow_warnings
@pytest.mark.parametrize("to", ["grids", "rpath"])
@pytest.mark.parametrize("prefix", ["._", "~$"])
def test_hidden_and_temporary_copies_are_skipped(tmp_path, to, prefix):
    ecobox.save(chain(), tmp_path, to)
    model = ecobox.load(tmp_path)
    for file in list(tmp_path.iterdir()):
        file.with_name(prefix + file.name).write_bytes(file.read_bytes())
    assert ecobox.load(tmp_path) == model


def test_results_and_backups_are_not_inputs(tmp_path):
    (tmp_path / "flows.csv").write_text("source,target,kind,flow\n")
    (tmp_path / "origins.csv").write_text("group,quantity,value,origin\n")
    for name in ("groups.csv", "groups.csv.bak", "groups.csv.bak2", "DIET.CSV"):
        (tmp_path / name).write_text("Group name,Biomass\n")
    assert {file.name for file in list_tables(tmp_path)} == {"groups.csv", "DIET.CSV"}


@pytest.mark.parametrize("name", ["BAY.XLS", "bay.xlsm", "bay.ods", "bay.RData", "BAY.RDS"])
def test_a_folder_s_one_file_is_found_by_its_suffix(tmp_path, name):
    (tmp_path / name).touch()
    (tmp_path / f"{name}.bak").touch()
    assert find_model_file(tmp_path) == tmp_path / name


def test_the_user_chooses_between_several_scenarios(tmp_path):
    for name in ("a.toml", "b.toml"):
        (tmp_path / name).write_text("years = 3")
    (problem,) = problems_of(ecobox.load_scenario, tmp_path)
    assert 'several scenarios: "a.toml" and "b.toml". Open the one that you mean.' in problem
