"""Units, totals and the account, in the series of a scenario and in those to fit to."""

import random
from pathlib import Path

import pytest
from pytest import approx

import ecobox
from ecobox.errors import collect_warnings
from tests.support import chain, problems_of

FLEETS = {"Trawl": {"landings": {"Cod": 0.3}}, "Seine 50%": {"landings": {"Cod": 0.1}}}
ADULT = {"Cod (adult)": {"biomass": 0.1, "pb": 0.5, "qb": 3, "diet": {"Shrimp": 1}}}
MODEL = chain(FLEETS, {"area_km2": 200}, **ADULT)


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ecobox.save(MODEL, "chain.toml")


def read_changes(quantity, csv, keys="", more=""):
    """Return the values that the table gives, by the fleet or group that they are for."""
    Path("series.csv").write_text(csv, encoding="utf-8")
    change = f'[[changes]]\n{quantity} = {{ file = "series.csv"{keys} }}\n{more}'
    Path("plan.toml").write_text(f'model = "chain.toml"\n{change}', encoding="utf-8")
    changes = ecobox.load_scenario("plan.toml").changes
    return {"".join(c.group + c.fleet): list(getattr(c, c.quantities[0]).values) for c in changes}


def read_values(csv):
    Path("series.csv").write_text(csv, encoding="utf-8")
    return ecobox.load_series("series.csv", MODEL)["value"].tolist()


@pytest.mark.parametrize(
    ("quantity", "csv", "expected"),
    [
        ("catch", "year,Cod (kg/km2)\n1,200\n", {"Cod": [0.2]}),
        ("catch", "year,cod_catch_t\n1,40\n", {"Cod": [0.2]}),
        ("catch", "year,Cod (adult) (t),Cod\n1,40,3\n", {"Cod (adult)": [0.2], "Cod": [3]}),
        ("catch", "year,Cod (adult)\n1,0.2\n", {"Cod (adult)": [0.2]}),
        ("catch", "year,Cod\n,1000 t\n1,0.04\n", {"Cod": [0.2]}),
        ("catch", "year,Cod\nyr,kg\n1,40000\n", {"Cod": [0.2]}),
        ("catch", "Quotas in tonnes by species, 1990-91\nyear,Cod\n1,40\n", {"Cod": [0.2]}),
        ("catch", "Quotas (kg)\nyear,Cod (t)\n1,40\n", {"Cod": [0.2]}),
        ("catch", "year,Cod (kg),Unit\n1,40000,kilograms\n", {"Cod": [0.2]}),
        ("catch", "year,group,value,Unit\n1,Cod,40,t\n2,Cod,300,kg/km2\n", {"Cod": [0.2, 0.3]}),
        ("catch", "year,group,value,Unit\n1,Cod,40,t\n2,Cod,60,\n", {"Cod": [0.2, 0.3]}),
        ("catch", "Group,Unit,2000,2001\nCod,t,40,60\n", {"Cod": [0.2, 0.3]}),
        ("catch", "year,month,Cod (t)\n1,1,40\n1,2,60\n1,Total,100\n", {"Cod": [0.2, 0.3]}),
        ("catch", "year,month,Cod (t/km²/year)\n1,1,2.4\n1,2,3.6\n1,Mean,3\n", {"Cod": [0.2, 0.3]}),
        ("catch", "year,Cod (per month)\n1,0.1\n", {"Cod": [1.2]}),
        ("catch", "year,Cod (t; tonnes),Total (t)\n1,40,40\n", {"Cod": [0.2]}),
        ("biomass", "year,Cod (g/m2)\n1,2\n", {"Cod": [2]}),
        ("f", "year,Cod (/month)\n1,0.01\n", {"Cod": [0.12]}),
        ("discard_share", "year,Cod %\n1,15\n", {"Cod": [0.15]}),
        ("effort", "year,Seine 50%,Trawl (%)\n1,2,120\n", {"Seine 50%": [2], "Trawl": [1.2]}),
        ("effort", "year,Trawl (relative to 1990)\n1,2\n", {"Trawl": [2]}),
        ("effort", "year,Trawl,Seine 50%,Total\n1,2,1,3\n", {"Seine 50%": [1], "Trawl": [2]}),
        ("effort", "year,fleet,value\n1,Trawl,2\n1,All fleets,2\n", {"Trawl": [2]}),
    ],
)
def test_a_stated_unit_is_converted_without_a_warning(quantity, csv, expected):
    assert read_changes(quantity, csv) == {name: approx(own) for name, own in expected.items()}


@pytest.mark.parametrize(
    ("quantity", "csv", "message"),
    [
        ("effort", "year,Trawl (1000 days)\n1,12\n", "Add relative_to_year"),
        ("effort", "year,Trawl_days\n1,12\n", "Add relative_to_year"),
        ("effort", "year,Trawl (thousands)\n1,12\n", "Add relative_to_year"),
        ("effort", "year,Trawl (number)\n1,12\n", "Add relative_to_year"),
        ("effort", "Effort (kW days)\nyear,Trawl\n1,12\n", "Add relative_to_year"),
        ("effort", "year,Trawl,unit\n1,12,boats\n", "Add relative_to_year"),
        ("catch", "year,Cod (boxes)\n1,12\n", "not a unit that ecobox knows"),
        ("catch", "year,Cod,Unit\n1,12,boxes\n", 'is in "boxes"'),
        ("biomass", "year,Cod (%)\n1,12\n", "cannot be converted"),
        ("f", "year,Cod (t)\n1,12\n", "cannot be converted"),
    ],
)
def test_a_unit_that_does_not_fit_is_refused(quantity, csv, message):
    (problem,) = problems_of(read_changes, quantity, csv)
    assert ('column "' in problem, message in problem) == (True, True)


