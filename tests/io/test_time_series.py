from pathlib import Path

import pytest

import ecobox
from tests.support import CORPUS, allow_warnings, chain, problems_of


@pytest.fixture
def read(tmp_path):
    def read(text):
        Path(tmp_path, "series.csv").write_text(text, encoding="utf-8")
        return ecobox.load_series(tmp_path / "series.csv", chain()).to_numpy().tolist()

    return read


def test_ewes_layout(read):
    text = (
        "Title,Survey,Boats,Thrown,Cod Z\nWeight,2,1,1,1\nPool code,2,1,1,1\n"
        "Pool code sec,0,0,1,0\nType,0,FishingEffort,10,5\n1990,4.5,1,0.2,1\n1991,0,0,,1\n"
    )
    with pytest.warns(ecobox.InputWarning, match='series of Z are not used: "Cod Z"'):
        assert read(text) == [
            ["Survey", "relative_biomass", "Shrimp", "", 1990, 0, 4.5, 2],
            ["Boats", "effort", "", "Trawl", 1990, 0, 1, 1],
            ["Boats", "effort", "", "Trawl", 1991, 0, 0, 1],
            ["Thrown", "discard_share", "Cod", "Trawl", 1990, 0, 0.2, 1],
        ]


def test_a_year_that_is_repeated_is_its_months(read):
    rows = read(
        "Name;B\nPool code;1\nType;1\n" + "".join(f"{2000 + m // 12};1,5\n" for m in range(14))
    )
    assert rows[-1] == ["B", "biomass", "Cod", "", 2001, 2, 1.5, 1]


def test_long_form(read):
    text = "Series,Type,Year,Group,Value,Scale\ns,absolute,1990,cod,300,0.01\n"
    text += "s,index,1991,Cod,NA,1\n,Effort,1990,Trawl,2,\n"
    assert read(text) == [
        ["s", "biomass", "Cod", "", 1990, 0, 3, 1],
        ["Trawl effort", "effort", "", "Trawl", 1990, 0, 2, 1],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Name,B\nPool code,9\nType,0\n1990,1\n", "numbered 1 to 4"),
        ("Name,B\nPool code,1\nType,Z\n1990,1\n", "Write EwE's code"),
        ("Name,B\nPool code,1\nType,0\n1990,many\n", 'line 4, column "B" holds "many"'),
        ("year,group,value\n1990,Cod,1\n", "no column named type"),
        ("year,Cod\n1990,1\n", "year, group, type and value"),
    ],
)
def test_faults(read, text, message):
    (problem,) = problems_of(read, text)
    assert ("series.csv" in problem, message in problem) == (True, True)


@allow_warnings
@pytest.mark.corpus
def test_a_database_and_a_csv_file_of_the_same_series_agree():
    path = CORPUS / "access" / "Georgia_Strait.EwEmdb"
    model = ecobox.load(path)
    tables = (
        ecobox.load_series(path, model, "Georgia"),
        ecobox.load_series(path.with_name("Georgia_discards.csv"), model),
    )
    stored, typed = (
        t.query("series == 'Herring spawn biomass'").to_numpy().tolist() for t in tables
    )
    assert stored == typed
    assert stored[0][2:7] == ["A. Herring", "", 1951, 0, 10.095]


def test_years_that_a_spreadsheet_made_dates_are_whole_years(read):
    rows = read("Name,C\nPool code,1\nType,6\n1/1/2000,0.4\n1/1/2001,0.5\n")
    assert [row[4:6] for row in rows] == [[2000, 0], [2001, 0]]


def test_long_form_whose_names_look_like_ewes_rows(read):
    text = "series,type,group,year,month,value\n"
    text += "Fleet 1,effort,Trawl,2000,,1\nDATRAS,index,Cod,2000,6,4\n"
    assert [row[:6] for row in read(text)] == [
        ["Fleet 1", "effort", "", "Trawl", 2000, 0],
        ["DATRAS", "relative_biomass", "Cod", "", 2000, 6],
    ]


@pytest.mark.parametrize(
    "text",
    [
        "type,group,year,value\nZ,Cod,2000,1\nmean weight,Cod,2000,900\nbiomass,Cod,2000,2\n",
        "Name,B,Other\nPool code,1,1\nType,1,\n2000,2,3\n",
    ],
)
def test_what_is_not_used_is_named(read, text):
    with pytest.warns(ecobox.InputWarning, match="not used"):
        assert [row[6] for row in read(text)] == [2]


def test_landings_gain_the_models_dead_discards(tmp_path):
    fleet = {"landings": {"Cod": 0.4}, "discards": {"Cod": 0.2}, "discard_mortality": {"Cod": 0.5}}
    (tmp_path / "s.csv").write_text("type,group,year,value\nlandings,Cod,2000,0.8\n")
    with pytest.warns(ecobox.InputWarning, match="multiplied by 1.25"):
        series = ecobox.load_series(tmp_path / "s.csv", chain({"Trawl": fleet}))
    assert series[["type", "value"]].to_numpy().tolist() == [["catch", pytest.approx(1.0)]]
