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
    with pytest.warns(ecobox.InputWarning, match="not (used|read)"):
        assert [row[6] for row in read(text)] == [2]


def test_landings_gain_the_models_dead_discards(tmp_path):
    fleet = {"landings": {"Cod": 0.4}, "discards": {"Cod": 0.2}, "discard_mortality": {"Cod": 0.5}}
    (tmp_path / "s.csv").write_text("type,group,year,value\nlandings,Cod,2000,0.8\n")
    with pytest.warns(ecobox.InputWarning, match="multiplied by 1.25"):
        series = ecobox.load_series(tmp_path / "s.csv", chain({"Trawl": fleet}))
    assert series[["type", "value"]].to_numpy().tolist() == [["catch", pytest.approx(1.0)]]


RPATH = "Year,Group,Type,Stdev,SE,Value,Scale,Source\n"


def test_rpaths_biomass_file_has_a_series_for_each_source(read):
    text = RPATH + "2000,Cod,NA,1,1,300,0.01,net\n2000,Cod,,1,1,7,-1,sonar\n"
    text += "2000,Cod,absolute,1,1,4,0.5,dive\n2000,Eel,NA,1,1,4,1,net\n"
    with pytest.warns(ecobox.InputWarning) as caught:
        assert [(row[0], row[1], row[6]) for row in read(text)] == [
            ("net", "relative_biomass", 3),
            ("sonar", "relative_biomass", 7),
            ("dive", "biomass", 2),
        ]
    errors, group = (str(warning.message) for warning in caught)
    assert ('"Stdev" and "SE"' in errors, 'for "Eel" were not read' in group) == (True, True)
    assert group.endswith("series.csv --model MODEL`.")


@pytest.mark.parametrize(
    ("file", "heading", "kind", "told"),
    [
        ("a.csv", "", "catch", "catches, because it has no column named Source"),
        ("a.csv", "Source", "relative_biomass", "indices, because it has a column named Source"),
        ("bay_catch.csv", "Source", "catch", "catches, because its name"),
        ("bay_biomass.csv", "", "relative_biomass", "indices, because its name"),
    ],
)
def test_an_rpath_file_without_types_says_how_it_was_taken(tmp_path, file, heading, kind, told):
    (tmp_path / file).write_text(f",Group,Year,Value,Stdev,Scale,{heading}\n1,Cod,2000,4,NA,0.1,\n")
    with pytest.warns(ecobox.InputWarning, match=told):
        series = ecobox.load_series(tmp_path / file, chain())
    assert series[["type", "value"]].to_numpy().tolist() == [[kind, 0.4]]


def test_an_empty_type_is_not_an_index_in_other_files(read):
    text = "year,type,group,value\n2000,catch,Cod,1\n2001,,Cod,2\n"
    assert 'line 3, column "type" is empty' in problems_of(read, text)[0]


def test_unnamed_surveys_in_two_files_stay_apart_and_named_ones_join(tmp_path):
    for file, year in (("a.csv", 2000), ("b.csv", 2001)):
        text = f"year,type,group,value,source\n{year},index,Cod,1,\n{year},index,Cod,1,net\n"
        (tmp_path / file).write_text(text)
    names = ecobox.load_series(tmp_path, chain())["series"].tolist()
    assert names == ["Cod relative biomass (a.csv)", "net", "Cod relative biomass (b.csv)", "net"]


def grid(target, interval, *years):
    head = f'Index,1,2,\nImage,,,\nName,Net,Thrown,\nWeight,2,1,\nTarget,"{target}",1: Trawl,\n'
    head += '"2nd target",,1: Cod,\nType,"Relative biomass (reference) (0)",Discarded (10),\n'
    rows = "".join(f"{year},4,0.5,\n" for year in years)
    return f"{head}Interval,{interval},{interval},\n{rows},,,\n"


def test_ewes_exported_grid(read):
    assert read(grid("2: Shrimp", "Annual", 2001)) == [
        ["Net", "relative_biomass", "Shrimp", "", 2001, 0, 4, 2],
        ["Thrown", "discard_share", "Cod", "Trawl", 2001, 0, 0.5, 1],
    ]


@pytest.mark.parametrize(
    "labels",
    [
        "2001 Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec 2002",
        "2001 févr. mars avr. mai juin juil. août sept. oct. nov. déc. 2002",
        "2001 " * 12 + "2002",
        " ".join(f"2001-{month}" for month in range(1, 13)) + " 2002-01",
    ],
)
def test_a_monthly_grid(read, labels):
    rows = read(grid("2: Shrimp", "Monthly", *labels.split()))
    assert [row[4:6] for row in rows[:13]] == [[2001, m] for m in range(1, 13)] + [[2002, 1]]


def test_a_targets_name_wins_over_its_number(read):
    with pytest.warns(ecobox.InputWarning, match='"Shrimp" is group number 2'):
        assert read(grid("1: Shrimp", "Annual", 2001))[0][2] == "Shrimp"
    assert "no group of that name" in problems_of(read, grid("1: Eel", "Annual", 2001))[0]


def test_a_grid_whose_types_are_refined_by_usage_and_scaling(read):
    text = "Index,1,2,3\nImage,,,\nName,A,B,C\nType,Biomass,Catch,Fishing effort\n"
    text += "Usage,Reference,Forcing,Forcing\nScaling,Relative,Absolute,Relative\nWeight,1,1,1\n"
    text += "Target,1: Cod,1: Cod,\n2nd target,,,\nInterval,Annual,Annual,Annual\n2001,1,2,3\n"
    assert [row[1:4] for row in read(text)] == [
        ["relative_biomass", "Cod", ""],
        ["forced_catch", "Cod", ""],
        ["effort", "", ""],
    ]
