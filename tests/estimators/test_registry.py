import contextlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st
from pytest import approx

import ecobox
from ecobox import estimators as e
from ecobox.estimators.registry import METHODS
from ecobox.present.tables.estimator_tables import build_manual_page
from tests.support import ROOT, allow_warnings, problems_of


@pytest.mark.parametrize("name", METHODS)
def test_every_method_is_public_and_described(name):
    method = METHODS[name]
    assert getattr(e, name) is method.function
    assert name in e.__all__
    assert method.source
    assert all(item.meaning for item in method.inputs.values())


# Data files are converted to these units. Any other number has none.
UNITS = {
    "g": "weight w_inf start_weight end_weight daily_ration content asymptotic_content a",
    "kg": "catch_kg",
    "cm": "length l_inf mean_length l_prime min_length max_length height",
    "m": "width_m",
    "cm²": "area",
    "km²": "area_km2",
    "hours": "hours",
    "years": "age t0 t_r t_max years mean_age t_prime",
    "clock time": "time start end",
    "knots": "speed_knots",
    "°C": "temperature",
    "per year": "k z f m qb m_unit non_predation_unit",
}


@pytest.mark.parametrize("name", METHODS)
def test_the_unit_of_each_input_is_read_from_the_docstring(name):
    units = {key: unit for unit, keys in UNITS.items() for key in keys.split()}
    found = {item.name: item.unit for item in METHODS[name].inputs.values() if item.is_number}
    assert found == {key: units.get(key, "") for key in found}


def test_a_docstring_is_read_as_plain_text():
    method = METHODS["caddy1986"]
    assert method.summary == "Estimate the ration of one demersal fish that is fed to satiation."
    assert method.source == "Caddy and Sharp 1986, as equation 13 of Palomares and Pauly 1989."
    assert method.description.remarks.startswith("The equation was fitted to captive fish")
    meaning = METHODS["pauly1986"].inputs["t_r"].meaning
    assert meaning == "age at recruitment (years); t0 if left out"


def test_the_manual_is_written_from_the_registry():
    assert (ROOT / "docs" / "methods.md").read_text(encoding="utf-8") == build_manual_page()


def test_a_hundred_thousand_evaluations_in_one_call():
    w_inf = np.geomspace(1, 1e5, 100_000)
    expected = 3.65 * np.exp(-0.1775) * w_inf**-0.2018 * 20**0.6121 * 1.5**0.5156
    np.testing.assert_allclose(e.palomares1989(w_inf, 20, 1.5), expected)


def test_the_result_is_of_the_kind_that_was_given():
    assert type(e.then2015(4)) is float
    assert list(e.then2015(pd.Series([4, 9], ["a", "b"])).index) == ["a", "b"]
    k, z = np.array([[0.2], [0.4]]), np.linspace(0.5, 2, 1500)
    np.testing.assert_allclose(e.pauly1986(k, z, 1 / 3), z + 3 * k)


def test_one_bad_entry_in_an_array_is_pointed_out():
    (problem,) = problems_of(e.lorenzen1996, [5, np.nan, 3])
    assert problem == "weight is missing; it must be a number above 0. (Entry 2 of 3.)"


def test_an_input_can_be_another_call():
    weight = {"method": "weight_at_length", "length": 100, "a": 0.001}
    assert e.estimate("lorenzen1996", weight=weight).value == approx(0.4103, abs=5e-5)


def test_wrong_and_missing_inputs_are_told_together():
    assert problems_of(e.estimate, "pauly1980_weight", l_inf=50, k=1, temperature=20) == [
        'pauly1980_weight has no input "l_inf". Did you mean "w_inf"?',
        "pauly1980_weight needs w_inf: asymptotic weight (g).",
        'these inputs are enough for "pauly1980" or "then2015_growth".',
    ]


def test_a_comparison_leaves_out_a_method_that_cannot_take_the_inputs():
    with pytest.warns(ecobox.InputWarning, match="left out palomares1989: temperature is -1"):
        table = e.compare("qb", w_inf=500, temperature=-1, aspect_ratio=1)
    assert list(table.index) == ["palomares1998", "pauly1990"]


def test_a_table_of_species():
    species = pd.DataFrame({"name": ["Cod", "Eel"], "t_max": [20, None], "weight": [1000, 1]})
    table = e.estimate_table("m", species, system="natural")
    assert list(table["lorenzen1996"]) == approx([0.4103, 3], abs=5e-5)
    assert list(table["hamel2022"].isna()) == [False, True]
    (problem,) = problems_of(e.estimate_table, "then2015", species.fillna(-1))
    assert problem.startswith('row 2 ("Eel"): t_max is -1')


NUMBERS = st.sampled_from([0, 1e-300, 1e-9, 0.05, 0.3, 0.9, 1, 2, 7, 20, 300, 5e4, 1e300, -1])


@allow_warnings
@settings(max_examples=600)
@given(st.sampled_from([m for m in METHODS.values() if "data" not in m.inputs]), st.data())
def test_any_input_gives_a_number_or_an_ecobox_error(method, data):
    size = data.draw(st.sampled_from([1, 3, 7]))
    inputs = {}
    for name, item in method.inputs.items():
        if item.is_number and (item.is_required or data.draw(st.booleans())):
            sample = st.lists(NUMBERS.filter(lambda x: x > 0), min_size=size, max_size=size)
            inputs[name] = data.draw(sample if item.is_sample else NUMBERS)
    with contextlib.suppress(ecobox.EcoboxError):
        result = method(inputs)
        assert np.isfinite([result.value, result.cv or 0, *(result.interval or ())]).all()
