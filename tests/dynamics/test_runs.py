import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st
from pytest import approx

import ecobox
from tests.dynamics.oracle import Oracle
from tests.support import allow_warnings, chain, problems_of, random_web, run_of

FLEETS = {
    "Trawl": {
        "landings": {"Cod": 0.2, "Shrimp": 1},
        "discards": {"Cod": 0.2},
        "discard_mortality": {"Cod": 0.5},
        "prices": {"Cod": 10, "Shrimp": 3},
        "fixed_cost": 0.1,
        "effort_cost": 0.4,
    },
    "Lines": {"landings": {"Cod": 0.1}},
}
FISHED = chain(FLEETS)  # F is 0.2 for cod, of which the trawl has 0.15, and 0.2 for shrimp
REEF = ecobox.load(ecobox.example_path("reef"))


def f_of(*changes, group="Cod", years=4):
    return list(run_of(FISHED, *changes, years=years).fishing_mortality[group])


def test_left_alone_every_table_repeats_the_balanced_web():
    run = run_of(FISHED, years=3, start_year=2020)
    assert list(run.biomass.index) == [2020, 2021, 2022]
    assert (run.biomass.index.name, list(run.biomass.loc[2022])) == ("year", approx([2, 5, 2, 20]))
    assert list(run.catch.loc[2021]) == approx([0.4, 1, 0, 0])
    assert list(run.fleet_catch.loc[2021]) == approx([1.3, 0.1])
    assert list(run.fleet_value.loc[2021]) == approx([5, np.nan], nan_ok=True)
    totals = [9, 1.4, 1.3, 0.2, 5, 2.5, (0.4 * 3 + 2) / 1.4]
    assert list(run.totals.loc[2021]) == approx(totals)
    assert run.monthly.catch.loc[(2021, 7), "Shrimp"] == approx(1 / 12)
    assert run.events.empty
    assert "2020 to 2022" in repr(run)


def test_months_add_up_to_years():
    run = run_of(FISHED, {"effort": 1.5}, years=3)
    for table in ("catch", "fleet_catch", "fleet_profit"):
        sums = getattr(run.monthly, table).groupby("year").sum(min_count=1)
        assert sums.to_numpy() == approx(getattr(run, table).to_numpy(), nan_ok=True)
    assert run.monthly.biomass.xs(12, level="month").equals(run.biomass)
    assert run.fleet_profit.loc[3, "Trawl"] == approx(run.fleet_value.loc[3, "Trawl"] - 5 * 0.7)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ([{"effort": 2, "from_year": 2, "to_year": 3}], [0.2, 0.4, 0.4, 0.2]),
        ([{"fleet": "Lines", "effort": [1, 3, 0, 2]}], [0.2, 0.3, 0.15, 0.25]),
        ([{"effort": pd.Series({4: 0.5, 3: 2})}], [0.2, 0.2, 0.4, 0.1]),
        ([{"effort": {"values": [1, 2], "repeat": True}}], [0.2, 0.4, 0.2, 0.4]),
        ([{"effort": 0, "from_year": 3}, {"effort": 2, "from_year": 2}], [0.2, 0.4, 0, 0]),
        ([{"group": "Cod", "f": 0.3, "to_year": 2}, {"effort": 0.5}], [0.3, 0.3, 0.1, 0.1]),
        ([{"group": "Cod", "f": 0.3}, {"effort": 0, "from_year": 3}], [0.3] * 4),
        ([{"group": "Cod", "f": 0.4}, {"fleet": "Trawl", "closed": True}], [0.1] * 4),
        ([{"group": "Cod", "closed": True}, {"closed": False, "from_year": 4}], [0, 0, 0, 0.2]),
        ([{"fleet": "Trawl", "group": "Cod", "selectivity": 2}], [0.35] * 4),
        ([{"fleet": "Trawl", "group": "Cod", "discard_share": 0}], [0.25] * 4),
        ([{"discard_mortality": 0}], [0.15] * 4),
    ],
)
def test_fishing_mortality_is_what_the_changes_say(changes, expected):
    assert f_of(*changes) == approx(expected)


