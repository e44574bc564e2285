"""`TwoSpecies`: the equilibria, runs and derivation of any of the two-species models.

In every model, dN/dt is N times a growth rate that is linear in N1 and N2.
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
from ecobox.yields import inputs
from ecobox.yields.derivation import Derivation, Formula, Step, as_exact, equate
from ecobox.yields.pope_system import PopeSystem

N = sympy.symbols("N_1 N_2", real=True)
F = sympy.symbols("F_1 F_2", real=True)
_MAX_EVALUATIONS = 400_000
_MIN_STEPS = 1000


@dataclass(frozen=True)
class Trajectory:
    """A run of a two-species model through time, as returned by `TwoSpecies.trajectory`.

    Attributes
    ----------
    model : TwoSpecies
        The model that was run.
    abundance : pandas.DataFrame
        One column for each species, in the unit of the starting abundances. The index, ``year``,
        runs from 0 to the end in at least 1,000 equal steps.
    """

    model: "TwoSpecies"
    abundance: pd.DataFrame = field(repr=False)

    def _repr_html_(self) -> str:
        return self.abundance.to_html(max_rows=12)


class TwoSpecies:
    """Two interacting species that are fished.

    It is returned by `competition`, `logistic_competition`, `predator_prey` and `larkin`.

    Attributes
    ----------
    title : str
        The name of the model.
    names : tuple of str
        The names of the two species.
    growth_rates : list of sympy.Expr
        Each species' (dN/dt)/N after fishing, per year, in terms of the symbols N_1 and N_2.
    has_symbols : bool
        Whether any coefficient is a symbol. If so, `equilibria`, `growth` and `trajectory` raise
        `EcoboxError`.
    equilibria : pandas.DataFrame
        The equilibria and their stability.
    growth : callable
        The growth rates as a numeric function.
    invariant : sympy.Expr or None
        The quantity that stays constant in `predator_prey`.
    """

    def __init__(
        self, title: str, unfished: Sequence[Any], f: Sequence[Any], names: Sequence[str]
    ) -> None:
        self.title, self._unfished = title, list(unfished)
        self.names = tuple(tidy_name(str(name)) for name in inputs.as_list("names", names, 2))
        if self.names[0] == self.names[1]:
            raise EcoboxError("each species needs a name of its own.")
        self.growth_rates = [rate - as_exact(x) for rate, x in zip(unfished, f, strict=True)]
        self.has_symbols = any(rate.free_symbols - set(N) for rate in self.growth_rates)

    @cached_property
    def _jacobian(self) -> Any:
        changes = [n * rate for n, rate in zip(N, self.growth_rates, strict=True)]
        return sympy.Matrix(changes).jacobian(N)

    def _solve_equilibria(self) -> Iterator[tuple[str, list[Any]]]:
        """Yield each equilibrium with its label. A species is absent, or has a growth rate of 0."""
        labels = ["neither", *(f"{name} alone" for name in self.names), "both"]
        for label, present in zip(labels, [(), (0,), (1,), (0, 1)], strict=True):
            equations = [self.growth_rates[i] if i in present else N[i] for i in range(2)]
            for point in sympy.linsolve(equations, N):
                if not all(point[i] == 0 for i in present) or not present:
                    yield label, [sympy.factor(value) for value in point]

    @cached_property
    def equilibria(self) -> pd.DataFrame:
        """The equilibria at which no abundance is negative, and their stability.

        The index, ``present``, says which species are present: "neither", a name followed by
        "alone", or "both". The columns are:

        - ``n1``, ``n2``: the abundances. They are NaN for a line of equilibria.
        - ``stability``: "stable node", "stable spiral", "unstable node", "unstable spiral",
          "saddle", "centre" or "a line of equilibria". Where an eigenvalue is 0, it is "stable, at
          a threshold", "unstable" or "borderline".
        - ``eigenvalues``: those of the Jacobian matrix, per year, as text.
        """
        inputs.refuse_symbols(self.has_symbols)
        rows: list[tuple[Any, ...]] = []
        for label, point in self._solve_equilibria():
            if any(value.free_symbols for value in point):
                rows.append((label, np.nan, np.nan, "a line of equilibria", ""))
            elif min(point) >= 0 and not any([*point] == [row[1], row[2]] for row in rows):
                eigenvalues = _format_eigenvalues(self._jacobian.subs(zip(N, point, strict=True)))
                rows.append((label, *point, self._stability_at(point), eigenvalues))
        table = pd.DataFrame(rows, columns=["present", "n1", "n2", "stability", "eigenvalues"])
        return table.astype({"n1": float, "n2": float}).set_index("present")

    def _stability_at(self, point: list[Any]) -> str:
        values = dict(zip(N, point, strict=True))
        jacobian = self._jacobian.subs(values)
        stability = _classify_stability(jacobian.trace(), jacobian.det())
        if stability != "borderline":
            return stability
        # An absent species whose growth rate is exactly 0 dies out if its presence lowers the rate.
        slopes, effects = sympy.Matrix(self.growth_rates).jacobian(N), []
        for i, j in ((0, 1), (1, 0)):
            if point[i] == 0 and self.growth_rates[i].subs(values) == 0:
                through_other = slopes[i, j] * slopes[j, i] / slopes[j, j] if point[j] else 0
                effects.append(slopes[i, i] - through_other)
        is_stable = effects and all(effect.is_negative for effect in effects)
        return "stable, at a threshold" if is_stable else stability

    @cached_property
    def growth(self) -> Callable[[Any, Any], list[Any]]:
        """A function of N1 and N2 (numbers or arrays) that returns both growth rates, per year."""
        inputs.refuse_symbols(self.has_symbols)
        rates = [sympy.N(rate, 17) for rate in self.growth_rates]
        function: Callable[[Any, Any], list[Any]] = sympy.lambdify(N, rates, "numpy")
        return function

    def trajectory(self, start: Sequence[float], years: float = 50) -> Trajectory:
        """Run the model through time.

        Parameters
        ----------
        start : sequence of float
            The abundance of each species at the start. A species that starts at 0 stays absent.
        years : float, default 50
            The length of the run, in years.

        Returns
        -------
        Trajectory
            Its ``abundance`` is a table of both species through time.

        Raises
        ------
        EcoboxError
            If an input is not valid, if a coefficient is a symbol, if a species grows without
            limit, or if the run has too many cycles to compute.

        Notes
        -----
        The logarithms of the abundances are integrated, so no abundance can become negative.
        """
        from scipy.integrate import solve_ivp

        first = inputs.as_array("start", start, inputs.NOT_NEGATIVE, 2)
        inputs.validate(("years", years, inputs.POSITIVE))
        evaluations = iter(range(_MAX_EVALUATIONS))

        def growth(_: float, log_ratio: Floats) -> Floats:
            if next(evaluations, None) is None:
                raise EcoboxError("the run has too many cycles to compute. Give fewer years.")
            if log_ratio.max() > 230:
                raise EcoboxError("one species grows without limit. Give fewer years.")
            return np.where(first > 0, self.growth(*(first * np.exp(log_ratio))), 0)

        run = solve_ivp(
            growth, (0, years), [0.0, 0.0], "LSODA", dense_output=True, rtol=1e-11, atol=1e-12
        )
        if not run.success or run.sol is None:
            raise EcoboxError("the run could not be computed to its end. Give fewer years.")
        # The number of steps that the solver took shows how many points the cycles need.
        time = np.linspace(0, years, _MIN_STEPS * (1 + len(run.t) // _MIN_STEPS) + 1)
        index, columns = pd.Index(time, name="year"), pd.Index(self.names, name="species")
        return Trajectory(self, pd.DataFrame(first * np.exp(run.sol(time).T), index, columns))

    @property
    def invariant(self) -> Any:
        """The sympy expression that stays constant in `predator_prey`, or None for other models.

        It is V = c2·N1 − (g + f2)·ln N1 + c1·N2 − (r − f1)·ln N2.
        """
        first, second = self.growth_rates
        if first.has(N[0]) or second.has(N[1]):
            return None
        of_prey = sympy.integrate(sympy.expand(second / N[0]), N[0])
        return of_prey - sympy.integrate(sympy.expand(first / N[1]), N[1])

    @cached_property
    def _fished_equilibrium(self) -> list[Any] | None:
        """The equilibrium with both species, in terms of F, or None unless each limits itself."""
        slopes = sympy.Matrix(self._unfished).jacobian(N)
        if 0 in (slopes[0, 0], slopes[1, 1], sympy.simplify(slopes.det())):
            return None
        (point,) = sympy.linsolve([rate - f for rate, f in zip(self._unfished, F, strict=True)], N)
        return list(point)

    def _pope_coefficients(self) -> dict[str, Any]:
        """Read Pope's coefficients from the equilibrium: yield is F·N, and N is linear in F."""
        first, second = self._fished_equilibrium or N
        unfished = dict.fromkeys(F, 0)
        found = {"a": first.subs(unfished), "b": -first.diff(F[0]), "c_PQ": first.diff(F[1])}
        found |= {"d": second.subs(unfished), "e": -second.diff(F[1]), "c_QP": second.diff(F[0])}
        return {key: sympy.factor(value) for key, value in found.items()}

    def pope(self) -> PopeSystem:
        """Express the equilibrium yields of this model as Pope's model.

        Returns
        -------
        PopeSystem
            A system with the same yields at any fishing mortalities, as long as both species are
            present. It does not depend on this model's `f1` and `f2`.

        Raises
        ------
        EcoboxError
            Unless each species limits itself, and the two coexist stably without fishing.
        """
        found = self._pope_coefficients() if self._fished_equilibrium else {}
        if not found or any(not inputs.is_symbolic(found[k]) and found[k] <= 0 for k in "abde"):
            text = "two species that limit themselves, and that coexist stably without fishing"
            raise EcoboxError(f"Pope's model needs {text}.")
        a, b, c1, d, e, c2 = found.values()
        return PopeSystem([a, d], [b, e], [[0, c1], [c2, 0]], self.names, derived=True)

    def derivation(self) -> Derivation:
        """Derive the equilibria and their stability, step by step.

        Returns
        -------
        Derivation
            The steps. They end with the invariant or with Pope's coefficients, if the model has
            them.
        """
        first, second = map(quote, self.names)
        text = (
            f"Species 1 is {first}, and species 2 is {second}. N is a species' abundance. Fishing "
            "lowers its growth rate by the fishing mortality, F."
        )
        lefts = (sympy.Derivative(n, sympy.Symbol("t"), evaluate=False) for n in N)
        rights = (sympy.Mul(*two, evaluate=False) for two in zip(N, self.growth_rates, strict=True))
        steps = [Step(self.title, text, equate(lefts, rights)), *self._derive_equilibria()]
        if self.invariant is not None:
            text = "V stays constant, so the species cycle if both have an equilibrium above 0."
            steps.append(Step("The invariant", text, (Formula(sympy.Symbol("V"), self.invariant),)))
        return Derivation((*steps, *self._derive_yields()))

    def _derive_equilibria(self) -> Iterator[Step]:
        rule = (
            "An equilibrium is stable if the trace T of the Jacobian matrix is negative and its "
            "determinant D is positive."
        )
        for label, point in self._solve_equilibria():
            jacobian = self._jacobian.subs(zip(N, point, strict=True), simultaneous=True)
            trace, determinant = sympy.factor(jacobian.trace()), sympy.factor(jacobian.det())
            verdict = ""
            if all(value.is_number for value in point) and trace.is_number:
                verdict = "An abundance is negative, so this equilibrium cannot be reached."
                if min(point) >= 0:
                    verdict = f"The type of this equilibrium is: {self._stability_at(point)}."
            present = f"{label} species" if label in ("neither", "both") else label
            formulas = equate((*N, *sympy.symbols("T D")), (*point, trace, determinant))
            yield Step(f"Equilibrium with {present}", f"{rule} {verdict}".strip(), formulas)
            rule = ""

    def _derive_yields(self) -> Iterator[Step]:
        if not self._fished_equilibrium:
            return
        text = (
            "While both species are present, each abundance N is linear in the two fishing "
            "mortalities. Each yield, F times N, therefore has the form of Pope's model."
        )
        yields = (f * sympy.factor(n) for f, n in zip(F, self._fished_equilibrium, strict=True))
        yield Step("Yield at equilibrium", text, equate(sympy.symbols("Y_1 Y_2"), yields))
        text = (
            "P is species 1, and Q is species 2. Pope's c1 and c2 are written here as c_PQ and "
            "c_QP. Each is the effect of fishing the other species, so it is positive for a prey "
            "and negative for a predator. Pauly's examples have the opposite signs."
        )
        found = self._pope_coefficients()
        yield Step("Pope's coefficients", text, equate(map(sympy.Symbol, found), found.values()))

    def __repr__(self) -> str:
        return f"<{self.title} of {quote(self.names[0])} and {quote(self.names[1])}>"

    def _repr_markdown_(self) -> str:
        return self.derivation()._repr_markdown_()


def _format_eigenvalues(matrix: Any) -> str:
    values = sorted(map(complex, matrix.eigenvals(multiple=True)), key=lambda z: (z.real, z.imag))
    return ", ".join(rounded(z.real) + (f"{z.imag:+.3g}i" if z.imag else "") for z in values)


def _classify_stability(trace: Any, determinant: Any) -> str:
    if determinant <= 0:
        return "saddle" if determinant < 0 else "borderline" if trace <= 0 else "unstable"
    if trace == 0:
        return "centre"
    shape = "node" if trace**2 >= 4 * determinant else "spiral"
    return f"{'stable' if trace < 0 else 'unstable'} {shape}"
