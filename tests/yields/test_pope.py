import itertools
import math

import numpy as np
import pytest
import sympy
from pytest import approx

from ecobox import EcoboxError
from ecobox.yields import PopeSystem, pope
from ecobox.yields.pope_system.maximum import branch_and_bound, enumerate_maxima

MUTUALISTS = (100, 50, 50, 25, 10, 25)


def total_by_the_paper(system, f):
    """Appendix 1: a species whose yield is negative goes, and its interaction terms with it."""
    a, b, c = (np.array(x, float) for x in (system.a, system.b, system.c))
    for _ in range(len(a) + 1):
        partial = a * f - b * f**2 + f * (f @ c.T)
        f = np.where(partial < -1e-9, 0, f)
    return partial.sum(axis=-1)


def random_system(seed, count, strength):
    random = np.random.default_rng(seed)
    a, b = random.uniform(10, 200, count), random.uniform(10, 100, count)
    c = random.normal(0, strength, (count, count)) * np.sqrt(np.outer(b, b)) * (1 - np.eye(count))
    return PopeSystem(a.round(2), b.round(2), c.round(2))


def grid(ends, points):
    return np.stack(np.meshgrid(*(np.linspace(0, end, points) for end in ends)), axis=-1)


@pytest.mark.parametrize(
    ("coefficients", "msy", "f"),
    [
        ((200, 100, 200, 100, -25, 25), 200, (1, 1)),
        ((200, 100, 100, 50, -25, 25), 150, (1, 1)),
        (MUTUALISTS, 145.6954, (1.788079, 2.251656)),
        ((100, 50, 50, 25, 5, 10), 94.2408, (1.204188, 1.361257)),
    ],
)
def test_table_2(coefficients, msy, f):
    optimum = pope(*coefficients).optimum
    assert optimum.msy == approx(msy, abs=5e-5)
    assert list(optimum.f) == approx(f, abs=5e-7)


def test_partial_yields_of_table_2():
    assert list(pope(200, 100, 200, 100, -25, 25).optimum.species["yield"]) == [75, 125]
    assert list(pope(200, 100, 100, 50, -25, 25).optimum.species["yield"]) == [75, 75]


@pytest.mark.parametrize("count", [2, 3])
def test_no_point_of_a_grid_beats_msy_and_it_is_reached(count):
    seen = set()
    for seed, strength in itertools.product(range(20), (0.3, 1.0, 2.0)):
        system = random_system(seed, count, strength)
        optimum = system.optimum
        if math.isinf(optimum.msy):
            seen.add("unbounded")
            far = [total_by_the_paper(system, grid([end] * count, 61)).max() for end in (1e4, 1e5)]
            assert far[1] > 50 * far[0] > 0
            continue
        seen |= set(optimum.species["state"])
        ends = np.maximum(4 * optimum.species["f_alone"], 2 * optimum.f)
        best = total_by_the_paper(system, grid(ends, 400 if count == 2 else 55)).max()
        assert best <= optimum.msy * (1 + 1e-9)
        assert total_by_the_paper(system, optimum.f.to_numpy()) == approx(optimum.msy)
    assert seen == {"fished", "unfished", "at the brink", "unbounded"}


def test_a_stationary_point_with_a_negative_f_gives_way_to_one_species_alone():
    optimum = pope(200, 100, 20, 50, -30, -30).optimum
    assert (optimum.msy, list(optimum.f)) == (100, [1, 0])


def test_a_stationary_point_with_a_negative_yield_gives_way_to_the_drop_out_line():
    # P yields F_P·(1 − F_P − F_Q), so F_P = 1 − F_Q on its line, where Q yields 4·F_Q − 4·F_Q².
    optimum = pope(1, 1, 1, 1, -1, 3).optimum
    assert (optimum.msy, list(optimum.f)) == (1, [0.5, 0.5])
    assert list(optimum.species["state"]) == ["at the brink", "fished"]


@pytest.mark.parametrize("c", [1, 1.5])
def test_strong_mutualism_has_no_maximum(c):
    optimum = pope(1, 1, 1, 1, c, c).optimum
    assert optimum.msy == math.inf
    assert "no maximum" in optimum.conclusion


def test_the_closed_forms_are_those_derived_by_hand():
    a, b, d, e, c1, c2 = symbols = sympy.symbols("a b d e c1 c2")
    algebra, s = pope(*symbols).algebra, c1 + c2
    by_hand = [2 * a * e + s * d, 2 * b * d + s * a, a**2 * e + a * d * s + b * d**2]
    for found, top in zip([*algebra.stationary_f, algebra.stationary_yield], by_hand, strict=True):
        assert sympy.simplify(found - top / (4 * b * e - s**2)) == 0


@pytest.mark.parametrize("count", [3, 4])
def test_the_general_solution_gives_the_numeric_optimum(count):
    general, system = PopeSystem.of_symbols(count), random_system(1, count, 0.05)
    pairs = zip(*([*s.a, *s.b, *itertools.chain(*s.c)] for s in (general, system)), strict=True)
    values = {symbol: value for symbol, value in pairs if symbol != 0}
    assert float(general.algebra.stationary_yield.xreplace(values)) == approx(system.optimum.msy)


