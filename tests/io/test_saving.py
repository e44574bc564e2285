import contextlib
import csv
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st
from pytest import approx

import ecobox
from tests.support import DATA, allow_warnings, chain, in_corpus, problems_of, random_web

OUT = {"toml": "m.toml", "xlsx": "m.xlsx", "grids": "m", "rpath": "m"}
KEYS = ["trophic_level", "biomass", "pb", "qb", "ee"]
REEF = ecobox.load(ecobox.example_path("reef"))


def round_trip(model, to):
    with tempfile.TemporaryDirectory() as folder:
        ecobox.save(model, Path(folder, OUT[to]), to)
        return ecobox.load(Path(folder, OUT[to]))


def assert_same_balance(model, other, keys=KEYS):
    ours, theirs = (ecobox.balance(one).groups for one in (model, other))
    np.testing.assert_allclose(theirs.loc[ours.index, keys], ours[keys], rtol=1e-9, atol=1e-13)


@allow_warnings
@pytest.mark.parametrize("path", in_corpus("*base/*"))
def test_published_models_return_from_a_workbook(path):
    model = ecobox.load(path)
    again = round_trip(model, "xlsx")
    assert again == model
    assert_same_balance(model, again)


@pytest.mark.parametrize("name", ["bay", "reef", "shelf", "pauly1981"])
def test_a_workbook_holds_the_whole_model(name):
    model = ecobox.load(ecobox.example_path(name))
    assert round_trip(model, "xlsx") == model


def test_a_large_web_returns_from_a_workbook_with_its_diet_as_rows():
    model = random_web(0, 300)
    assert_same_balance(model, round_trip(model, "xlsx"))


@allow_warnings
@settings(max_examples=45)
@given(st.integers(0, 10**6), st.sampled_from(["xlsx", "grids", "rpath"]))
def test_random_webs_keep_their_balance(seed, to):
    model = random_web(seed).replace_group("Mud", biomass=9)  # or Rpath would assume one
    keys = KEYS if to == "xlsx" else KEYS[1:]  # the others cannot hold a mixotroph's level
    assert_same_balance(model, round_trip(model, to), keys)


AWKWARD = ["=1+1", "+a", "-b", "@c", "'=d", "Import", "Total", "Sum", "Export", "NA", "0-1", "7"]
AWKWARD += ['a "b", c', "Môle (t/km²)", "鱈; 鰊", "Prey", "Group", "1,234", "-"]


@allow_warnings
@settings(max_examples=120)
@given(st.permutations(AWKWARD), st.sampled_from(["xlsx", "grids", "rpath"]))
def test_awkward_names_return_unchanged(names, to):
    cod, shrimp, algae, pool, fleet, *_ = names
    groups = {
        cod: {"biomass": 2, "pb": 0.5, "qb": 3, "diet": {shrimp: 0.9}, "diet_import": 0.1},
        shrimp: {"biomass": 5, "pb": 2, "qb": 10, "diet": {algae: 0.8, pool: 0.2}},
        algae: {"kind": "producer", "biomass": 2, "pb": 50},
        pool: {"kind": "detritus", "biomass": 20},
    }
    model = ecobox.Model(groups=groups, fleets={fleet: {"landings": {cod: 0.4}}})
    again = round_trip(model, to)
    assert (list(again.groups), list(again.fleets)) == (list(groups), [fleet])
    assert_same_balance(model, again, KEYS[1:])


@allow_warnings
def test_no_cell_is_a_formula(tmp_path):
    model = chain({"=cmd()": {"note": "=A1", "landings": {"Cod": 0.1}}}, {"description": "=A1"})
    for to in ("xlsx", "grids", "rpath"):
        ecobox.save(model, tmp_path / OUT[to], to)
    sheets = openpyxl.load_workbook(tmp_path / "m.xlsx")
    assert "f" not in {cell.data_type for sheet in sheets for row in sheet for cell in row}
    texts = [file.read_text(encoding="utf-8").splitlines() for file in tmp_path.glob("m/*")]
    assert {c[:1] for text in texts for row in csv.reader(text) for c in row} & set("'=") == {"'"}


