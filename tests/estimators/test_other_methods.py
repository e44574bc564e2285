import numpy as np
import pandas as pd
import pytest
from pytest import approx

import ecobox
from ecobox import estimators as e
from tests.support import problems_of

FISH = {"l_inf": 100, "w_inf": 10000, "k": 0.2, "temperature": 15, "t_max": 20}


def test_natural_mortality_as_tropfishr_gives_it():
    expected = {
        "pauly1980": 0.33348,
        "pauly1980_weight": 0.34008,
        "then2015": 0.31504,
        "then2015_growth": 0.27825,
        "hoenig1983": 0.20894,
        "hamel2022": 0.27,
    }
    assert dict(e.compare("m", **FISH)["value"][list(expected)]) == approx(expected, abs=5e-6)
    assert e.hoenig1983(20, "all") == approx(0.22273, abs=5e-6)
    assert e.pauly1980(100, 0.2, 15, schooling=True) == approx(0.8 * 0.33348, abs=5e-6)


def test_the_later_qb_equations():
    assert e.palomares1998(10000, 15, 2) == approx(3.12345, abs=5e-6)
    assert e.palomares1998(10000, 15, 2, detritivore=1) == approx(3.12345 * 10**0.398, rel=2e-6)
    assert e.palomares1998_z(10000, 15, 2, 0.5) == approx(3.62199, abs=5e-6)
    assert e.pauly1990(10000, 15, predator=1) == approx(4.13803, abs=5e-6)


def test_z_from_mean_length_or_age():
    assert e.beverton_holt(40, 0.5, 25, 20) == approx(1.5)
    assert e.beverton_holt_age(3, 1) == approx(0.5)
    assert "must lie between" in problems_of(e.beverton_holt, 40, 0.5, 45, 20)[0]


def test_the_manila_bay_goatfish_as_tropfishr_gives_it():
    fit = e.catch_curve([13.5, 14.5, 15.5, 16.5, 17.5], [613, 493, 278, 93, 73], 23.1, 0.59)
    assert (fit.z, fit.standard_error) == approx((3.19129, 0.34918), abs=5e-6)


def test_a_catch_curve_finds_its_falling_side_in_a_simulated_catch():
    random = np.random.default_rng(0)
    length = 30 * (1 - np.exp(-0.6 * random.exponential(1 / 1.8, 400_000)))
    caught = length[random.uniform(size=len(length)) < 1 / (1 + np.exp(2 * (9 - length)))]
    count = np.histogram(caught, np.arange(33))[0]
    fit = e.catch_curve(np.arange(32) + 0.5, count, 30, 0.6)
    assert fit.z == approx(1.8, rel=0.03)
    assert 10 < fit.length[fit.used].min() < 13


def test_the_swept_area():
    # Each haul sweeps 0.05556 km², of which half is caught.
    result = e.swept_area_biomass([27.78, 83.34], 1, 3, 10, 0.5)
    assert (result.value, result.cv) == approx((2, 0.5))
    assert e.swept_area_f(9000, 3, 10, 0.5, 500.04) == approx(0.5)
    assert e.biomass_from_catch(30, 0.6) == approx(50)


DIETS = pd.DataFrame(
    [[70, 30, 0], [50, 50, 0], [0, 10, 90], [0, 0, 100]],
    ["Grouper", "Snapper", "Sardine", "Anchovy"],
    ["fish", "shrimp", "plankton"],
)


def test_diet_overlap_takes_percentages_as_fractions():
    overlap = e.diet_overlap(DIETS).table
    assert list(overlap["Grouper"]) == approx([1, 0.8, 0.1, 0])
    with pytest.warns(ecobox.InputWarning, match="each column is taken as a diet"):
        assert e.diet_overlap(DIETS.T / 100).table.to_numpy() == approx(overlap.to_numpy())


@pytest.mark.parametrize(
    ("choice", "boxes"),
    [({}, [1, 1, 2, 2]), ({"min_overlap": 0.85}, [1, 2, 3, 3]), ({"boxes": 1}, [1, 1, 1, 1])],
)
def test_species_are_grouped_by_their_diets(choice, boxes):
    assert list(e.diet_boxes(DIETS, **choice).table["box"][DIETS.index]) == boxes
