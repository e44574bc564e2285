import pytest

import ecobox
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


def test_a_grid_may_be_named_like_a_result_unless_the_folder_holds_results(tmp_path):
    (tmp_path / "groups.csv").touch()
    assert list_tables(tmp_path, for_rpath=False) == [tmp_path / "groups.csv"]
    assert list_tables(tmp_path, for_rpath=True) == []
    (tmp_path / "origins.csv").touch()
    assert list_tables(tmp_path, for_rpath=False) == []


def test_the_user_chooses_between_several_scenarios(tmp_path):
    for name in ("a.toml", "b.toml"):
        (tmp_path / name).write_text("years = 3")
    (problem,) = problems_of(ecobox.load_scenario, tmp_path)
    assert 'several scenarios: "a.toml" and "b.toml". Open the one that you mean.' in problem
