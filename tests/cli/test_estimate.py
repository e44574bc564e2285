import io
import json
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import ecobox
from ecobox.estimators.registry import METHODS

DATA = ecobox.example_path().parent / "data"


@pytest.mark.parametrize(
    ("call", "value"),
    [
        ("palomares1989 w_inf=1000 temperature=20 aspect_ratio=1.5", 5.847),
        ("lorenzen1996 weight=1000", 0.4103),
        ("pauly1986 k=0.24 z=0.64 beta=0.136", 2.774),
        (
            "catch_curve length=13.5,14.5,15.5,16.5,17.5 count=613,493,278,93,73 l_inf=23.1 k=.59",
            3.191,
        ),
    ],
)
def test_one_estimate(cli, call, value):
    result = json.loads(cli("estimate", *call.split(), "--format", "json").out)
    assert (result["value"], result["unit"]) == (approx(value, rel=2e-4), "per year")
    assert str(value) in cli("estimate", *call.split()).out
    row = pd.read_csv(io.StringIO(cli("estimate", *call.split(), "--format", "csv").out))
    assert row.loc[0, "value"] == approx(value, rel=2e-4)


def test_the_list_has_every_method_with_its_inputs(cli):
    listing = cli("estimate").out
    assert all(f"  {name}  " in listing for name in METHODS)
    assert "w_inf temperature aspect_ratio [herbivore]" in listing
    assert "asymptotic weight (g)" in cli("estimate", "palomares1989", "--list").out


def words_of(text):
    return " ".join(text.split())


@pytest.mark.parametrize("target", [[], ["qb"], ["palomares1998_z"]])
def test_the_list_shows_the_equation_with_the_base_of_its_logarithms(cli, target):
    assert (
        "log10(Q/B) = 5.847 + 0.280 * log10(z) - 0.152 * log10(w_inf) "
        "- 1.360 * 1000 / (temperature + 273.15) + 0.062 * aspect_ratio "
        "+ 0.510 * herbivore + 0.390 * detritivore"
    ) in words_of(cli("estimate", *target, "--list").out)


def test_every_equation_is_listed(cli):
    listing = words_of(cli("estimate", "--list").out)
    for name, method in METHODS.items():
        equation = words_of(method.description.equation)
        assert equation in listing
        assert equation in words_of(cli("estimate", name, "--list").out)


def test_a_quantity_gives_every_method_that_the_inputs_allow(cli):
    rows = json.loads(cli("estimate", "m", "t_max=20", "weight=1000", "--format", "json").out)
    assert {row["method"] for row in rows} == {
        "lorenzen1996",
        "then2015",
        "hoenig1983",
        "hamel2022",
    }


def test_species_in_and_a_table_out(cli):
    Path("fish.csv").write_text("Name;W∞ (kg);Aspect ratio\n=Cod;1,0;1,5\n", encoding="utf-16")
    result = cli("estimate", "qb", "--species", "fish.csv", "temperature=20", "--format", "csv")
    row = pd.read_csv(io.StringIO(result.out)).iloc[0]
    assert (row["Name"], row["palomares1989"]) == ("'=Cod", approx(5.84734))


@pytest.mark.parametrize(
    ("call", "text"),
    [
        (["fit_stomach_cycle", f"data={DATA / 'ponyfish_stomachs.csv'}"], "Stomach content (g)"),
        (["fit_conversion", f"data={DATA / 'hind_feeding.csv'}"], "W/3,425"),
        (["fit_conversion_power_law", f"data={DATA / 'hind_feeding.csv'}"], "Experiments"),
        (["catch_curve", f"data={DATA / 'bream_lengths.csv'}", "l_inf=28", "k=0.7"], "Left out"),
        (["pauly1986_sensitivity", "k=0.24", "z=0.64", "beta=0.136"], "Change in Q/B (%)"),
        (
            ["fit_rations", "weight=9", "daily_ration=1", "w_inf=40", "k=1"],
            "Ration (body weights per year)",
        ),
        (["lorenzen1996_curve"], "W^-0.288"),
    ],
)
def test_plots(cli, call, text):
    assert cli("estimate", *call, "--plot", "fit.svg").status == 0
    assert text in Path("fit.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("palomares1989", "mean temperature of the habitat"),
        ("lorenzen weight=3", 'Did you mean "lorenzen1996"?'),
        ("lorenzen1996 weight=1,5", "with a decimal point"),
        ("lorenzen1996 weight=heavy", 'weight is "heavy"'),
        ("lorenzen1996 weight = 3", "with no spaces"),
        ("m weight=3,4", "lorenzen1996 needs single numbers"),
        ("m wieght=3", 'Did you mean "weight"?'),
        ("then2015 t_max=3 --plot x.png", "has no plot"),
        ("then2015 data=x.csv", "a data file cannot be used with"),
        ("fit_conversion data=absent.csv", "no such file"),
    ],
)
def test_mistakes_are_status_2(cli, call, expected):
    result = cli("estimate", *call.split())
    assert (result.status, result.out) == (2, "")
    assert expected in result.err


def test_a_box_model_converts_and_never_over_itself(cli):
    cli("new", ".", "--example", "pauly1981")
    assert cli("convert", "pauly1981.toml", "pauly1981.toml").status == 2
    assert cli("convert", "pauly1981.toml", "ecopath.toml", "--to-ecopath").status == 0
    assert "Balanced" in cli("run", "ecopath.toml").out


def test_units_in_a_row_of_their_own_are_converted(cli):
    Path("fish.csv").write_text("weight,count\nkg,\n1,5\n")
    assert "0.4103" in cli("estimate", "lorenzen1996_sample", "data=fish.csv").out


def test_a_diet_table_with_remarks_and_one_with_a_bad_cell(cli):
    Path("diets.csv").write_text("fish,worms,species,remark\n9,1,Cod,x\n1,9,Dab,x\n5,5,Eel,x\n")
    rows = json.loads(cli("estimate", "diet_overlap", "data=diets.csv", "--format", "json").out)
    assert rows["table"][0] == {"species": "Cod", "Cod": 1, "Dab": approx(0.2), "Eel": approx(0.6)}
    Path("diets.csv").write_text("species,fish,worms\nCod,9,few\nDab,1,9\nEel,5,5\n")
    assert (
        'line 2, column "worms" holds "few"'
        in cli("estimate", "diet_overlap", "data=diets.csv").err
    )
