"""Two interacting species through time, with fishing (Pauly 1981).

In every model here, dN/dt = N × (a growth rate that is linear in N1 and N2).
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import sympy

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.text import quote, rounded, tidy_name
from ecobox.yields.derivation import Derivation, Formula, Step, exact
from ecobox.yields.inputs import NOT_NEGATIVE, POSITIVE, as_list, check, is_symbolic, numbers
from ecobox.yields.pope_system import PopeSystem

N = sympy.symbols("N_1 N_2", real=True)
F = sympy.symbols("F_1 F_2", real=True)
_MOST_EVALUATIONS = 400_000
_STEPS = 1000


@dataclass(frozen=True)
class Trajectory:
    """`abundance` has a row for each time in years, and a column a species."""

    model: "TwoSpecies"
    abundance: pd.DataFrame = field(repr=False)

    def _repr_html_(self) -> str:
        return self.abundance.to_html(max_rows=12)


class TwoSpecies:
    """Made by `competition`, `logistic_competition`, `predator_prey` or `larkin`.

    `growth_rates` are each species' dN/dt over N, as sympy expressions in N_1 and N_2.
    """

    def __init__(
        self, title: str, unfished: Sequence[Any], f: Sequence[Any], names: Sequence[str]
    ) -> None:
        self.title, self._unfished = title, list(unfished)
        self.names = tuple(tidy_name(str(name)) for name in as_list("names", names, 2))
        if self.names[0] == self.names[1]:
            raise EcoboxError("each species needs a name of its own.")
        self.growth_rates = [
            rate - exact(fishing) for rate, fishing in zip(unfished, f, strict=True)
        ]
        self.has_symbols = any(rate.free_symbols - set(N) for rate in self.growth_rates)

    @cached_property
    def _jacobian(self) -> Any:
        return sympy.Matrix(
            [n * rate for n, rate in zip(N, self.growth_rates, strict=True)]
        ).jacobian(N)

    def _points(self) -> Iterator[tuple[str, list[Any]]]:
        """Each species is either absent, or has a growth rate of 0."""
        for label, present in (
            ("neither", ()),
            (f"{self.names[0]} alone", (0,)),
            (f"{self.names[1]} alone", (1,)),
            ("both", (0, 1)),
        ):
            equations = [self.growth_rates[i] if i in present else N[i] for i in range(2)]
            for point in sympy.linsolve(equations, N):
                if not all(point[i] == 0 for i in present) or not present:
                    yield label, [sympy.factor(value) for value in point]

    @cached_property
    def equilibria(self) -> pd.DataFrame:
        """Those with no negative abundance: where each is, its stability and its eigenvalues."""
        self._require_numbers()
        rows: list[tuple[Any, ...]] = []
        for label, point in self._points():
            if any(value.free_symbols for value in point):
                rows.append((label, np.nan, np.nan, "a line of equilibria", ""))
            elif min(point) >= 0 and not any([*point] == [row[1], row[2]] for row in rows):
                jacobian = self._jacobian.subs(zip(N, point, strict=True))
                roots = sorted(
                    map(complex, jacobian.eigenvals(multiple=True)), key=lambda z: (z.real, z.imag)
                )
                text = ", ".join(
                    rounded(z.real) + (f"{z.imag:+.3g}i" if z.imag else "") for z in roots
                )
                rows.append((label, *point, self._stability_at(point), text))
        table = pd.DataFrame(rows, columns=["present", "n1", "n2", "stability", "eigenvalues"])
        return table.astype({"n1": float, "n2": float}).set_index("present")

    def _stability_at(self, point: list[Any]) -> str:
        at = dict(zip(N, point, strict=True))
        jacobian = self._jacobian.subs(at)
        stability = _stability(jacobian.trace(), jacobian.det())
        if stability != "borderline":
            return stability
        # An absent species whose growth rate is just 0 fades if its own presence lowers that rate.
        slopes, effects = sympy.Matrix(self.growth_rates).jacobian(N), []
        for i, j in ((0, 1), (1, 0)):
            if point[i] == 0 and self.growth_rates[i].subs(at) == 0:
                by_other = slopes[i, j] * slopes[j, i] / slopes[j, j] if point[j] else 0
                effects.append(slopes[i, i] - by_other)
        is_stable = effects and all(effect.is_negative for effect in effects)
        return "stable, at a threshold" if is_stable else stability

    @cached_property
    def growth(self) -> Callable[[Any, Any], list[Any]]:
        """The growth rates as a function of the two abundances."""
        self._require_numbers()
        function: Callable[[Any, Any], list[Any]] = sympy.lambdify(
            N, [sympy.N(r, 17) for r in self.growth_rates], "numpy"
        )
        return function

    def trajectory(self, start: Sequence[float], years: float = 50) -> Trajectory:
        """Integrated in the logarithms, so that no abundance can turn negative."""
        from scipy.integrate import solve_ivp

        first = numbers("start", start, NOT_NEGATIVE, 2)
        check([("years", years, POSITIVE)])
        budget = iter(range(_MOST_EVALUATIONS))

        def change(_: float, log_ratio: Floats) -> Floats:
            if next(budget, None) is None:
                raise EcoboxError("the run has too many cycles to follow; give fewer years.")
            if log_ratio.max() > 230:
                raise EcoboxError("one species grows without limit; give fewer years.")
            return np.where(first > 0, self.growth(*(first * np.exp(log_ratio))), 0)

        run = solve_ivp(
            change, (0, years), [0.0, 0.0], "LSODA", dense_output=True, rtol=1e-11, atol=1e-12
        )
        if not run.success or run.sol is None:
            raise EcoboxError("the run could not be followed to its end; give fewer years.")
        # The solver's own steps tell how many points the cycles need.
        time = np.linspace(0, years, _STEPS * (1 + len(run.t) // _STEPS) + 1)
        abundance = pd.DataFrame(
            first * np.exp(run.sol(time).T),
            pd.Index(time, name="year"),
            pd.Index(self.names, name="species"),
        )
        return Trajectory(self, abundance)

    @property
    def invariant(self) -> Any:
        """What a Lotka-Volterra predator and prey conserve, as a sympy expression; else None."""
        first, second = self.growth_rates
        if first.has(N[0]) or second.has(N[1]):
            return None
        return sympy.integrate(sympy.expand(second / N[0]), N[0]) - sympy.integrate(
            sympy.expand(first / N[1]), N[1]
        )

    @cached_property
    def _fished_equilibrium(self) -> list[Any] | None:
        """Where both are present, as a function of F; None unless each species limits itself."""
        limits = sympy.Matrix(self._unfished).jacobian(N)
        if 0 in (limits[0, 0], limits[1, 1], sympy.simplify(limits.det())):
            return None
        (point,) = sympy.linsolve([rate - f for rate, f in zip(self._unfished, F, strict=True)], N)
        return list(point)

    def _pope_coefficients(self) -> dict[str, Any]:
        """Yield is F·N, and N is linear in F."""
        first, second = self._fished_equilibrium or N
        unfished = dict.fromkeys(F, 0)
        found = {"a": first.subs(unfished), "b": -first.diff(F[0]), "c_PQ": first.diff(F[1])}
        found |= {"d": second.subs(unfished), "e": -second.diff(F[1]), "c_QP": second.diff(F[0])}
        return {key: sympy.factor(value) for key, value in found.items()}

    def pope(self) -> PopeSystem:
        """The Pope system whose yields are this model's at equilibrium, while both are present."""
        found = self._pope_coefficients() if self._fished_equilibrium else {}
        if not found or any(not is_symbolic(found[key]) and found[key] <= 0 for key in "abde"):
            raise EcoboxError(
                "Pope's form needs species that limit themselves, and coexist stably when unfished."
            )
        a, b, c1, d, e, c2 = found.values()
        return PopeSystem([a, d], [b, e], [[0, c1], [c2, 0]], self.names, derived=True)

    def derivation(self) -> Derivation:
        return Derivation(tuple(self._steps()))

    def _steps(self) -> Iterator[Step]:
        time = sympy.Symbol("t")
        changes = (
            Formula(sympy.Derivative(n, time, evaluate=False), sympy.Mul(n, rate, evaluate=False))
            for n, rate in zip(N, self.growth_rates, strict=True)
        )
        who = f"Species 1 is {quote(self.names[0])}, and 2 is {quote(self.names[1])}."
        yield Step(self.title, f"{who} Fishing lowers each growth rate by its F.", tuple(changes))
        rule = "It is stable if the Jacobian's trace T is negative and its determinant D positive."
        for label, point in self._points():
            jacobian = self._jacobian.subs(zip(N, point, strict=True), simultaneous=True)
            trace, determinant = sympy.factor(jacobian.trace()), sympy.factor(jacobian.det())
            if all(value.is_number for value in point) and trace.is_number:
                verdict = (
                    f"Here it is: {self._stability_at(point)}."
                    if min(point) >= 0
                    else "Here it is negative, and so out of reach."
                )
            else:
                verdict = ""
            formulas = zip((*N, *sympy.symbols("T D")), (*point, trace, determinant), strict=True)
            yield Step(
                f"Equilibrium with {label}",
                f"{rule} {verdict}".strip(),
                tuple(Formula(*pair) for pair in formulas),
            )
            rule = ""
        if self.invariant is not None:
            text = (
                "This stays constant, so the two cycle wherever both have an equilibrium above 0."
            )
            yield Step("The invariant", text, (Formula(sympy.Symbol("V"), self.invariant),))
        if self._fished_equilibrium:
            yield Step(
                "Yield at equilibrium",
                "With both present, each N is linear in the F, so each yield F·N has Pope's form.",
                tuple(
                    Formula(sympy.Symbol(f"Y_{i + 1}"), F[i] * sympy.factor(n))
                    for i, n in enumerate(self._fished_equilibrium)
                ),
            )
            yield Step(
                "Pope's coefficients",
                "P is species 1 and Q is species 2. Pope's c1 and c2, here c_PQ and c_QP, are the "
                "effects of fishing the other species: a prey's is positive and a predator's "
                "negative, the reverse of Pauly's examples.",
                tuple(
                    Formula(sympy.Symbol(key), value)
                    for key, value in self._pope_coefficients().items()
                ),
            )

    def _require_numbers(self) -> None:
        if self.has_symbols:
            raise EcoboxError("this needs numbers for all the coefficients, and some are symbols.")

    def __repr__(self) -> str:
        return f"<{self.title} of {quote(self.names[0])} and {quote(self.names[1])}>"

    def _repr_markdown_(self) -> str:
        return self.derivation()._repr_markdown_()


def _stability(trace: Any, determinant: Any) -> str:
    if determinant <= 0:
        return "saddle" if determinant < 0 else "borderline" if trace <= 0 else "unstable"
    if trace == 0:
        return "centre"
    shape = "node" if trace**2 >= 4 * determinant else "spiral"
    return f"{'stable' if trace < 0 else 'unstable'} {shape}"
