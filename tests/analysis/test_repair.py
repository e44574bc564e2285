import math

import numpy as np
import pytest
from pytest import approx

import ecobox
from ecobox.analysis.repair.locks import read_locks
from ecobox.analysis.repair.problem import RepairProblem
from ecobox.massbalance.foodweb import get_solved
from tests.support import CORPUS, allow_warnings, chain, in_corpus, noisy, problems_of, random_web

# Cod eat 20 of shrimp, which produce 10.
HUNGRY = chain(Cod={"qb": 10})
B, RATE = math.log1p(0.25**2), math.log1p(0.15**2)


def assert_repaired(before, after, max_ee=1):
    web = ecobox.balance(after)
    assert web.is_balanced
    assert web.groups["ee"].max() <= max_ee + 1e-9
    assert after.fleets == before.fleets
    for name, group in after.groups.items():
        assert {p for p, x in group.diet.items() if x} == {
            p for p, x in before.groups[name].diet.items() if x
        }
        if group.diet != before.groups[name].diet:
            assert sum(group.diet.values()) + group.diet_import == approx(1, abs=1e-6)


def test_one_broken_constraint_is_shared_by_variance():
    result = ecobox.repair(HUNGRY)
    total = 2 * B + 2 * RATE
    assert result.cost == approx(math.log(2) ** 2 / total, rel=1e-4)
    cod, shrimp = (result.model.groups[name] for name in ("Cod", "Shrimp"))
    assert (cod.biomass, cod.qb) == approx(
        (2 * 0.5 ** (B / total), 10 * 0.5 ** (RATE / total)), rel=1e-4
    )
    assert (shrimp.biomass, shrimp.pb) == approx(
        (5 * 2 ** (B / total), 2 * 2 ** (RATE / total)), rel=1e-4
    )
    assert set(result.changes["reason"].head(4)) == {'to limit the EE of "Shrimp"'}
    assert_repaired(HUNGRY, result.model)


def test_a_cv_outranks_the_pedigree_and_a_large_move_is_flagged():
    model = HUNGRY.replace_group(
        "Shrimp",
        biomass={"value": 5, "cv": 0.1, "source": "survey"},
        pedigree={"biomass": 0.8, "pb": 0},
    )
    result = ecobox.repair(model, lock="Cod")
    assert result.cost == approx(math.log(2) ** 2 / math.log1p(0.01), rel=1e-4)
    assert result.model.groups["Shrimp"].biomass.source == "repaired from 5 (survey)"
    assert list(result.changes.loc[0, ["group", "input", "is_beyond"]]) == [
        "Shrimp",
        "biomass",
        True,
    ]


def test_a_balanced_model_is_unchanged():
    result = ecobox.repair(chain())
    assert (result.model, result.cost, len(result.changes)) == (chain(), 0, 0)


def test_respiration_and_detritus_are_repaired_too():
    model = chain(
        Cod={"pb": 2.9},
        Algae={"detritus_fate": {}},
        Shrimp={"diet": {"Algae": 0.1, "Detritus": 0.9}},
    )
    result = ecobox.repair(model)
    assert {'to keep the respiration of "Cod" positive', 'to limit the EE of "Detritus"'} <= set(
        result.changes["reason"]
    )
    assert_repaired(model, result.model)


def test_locks_that_prevent_a_repair_are_named_and_catches_can_be_unlocked():
    model = chain({"Trawl": {"landings": {"Cod": 3}}})
    (problem,) = problems_of(ecobox.repair, model, lock=["biomass", "Cod:P/B"])
    assert all(f'the {what} of "Cod"' in problem for what in ("biomass", "P/B", "catch"))
    freed = ecobox.repair(model, lock=["biomass", "pb"], unlock=["catch"]).model
    assert freed.fleets["Trawl"].landings["Cod"] == approx(1, rel=1e-4)


def test_exact_rates_lock_what_follows_from_them():
    model = chain(Cod={"qb": None, "pq": {"value": 0.05, "cv": 0}})
    assert ecobox.repair(model).model.groups["Cod"].pq == 0.05
    solved = chain(Shrimp={"biomass": None, "ee": 0.95})
    assert "solved from" in problems_of(ecobox.repair, solved, lock="Shrimp:biomass")[0]
    assert "EE is locked" in problems_of(ecobox.repair, solved, max_ee=0.9, lock="Shrimp")[0]


