import base64
import html
import re
import tempfile
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import ecobox
from ecobox.explorer.actions import answer
from ecobox.explorer.charts import build_relative_chart
from ecobox.explorer.files import open_path
from ecobox.explorer.states import StateStore
from tests.support import ROOT, chain, in_corpus

EXAMPLES = ROOT / "scenarios"


class Visit:
    """What a page would do, without a page."""

    def __init__(self, path):
        self.store, self.key, self.parts = StateStore(open_path(path)), None, {}
        self("show")

    def __call__(self, action, fields=None, **more):
        reply = answer(self.store, action, self.key, (fields or {}) | more)
        self.key, self.parts = reply["state"] or self.key, self.parts | reply["parts"]
        return reply

    @property
    def model(self):
        return self.store.find(self.key).model

    def text(self, part):
        return " ".join(html.unescape(re.sub("<[^>]*>", " ", self.parts[part])).split())

    def upload(self, *paths):
        files = {f"file:{p.name}": base64.b64encode(p.read_bytes()).decode() for p in paths}
        return self("upload", files)

    def download(self, action, folder, fields=None):
        files = self(action, fields)["downloads"]
        for file in files:
            (folder / file["name"]).write_bytes(base64.b64decode(file["content"]))
        return folder / files[0]["name"]

    def efforts(self, **changes):
        self("fishing")
        inputs = re.findall(r"<input[^>]* name=[^>]*>", self.parts["efforts"])
        pairs = ((re.search(f' {k}="(.*?)"', i)[1] for k in ("name", "value")) for i in inputs)
        return (
            {html.unescape(name): value for name, value in pairs} | {"dynamics": "rpath"} | changes
        )


@pytest.fixture
def visit(tmp_path):
    ecobox.save(chain(), tmp_path / "chain.toml")
    return Visit(tmp_path / "chain.toml")


def test_the_panel_has_prey_predators_and_origins(visit):
    visit("choose", place="Shrimp")
    text = visit.text("panel")
    assert re.search(r"Diet composition .* Algae 40 Detritus 10 .* Cod 100.0 6$", text)
    assert 'placeholder="0.6"' in visit.parts["panel"]  # its EE: 6 eaten of 10
    assert "EE solved" in text


def test_an_edit_changes_the_balance_and_can_be_undone(visit):
    visit("edit", place="Cod", biomass="4")
    assert "Shrimp : EE is 1.20:" in visit.text("verdict")
    assert "Any one of these" in visit.text("balance")
    visit("undo")
    assert visit.model == chain()
    assert visit("undo")["errors"] == ["there is nothing more to undo."]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"biomass": "1,5"}, "decimal point"),
        ({"biomass": "nan"}, "write a number"),
        ({"biomass": "-1"}, "above 0"),
        ({"biomass": "1e999"}, "too large"),
        ({"biomass": ""}, 'group "Shrimp"'),
        ({"diet:Algae": "120"}, "from 0 to 100"),
        ({"diet:Algae": "30", "diet:Detritus": "30"}, "sum to 60%"),
        ({"new_amount": "10"}, "choose the group"),
        ({"new_amount": "10", "new_group": "Krill"}, "Krill"),
    ],
)
def test_a_bad_value_is_told_and_changes_nothing(visit, fields, words):
    reply = visit("edit", fields, place="Shrimp")
    assert words in reply["errors"][0]
    assert not reply["parts"]
    assert visit.model == chain()


def test_biomass_and_ee_can_swap_places(visit):
    visit("edit", place="Shrimp", biomass="", ee="0.5")
    assert ecobox.balance(visit.model).groups.loc["Shrimp", "biomass"] == approx(6 / 0.5 / 2)


def test_the_other_prey_make_up_the_rest(visit):
    visit("edit", place="Shrimp", new_group="Cod", new_amount="1")
    assert visit.model.groups["Shrimp"].diet == approx(
        {"Algae": 0.792, "Detritus": 0.198, "Cod": 0.01}
    )
    visit("edit", {"diet:Cod": ""}, place="Shrimp")
    assert visit.model.groups["Shrimp"].diet == approx({"Algae": 0.8, "Detritus": 0.2})


def test_a_diet_in_percent_with_imports_is_edited_as_shown(tmp_path):
    ecobox.save(chain(Cod={"diet": {"Shrimp": 80}, "diet_import": 0.2}), tmp_path / "m.toml")
    visit = Visit(tmp_path / "m.toml")
    visit("edit", {"diet:": "50"}, place="Cod")
    assert (visit.model.groups["Cod"].diet, visit.model.groups["Cod"].diet_import) == (
        {"Shrimp": 0.5},
        0.5,
    )


