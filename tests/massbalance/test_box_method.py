import numpy as np
import pytest
from hypothesis import given, strategies as st
from pytest import approx

import ecobox
from tests.support import problems_of

TABLE_3 = ecobox.load(ecobox.example_path("pauly1981"))
PREDATORS = ["Large predators", "Intermediate predators"]
FISHED = list(TABLE_3.groups)[:5]


def box_model(settings=None, **groups):
    return ecobox.Model(method="box", groups=groups, **(settings or {}))


def boxes_of(settings=None, **groups):
    return ecobox.balance(box_model(settings, **groups)).boxes


def test_table_3():
    boxes = ecobox.balance(TABLE_3).boxes
    assert list(boxes.loc[FISHED, "biomass"]) == approx([10, 50, 100, 250, 30])
    assert list(boxes.loc[FISHED, "to_predators"]) == approx([2, 25, 150, 300, 60])
    predators = boxes.loc[PREDATORS]
    assert list(predators["intake"]) == approx([110, 427])
    assert list(predators["ration_percent_per_day"]) == approx([3.01, 2.34], abs=0.005)
    assert list(predators["conversion_percent"]) == approx([4.5, 12.9], abs=0.05)
    assert list(predators["ration_check"]) == ["ok", "low"]
    assert list(predators["conversion_check"]) == ["low", "ok"]


def test_table_3_when_only_intermediate_predators_eat_the_forage_fish():
    model = TABLE_3.replace_group("Large predators", eats=["Intermediate predators"])
    predators = ecobox.balance(model).boxes.loc[PREDATORS]
    assert list(predators["intake"]) == approx([25, 512])
    assert list(predators["ration_percent_per_day"]) == approx([0.68, 2.81], abs=0.005)
    assert list(predators["conversion_percent"]) == approx([20, 10.7], abs=0.05)


def test_the_ranges_can_be_set_for_the_model_and_for_a_box():
    model = TABLE_3.replace(ration_range=[1, 3]).replace_group(
        PREDATORS[0], conversion_range=[2, 9]
    )
    predators = ecobox.balance(model).boxes.loc[PREDATORS]
    assert list(predators["ration_check"]) == ["high", "ok"]
    assert list(predators["conversion_check"]) == ["ok", "ok"]


def test_a_box_without_data_is_completed_as_a_range():
    web = ecobox.balance(TABLE_3)
    plankton = web.boxes.loc["Zooplankton"]
    # 100 of fish eat 3-6% a day; that is 5-25% of what plankton eat, at 3-6% of their weight a day.
    assert (plankton.to_predators_low, plankton.to_predators_high) == approx((1095, 2190))
    assert (plankton.intake_low, plankton.intake_high) == approx((4380, 43800))
    assert (plankton.biomass_low, plankton.biomass_high) == approx((200, 4000))
    assert list(web.groups["completed"][[*PREDATORS, "Zooplankton"]]) == [False, False, True]
    assert np.isnan(web.groups.loc["Phytoplankton", "biomass"])
    svg = ecobox.diagram(web).svg
    assert all(text in svg for text in ("B 200–4,000", "1,095–2,190", "stroke-dasharray", "Dashed"))


@pytest.mark.parametrize(
    "stated",
    [
        {"catch": 30, "z": 1.1, "m": 0.5},
        {"catch": 30, "z": 1.1, "f": 0.6},
        {"catch": 30, "m": 0.5, "f": 0.6},
        {"catch": 30, "z": 1.1, "m": 0.5, "f": 0.6},
        {"catch": 30, "biomass": 50, "m": 0.5},
        {"catch": 30, "biomass": 50, "z": 1.1},
        {"biomass": 50, "m": 0.5, "f": 0.6},
    ],
)
@pytest.mark.parametrize("method", ["box", "ecopath"])
def test_each_way_to_state_a_fished_group(stated, method):
    food = {} if method == "box" else {"qb": 9, "diet_import": 1}
    web = ecobox.balance(ecobox.Model(method=method, groups={"Fish": stated | food}))
    assert list(web.groups.loc["Fish", ["biomass", "pb", "catch"]]) == approx([50, 1.1, 30])
    assert list(web.fleets.index) == ["Fishery"]


