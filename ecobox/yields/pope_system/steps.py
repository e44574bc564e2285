"""The steps of the derivation of Pope's results, with the text that explains them."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy

from ecobox.text import join_words, quote
from ecobox.yields.derivation import Derivation, Formula, Step, as_exact, equate
from ecobox.yields.pope_system.algebra import PopeAlgebra, species_labels, species_symbols
from ecobox.yields.pope_system.results import Optimum

_Y, _MSY, _ZERO = sympy.Symbol("Y"), sympy.Symbol("MSY"), sympy.Integer(0)
_FIXED_RATIO = (
    "If the fishing mortalities keep a fixed ratio, the total yield is a parabola in the effort t, "
    "until a species drops out."
)


def derive(
    algebra: PopeAlgebra,
    names: Sequence[str],
    ratio: Sequence[Any] | None,
    optimum: Optimum | None,
    exact_f: list[Any] | None,
) -> Derivation:
    """Derive the results for a few species, writing out every term.

    `optimum` is None for a system with symbols. `exact_f` is the F at that optimum, or None if
    there is no maximum. If `ratio` is None, the F-ratio is a symbol.
    """
    if ratio is None:
        letter = "rho" if any(name.startswith("r") for name in algebra.letters) else "r"
        general = species_symbols(letter, len(names))
        ratio = [sympy.Symbol(letter, positive=True), 1] if len(names) == 2 else general
    steps = [*_derive_yields(algebra, names), *_derive_stationary_point(algebra)]
    text = (
        "A species drops out where its F is above the value below, because its yield would be "
        "negative. Its interaction terms are then removed too. The stationary point is valid only "
        "if no species drops out there, and no F is below 0."
    )
    steps.append(Step("Dropping out", text, equate(algebra.f, algebra.drop_out_lines)))
    steps += [_derive_maximum(algebra, optimum, exact_f)] if optimum else []
    is_stationary_msy = optimum is None or exact_f == algebra.stationary_f
    steps += _derive_parabola(algebra, list(map(as_exact, ratio)), is_stationary_msy)
    return Derivation(tuple(steps))


def _derive_yields(algebra: PopeAlgebra, names: Sequence[str]) -> Iterator[Step]:
    pairs = zip(species_labels(len(names)), names, strict=True)
    legend = [f"{x} is {quote(name)}" for x, name in pairs if name not in (x, f"Species {x}")]
    text = (
        "The yield Y of each species is a parabola in its own fishing mortality F, plus a term for "
        "each interaction."
    )
    formulas = equate(species_symbols("Y", len(names)), algebra.partial_yields)
    yield Step("Partial yields", f"{text} {join_words(legend)}." if legend else text, formulas)
    yield Step("Total yield", "Add the partial yields.", (Formula(_Y, algebra.total_yield),))


def _derive_stationary_point(algebra: PopeAlgebra) -> Iterator[Step]:
    text = "Set the derivative of the total yield with respect to each F to zero."
    yield Step("Where the slope is zero", text, tuple(Formula(x, _ZERO) for x in algebra.gradient))
    if algebra.stationary_f is None:
        text = "These equations have either no solution or infinitely many."
        yield Step("No single solution", text)
        return
    (first, first_value), *others = zip(algebra.f, algebra.stationary_f, strict=True)
    ratios = [Formula(first / f, first_value / value) for f, value in others if value != 0]
    text = (
        "Solve these equations. If the solution meets the conditions of the next two steps, its "
        "yield is the MSY, and its F-ratio is the optimal one."
    )
    point, total = equate(algebra.f, algebra.stationary_f), Formula(_Y, algebra.stationary_yield)
    yield Step("The stationary point", text, (*point, *ratios, total))
    minors = algebra.maximum_conditions
    text = (
        "The yield surface must curve down in every direction. To test this, take the matrix of "
        "second derivatives and change its sign. Its leading principal minors must all be positive."
    )
    if all(minor.is_number for minor in minors):
        saddle = " Here they are not, so the stationary point is a saddle point."
        text += " Here they are." if all(minor > 0 for minor in minors) else saddle
    signs = [">" if not x.is_number or x > 0 else "<" if x < 0 else "=" for x in minors]
    formulas = tuple(Formula(x, _ZERO, sign) for x, sign in zip(minors, signs, strict=True))
    yield Step("The condition for a maximum", text, formulas)


def _derive_maximum(algebra: PopeAlgebra, optimum: Optimum, f: list[Any] | None) -> Step:
    if f is None:
        return Step("The true maximum", optimum.conclusion)
    text = "The maximum is the stationary point."
    if f != algebra.stationary_f:
        text = (
            "The maximum is not a single stationary point. It lies where an F is 0 or a species is "
            "about to drop out, and is found with Lagrange multipliers."
        )
    yields = [one.subs(dict(zip(algebra.f, f, strict=True))) for one in algebra.partial_yields]
    formulas = equate([*algebra.f, *species_symbols("Y", len(f)), _MSY], [*f, *yields, sum(yields)])
    return Step("The true maximum", f"{text} {optimum.conclusion}", formulas)


def _derive_parabola(algebra: PopeAlgebra, ratio: list[Any], is_msy: bool) -> Iterator[Step]:
    """Derive the yield along an F-ratio. `is_msy` says whether the stationary point gives MSY."""
    curve, best_t, best = algebra.parabola(ratio)
    fixed = equate(algebra.f, [r * algebra.t for r in ratio])
    yield Step("A fixed F-ratio", _FIXED_RATIO, (*fixed, Formula(_Y, curve)))
    if best is None or (best.is_number and best < 0):
        yield Step("The parabola has no maximum", "The yield does not curve down at this ratio.")
        return
    formulas = [Formula(algebra.t, best_t), Formula(_Y, best)]
    text = "This holds if the parabola curves down, and no species drops out at a lower effort."
    if algebra.stationary_f is not None and is_msy:
        gap = algebra.stationary_yield - best
        gap = algebra.gathered(gap, sympy.factor) if len(ratio) <= 2 else gap
        formulas.append(Formula(_MSY - _Y, gap))
        text += " The maximum equals the MSY only at the optimal F-ratio."
    yield Step("The maximum of the parabola", text, tuple(formulas))


def derive_with_matrices(count: int, optimum: Optimum | None) -> Derivation:
    """Derive the results for many species. `optimum` is None for a system with symbols."""
    f, a, r = (sympy.MatrixSymbol(letter, count, 1) for letter in "Far")
    m, h = (sympy.MatrixSymbol(letter, count, count) for letter in "MH")
    t, total = sympy.Symbol("t"), a.T * f - f.T * m * f
    text = (
        f"For {count} species, let the matrix M have b on its diagonal and minus c elsewhere. A "
        "species drops out where its row of a - MF falls below 0."
    )
    steps = [Step("Total yield", text, (Formula(_Y, total),))]
    text = "Set the gradient to zero. The solution is a maximum if H is positive definite."
    formulas = equate([total.diff(f), h, f, _Y], [_ZERO, m + m.T, h.I * a, a.T * h.I * a / 2])
    steps.append(Step("The stationary point", text, formulas))
    formulas = equate([f, _Y], [t * r, t * (a.T * r - t * r.T * m * r)])
    steps.append(Step("A fixed F-ratio", f"{_FIXED_RATIO} The vector r is the ratio.", formulas))
    if optimum:
        text = f"The maximum is found numerically. {optimum.conclusion}"
        steps.append(Step("The true maximum", text))
    return Derivation(tuple(steps))