def test_a_ramp_and_a_closed_season():
    ramp = run_of(FISHED, {"effort": 3, "from_year": 2, "ramp_years": 2}, years=4)
    assert list(ramp.effort["Lines"]) == approx([1, 1.5, 2.5, 3])
    season = run_of(FISHED, {"fleet": "Trawl", "closed": True, "months": [5, 6, 7]}, years=2)
    assert list(season.effort.loc[2]) == approx([0.75, 1])
    assert (
        list(season.monthly.catch.loc[2, "Shrimp"] == 0) == [False] * 4 + [True] * 3 + [False] * 5
    )


@pytest.mark.parametrize(
    ("before", "ramp", "table"),
    [
        ({"effort": 1.6}, {"effort": 1}, "fishing_mortality"),
        ({"closed": True}, {"effort": 0.5}, "fishing_mortality"),
        ({"group": "Cod", "catch": 0.1}, {"group": "Cod", "f": 0.3}, "fishing_mortality"),
        ({"effort": 0.1}, {"group": "Cod", "catch": 0.3}, "catch"),
        ({"effort": 3}, {"group": "Cod", "biomass": 1.8}, "mean_biomass"),
    ],
)
def test_a_ramp_leaves_from_the_level_before_it(before, ramp, table):
    changes = [before | {"to_year": 30}, ramp | {"from_year": 31, "ramp_years": 2}]
    levels = getattr(run_of(FISHED, *changes, years=33), table)["Cod"]
    expected = np.interp([0.25, 0.75], [0, 1], levels[[30, 33]])
    assert levels[[31, 32]].to_numpy() == approx(expected, rel=0.01)


def test_a_quota_is_taken_in_the_open_months_by_the_open_fleets():
    quota, spring = {"group": "Cod", "catch": 0.3}, {"closed": True, "months": [3, 4, 5]}
    for changes, months in (
        ([quota | {"months": [6, 7]}], 2),
        ([quota, spring | {"to_year": 1}], 9),
        ([quota, {"fleet": "Trawl", "closed": True}], 12),
    ):
        run = run_of(FISHED, *changes, years=3)
        assert list(run.catch["Cod"]) == approx([0.3] * 3)
        assert (run.monthly.catch.loc[1, "Cod"] > 0).sum() == months


@allow_warnings
def test_a_month_without_a_catch_has_none():
    summer = pd.Series({(1, 6): 0.1, (1, 7): 0.2})
    assert list(run_of(FISHED, {"group": "Cod", "catch": summer}, years=2).catch["Cod"]) == approx(
        [0.3] * 2
    )


def test_a_set_f_does_not_follow_catchability():
    dynamics = {"max_relative_catchability": 3}
    run = run_of(FISHED, {"group": "Cod", "f": 0.4}, years=5, dynamics=dynamics)
    assert list(run.fishing_mortality["Cod"]) == approx([0.4] * 5)


def test_an_alternative_holds_over_a_shared_change_that_starts_later():
    shared, stop = {"effort": 2, "from_year": 2}, {"Stop": [{"fleet": "Trawl", "effort": 0}]}
    run = run_of(FISHED, shared, years=2, alternatives=stop).resume(1, [{"effort": 1}])
    assert run.effort.to_numpy().T.tolist() == [[0, 0, 1], [1, 2, 1]]


def test_winners_and_losers_go_by_the_years_mean_and_not_its_last_day():
    season = {"values": [1.2] * 10 + [0.6] * 2, "per": "month", "repeat": True}
    scenario = ecobox.Scenario(years=3, changes=[{"production": season}])
    comparison = ecobox.compare(ecobox.balance(FISHED), scenario)
    assert comparison.runs["Scenario"].relative_biomass.loc[3, "Algae"] < 0.8
    assert comparison.groups.query("group == 'Algae'")["outcome"].iloc[-1] == "winner"


def test_the_settings_of_a_multi_stanza_group_reach_its_stanzas():
    own = {"vulnerability": 5}
    by_species, by_stage = (
        run_of(REEF, {"effort": 2}, years=3, dynamics={"groups": groups}).biomass
        for groups in ({"Snapper": own}, {"Young snapper": own, "Adult snapper": own})
    )
    assert by_species.equals(by_stage)


def test_a_group_that_no_fleet_catches_can_be_fished():
    run = run_of(chain({}), {"group": "Shrimp", "f": 0.25}, years=2)
    assert run.fishing_mortality.loc[2, "Shrimp"] == approx(0.25)
    assert run.fleet_catch.loc[2, "Other fishing"] == approx(run.catch.loc[2, "Shrimp"])


