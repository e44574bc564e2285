import pickle

import pandas as pd
import pytest

import ecobox
from tests.support import problems_of


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"from_year": 3}, "this entry changes nothing"),
        ({"efort": 2}, 'Did you mean "effort"?'),
        ({"effort": 2, "year": 3}, 'Did you mean "from_year"?'),
        ({"effort": -1}, "it cannot be negative"),
        ({"effort": "0,5"}, "is the text"),
        ({"effort": True}, "write one number"),
        ({"effort": [1, "x"]}, "number 2"),
        ({"effort": []}, "has no number"),
        ({"effort": {"file": "a.csv"}}, "pass a pandas Series"),
        ({"effort": 2, "group": "Cod"}, "use selectivity"),
        ({"f": 0.2}, "needs a group"),
        ({"f": 0.2, "catch": 1, "group": "Cod"}, "keep one"),
        ({"discard_share": 20}, "0.2 for 20%"),
        ({"closed": "yes"}, "true or false"),
        ({"closed": True, "months": [0]}, "from 1 to 12"),
        ({"closed": True, "ramp_years": 3}, "cannot have ramp_years"),
        ({"effort": 2, "from_year": 5, "to_year": 4}, "before from_year"),
        ({"effort": 2, "from_year": 0}, "numbered from 1 to 50"),
        ({"effort": 2, "fleet": []}, "empty list"),
        ({"group": "Cod", "harvest_rule": {"f": 1, "limit": 1, "trigger": 0.5}}, "above its"),
        ({"group": "Cod", "harvest_rule": {"f": 1}}, "trigger is missing"),
        ("effort", "is not a table; write keys"),
    ],
)
def test_a_faulty_change_is_named_with_its_fix(change, message):
    (problem,) = problems_of(ecobox.Scenario, changes=[{"effort": 1}, change])
    assert problem.startswith("change 2: ")
    assert message in problem


def test_every_fault_is_reported_at_once():
    problems = problems_of(
        ecobox.Scenario,
        effort=2,
        dynamics={"preset": "EwE", "groups": {"Cod": {"vulnerability": 0.5}}},
        alternatives={"baseline": [{"effort": -1}]},
    )
    expected = [
        "[[changes]]",
        "at least 1",
        'Did you mean "ewe"',
        "is reserved for",
        'of "baseline"',
    ]
    assert [text in problem for text, problem in zip(expected, problems, strict=True)] == [True] * 5


def test_limits():
    assert "1,000" in problems_of(ecobox.Scenario, years=10**5)[0]
    assert "5,000" in problems_of(ecobox.Scenario, changes=[{"effort": 1}] * 5001)[0]


def test_series_from_pandas_keep_their_dates():
    months = pd.Series([1.0, 2.0], pd.to_datetime(["2020-02-01", "2020-04-01"]))
    scenario = ecobox.Scenario(start_year=2020, changes=[{"effort": months}])
    series = scenario.changes[0].effort
    assert (series.start_year, series.per) == (2020, "month")
    assert str(series.values) == "(nan, 1.0, nan, 2.0)"
    assert ecobox.Scenario(**scenario.to_dict()) == scenario
    assert str(pickle.loads(pickle.dumps(scenario)).to_dict()) == str(scenario.to_dict())
