import numpy as np
import pandas as pd
import pytest
from pytest import approx

import ecobox
from ecobox.errors import collect_warnings
from tests.support import CORPUS, allow_warnings, chain, problems_of

pytestmark = allow_warnings
BAY = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
YEARS = np.arange(1981, 2021)
EFFORT = {
    "Trawl": 1 + 1.3 * np.sin(np.arange(40) / 6) ** 2,
    "Purse seine": 1 - 0.6 * np.sin(np.arange(40) / 3),
}


def rows(kind, values, years=YEARS, **names):
    return pd.DataFrame({"type": kind, "year": years, "value": values, **names})


def observed(groups, *changes, noise=0.02):
    """Series from a run with known settings: EwE's June biomass, with seeded noise."""
    efforts = [{"fleet": name, "effort": effort} for name, effort in EFFORT.items()]
    truth = ecobox.Scenario(years=40, dynamics={"groups": groups}, changes=[*efforts, *changes])
    run, random = ecobox.simulate(BAY, truth), np.random.default_rng(5)
    june = run.monthly.biomass.xs(5, level="month")
    tables = [rows("effort", effort, fleet=name) for name, effort in EFFORT.items()]
    for kind, table, name, scale in (
        ("relative_biomass", june, "Grouper", 700),
        ("relative_biomass", june, "Shrimp", 0.01),
        ("biomass", june, "Sardine", 1),
        ("catch", run.catch, "Bottom fish", 1),
    ):
        tables.append(
            rows(kind, scale * table[name].to_numpy() * random.lognormal(0, noise, 40), group=name)
        )
    return pd.concat(tables)


def test_known_vulnerabilities_are_recovered_and_the_saved_scenario_reproduces_them(tmp_path):
    fit = ecobox.fit(
        BAY, observed({"Grouper": {"vulnerability": 6}, "Sardine": {"vulnerability": 1.3}})
    )
    found = fit.parameters.set_index("predator")["after"]
    assert set(found.index[:2]) == {"Grouper", "Sardine"}
    assert (found["Grouper"], found["Sardine"]) == approx((6, 1.3), rel=0.1)
    before, after = fit.summary.to_dict("records")
    assert after["sum_of_squares"] == approx(128 * 0.02**2, rel=0.3)
    assert (after["aicc"] < before["aicc"], after["held_out"]) == (True, 32)
    assert after["held_out_rmse"] == approx(0.02, rel=0.4)
    ecobox.save(fit.scenario, tmp_path / "fitted.toml")
    saved = ecobox.load_scenario(tmp_path / "fitted.toml")
    again = ecobox.simulate(ecobox.balance(ecobox.load(saved.model)), saved)
    predicted = fit.points.query("group == 'Sardine'")["after"].to_numpy()
    assert again.monthly.biomass.xs(5, level="month")["Sardine"].to_numpy() == approx(
        predicted, rel=1e-12
    )


def test_one_link_and_an_anomaly_are_recovered():
    anomaly = np.exp(np.interp(np.arange(40), [0, 19.5, 39], [0, 0.15, -0.1]))
    series = observed(
        {"Grouper": {"prey_vulnerability": {"Bottom fish": 8}}},
        {"production": anomaly},
        noise=0.003,
    )
    fitted = ecobox.fit(BAY, series, by="link", count=1, anomaly=3, holdout=0).parameters
    assert list(fitted["after"][:3]) == approx(np.exp([0, 0.15, -0.1]), abs=0.005)
    assert list(fitted.loc[3, ["predator", "prey", "after"]]) == [
        "Grouper",
        "Bottom fish",
        approx(8, rel=0.1),
    ]