def test_new_discards_feed_the_detritus():
    landed, thrown = (run_of(chain(), {"discard_share": share}, years=30) for share in (0, 1))
    assert thrown.totals.loc[30, "landings"] == 0
    assert thrown.biomass.loc[30, "Detritus"] > landed.biomass.loc[30, "Detritus"] + 0.05


def test_a_catch_is_taken_in_full_and_shared_among_the_fleets():
    run = run_of(FISHED, {"group": "Cod", "catch": [0.2, 0.5, 0]}, years=3)
    assert list(run.catch["Cod"]) == approx([0.2, 0.5, 0])
    assert list(run.fleet_catch["Lines"]) == approx([0.05, 0.125, 0])
    monthly = {"values": np.arange(12) / 200, "per": "month"}
    run = run_of(FISHED, {"group": "Cod", "catch": monthly}, years=1)
    assert list(run.monthly.catch["Cod"]) == approx(np.arange(12) / 200)


def test_a_catch_that_the_stock_cannot_supply_is_reported():
    with pytest.warns(ecobox.SimulationWarning) as caught:
        run = run_of(FISHED, {"group": "Cod", "catch": 2, "from_year": 3}, years=8)
    short = (run.catch.loc[3:, "Cod"] < 1.99).idxmax()
    assert f'in year {short}, "Cod" cannot supply its catch' in str(caught[0].message)
    assert list(run.events["event"]) == ["shortfall", "collapse"]
    assert (run.monthly.biomass > 0).all().all()
    assert run.fishing_mortality["Cod"].max() == approx(5)


def test_a_blow_up_is_reported():
    with pytest.warns(ecobox.SimulationWarning) as caught:
        run = run_of(FISHED, {"production": 1e9, "from_year": 2}, years=3)
    assert any('year 2, "Algae" passes 100 times' in str(w.message) for w in caught)
    assert np.isfinite(run.biomass).all().all()


def test_a_harvest_rule_sets_each_years_f_from_the_biomass_at_its_start():
    rule = {"f": 0.6, "limit": 0.4, "trigger": 0.9}
    run = run_of(FISHED, {"group": "Cod", "harvest_rule": rule}, years=8)
    at_start = run.relative_biomass["Cod"].shift(fill_value=1)
    expected = np.interp(at_start, [0.4, 0.9], [0, 0.6])
    assert len(set(expected.round(3))) > 3
    assert run.fishing_mortality["Cod"].to_numpy() == approx(expected)


@pytest.mark.parametrize(("model", "group"), [(FISHED, "Shrimp"), (REEF, "Adult snapper")])
def test_a_forced_biomass_follows_its_series_and_is_free_in_its_gaps(model, group):
    run = run_of(model, {"group": group, "biomass": [1.5, 2.5, None, 1]}, years=5)
    monthly = run.monthly.biomass[group]
    assert monthly[[1, 2, 4]].to_numpy() == approx(np.repeat([1.5, 2.5, 1], 12))
    assert monthly[3].nunique() == monthly[5].nunique() == 12
    assert 2 < monthly[3, 1] < 3


def test_spawning_biomass_and_recruits():
    reef = REEF.replace_group("Parrotfish", accumulation=0.0, accumulation_rate=0.0)
    ripe = reef.replace(stanzas={"Snapper": reef.stanzas["Snapper"].replace(maturity_weight=0)})
    run = run_of(ripe, {"recruitment": 0.5, "from_year": 2}, years=2)
    stages = run.biomass[["Young snapper", "Adult snapper"]].sum(axis=1)
    assert run.spawning_biomass["Snapper"].to_numpy() == approx(stages.to_numpy())
    assert list(run.monthly.recruitment["Snapper"][11:13]) == approx([1, 0.5])


