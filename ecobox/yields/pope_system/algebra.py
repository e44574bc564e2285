"""Pope's model in sympy. For a few species, the numbers are computed from these expressions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations
from typing import Any

import numpy as np
import sympy

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.text import list_names
from ecobox.yields.derivation import as_exact


def species_labels(count: int) -> list[str]:
    """Return the subscript of each species: P and Q for two species, and otherwise numbers."""
    return ["P", "Q"] if count == 2 else [str(i + 1) for i in range(count)]


def species_symbols(letter: str, count: int) -> list[Any]:
    """Return a symbol for each species, such as F_P and F_Q."""
    return [sympy.Symbol(f"{letter}_{label}", real=True) for label in species_labels(count)]


def general_coefficients(count: int) -> tuple[list[Any], list[Any], list[list[Any]]]:
    """Return a, b and c as symbols. Two species get the letters of Pauly (1981)."""
    if count == 2:
        a, b, d, e, c1, c2 = sympy.symbols("a b d e c_1 c_2", real=True)
        return [a, d], [b, e], [[0, c1], [c2, 0]]
    labels, separator = species_labels(count), "" if count < 10 else "_"
    c = [
        [0 if i == j else sympy.Symbol(f"c_{i}{separator}{j}", real=True) for j in labels]
        for i in labels
    ]
    return species_symbols("a", count), species_symbols("b", count), c


@dataclass(frozen=True)
class PopeAlgebra:
    """Pope's model as sympy expressions, as given by `PopeSystem.algebra`.

    Each list has one entry for each species. The expressions do not allow for drop-outs.

    Attributes
    ----------
    a, b, c : list
        The coefficients, as exact numbers or as symbols.
    f : list of sympy.Symbol
        The fishing mortalities.
    t : sympy.Symbol
        The effort along a fixed ratio of fishing mortalities.
    letters : set of str
        The names of the symbols in the coefficients.
    stocks, partial_yields : list of sympy.Expr
        Each species' biomass, and its yield.
    total_yield : sympy.Expr
        The sum of the partial yields.
    gradient : list of sympy.Expr
        The derivatives of the total yield.
    stationary_f : list of sympy.Expr or None
        The fishing mortalities at which the gradient is 0.
    stationary_yield : sympy.Expr or None
        The total yield there.
    maximum_conditions : list of sympy.Expr
        What must be above 0 for the stationary point to be a maximum.
    drop_out_lines : list of sympy.Expr
        The F at which each species drops out.

    Examples
    --------
    >>> ecobox.yields.pope(a=100, b=50, d=50, e=25, c1=10, c2=25).algebra.stationary_yield
    22000/151
    """

    a: Sequence[Any]
    b: Sequence[Any]
    c: Sequence[Sequence[Any]]

    @cached_property
    def f(self) -> list[Any]:
        """The symbols of the fishing mortalities: F_P and F_Q, or F_1, F_2 and so on."""
        return species_symbols("F", len(self.a))

    @cached_property
    def t(self) -> Any:
        """The symbol of the effort along a fixed ratio, where F = ratio × t."""
        return sympy.Symbol("t", positive=True)

    @cached_property
    def letters(self) -> set[str]:
        """The names of the symbols that appear in the coefficients."""
        return {symbol.name for symbol in sympy.Matrix([self.a, self.b, *self.c]).free_symbols}

    @cached_property
    def stocks(self) -> list[Any]:
        """Each species' biomass, which is its yield divided by its F.

        It is a[i] − b[i]·F_i + Σ_j c[i][j]·F_j. A species drops out where this falls below 0.
        """
        return [
            a - b * own + sympy.Add(*(c * other for c, other in zip(row, self.f, strict=True)))
            for a, b, row, own in zip(self.a, self.b, self.c, self.f, strict=True)
        ]

    @cached_property
    def partial_yields(self) -> list[Any]:
        """Each species' yield, which is its F times its biomass."""
        return [sympy.expand(f * stock) for f, stock in zip(self.f, self.stocks, strict=True)]

    @cached_property
    def total_yield(self) -> Any:
        """The sum of the partial yields."""
        return sympy.Add(*self.partial_yields)

    @cached_property
    def gradient(self) -> list[Any]:
        """The derivative of the total yield with respect to each F."""
        return [sympy.collect(self.total_yield.diff(f), self.f) for f in self.f]

    @cached_property
    def _curvature(self) -> Any:
        return -sympy.hessian(self.total_yield, self.f)

    @cached_property
    def maximum_conditions(self) -> list[Any]:
        """The expressions that must all be above 0 for the stationary point to be a maximum.

        They are the leading principal minors of the negated Hessian matrix. For two species, they
        are 2·b and 4·b·e − (c1 + c2)².
        """
        sizes = range(1, len(self.f) + 1)
        return [self.gathered(self._curvature[:size, :size].det("berkowitz")) for size in sizes]

    @cached_property
    def stationary_f(self) -> list[Any] | None:
        """The fishing mortalities at which the gradient is 0, or None if that is not one point."""
        determinant = self.maximum_conditions[-1]
        if sympy.expand(determinant) == 0:
            return None
        numerators = self._curvature.adjugate("berkowitz") * sympy.Matrix(self._slopes_at_origin)
        return [self.gathered(numerator) / determinant for numerator in numerators]

    @cached_property
    def _slopes_at_origin(self) -> list[Any]:
        return [slope.subs(dict.fromkeys(self.f, 0)) for slope in self.gradient]

    @cached_property
    def stationary_yield(self) -> Any:
        """The total yield at `stationary_f`, which is Σ a[i]·F_i / 2, or None if there is none.

        It is the MSY if the point is a maximum, no F is negative and no species drops out.
        """
        if self.stationary_f is None:
            return None
        determinant = self.maximum_conditions[-1]
        pairs = zip(self._slopes_at_origin, self.stationary_f, strict=True)
        numerator = sympy.Add(*(slope * (f * determinant) for slope, f in pairs)) / 2
        return self.gathered(numerator) / determinant

    @cached_property
    def drop_out_lines(self) -> list[Any]:
        """The F at which each species drops out, in terms of the F of the other species."""
        pairs = zip(self.stocks, self.f, strict=True)
        return [-stock.subs(f, 0) / stock.diff(f) for stock, f in pairs]

    def parabola(self, ratio: Sequence[Any]) -> tuple[Any, Any, Any]:
        """Derive the total yield along a fixed ratio of fishing mortalities, F = ratio × t.

        Parameters
        ----------
        ratio : sequence of float or sympy.Expr
            One entry for each species.

        Returns
        -------
        curve : sympy.Expr
            The yield, rise·t − bend·t².
        effort : sympy.Expr or None
            The effort at the vertex, rise/(2·bend). It is None if `bend` is 0.
        vertex_yield : sympy.Expr or None
            The yield at the vertex, rise²/(4·bend). It is None if `bend` is 0.
        """
        along = self.total_yield.subs({f: r * self.t for f, r in zip(self.f, ratio, strict=True)})
        rise, bend = along.diff(self.t).subs(self.t, 0), -along.diff(self.t, 2) / 2
        rise, bend = self.gathered(rise), self.gathered(bend)
        curve = rise * self.t - bend * self.t**2
        return (curve, None, None) if bend == 0 else (curve, rise / bend / 2, rise**2 / bend / 4)

    def optimum_where(self, unfished: Sequence[int], at_brink: Sequence[int]) -> list[Any]:
        """Solve for the stationary point with some species at a limit, by Lagrange multipliers.

        Parameters
        ----------
        unfished : sequence of int
            The positions, from 0, of the species whose F is held at 0.
        at_brink : sequence of int
            The positions of the species that are held on their drop-out lines.

        Returns
        -------
        list of sympy.Expr
            The F of each species.
        """
        multipliers = [sympy.Dummy() for _ in at_brink]
        held = [self.stocks[i] for i in at_brink]
        lagrangian = self.total_yield + sum(m * s for m, s in zip(multipliers, held, strict=True))
        equations = [f if i in unfished else lagrangian.diff(f) for i, f in enumerate(self.f)]
        (solution,) = sympy.linsolve([*equations, *held], [*self.f, *multipliers])
        return list(solution[: len(self.f)])

    def gathered(self, expression: Any, tidy: Callable[[Any], Any] = sympy.expand) -> Any:
        """Simplify an expression, keeping each sum of symbols c[i][j] + c[j][i] together.

        The total yield depends on a pair's interaction coefficients only through that sum.

        Parameters
        ----------
        expression : sympy.Expr
            An expression in the coefficients.
        tidy : callable, default sympy.expand
            The simplification to apply, such as ``sympy.factor``.

        Returns
        -------
        sympy.Expr
            An equal expression.
        """
        pairs = [(self.c[i][j], self.c[j][i]) for i, j in combinations(range(len(self.a)), 2)]
        symbolic = [pair for pair in pairs if all(isinstance(c, sympy.Symbol) for c in pair)]
        sums = {sympy.Dummy(): pair for pair in symbolic if pair[0] != pair[1]}
        shorter = expression.xreplace({ji: total - ij for total, (ij, ji) in sums.items()})
        return tidy(shorter).xreplace({total: sum(pair) for total, pair in sums.items()})