@pytest.mark.parametrize("lock", [None, "diet"])
def test_a_cannibal_whose_biomass_has_no_solution_yet(lock):
    fish = {"ee": 0.9, "pb": 1, "qb": 10, "catch": 1, "diet": {"Algae": 0.85, "Fish": 0.15}}
    model = ecobox.Model(
        groups={"Fish": fish, "Algae": {"kind": "producer", "biomass": 100, "pb": 10}}
    )
    assert_repaired(model, ecobox.repair(model, lock=lock).model)


def test_one_diet_proportion_can_be_locked():
    model = chain(Cod={"qb": 20, "diet": {"Shrimp": 0.5, "Algae": 0.3, "Detritus": 0.2}})
    diet = (
        ecobox.repair(model, lock=["biomass", "pb", "qb", "Cod:diet:Algae"])
        .model.groups["Cod"]
        .diet
    )
    assert diet == approx({"Shrimp": 0.25, "Algae": 0.3, "Detritus": 0.45}, rel=1e-4)
    assert diet["Algae"] == 0.3


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"lock": ["Codd"]}, '"Cod"?'),
        ({"lock": ["Cod:unassimilated"]}, "cannot be locked"),
        ({"max_ee": 95}, "at most 1"),
    ],
)
def test_mistakes_are_named(options, words):
    assert words in problems_of(ecobox.repair, HUNGRY, **options)[0]


@allow_warnings
@pytest.mark.parametrize("name", ["bay", "reef", "shelf", "pauly1981"])
def test_the_examples_with_a_lower_max_ee(name):
    model = ecobox.load(ecobox.example_path(name))
    after = ecobox.repair(model, max_ee=0.8).model
    assert_repaired(ecobox.to_ecopath(model), after, 0.8)


@pytest.mark.parametrize("currency", ["wet weight", "nitrogen"])
@allow_warnings
def test_the_gradient_against_differences(currency):
    model, random = random_web(3).replace(currency=currency), np.random.default_rng(0)
    state = get_solved(ecobox.balance(model)).state
    problem = RepairProblem(model, state, read_locks(model, [], ["catch"]), 0.9, 0)
    point, on_changes = random.normal(0, 0.1, (2, len(problem.labels))) * problem.is_free
    on_constraints = random.normal(size=2 * problem.count)

    def total(x):
        return (
            problem.evaluate(x).constraints @ on_constraints
            + problem.evaluate(x).changes @ on_changes
        )

    steps = 1e-6 * np.eye(len(point))[problem.is_free]
    slopes = problem.evaluate(point).gradient(on_changes, on_constraints)[0][problem.is_free]
    assert slopes == approx([(total(point + s) - total(point - s)) / 2e-6 for s in steps], abs=1e-7)


def test_comments_and_data_files_survive(tmp_path):
    source = ecobox.example_path("shelf")
    result = ecobox.repair(ecobox.load(source), max_ee=0.8)
    ecobox.save(result.model, tmp_path / "new.toml")
    old, new = (path.read_text(encoding="utf-8") for path in (source, tmp_path / "new.toml"))
    assert [line for line in old.splitlines() if line.startswith("#") and line not in new] == []
    assert ecobox.load(tmp_path / "new.toml") == result.model


@pytest.mark.corpus
@allow_warnings
@pytest.mark.parametrize("name", ["rpath/mid_atlantic_unbalanced/model", "ecobase/gulf-of-mexico"])
def test_real_drafts(name):
    model = ecobox.load(CORPUS / name)
    assert not ecobox.balance(model).is_balanced
    assert_repaired(model, ecobox.repair(model).model)


@allow_warnings
@pytest.mark.parametrize("path", in_corpus("ecobase/*/"))
def test_noise_is_repaired_for_no_more_than_undoing_it(path):
    original = ecobox.load(path)
    model, cost_of_undoing = noisy(original, seed=sum(path.name.encode()))
    result = ecobox.repair(model)
    assert_repaired(model, result.model)
    assert result.cost <= cost_of_undoing or not ecobox.balance(original).is_balanced
