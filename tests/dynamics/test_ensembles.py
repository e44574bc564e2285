import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import ecobox
from ecobox.analysis.repair.locks import IMPORT
from ecobox.dynamics.ensemble.statistics import QUANTILES, ChainDiagnostics, Quantiles
from ecobox.dynamics.ensemble.uncertain_inputs import UncertainInputs
from ecobox.massbalance.foodweb import get_solved
from tests.support import CORPUS, allow_warnings, chain, problems_of, with_blanks

pytestmark = allow_warnings
EXACT = dict.fromkeys(("biomass", "pb", "qb", "diet", "catch"), 0)
SPARE = chain(
    Cod={
        "ee": 0.4,
        "diet": {"Shrimp": 0.9, "Cod": 0.02},
        "diet_import": 0.08,
        "emigration_rate": 0.02,
    },
    Shrimp={"ee": 0.5, "accumulation": 0.1},
    Algae={"ee": 0.5, "detritus_fate": {"Detritus": 0.3, "Mud": 0.6}},
    Detritus={"detritus_fate": {"Mud": 0.5}},
    Mud={"kind": "detritus", "biomass": 9},
    Worms={"biomass": 2, "pb": 3, "pq": 0.2, "diet": {"Mud": 1}},
)
HALF = ecobox.Scenario(years=5, changes=[{"effort": 0.5}])


def exact_but(**changes):
    """The chain, with no uncertainty but what is given."""
    groups = ("Cod", "Shrimp", "Algae", "Detritus")
    return ecobox.balance(chain(**{n: {"pedigree": EXACT} | changes.get(n, {}) for n in groups}))


@pytest.mark.parametrize("method", ["rejection", "markov_chain"])
def test_one_uncertain_input_gives_a_truncated_lognormal(method):
    # The shrimp's EE is 6 / (2·B), so the web balances when B is at least 3.
    web = exact_but(Shrimp={"biomass": ecobox.Value(3.3, cv=0.1)})
    sd = np.sqrt(np.log1p(0.1**2))
    cut = np.log(3 / 3.3) / sd
    ensemble = ecobox.sample(web, samples=2000, method=method)
    expected = 3.3 * np.exp(sd * stats.truncnorm.ppf([0.05, 0.5, 0.95], cut, np.inf))
    found = ensemble.groups.loc["Shrimp", ["biomass_low", "biomass_median", "biomass_high"]]
    assert list(found) == approx(expected, rel=0.012)
    assert ensemble.acceptance_rate == approx(stats.norm.sf(cut), abs=0.05)
    assert ensemble.groups.loc["Cod", "biomass_high"] == 2
    (driver,) = ensemble.drivers.query("result == 'ee' and group == 'Shrimp'").to_dict("records")
    assert (driver["input_group"], driver["input"], driver["correlation"] < -0.99) == (
        "Shrimp",
        "biomass",
        True,
    )


def test_the_markov_chain_agrees_with_rejection_on_a_tight_small_web():
    web = ecobox.balance(chain(Shrimp={"biomass": 3.1}, Cod={"pb": 0.21}, Algae={"biomass": 0.52}))
    plain, chains = (ecobox.sample(web, method=m, seed=1) for m in ("rejection", "markov_chain"))
    assert (plain.acceptance_rate < 0.2, chains.effective_samples > 300) == (True, True)
    for column in chains.diagnostics[["quantity", "group"]].itertuples(index=False, name=None):
        assert stats.ks_2samp(plain.draws[column], chains.draws[column]).statistic < 0.08


def as_model(model, inputs, deviates):
    """The sample, written out as a model by the manual's rules."""
    factors = dict(zip(inputs.labels, np.exp(inputs.sd * deviates), strict=True))
    groups, fleets = {}, {}
    for name, group in model.groups.items():
        by = {key: factors[name, key, ""] for key in ("biomass", "pb", "qb")}
        by |= {"biomass_in_habitat": by["biomass"], "pq": 1 / by["qb"]}
        fields = {key: getattr(group, key) * by[key] for key in by if getattr(group, key)}
        diet = {
            p: s * factors[name, "diet", p]
            for p, s in {**group.diet, IMPORT: group.diet_import}.items()
            if s
        }
        shares = {prey: share / sum(diet.values()) for prey, share in diet.items()}
        groups[name] = group.replace(**fields, diet_import=shares.pop(IMPORT, 0.0), diet=shares)
    for name, fleet in model.fleets.items():
        tables = {
            k: {g: x * factors[g, "catch", ""] for g, x in getattr(fleet, k).items()}
            for k in ("landings", "discards")
        }
        fleets[name] = fleet.replace(**tables)
    return model.replace(groups=groups, fleets=fleets)


@pytest.mark.parametrize(
    "model",
    [
        ecobox.load(ecobox.example_path("reef")),
        with_blanks(
            SPARE, {"Cod": {"biomass": None}, "Shrimp": {"biomass": None}, "Algae": {"pb": None}}
        ),
    ],
    ids=["stanzas", "unknowns"],
)
def test_each_sample_is_what_the_ordinary_balance_makes_of_its_inputs(model):
    inputs = UncertainInputs(get_solved(ecobox.balance(model)))
    deviates = np.random.default_rng(0).standard_normal((len(inputs.sd), 30))
    balances = inputs.balance(inputs.to_inputs(deviates))
    assert 0 < balances.is_feasible.sum() < 30
    for k in range(30):
        try:
            web = ecobox.balance(as_model(model, inputs, deviates[:, k]))
        except ecobox.EcoboxError:  # a biomass solves to less than nothing
            web = None
        assert balances.is_feasible[k] == (web is not None and web.is_balanced)
        if balances.is_feasible[k]:
            (sampled,) = inputs.build_webs(deviates[:, [k]])
            assert balances.values[4, :, k] == approx(web.groups["ee"].to_numpy(), rel=1e-4)
            for key in ("biomass", "production", "consumption", "ee", "trophic_level"):
                assert getattr(sampled.state, key) == approx(web.groups[key].to_numpy(), rel=1e-4)


