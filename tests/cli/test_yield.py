import json
from pathlib import Path

import pytest
from pytest import approx

import ecobox

CASE_3 = ["a=100", "b=50", "d=50", "e=25", "c1=10", "c2=25"]
JAVA = ecobox.example_path("java_sea").parent / "data" / "java_sea.csv"


def answer(cli, *arguments):
    result = cli(*arguments, "--format", "json")
    assert result.status == 0, result.err
    return json.loads(result.out)


@pytest.mark.parametrize(("case", "msy"), [(1, 200), (2, 150), (3, 145.6954), (4, 94.2408)])
def test_the_examples_give_table_2(cli, case, msy):
    assert answer(cli, "run", ecobox.example_path(f"pope{case}"))["msy"] == approx(msy, abs=5e-5)
    assert "<svg" in Path(f"pope{case}-results/report.html").read_text(encoding="utf-8")


def test_pope_with_a_ratio_a_fleet_and_a_plot(cli):
    options = ["--ratio", "1:3", "--fleet", "Trawl=1:3", "--plot", "p.svg"]
    found = answer(cli, "yield", "pope", *CASE_3, *options)
    assert [found["ratios"][0]["best_yield"], found["fleets_best_yield"]] == approx(
        [62500 / 680] * 2
    )
    picture = Path("p.svg").read_text(encoding="utf-8")
    assert all(text in picture for text in ("P drops out", "MSY 146", "A (1 : 3)"))


def test_a_matrix_is_given_row_by_row(cli):
    found = answer(cli, "yield", "pope", "a=200,200", "b=100,100", "c=0,-25,25,0")
    assert [row["yield"] for row in found["species"]] == [75, 125]


def test_derived_coefficients_name_the_other_species_as_prey(cli):
    found = answer(cli, "yield", "pope", *CASE_3[:4], "c1=−5", "c2=5", "derived=true")
    assert '"Q" as the prey' in found["notes"][0]


def test_no_maximum_is_said_and_is_valid_json(cli):
    found = answer(cli, "yield", "pope", "a=1", "b=1", "d=1", "e=1", "c1=2", "c2=2")
    assert (found["msy"], found["has_maximum"]) == (None, False)


def test_curves_and_their_economics(cli):
    found = answer(cli, "yield", "curve", JAVA, "price=1", "cost=0.04", "model=schaefer")
    assert found["curves"][0]["msy"] == approx(66.0208, abs=5e-5)
    mey, _, open_access = found["economics"]
    assert open_access["effort"] == approx(2 * mey["effort"])


def test_two_species(cli):
    inputs = ["predator_prey", "r=1", "g=0.5", "c1=0.02", "c2=0.01", "--plot", "p.png"]
    assert answer(cli, "yield", "two-species", *inputs)["equilibria"][-1]["n1"] == 50


@pytest.mark.parametrize("text", ["open('ran', 'w')", "1+1", "x"])
def test_text_is_never_worked_out(cli, text):
    Path("s.toml").write_text(f'format = 1\n[pope]\nsymbols = true\na = "{text}"')
    for arguments in (
        ["yield", "pope", f"a={text}", "--symbols"],
        ["yield", "pope", *CASE_3, "--ratio", f"1:{text}"],
        ["yield", "two-species", "larkin", f"r1={text}", "--symbols"],
        ["run", "s.toml"],
    ):
        assert cli(*arguments).status == 2
    assert not Path("ran").exists()


def test_names_stay_text_in_the_report(cli):
    names = '["<script>x</script>", "=$a^^b$"]'
    Path("s.toml").write_text(f"format = 1\n[pope]\na = [1, 2]\nb = [1, 1]\nnames = {names}")
    assert cli("run", "s.toml").status == 0
    report = Path("s-results/report.html").read_text(encoding="utf-8")
    assert "<script>" not in report
    assert "F on =$a^^b$" in report
    assert "\n'=$a" in Path("s-results/species.csv").read_text(encoding="utf-8-sig")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["yield", "pope", *CASE_3[1:]], "a is missing"),
        (["yield", "pope", *CASE_3, "ratios=1:2"], "--ratio"),
        (["yield", "pope", *CASE_3, "--ratio", "1:2:3"], "ratio"),
        (["yield", "two-species", "larkn"], "larkin"),
        (["yield", "curve", JAVA, "price=1"], "cost"),
        (["yield", "curve", "absent.csv"], "absent.csv"),
        (["balance", ecobox.example_path("pope1")], "ecobox run"),
    ],
)
def test_mistakes_are_named(cli, arguments, words):
    result = cli(*arguments)
    assert (result.status, words in result.err) == (2, True)


def test_years_before_trailing_separators_are_no_row_numbers(cli):
    Path("java.csv").write_text(JAVA.read_text().replace("\n", ",\n"))
    assert answer(cli, "yield", "curve", "java.csv")["curves"][0]["msy"] == approx(
        66.0208, abs=5e-5
    )
