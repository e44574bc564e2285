import json
from pathlib import Path

import ecobox
from tests.io.grids.test_grids import BASIC, DIET
from tests.support import DATA, chain


def read_account(cli, *arguments):
    result = cli("inspect", *arguments, "--format", "json")
    return result, {row["name"]: row for row in json.loads(result.out)}


def write_grids(landings):
    Path("m").mkdir()
    for name, text in {"Basic input": BASIC, "Diet": DIET, "Landings": landings}.items():
        Path("m", f"{name}.csv").write_text(text, encoding="utf-8")


def test_grids_with_a_conversion_a_total_and_a_spare_column(cli):
    write_grids("Group,Trawl (kg/ha),Remarks\nCod,4,good year\nSum,4,\n")
    result, account = read_account(cli, "m")
    assert (result.status, account["Landings.csv"]["meaning"]) == (0, "Landings (1 row)")
    column = account["Trawl (kg/ha)"]
    assert [column[key] for key in ("meaning", "unit", "conversion")] == [
        "Landings of Trawl",
        "kg/ha",
        "× 0.1 to t/km²/year",
    ]
    assert [name for name, row in account.items() if not row["is_read"]] == [
        "Remarks",
        "line 3 Sum",
    ]
    assert "`ecobox inspect m`" in cli("balance", "m").err


def test_the_account_of_a_file_that_is_refused(cli):
    write_grids("Group,Trawl (t)\nCod,48\n")
    result = cli("inspect", "m")
    assert (result.status, "Diet of Shrimp" in result.out, "area_km2" in result.err) == (
        2,
        True,
        True,
    )


def test_a_workbook_names_each_sheet_and_is_clean(cli):
    ecobox.save(chain(), "m.xlsx")
    result, account = read_account(cli, "m.xlsx")
    assert (result.err, account["m.xlsx [Basic input]"]["part"]) == ("", "sheet")
    assert account["Chain"]["meaning"] == "4 groups, 1 fleet, with biomass in t/km²"


def test_field_data_are_recognised_or_read_for_a_method(cli):
    Path("fish.csv").write_text("weight (lb),count\n1,10\n2,5\n")
    assert read_account(cli, "fish.csv")[1]["weight (lb)"]["conversion"] == "× 453.592 to g"
    assert not read_account(cli, "fish.csv", "--method", "lorenzen1996")[1]["count"]["is_read"]


def test_a_scenario_shows_its_series_and_its_model(cli):
    result, account = read_account(cli, ecobox.example_path("poor_years"))
    assert (result.status, result.err) == (0, "")
    assert {"poor_years.toml", "plankton.csv", "production"} <= account.keys()


def test_time_series_and_a_yield_study(cli):
    bay = ecobox.example_path("bay")
    result, account = read_account(cli, bay.parent / "data" / "bay_history.csv", "--model", bay)
    assert (result.err, account["value"]["is_read"]) == ("", True)
    assert read_account(cli, ecobox.example_path("java_sea"))[1]["effort"]["meaning"] == "effort"


def test_an_ewe_file_lists_its_tables_and_columns(cli):
    account = read_account(cli, DATA / "pond.eiixml")[1]
    assert (account["EcopathGroup"]["part"], account["EcopathGroup"]["is_read"]) == ("table", True)
    assert "P/B" in account["EcopathGroup.ProdBiom"]["meaning"]


def test_series_for_fitting_ask_for_their_model(cli):
    Path("s.csv").write_text("year,group,type,value\n2001,Cod,biomass,2\n2001,Cod,catch,1\n")
    result = cli("inspect", "s.csv")
    assert (result.status, "--model" in result.err, "repeats" in result.err) == (2, True, False)


def test_an_empty_file_gets_no_advice_about_options(cli):
    Path("empty.csv").touch()
    result = cli("inspect", "empty.csv")
    assert (result.status, "--method" in result.err) == (2, False)
