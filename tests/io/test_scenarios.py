import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import ecobox
from ecobox.io.examples import list_examples
from ecobox.io.toml.recognition import is_scenario
from tests.support import allow_warnings, chain, in_corpus, problems_of

FLEETS = {"Trawl": {"landings": {"Cod": 0.3}}, "Long line": {"landings": {"Cod": 0.1}}}


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ecobox.save(chain(FLEETS), "chain.toml")


def scenario_with(change, csv):
    Path("series.csv").write_text(csv, encoding="utf-8")
    head = 'model = "chain.toml"\nstart_year = 2000\nyears = 2\n[[changes]]\n'
    Path("plan.toml").write_text(head + change, encoding="utf-8")
    return ecobox.load_scenario("plan.toml")


def efforts(change, csv):
    run = ecobox.simulate(ecobox.balance(chain(FLEETS)), scenario_with(change, csv))
    return run.effort.to_numpy().T.tolist()


FROM_FILE = 'effort = { file = "series.csv" }'


@pytest.mark.parametrize(
    ("change", "csv", "expected"),
    [
        (FROM_FILE, "year,Trawl,Long line\n2000,2,3\n2001,0.5,0\n", [[2, 0.5], [3, 0]]),
        (FROM_FILE, "Effort\n\nYear;TRAWL (relative)\n2001;0,5\n2000;2\n", [[2, 0.5], [1, 1]]),
        (FROM_FILE, "year,effort\n1999,9\n2000,2\n2001,3\n", [[2, 3], [2, 3]]),
        (FROM_FILE, "year,fleet,value\n2000,Trawl,2\n2001,Trawl,3\n", [[2, 3], [1, 1]]),
        (FROM_FILE, "date,Trawl\n2000-01-01,2\n2001-01-01,3\n", [[2, 3], [1, 1]]),
        (FROM_FILE, "Year,Trawl effort\n,relative\n2000/01,2\n2001/02,3\n", [[2, 3], [1, 1]]),
        (FROM_FILE, "Fleet,2000,2001\nTrawl,2,3\nTotal,2,3\n", [[2, 3], [1, 1]]),
        (FROM_FILE, "Date,Trawl\n36526,2\n36892,3\n", [[2, 3], [1, 1]]),
        *(
            (FROM_FILE, "Month,Trawl\n{},1\n{},3\n{},0\n".format(*dates), [[2, 0], [1, 1]])
            for dates in (
                ("Jan-00", "Jul-00", "Jan-01"),
                ("15/01/2000", "15/07/2000", "15/01/2001"),
                ("1/1/2000", "7/1/2000", "1/1/2001"),
                ("1 Jan 2000", "1 July 2000", "1 Jan 2001"),
                ("2000.0", "2000.5", "2001.0"),
            )
        ),
        ('effort = "series.csv"\nfleet = "Trawl"', "year,x\n2001,3\n", [[1, 3], [1, 1]]),
        (
            'fleet = "Trawl"\neffort = { file = "series.csv", column = "days", '
            "relative_to_year = 2000 }",
            "year,boats,days\n2000,5,400\n2001,6,600\n",
            [[1, 1.5], [1, 1]],
        ),
        (
            FROM_FILE,
            "year,month,Trawl\n"
            + "".join(f"{2000 + m // 12},{m % 12 + 1},{m}\n" for m in range(24)),
            [[5.5, 17.5], [1, 1]],
        ),
        (
            FROM_FILE,
            "month,Trawl\n" + "".join(f"{m},{m % 2}\n" for m in range(1, 13)),
            [[0.5, 0.5], [1, 1]],
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*last value is kept")
def test_series_as_people_save_them(change, csv, expected):
    assert efforts(change, csv) == [approx(row) for row in expected]


@pytest.mark.parametrize(
    ("change", "csv", "message"),
    [
        (FROM_FILE, "Trawl\n1\n2\n", "a column named year"),
        (FROM_FILE, "year,Trawl\n2000,1\n2000,2\n", "line 3 repeats"),
        (FROM_FILE, "year,Trawl\n2000,1\n2001,lots\n", 'line 3, column "Trawl" holds "lots"'),
        (FROM_FILE, "year,Trawl\n2000,1\n,2\n", 'line 3, column "year" is empty'),
        (FROM_FILE, "year,Trawl\n2000,-0.1\n", "is negative"),
        (FROM_FILE, "year,a,b\n2000,1,2\n", '"b" is named after a fleet'),
        (FROM_FILE + '\nfleet = "Trawl"', "year,Long line\n2000,1\n", "may be meant for"),
        (FROM_FILE, "year,Trawll\n2000,1\n", 'may be meant for the fleet "Trawl"'),
        (FROM_FILE, "year;Trawl\n2000;1.200\n2001;950\n", "could mean 1200"),
        (FROM_FILE, "date,Trawl\n1/2/2000,1\n3/4/2000,1\n", "which number is the month"),
        ('effort = { file = "series.csv", column = "day" }', "year,days\n2000,1\n", '"days"?'),
        ('effort = { file = "serie.csv" }', "", 'Did you mean "series.csv"?'),
    ],
)
def test_a_faulty_series_is_named_with_its_change(change, csv, message):
    (problem,) = problems_of(scenario_with, change, csv)
    assert (".csv: change 1: " in problem, message in problem) == (True, True)


def test_doubtful_series_are_warned_of():
    with pytest.warns(ecobox.InputWarning, match="add relative_to_year"):
        scenario_with(FROM_FILE, "year,Trawl\n2000,400\n")
    with pytest.warns(ecobox.InputWarning, match="sets effort for every fleet"):
        scenario_with(FROM_FILE, "year,boats\n2000,1\n")
    with pytest.warns(ecobox.InputWarning, match='"Longlin" .* not named after a fleet'):
        scenario_with(FROM_FILE, "year,Trawl,Longlin\n2000,1,2\n")


def test_a_change_keeps_its_number_after_one_that_a_file_multiplied():
    change = FROM_FILE + '\n[[changes]]\nfleet = "Seine"\neffort = 2'
    (problem,) = problems_of(efforts, change, "year,Trawl,Long line\n2000,1,1\n2001,1,1\n")
    assert problem.startswith('plan.toml: change 2: "Seine" is not a fleet')


@pytest.mark.parametrize("path", [p for p in list_examples().values() if is_scenario(p)], ids=str)
def test_a_saved_scenario_opens_as_it_was(path):
    scenario = ecobox.load_scenario(path)
    ecobox.save(scenario, "elsewhere/copy.toml")
    copy = ecobox.load_scenario("elsewhere/copy.toml")
    assert Path(copy.model).samefile(scenario.model)
    assert copy.replace(model="") == scenario.replace(model="")


def test_gaps_odd_names_and_an_empty_alternative_are_saved():
    alternatives = {'a "b".c': [{"group": "é]", "biomass": [1, None, 2]}], "As now": []}
    scenario = ecobox.Scenario(alternatives=alternatives, dynamics={"max_relative_qb": np.inf})
    ecobox.save(scenario, "plan.toml")
    assert ecobox.load_scenario("plan.toml") == scenario


def test_models_and_scenarios_are_not_taken_for_each_other():
    scenario = scenario_with("effort = 2", "")
    assert "this is a scenario" in problems_of(ecobox.load, "plan.toml")[0]
    assert "holds no scenario" in problems_of(ecobox.load_scenario, "chain.toml")[0]
    assert (
        "not a scenario, so it was not replaced"
        in problems_of(ecobox.save, scenario, "chain.toml")[0]
    )
    assert (ecobox.load(".").name, ecobox.load_scenario(".").years) == ("Chain", 2)


ECOSIM = {
    "EcopathGroup": "GroupID,GroupName,Type,Biomass,ProdBiom,ConsBiom|"
    "1,Cod,0,2,0.5,3|2,Shrimp,0,5,2,10|3,Algae,1,2,50,0|4,Mud,2,20,0,0",
    "EcopathDietComp": "PredID,PreyID,Diet|1,2,1|2,3,0.8|2,4,0.2",
    "EcopathFleet": "FleetID,FleetName|1,Trawl",
    "EcopathCatch": "GroupID,FleetID,Landing|1,1,0.4",
    "EcosimScenario": "ScenarioID,ScenarioName,TotalTime,NutForcingShapeID,UseVarPQ|"
    "1,Plain,5,0,0|2,Rich,3,23,1",
    # Ecosim's own numbers run against Ecopath's.
    "EcosimScenarioGroup": "ScenarioID,GroupID,EcopathGroupID,FtimeAdjust,Pbmaxs,CmCo|"
    "2,4,1,0,9,1000|2,3,2,0.5,2,4|2,2,3,0,3,1000|2,1,4,0.5,2,1000|1,5,1,0.5,2,1000",
    "EcosimScenarioForcingMatrix": "ScenarioID,PredID,PreyID,vulnerability|"
    "2,4,3,7|2,3,2,1.5|2,3,1,0|2,3,4,99",
    "EcosimScenarioFleet": "ScenarioID,EcopathFleetID,FishRateShapeID|2,1,20",
    "EcosimScenarioPredPreyShape": "ScenarioID,PredID,PreyID,ShapeID,FunctionType|"
    "2,2,2,21,6|2,2,2,23,1|2,4,3,23,1|2,3,2,22,1|2,3,1,23,2",
    "EcosimShape": "ShapeID,IsSeasonal|21,1",
    "EcosimShapeFishRate": "ShapeID,zScale|20," + "1 " * 12 + "2",
    "EcosimShapeTime": "ShapeID,Title,zScale|21,Bloom,1 1 2 1|23,Warming,1.5",
}


def test_a_stored_ecosim_scenario_is_imported_and_what_is_lacking_is_named():
    with closing(sqlite3.connect("pond.ewesqlite")) as database, database:
        for table, text in ECOSIM.items():
            columns, *rows = text.split("|")
            database.execute(f"CREATE TABLE {table} ({columns})")
            marks = ",".join("?" * len(columns.split(",")))
            database.executemany(
                f"INSERT INTO {table} VALUES ({marks})", [r.split(",") for r in rows]
            )
    with pytest.warns(ecobox.InputWarning) as caught:
        scenario = ecobox.load_scenario("pond.ewesqlite", "Rich")
    notes = [str(warning.message).split(" For details")[0] for warning in caught]
    assert [note.split(" without ")[1] for note in notes] == [
        'the mediation of "Shrimp" eating "Algae".',
        'the forcing function "Warming" on the vulnerability of "Shrimp" eating "Mud".',
        "variable P/Q.",
    ]
    fields = scenario.to_dict()
    assert fields["dynamics"]["groups"] == {
        "Cod": {"feeding_time_adjustment": 0, "vulnerability": 7},
        "Shrimp": {"max_relative_qb": 4, "vulnerability": 1.5, "prey_vulnerability": {"Mud": 2}},
        "Algae": {"max_relative_pb": 3},
    }
    bloom = {"values": [1.5, 1.5, 3] + [1.5] * 9, "per": "month", "repeat": True}
    assert fields["changes"] == [
        {"fleet": "Trawl", "effort": {"values": [1, 2, 2]}},
        {"group": "Algae", "production": bloom},
        {"group": "Cod", "prey": "Shrimp", "search_rate": 1.5},
        {"nutrients": 1.5},
    ]
    with pytest.warns(ecobox.InputWarning, match='"Plain" and "Rich". The first is used'):
        assert ecobox.load_scenario("pond.ewesqlite").years == 5
    assert 'Did you mean "Rich"' in problems_of(ecobox.load_scenario, "pond.ewesqlite", "rich")[0]


@allow_warnings
@pytest.mark.parametrize("path", [*in_corpus("access/*db"), *in_corpus("access/*.eiixml")])
def test_ewes_own_scenarios_run(path):
    scenario = ecobox.load_scenario(path)
    run = ecobox.simulate(ecobox.balance(ecobox.load(scenario.model)), scenario)
    assert (scenario.dynamics.preset, np.isfinite(run.biomass).all().all()) == ("ewe", True)
    if "Anchovy" in path.name:  # as the file's time series have them
        assert list(run.effort["Sealers"][:7]) == approx([1, 1, 1, 0.75, 0.5, 0.25, 0])
        assert list(run.effort["Trawlers"][:3]) == approx([1, 1.05, 1.103])
