import datetime
import itertools

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from ecobox import estimators as e
from tests.support import problems_of

# Table 1: the periods, E, the ingestion rate and S∞; the ration they give, and the one printed.
TABLE_1 = {
    "anchoveta I": ((["12:50"], ["1:50"], 0.16, 0.04, None), 0.52, 0.57),
    "anchoveta II": ((["13:15"], ["1:40"], 0.13, 0.05, 0.27), 0.4892, 0.50),
    "cod I": ((["5:20", "13:50"], ["8:05", "18:35"], 0.25, 0.67, None), 5.025, 5.02),
    "cod II": ((["5:30", "14:05"], ["8:00", "18:35"], 0.25, 0.14, 2.22), 4.9201, 4.92),
}


@pytest.mark.parametrize("case", TABLE_1)
def test_the_daily_rations_of_table_1(case):
    parameters, computed, printed = TABLE_1[case]
    ration = e.stomach_cycle(*parameters).daily_ration
    assert ration == approx(computed, abs=5e-5)
    # The anchoveta's ingestion rates are printed to one digit only.
    assert ration == approx(printed, rel=0.1 if "anchoveta" in case else 0.002)


@pytest.mark.parametrize("case", TABLE_1)
def test_the_cycle_is_where_the_differential_equation_settles(case):
    _, _, evacuation, ingestion, asymptote = TABLE_1[case][0]
    cycle = e.stomach_cycle(*TABLE_1[case][0])

    def change(_, state, is_feeding):
        rate = ingestion
        if asymptote is not None:
            rate = ingestion * (asymptote * (ingestion + evacuation) / ingestion - state[0])
        return [rate * is_feeding - evacuation * state[0], rate * is_feeding]

    hours = np.unique([*np.ravel(cycle.feeding), *range(25)])
    content = 0.0
    for _ in range(9):
        state, contents = [content, 0], [content]
        for start, end in itertools.pairwise(hours):
            middle = (start + end) / 2
            is_feeding = any((middle - a) % 24 < (b - a) % 24 for a, b in cycle.feeding)
            solution = solve_ivp(
                change, (start, end), state, args=[is_feeding], rtol=1e-10, atol=1e-12
            )
            state = solution.y[:, -1]
            contents.append(state[0])
        content = state[0]
    assert cycle.content(hours) == approx(contents, rel=1e-7)
    assert cycle.daily_ration == approx(state[1], rel=1e-7)
    starts = [list(hours).index(start) for start, _ in cycle.feeding]
    assert cycle.residual_contents == approx([contents[i] for i in starts], rel=1e-7)


def fit_to(case, time, noise, seed=0):
    truth = e.stomach_cycle(*TABLE_1[case][0])
    content = truth.content(time) * np.exp(np.random.default_rng(seed).normal(0, noise, len(time)))
    model = 1 if truth.asymptotic_content is None else 2
    return truth, e.fit_stomach_cycle(time, content, model, periods=len(truth.feeding))


@pytest.mark.parametrize("case", TABLE_1)
def test_exact_data_give_back_every_parameter(case):
    truth, fit = fit_to(case, np.arange(0, 24, 0.75), noise=0)
    assert np.array(sorted(fit.cycle.feeding)) == approx(np.array(truth.feeding), abs=1e-4)
    for key in ("evacuation_per_hour", "ingestion_per_hour", "asymptotic_content", "daily_ration"):
        assert (getattr(fit.cycle, key) or 0) == approx(getattr(truth, key) or 0, rel=1e-4)


@pytest.mark.parametrize("case", TABLE_1)
def test_noisy_data_give_back_the_cycle(case):
    """One sample fixes the end of feeding only to about 0.2 hours, so four are averaged."""
    time = np.repeat(np.arange(0, 24, 0.5), 3)
    (truth, *_), fits = zip(*(fit_to(case, time, 0.08, seed) for seed in range(4)), strict=True)
    feeding = np.mean([sorted(fit.cycle.feeding) for fit in fits], axis=0)
    assert feeding == approx(np.array(truth.feeding), abs=0.3)
    assert np.mean([fit.daily_ration for fit in fits]) == approx(truth.daily_ration, rel=0.05)
    for fit in fits:
        assert fit.sum_of_squares <= ((truth.content(fit.time) - fit.content) ** 2).sum()


def test_the_interval_mostly_holds_the_true_ration():
    fits = [fit_to("anchoveta I", np.arange(0, 24, 1.0), 0.1, seed)[1] for seed in range(30)]
    low, high = np.array([fit.intervals["daily_ration"] for fit in fits]).T
    assert np.mean((low < 0.52) & (high > 0.52)) >= 0.8
    assert np.median(high / low) < 1.6


@pytest.mark.parametrize(
    "time", ["13:15", "13:15:00", "1:15 PM", "13h15", 13.25, "13.25", datetime.time(13, 15)]
)
def test_clock_times(time):
    assert e.stomach_cycle(time, "12:00 am", 0.1, 1).feeding == ((13.25, 0),)


def test_the_chain_from_stomachs_to_qb():
    """A ration that makes β = 1/3, for which Q/B is Z + 3K."""
    ration = 3 * 1.2 * (40 ** (1 / 3) * 5 ** (2 / 3) - 5) / (1 - (5 / 40) ** (1 / 3)) / 365
    time = np.arange(0, 24, 2.0)
    content = e.stomach_cycle("21:00", "7:00", 0.2, ration / 10).content(time)
    assert e.qb_from_stomachs(time, content, 5, 40, 1.2, 2.5).value == approx(6.1, rel=1e-5)


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (lambda: e.stomach_cycle("25:00", 3, 0.1, 1), "start is 25; it must be a time of day"),
        (lambda: e.stomach_cycle("13:75", 3, 0.1, 1), '"13:75" is not a time of day'),
        (lambda: e.stomach_cycle([5, 7], [8, 9], 0.1, 1), "cannot overlap"),
        (lambda: e.fit_stomach_cycle([1, 7, 13, 19], [1, 2, 3, 2]), "too few points"),
        (lambda: e.fit_stomach_cycle(range(24), [1] * 24), "no cycle"),
        (lambda: e.fit_stomach_cycle(range(24), [1, 1.2] * 12), "did not converge"),
    ],
)
def test_impossible_input_is_named(call, expected):
    assert expected in problems_of(call)[0]


def test_equation_5():
    assert e.jarre1991(1000, 20, 1.5, 3, 0.3) == approx(3.4, abs=0.05)


def test_the_gill_area_regressions():
    table = e.gill_areas()
    fit = e.fit_gill_area(table).details
    assert (table["activity"] == "intermediate").sum() == 18
    assert fit["weight_intercept"] == approx(2.596, abs=5e-4)
    assert fit["weight_slope"] == approx(-0.1799, abs=5e-5)
    assert (fit["shape_slope"], fit["shape_r"]) == approx((5.337, 0.627), abs=2e-3)
    # Equation 4 is for the residuals from equation 3 as printed.
    table = table.dropna()
    residual, log_a = (
        table["gill_area"] - e.gill_area(table["weight"]),
        np.log(table["aspect_ratio"]),
    )
    assert list(np.polyfit(log_a, residual, 1)) == approx([5.3413, -1.7493], abs=5e-5)
    assert np.corrcoef(log_a, residual)[0, 1] == approx(0.6273, abs=5e-5)
    assert e.gill_area(500, np.e) - e.gill_area(500) == approx(5.337 - 1.749)
