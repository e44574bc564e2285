"""Common mistakes in field data, which must never give a wrong number without a warning."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import ecobox
from ecobox import EcoboxError, InputWarning, RangeWarning, estimators

DATA = ecobox.example_path("shelf").parent / "data"
HAUL = {"catch_kg": 50, "hours": 1, "speed_knots": 3, "width_m": 15, "retained": 0.5}


def test_series_are_paired_by_their_labels():
    w_inf, temperature = pd.Series({"cod": 5000, "sprat": 20}), pd.Series({"sprat": 25, "cod": 10})
    qb = estimators.palomares1989(w_inf, temperature, 1.5)
    assert qb["cod"] == estimators.palomares1989(5000, 10, 1.5)
    with pytest.raises(EcoboxError, match="different labels"):
        estimators.palomares1989(w_inf, temperature.rename({"cod": "hake"}), 1.5)


def test_samples_are_of_one_length():
    with pytest.raises(EcoboxError, match="weight has 2 and daily_ration has 1"):
        estimators.qb_from_rations([1, 200], 12, w_inf=5000, k=0.3, z=0.6)


def test_the_papers_headings_are_read_and_unused_columns_are_named(tmp_path):
    path = tmp_path / "species.csv"
    path.write_text("Species,Winf,T,A,h,Feeding type\nRabbitfish,1000,20,1.5,1,plants\n")
    with pytest.warns(InputWarning, match="The letter has other meanings"):
        species = ecobox.load_data(path, "palomares1989")
    with pytest.warns(InputWarning, match="Feeding type"):
        table = estimators.estimate_table("palomares1989", species)
    assert table["palomares1989"][0] == approx(5.847 * np.exp(1.26), rel=1e-3)


def test_a_gap_in_a_table_of_species_leaves_a_gap():
    with pytest.warns(InputWarning, match="no t_max"):
        table = estimators.estimate_table("then2015", {"name": ["A", "B"], "t_max": [1, None]})
    assert list(table["then2015"]) == approx([4.899, np.nan], nan_ok=True)


@pytest.mark.parametrize("heading", ["total", "n", "examined"])
def test_a_total_or_a_sample_size_is_no_food(heading):
    diets = {"name": ["A", "B"], "fish": [70, 0], "shrimp": [30, 0], "worms": [0, 100]}
    with pytest.warns(InputWarning, match="not a food"):
        overlap = estimators.diet_overlap(diets | {heading: [100, 100]}).table
    assert overlap.loc["A", "B"] == approx(0)


def test_hauls_in_minutes_are_noticed():
    with pytest.warns(InputWarning, match="minutes"):
        estimators.swept_area_biomass(**HAUL | {"hours": 60})


def test_a_survey_can_be_had_in_the_model_s_unit():
    def biomass(**more):
        call = {"method": "swept_area_biomass", **HAUL, **more}
        groups = {"Kelp": {"kind": "producer", "pb": 1, "biomass": call}}
        return ecobox.balance(ecobox.Model(unit="kg/ha", groups=groups)).groups["biomass"]["Kelp"]

    assert biomass(unit="kg/ha") == approx(100 / (3 * 1852 * 15 / 1e4))
    with pytest.warns(InputWarning, match='Add unit = "kg/ha"'):
        biomass()


def test_stomachs_must_span_the_day():
    data = ecobox.load_data(DATA / "ponyfish_stomachs.csv", "fit_stomach_cycle")
    with pytest.raises(EcoboxError, match="do not span the day"):
        estimators.fit_stomach_cycle(np.linspace(0, 0.95, len(data["content"])), data["content"])


def test_a_model_ii_that_collapses_says_so():
    data = ecobox.load_data(DATA / "ponyfish_stomachs.csv", "fit_stomach_cycle")
    with pytest.warns(InputWarning, match="this is Model I"):
        estimators.fit_stomach_cycle(**data, model="II")


@pytest.mark.parametrize("weight", [{"value": 1000, "cv": 0.2}, ecobox.Value(1000, cv=0.2)])
def test_an_input_s_uncertainty_is_carried_and_saved(weight, tmp_path):
    groups = {"Kelp": {"kind": "producer", "biomass": 1}}
    groups["Kelp"]["pb"] = {"method": "lorenzen1996", "weight": weight}
    ecobox.save(ecobox.Model(groups=groups), tmp_path / "m.toml")
    assert ecobox.load(tmp_path / "m.toml").groups["Kelp"].pb.cv == approx(0.288 * 0.2, rel=1e-4)


def test_a_nested_fit_gives_the_uncertainty_of_the_chain():
    data = ecobox.load_data(DATA / "hind_feeding.csv", "fit_conversion")
    beta = {"method": "fit_conversion", "data": data, "w_inf": 1880}
    chain = estimators.qb_from_conversion(**data, w_inf=1880, k=0.24, z=1)
    assert estimators.estimate("pauly1986", k=0.24, z=1, beta=beta).cv == approx(chain.cv, rel=0.01)


def test_a_weight_beyond_any_bony_fish_is_noticed():
    with pytest.warns(RangeWarning, match="bony fish"):
        estimators.lorenzen1996(1e8)
