"""Expected values are worked by hand from the numbers in `chain`."""

import pytest
from pytest import approx

import ecobox
from ecobox.massbalance.foodweb import judge_balance
from tests.support import allow_warnings, chain, problems_of


def groups_of(**changes):
    return ecobox.balance(chain(**changes)).groups


def test_the_plain_chain():
    groups = groups_of()
    assert list(groups.columns[:6]) == ["kind", "trophic_level", "biomass", "pb", "qb", "ee"]
    # Into detritus: cod 0.6 + 1.2, shrimp 4 + 10, algae 60.
    assert list(groups["ee"]) == approx([0.4, 0.6, 0.4, 10 / 75.8])
    assert list(groups["trophic_level"]) == approx([3, 2, 1, 1])
    assert list(groups["respiration"]) == approx([3.8, 30, 0, 0])
    assert list(groups["flow_to_detritus"]) == approx([1.8, 14, 60, 0])


@pytest.mark.parametrize(
    "shrimp",
    [
        {"biomass": None, "ee": 0.6},
        {"pb": None, "ee": 0.6},
        {"pb": None, "pq": 0.2},
        {"qb": None, "pq": 0.2},
        {"pb": None, "qb": None, "pq": 0.2, "ee": 0.6},
        {"biomass": None, "biomass_in_habitat": 20, "habitat_fraction": 0.25},
    ],
)
def test_each_way_to_state_a_group(shrimp):
    groups = groups_of(Shrimp=shrimp)
    assert list(groups.loc["Shrimp", "biomass":"ee"]) == approx([5, 2, 10, 0.6])
    assert groups.loc["Algae", "ee"] == approx(0.4)


def test_an_unknown_qb_is_solved_from_the_prey():
    assert groups_of(Cod={"qb": None}, Shrimp={"ee": 0.9}).loc["Cod", "qb"] == approx(4.5)


def test_biomass_and_qb_are_solved_together():
    groups = groups_of(Cod={"biomass": None, "qb": None, "ee": 0.8}, Shrimp={"ee": 0.6})
    assert list(groups.loc["Cod", ["biomass", "qb"]]) == approx([1, 6])


def test_prey_that_disagree_share_in_an_unknown_qb():
    # Left for cod: 8 of shrimp and 10 of algae, which together are its whole diet.
    cod = {"qb": None, "diet": {"Shrimp": 0.5, "Algae": 0.5}}
    with pytest.warns(ecobox.InputWarning, match="ee was recomputed"):
        groups = groups_of(Cod=cod, Shrimp={"ee": 0.8}, Algae={"ee": 0.5})
    assert groups.loc["Cod", "consumption"] == approx(18)


@pytest.mark.parametrize(
    ("fields", "ee"),
    [
        ({"accumulation": 1}, 0.7),
        ({"accumulation_rate": -0.2}, 0.5),
        ({"emigration": 2}, 0.8),
        ({"emigration_rate": 0.4}, 0.8),
        ({"immigration": 3}, 0.3),
        ({"immigration_rate": 0.6}, 0.3),
    ],
)
def test_accumulation_and_migration(fields, ee):
    assert groups_of(Shrimp=fields).loc["Shrimp", "ee"] == approx(ee)
    solved = groups_of(Shrimp=fields | {"biomass": None, "ee": ee})
    assert solved.loc["Shrimp", "biomass"] == approx(5)


def test_trophic_level_and_omnivory_with_cannibalism_and_import():
    cod = {"diet": {"Shrimp": 0.5, "Algae": 0.2, "Cod": 0.1}, "diet_import": 0.2}
    level = (1 + (0.5 * 2 + 0.2 * 1) / 0.8) / (1 - 0.1)
    mean = 0.5 * 2 + 0.2 + 0.1 * level
    spread = 0.5 * (2 - mean) ** 2 + 0.2 * (1 - mean) ** 2 + 0.1 * (level - mean) ** 2
    assert list(groups_of(Cod=cod).loc["Cod", ["trophic_level", "omnivory"]]) == approx(
        [level, spread]
    )


