import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import brentq, curve_fit, minimize_scalar

from ecobox import EcoboxError
from ecobox.yields import Asymptotic, Fox, Schaefer, economics, fit_curves
from ecobox.yields.inputs import POSITIVE, validate
from tests.support import ROOT, problems_of

JAVA = pd.read_csv(ROOT / "scenarios/data/java_sea.csv", comment="#")
FORMULAS = {
    Schaefer: lambda f, u, k: u * f * (1 - k * f),
    Fox: lambda f, u, k: u * f * np.exp(-k * f),
    Asymptotic: lambda f, u, k: u / k * (1 - np.exp(-k * f)),
}


def test_the_java_sea():
    fits = fit_curves(JAVA["catch"], JAVA["effort"])
    schaefer, fox, asymptotic = fits.curves.values()
    assert (schaefer.msy, schaefer.effort_msy) == approx((66.0208, 1241.21), rel=5e-6)
    assert (fox.msy, fox.effort_msy) == approx((60.9388, 1273.71), rel=5e-6)
    assert (asymptotic.msy, asymptotic.decline) == approx((59.4015, 0.00296104), rel=5e-6)
    assert asymptotic.effort_01 == approx(math.log(10) / 0.00296104, rel=5e-6)
    assert asymptotic.catch_01 == approx(0.9 * 59.4015, rel=5e-6)
    assert ["equilibrium" in note for note in fits.notes] == [False, True]


@pytest.mark.parametrize("kind", FORMULAS)
def test_fits_to_the_catch_are_scipy_s_and_all_errors_are_of_the_catch(kind):
    formula, (catch, effort) = FORMULAS[kind], (JAVA["catch"], JAVA["effort"])
    expected, _ = curve_fit(formula, effort, catch, [0.1, 5e-4], xtol=1e-14, ftol=1e-14)
    curve = fit_curves(catch, effort, on="catch", samples=0).curves[kind.name]
    assert (curve.cpue_at_zero, curve.decline) == approx(expected, rel=1e-5)
    row = fit_curves(catch, effort, samples=0).table.loc[kind.name]
    errors = formula(effort, row["cpue_at_zero"], row["decline"]) - catch
    assert row["rmse"] == approx(np.sqrt((errors**2).mean()))


@pytest.mark.parametrize("kind", FORMULAS)
def test_the_slope_at_f_01_is_a_tenth_of_that_at_the_origin(kind):
    curve = kind(0.2, 0.003)
    at_origin, at_01 = (
        (curve.catch(f + 1e-5) - curve.catch(f - 1e-5)) / 2e-5 for f in (0, curve.effort_01)
    )
    assert at_01 == approx(at_origin / 10)


def test_bootstrap_intervals_mostly_hold_the_true_msy():
    random, effort, hits = np.random.default_rng(0), np.linspace(100, 1500, 30), 0
    for seed in range(60):
        catch = FORMULAS[Fox](effort, 0.1, 0.001) * random.lognormal(0, 0.15, 30)
        row = fit_curves(catch, effort, samples=200, seed=seed).table.loc["fox"]
        hits += row["msy_low"] < 100 / math.e < row["msy_high"]
    assert 51 <= hits < 60


def test_a_year_with_effort_and_no_catch_counts():
    effort = np.array([100.0, 300, 500, 800, 1000])
    fits = fit_curves(0.1 * effort * (1 - effort / 1000), effort, samples=0)
    assert (fits.curves["schaefer"].msy, "fox" in fits.curves) == (approx(25), True)


def test_data_that_stop_short_of_msy_are_called_so():
    effort = np.arange(50.0, 400, 50)
    notes = fit_curves(FORMULAS[Fox](effort, 0.1, 0.001), effort, samples=0).notes
    assert sum("the data reach only" in note for note in notes) == 3


@pytest.mark.parametrize(
    ("catch", "effort", "words"),
    [
        ([1, 2, 3], [1, 2, 3], "too few"),
        ([1, 4, 9, 16], [1, 2, 3, 4], "does not fall"),
        ([1, 2, 3, 4], [1, 2, 3], "effort"),
        ([1, 2, -3, 4], [1, 2, 3, 4], "catch"),
    ],
)
def test_data_that_cannot_be_fitted_are_refused(catch, effort, words):
    with pytest.raises(EcoboxError, match=words):
        fit_curves(catch, effort)


@pytest.mark.parametrize("kind", FORMULAS)
def test_economics_against_a_numeric_search(kind):
    def profit(f, cost=0.15):
        return 3 * FORMULAS[kind](f, 0.2, 0.003) - cost * f

    table = economics(kind(0.2, 0.003), price=3, cost=0.15, subsidy=0.4).table
    best = minimize_scalar(lambda f: -profit(f), bounds=(1, 2000))
    assert list(table.loc["MEY", ["effort", "profit"]]) == approx([best.x, -best.fun], rel=1e-6)
    assert table["effort"]["open access"] == approx(brentq(profit, 1, 1e5))
    assert table["effort"]["subsidised"] == approx(brentq(profit, 1, 1e5, args=(0.09,)))


def test_a_fishery_that_cannot_pay():
    result = economics(Fox(0.2, 0.003), price=1, cost=0.3)
    assert (result.table["effort"]["open access"], result.table["effort"]["MEY"]) == (0, 0)
    assert "not profitable" in result.conclusion


@pytest.mark.parametrize(
    ("r", "rule"),
    [
        (1e31, "a number above 0, and at most 1e+30 in size"),
        (1e-31, "at least 1e-30"),
        (-1e31, "a number above 0"),
    ],
)
def test_a_coefficient_of_extreme_size_is_told_the_limit(r, rule):
    (problem,) = problems_of(validate, ("r", r, POSITIVE))
    assert problem == f"r is {r:g}. It must be {rule}."