@pytest.mark.parametrize("preset", ["rpath", "ewe"])
@pytest.mark.parametrize("model", [FISHED, REEF], ids=["chain", "reef"])
def test_stopping_changing_and_resuming_equals_one_run(model, preset):
    fished = next(iter(next(iter(model.fleets.values())).landings))
    first = {"effort": 1.5, "from_year": 2, "ramp_years": 6}
    second = {"group": fished, "harvest_rule": {"f": 0.2, "trigger": 1.2}}
    whole = run_of(model, first, second | {"from_year": 5}, years=12, dynamics={"preset": preset})
    start = run_of(model, first, years=4, dynamics={"preset": preset})
    start.resume(3, [{"effort": 0}])  # a branch leaves the run as it was
    resumed = start.resume(3, [second]).resume(5)
    for table in ("biomass", "catch", "spawning_biomass"):
        assert getattr(resumed.monthly, table).equals(getattr(whole.monthly, table))
    assert resumed.scenario == whole.scenario
    assert "past" in problems_of(start.resume, 2, [{"effort": 0, "from_year": 4}])[0]


@allow_warnings
@settings(max_examples=25)
@given(st.integers(0, 1000), st.floats(0, 30), st.floats(1, 50), st.sampled_from(["rpath", "ewe"]))
def test_biomass_stays_positive_and_finite(seed, effort, vulnerability, preset):
    dynamics = {"preset": preset, "vulnerability": vulnerability}
    run = run_of(random_web(seed, 8), {"effort": effort, "to_year": 8}, years=12, dynamics=dynamics)
    assert (run.monthly.relative_biomass.to_numpy() >= 0.999e-8).all()
    assert np.isfinite(run.monthly.catch).all().all()


@allow_warnings
def test_an_unstable_balance_is_found():
    # Strong top-down control, a predator that saturates and a prey that does not: they cycle.
    cycling = {"vulnerability": 1000, "max_relative_qb": 1.5, "max_relative_pb": 1.01}
    for dynamics, is_unstable in (({}, False), (cycling, True)):
        run = run_of(chain(), dynamics=dynamics, years=1)
        growth = np.linalg.eigvals(Oracle(run.web, dynamics).jacobian()).real.max()
        assert (growth > 0, bool(run.unstable_groups)) == (is_unstable, is_unstable)


def test_a_box_model_runs_with_its_sources_held():
    model = ecobox.load(ecobox.example_path("pauly1981"))
    with pytest.warns(ecobox.InputWarning, match='"Phytoplankton" and "Detritus" is unknown'):
        run = run_of(model, {"effort": 1.2, "from_year": 3}, years=10)
    assert run.relative_biomass.loc[2].to_numpy() == approx(1)
    assert run.catch.loc[2].sum() == approx(558)
    assert run.relative_biomass.loc[10, "Large predators"] < 0.9
    assert run.relative_biomass.loc[10, "Phytoplankton"] == 1


@allow_warnings
def test_a_box_model_is_told_what_it_lacks():
    groups = {"Cod": {"eats": ["Algae"]}, "Algae": {"kind": "producer"}}
    assert "no numbers" in problems_of(run_of, ecobox.Model(method="box", groups=groups))[0]
    groups |= {"Hake": {"catch": 1, "z": 1, "m": 0.5, "eats": ["Algae"]}}
    (problem,) = problems_of(run_of, ecobox.Model(method="box", groups=groups))
    assert problem.startswith('group "Cod": its biomass is unknown')


def test_what_is_assumed_is_warned_of():
    with pytest.warns(ecobox.InputWarning, match="twice the yearly inflow"):
        run = run_of(chain(Detritus={"biomass": None}), years=1)
    assert run.biomass.loc[1, "Detritus"] == approx(2 * run.web.detritus.loc["Detritus", "inflow"])
    with pytest.warns(ecobox.InputWarning, match='EE of "Shrimp" is above 1'):
        run_of(chain(Shrimp={"pb": 1}), years=1)
    with pytest.warns(ecobox.InputWarning, match="no value for 2 years; its last value is kept"):
        assert f_of({"effort": [2, None, 1]}) == approx([0.4, 0.4, 0.2, 0.2])
    with pytest.warns(ecobox.InputWarning, match="change 2: effort changes nothing here"):
        f_of({"closed": True}, {"effort": 2, "from_year": 3})
    with pytest.warns(ecobox.InputWarning, match="starts in year 30, but the run ends in 4"):
        f_of({"effort": 2, "from_year": 30})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"fleet": "Trawls", "effort": 2}, '"Trawls" is not a fleet. Did you mean "Trawl"?'),
        ({"group": "Tuna", "f": 1}, 'The groups are "Cod"'),
        ({"group": "Cod", "production": 2}, "it applies only to producers"),
        ({"recruitment": 2}, "only to multi-stanza groups, and this model has none"),
        ({"fleet": "Lines", "group": "Shrimp", "selectivity": 2}, 'not caught by "Lines"'),
        ({"group": "Cod", "prey": "Algae", "search_rate": 2}, 'does not eat "Algae"'),
        ({"effort": pd.Series({1990: 1, 1991: 2})}, "Set start_year = 1990"),
        ({"prey": "Cod", "search_rate": 2}, 'no group eats "Cod"'),
    ],
)
def test_a_change_that_does_not_fit_the_web_is_named(change, message):
    (problem,) = problems_of(run_of, FISHED, {"effort": 1}, change)
    assert problem.startswith("change 2: ")
    assert message in problem


