import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.integrate import quad

import ecobox
from ecobox import estimators as e
from tests.support import problems_of


@pytest.mark.parametrize(
    ("weight", "computed", "printed"),
    [(1, [4.98, 10.6, 40.3], [5, 10, 40]), (1000, [66.3, 88.6, 95.3], [66, 87, 95])],
)
def test_annual_survival(weight, computed, printed):
    survival = [
        100 * e.lorenzen1996_survival(weight, s) for s in ("natural", "ponds_cages", "tanks")
    ]
    assert survival == approx(computed, abs=0.05)
    assert survival == approx(printed, abs=2)


@pytest.mark.parametrize(
    ("system", "zone", "m_unit", "b"),
    [
        ("lakes", None, 3.37, -0.291),
        ("rivers", None, 2.53, -0.289),
        ("ocean", None, 3.69, -0.305),
        ("ponds", None, 2.23, -0.382),
        ("cages", None, 2.04, -0.461),
        ("natural", "tropical", 3.08, -0.210),
        ("natural", "temperate", 3.13, -0.309),
        ("natural", "polar", 1.69, -0.292),
        ("ponds_cages", "tropical", 1.96, -0.416),
        ("ponds_cages", "temperate", 2.85, -0.427),
    ],
)
def test_tables_1_and_2(system, zone, m_unit, b):
    assert e.lorenzen1996(50, system, zone) == approx(m_unit * 50**b)
    curve = e.lorenzen1996_curve(system, zone)
    assert curve.m_unit_limits[0] < m_unit < curve.m_unit_limits[1]
    assert curve.b_limits[0] < b < curve.b_limits[1]


def test_the_line_s_limits_are_not_passed_off_as_a_stock_s():
    result = e.estimate("lorenzen1996", weight=1000)
    assert (result.value, result.cv, result.interval) == (approx(0.4103, abs=5e-5), None, None)
    assert e.lorenzen1996_curve().b_limits == (-0.315, -0.261)


def test_weight_at_mean_length():
    assert e.weight_at_mean_length(1, 27) == approx(8)


def test_the_predation_exponent_is_the_local_slope():
    assert e.lorenzen1996_predation(1, 1)[:2] == approx((2, 1))
    low, middle, high = (e.lorenzen1996_predation(40 * step, 2) for step in (1 / 1.001, 1, 1.001))
    slope = np.log(high.predation / low.predation) / np.log(1.001**2)
    assert middle.predation_exponent == approx(slope, rel=1e-5)
    assert "would exceed M" in problems_of(e.lorenzen1996_predation, 0.02, 2)[0]


def scattered_mortalities(seed):
    random = np.random.default_rng(seed)
    weight = np.round(10 ** random.uniform(0, 4, 150))
    m = 3 * weight**-0.29 * np.exp(random.normal(0, 0.3, 150))
    m[:8] *= 100
    return weight, m


def test_theil_s_slope_and_kendall_s_limits_agree_with_scipy():
    weight, m = scattered_mortalities(0)
    fit, theil = e.fit_mortality_curve(weight, m), stats.theilslopes(np.log(m), np.log(weight), 0.9)
    assert (fit.b, *fit.b_limits) == approx((theil.slope, theil.low_slope, theil.high_slope))


def test_theil_s_fit_is_unbiased_despite_outliers():
    fits = [e.fit_mortality_curve(*scattered_mortalities(seed)) for seed in range(50)]
    assert np.mean([(fit.m_unit, fit.b) for fit in fits], axis=0) == approx([3, -0.29], rel=0.03)
    assert np.mean([fit.m_unit_limits[0] < 3 < fit.m_unit_limits[1] for fit in fits]) > 0.75


def test_a_population_s_m_is_its_production_over_its_biomass():
    """In a steady state, deaths equal growth plus the recruits' own weight."""
    k, step = 0.4, 1e-3
    age = np.arange(0, 80, step) - np.log(0.9) / k + step / 2
    weight = 500 * (1 - np.exp(-k * age)) ** 3
    z = 3 * weight**-0.288 + 0.3
    alive = np.exp(-step * (np.cumsum(z) - z / 2))
    growth = 3 * k * (500 ** (1 / 3) * weight ** (2 / 3) - weight)
    pb = (step * alive @ growth + 0.5) / (step * alive @ weight)
    assert e.lorenzen1996_population(500, k, f=0.3) + 0.3 == approx(pb, rel=1e-5)
    assert e.lorenzen1996_sample(weight, alive) + 0.3 == approx(pb, rel=1e-5)


def test_survival_from_stocking_to_harvest():
    def survival(weight_at, start, end):
        return np.exp(-quad(lambda age: 2.23 * weight_at(age) ** -0.382, start, end)[0])

    first, last = (-np.log(1 - (w / 2000) ** (1 / 3)) / 0.5 for w in (0.1, 1900))
    by_growth = survival(lambda age: 2000 * (1 - np.exp(-0.5 * age)) ** 3, first, last)
    assert e.stocking_survival(0.1, 1900, w_inf=2000, k=0.5, system="ponds") == approx(by_growth)
    steadily = [survival(lambda age: (1 + 3 * age) ** 3, 0, 2), np.exp(-2 * 2.23)]
    assert e.stocking_survival(1, np.array([343, 1]), years=2, system="ponds") == approx(steadily)


def test_larvae_are_outside_the_data():
    with pytest.warns(ecobox.RangeWarning, match=r"juvenile and adult fish \(at least 0.01 g"):
        e.lorenzen1996(0.001)


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (lambda: e.lorenzen1996(0), "weight is 0; it must be a number above 0"),
        (lambda: e.lorenzen1996(5, "lake"), 'Did you mean "lakes"?'),
        (lambda: e.lorenzen1996(5, "tanks", "polar"), "no polar estimate for tanks"),
        (lambda: e.fit_mortality_curve([1, 2, 3], [3, 2, 1]), "too few points"),
        (lambda: e.stocking_survival(1, 100), "either years, or both w_inf and k"),
    ],
)
def test_impossible_input_is_named(call, expected):
    assert expected in problems_of(call)[0]
