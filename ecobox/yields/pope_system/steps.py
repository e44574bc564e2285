"""The derivation of Pope's results, for one system."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import sympy

from ecobox.text import join_words, quote
from ecobox.yields.derivation import Derivation, Formula, Step, exact
from ecobox.yields.inputs import NOT_NEGATIVE, as_list, check
from ecobox.yields.pope_system.algebra import PopeAlgebra, labels, symbols
from ecobox.yields.pope_system.system import MOST_SYMBOLIC_SPECIES, PopeSystem, exact_optimum

_Y, _MSY, _ZERO = sympy.Symbol("Y"), sympy.Symbol("MSY"), sympy.Integer(0)


def derive(system: PopeSystem, ratio: Sequence[Any] | None) -> Derivation:
    count = len(system.a)
    if count > MOST_SYMBOLIC_SPECIES:
        return Derivation(tuple(_with_matrices(system)))
    if ratio is None:
        letter = "rho" if any(name.startswith("r") for name in system.algebra.letters) else "r"
        ratio = [sympy.Symbol(letter, positive=True), 1] if count == 2 else symbols(letter, count)
    check(
        (("the ratio", r, NOT_NEGATIVE) for r in as_list("the ratio", ratio, count)), symbols=True
    )
    algebra = system.algebra
    steps = [*_yields(system), *_stationary_point(algebra), *_drop_out(system)]
    return Derivation((*steps, *_parabola(system, list(map(exact, ratio)))))


def _formulas(lefts: Sequence[Any], rights: Sequence[Any]) -> tuple[Formula, ...]:
    return tuple(Formula(left, right) for left, right in zip(lefts, rights, strict=True))


def _yields(system: PopeSystem) -> Iterator[Step]:
    algebra, count = system.algebra, len(system.a)
    pairs = zip(labels(count), system.names, strict=True)
    legend = [
        f"{label} is {quote(name)}"
        for label, name in pairs
        if name not in (label, f"Species {label}")
    ]
    text = "Each species' yield is a parabola in its own F, plus a term for each interaction."
    yield Step(
        "Partial yields",
        f"{text} {join_words(legend)}." if legend else text,
        _formulas(symbols("Y", count), algebra.partial_yields),
    )
    yield Step("Total yield", "Add them.", (Formula(_Y, algebra.total_yield),))


def _stationary_point(algebra: PopeAlgebra) -> Iterator[Step]:
    yield Step(
        "Where the surface is level",
        "Set the derivative by each F to zero.",
        tuple(Formula(slope, _ZERO) for slope in algebra.gradient),
    )
    if algebra.stationary_f is None:
        yield Step("No single solution", "These equations are dependent or contradictory.")
        return
    pairs = zip(algebra.f, algebra.stationary_f, strict=True)
    (first, first_value), *others = pairs
    ratios = [Formula(first / f, first_value / value) for f, value in others if value != 0]
    yield Step(
        "The stationary point",
        "Solve them. The yield there is the MSY, and the ratio of the F is the optimal one, if the "
        "next two steps allow.",
        (
            *_formulas(algebra.f, algebra.stationary_f),
            *ratios,
            Formula(_Y, algebra.stationary_yield),
        ),
    )
    conditions = algebra.maximum_conditions
    verdict = ""
    if all(condition.is_number for condition in conditions):
        verdict = (
            " They are." if all(c > 0 for c in conditions) else " They are not, so it is a saddle."
        )
    yield Step(
        "The condition for a maximum",
        "The surface must curve down in every direction: the leading minors of minus its second "
        f"derivatives must all be positive.{verdict}",
        tuple(
            Formula(c, _ZERO, ">" if not c.is_number or c > 0 else "<" if c < 0 else "=")
            for c in conditions
        ),
    )


def _drop_out(system: PopeSystem) -> Iterator[Step]:
    algebra = system.algebra
    yield Step(
        "Dropping out",
        "Past its line a species' yield would be negative. It is then gone, and so are its "
        "interaction terms. The stationary point counts only if it lies within these lines, with "
        "no F below 0.",
        _formulas(algebra.f, algebra.drop_out_lines),
    )
    if system.has_symbols:
        return
    optimum = system.optimum
    if optimum.f.isna().any():
        yield Step("The true maximum", optimum.conclusion)
        return
    f = exact_optimum(system)
    at = dict(zip(algebra.f, f, strict=True))
    how = "It is the stationary point."
    if f != algebra.stationary_f:
        how = (
            "The stationary point does not count, so the top lies on a limit, where it is found "
            "with Lagrange multipliers."
        )
    yields = [partial.subs(at) for partial in algebra.partial_yields]
    formulas = (
        *_formulas([*algebra.f, *symbols("Y", len(f))], [*f, *yields]),
        Formula(_MSY, sum(yields)),
    )
    yield Step("The true maximum", f"{how} {optimum.conclusion}", formulas)


def _parabola(system: PopeSystem, ratio: list[Any]) -> Iterator[Step]:
    algebra = system.algebra
    curve, top_t, top = algebra.parabola(ratio)
    fixed = _formulas(algebra.f, [r * algebra.t for r in ratio])
    yield Step(
        "A fixed F-ratio",
        "If the F keep their ratio, the yield is a parabola in the effort t until a species drops "
        "out.",
        (*fixed, Formula(_Y, curve)),
    )
    if top is None or (top.is_number and top < 0):
        yield Step("The parabola has no top", "Along this ratio it does not curve down.")
        return
    formulas = [Formula(algebra.t, top_t), Formula(_Y, top)]
    text = "This holds where the parabola bends down, and no species has dropped out by its top."
    if algebra.stationary_f is not None and (
        system.has_symbols
        or (math.isfinite(system.optimum.msy) and exact_optimum(system) == algebra.stationary_f)
    ):
        gap = algebra.stationary_yield - top
        formulas.append(
            Formula(_MSY - _Y, algebra.gathered(gap, sympy.factor) if len(ratio) <= 2 else gap)
        )
        text += " It reaches MSY only at the optimal ratio."
    yield Step("The top of that parabola", text, tuple(formulas))


def _with_matrices(system: PopeSystem) -> Iterator[Step]:
    count = len(system.a)
    f, a, r = (sympy.MatrixSymbol(letter, count, 1) for letter in "Far")
    m, h = (sympy.MatrixSymbol(letter, count, count) for letter in "MH")
    t = sympy.Symbol("t")
    total = a.T * f - f.T * m * f
    yield Step(
        "Total yield",
        f"For {count} species, let M hold b on its diagonal and minus c elsewhere. A species drops "
        "out where its row of a - MF falls below 0.",
        (Formula(_Y, total),),
    )
    yield Step(
        "The stationary point",
        "Set the gradient to zero. It is a maximum if H is positive definite.",
        (
            Formula(total.diff(f), _ZERO),
            Formula(h, m + m.T),
            Formula(f, h.I * a),
            Formula(_Y, a.T * h.I * a / 2),
        ),
    )
    yield Step(
        "A fixed F-ratio",
        "Along a ratio r the yield is a parabola in the effort t, until a species drops out.",
        (Formula(f, t * r), Formula(_Y, t * (a.T * r - t * r.T * m * r))),
    )
    if not system.has_symbols:
        yield Step("The true maximum", f"It is found numerically. {system.optimum.conclusion}")