def test_a_consumer_of_imported_food_alone_is_at_level_1():
    assert groups_of(Cod={"diet": {}, "diet_import": 1}).loc["Cod", "trophic_level"] == 1


def test_a_mixotroph_eats_its_whole_ration_and_stands_lower():
    groups = groups_of(Cod={"kind": "mixotroph", "producer_share": 0.75})
    assert groups.loc["Cod", "trophic_level"] == approx(1 + 0.25 * 2)
    assert groups.loc["Shrimp", "ee"] == approx(0.6)


def test_a_nutrient_is_not_respired():
    groups = groups_of(settings={"currency": "nitrogen"}, Cod={"unassimilated": 0.5})
    assert not groups["respiration"].any()
    assert list(groups["unassimilated_food"][:2]) == approx([3, 40])
    assert list(groups["excretion"][:2]) == approx([2, 0])


def test_fleets_and_mortality():
    trawl = {
        "landings": {"Cod": 0.4, "Shrimp": 1},
        "discards": {"Shrimp": 2},
        "discard_mortality": {"Shrimp": 0.25},
        "prices": {"Cod": 5, "Shrimp": 8},
        "fixed_cost": 0.1,
        "effort_cost": 0.5,
    }
    web = ecobox.balance(chain(fleets={"Trawl": trawl, "Pots": {"landings": {"Shrimp": 0.5}}}))
    assert list(web.mortality.loc["Shrimp", :"other"]) == approx([2, 0.4, 1.2, 0.4])
    assert dict(web.fishing_mortality.loc["Shrimp"]) == approx({"Trawl": 0.3, "Pots": 0.1})
    assert dict(web.predation_mortality.loc["Shrimp"]) == approx({"Cod": 1.2, "Shrimp": 0})
    level = (0.4 * 3 + 1.5 * 2) / 1.9
    assert list(web.fleets.loc["Trawl"]) == approx([1.4, 2, 1.9, level, 10, 6, 4])
    assert web.detritus.loc["Detritus", "from_discards"] == approx(2)


@allow_warnings
def test_flows_pass_between_detritus_groups_in_one_sweep():
    web = ecobox.balance(
        chain(
            settings={"detritus_fate": {"Detritus": 0.5}},
            Detritus={"detritus_import": 2.1, "detritus_fate": {"Mud": 0.6, "Detritus": 0.1}},
            Mud={"kind": "detritus", "pb": 2, "detritus_fate": {"Detritus": 0.5}},
        )
    )
    # 37.9 + 2.1 flows in and 10 is eaten; 18 of the surplus sinks, and 9 of that comes back.
    assert list(web.detritus["inflow"]) == approx([49, 18])
    assert list(web.detritus["to_pools"]) == approx([18, 9])
    assert list(web.detritus["accumulation"]) == approx([3.9, 0])
    assert list(web.detritus["export"]) == approx([17.1, 9])
    assert list(web.detritus["ee"]) == approx([10 / 49, 0])
    assert web.groups.loc["Mud", "biomass"] == approx(9)


def test_several_detritus_groups_with_no_fate_share_alike_with_a_warning():
    with pytest.warns(ecobox.InputWarning, match="each detritus group receives an equal part"):
        web = ecobox.balance(chain(Mud={"kind": "detritus"}))
    assert list(web.detritus["inflow"]) == approx([37.9, 37.9])


def test_detritus_that_is_eaten_and_never_fed_is_warned_of():
    with pytest.warns(ecobox.InputWarning, match="eat 10 t/km²/year .* nothing flows"):
        web = ecobox.balance(chain(settings={"detritus_fate": {}}))
    assert web.detritus.loc["Detritus", "export"] == approx(-10)


def test_a_web_needs_no_detritus_or_fleet():
    web = ecobox.balance(ecobox.Model(groups={"Kelp": {"kind": "producer", "biomass": 1, "pb": 2}}))
    assert web.groups.loc["Kelp", "ee"] == 0
    assert web.detritus.empty
    assert web.fleets.empty
    assert web.flows.empty