def build_algebra(a: Sequence[Any], b: Sequence[Any], c: Sequence[Sequence[Any]]) -> PopeAlgebra:
    """Make the coefficients exact, and check that their symbols differ from those of F and t."""
    rows = [list(map(as_exact, row)) for row in c]
    algebra = PopeAlgebra(list(map(as_exact, a)), list(map(as_exact, b)), rows)
    if taken := sorted(algebra.letters & {symbol.name for symbol in (algebra.t, *algebra.f)}):
        raise EcoboxError(f"the derivation itself uses {list_names(taken)}. Choose other symbols.")
    return algebra


@cache
def compile_stocks(count: int) -> Callable[[Floats, Floats, Floats, Floats], Floats]:
    """Turn `stocks` into a NumPy function of a, b, c and F. The last axis of F is the species."""
    a, b, c = general_coefficients(count)
    algebra = PopeAlgebra(a, b, c)
    off_diagonal = ~np.eye(count, dtype=bool)
    interactions = [entry for row in c for entry in row if entry != 0]
    function = sympy.lambdify([a, b, interactions, algebra.f], algebra.stocks, "numpy")

    def stocks(a: Floats, b: Floats, c: Floats, f: Floats) -> Floats:
        return np.stack(function(a, b, c[off_diagonal], np.moveaxis(f, -1, 0)), axis=-1)

    return stocks
