import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

import ecobox
from tests.explorer.driving import CHROMIUM, chromium, running, settle
from tests.support import chain

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser_and_url():
    if not CHROMIUM:
        if os.environ.get("ECOBOX_REQUIRE_BROWSER"):
            pytest.fail("Chromium is required, and is not on the PATH")
        pytest.skip("there is no Chromium on the PATH")
    with running() as explorer, chromium() as browser:
        yield browser, explorer.url


@pytest.fixture
def page(browser_and_url):
    """It fails the test if it logs an error, opens a dialog, or asks anyone else for anything."""
    browser, url = browser_and_url
    page, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda r: r.url.startswith((url, "data:", "blob:")) or faults.append(r.url))
    page.goto(url)
    expect(page.locator("#diagram svg")).to_be_visible()
    yield page
    page.close()
    assert faults == []


def enter(page, name, text):
    page.fill(f'[name="{name}"]', text)
    page.keyboard.press("Enter")


def test_click_edit_repair_and_download(page, tmp_path):
    page.locator("#diagram .box", has_text="Sardine").click()
    expect(page.locator("#place")).to_have_value("Sardine")
    expect(page.locator("#panel")).to_contain_text("Purse seine")
    enter(page, "biomass", "1.5")
    # (0.8 × 2.8 × 0.35 eaten + 2.6 caught) / (1.5 × 1.8 produced)
    expect(page.locator("#verdict")).to_contain_text("Sardine: EE is 1.25")
    expect(page.locator("#diagram .box", has_text="Sardine")).to_contain_text("EE 1.25")
    page.reload()
    expect(page.locator("[name=biomass]")).to_have_value("1.5")
    page.get_by_role("button", name="Repair").click()
    expect(page.locator("#verdict")).to_contain_text("Balanced")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the model").click()
    download.value.save_as(path := tmp_path / download.value.suggested_filename)
    web = ecobox.balance(ecobox.load(path))
    assert web.is_balanced
    assert 1.5 < web.groups.loc["Sardine", "biomass"] < 2


def test_a_bad_value_stays_in_its_field_with_its_message(page):
    enter(page, "pb", "0,7")
    expect(page.get_by_role("alert")).to_contain_text("decimal point")
    expect(page.locator("[name=pb]")).to_have_value("0,7")
    expect(page.locator("[name=pb]")).to_have_attribute("aria-invalid", "true")
    enter(page, "pb", "0.5")
    expect(page.get_by_role("alert")).to_be_hidden()
    expect(page.locator("[name=ee]")).to_have_attribute("placeholder", "0.5")  # 0.2 / (0.8 × 0.5)


def test_typing_on_while_an_edit_is_on_its_way_loses_nothing(page):
    held = []
    page.route("**/do/edit", lambda route: held.append(route), times=1)
    page.fill("[name=biomass]", "1")
    with page.expect_request("**/do/edit"):
        page.keyboard.press("Tab")
    page.keyboard.type("0.")
    held[0].continue_()
    expect(page.locator("#model")).to_contain_text("edited")
    page.keyboard.type("8\n")
    expect(page.locator("[name=ee]")).to_have_attribute("placeholder", "0.25")  # 0.2 / (1 × 0.8)


def test_an_edit_left_by_clicking_another_group_goes_to_its_own(page):
    page.fill("[name=biomass]", "1")
    page.locator("#diagram .box", has_text="Benthos").click()
    expect(page.locator("#place")).to_have_value("Benthos")
    expect(page.locator("[name=biomass]")).to_have_value("12")
    page.select_option("#place", "Grouper")
    expect(page.locator("[name=biomass]")).to_have_value("1")