def test_a_survey_outranks_f_with_a_warning():
    with pytest.warns(ecobox.InputWarning, match="F is taken as catch / biomass = 0.3, not as 0.6"):
        fish = boxes_of(Fish={"catch": 30, "biomass": 100, "m": 0.5, "f": 0.6}).loc["Fish"]
    assert (fish.biomass, fish.z) == approx((100, 0.8))


def test_a_predator_takes_only_what_it_still_needs_from_prey_without_data():
    boxes = boxes_of(
        Cod={"biomass": 10, "m": 1, "qb": 12, "eats": ["Sprat", "Worms", "Crabs"]},
        Sprat={"biomass": 20, "m": 1},
        Worms={"m": 2},
        Crabs={"biomass": 40},
    )
    assert list(boxes["to_predators"]) == approx([0, 20, 50, 50])
    assert boxes.loc["Worms", "biomass"] == approx(25)
    assert (boxes.loc["Crabs", "intake_low"], boxes.loc["Crabs", "intake_high"]) == approx(
        (438, 876)
    )


def test_a_top_predator_without_data_is_sized_by_its_share():
    boxes = boxes_of(
        {"ration_range": [5, 5]}, Birds={"eats": ["Sprat"]}, Sprat={"biomass": 73, "m": 1}
    )
    assert boxes.loc["Birds", "biomass"] == approx(4)


@given(st.integers(0, 10**6))
def test_on_random_webs_the_middle_lies_in_the_ranges_and_converts_to_ecopath(seed):
    random = np.random.default_rng(seed)
    groups = {"Algae": {"kind": "producer", "pb": 50}, "Mud": {"kind": "detritus"}}
    groups |= {"Plankton": {"eats": ["Algae"]}, "Worms": {"eats": ["Mud", "Plankton"]}}
    groups["fish0"] = {"biomass": 500, "m": 2, "eats": ["Plankton", "Worms"]}
    for i in range(1, random.integers(2, 8)):
        eats = [f"fish{j}" for j in random.integers(i, size=2)]
        rates = dict(zip("mf", random.uniform(0.1, 1.5, 2), strict=True))
        groups[f"fish{i}"] = {"catch": random.uniform(1, 50), "eats": eats} | rates
    model = box_model(**groups)
    web = ecobox.balance(model)
    for key in ("biomass", "intake", "to_predators", "z"):
        table = web.boxes[[f"{key}_low", key, f"{key}_high"]].dropna().to_numpy()
        assert (np.diff(table) >= -1e-9 * table[:, 1:]).all()
    converted = ecobox.balance(ecobox.to_ecopath(model))
    assert converted.model.method == "ecopath"
    assert dict(converted.graph.edges.items()).keys() == dict(web.graph.edges.items()).keys()
    for *link, flow in web.graph.edges(data="flow"):
        assert converted.graph.edges[link]["flow"] == approx(flow)
    assert converted.groups["ee"].max() <= 1 + 1e-9


def test_table_3_as_an_ecopath_file(tmp_path):
    with pytest.warns(ecobox.InputWarning, match='pb of "Phytoplankton" is a placeholder'):
        ecobox.save(ecobox.to_ecopath(TABLE_3), tmp_path / "ecopath.toml")
    model = ecobox.load(tmp_path / "ecopath.toml")
    web = ecobox.balance(model)
    assert web.is_balanced
    assert list(web.groups.loc[FISHED, "ee"]) == approx([1] * 5)
    assert model.groups["Large predators"].diet["Intermediate predators"] == approx(25 / 110)
    assert "200–4,000" in model.groups["Zooplankton"].biomass.source


def test_a_qualitative_web_draws_and_reports(tmp_path):
    web = ecobox.balance(
        box_model(
            Heron={"eats": ["Mullet", "Mud"]}, Mullet={"eats": ["Mud"]}, Mud={"kind": "detritus"}
        )
    )
    assert list(web.groups["trophic_level"]) == approx([2.5, 2, 1])
    assert web.groups[["biomass", "pb", "ee"]].isna().all(axis=None)
    page = ecobox.write_report(web, tmp_path).read_text(encoding="utf-8")
    assert "A qualitative food web" in page
    assert page.count(" → ") == 3
    assert "no numbers to convert" in problems_of(ecobox.to_ecopath, web.model)[0]