def test_the_graph_runs_from_prey_to_predator_and_fleet():
    graph = ecobox.balance(chain(fleets={"Cod": {"landings": {"Cod": 0.4}}})).graph
    assert {(prey, eater): flow for prey, eater, flow in graph.edges(data="flow")} == approx(
        {
            ("Algae", "Shrimp"): 40,
            ("Detritus", "Shrimp"): 10,
            ("Shrimp", "Cod"): 6,
            ("Cod", "Cod (fleet)"): 0.4,
        }
    )
    assert graph.nodes["Shrimp"]["biomass"] == 5
    assert graph.nodes["Cod (fleet)"]["kind"] == "fleet"


def test_origins_tell_entered_from_solved():
    cod = {"biomass": {"value": 2, "cv": 0.3, "source": "survey"}, "qb": None, "pq": 0.1}
    origins = ecobox.balance(chain(Cod=cod)).origins.set_index(["group", "quantity"]).loc["Cod"]
    assert list(origins["origin"]) == ["entered", "entered", "derived", "solved"]
    assert list(origins.loc["biomass", ["cv", "source"]]) == [0.3, "survey"]


def test_a_diet_in_percent_is_recognised():
    groups = groups_of(Shrimp={"diet": {"Algae": 60, "Detritus": 20}, "diet_import": 20})
    assert groups.loc["Algae", "ee"] == approx(0.3)


def test_an_import_typed_as_a_share_beside_a_diet_in_percent():
    groups = groups_of(Shrimp={"diet": {"Algae": 60, "Detritus": 20}, "diet_import": 0.2})
    assert groups.loc["Algae", "ee"] == approx(0.3)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"Cod": {"qb": 0}}, "produces without eating"),
        ({"Cod": {"accumulation": -1}}, "EE is -0.6"),
        ({"Detritus": {"accumulation": 100}}, "exceed the uneaten inflow by 34.2 t/km²/year"),
        ({"fleets": {"Trawl": {"fixed_cost": 20}}}, "write 0.2 for 20%"),
    ],
)
def test_what_is_doubtful_is_warned_of(changes, expected):
    with pytest.warns(ecobox.InputWarning, match=expected):
        groups_of(**changes)


@pytest.mark.parametrize("total", [0.8, 0.998, 1.25, 90])
def test_a_diet_near_1_is_rescaled_with_a_warning(total):
    with pytest.warns(ecobox.InputWarning, match=f'group "Cod": diet sums to {total} and was'):
        assert groups_of(Cod={"diet": {"Shrimp": total}}).loc["Shrimp", "ee"] == approx(0.6)


@pytest.mark.parametrize("total", [0.999, 1.001])
def test_a_diet_within_a_thousandth_is_taken_as_it_is(total):
    assert groups_of(Cod={"diet": {"Shrimp": total}}).loc["Shrimp", "ee"] == approx(0.6 * total)


def test_a_group_with_everything_given_spoils_no_other():
    with pytest.warns(ecobox.InputWarning, match="it is 0.6, not the 0.95 entered"):
        groups = groups_of(Shrimp={"ee": 0.95}, Cod={"biomass": None, "ee": 0.4})
    assert list(groups["ee"]) == approx(list(groups_of()["ee"]))
    assert groups.loc["Cod", "biomass"] == approx(2)