def test_the_sum_of_squares_and_aicc_by_hand():
    # Nothing drives the chain, so it predicts 2 cod and 5 shrimp throughout.
    series = pd.concat(
        [
            rows("biomass", 2 * np.exp([0.1, -0.3, 0.2, 0.4]), range(1, 5), group="Cod", weight=2),
            rows(
                "relative_biomass", 70 * np.exp([0.0, 0.3, 0.6, 0.9]), range(1, 5), group="Shrimp"
            ),
        ]
    )
    row = ecobox.fit(ecobox.balance(chain()), series, count=0, holdout=1).summary.loc["before"]
    assert row["sum_of_squares"] == approx(2 * 0.14 + 0.18)
    assert row["aicc"] == approx(6 * np.log(0.46 / 6))
    assert row["held_out_rmse"] == approx(np.sqrt((2 * 0.16 + 0.36) / 3))


def test_catches_drive_the_run_when_nothing_else_does():
    series = pd.concat(
        [
            rows("catch", [0.1, 0.3, 0.5], [1, 2, 3], group="Cod"),
            rows("biomass", 2, [1, 2, 3], group="Cod"),
        ]
    )
    web = ecobox.balance(chain())
    with pytest.warns(ecobox.InputWarning, match="the catches drive the run"):
        assert list(ecobox.fit(web, series, count=0).run.catch["Cod"]) == approx([0.1, 0.3, 0.5])
    assert (
        ecobox.fit(web, series, count=0, force_catch=False).summary.loc["after", "observations"]
        == 6
    )


def test_a_scenario_that_counts_from_one_is_moved_to_the_series_years():
    scenario = ecobox.Scenario(changes=[{"effort": 0, "from_year": 3}])
    fit = ecobox.fit(
        ecobox.balance(chain()),
        rows("biomass", 2, range(1990, 1994), group="Cod"),
        scenario,
        count=0,
    )
    assert fit.run.effort["Trawl"].to_dict() == {1990: 1, 1991: 1, 1992: 0, 1993: 0}


@pytest.mark.parametrize(
    ("series", "message"),
    [
        (rows("biomass", 1, group="Groupers"), 'Did you mean "Grouper"'),
        (rows("biomas", 1, group="Grouper"), 'Did you mean "biomass"'),
        (rows("biomass", -1, group="Grouper"), "negative"),
        (rows("biomass", 1), "names no group"),
        (rows("effort", 1), "only force the run"),
        (rows("biomass", 1, [1, 1], group="Grouper"), "two values for one time"),
        (rows("biomass", 1, [1, 2], group="Grouper"), "too few"),
        ("series.csv", "load_series"),
    ],
)
def test_faulty_series(series, message):
    assert message in problems_of(ecobox.fit, BAY, series)[0]


@pytest.mark.corpus
@pytest.mark.parametrize(
    ("path", "series"),
    [
        ("access/Anchovy Bay Spatial.ewemdb", None),
        ("access/Georgia_Strait.EwEmdb", None),
        ("rpath/bering_aclim", "rpath/bering_aclim/series"),
    ],
)
def test_published_series_are_fitted(path, series):
    model = ecobox.load(CORPUS / path)
    scenario = None if series else ecobox.load_scenario(CORPUS / path)
    fit = ecobox.fit(
        ecobox.balance(model),
        ecobox.load_series(CORPUS / (series or path), model),
        scenario,
        count=1,
    )
    before, after = fit.summary["sum_of_squares"]
    assert after < (before if series else 0.8 * before)


def unfitted(*tables, web=BAY, **options):
    """With nothing to fit: the scenario that the series drive, the points, and the warnings."""
    survey = rows("relative_biomass", 1.0, YEARS[:5], group="Grouper")
    with collect_warnings() as warnings:
        fit = ecobox.fit(web, pd.concat([survey, *tables]), count=0, holdout=0, **options)
    return fit, " ".join(message for message, _ in warnings)


@pytest.mark.parametrize(("kind", "table"), [("forced_catch", "catch"), ("f", "fishing_mortality")])
def test_the_fleets_parts_of_a_catch_are_summed(kind, table):
    fleets = {"Trawl": 0.3, "Purse seine": 0.2}
    fit, _ = unfitted(
        *(rows(kind, x, YEARS[:5], group="Shrimp", fleet=n) for n, x in fleets.items())
    )
    assert getattr(fit.run, table)["Shrimp"].to_numpy() == approx(0.5, rel=1e-4)


