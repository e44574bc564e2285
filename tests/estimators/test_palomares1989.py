import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import ecobox
from ecobox import estimators as e
from tests.support import problems_of


def test_the_worked_values():
    assert e.palomares1989(1000, 20, 1.5) == approx(5.84734, abs=5e-6)
    assert e.palomares1989(1000, 20, 1.5) / 3.65 == approx(1.60201, abs=5e-6)
    assert e.palomares1989(1000, 20, 1.5, herbivore=True) / 5.84734 == approx(3.52, abs=0.01)
    assert e.caddy1986(1000, 20) / 3.65 == approx(2.28275, abs=5e-6)
    assert e.palomares1989_q10() == approx(1.367, abs=5e-4)
    assert e.aspect_ratio(6, 24) == 1.5


def test_refitting_the_paper_s_table():
    stocks = e.palomares1989_stocks()
    fit = e.fit_qb_regression(stocks)
    assert len(stocks) == 33
    expected = [-0.2780, -0.2096, 0.6439, 0.5651, 1.4914]
    assert list(fit.coefficients.values()) == approx(expected, abs=5e-5)
    assert fit.r == approx(0.886, abs=5e-4)


def test_refitting_recovers_a_known_law_from_yearly_rates():
    random = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "w_inf": 10 ** random.uniform(0, 5, 400),
            "temperature": random.uniform(5, 30, 400),
            "aspect_ratio": random.uniform(1, 6, 400),
        }
    )

    def law(w_inf, temperature, aspect_ratio):
        return 4 * w_inf**-0.2 * temperature**0.6 * aspect_ratio**0.5

    table["qb"] = law(**table) * np.exp(random.normal(0, 0.1, 400))
    result = e.qb_from_stocks(table, 500, 18, 2)
    assert result.value == approx(law(500, 18, 2), rel=0.02)
    assert np.array(result.interval) / result.value == approx(np.exp([-0.196, 0.196]), rel=0.02)
    assert "no herbivores" in problems_of(e.qb_from_stocks, table, 500, 18, 2, 1)[0]


def test_the_prediction_interval_at_the_centre_of_the_data():
    """There the leverage for a carnivore is one over the 30 carnivores."""
    carnivores = e.palomares1989_stocks().query("herbivore == 0")
    centre = np.exp(np.log(carnivores[["w_inf", "temperature", "aspect_ratio"]]).mean())
    factor = 10 ** (stats.t.ppf(0.95, 28) * 0.218 * np.sqrt(1 + 1 / 30))
    qb = e.palomares1989(*centre)
    assert e.palomares1989_interval(*centre, level=0.9) == approx((qb / factor, qb * factor))


def rations(weight, beta):
    growth = 3 * 0.3 * (15000 ** (1 / 3) * weight ** (2 / 3) - weight)
    return growth / (1 - (weight / 15000) ** beta) / 365


def test_beta_and_qb_from_one_ration():
    assert e.fit_rations(500, rations(500, 0.11), 15000, 0.3).beta == approx(0.11)
    result = e.qb_from_rations(500, rations(500, 1 / 3), 15000, 0.3, z=0.6)
    assert (result.value, result.cv) == (approx(0.6 + 3 * 0.3), None)


def test_beta_from_several_noisy_rations():
    weight = np.geomspace(20, 12000, 40)
    noisy = rations(weight, 0.11) * np.exp(np.random.default_rng(0).normal(0, 0.1, 40))
    result = e.estimate("fit_rations", weight=weight, daily_ration=noisy, w_inf=15000, k=0.3)
    assert result.value == approx(0.11, rel=0.04)
    assert result.interval[0] < 0.11 < result.interval[1]


def test_a_ration_below_the_growth_is_impossible():
    assert "more than they eat" in problems_of(e.fit_rations, 500, 0.1, 15000, 0.3)[0]


@pytest.mark.parametrize(
    ("inputs", "span"),
    [
        ((1000, 5, 1.5), "10 to 28 °C"),
        ((1e6, 20, 1.5), "1 to 622,000 g"),
        ((1000, 20, 0.5), "0.88 to 9.8"),
    ],
)
def test_outside_the_data_the_range_is_named(inputs, span):
    with pytest.warns(ecobox.RangeWarning, match=span) as caught:
        e.palomares1989(*inputs)
    assert [warning.filename for warning in caught] == [__file__]


def test_zero_degrees_is_an_error():
    assert "above 0 °C (its logarithm" in problems_of(e.palomares1989, 1000, 0, 1.5)[0]