def test_a_fleet_with_a_groups_name_is_edited_as_a_fleet(tmp_path):
    ecobox.save(chain(fleets={"Cod": {"landings": {"Cod": 0.4}}}), tmp_path / "m.toml")
    visit = Visit(tmp_path / "m.toml")
    visit("edit", {"landings:Cod": "0.7"}, place="Cod (fleet)")
    assert visit.model == chain(fleets={"Cod": {"landings": {"Cod": 0.7}}})


def test_a_download_is_the_repaired_model_with_its_comments(tmp_path):
    visit = Visit(EXAMPLES / "bay.toml")
    visit("edit", place="Grouper", biomass="3")
    assert visit.model.groups["Grouper"].biomass.to_dict() == {"value": 3, "cv": 0.3}
    assert not ecobox.balance(visit.model).is_balanced
    visit("repair")
    assert "Balanced by changing" in visit.text("repaired")
    for action in ("download_workbook", "download_toml"):
        path = visit.download(action, tmp_path)
        assert ecobox.load(path) == visit.model
    assert ecobox.balance(visit.model).is_balanced
    assert "# A small bay with two fisheries." in path.read_text(encoding="utf-8")


def test_a_model_that_cannot_be_solved_opens_and_can_be_fixed(tmp_path):
    ecobox.save(chain(Cod={"biomass": None}, Shrimp={"biomass": None}), tmp_path / "m.toml")
    visit = Visit(tmp_path / "m.toml")
    assert "cannot be solved" in visit.text("verdict")
    assert visit("fishing")["parts"]["efforts"] == ""
    assert 'cannot be simulated. group "Cod"' in visit.text("outcome")
    visit("edit", place="Cod", biomass="2")
    visit("edit", place="Shrimp", biomass="5")
    assert visit.model == chain()
    assert "Balanced" in visit.text("verdict")


def test_files_that_belong_together_open_together(visit, tmp_path):
    (tmp_path / "data").mkdir()
    data, path = tmp_path / "data" / "sizes.csv", tmp_path / "own.toml"
    data.write_text("weight,count\n10,5\n100,1\n")
    call = 'pb = { method = "lorenzen1996_sample", data = "data/sizes.csv" }'
    path.write_text((tmp_path / "chain.toml").read_text().replace("pb = 0.5", call))
    errors = visit.upload(path)["errors"]
    assert "sizes.csv" in errors[0]
    assert "together with it" in errors[-1]
    assert tempfile.gettempdir() not in "".join(errors)
    assert visit.model == chain()
    assert not visit.upload(path, data)["errors"]
    whole = ecobox.load(path)
    data.unlink()
    assert ecobox.load(visit.download("download_toml", tmp_path)) == whole


def test_an_opened_file_reads_no_file_that_was_not_chosen(visit, tmp_path):
    scenario = tmp_path / "scenario.toml"
    scenario.write_text(f'model = "{(EXAMPLES / "bay.toml").as_posix()}"\nyears = 5\n')
    assert visit.upload(scenario)["errors"][0].startswith("bay.toml: there is no such file")
    assert visit.model == chain()


@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02", b"[groups.Cod]\nbiomass = 1,5\n", b"<a"])
def test_a_bad_file_is_named_and_changes_nothing(visit, tmp_path, content):
    (tmp_path / "bad.toml").write_bytes(content)
    assert visit.upload(tmp_path / "bad.toml")["errors"][0].startswith("bad.toml: ")
    assert visit.model == chain()


def test_opening_another_model_can_be_undone(visit):
    visit("edit", place="Cod", biomass="3")
    visit("example", example="shelf")
    visit("undo")
    assert visit.model.groups["Cod"].biomass == 3


def test_a_page_from_before_a_restart_edits_nothing(visit):
    visit.key = "forgotten"
    assert "was restarted" in visit("edit", place="Cod", biomass="3")["notes"][0]
    assert visit.model == chain()