def edited(path, sheet, cell, value):
    book = openpyxl.load_workbook(path)
    book[sheet][cell] = value
    book.save(path)
    return path


def test_a_number_changed_by_hand_replaces_its_estimate(tmp_path):
    ecobox.save(chain(Cod={"pb": {"method": "then2015", "t_max": 12}}), tmp_path / "m.xlsx")
    with pytest.warns(ecobox.InputWarning, match="does not give the 0.7 entered"):
        model = ecobox.load(edited(tmp_path / "m.xlsx", "Basic input", "D2", 0.7))
    assert model.groups["Cod"].pb == 0.7


@pytest.mark.parametrize(
    ("value", "words"),
    [("=1+1", "formula in C2"), ("about 2", '[Basic input]: group "Cod": line 2, column "Biomass')],
)
def test_a_cell_that_holds_no_number(tmp_path, value, words):
    ecobox.save(chain(), tmp_path / "m.xlsx")
    assert (
        words
        in problems_of(ecobox.load, edited(tmp_path / "m.xlsx", "Basic input", "C2", value))[0]
    )


def test_a_cell_shown_in_percent_is_not_divided_again(tmp_path):
    ecobox.save(chain(), tmp_path / "m.xlsx")
    book = openpyxl.load_workbook(edited(tmp_path / "m.xlsx", "Definition of fleets", "B2", 0.2))
    book["Definition of fleets"]["B2"].number_format = "0%"
    book.save(tmp_path / "m.xlsx")
    assert ecobox.load(tmp_path / "m.xlsx").fleets["Trawl"].fixed_cost == 0.2


def test_field_data_can_be_a_workbook(tmp_path):
    table = pd.DataFrame({"Weight (kg)": [1.234, 2], "k1": [0.2, 0.1]})
    table.to_excel(tmp_path / "feeding.xlsx", startrow=2)
    assert ecobox.load_data(tmp_path / "feeding.xlsx", "fit_conversion")["weight"] == [1234, 2000]


