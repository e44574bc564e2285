"""The two-species models of Pauly 1981. Coefficients are numbers or sympy expressions.

f1 and f2 are fishing mortalities, and all rates are per year.
"""

from collections.abc import Sequence
from typing import Any

from ecobox.yields.derivation import exact
from ecobox.yields.inputs import NOT_NEGATIVE, POSITIVE, check
from ecobox.yields.two_species_models.system import N, TwoSpecies

_RIVALS, _PREY_AND_PREDATOR = ("Species 1", "Species 2"), ("Prey", "Predator")


def _exact(positive: dict[str, Any], **not_negative: Any) -> list[Any]:
    entries = [(key, value, POSITIVE) for key, value in positive.items()]
    check(
        entries + [(key, value, NOT_NEGATIVE) for key, value in not_negative.items()], symbols=True
    )
    return list(map(exact, [*positive.values(), *not_negative.values()]))


def competition(
    r1: Any,
    r2: Any,
    m1: Any,
    m2: Any,
    c1: Any,
    c2: Any,
    f1: Any = 0,
    f2: Any = 0,
    names: Sequence[str] = _RIVALS,
) -> TwoSpecies:
    """Competition for one resource: dN_i/dt = (r_i − m_i·(c1·N1 + c2·N2) − f_i)·N_i.

    The species with the higher (r − f)/m excludes the other.
    """
    r1, r2, m1, m2, c1, c2, *f = _exact(
        {"r1": r1, "r2": r2, "m1": m1, "m2": m2, "c1": c1, "c2": c2}, f1=f1, f2=f2
    )
    use = c1 * N[0] + c2 * N[1]
    return TwoSpecies("Lotka-Volterra competition", [r1 - m1 * use, r2 - m2 * use], f, names)


def logistic_competition(
    r1: Any,
    r2: Any,
    k1: Any,
    k2: Any,
    c1: Any,
    c2: Any,
    f1: Any = 0,
    f2: Any = 0,
    names: Sequence[str] = _RIVALS,
) -> TwoSpecies:
    """The textbook form, which allows coexistence: dN1/dt = (r1·(1 − (N1 + c1·N2)/k1) − f1)·N1."""
    r1, r2, k1, k2, c1, c2, *f = _exact(
        {"r1": r1, "r2": r2, "k1": k1, "k2": k2}, c1=c1, c2=c2, f1=f1, f2=f2
    )
    rates = [r1 * (1 - (N[0] + c1 * N[1]) / k1), r2 * (1 - (N[1] + c2 * N[0]) / k2)]
    return TwoSpecies("Logistic competition", rates, f, names)


def predator_prey(
    r: Any,
    g: Any,
    c1: Any,
    c2: Any,
    f1: Any = 0,
    f2: Any = 0,
    names: Sequence[str] = _PREY_AND_PREDATOR,
) -> TwoSpecies:
    """dN1/dt = (r − c1·N2 − f1)·N1 for the prey, and dN2/dt = (−g + c2·N1 − f2)·N2."""
    r, g, c1, c2, *f = _exact({"r": r, "g": g, "c1": c1, "c2": c2}, f1=f1, f2=f2)
    return TwoSpecies("Lotka-Volterra predator and prey", [r - c1 * N[1], -g + c2 * N[0]], f, names)


def larkin(
    r1: Any,
    r2: Any,
    a1: Any,
    a2: Any,
    c1: Any,
    c2: Any,
    f1: Any = 0,
    f2: Any = 0,
    names: Sequence[str] = _PREY_AND_PREDATOR,
) -> TwoSpecies:
    """Larkin (1966): a prey that limits itself, and a predator that has other food.

    dN1/dt = (r1 − a1·N1 − c1·N2 − f1)·N1, and dN2/dt = (r2 − a2·N2 + c2·N1 − f2)·N2.
    """
    r1, r2, a1, a2, c1, c2, *f = _exact(
        {"r1": r1, "r2": r2, "a1": a1, "a2": a2}, c1=c1, c2=c2, f1=f1, f2=f2
    )
    rates = [r1 - a1 * N[0] - c1 * N[1], r2 - a2 * N[1] + c2 * N[0]]
    return TwoSpecies("Larkin's predator and prey", rates, f, names)
