import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import ecobox
from ecobox.text import shorten
from tests.support import DATA, allow_warnings, chain, problems_of, random_web


def test_the_verdict_comes_first_and_the_page_stands_alone(tmp_path):
    web = ecobox.balance(chain(Cod={"qb": 30}))
    page = ecobox.write_report(web, tmp_path / "new" / "folder").read_text(encoding="utf-8")
    marks = ["Out of balance in 1 group", "<b>Shrimp</b>: EE is 6", "<svg", "Basic estimates"]
    assert sorted(marks, key=page.index) == marks
    assert not re.search(r"""<script|<link|<img|@import|url\((?!#)|href="(?!#|data:)""", page)


def test_the_tables_are_written_at_full_precision(tmp_path):
    web = ecobox.balance(ecobox.load(ecobox.example_path("reef")))
    ecobox.write_report(web, tmp_path)
    written = pd.read_csv(tmp_path / "groups.csv", index_col=0, dtype=str)
    numbers = dict.fromkeys(written.columns[1:], float)
    assert_frame_equal(written.astype(numbers), web.groups, check_exact=True)
    assert (tmp_path / "diagram.svg").exists()


@allow_warnings
def test_users_text_stays_text(tmp_path):
    name = "=cmd()<script>"
    fish = {"biomass": {"value": 1, "source": name}, "pb": 9, "qb": 5, "diet": {"Shrimp": 0.9}}
    model = chain(**{name: fish}).replace(name=name, description=name, unit=name, money=name)
    page = ecobox.write_report(ecobox.balance(model), tmp_path).read_text(encoding="utf-8")
    assert "<script>" not in page
    assert "diet sums to 0.9" in page
    for table in tmp_path.glob("*.csv"):
        assert not re.search(r'(^|,)"?=', table.read_text(encoding="utf-8-sig"), re.MULTILINE)
    assert f"'{name}," in (tmp_path / "groups.csv").read_text(encoding="utf-8-sig")


def test_an_input_is_never_overwritten(tmp_path):
    source = shutil.copy(DATA / "pond.eiixml", tmp_path / "groups.csv")
    web = ecobox.balance(ecobox.load(source))
    assert "was read from this file" in problems_of(ecobox.write_report, web, tmp_path)[0]
    assert [path.name for path in tmp_path.iterdir()] == ["groups.csv"]


def test_a_scenarios_report_is_in_a_readers_order_and_cites_its_methods(tmp_path):
    qb = {"method": "palomares1989", "w_inf": 9000, "temperature": 12, "aspect_ratio": 1}
    web = ecobox.balance(chain(Cod={"qb": qb}))
    comparison = ecobox.compare(web, ecobox.Scenario(years=10, changes=[{"effort": 3}]))
    page = ecobox.write_report(comparison, tmp_path).read_text(encoding="utf-8")
    marks = ["Balanced:", "Losers: Cod", "highest for Cod (40%)", "<h2>The food web", "<h2>Inputs"]
    marks += ["Algae 80%; Detritus 20%", "<h2>Checks", "<h2>Flows and network", "<h2>Scenarios"]
    marks += ["<h2>Methods", "Christensen, V. and Walters", "Palomares", "Finn, J.T.", "Lucey"]
    assert sorted(marks, key=page.index) == marks
    assert {*re.findall(r'<a href="#(.*?)"', page)} <= {*re.findall(r' id="(.*?)"', page)}


@pytest.mark.parametrize(
    ("example", "ending", "start"), [("bay", "pdf", b"%PDF"), ("pope1", "png", b"\x89PNG")]
)
def test_the_pictures_can_be_written_in_another_format(cli, example, ending, start):
    assert (
        cli("run", ecobox.example_path(example), "-o", "out", "--plot-format", ending).status == 0
    )
    assert {path.read_bytes()[:4] for path in Path("out").glob(f"*.{ending}")} == {start}


@allow_warnings
def test_a_large_webs_plots_are_cut_to_the_page(tmp_path):
    web = ecobox.balance(random_web(3, size=50))
    page = ecobox.write_report(web, tmp_path).read_text(encoding="utf-8")
    assert "Only the 45 with the largest impact are shown" in page
    parts = [path.read_text(encoding="utf-8") for path in tmp_path.glob("network_mortality*.svg")]
    assert len(parts) == 2
    assert all(f">{name}</text>" in "".join(parts) for name in web.mortality.index)


def test_long_names_that_differ_at_their_ends_stay_apart():
    start = "Estuary large teleost benthopelagic"
    assert shorten(f"{start} piscivores") != shorten(f"{start} invertebrate feeders")


@allow_warnings
def test_the_risks_that_are_not_named_are_counted(tmp_path):
    web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    held = [{"group": list(web.groups.index[:6]), "relative_biomass": 0.1}]
    ensemble = ecobox.sample(web, ecobox.Scenario(years=1, changes=held), samples=5, limit=0.11)
    page = ecobox.write_report(ensemble, tmp_path).read_text(encoding="utf-8")
    assert re.search(r"below 11% of the starting biomass: [^<]*100% and 2 more\.", page)