def test_sliders_move_the_fishery_and_the_scenario_follows(page, tmp_path):
    page.get_by_role("tab", name="Fishing").click()
    page.get_by_label("All fleets, slider").fill("0")
    expect(page.locator("#outcome")).to_contain_text("catch -100%")
    for effort in ("0.5", "3", "2"):
        page.get_by_label("Trawl, slider").fill(effort)
    settle(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the scenario").click()
    download.value.save_as(path := tmp_path / "view.toml")
    scenario = ecobox.load_scenario(path)
    assert {c.fleet: c.effort for c in scenario.changes} == {("Trawl",): 2, ("Purse seine",): 0}
    groups = ecobox.compare(ecobox.balance(ecobox.load(scenario.model)), scenario).groups
    change = groups.set_index(["scenario", "group"]).loc[
        (scenario.name, "Grouper"), "biomass_change"
    ]
    expect(page.locator("#outcome .bars")).to_contain_text(
        f"Grouper {change:+.0%}", use_inner_text=True
    )


def test_popes_sliders_and_the_estimators(page):
    page.get_by_role("tab", name="Pope's surface").click()
    expect(page.locator("#surface")).to_contain_text("MSY is 150.")
    page.get_by_label("a, slider").fill("400")  # P alone then gives 400² / (4 × 100), and Q 50
    page.get_by_label("Fp : Fq, slider").fill("9")
    expect(page.locator("#surface")).to_contain_text("MSY is 450.")
    expect(page.locator("#surface svg")).to_contain_text("A (1 : 2)")
    expect(page.get_by_alt_text("Y = 450", exact=True)).to_be_attached()
    page.get_by_role("tab", name="Estimators").click()
    enter(page, "t_max", "10")
    expect(page.locator("#estimates")).to_contain_text("hamel2022 0.54", use_inner_text=True)


def test_own_files_open_and_their_names_stay_text(page, tmp_path):
    name = '<img src=x onerror="alert(1)"> & "Co" {{ 7*7 }}'
    fish = {"biomass": 0.1, "pb": 1, "qb": 5, "diet": {"Shrimp": 1}}
    model = chain({name: {"landings": {name: 0.05}}}, **{name: fish}).replace(name="</b><script>")
    ecobox.save(model, tmp_path / "odd.toml")
    (tmp_path / "bad.toml").write_text("[groups.<i>Cod]")
    page.set_input_files("#upload", tmp_path / "odd.toml")
    expect(page.locator("#model")).to_contain_text("</b><script>")
    page.set_input_files("#upload", tmp_path / "bad.toml")
    expect(page.get_by_role("alert")).to_contain_text("bad.toml")
    page.select_option("#place", name)
    expect(page.locator("[name=biomass]")).to_have_value("0.1")
    page.get_by_role("tab", name="Fishing").click()
    page.get_by_label(f"{name}, slider").fill("2")
    expect(page.locator("#outcome .summary")).to_contain_text(f"Losers: {name}")
    assert page.locator("main img, main script, #messages i").count() == 0


@pytest.mark.parametrize("size", [(1024, 768), (1366, 768), (1920, 1080), (400, 800)])
def test_no_tab_is_wider_than_the_screen(page, size):
    page.set_viewport_size({"width": size[0], "height": size[1]})
    for tab in page.get_by_role("tab").all():
        tab.click()
        settle(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= size[0], tab.inner_text()


def test_a_slow_click_straight_after_typing_is_not_lost(page):
    page.fill("[name=biomass]", "1")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the model").click(delay=400)
    assert "value = 1" in Path(download.value.path()).read_text(encoding="utf-8")


def test_refused_edits_wait_with_their_group(page):
    enter(page, "pb", "x")
    enter(page, "biomass", "1.1")
    page.locator("#diagram .box", has_text="Benthos").click()
    expect(page.locator("[name=biomass]")).to_have_value("12")
    expect(page.get_by_role("alert")).to_contain_text("Grouper has not been changed")
    page.select_option("#place", "Grouper")
    expect(page.locator("[name=biomass]")).to_have_value("1.1")
    page.get_by_role("button", name="Dismiss").click()
    expect(page.locator("[name=biomass]")).to_have_value("0.8")


def test_a_diet_can_be_typed_from_top_to_bottom(page):
    page.locator("[name='diet:Bottom fish']").select_text()
    for share, rest in (("10", "32.73"), ("20", "70")):
        page.keyboard.type(share)
        page.keyboard.press("Tab")
        expect(page.locator("[name='diet:Shrimp']")).to_have_value(rest)
    expect(page.locator("[name='diet:Bottom fish']")).to_have_value("10")


def test_the_sliders_stay_through_a_reload(page):
    page.get_by_role("tab", name="Fishing").click()
    page.get_by_label("Trawl, slider").fill("2.5")
    expect(page.locator("#outcome")).to_contain_text("Losers")
    page.reload()
    expect(page.get_by_label("Trawl, slider")).to_have_value("2.5")
    expect(page.locator("#outcome")).to_contain_text("Losers")
