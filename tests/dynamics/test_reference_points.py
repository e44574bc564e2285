from itertools import product

import numpy as np
import pytest
from pytest import approx

import ecobox
from tests.support import CORPUS, allow_warnings, chain, problems_of, run_of

pytestmark = allow_warnings
BAY, REEF = (ecobox.load(ecobox.example_path(name)) for name in ("bay", "reef"))


def points_of(model, **options):
    return ecobox.msy(ecobox.balance(model), **options)


def kelp(**fleet):
    groups = {"Kelp": {"kind": "producer", "biomass": 10, "pb": 1}}
    return ecobox.Model(groups=groups, fleets={"Divers": {"landings": {"Kelp": 2}, **fleet}})


def test_one_species_gives_its_analytic_msy_and_mey():
    # Growth is 2/(1 + x) and M is 0.8, so x = 2/(0.8 + F) − 1 and the yield is 10·F·x.
    points = points_of(kelp(prices={"Kelp": 3}, effort_cost=0.5))
    f_msy = np.sqrt(2 * 0.8) - 0.8
    msy = 10 * (np.sqrt(2) - np.sqrt(0.8)) ** 2
    row = points.groups.loc["Kelp"]
    assert list(row[["f_msy", "f_msy_alone", "msy", "msy_alone"]]) == approx(
        [f_msy] * 2 + [msy] * 2, rel=1e-5
    )
    assert points.system.loc["MSY", "landings"] == approx(msy, rel=1e-8)
    # A unit of F costs 15, and the value is 30·F·x.
    f_mey = np.sqrt(2 * 0.8 / 1.5) - 0.8
    assert list(0.2 * points.efforts.loc["Divers"]) == approx([0.2, f_msy, f_mey], rel=1e-3)
    assert list(points.system["note"]) == [""] * 3


def test_a_limit_on_biomass_and_a_bound_on_effort_are_met_and_told():
    # Unfished, x is 1.5; at 60% of that, F is 2/1.9 − 0.8.
    points = points_of(kelp(), min_biomass=0.6)
    assert 0.2 * points.efforts.loc["Divers", "MSY"] == approx(2 / 1.9 - 0.8, rel=1e-5)
    assert 'Held at 60% of the unfished biomass: "Kelp"' in points.system.loc["MSY", "note"]
    assert "bound of effort, 1.5" in points_of(kelp(), max_effort=1.5).system.loc["MSY", "note"]
    immigrating = kelp().replace_group("Kelp", immigration=30, emigration_rate=3)
    assert "reached the upper bound" in points_of(immigrating).groups.loc["Kelp", "note"]


@pytest.mark.parametrize(
    ("model", "dynamics", "within"),
    [
        (BAY, {}, 1e-5),
        (BAY, {"preset": "ewe"}, 1e-4),
        (BAY, {"max_relative_catchability": 2}, 1e-5),
        (REEF, {}, 1e-4),
        (REEF, {"preset": "ewe"}, 1e-4),
    ],
)
@pytest.mark.parametrize("effort", [0, 1.4, 9])
def test_equilibria_agree_with_long_runs(model, dynamics, within, effort):
    equilibrium = points_of(model, dynamics=dynamics).equilibrium(effort)
    run = run_of(model, {"effort": effort}, years=900, dynamics=dynamics)
    start = run.web.groups["biomass"]
    assert (equilibrium.groups["biomass"] / start).to_numpy() == approx(
        (run.mean_biomass.iloc[-1] / start).to_numpy(), rel=within, abs=within
    )
    assert equilibrium.groups["catch"].to_numpy() == approx(
        run.catch.iloc[-1].to_numpy(), rel=within, abs=within
    )
    assert equilibrium.is_stable
    assert (equilibrium.groups["share_of_unfished"] == 0).any() == (effort == 9)


def test_f_msy_with_the_web_held_and_responding_is_the_top_of_long_runs():
    row = points_of(chain()).groups.loc["Cod"]
    held = [{"group": ["Shrimp", "Algae", "Detritus"], "relative_biomass": 1}]
    for suffix, others in (("", []), ("_alone", held)):
        catches = [
            run_of(
                chain(), {"group": "Cod", "f": row[f"f_msy{suffix}"] * k}, *others, years=300
            ).catch.loc[300, "Cod"]
            for k in (0.97, 1, 1.03)
        ]
        assert (catches[1], np.argmax(catches)) == (approx(row[f"msy{suffix}"], rel=1e-5), 1)


@pytest.mark.parametrize("least", [0, 0.3])
@pytest.mark.parametrize("model", [BAY, REEF], ids=["bay", "reef"])
def test_no_point_of_a_grid_beats_the_optima(model, least):
    points = points_of(model, min_biomass=least)
    levels, found = np.geomspace(0.05, 10, 13), []
    for efforts in product(levels, repeat=2):
        equilibrium = points.equilibrium(dict(zip(model.fleets, efforts, strict=True)))
        living = equilibrium.groups[points.web.groups["kind"] != "detritus"]
        if living["share_of_unfished"].min() >= least:
            found.append(equilibrium.fleets[["landings", "profit"]].sum())
    landings, profit = np.max(found, axis=0)
    assert (
        0.9 * points.system.loc["MSY", "landings"]
        < landings
        <= points.system.loc["MSY", "landings"]
    )
    assert profit <= points.system.loc["MEY", "profit"]
    assert points.biomass.loc[living.index, ["MSY", "MEY"]].min().min() >= least - 1e-6