FISH = {"catch": 30, "z": 1.1, "m": 0.5}


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        ({"Fish": FISH | {"f": 0.9}}, "z is 1.1, but m + f is 1.4"),
        ({"Fish": FISH | {"m": 2}}, "m is 2, but it cannot exceed z"),
        ({"Fish": FISH | {"m": 1.1}}, "its fishing mortality is 0"),
        (
            {"Fish": {"catch": 30, "biomass": 10, "z": 1}},
            "catch / biomass is 3, but it cannot exceed z",
        ),
        ({"Fish": FISH | {"eats": ["Fishes"]}}, 'Did you mean "Fish"?'),
        ({"Fish": FISH | {"eats": "Fish"}}, "write a list of names"),
        ({"Fish": FISH | {"diet": {"Fish": 1}}}, "list the prey as eats"),
        ({"Fish": FISH | {"ration_range": [6, 3]}}, "the lower first"),
        ({"Fish": FISH | {"eats": ["Worms"]}, "Worms": {"eats": ["Worms"]}}, "eat each other"),
    ],
)
def test_mistakes_are_explained(groups, expected):
    (problem,) = problems_of(lambda: boxes_of(**groups))
    assert expected in problem


def test_links_without_the_box_method_are_one_problem():
    (problem,) = problems_of(ecobox.Model, groups={"A": {"eats": ["B"]}, "B": {}})
    assert 'Add method = "box"' in problem


def test_plankton_that_eat_plankton_take_a_small_share_that_way():
    zoo = boxes_of(
        Fish=FISH | {"qb": 10, "eats": ["Zoo"]},
        Zoo={"eats": ["Zoo", "Algae"]},
        Algae={"kind": "producer"},
    ).loc["Zoo"]
    # intake = (500 + 0.025 · intake) / conversion
    assert (zoo.intake_low, zoo.intake_high) == approx((500 / 0.225, 500 / 0.025))


@pytest.mark.parametrize(
    ("name", "cause"), [("Zoo", 'supply the ration of "Cod"'), ("Birds", "no unused production")]
)
def test_a_box_of_unknown_biomass_is_drawn_without_numbers(name, cause, tmp_path):
    sprat = {"Zoo": 2000, "Birds": 100}[name]
    groups = {"Cod": FISH | {"eats": ["Sprat", *["Zoo"] * (name == "Zoo")]}}
    groups |= {"Sprat": {"biomass": sprat, "m": 1}, name: {"eats": ["Sprat"] * (name == "Birds")}}
    with pytest.warns(ecobox.InputWarning, match=cause):
        web = ecobox.balance(box_model(**groups))
    assert web.boxes.loc[name, ["biomass", "z", "intake"]].isna().all()
    assert web.boxes.loc["Cod", "intake"] == approx(sprat)
    assert web.is_balanced
    assert web.flows["flow"].notna().all()
    assert "B unknown" in ecobox.write_report(web, tmp_path).read_text(encoding="utf-8")
    with pytest.warns(ecobox.InputWarning):
        assert "give a biomass" in problems_of(ecobox.to_ecopath, web.model)[0]


@pytest.mark.parametrize(
    ("stated", "key", "ends"),
    [
        ({"catch": 120, "m": 1.5}, "z", (1.5 + 120 / 730, 1.5 + 120 / 365)),
        ({"catch": 120, "m": 1.5}, "m", (1.5, 1.5)),
        ({"catch": 120, "m": 1.5}, "f", (120 / 730, 120 / 365)),
        ({"z": 2.7, "m": 1.5}, "catch", (1.2 * 365, 1.2 * 730)),
        ({"biomass": 5}, "intake", (547.5 / 0.25, 1095 / 0.25)),
    ],
)
def test_whatever_follows_from_a_range_is_a_range(stated, key, ends):
    # The cod eat 547.5 to 1,095, so with an M of 1.5 there are 365 to 730 of sprat.
    sprat = boxes_of(Cod=FISH | {"eats": ["Sprat"]}, Sprat=stated).loc["Sprat"]
    assert (sprat[f"{key}_low"], sprat[f"{key}_high"]) == approx(ends)


def test_a_known_qb_takes_the_place_of_the_ration_check():
    assert boxes_of(Fish=FISH | {"qb": 5}).loc["Fish", "ration_check"] == "ok"


def test_an_m_that_is_replaced_is_named():
    with pytest.warns(ecobox.InputWarning, match="M is Z − F = 0.8, not the 0.5 entered"):
        boxes_of(Fish=FISH | {"biomass": 100})