@pytest.mark.parametrize("how", ["opened", "edited", "uploaded"])
def test_the_downloaded_scenario_gives_the_view(visit, tmp_path, cli, how):
    folder = tmp_path / "downloads"
    folder.mkdir()
    if how == "edited":
        visit("edit", place="Cod", pb="0.8")
    elif how == "uploaded":
        ecobox.save(chain(), tmp_path / "chain.xlsx")
        visit.upload(tmp_path / "chain.xlsx")
    fields = visit.efforts(years="12", vulnerability="5") | {"effort:Trawl": "2.5"}
    visit("fishing", fields)
    path = visit.download("download_scenario", folder, fields)
    scenario = ecobox.load_scenario(path)
    assert ecobox.load(scenario.model) == visit.model
    assert (scenario.years, scenario.dynamics.vulnerability) == (12, 5)
    assert [change.to_dict() for change in scenario.changes] == [{"fleet": "Trawl", "effort": 2.5}]
    told = re.findall(r"(?:Losers|Fishery): .*", cli("simulate", path).out)
    assert len(told) == 2
    assert all(line in visit.text("outcome") for line in told)
    again = Visit(path)
    again("fishing")
    assert again.text("outcome").split("Totals")[1] == visit.text("outcome").split("Totals")[1]


@pytest.mark.parametrize(
    "change",
    [{"effort:Trawl": "-1"}, {"effort:Trawl": ""}, {"years": "2.5"}, {"vulnerability": "0.5"}],
)
def test_a_bad_setting_is_pointed_at(visit, change):
    reply = visit("fishing", visit.efforts() | change)
    assert reply["invalid"] == list(change)
    assert not reply["parts"]


def test_a_scenario_lends_its_dynamics(tmp_path):
    ecobox.save(chain(), tmp_path / "chain.toml")
    Path(tmp_path / "s.toml").write_text('model = "chain.toml"\n[dynamics]\nvulnerability = 7\n')
    visit = Visit(tmp_path / "s.toml")
    visit("fishing")
    assert "vulnerability 7" in visit.text("outcome")


def test_popes_surface_gives_the_papers_msy(visit):
    fields = {
        "a": "200",
        "b": "100",
        "d": "100",
        "e": "50",
        "c1": "-25",
        "c2": "25",
        "ratio": "1:2",
    }
    visit("pope", fields)
    assert "MSY is 150." in visit.text("surface")  # Pauly 1981, Figure 2
    visit("formulas", fields)
    assert 'alt="Y = 150"' in visit.parts["formulas"]
    assert visit("pope", fields | {"ratio": "half"})["invalid"] == ["ratio"]
    assert "above 0" in visit("pope", fields | {"b": "0"})["errors"][0]


def test_estimators_stand_side_by_side(visit):
    visit("estimates", t_max="10", weight="100", temperature="20")
    text = visit.text("estimates")
    assert "hamel2022 0.54 " in text  # 5.4 / t_max
    assert f"lorenzen1996 {3 * 100**-0.288:.3f}" in text
    assert "caddy1986" in text
    assert "palomares1989 also needs" in text
    assert not visit("estimates")["errors"]
    assert visit("estimates", k="fast")["invalid"] == ["k"]


@pytest.mark.parametrize(
    "path",
    [
        *(EXAMPLES / f"{n}.toml" for n in ("reef", "shelf", "pauly1981")),
        *in_corpus("rpath/r_*/model"),
    ],
)
def test_every_group_and_fleet_can_be_looked_at_and_fished(path):
    visit = Visit(path)
    for place in visit.store.first.web.graph:
        assert not visit("choose", place=place)["errors"]
        assert f'value="{html.escape(place)}" selected' in visit.parts["panel"]
    fields = {k: "0" if k.startswith("effort:") else x for k, x in visit.efforts().items()}
    assert not visit("fishing", fields)["errors"]
    assert "catch -100%" in visit.text("outcome")


@pytest.mark.parametrize(
    ("example", "place", "biomass", "used"),
    [("shelf", "Sharks and rays", "0.2", "0.12"), ("pauly1981", "Large predators", "20", "0.35")],
)
def test_an_input_that_gives_way_says_so(example, place, biomass, used):
    visit = Visit(EXAMPLES / f"{example}.toml")
    visit("edit", place=place, biomass=biomass)
    assert f"not used: the other inputs give {used} " in visit.text("panel")


def test_a_fleet_can_land_another_group(visit):
    visit("edit", place="Trawl", new_group="Shrimp", new_amount="1.5")
    assert visit.model.fleets["Trawl"].landings == {"Cod": 0.4, "Shrimp": 1.5}


def test_collapsed_groups_are_named_beside_the_winners():
    ends = {f"gone {i}": 1e-5 for i in range(20)} | {f"up {i}": 2.0 + i for i in range(9)}
    chart = build_relative_chart(pd.DataFrame([dict.fromkeys(ends, 1.0), ends]), "")
    labels = sorted(line.label for line in chart.lines if line.label)
    assert [label[:4] for label in labels] == ["gone"] * 3 + ["up 6", "up 7", "up 8"]