@pytest.mark.parametrize(
    ("content", "words"),
    [(lambda: bytes(200_000_001), "limit is 200 MB"), (lambda: b"<!ENTITY a 'b'>", "entities")],
)
def test_archives_that_would_swell_are_refused(tmp_path, content, words):
    with zipfile.ZipFile(
        tmp_path / "m.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("xl/workbook.xml", content())
    assert words in problems_of(ecobox.load, tmp_path / "m.xlsx")[0]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    ecobox.save(REEF, folder / "m.xlsx")
    with pytest.warns(ecobox.InputWarning):
        ecobox.save(REEF, folder / "m", "grids")
    return folder


def mutated(data, random):
    scraps = [b"", b"-", b"0", b"9e99", b"7", b",", b'"', b"\n", b"NA", b"\xff", b"x", b"Sharks"]
    for _ in range(random.randint(1, 3)):
        start, cut = random.randrange(len(data) + 1), random.choice([0, 1, 1, 3, 30, len(data)])
        data = data[:start] + random.choice(scraps) + data[start + cut :]
    return data


@allow_warnings
@settings(max_examples=250)
@given(random=st.randoms(use_true_random=False))
def test_damaged_grids_end_in_a_result_or_an_ecobox_error(saved, random):
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(saved, folder, dirs_exist_ok=True)
        path = random.choice([Path(folder, "m.xlsx"), *sorted(Path(folder).glob("m/*"))])
        path.write_bytes(mutated(path.read_bytes(), random))
        with contextlib.suppress(ecobox.EcoboxError):
            assert ecobox.balance(ecobox.load(path)).groups["biomass"].notna().any()


@allow_warnings
@settings(max_examples=80)
@given(random=st.randoms(use_true_random=False))
def test_a_workbook_with_wrong_cells_ends_in_a_result_or_an_ecobox_error(saved, random):
    book = openpyxl.load_workbook(saved / "m.xlsx")
    for _ in range(4):
        sheet = random.choice(book.worksheets)
        place = random.randint(1, min(sheet.max_row, 4)), random.randint(1, sheet.max_column)
        sheet.cell(*place).value = random.choice([None, "x", -1, 0, 3.5, True, "Sharks", "{a=1}"])
    book.save(saved / "wrong.xlsx")
    with contextlib.suppress(ecobox.EcoboxError):
        assert ecobox.balance(ecobox.load(saved / "wrong.xlsx")).groups["biomass"].notna().any()


def test_an_input_is_never_overwritten(tmp_path):
    ecobox.save(chain(), tmp_path / "m.xlsx")
    ecobox.save(chain(), tmp_path / "m", "rpath")
    for to in ("xlsx", "rpath"):
        path = tmp_path / OUT[to]
        assert "was read from this" in problems_of(ecobox.save, ecobox.load(path), path, to)[0]


def test_a_set_is_written_whole_or_not_at_all(tmp_path):
    (tmp_path / "m" / "m_stanzas.csv").mkdir(parents=True)
    assert problems_of(ecobox.save, chain(), tmp_path / "m", "rpath")
    assert [file.name for file in (tmp_path / "m").iterdir()] == ["m_stanzas.csv"]


@pytest.mark.parametrize(
    ("to", "words"),
    [("rpath", "a mixotroph is saved as a consumer"), ("grids", "producer share")],
)
def test_what_a_format_cannot_hold_is_named(tmp_path, to, words):
    with pytest.warns(ecobox.InputWarning) as caught:
        ecobox.save(REEF, tmp_path / "m", to)
    said = " ".join(str(warning.message) for warning in caught)
    assert words in said
    assert "uncertainties and sources" in said


@allow_warnings
def test_an_rpath_set_returns_with_its_stanzas_mixotroph_and_pedigree():
    model = ecobox.load(DATA / "rpath_lagoon")
    name = next(iter(model.groups))
    again = round_trip(model.replace_group(name, pedigree={"pb": 0.3}), "rpath")
    assert_same_balance(model, again)
    assert again.groups[name].pedigree["pb"] == 0.3


def test_rpath_s_numbers_are_never_whole_numbers_to_r(tmp_path):
    ecobox.save(chain(Shrimp={"biomass": None, "ee": 0.7}), tmp_path / "m", "rpath")
    assert "\nCod,0.0,2.0,0.5,3.0," in (tmp_path / "m/m_model.csv").read_text()


@allow_warnings
def test_rpath_itself_gives_the_same_answer(tmp_path):
    probe = shutil.which("Rscript") and subprocess.run(
        ["Rscript", "-e", "library(Rpath)"], capture_output=True, check=False
    )
    if not probe or probe.returncode:
        pytest.skip("Rpath is not installed")
    model = REEF.replace(stanzas={n: s.replace(plus_group=False) for n, s in REEF.stanzas.items()})
    ecobox.save(model, tmp_path / "m", "rpath")
    script = (
        "library(Rpath); f <- paste0('m/m_', c('model', 'diet', 'pedigree', 'stanza_groups', "
        "'stanzas'), '.csv'); b <- rpath(rpath.stanzas(do.call(read.rpath.params, as.list(f)))); "
        "write.csv(data.frame(biomass = b$Biomass, ee = b$EE), 'out.csv')"
    )
    subprocess.run(["Rscript", "-e", script], cwd=tmp_path, capture_output=True, check=True)
    ours = ecobox.balance(model).groups[["biomass", "ee"]]
    theirs = pd.read_csv(tmp_path / "out.csv", index_col=0).loc[ours.index]
    np.testing.assert_allclose(theirs, ours, rtol=1e-3)


@allow_warnings
def test_graphml(tmp_path):
    ecobox.save(chain(), tmp_path / "m.graphml")
    graph = nx.read_graphml(tmp_path / "m.graphml")
    assert graph.edges["Algae", "Shrimp"]["flow"] == approx(40)
    assert graph.nodes["Trawl"]["kind"] == "fleet"
    assert (
        "writes GraphML, but cannot read it" in problems_of(ecobox.load, tmp_path / "m.graphml")[0]
    )
