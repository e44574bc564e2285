"""Pope's model in sympy. For a few species, the numbers are computed from these expressions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations
from typing import Any

import numpy as np
import sympy

from ecobox.arrays import Floats


def labels(count: int) -> list[str]:
    return ["P", "Q"] if count == 2 else [str(i + 1) for i in range(count)]


def symbols(letter: str, count: int) -> list[Any]:
    return [sympy.Symbol(f"{letter}_{label}", real=True) for label in labels(count)]


def general_coefficients(count: int) -> tuple[list[Any], list[Any], list[list[Any]]]:
    """For two species, under the paper's own letters."""
    if count == 2:
        a, b, d, e, c1, c2 = sympy.symbols("a b d e c_1 c_2", real=True)
        return [a, d], [b, e], [[0, c1], [c2, 0]]
    between = "" if count < 10 else "_"
    c = [
        [0 if i == j else sympy.Symbol(f"c_{i}{between}{j}", real=True) for j in labels(count)]
        for i in labels(count)
    ]
    return symbols("a", count), symbols("b", count), c


@dataclass(frozen=True)
class PopeAlgebra:
    """Sympy expressions for one system, in its fishing mortalities `f` and a common effort `t`."""

    a: Sequence[Any]
    b: Sequence[Any]
    c: Sequence[Sequence[Any]]

    @cached_property
    def f(self) -> list[Any]:
        return symbols("F", len(self.a))

    @cached_property
    def t(self) -> Any:
        return sympy.Symbol("t", positive=True)

    @cached_property
    def letters(self) -> set[str]:
        entries = sympy.Matrix([self.a, self.b, *self.c])
        return {symbol.name for symbol in entries.free_symbols}

    @cached_property
    def stocks(self) -> list[Any]:
        """Yield over F. A species drops out where this falls below 0."""
        return [
            a - b * own + sympy.Add(*(c * other for c, other in zip(row, self.f, strict=True)))
            for a, b, row, own in zip(self.a, self.b, self.c, self.f, strict=True)
        ]

    @cached_property
    def partial_yields(self) -> list[Any]:
        return [sympy.expand(f * stock) for f, stock in zip(self.f, self.stocks, strict=True)]

    @cached_property
    def total_yield(self) -> Any:
        return sympy.Add(*self.partial_yields)

    @cached_property
    def gradient(self) -> list[Any]:
        return [sympy.collect(self.total_yield.diff(f), self.f) for f in self.f]

    @cached_property
    def _curvature(self) -> Any:
        return -sympy.hessian(self.total_yield, self.f)

    @cached_property
    def maximum_conditions(self) -> list[Any]:
        """The stationary point is a maximum if all of these are above 0."""
        return [
            self.gathered(self._curvature[:size, :size].det("berkowitz"))
            for size in range(1, len(self.f) + 1)
        ]

    @cached_property
    def stationary_f(self) -> list[Any] | None:
        """Where the gradient is 0, or None if that is no single point."""
        determinant = self.maximum_conditions[-1]
        if sympy.expand(determinant) == 0:
            return None
        tops = self._curvature.adjugate("berkowitz") * sympy.Matrix(self._slopes_at_origin)
        return [self.gathered(top) / determinant for top in tops]

    @cached_property
    def _slopes_at_origin(self) -> list[Any]:
        return [slope.subs(dict.fromkeys(self.f, 0)) for slope in self.gradient]

    @cached_property
    def stationary_yield(self) -> Any:
        """The yield at `stationary_f`: where a quadratic is level, half of its linear part."""
        if self.stationary_f is None:
            return None
        determinant = self.maximum_conditions[-1]
        pairs = zip(self._slopes_at_origin, self.stationary_f, strict=True)
        return (
            self.gathered(sympy.Add(*(slope * (f * determinant) for slope, f in pairs)) / 2)
            / determinant
        )

    @cached_property
    def drop_out_lines(self) -> list[Any]:
        """The F at which each species drops out, in terms of the others'."""
        pairs = zip(self.stocks, self.f, strict=True)
        return [-stock.subs(f, 0) / stock.diff(f) for stock, f in pairs]

    def parabola(self, ratio: Sequence[Any]) -> tuple[Any, Any, Any]:
        """The yield where F = ratio × t; the t of its top; and the yield there."""
        along = self.total_yield.subs({f: r * self.t for f, r in zip(self.f, ratio, strict=True)})
        rise, bend = along.diff(self.t).subs(self.t, 0), -along.diff(self.t, 2) / 2
        rise, bend = self.gathered(rise), self.gathered(bend)
        curve = rise * self.t - bend * self.t**2
        return (curve, None, None) if bend == 0 else (curve, rise / bend / 2, rise**2 / bend / 4)

    def optimum_where(self, unfished: Sequence[int], at_brink: Sequence[int]) -> list[Any]:
        """The stationary F with some species unfished and some held on their drop-out line."""
        multipliers = [sympy.Dummy() for _ in at_brink]
        held = [self.stocks[i] for i in at_brink]
        lagrangian = self.total_yield + sum(m * s for m, s in zip(multipliers, held, strict=True))
        equations = [f if i in unfished else lagrangian.diff(f) for i, f in enumerate(self.f)]
        (solution,) = sympy.linsolve([*equations, *held], [*self.f, *multipliers])
        return list(solution[: len(self.f)])

    def gathered(self, expression: Any, tidy: Callable[[Any], Any] = sympy.expand) -> Any:
        """Tidied, with each pair's sum c_ij + c_ji kept whole: the total depends only on that."""
        pairs = [(self.c[i][j], self.c[j][i]) for i, j in combinations(range(len(self.a)), 2)]
        sums = {
            sympy.Dummy(): pair
            for pair in pairs
            if all(map(_is_symbol, pair)) and pair[0] != pair[1]
        }
        shorter = expression.xreplace(
            {back: whole - forth for whole, (forth, back) in sums.items()}
        )
        return tidy(shorter).xreplace({whole: sum(pair) for whole, pair in sums.items()})


def _is_symbol(value: Any) -> bool:
    return isinstance(value, sympy.Symbol)


@cache
def stock_function(count: int) -> Callable[[Floats, Floats, Floats, Floats], Floats]:
    """The general `stocks` as a NumPy function of a, b, c and F, with species on F's last axis."""
    a, b, c = general_coefficients(count)
    algebra = PopeAlgebra(a, b, c)
    off_diagonal = ~np.eye(count, dtype=bool)
    interactions = [entry for row in c for entry in row if entry != 0]
    function = sympy.lambdify([a, b, interactions, algebra.f], algebra.stocks, "numpy")

    def stocks(a: Floats, b: Floats, c: Floats, f: Floats) -> Floats:
        return np.stack(function(a, b, c[off_diagonal], np.moveaxis(f, -1, 0)), axis=-1)

    return stocks