def test_scenarios_run_on_the_same_samples_and_give_bands_and_risks():
    web = exact_but(Cod={"pedigree": EXACT | {"catch": 0.6}})
    doubled = ecobox.Scenario(years=5, changes=[{"effort": 2}])
    ensemble = ecobox.sample(web, doubled, samples=41, limit=0.55)
    runs = [
        ecobox.simulate(ecobox.balance(chain({"Trawl": {"landings": {"Cod": catch}}})), doubled)
        for catch in ensemble.draws["catch", "Cod"]
    ]
    ends = np.array([run.biomass.loc[5, "Cod"] for run in runs])
    assert list(ensemble.bands().loc[("Scenario", 5), "Cod"]) == approx(
        np.quantile(ends, QUANTILES), rel=1e-4
    )
    risks = ensemble.risks.set_index(["scenario", "group"]).loc[("Scenario", "Cod")]
    changes = [run.mean_biomass.loc[5, "Cod"] / 2 - 1 for run in runs]
    assert 0 < risks["ever_below_limit"] == (ends < 1.1).mean() < 1
    assert (risks["change_median"], risks["loses"]) == (approx(np.median(changes), abs=1e-4), 1)
    catches = [run.catch.loc[5, "Cod"] / run.web.groups.loc["Cod", "catch"] - 1 for run in runs]
    assert ensemble.catch_changes.loc["Scenario", "change_median"] == approx(
        np.median(catches), abs=1e-4
    )
    assert set(ensemble.drivers["input"]) == {"catch"}
    assert "tables=" in problems_of(ensemble.bands, "catch")[0]


def assert_same(first, second):
    for table in ("groups", "risks", "drivers"):
        pd.testing.assert_frame_equal(
            getattr(first, table), getattr(second, table), check_exact=True
        )
    assert first.bands().equals(second.bands())


def test_the_seed_decides_the_result_and_the_number_of_cores_does_not():
    web = ecobox.balance(chain())
    alone, shared = (ecobox.sample(web, HALF, samples=60, seed=3, workers=n) for n in (1, 2))
    assert_same(alone, shared)
    assert not ecobox.sample(web, samples=60, seed=4).groups.equals(alone.groups)
    assert ecobox.sample(web, samples=300, seed=3).draws[:60].equals(alone.draws)


def test_a_cluster_that_loses_a_worker_gives_the_same_result():
    from distributed import Client, LocalCluster

    web, killed = ecobox.balance(chain()), []
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(**options, silence_logs=50) as cluster, Client(cluster) as client:

        def kill_one(task, done, total):
            if task == "Running" and not killed:
                killed.append(done)
                cluster.workers[0].process.process._process.kill()

        address = cluster.scheduler_address
        ensemble = ecobox.sample(web, HALF, samples=300, scheduler=address, progress=kill_one)
        events = [event for _, event in client.get_events("all")]
    assert (killed, any(event["action"] == "remove-worker" for event in events)) == ([25], True)
    assert_same(ensemble, ecobox.sample(web, HALF, samples=300, workers=1))


def test_quantiles_of_many_batches_are_near_the_exact_ones_in_a_fixed_memory():
    draws = np.random.default_rng(0).lognormal(size=(10_500, 3))
    quantiles = Quantiles((3,), len(draws))
    for part in np.array_split(draws, 37):
        quantiles.add(part)
    assert quantiles._batch.shape[-1] <= 1000
    assert quantiles.result() == approx(np.quantile(draws, QUANTILES, axis=0), rel=0.015)


def test_the_effective_sample_size_of_a_known_autocorrelation():
    random, mixing, lags = np.random.default_rng(0), ChainDiagnostics(1), np.arange(10)
    correlation = 0.6 ** np.abs(lags[:, None] - lags)
    for _ in range(80):
        mixing.add(random.multivariate_normal(np.zeros(10), correlation, 25).T.reshape(-1, 1))
    size, drift = mixing.result(10, 20_000)
    assert (size[0], drift[0]) == (approx(2000 / correlation.mean(), rel=0.07), approx(0, abs=0.06))


def test_misuse():
    web = ecobox.balance(chain())
    assert "samples is 1" in problems_of(ecobox.sample, web, samples=1)[0]
    assert "seed is -1" in problems_of(ecobox.sample, web, seed=-1)[0]
    assert "repair" in problems_of(ecobox.sample, ecobox.balance(chain(Shrimp={"pb": 0.1})))[0]
    boxes = ecobox.balance(ecobox.load(ecobox.example_path("pauly1981")))
    assert "--to-ecopath" in problems_of(ecobox.sample, boxes)[0]


@pytest.mark.corpus
def test_a_large_tight_web_needs_the_chains():
    web = ecobox.balance(ecobox.load(CORPUS / "rpath" / "eastern_bering_sea"))
    ensemble = ecobox.sample(web, samples=250, workers=1)
    assert (ensemble.acceptance_rate, ensemble.method) == (0, "markov_chain")
    assert (ensemble.effective_samples > 60, ensemble.draws["ee"].max().max() <= 1 + 1e-6) == (
        True,
        True,
    )
