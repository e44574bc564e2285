"""`PopeSystem` and `pope`: Pope's (1979) model of the yield from interacting species.

`algebra` and `steps` load sympy, which is slow, so they are imported only where they are needed.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.text import list_names, rounded, tidy_name
from ecobox.yields import inputs
from ecobox.yields.inputs import ANY_NUMBER, NOT_NEGATIVE, POSITIVE, as_list, validate
from ecobox.yields.pope_system.maximum import AT_BRINK, UNFISHED, Maximum, find_maximum
from ecobox.yields.pope_system.results import Optimum, Ray, Reach
from ecobox.yields.pope_system.surface import Surface

if TYPE_CHECKING:
    from ecobox.yields.derivation import Derivation
    from ecobox.yields.pope_system.algebra import PopeAlgebra

_MAX_SPECIES, _MAX_SYMBOLIC_SPECIES, _MAX_FLEETS = 200, 4, 30
# The kind of interaction, by the signs of a pair's two coefficients, the lower first.
_KINDS = {(1, 1): "mutualism", (-1, -1): "competition", (0, 1): "commensalism"}
_KINDS |= {(-1, 0): "amensalism", (-1, 1): "predation", (0, 0): "none"}


class PopeSystem:
    """Pope's model of the equilibrium yield from any number of interacting species.

    At fishing mortalities F (per year), species i yields::

        Y_i = a[i]·F_i − b[i]·F_i² + Σ_j c[i][j]·F_i·F_j

    A species whose yield would be negative *drops out*. It then yields nothing, and its
    interaction terms are removed from the yields of the other species.

    Parameters
    ----------
    a : sequence of float or sympy.Expr
        For each of 1 to 200 species, its yield per unit of F at very light fishing. This is its
        unfished biomass, in any unit. Each must be above 0.
    b : sequence of float or sympy.Expr
        For each species, how much that biomass falls per unit of its own F. Each must be above 0.
    c : matrix of float or sympy.Expr, optional
        The interaction coefficients, with 0 on the diagonal. Row i holds the terms of the yield of
        species i. By default, the species do not interact.
    names : sequence of str, optional
        The names of the species. By default, two species are "P" and "Q", and any other number are
        "Species 1", "Species 2" and so on.
    derived : bool, default False
        How `interactions` reads the signs of `c`. By default, a positive coefficient is a benefit
        from the other species, as in Pauly (1981). Use True for coefficients that were derived
        from a dynamic model, where it is a benefit from *fishing* the other species. The yields
        are the same either way.

    Attributes
    ----------
    a, b, c, names : tuple
        The coefficients and the names.
    has_symbols : bool
        Whether any coefficient is a symbol. If so, only `algebra` and `derivation` can be used.
    optimum : Optimum
        The maximum sustainable yield (MSY) of the whole system.
    interactions : pandas.DataFrame
        The kind of interaction between each pair of species.
    algebra : PopeAlgebra
        The model as sympy expressions.

    Raises
    ------
    EcoboxError
        If a coefficient is outside its range, if the lengths differ, or if a name is repeated.

    See Also
    --------
    pope : The same model for two species, in the notation of Pauly (1981).

    References
    ----------
    Pauly, D. 1981. The nature, investigation and management of tropical multispecies fisheries.

    Pope, J.G. 1979. Stock assessment in multispecies fisheries, with special reference to the trawl
    in the Gulf of Thailand. SCS/DEV/79/19. South China Sea Fisheries Development and Coordinating
    Programme, Manila.

    Examples
    --------
    >>> c = [[0, -30, 5], [10, 0, -40], [5, 10, 0]]
    >>> system = ecobox.yields.PopeSystem([100, 80, 60], [50, 30, 20], c, ["Cod", "Hake", "Ling"])
    >>> system.optimum.f.round(2).to_dict()
    {'Cod': 1.16, 'Hake': 0.09, 'Ling': 1.72}
    """

    def __init__(
        self,
        a: Any,
        b: Any,
        c: Any = None,
        names: Sequence[str] | None = None,
        derived: bool = False,
    ) -> None:
        self.a = tuple(as_list("a", a))
        count = len(self.a)
        _validate_count(count)
        self.b = tuple(as_list("b", b, count))
        rows = [[0] * count] * count if c is None else as_list("c", c, count)
        self.c = tuple(tuple(as_list("each row of c", row, count)) for row in rows)
        self.names, self._derived = _read_names(names, count), derived
        entries = [(f"a of {n}", x, POSITIVE) for n, x in zip(self.names, self.a, strict=True)]
        entries += [(f"b of {n}", x, POSITIVE) for n, x in zip(self.names, self.b, strict=True)]
        zero = (lambda x: x == 0, "0, because b is the effect of a species on itself")
        entries += [
            (f"c in row {i + 1}, column {j + 1}", x, zero if i == j else ANY_NUMBER)
            for i, row in enumerate(self.c)
            for j, x in enumerate(row)
        ]
        validate(*entries, allow_symbols=True)
        self.has_symbols = any(inputs.is_symbolic(entry) for _, entry, _ in entries)

    @classmethod
    def of_symbols(cls, count: int = 2) -> Self:
        """Build the general system, in which every coefficient is a symbol.

        Parameters
        ----------
        count : int, default 2
            The number of species, from 1 to 200.

        Returns
        -------
        PopeSystem
            A system for use with `derivation` and `algebra`.
        """
        from ecobox.yields.pope_system.algebra import general_coefficients

        _validate_count(count)
        return cls(*general_coefficients(int(count)))

    @cached_property
    def algebra(self) -> "PopeAlgebra":
        """The model as exact sympy expressions: its yields, stationary point and drop-out lines."""
        from ecobox.yields.pope_system.algebra import build_algebra

        return build_algebra(self.a, self.b, self.c)

    def derivation(self, ratio: Sequence[Any] | None = None) -> "Derivation":
        """Derive the MSY, and the yield along a fixed ratio of fishing mortalities, step by step.

        Parameters
        ----------
        ratio : sequence of float or sympy.Expr, optional
            The ratio of the fishing mortalities, with one entry of 0 or more for each species. By
            default, the ratio is a symbol.

        Returns
        -------
        Derivation
            The steps. For more than 4 species they are written with matrices, and `ratio` is not
            used.
        """
        from ecobox.yields.pope_system import steps

        count = len(self.a)
        if count > _MAX_SYMBOLIC_SPECIES:
            return steps.derive_with_matrices(count, None if self.has_symbols else self.optimum)
        if ratio is not None:
            entries = as_list("the ratio", ratio, count)
            validate(*(("the ratio", x, NOT_NEGATIVE) for x in entries), allow_symbols=True)
        optimum, exact_f = (None, None) if self.has_symbols else (self.optimum, self._exact_optimum)
        return steps.derive(self.algebra, self.names, ratio, optimum, exact_f)

    def yields(self, f: Any) -> Floats:
        """Compute each species' yield at given fishing mortalities, allowing for drop-outs.

        Parameters
        ----------
        f : array-like
            The fishing mortalities, per year. The last axis has one entry of 0 or more for each
            species.

        Returns
        -------
        numpy.ndarray
            The yields, in the same shape as `f`.
        """
        try:
            f = np.asarray(f, dtype=float)
        except (TypeError, ValueError):
            raise EcoboxError("f must be a list or an array of numbers.") from None
        if f.shape[-1:] != (len(self.a),) or not ((f >= 0) & (f < np.inf)).all():
            raise EcoboxError(f"f needs a number of 0 or more for each of {len(self.a)} species.")
        return self._surface.partial_yields(f)

    @cached_property
    def optimum(self) -> Optimum:
        """The maximum sustainable yield (MSY) of the system, and the F of each species there.

        This is the true maximum over all F ≥ 0, allowing for species that drop out. It need not be
        the stationary point of the equations.
        """
        found, (a, b, _) = self._maximum, self._arrays
        alone = {"f_alone": a / (2 * b), "msy_alone": a**2 / (4 * b)}
        if found.f is None:
            text = "There is no maximum. Mutualism is so strong that the yield grows without limit."
            return Optimum(math.inf, text, True, self._tabulate_species(None).assign(**alone))
        f = found.f if len(a) > _MAX_SYMBOLIC_SPECIES else np.array(self._exact_optimum, float)
        species = self._tabulate_species(f).assign(**alone)
        msy = float(species["yield"].sum())
        return Optimum(msy, _write_conclusion(msy, species, found), found.is_proven, species)

    def along(self, ratio: Sequence[float]) -> Ray:
        """Find the yield when the fishing mortalities keep a fixed ratio, as with one type of gear.

        Parameters
        ----------
        ratio : sequence of float
            One number of 0 or more for each species, not all 0. At effort t, the fishing
            mortalities are ratio × t.

        Returns
        -------
        Ray
            The parabola of yield against effort, the best yield and its shortfall from MSY.

        Examples
        --------
        >>> ray = ecobox.yields.pope(a=100, b=50, d=50, e=25, c1=10, c2=25).along([1, 3])
        >>> round(ray.best_yield, 1), round(ray.shortfall, 2)
        (91.9, 0.37)
        """
        direction = self._read_ratio("the ratio", ratio)
        (t,), (best,) = self._surface.best_along(direction[None])
        a, depletion = self._arrays[0], self._surface.depletion(direction)
        falling = (depletion > 0) & (direction > 0)
        return Ray(
            best_yield=float(best),
            shortfall=self._shortfall(best),
            effort=float(t),
            species=self._tabulate_species(direction * t if np.isfinite(t) else None),
            ratio=tuple(direction.tolist()),
            rise=float(a @ direction),
            bend=float(direction @ depletion),
            first_drop_out=float((a[falling] / depletion[falling]).min(initial=np.inf)),
        )

    def with_fleets(self, catchability: Mapping[str, Sequence[float]]) -> Reach:
        """Find the efforts of several fleets that give the greatest total yield.

        Parameters
        ----------
        catchability : mapping of str to sequence of float
            For each of 1 to 30 fleets, the F of each species per unit of the fleet's effort.

        Returns
        -------
        Reach
            Each fleet's effort, the best yield and its shortfall from MSY.

        Notes
        -----
        If the fleets cannot reach MSY, their efforts come from a random search over the mixes of
        fleets. The search has a fixed seed, and each mix is solved exactly.

        Examples
        --------
        >>> system = ecobox.yields.pope(a=200, b=100, d=100, e=50, c1=-25, c2=25)
        >>> system.with_fleets({"Trawl": [2, 1], "Seine": [1, 2]}).effort.round(2).to_dict()
        {'Trawl': 0.33, 'Seine': 0.33}
        """
        from scipy.optimize import nnls

        if not (isinstance(catchability, Mapping) and 0 < len(catchability) <= _MAX_FLEETS):
            raise EcoboxError(f"give from 1 to {_MAX_FLEETS} fleets, each with its catchabilities.")
        q = np.array([self._read_ratio(f"fleet {name}", row) for name, row in catchability.items()])
        ideal, best = self.optimum.f.to_numpy(), self.optimum.msy
        effort, residual = nnls(q.T, ideal) if np.isfinite(ideal).all() else (ideal, math.inf)
        if not residual <= 1e-12 * np.linalg.norm(ideal):  # no mix of the fleets gives MSY
            effort, best = self._surface.best_efforts(q)
        f = effort @ q if np.isfinite(best) else None
        effort = np.where(effort > 0, np.inf, 0) if f is None else effort
        by_fleet = pd.Series(effort, pd.Index(list(catchability), name="fleet"), name="effort")
        return Reach(float(best), self._shortfall(best), by_fleet, self._tabulate_species(f))

    @property
    def interactions(self) -> pd.DataFrame:
        """The kind of interaction between each pair of species, from the signs of `c`.

        There is one numbered row for each pair that interacts. The columns are:

        - ``species``, ``other``: the names of the pair.
        - ``kind``: "predation", "competition", "mutualism", "commensalism" or "amensalism". A
          system of two species that do not interact has one row, with "none".
        - ``prey``: for predation, the name of the prey. Otherwise it is empty.
        """
        signs = np.sign(self._arrays[2]).astype(int) * (-1 if self._derived else 1)
        rows = []
        for i, j in combinations(range(len(signs)), 2):
            kind = _KINDS[min(signs[i, j], signs[j, i]), max(signs[i, j], signs[j, i])]
            prey = self.names[i if signs[i, j] < 0 else j] if kind == "predation" else ""
            if kind != "none" or len(signs) == 2:
                rows.append((self.names[i], self.names[j], kind, prey))
        return pd.DataFrame(rows, columns=["species", "other", "kind", "prey"])

    def __repr__(self) -> str:
        return f"<PopeSystem of {list_names(self.names)}>"

    def _repr_markdown_(self) -> str:
        return self.derivation()._repr_markdown_()

    @cached_property
    def _arrays(self) -> tuple[Floats, Floats, Floats]:
        inputs.refuse_symbols(self.has_symbols)
        return np.array(self.a, float), np.array(self.b, float), np.array(self.c, float)

    @cached_property
    def _surface(self) -> Surface:
        a, b, c = self._arrays
        if len(a) > _MAX_SYMBOLIC_SPECIES:
            return Surface(a, lambda f: b * f - f @ c.T)
        from ecobox.yields.pope_system.algebra import compile_stocks

        return Surface(a, lambda f: -compile_stocks(len(a))(0 * a, b, c, f))

    @cached_property
    def _maximum(self) -> Maximum:
        a, b, c = self._arrays
        return find_maximum(a, np.diag(b) - c)

    @cached_property
    def _exact_optimum(self) -> list[Any] | None:
        """The exact F at MSY, if any. The search tells which limits hold, and sympy then solves."""
        from ecobox.yields.derivation import as_exact

        if (found := self._maximum).f is None:
            return None
        unfished = [i for i, state in enumerate(found.states) if state == UNFISHED]
        at_brink = [i for i, state in enumerate(found.states) if state == AT_BRINK]
        f = self.algebra.optimum_where(unfished, at_brink)
        if all(value.is_number and value >= 0 for value in f):
            return f
        return list(map(as_exact, found.f))  # the maximum is a ridge, and this is one point of it

    def _read_ratio(self, name: str, entries: Any) -> Floats:
        if not isinstance(entries, Iterable):
            example = "In a file, write for example ratios = [[1, 3]]."
            raise EcoboxError(f"{name} must be a list with a number for each species. {example}")
        ratio = inputs.as_array(name, entries, NOT_NEGATIVE, len(self.a))
        if not ratio.max() > 1e-30:
            raise EcoboxError(f"{name} needs a number above 0 for at least one species.")
        return ratio

    def _shortfall(self, best: float) -> float:
        msy = self.optimum.msy
        if not math.isfinite(msy):
            return math.nan
        return 0.0 if best >= msy * (1 - 1e-12) else float(1 - best / msy)

    def _tabulate_species(self, f: Floats | None) -> pd.DataFrame:
        names = pd.Index(self.names, name="species")
        if f is None:
            return pd.DataFrame({"f": np.nan, "yield": np.nan, "state": ""}, names)
        *_, (present, stocks) = self._surface.drop_out_rounds(f)
        at_brink = stocks < 1e-7 * self._arrays[0]
        labels = ["unfished", "dropped out", "at the brink"]
        states = np.select([f == 0, ~present, at_brink], labels, "fished")
        yields = np.where(at_brink, 0.0, self._surface.partial_yields(f))
        return pd.DataFrame({"f": f, "yield": yields, "state": states}, names)


def pope(
    a: Any,
    b: Any,
    d: Any,
    e: Any,
    c1: Any = 0,
    c2: Any = 0,
    names: Sequence[str] | None = None,
    derived: bool = False,
) -> PopeSystem:
    """Build Pope's model of the equilibrium yield from two interacting species, P and Q.

    At the fishing mortalities F_P and F_Q (per year), the yields are::

        Y_P = a·F_P − b·F_P² + c1·F_P·F_Q
        Y_Q = d·F_Q − e·F_Q² + c2·F_P·F_Q

    Parameters
    ----------
    a, b : float or sympy.Expr
        The coefficients of the yield parabola of P, in any unit of weight. They must be above 0.
    d, e : float or sympy.Expr
        The same for Q.
    c1, c2 : float or sympy.Expr, default 0
        The interaction coefficients of P and of Q. They have opposite signs for a predator and its
        prey, and are both negative for competitors and both positive for mutualists.
    names : sequence of str, optional
        The names of the two species. By default they are "P" and "Q".
    derived : bool, default False
        Use True if the coefficients were derived from a dynamic model, where their signs have the
        opposite meaning. It changes only how the interaction is named: see `PopeSystem`.

    Returns
    -------
    PopeSystem
        The system, with its ``optimum``, ``yields`` and ``derivation``.

    Raises
    ------
    EcoboxError
        If a coefficient is outside its range, or if the two names are the same.

    Notes
    -----
    A species whose yield would be negative *drops out*. It then yields nothing, and both
    interaction terms are removed.

    References
    ----------
    Pauly, D. 1981. The nature, investigation and management of tropical multispecies fisheries.
    Table 2 and Appendix 1.

    Pope, J.G. 1979. Stock assessment in multispecies fisheries, with special reference to the trawl
    in the Gulf of Thailand. SCS/DEV/79/19. South China Sea Fisheries Development and Coordinating
    Programme, Manila.

    Examples
    --------
    >>> system = ecobox.yields.pope(a=100, b=50, d=50, e=25, c1=10, c2=25)
    >>> system.optimum.conclusion
    'MSY is 145.7.'
    >>> system.optimum.f.round(2).to_dict()
    {'P': 1.79, 'Q': 2.25}
    """
    positive = [(key, value, POSITIVE) for key, value in zip("abde", (a, b, d, e), strict=True)]
    validate(*positive, ("c1", c1, ANY_NUMBER), ("c2", c2, ANY_NUMBER), allow_symbols=True)
    return PopeSystem([a, d], [b, e], [[0, c1], [c2, 0]], names, derived)


def get_surface(system: PopeSystem) -> Surface:
    """Return a system's yield surface, which the plots use but which is not public."""
    return system._surface


def _validate_count(count: float) -> None:
    if count not in range(1, _MAX_SPECIES + 1):
        raise EcoboxError(f"there are {count} species. Give from 1 to {_MAX_SPECIES}.")


def _read_names(names: Sequence[str] | None, count: int) -> tuple[str, ...]:
    if names is None:
        return ("P", "Q") if count == 2 else tuple(f"Species {i + 1}" for i in range(count))
    tidy = tuple(tidy_name(str(name)) for name in as_list("names", names, count))
    if len(set(tidy) - {""}) < count:
        raise EcoboxError("each species needs a name of its own.")
    return tidy


def _write_conclusion(msy: float, species: pd.DataFrame, found: Maximum) -> str:
    text = f"MSY is {rounded(msy, 4)}."
    if not found.is_proven:
        text = f"The best yield found is {rounded(msy, 4)}."
        text += " The system is too large to prove that no yield is higher."
    for state, outcome in (
        ("unfished", "left unfished"),
        ("at the brink", "fished to the point of dropping out, with no yield"),
    ):
        if names := list(species.index[species["state"] == state]):
            text += f" {list_names(names)} {'is' if len(names) == 1 else 'are'} {outcome}."
    return text if found.is_unique else f"{text} Other fishing mortalities give the same yield."