@pytest.mark.parametrize(
    ("series", "words"),
    [
        ({"kind": "catch", "group": "Shrimp", "fleet": "Purse seine"}, 'Add a series for "Trawl"'),
        ({"kind": "catch", "group": "Benthos"}, "nothing in the model catches"),
        ({"kind": "relative_catch", "group": "Benthos"}, "nothing in the model catches"),
    ],
)
def test_a_catch_that_the_run_does_not_make_is_left_out(series, words):
    fit, told = unfitted(rows(values=0.2, years=YEARS[:5], **series), force_catch=False)
    assert words in told
    assert set(fit.points["group"]) == {"Grouper"}


def test_two_fleets_indices_have_a_scale_each():
    indices = [
        rows("relative_biomass", x, YEARS[:5], group="Shrimp", series="CPUE", fleet=name)
        for name, x in (("Trawl", 1.0), ("Survey boat", 500.0))
    ]
    assert unfitted(*indices)[0].summary["sum_of_squares"].max() == approx(0, abs=1e-12)


def test_doubtful_series_are_warned_of():
    assert unfitted(rows("biomass", 3.0, YEARS[:5], group="Sardine"))[1] == ""
    assert "(1,000 times)" in unfitted(rows("biomass", 3500.0, YEARS[:5], group="Sardine"))[1]
    assert "(1,200 times)" in unfitted(rows("effort", 1200.0, YEARS[:5], fleet="Trawl"))[1]
    twice = [rows("effort", 1.0, YEARS[:5], fleet="Trawl", series=name) for name in "AB"]
    assert "the last one is used" in unfitted(*twice)[1]
    dated = ecobox.balance(BAY.model.replace(year=1983))
    assert "describes 1983" in unfitted(web=dated)[1]
    assert unfitted(web=dated, start_year=1981)[1] == ""


def test_a_mistyped_year_and_too_long_a_holdout_are_named():
    survey = rows("biomass", 1.0, [2009, 201, 2011], group="Grouper", series="Dives")
    assert 'series "Dives": it has the year 201,' in problems_of(ecobox.fit, BAY, survey)[0]
    survey["year"] = [2009, 2010, 2011]
    assert "holdout is 3" in problems_of(ecobox.fit, BAY, survey, holdout=3)[0]


def test_fitting_again_does_not_repeat_the_drivers():
    effort = rows("effort", 1.5, YEARS[:5], fleet="Trawl")
    assert len(unfitted(effort, scenario=unfitted(effort)[0].scenario)[0].scenario.changes) == 1


def test_anomaly_cannot_be_none():
    series = rows("biomass", 1.0, group="Grouper")
    assert "anomaly is None" in problems_of(ecobox.fit, BAY, series, anomaly=None)[0]


def test_a_large_count_is_limited_by_the_observations():
    series = rows("biomass", [0.8, 0.9, 1.0], YEARS[:3], group="Grouper")
    with pytest.warns(ecobox.InputWarning, match="3 observations are enough to fit only 1"):
        assert len(ecobox.fit(BAY, series, count=99, holdout=0).parameters) == 1


def test_catches_from_two_sources_continue_each_other():
    late = rows("catch", [0.1, 0.1], YEARS[2:4], group="Grouper", series="logbooks")
    early = rows("catch", [0.2, 0.2], YEARS[:2], group="Grouper", series="markets")
    series = pd.concat([late, early, rows("biomass", 0.8, YEARS[:4], group="Grouper")])
    run = ecobox.fit(BAY, series, count=0, holdout=0).run
    assert list(run.catch["Grouper"]) == approx([0.2, 0.2, 0.1, 0.1], rel=1e-3)
