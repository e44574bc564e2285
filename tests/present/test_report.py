import re
import shutil

import pandas as pd
from pandas.testing import assert_frame_equal

import ecobox
from tests.support import DATA, allow_warnings, chain, problems_of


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