def test_other_misuse():
    web = ecobox.balance(FISHED)
    dynamics = {"groups": {"Cods": {}, "Cod": {"prey_vulnerability": {"Algae": 3}}}}
    first, second = problems_of(run_of, FISHED, dynamics=dynamics)
    assert ('Did you mean "Cod"' in first, "which this group does not eat" in second) == (
        True,
        True,
    )
    assert "balance(model)" in problems_of(ecobox.simulate, FISHED)[0]
    assert "load_scenario" in problems_of(ecobox.simulate, web, "plan.toml")[0]
    several = ecobox.Scenario(alternatives={"A": [{"effort": 2}], "B": []})
    assert "compare" in problems_of(ecobox.simulate, web, several)[0]


def test_scenarios_are_compared_with_their_baseline():
    web, poor = ecobox.balance(FISHED), {"production": 0.9}
    plans = {"Less": [{"effort": 0.5}], "More": [{"fleet": "Lines", "effort": 3}]}
    comparison = ecobox.compare(web, ecobox.Scenario(years=9, changes=[poor], alternatives=plans))
    base, less = (run_of(FISHED, poor, *more, years=9) for more in ([], plans["Less"]))
    assert list(comparison.runs) == ["Baseline", "Less", "More"]
    groups = comparison.groups.set_index(["scenario", "group"])
    change = less.mean_biomass.loc[9, "Cod"] / base.mean_biomass.loc[9, "Cod"] - 1
    assert groups.loc[("Less", "Cod"), "biomass_change"] == approx(change)
    assert list(groups.xs("Cod", level="group")["outcome"]) == ["", "winner", "loser"]
    fleets = comparison.fleets.set_index(["scenario", "fleet"])
    value = less.fleet_value.loc[9, "Trawl"] / base.fleet_value.loc[9, "Trawl"] - 1
    assert fleets.loc[("Less", "Trawl"), "value_change"] == approx(value)
    assert comparison.totals.loc["Less", "catch"] == approx(less.catch.loc[9].sum())


def test_separate_scenarios_have_the_unchanged_web_for_a_baseline():
    web, doubled = ecobox.balance(FISHED), ecobox.Scenario(years=5, changes=[{"effort": 2}])
    comparison = ecobox.compare(web, doubled, doubled)
    assert list(comparison.runs) == ["Baseline", "Scenario", "Scenario (2)"]
    assert comparison.baseline.relative_biomass.to_numpy() == approx(1)
    longer, layered = doubled.replace(years=6), doubled.replace(alternatives={"A": []})
    assert "different baselines" in problems_of(ecobox.compare, web, layered, doubled)[0]
    assert "different years" in problems_of(ecobox.compare, web, doubled, longer)[0]


@allow_warnings
def test_the_example_of_ecosystem_overfishing_shows_what_pauly_describes():
    scenario = ecobox.load_scenario(ecobox.example_path("overfishing"))
    run = ecobox.simulate(ecobox.balance(ecobox.load(scenario.model)), scenario)
    catch, level = run.totals["catch"], run.totals["trophic_level_of_catch"]
    invertebrates = run.catch[["Squids", "Shrimps", "Crabs"]].sum(axis=1) / catch
    assert (catch[45] < 0.8 * catch.max(), level[45] < level[1] - 0.2) == (True, True)
    assert (invertebrates[1] < 0.2, invertebrates[45] > 0.5) == (True, True)
    assert (run.web.groups.loc[run.events["group"][:2], "trophic_level"] > 3.5).all()
