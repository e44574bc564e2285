import pickle

import pandas as pd
import pytest
from pytest import approx

import ecobox
from tests.support import chain, problems_of

QB = {"method": "palomares1989", "w_inf": 1000, "temperature": 20, "aspect_ratio": 1.5}
GOATFISH = "length (mm);N\n135;613\n145;493\n155;278\n165;93\n175;73\nTotal;1550\n"


def origins_of(model):
    return ecobox.balance(model).origins.set_index(["group", "quantity"]).loc["Cod"]


def test_an_estimate_is_per_year_and_carries_its_published_error():
    qb = chain(Cod={"qb": QB}).groups["Cod"].qb
    assert qb == approx(5.84734, abs=5e-6)
    # The paper's SD of 0.218 log10 units, as the CV of a lognormal.
    assert qb.cv == approx(0.535, abs=1e-3)
    assert chain(Cod={"qb": QB | {"cv": 0.1}}).groups["Cod"].qb.cv == 0.1


def test_z_as_an_estimated_m_plus_f():
    m = {"method": "hamel2022", "t_max": 18}
    origins = origins_of(
        chain(Cod={"biomass": None, "pb": None, "m": m, "f": {"value": 0.2, "cv": 0}})
    )
    assert list(origins.loc[["biomass", "pb", "m", "f"], "value"]) == approx([2, 0.5, 0.3, 0.2])
    assert list(origins.loc[["biomass", "pb", "m"], "method"]) == [
        "catch / F",
        "M + F",
        "hamel2022",
    ]
    assert origins.loc["pb", "cv"] == approx(origins.loc["m", "cv"] * 0.3 / 0.5)


def test_an_error_that_is_partly_unknown_is_not_made_to_look_small():
    m = {"method": "then2015", "t_max": 18}
    origins = origins_of(
        chain(Cod={"pb": None, "biomass": None, "m": m, "f": {"value": 0.2, "cv": 0.1}})
    )
    assert pd.isna(origins.loc["pb", "cv"])


def test_the_report_says_by_what_and_from_what(tmp_path):
    web = ecobox.balance(chain(Cod={"qb": QB, "biomass": 1}))
    page = ecobox.write_report(web, tmp_path).read_text(encoding="utf-8")
    assert 'estimated">5.847<' in page
    assert "w_inf=1000, temperature=20, aspect_ratio=1.5" in page
    assert "Palomares and Pauly 1989, equation 12" in page


def test_a_data_file_is_read_beside_the_model_and_saved_with_it(tmp_path):
    (tmp_path / "goatfish.csv").write_text(GOATFISH)
    call = 'z = { method = "catch_curve", data = "goatfish.csv", l_inf = 23.1, k = 0.59 }'
    (tmp_path / "bay.toml").write_text(f"[groups.Goatfish]\n{call}")
    with pytest.warns(ecobox.InputWarning, match="line 7 of goatfish.csv .* it is the sum"):
        model = ecobox.load(tmp_path / "bay.toml")
    z = model.groups["Goatfish"].z
    assert (z, z.cv * z, z.source) == (
        approx(3.19129, abs=5e-6),
        approx(0.34918, abs=5e-6),
        "goatfish.csv",
    )
    ecobox.save(model, tmp_path / "elsewhere" / "bay.toml")
    assert ecobox.load(tmp_path / "elsewhere" / "bay.toml") == model
    assert pickle.loads(pickle.dumps(model)) == model


def test_a_missing_data_file_is_one_problem_among_the_others(tmp_path):
    call = 'z = { method = "catch_curve", data = "absent.csv", l_inf = 23.1, k = 0.59 }'
    (tmp_path / "bay.toml").write_text(f"[groups.A]\n{call}\n[groups.B]\nbiomass = -1")
    absent, negative = problems_of(ecobox.load, tmp_path / "bay.toml")
    assert 'absent.csv: group "A": there is no such file' in absent
    assert 'bay.toml: group "B": biomass is -1' in negative


def test_in_python_data_is_a_frame():
    data = pd.DataFrame({"weight": [1, 1000], "count": [0, 4]})
    model = chain(Cod={"pb": None, "m": {"method": "lorenzen1996_sample", "data": data}})
    assert model.groups["Cod"].m == approx(0.4103, abs=5e-5)


@pytest.mark.parametrize(
    ("cod", "category", "expected"),
    [
        (
            {"qb": QB | {"temperature": 4}},
            ecobox.RangeWarning,
            '"Cod": for qb, temperature 4 is outside',
        ),
        ({"pb": {"method": "then2015", "t_max": 12}}, ecobox.InputWarning, "estimates M alone"),
    ],
)
def test_warnings_name_the_group(cod, category, expected):
    with pytest.warns(category, match=expected):
        assert ecobox.balance(chain(Cod=cod)).notes


@pytest.mark.parametrize(
    ("cod", "expected"),
    [
        ({"qb": QB | {"method": "palomares89"}}, "is not a method. Did you mean"),
        ({"qb": QB | {"temperature": 0}}, "qb cannot be estimated: temperature is 0"),
        ({"qb": {"method": "palomares1989", "w_inf": 9}}, "needs temperature"),
        ({"qb": QB | {"w_inf": [5, 6]}}, "does not give one number"),
        ({"pb": QB}, "palomares1989 estimates a different quantity"),
        ({"catch": 1}, "both in the group and under a fleet"),
        ({"z": 1}, "pb and z give the same quantity"),
    ],
)
def test_mistakes_are_explained(cod, expected):
    (problem,) = problems_of(chain, Cod=cod)
    assert problem.startswith('group "Cod": ')
    assert expected in problem


def test_m_alone_is_not_enough_for_a_caught_group():
    model = chain(Cod={"biomass": None, "pb": None, "m": 0.3})
    assert "Give f, or its biomass" in problems_of(ecobox.balance, model)[0]
