import numpy as np
import pytest
import sympy
from pytest import approx

from ecobox import EcoboxError
from ecobox.yields import competition, larkin, logistic_competition, predator_prey

LARKIN = (1.2, 0.1, 0.005, 0.01, 0.03, 0.006)


def test_predator_and_prey_conserve_their_invariant():
    model = predator_prey(r=1, g=0.5, c1=0.02, c2=0.01, f1=0.2, f2=0.1)
    prey, predator = model.trajectory([25, 10], years=200).abundance.to_numpy().T
    invariant = 0.01 * prey - 0.6 * np.log(prey) + 0.02 * predator - 0.8 * np.log(predator)
    assert np.ptp(prey) > 100
    assert np.ptp(invariant) < 1e-7
    at_start = dict(zip(sorted(model.invariant.free_symbols, key=str), (25, 10), strict=True))
    assert float(model.invariant.subs(at_start)) == approx(invariant[0])


def test_fishing_both_favours_the_prey():
    both = predator_prey(r=1, g=0.5, c1=0.02, c2=0.01, f1=0.2, f2=0.2).equilibria.loc["both"]
    assert list(both[:3]) == [70, 40, "centre"]


@pytest.mark.parametrize(("f2", "end"), [(0, [0, 0.8 / 0.007]), (0.2, [100, 0])])
def test_the_competitor_with_the_higher_r_over_m_wins(f2, end):
    model = competition(r1=1, r2=0.8, m1=1, m2=0.7, c1=0.01, c2=0.01, f2=f2)
    assert list(model.trajectory([50, 50], years=400).abundance.iloc[-1]) == approx(end, abs=1e-5)
    stable = model.equilibria.query("stability == 'stable node'")
    assert stable[["n1", "n2"]].to_numpy() == approx(np.array([end]))


@pytest.mark.parametrize(
    ("c", "each", "stability"), [(0.25, 80, "stable node"), (1.5, 40, "saddle")]
)
def test_logistic_competitors_coexist_only_if_they_limit_themselves_more(c, each, stability):
    both = logistic_competition(1, 1, 100, 100, c, c).equilibria.loc["both"]
    assert list(both[:3]) == [each, each, stability]


def test_a_predator_fished_to_its_threshold_fades():
    model = larkin(*LARKIN, f1=0.6, f2=0.82)
    assert model.equilibria.loc["Prey alone", "stability"] == "stable, at a threshold"
    assert model.trajectory([100, 5], years=1e4).abundance["Predator"].iloc[-1] < 0.01


def test_a_long_run_has_points_enough_for_each_cycle():
    prey = predator_prey(1, 0.5, 0.02, 0.01).trajectory([25, 10], years=2000).abundance["Prey"]
    assert np.abs(np.diff(np.log(prey))).max() < 0.25


def test_one_species_alone_follows_the_logistic_curve():
    run = larkin(*LARKIN).trajectory([10, 0], years=10).abundance
    assert list(run["Prey"]) == approx(list(240 / (1 + 23 * np.exp(-1.2 * run.index))), rel=1e-8)
    assert not run["Predator"].any()


def test_pope_s_yields_are_those_that_larkin_s_model_settles_at():
    f = np.array([0.2, 0.15])
    settled = larkin(*LARKIN, *f).trajectory([150, 5], years=300).abundance.iloc[-1].to_numpy()
    system = larkin(*LARKIN).pope()
    assert system.yields(f) == approx(f * settled)
    assert list(system.interactions.iloc[0][["kind", "prey"]]) == ["predation", "Prey"]


def test_pope_s_coefficients_from_larkin_s_in_symbols():
    r1, r2, a1, a2, c1, c2 = symbols = sympy.symbols("r1 r2 a1 a2 c1 c2", positive=True)
    system = larkin(*symbols).pope()
    found = [*system.a, *system.b, system.c[0][1], system.c[1][0]]
    by_hand = [a2 * r1 - c1 * r2, a1 * r2 + c2 * r1, a2, a1, c1, -c2]
    assert [sympy.expand(sympy.cancel(x * (a1 * a2 + c1 * c2))) for x in found] == by_hand


def test_what_cannot_be_done_is_said():
    with pytest.raises(EcoboxError, match="limit themselves"):
        predator_prey(1, 1, 1, 1).pope()
    with pytest.raises(EcoboxError, match="without limit"):
        predator_prey(1, 1, 1, 1).trajectory([1, 0], years=1000)
