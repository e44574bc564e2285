"""Expected values are the paper's, recomputed from its own tables, or are derived here."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import ecobox
from ecobox import estimators as e
from tests.support import problems_of

CHANNA = (
    [1.86, 9.92, 13.09, 19.65, 24.63, 35.09, 45.15, 50.7, 51.3, 57, 79.8, 93.8, 107.5, 123.8],
    [
        0.391,
        0.274,
        0.32,
        0.284,
        0.278,
        0.234,
        0.199,
        0.227,
        0.235,
        0.208,
        0.177,
        0.232,
        0.157,
        0.166,
    ],
)
HIND = (
    [216, 285, 319, 392, 424, 628, 647, 649],
    [0.247, 0.219, 0.160, 0.153, 0.179, 0.161, 0.177, 0.187],
)
ANGELFISH = [66, 139, 256], [0.222, 0.178, -0.258]
HIND_LIFE = {"k": 0.24, "z": 0.64, "beta": 0.136, "t0": -0.2, "t_r": 0.35, "t_max": 12}
ANGELFISH_LIFE = {"k": 0.25, "z": 0.72, "beta": 0.04, "t0": -0.2, "t_r": 0.45, "t_max": 12}


@pytest.mark.parametrize(
    ("life", "qb", "printed", "efficiency", "maintenance", "printed_maintenance"),
    [
        (HIND_LIFE, 2.76133, 0.76, 0.2318, 0.4835, 0.5),
        (ANGELFISH_LIFE, 9.08135, 2.5, 0.0793, 1.712, 1.73),
    ],
)
def test_the_worked_examples(life, qb, printed, efficiency, maintenance, printed_maintenance):
    assert e.pauly1986(**life) == approx(qb, abs=5e-6)
    assert e.pauly1986(**life) / 3.65 == approx(printed, abs=0.015)
    assert e.trophic_efficiency(life["z"], qb) == approx(efficiency, abs=5e-5)
    ration = e.maintenance_ration(life["k"], life["beta"]) / 3.65
    assert ration == approx(maintenance, abs=5e-4)
    assert ration == approx(printed_maintenance, abs=0.02)


def test_from_birth_to_infinite_age():
    assert e.pauly1986(0.24, 0.64, 0.136) == approx(2.77414, abs=5e-6)
    assert e.pauly1986(0.24, 0.64, 0.136, t_max=1e9) == approx(2.77414, abs=5e-6)


@pytest.mark.parametrize(("k", "z"), [(3, 0.01), (0.02, 8), (1, 1)])
def test_qb_against_the_integral_in_closed_form(k, z):
    """With β = 1/3, K1 = 1 − u, and both integrals are beta functions: Q/B = Z + 3K."""
    assert e.pauly1986(k, z, 1 / 3) == approx(z + 3 * k, rel=1e-10)


def test_the_sensitivity_analysis():
    raised = e.pauly1986_sensitivity(**HIND_LIFE).table.loc[10]
    assert list(raised[["beta", "k", "z"]]) == approx([-7.93, 6.44, 3.23], abs=0.005)
    assert raised[["t0", "t_r", "t_max"]].abs().max() < 0.12


def test_the_ration_at_a_size_is_growth_over_efficiency():
    weight = np.array([1, 100, 1500])
    growth = e.growth_rate(e.age_at_weight(weight, 1880, 0.24), 1880, 0.24)
    expected = growth / (0.8 * (1 - (weight / 1880) ** 0.136)) / weight
    assert e.qb_at_weight(weight, 1880, 0.24, 0.136, k1_max=0.8) == approx(expected)
    assert e.qb_at_weight(1880, 1880, 0.24, 0.136) == approx(0.24 / 0.136)


def test_growth():
    assert e.weight_at_age(2, 1000, np.log(2), t0=1) == approx(125)
    assert e.age_at_weight(125, 1000, np.log(2), t0=1) == approx(2)
    gain = quad(lambda age: e.growth_rate(age, 1000, 0.3, -0.5, 2.9), -0.5, 4)[0]
    assert gain == approx(e.weight_at_age(4, 1000, 0.3, -0.5, 2.9))
    assert e.weight_at_length(10, 0.01) == approx(10)
    assert e.length_at_weight(40, 0.1, 2) == approx(20)


def test_the_traditional_power_law():
    fit = e.fit_conversion_power_law(*CHANNA)
    assert (fit.a, fit.b) == approx((0.4814, -0.2043), abs=5e-5)
    assert (fit.a, fit.b) == approx((0.482, -0.205), abs=1e-3)


@pytest.mark.parametrize(
    ("data", "regression", "w_inf", "beta", "printed"),
    [
        (CHANNA, "type1", 1575, 0.07298, (1580, 0.073)),
        (CHANNA, "type2", 1268, 0.07735, (1290, 0.077)),
        (HIND, "type1", 12542, 0.06031, (12500, 0.060)),
        (HIND, "type2", 3425, None, (3500, None)),
    ],
)
def test_type_1_and_2_fits(data, regression, w_inf, beta, printed):
    fit = e.fit_conversion(*data, regression=regression)
    assert fit.w_inf == approx(w_inf, abs=0.5)
    assert fit.w_inf == approx(printed[0], rel=0.025)
    if beta:
        assert fit.beta == approx(beta, abs=5e-6)
        assert fit.beta == approx(printed[1], abs=5e-4)


def test_beta_for_a_known_w_inf_takes_negative_efficiencies():
    assert e.fit_conversion(*HIND, w_inf=1880).beta == approx(0.13593, abs=5e-6)
    assert e.fit_conversion(*ANGELFISH, w_inf=800).beta == approx(0.04040, abs=5e-6)
    assert e.qb_from_conversion(*HIND, 1880, 0.24, 0.64).value == approx(2.77414, rel=1e-3)


def test_the_egg_of_the_discussion():
    assert e.conversion_efficiency(0.0005, 1880, 0.136) == approx(0.87, abs=0.005)


def test_an_upper_limit_below_1_is_recovered_from_noisy_data():
    random = np.random.default_rng(1)
    weight = np.geomspace(1, 1500, 200)
    k1 = 0.7 * (1 - (weight / 2000) ** 0.12) + random.normal(0, 0.005, 200)
    fit = e.fit_conversion(weight, k1, k1_max=0.7)
    assert (fit.beta, fit.w_inf) == approx((0.12, 2000), rel=0.03)


def test_the_dab_s_asymptotic_weights_and_betas():
    dab = e.ConversionFactors(
        0.4892, {"weight": -0.0783, "t": -0.0164, "female": 0.0175, "cod": 0.051}
    )
    assert [dab.w_inf(t=18, female=sex, cod=0) for sex in (1, 0)] == approx([503, 300], abs=0.5)
    assert dab.beta(756, t=18, female=1, cod=0) == approx(0.0735, abs=5e-5)
    assert dab.beta(149, t=18, female=0, cod=0) == approx(0.0893, abs=5e-5)


def dab_like_data():
    """62 rows with the means and the covariance that Tables 3 and 4 imply."""
    on_the_others = np.array(
        [
            [0, -0.041869, -0.011584, 0.015635, 0.04884],
            [-5.08, 0, -0.0820, 0.0693, 0.300],
            [-42.1, -2.45, 0, 1.07, 1.94],
            [4.13, 0.151, 0.0780, 0, -0.285],
            [6.76, 0.341, 0.0739, -0.149, 0],
        ]
    )
    diagonal = np.append(1, on_the_others[0, 1:] / on_the_others[1:, 0]) / 0.0516
    precision = (np.eye(5) - on_the_others) * diagonal[:, None]
    noise = np.random.default_rng(0).normal(size=(62, 5))
    white = np.linalg.qr(noise - noise.mean(axis=0))[0]
    rows = white @ np.linalg.cholesky(np.linalg.inv((precision + precision.T) / 2)).T
    means = np.array([1.738, 13.32, 0.581, 0.226])
    c, weight, *factors = (rows + np.append(0.363416 + on_the_others[0, 1:] @ means, means)).T
    return {"k1": 1 - 10**-c, "weight": 10**weight} | dict(zip("TSM", factors, strict=True))


def test_the_mixed_geometric_mean_regression_of_table_4():
    fit = e.fit_conversion_factors(dab_like_data(), dummies=["S", "M"])
    assert list(fit.slopes.values()) == approx([-0.0783, -0.0164, 0.0175, 0.051], rel=0.01)
    assert fit.intercept == approx(0.4892, rel=0.01)
    assert list(fit.table["standard_error"]) == approx([0.0107, 0.0016, 0.0079, 0.0092], rel=0.02)
    assert list(fit.table["path_coefficient"]) == approx([-0.62, -0.90, 0.19, 0.46], abs=0.02)


def test_factors_are_recovered_from_noisy_data_and_dummies_are_found():
    random = np.random.default_rng(2)
    data = {"weight": 10 ** random.uniform(0, 3, 300), "t": random.uniform(5, 20, 300)}
    data["sex"] = random.integers(2, size=300)
    c = 0.5 - 0.08 * np.log10(data["weight"]) - 0.01 * data["t"] + 0.02 * data["sex"]
    data["k1"] = 1 - 10 ** -(c + random.normal(0, 0.003, 300))
    fit = e.fit_conversion_factors(data)
    errors = np.abs(fit.table["slope"] - [-0.08, -0.01, 0.02])
    assert (errors < 3 * fit.table["standard_error"]).all()
    assert (fit.table["standard_error"] < 0.02 * fit.table["slope"].abs()).all()
    assert fit == e.fit_conversion_factors(data, dummies=["sex"])


def test_a_power_law_leaves_out_fish_that_lost_weight():
    with pytest.warns(ecobox.InputWarning, match="leaves out 1 row where k1"):
        fit = e.fit_conversion_power_law([1, 10, 100, 500], [0.4, 0.2, 0.1, -0.1])
    assert (fit.a, fit.b) == approx((0.4, np.log10(0.5)))


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (lambda: e.age_at_weight(1200, 1000, 0.3), "weight is 1200 g; it must be below w_inf"),
        (lambda: e.weight_at_age(-1, 1000, 0.3), "cannot be below t0"),
        (lambda: e.pauly1986(0.2, 0.5, 0.1, t_r=3, t_max=2), "t_max is 2; it must be above t_r"),
        (lambda: e.fit_conversion([1, 2], [0.3, 0.2]), "too few points"),
        (lambda: e.fit_conversion([1, 2, 3], [0.2, 0.3, 0.4]), "does not fall with weight"),
        (lambda: e.fit_conversion([1, 2, 3], [30, 20, 10]), "0.2 for 20%"),
        (lambda: e.fit_conversion([5, 5, 5], [0.3, 0.2, 0.1]), "the same in every row"),
        (lambda: e.fit_conversion([1, 2, 3], [0.3, 0.2]), "weight has 3 and k1 has 2"),
        (lambda: e.fit_conversion(*HIND, w_inf=600), "weight is 628 g"),
    ],
)
def test_impossible_input_is_named(call, expected):
    assert expected in problems_of(call)[0]
