"""Pairing the files of a folder. An unexpected warning fails a test."""

import pytest
from pytest import approx

import ecobox
from tests.io.rpath import pond
from tests.io.rpath.pond import STANZA_GROUPS, STANZAS
from tests.support import allow_warnings, chain, problems_of

BASIC = "Group name,Biomass,P/B,Q/B\nPike,4,0.5,2\nRoach,10,2,9\nWeed,30,10,\nDetritus,7,,\n"
LANDINGS = "Group name,Nets\nPike,0.5\n"
MODEL, DIET = (text.replace("Mud", "Detritus") for text in (pond.MODEL, pond.DIET))


@pytest.fixture
def write(tmp_path):
    def write(texts):
        for name, text in texts.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        return [tmp_path / name for name in texts]

    return write


@pytest.mark.parametrize(
    "names",
    [
        "pond_mod pond_diet pond_mod_low pond_diet_low",
        "pond_model pond_diet pond2_model pond2_diet",
        "base_1990 diet_1990 base_2000 diet_2000",
        "Pond_Base_v1_2 POND_DIET_V1_2 pond_base_v2_1 pond_diet_v2_1",
        "north_balanced north_diet south_balanced south_diet",
        "northbay_inputs north_bay_diet northsea_inputs north_sea_diet",
    ],
)
@pytest.mark.parametrize("main", [MODEL, BASIC], ids=["rpath", "grids"])
def test_each_file_opens_its_own_model(write, names, main):
    if main == BASIC:
        for word in ("model", "mod", "base", "Base"):
            names = names.replace(word, "groups")
    else:
        names = names.replace("inputs", "model")
    texts = [main, DIET, main.replace(",30,", ",31,"), DIET.replace("0.6", "0.5").replace("3", "4")]
    files = write({f"{name}.CSV": text for name, text in zip(names.split(), texts, strict=True)})
    for file, expected in zip(files, [(30, 0.6)] * 2 + [(31, 0.5)] * 2, strict=True):
        groups = ecobox.load(file).groups
        assert (groups["Weed"].biomass, groups["Roach"].diet["Weed"]) == expected


def test_a_longer_name_is_paired_with_a_warning(write):
    files = {
        f"{n}-{g}.csv": t
        for n in ("east", "west")
        for g, t in (("Basic input", BASIC), ("Diet", DIET))
    }
    east, _, west, *_ = write(files | {"east-Landings 2nd try.csv": LANDINGS})
    with pytest.warns(ecobox.InputWarning, match="2nd try.csv was read as this model's Landings"):
        assert list(ecobox.load(east).fleets) == ["Nets"]
    assert not ecobox.load(west).fleets


@pytest.mark.parametrize("name", ["lake-Landings.csv", "east-table 3.csv", "east-Landings.xlsx"])
def test_a_table_that_is_left_over_is_named(write, name):
    files = {"east-Basic input.csv": BASIC, "east-Diet.csv": DIET, "west-Basic input.csv": BASIC}
    east, *_ = write(files | {name: LANDINGS, "README.txt": "Made in 1990, by hand."})
    with pytest.warns(ecobox.InputWarning, match=f'the file "{name}" was not read'):
        assert not ecobox.load(east).fleets


def test_an_unknown_table_beside_an_rpath_set_is_named(write, tmp_path):
    write({"p_mod.csv": MODEL, "p_diet.csv": DIET, "p_juv.csv": "StanzaName,JuvNum,AduNum\nA,2,1"})
    write({"p_index.csv": "Group,Year,Value,Stdev,Scale,Type\nPike,1990,1,0.1,1,index"})
    with pytest.warns(ecobox.InputWarning, match='the file "p_juv.csv" was not read'):
        ecobox.load(tmp_path)


def test_a_version_is_told_of_the_stanzas_that_it_does_not_get(write):
    files = {"p_model_v2.csv": MODEL, "p_diet_v2.csv": DIET, "p_model.csv": MODEL}
    second, *_ = write(files | {"p_stanzas.csv": STANZAS, "p_stanza_groups.csv": STANZA_GROUPS})
    with pytest.warns(ecobox.InputWarning, match='"p_stanzas.csv" were not read'):
        assert not ecobox.load(second).stanzas


def test_two_candidates_are_not_guessed_between(write):
    files = {"p_model.csv": MODEL, "p_diet_old.csv": DIET, "p_diet_new.csv": DIET}
    model, old, _ = write(files)
    assert '"p_diet_new.csv" and "p_diet_old.csv"' in problems_of(ecobox.load, model)[0]
    with pytest.warns(ecobox.InputWarning) as caught:
        ecobox.load(old)
    assert "p_diet_old.csv was read instead" in str(caught[-1].message)


def test_catch_and_landings_are_both_found(write, tmp_path):
    files = {"Basic input.csv": BASIC, "Diet.csv": DIET, "Landings.csv": LANDINGS}
    write(files | {"Catch.csv": LANDINGS})
    model = ecobox.load(tmp_path)
    assert model.fleets["Nets"].landings == {"Pike": 0.5}
    assert tmp_path / "Catch.csv" in ecobox.model.get_origin(model).files


@pytest.mark.parametrize("name", ["Model.csv", "Bay-Model.csv", "bay area.csv"])
@allow_warnings
def test_the_area_is_found_beside_the_grids(write, tmp_path, name):
    write({"Bay-Basic input.csv": BASIC, "Bay-Diet.csv": DIET, name: "area_km2,120\n"})
    write({"Bay-Landings.csv": "Group name,Nets (t)\nPike,60\n"})
    assert ecobox.load(tmp_path).fleets["Nets"].landings == approx({"Pike": 0.5})


def test_both_formats_of_one_model_can_share_a_folder(tmp_path):
    with ecobox.errors.collect_warnings():
        for to in ("rpath", "grids"):
            ecobox.save(chain(), tmp_path, to)
    for file in tmp_path.glob("*.csv"):
        is_grid = file.name.startswith(f"{tmp_path.name}-")
        assert (ecobox.load(file).convention == "rpath") != is_grid
