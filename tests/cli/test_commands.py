import io
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import ecobox
from ecobox.io.examples import list_examples
from ecobox.io.files.result_recognition import RESULT_TABLES
from tests.support import ROOT, chain


def saved(**changes):
    ecobox.save(chain(**changes), "chain.toml")
    return "chain.toml"


@pytest.mark.parametrize("name", list_examples())
def test_every_example_runs_cleanly(cli, name):
    assert cli("new", "start", "--example", name).status == 0
    result = cli("run", f"start/{name}.toml")
    warnings = [line for line in result.err.splitlines() if "warning" in line]
    # A box model gives no biomass for phytoplankton or detritus, so they are held constant.
    assert (result.status, [line for line in warnings if "held constant" not in line]) == (0, [])
    assert Path(f"{name}-results/report.html").exists()


def test_new_never_overwrites(cli):
    cli("new", "start")
    assert cli("run", "start", "-o", "out").out.splitlines()[1].startswith("Balanced")
    Path("start/model.toml").write_text("mine")
    assert cli("new", "start").status == 2
    assert Path("start/model.toml").read_text() == "mine"


def test_csv_and_json_hold_the_same_numbers_and_nothing_else(cli):
    path = saved(Cod={"diet": {"Shrimp": 0.9}})
    csv, records = (cli("balance", path, "--format", form) for form in ("csv", "json"))
    assert csv.out.startswith("group,kind,trophic_level,biomass,pb,qb,ee,")
    assert csv.err.startswith('warning: chain.toml: group "Cod": diet sums to 0.9')
    expected = [0.4, 0.6, 0.4, 10 / 75.8]
    assert list(pd.read_csv(io.StringIO(csv.out))["ee"]) == approx(expected, rel=1e-14)
    assert [row["ee"] for row in json.loads(records.out)] == approx(expected, rel=1e-14)


@pytest.mark.parametrize("table", [name for name in RESULT_TABLES if name != "boxes"])
@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_every_table_prints(cli, table, form):
    result = cli("balance", saved(), "--table", table, "--format", form)
    assert result.status == 0
    assert {"fleets": "Trawl", "detritus": "Detritus"}.get(table, "Shrimp") in result.out


@pytest.mark.parametrize("command", ["run", "balance", "diagram"])
def test_out_of_balance_is_status_1_with_the_work_done(cli, command):
    result = cli(command, saved(Cod={"qb": 5.0001}))
    assert result.status == 1
    assert "Shrimp: EE is 1.00002" in result.out + result.err
    assert "Trophic level" in result.out or Path("diagram.svg").exists()


def test_run_as_json(cli):
    summary = json.loads(cli("run", saved(Cod={"qb": 30}), "--format", "json").out)
    assert (summary["balanced"], summary["findings"][0]["group"]) == (False, "Shrimp")
    assert Path(summary["report"]).exists()


def test_bad_input_is_status_2_with_every_problem(cli):
    Path("bad.toml").write_text(
        "[groups.Cod]\nbiomass = -1\n[groups.Eel]\npb = 1\nee = 1\ndiet = { C = 1 }"
    )
    result = cli("run", "bad.toml")
    assert (result.status, result.out) == (2, "")
    assert [line[:30] for line in result.err.splitlines()] == [
        'error: bad.toml: group "Cod": ',
        'error: bad.toml: group "Eel": ',
    ]
    assert list(Path().iterdir()) == [Path("bad.toml")]


@pytest.mark.parametrize(
    "arguments",
    [
        ["balance", "absent.toml"],
        ["balance", "x" * 5000],
        ["balance", "chain.toml", "--format", "xml"],
        ["diagram", "chain.toml", "-o", "web.jpg"],
        ["diagram", "chain.toml", "--min-share", "10"],
        ["diagram", "chain.toml", "--focus", "Whale"],
        ["run", "chain.toml", "-o", "chain.toml"],
        ["new", "chain.toml"],
        ["new", "start", "--example", "ocean"],
    ],
    ids=lambda arguments: " ".join(arguments)[:40],
)
def test_a_user_s_mistake_shows_no_traceback(cli, arguments):
    saved()
    result = cli(*arguments)
    assert (result.status, "Traceback" in result.err) == (2, False)


def test_balancing_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "ecobox", "balance", "scenarios/bay.toml"]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=True)
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "pandas" in imported
    assert not imported & {"scipy", "matplotlib", "sympy", "networkx", "pygraphviz", "jinja2"}