def test_fifty_species_agree_with_their_pairs_solved_by_sympy():
    pairs = [random_system(seed, 2, 0.5) for seed in range(25)]
    c = np.zeros((50, 50))
    for i, pair in enumerate(pairs):
        c[2 * i : 2 * i + 2, 2 * i : 2 * i + 2] = pair.c
    a, b = (np.concatenate([getattr(pair, key) for pair in pairs]) for key in "ab")
    optimum = PopeSystem(a, b, c).optimum
    assert optimum.is_proven
    assert list(optimum.f) == approx([f for pair in pairs for f in pair.optimum.f], abs=1e-7)


@pytest.mark.parametrize("seed", range(12))
def test_branching_finds_what_enumeration_does(seed):
    system = random_system(seed, 7, 0.6)
    skew = np.array(system.c) - np.array(system.c).T  # so that the surface is concave
    a, matrix = np.array(system.a) / 100, (np.diag(system.b) - skew) / 100
    f, is_proven = branch_and_bound(a, matrix)
    assert is_proven
    assert f == approx(enumerate_maxima(a, matrix)[0], abs=1e-7)


def test_a_large_system_with_several_maxima_says_that_it_was_searched():
    c = -3 * (1 - np.eye(12))
    optimum = PopeSystem(np.arange(1, 13), np.ones(12), c).optimum
    assert optimum.msy == approx(36)  # rivals this strong leave the best one alone: 12²/4
    assert not optimum.is_proven


def test_two_strong_mutualists_are_found_among_fifty_species():
    system = random_system(0, 50, 0.1)
    c = np.array(system.c)
    c[7, 31], c[31, 7] = 1.1 * system.b[7], 1.1 * system.b[31]
    assert PopeSystem(system.a, system.b, c).optimum.msy == math.inf


def test_the_parabola_along_a_ratio():
    ray = pope(*MUTUALISTS).along([1, 3])
    # 250·t − (50 + 225 − 105)·t²; Q's stock, 50 − 75·t + 25·t, ends at t = 1.
    assert (ray.rise, ray.bend, ray.first_drop_out) == (250, 170, 1)
    assert ray.best_yield == ray.parabola_maximum == approx(250**2 / 680)
    assert ray.shortfall == approx(1 - 250**2 / 680 / 145.6954, abs=1e-6)
    assert pope(*MUTUALISTS).along([27, 34]).shortfall == 0


@pytest.mark.parametrize("seed", range(15))
def test_rays_and_fleets_against_a_grid(seed):
    system = random_system(seed, 3, 0.35)
    q = np.random.default_rng(seed).uniform(0.05, 1, (2, 3)) ** 2
    q[1, : seed % 3] = 0
    ray, reach = system.along(q[0]), system.with_fleets({"Trawl": q[0], "Seine": q[1]})
    along = total_by_the_paper(system, np.linspace(0, 5 * ray.effort, 20_001)[:, None] * q[0])
    assert ray.best_yield * 0.999 < along.max() <= ray.best_yield * (1 + 1e-6)
    mixed = total_by_the_paper(system, grid([3 * reach.effort.sum()] * 2, 400) @ q)
    assert mixed.max() <= reach.best_yield * (1 + 1e-6) <= system.optimum.msy * (1 + 2e-6)
    assert total_by_the_paper(system, reach.effort.to_numpy() @ q) == approx(reach.best_yield)


def test_a_vanishing_catchability_gives_no_infinite_yield():
    system = pope(190, 70, 60, 90, 20, -10)
    assert system.along([1e-18, 1]).best_yield == approx(60**2 / 360)
    assert system.with_fleets({"A": [3, 3], "B": [0, 2]}).best_yield == approx(190**2 / 280)


def test_a_ridge_of_optima_is_called_so():
    assert (
        "Other fishing mortalities give the same"
        in pope(100, 50, 100, 50, -50, -50).optimum.conclusion
    )
    assert "Other" not in pope(*MUTUALISTS).optimum.conclusion


def test_mutualism_just_short_of_the_limit_has_a_maximum():
    assert 1e6 < pope(100, 50, 50, 25, 49.9999, 25).optimum.msy < math.inf


def test_fleets_that_span_the_optimal_ratio_reach_msy():
    reach = pope(200, 100, 100, 50, -25, 25).with_fleets({"A": [2, 1], "B": [1, 2]})
    assert (reach.shortfall, list(reach.effort)) == (0, approx([1 / 3, 1 / 3]))


@pytest.mark.parametrize(
    ("c1", "c2", "kind", "prey"),
    [
        (-1, 1, "predation", "P"),
        (1, -1, "predation", "Q"),
        (1, 1, "mutualism", ""),
        (-1, -1, "competition", ""),
        (0, 1, "commensalism", ""),
        (-1, 0, "amensalism", ""),
        (0, 0, "none", ""),
    ],
)
def test_kinds_of_interaction(c1, c2, kind, prey):
    assert list(pope(9, 9, 9, 9, c1, c2).interactions.iloc[0]) == ["P", "Q", kind, prey]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([1, 1], [1, 0]), "b of Q"),
        (([1, math.nan], [1, 1]), "a of Q"),
        (([1, "x + 1"], [1, 1]), "a of Q"),
        (([1, 1], [1, 1, 1]), "b"),
        (([1, 1], [1, 1], [[1, 0], [0, 0]]), "row 1, column 1"),
        (([1] * 201, [1] * 201), "200"),
        (([1, 1], [1, 1], None, ["Cod", "Cod"]), "name"),
    ],
)
def test_impossible_systems_are_refused(arguments, words):
    with pytest.raises(EcoboxError, match=words):
        PopeSystem(*arguments)