@pytest.mark.parametrize(
    "changes",
    [
        {"Cod": {"qb": 5.0001}},
        {"Cod": {"pb": 2.5}},
        {"Shrimp": {"diet": {"Detritus": 1}}, "Algae": {"pb": 1}},
    ],
    ids=["ee", "respiration", "detritus"],
)
def test_an_imbalance_is_a_finding(changes):
    assert ecobox.balance(chain()).is_balanced
    assert not ecobox.balance(chain(**changes)).is_balanced


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (
            {"Cod": {"qb": 5}, "fleets": {"Trawl": {"landings": {"Shrimp": 1}}}},
            "EE is 1.10: predators and fleets take 11.0 t/km²/year, but the group produces only "
            "10.0.",
        ),
        (
            {"Cod": {"qb": 5.0001}},
            "EE is 1.00002: predators take 10.0002 t/km²/year, but the group produces only "
            "10.0000.",
        ),
        (
            {"Shrimp": {"accumulation": 3, "emigration": 3}},
            "EE is 1.20: predators, biomass accumulation and emigration take 12.0 t/km²/year, but "
            "the group produces only 10.0.",
        ),
        (
            {"Cod": {"emigration": 4, "immigration": 1, "accumulation": -1}, "fleets": {}},
            "EE is 2.00: emigration takes 2.00 t/km²/year (after subtracting immigration and the "
            "decline in biomass), but the group produces only 1.00.",
        ),
        (
            # Into detritus: cod 1.8, shrimp 14, algae 2.
            {"Shrimp": {"diet": {"Detritus": 1}}, "Algae": {"pb": 1}},
            "EE is 2.81: consumers eat 50.0 t/km²/year, but the group receives only 17.8.",
        ),
        (
            {"Cod": {"pb": 2.5}},
            "respiration is negative: the group produces 5 t/km²/year, but assimilates only 4.8.",
        ),
    ],
)
def test_an_imbalance_is_explained_with_its_flows(changes, cause):
    (finding,) = judge_balance(ecobox.balance(chain(**changes))).findings
    assert finding.cause == cause


def test_ee_is_never_clipped():
    assert groups_of(Cod={"qb": 30}).loc["Shrimp", "ee"] == approx(6)


UNKNOWN_B = {"biomass": None, "ee": 0.5}


@allow_warnings
@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"Cod": {"biomass": None}}, '"Cod": biomass and ee are both unknown'),
        ({"Cod": {"biomass": None, "pb": None}}, "Give two of them (pq can take the place of pb)"),
        ({"Cod": {"qb": None}}, '"Cod": qb is unknown and cannot be solved from the prey'),
        ({"Shrimp": {"qb": None}, "Cod": {"ee": 0.4}}, '"Shrimp": qb is unknown and cannot'),
        ({"Cod": {"diet": {}}}, '"Cod": the group has no diet'),
        ({"Cod": UNKNOWN_B, "fleets": {}}, '"Cod": biomass cannot be solved, because no catch'),
        ({"Cod": {"pb": None, "ee": 0.5}, "fleets": {}}, "nothing eats or catches the group"),
        ({"Cod": {"biomass": None, "ee": 0}}, "singular), because ee is 0"),
        ({"Cod": UNKNOWN_B | {"immigration": 1}}, "biomass solves to -2.4, because immigration"),
        (
            {"Cod": UNKNOWN_B | {"diet": {"Cod": 0.5, "Shrimp": 0.5}}},
            '"Cod": biomass solves to a negative value, because cannibalism takes 600%',
        ),
        (
            {"Cod": UNKNOWN_B | {"pb": 0.6, "diet": {"Cod": 0.1, "Shrimp": 0.9}}},
            "singular), because cannibalism takes 100%",
        ),
        (
            {"Cod": UNKNOWN_B, "Shrimp": UNKNOWN_B | {"diet": {"Cod": 0.5, "Algae": 0.5}}},
            'the biomass of "Cod" and "Shrimp" solves to a negative value',
        ),
        ({"Shrimp": {"diet": {"Cod": 1}}}, 'the trophic level of "Cod" and "Shrimp" cannot'),
        (
            {"Cod": {"qb": None}, "Shrimp": {"ee": 0.1, "emigration": 2}},
            'consumption solves to -1, because no production of "Shrimp" is left',
        ),
    ],
)
def test_what_cannot_be_solved_is_explained(changes, expected):
    (problem,) = problems_of(ecobox.balance, chain(**changes))
    assert expected in problem


def test_the_cause_of_a_negative_biomass_is_told_apart_from_its_effects():
    model = chain(Cod=UNKNOWN_B | {"diet": {"Cod": 0.5, "Shrimp": 0.5}}, Shrimp=UNKNOWN_B)
    cause, effect = problems_of(ecobox.balance, model)
    assert cause.startswith('group "Cod"')
    assert effect == 'as a result, "Shrimp" cannot be solved either.'
