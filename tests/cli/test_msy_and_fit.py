import io
import json
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import ecobox
from tests.support import chain


@pytest.fixture
def cli(cli):
    ecobox.save(chain(), "chain.toml")
    Path("less.toml").write_text('model = "chain.toml"\nyears = 4\n[[changes]]\neffort = 0.5\n')
    return cli


def table(result):
    return pd.read_csv(io.StringIO(result.out))


def test_msy(cli):
    answer = json.loads(cli("msy", "chain.toml", "--format", "json").out)
    assert answer["msy"] == approx(answer["groups"][0]["msy"], rel=1e-6)  # one fleet, one group
    result = cli("msy", "chain.toml", "--min-biomass", 0.8, "--plot", "curves.svg")
    assert 'MSY: Held at 80% of the unfished biomass: "Cod".' in result.out
    assert "Relative effort" in Path("curves.svg").read_text(encoding="utf-8")
    result = cli(
        "msy",
        "chain.toml",
        "--pope",
        "Cod",
        "--pope",
        "Shrimp",
        "--format",
        "csv",
        "--plot",
        "p.svg",
    )
    assert list(table(result).columns) == ["group", "f", "a", "b", "c: Cod", "c: Shrimp"]
    assert "has an error of up to" in Path("p.svg").read_text(encoding="utf-8")
    assert "only its dynamics do" in cli("msy", "less.toml", "--table", "efforts").err


def test_samples_on_balance_simulate_and_run(cli):
    options = ["--samples", 30, "--seed", 2]
    result = cli("balance", "chain.toml", *options, "--format", "csv")
    expected = ecobox.sample(ecobox.balance(chain()), samples=30, seed=2).groups
    assert list(table(result)["ee_high"]) == approx(list(expected["ee_high"]))
    assert "random trials" in result.err
    bands = table(cli("simulate", "less.toml", *options, "--format", "csv"))
    assert (list(bands.columns[:3]), len(bands)) == (["year", "quantile", "Cod"], 20)
    assert "Changes and risks" in cli("run", "less.toml", *options, "-o", "out").out
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert ("<h2>Uncertainty" in page, "the bands hold 90% of 30 samples" in page) == (True, True)
    assert pd.read_csv("out/sampled_yearly_biomass.csv")["Cod"][20:].to_numpy() == approx(
        bands["Cod"].to_numpy()
    )
    assert "--seed needs --samples" in cli("balance", "chain.toml", "--seed", 1).err


def test_fit(cli):
    truth = ecobox.Scenario(
        years=12, dynamics={"groups": {"Cod": {"vulnerability": 5}}}, changes=[{"effort": 0.3}]
    )
    cod = ecobox.simulate(ecobox.balance(chain()), truth).monthly.biomass.xs(5, level="month")[
        "Cod"
    ]
    lines = "".join(f"{1999 + year},0.3,{100 * biomass}\n" for year, biomass in cod.items())
    Path("series.csv").write_text(f"Name,Boats,CPUE\nPool code,1,1\nType,3,0\n{lines}")
    result = cli(
        "fit",
        "chain.toml",
        "--series",
        "series.csv",
        "--count",
        1,
        "-o",
        "fitted.toml",
        "--plot",
        "fit.svg",
    )
    assert (result.status, "held-out years, 2010 to 2011" in result.out) == (0, True)
    assert ecobox.load_scenario("fitted.toml").dynamics.groups["Cod"].vulnerability == approx(
        5, rel=0.01
    )
    assert "Held out" in Path("fit.svg").read_text(encoding="utf-8")
    assert "--series FILE" in cli("fit", "chain.toml").err
    assert cli("fit", "chain.toml", "--series", "series.csv", "-o", "chain.toml").status == 2
