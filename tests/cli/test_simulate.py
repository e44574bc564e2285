import io
import json
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import ecobox
from tests.support import chain, run_of

PLAN = 'format = 1\nmodel = "chain.toml"\nyears = 6\n[[changes]]\neffort = {}\nfrom_year = 2\n'


@pytest.fixture
def cli(cli):
    ecobox.save(chain(), "chain.toml")
    Path("less.toml").write_text(PLAN.format(0.5))
    Path("more.toml").write_text(PLAN.format(20))
    return cli


def test_csv_has_the_year_and_a_column_a_group(cli):
    result = cli("simulate", "less.toml", "--format", "csv")
    expected = run_of(chain(), {"effort": 0.5, "from_year": 2}, years=6).biomass
    assert (result.status, result.out.split("\n")[0]) == (0, "year,Cod,Shrimp,Algae,Detritus")
    assert pd.read_csv(io.StringIO(result.out), index_col=0).to_numpy() == approx(
        expected.to_numpy()
    )


def test_a_model_runs_with_efforts_from_the_command_line(cli):
    options = ["--effort", "Trawl=2", "--years", 1, "--table", "effort", "--monthly"]
    rows = json.loads(cli("simulate", "chain.toml", *options, "--format", "json").out)
    assert rows[-1] == {"year": 1, "month": 12, "Trawl": 2}
    assert "write a number" in cli("simulate", "chain.toml", "--effort", "Trawl=half").err


def test_several_files_are_compared(cli):
    summary = cli("simulate", "less.toml", "more.toml")
    assert "less\n  Effort of every fleet is 0.5 times" in summary.out
    assert "Losers: Cod -100%" in summary.out
    assert 'In year 3, "Cod" falls below 1%' in summary.out
    table = cli("simulate", "less.toml", "more.toml", "--format", "csv")
    assert table.out.startswith("scenario,year,Cod")
    assert 'warning: scenario "more": in year 3, "Cod" falls below' in table.err


def test_mistakes_and_exit_statuses(cli):
    Path("plan.toml").write_text("years = 3\n")
    assert "the scenario names no model" in cli("simulate", "plan.toml").err
    Path("plan.toml").write_text(PLAN.format(2).replace("chain", "chian"))
    result = cli("simulate", "plan.toml")
    assert (result.status, 'Did you mean "chain.toml"' in result.err) == (2, True)
    Path("chain.toml").unlink()
    ecobox.save(chain(Shrimp={"pb": 1}), "chain.toml")
    assert cli("simulate", "less.toml").status == 1


def test_the_report_keeps_names_as_text_and_its_folder_still_opens(cli):
    name = "<script>$x$ & =1"
    ecobox.save(ecobox.Scenario(model="chain.toml", alternatives={name: [{"effort": 0}]}), "p.toml")
    assert cli("run", "p.toml", "-o", ".").status == 0
    page = Path("report.html").read_text(encoding="utf-8")
    assert ("<script" in page, "&lt;script&gt;$x$ &amp; =1" in page) == (False, True)
    assert "Winners: Cod +" in page
    assert pd.read_csv("yearly_biomass.csv")["scenario"].unique().tolist() == ["Baseline", name]
    assert cli("balance", ".").status == 0


def test_each_plot_draws_the_runs_numbers():
    run = run_of(chain(), {"effort": 2}, years=3)
    biomass = ecobox.plot(run, groups=["Cod"]).figure.axes[0].lines[0].get_ydata()
    assert list(biomass[::12]) == approx([1, *run.relative_biomass["Cod"]])
    catch = ecobox.plot(run, kind="fleet_catch").figure.axes[0].lines[0].get_ydata()
    assert list(catch) == approx(list(run.catch["Cod"]))
    bars = ecobox.plot(run, kind="changes").figure.axes[0].patches
    expected = sorted(100 * (run.mean_biomass.loc[3] / run.web.groups["biomass"] - 1))
    assert [bar.get_width() for bar in bars] == approx(expected)


@pytest.mark.parametrize(
    ("table", "label"), [("fleet_value", "Value ("), ("groups", "Change in mean biomass")]
)
def test_the_plot_is_of_the_table(cli, table, label):
    options = ("--effort", 2, "--years", 3, "--table", table, "--plot", "plot.svg")
    assert cli("simulate", ecobox.example_path("bay"), *options).status == 0
    assert label in Path("plot.svg").read_text(encoding="utf-8")