def test_tonnes_need_an_area():
    Path("chain.toml").unlink()
    ecobox.save(chain(), "chain.toml")
    assert "area_km2" in problems_of(read_changes, "catch", "year,Cod (t)\n1,40\n")[0]


def test_a_base_year_makes_any_unit_harmless():
    csv = "year,Trawl (1000 days)\n1,12\n2,18\n"
    assert read_changes("effort", csv, ", relative_to_year = 1") == {"Trawl": approx([1, 1.5])}


def test_columns_that_were_passed_over_or_that_another_change_uses_are_expected():
    csv = "year,low (t),high (t)\n1,40,60\n"
    assert read_changes("catch", csv, ', column = "high"', 'group = "Cod"') == {"Cod": [0.3]}
    other = '[[changes]]\ncatch = { file = "series.csv" }'
    assert read_changes("effort", "year,Trawl,Cod\n1,2,3\n", more=other) == {
        "Trawl": [2],
        "Cod": [3],
    }
    with pytest.warns(ecobox.InputWarning, match='"Cod" of series.csv was not read'):
        read_changes("effort", "year,Trawl,Cod\n1,2,3\n")


def test_a_year_cannot_have_both_months_and_a_value_of_its_own():
    csv = "year,month,Cod\n1,1,0.11\n1,2,0.23\n1,,0.9\n"
    assert "for that whole year" in problems_of(read_changes, "catch", csv)[0]


@pytest.mark.parametrize(
    ("csv", "expected"),
    [
        ("year,type,group,value (t)\n1,biomass,Cod,400\n1,index,Cod,7\n", [2, 7]),
        ("year,type,group,value\n1,catch (t),Cod,40\n1,catch,Cod (adult),3\n", [0.2, 3]),
        ("year,type,group,value,unit\n1,index,Cod,7,kg/tow\n1,discard_share,Cod,5,%\n", [7, 0.05]),
        ("year,type,group,value,unit\n1,index,Cod,7,kg\n2,index,Cod,2,t\n", [7, 2000]),
        ("year,type,group,value (t),scale\n1,catch,Cod,40,0.005\n", [0.2]),
        ("year,type,group,fleet,value\n1,catch,Cod,Trawl,3\n1,catch,Cod,Total,3\n", [3]),
        ("Name,Cod catch (t),N (5 t each)\nPool code,1,1\nType,6,1\n1,40,3\n", [0.2, 3]),
    ],
)
def test_series_to_fit_are_converted_without_a_warning(csv, expected):
    assert read_values(csv) == approx(expected)


@pytest.mark.parametrize(
    ("csv", "message"),
    [
        ("year,type,fleet,value (days)\n1,effort,Trawl,9\n", "relative to the Ecopath baseline"),
        ("Name,Trawl (1000 days)\nPool code,1\nType,3\n1,9\n", "relative to the Ecopath baseline"),
        ("year,type,group,value (t),scale\n1,catch,Cod,40,1000\n", "a unit and a scale"),
    ],
)
def test_series_to_fit_in_a_doubtful_unit_are_refused(csv, message):
    assert message in problems_of(read_values, csv)[0]


# How many of each unit make 1 t/km² in 200 km².
UNITS = {"t/km²": 1, "kg km-2": 1e3, "g/m2": 1, "kg/ha": 10, "tonnes": 200, "'000 t": 0.2}
UNITS |= {"kg": 2e5, "lb": 2e5 / 0.45359237}
LAYOUTS = {
    "heading": ("year,Cod ({unit})", "{year},{value}"),
    "row of units": ("year,Cod\nUnit,{unit}", "{year},{value}"),
    "title": ("Catches ({unit})\nyear,Cod", "{year},{value}"),
    "column of units": ("year,group,value,Unit", "{year},Cod,{value},{unit}"),
    "fit: heading": ("type,year,group,value [{unit}]", "catch,{year},Cod,{value}"),
    "fit: column of units": ("year,type,group,value,units", "{year},catch,Cod,{value},{unit}"),
    "fit: EwE": ("Name,Cod catch ({unit})\nPool code,1\nType,6", "{year},{value}"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_other_units_and_a_row_of_totals_change_nothing(layout):
    rng, (header, line) = random.Random(layout), LAYOUTS[layout]
    for unit, factor in UNITS.items():
        catches = [rng.uniform(0.1, 0.9) for _ in range(rng.randint(3, 8))]
        stated = [(1990 + i, catch * factor) for i, catch in enumerate(catches)]
        total = sum(catches) * factor / rng.choice([1, len(catches)])
        label = rng.choice(["", "Total", "Mean", "Gesamt", "1990s average"])
        lines = [line.format(year=y, value=v, unit=unit) for y, v in [*stated, (label, total)]]
        csv = "\n".join([header.format(unit=unit), *lines])
        with collect_warnings():
            found = read_values(csv) if "fit" in layout else read_changes("catch", csv)["Cod"]
        assert found == approx(catches, rel=1e-9), csv