def test_the_trade_off_and_the_curves():
    points = points_of(chain(), max_effort=30)
    table = points.trade_off
    assert table["landings"].is_monotonic_decreasing
    assert table.loc[0.0, "landings"] == approx(points.system.loc["MSY", "landings"])
    assert table.loc[0.75, "landings"] < 0.9 * table.loc[0.0, "landings"]
    curve = points.fleet_curves.set_index("effort")
    assert list(curve.loc[[0, 1, 30], "landings"]) == approx([0, 0.4, 0], abs=1e-6)
    assert list(curve.loc[[1, 30], "extinct"]) == [0, 1]


def test_an_unstable_equilibrium_is_found_and_flagged():
    cycling = {"vulnerability": 1000, "max_relative_qb": 1.5, "max_relative_pb": 1.01}
    for dynamics in (cycling, cycling | {"feeding_time_adjustment": 0.01}):
        equilibrium = points_of(chain(), dynamics=dynamics).equilibrium()
        assert (list(equilibrium.groups["biomass"]), equilibrium.is_stable) == (
            approx([2, 5, 2, 20]),
            False,
        )


def test_popes_model_has_the_yield_and_slope_of_long_runs_at_the_base_point():
    names = ["Grouper", "Bottom fish", "Sardine"]
    pope = points_of(BAY).pope(groups=names)
    base = pope.base.to_numpy()

    def long_run(f):
        changes = [{"group": name, "f": own} for name, own in zip(names, f, strict=True)]
        return run_of(BAY, *changes, years=400).catch.loc[400, names].to_numpy()

    assert pope.system.yields(base) == approx([0.2, 1.2, 2.6])
    for step in 0.01 * np.diag(base):
        slope = pope.system.yields(base + step) - pope.system.yields(base - step)
        assert slope == approx(long_run(base + step) - long_run(base - step), rel=2e-3, abs=1e-7)
    predation = pope.system.interactions.set_index(["species", "other"]).loc[
        ("Grouper", "Bottom fish")
    ]
    assert list(predation) == ["predation", "Bottom fish"]
    errors = pope.errors["error"].abs()
    assert errors["±10%"] < errors["±25%"] / 4 < errors["±50%"] / 8
    assert "F_" in pope.system.derivation().latex


def test_popes_model_of_one_fleet_by_hand():
    # Landings are 2·E·x, with x = 2/(0.8 + 0.2·E) − 1, whose slope at E = 1 is −0.4.
    pope = points_of(kelp()).pope(fleets=["Divers"])
    assert (pope.system.a[0], pope.system.b[0]) == approx((2.8, 0.8), rel=1e-5)
    assert pope.errors.loc["±100%", "full_yield"] == approx(4 * (2 / 1.2 - 1))


def test_misuse():
    web = ecobox.balance(BAY)
    assert "0.3 for 30%" in problems_of(ecobox.msy, web, min_biomass=30)[0]
    assert 'Did you mean "Sardine"' in problems_of(ecobox.msy(web).pope, ["Sardin"])[0]
    assert "either" in problems_of(ecobox.msy(web).pope)[0]
    assert "0 or more" in problems_of(ecobox.msy(web).equilibrium, -1)[0]
    assert "no fleet" in problems_of(points_of, chain({}))[0]


@pytest.mark.corpus
def test_a_published_web_with_stanzas():
    model = ecobox.load(CORPUS / "rpath" / "r_ecosystem")
    points = points_of(model, min_biomass=0.1)
    changes = [{"fleet": name, "effort": e} for name, e in points.efforts["MSY"].items()]
    landings = run_of(model, *changes, years=600).totals.loc[600, "landings"]
    assert points.system.loc["MSY", "landings"] == approx(landings, rel=1e-4)


def test_a_group_that_only_fishing_holds_down_sets_no_limit():
    seal = {"biomass": 0.1, "pb": 0.1, "qb": 10, "diet_import": 1}
    model = kelp().replace(
        groups={**kelp().groups, "Seal": seal},
        fleets={"Divers": {"landings": {"Kelp": 2, "Seal": 0.01}}},
    )
    points = points_of(model, min_biomass=0.3)
    assert 'no unfished biomass: "Seal"' in points.system.loc["Now", "note"]
    assert points.system.loc["Now", "depleted"] == 0
    assert np.isnan(points.biomass.loc["Seal"]).all()


def test_drift_and_placeholder_prices_are_told():
    model = kelp(prices={"Kelp": 1}).replace_group("Kelp", accumulation=2)
    notes = points_of(model).system["note"]
    assert "differ from those of the Ecopath baseline (2)" in notes["Now"]
    assert 'the biomass accumulation of "Kelp"' in notes["Now"]
    assert "Every price is 1" in notes["MEY"]
    notes = points_of(kelp(prices={"Kelp": 3})).system["note"]
    assert (notes["Now"], "Every price" in notes["MEY"]) == ("", False)
