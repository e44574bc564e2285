"""Pope's (1979) model of the yield from interacting species, as presented in Pauly 1981."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.text import list_names, rounded, tidy_name
from ecobox.yields.inputs import ANY, NOT_NEGATIVE, POSITIVE, as_list, check, is_symbolic, numbers
from ecobox.yields.pope_system import maximum as pope_maximum
from ecobox.yields.pope_system.surface import Surface

if TYPE_CHECKING:
    from ecobox.yields.derivation import Derivation
    from ecobox.yields.pope_system.algebra import PopeAlgebra

MOST_SPECIES, MOST_SYMBOLIC_SPECIES, MOST_FLEETS = 200, 4, 30
_KINDS = {(1, 1): "mutualism", (-1, -1): "competition", (0, 1): "commensalism"}
_KINDS |= {(-1, 0): "amensalism", (-1, 1): "predation", (0, 0): "none"}


@dataclass(frozen=True)
class Optimum:
    """The system's MSY, which is infinite if there is no maximum.

    `species` has each one's optimal F, its yield there and its state, and its optimum when no
    other species is fished.
    `is_proven` is False only where a large system had to be searched.
    """

    msy: float
    conclusion: str
    is_proven: bool
    species: pd.DataFrame = field(repr=False)

    @property
    def f(self) -> "pd.Series[float]":
        return self.species["f"]


@dataclass(frozen=True)
class Reach:
    """The most that fishing can yield when it cannot choose each F freely.

    `effort` is the multiple of a ratio, or a Series by fleet. `shortfall` is the share of MSY that
    is lost. `species` has each one's F, yield and state.
    """

    best_yield: float
    shortfall: float
    effort: Any
    species: pd.DataFrame = field(repr=False)


@dataclass(frozen=True)
class Ray(Reach):
    """Along F = ratio × t the yield is rise·t − bend·t², until a species drops out.

    `best_yield` takes that into account; `parabola_maximum` does not.
    """

    ratio: tuple[float, ...] = ()
    rise: float = 0.0
    bend: float = 0.0
    first_drop_out: float = math.inf

    @property
    def parabola_maximum(self) -> float:
        return self.rise**2 / (4 * self.bend) if self.bend > 0 else math.inf


class PopeSystem:
    """Species i yields a[i]·F_i − b[i]·F_i² + Σ_j c[i][j]·F_i·F_j.

    The coefficients are numbers or sympy expressions. Interactions are named by the signs of c as
    in the paper, where a positive one is a benefit from the other species. For coefficients that
    were derived from dynamics it is a benefit from *fishing* the other: say `derived=True`.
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
        _require_count(count)
        self.b = tuple(as_list("b", b, count))
        rows = [[0] * count] * count if c is None else as_list("c", c, count)
        self.c = tuple(tuple(as_list("each row of c", row, count)) for row in rows)
        self.names, self._derived = _names(names, count), derived
        entries = [(f"a of {n}", x, POSITIVE) for n, x in zip(self.names, self.a, strict=True)]
        entries += [(f"b of {n}", x, POSITIVE) for n, x in zip(self.names, self.b, strict=True)]
        zero = (lambda x: x == 0, "0: a species' effect on itself is b")
        entries += [
            (f"c in row {i + 1}, column {j + 1}", x, zero if i == j else ANY)
            for i, row in enumerate(self.c)
            for j, x in enumerate(row)
        ]
        check(entries, symbols=True)
        self.has_symbols = any(is_symbolic(entry) for _, entry, _ in entries)

    @classmethod
    def of_symbols(cls, count: int = 2) -> Self:
        """The general system of so many species."""
        from ecobox.yields.pope_system.algebra import general_coefficients

        _require_count(count)
        return cls(*general_coefficients(int(count)))

    @cached_property
    def algebra(self) -> "PopeAlgebra":
        """Its sympy expressions."""
        from ecobox.yields.derivation import exact
        from ecobox.yields.pope_system.algebra import PopeAlgebra

        rows = [list(map(exact, row)) for row in self.c]
        algebra = PopeAlgebra(list(map(exact, self.a)), list(map(exact, self.b)), rows)
        if taken := algebra.letters & {symbol.name for symbol in (algebra.t, *algebra.f)}:
            raise EcoboxError(
                f"the derivation uses {list_names(sorted(taken))}; take another symbol."
            )
        return algebra

    def derivation(self, ratio: Sequence[Any] | None = None) -> "Derivation":
        """Step by step. The parabola is for `ratio`, or for any ratio if that is left out."""
        from ecobox.yields.pope_system.steps import derive

        return derive(self, ratio)

    def yields(self, f: Any) -> Floats:
        """The partial yields, under the drop-out rule. The species are on the last axis of `f`."""
        try:
            f = np.asarray(f, dtype=float)
        except (TypeError, ValueError):
            raise EcoboxError("f must be numbers.") from None
        if f.shape[-1:] != (len(self.a),) or not ((f >= 0) & (f < np.inf)).all():
            raise EcoboxError(f"f needs a number of 0 or more for each of {len(self.a)} species.")
        return self._surface.partial_yields(f)

    @cached_property
    def optimum(self) -> Optimum:
        found, (a, b, _) = self._maximum, self._arrays
        alone = {"f_alone": a / (2 * b), "msy_alone": a**2 / (4 * b)}
        if found.f is None:
            text = "There is no maximum: with so strong a mutualism, yield grows without limit."
            return Optimum(math.inf, text, True, self._species(None).assign(**alone))
        f = found.f
        if len(a) <= MOST_SYMBOLIC_SPECIES:
            f = np.array(self._exact_optimum, dtype=float)
        species = self._species(f).assign(**alone)
        msy = float(species["yield"].sum())
        text = _conclusion(msy, species, found.is_proven)
        text += "" if found.is_unique else " Other F give the same yield."
        return Optimum(msy, text, found.is_proven, species)

    def along(self, ratio: Sequence[float]) -> Ray:
        """The yield when the fishing mortalities keep a fixed ratio, as with one kind of gear."""
        direction = self._direction("the ratio", ratio)
        (t,), (best,) = self._surface.best_along(direction[None])
        a = self._arrays[0]
        fall = self._surface.falls(direction)
        falling = (fall > 0) & (direction > 0)
        return Ray(
            *self._reach(best, float(t), direction * t if np.isfinite(t) else None),
            ratio=tuple(direction.tolist()),
            rise=float(a @ direction),
            bend=float(direction @ fall),
            first_drop_out=float((a[falling] / fall[falling]).min(initial=np.inf)),
        )

    def with_fleets(self, catchability: Mapping[str, Sequence[float]]) -> Reach:
        """The best efforts for fleets that each cause fixed F per unit of effort."""
        from scipy.optimize import nnls

        if not (isinstance(catchability, Mapping) and 0 < len(catchability) <= MOST_FLEETS):
            raise EcoboxError(f"give from 1 to {MOST_FLEETS} fleets, each with its catchabilities.")
        q = np.array([self._direction(f"fleet {name}", row) for name, row in catchability.items()])
        ideal = self.optimum.f.to_numpy()
        effort, miss = nnls(q.T, ideal) if np.isfinite(ideal).all() else (ideal, math.inf)
        best = self.optimum.msy
        if not miss <= 1e-12 * np.linalg.norm(ideal):
            effort, best = self._surface.best_efforts(q)
        f = effort @ q if np.isfinite(best) else None
        effort = np.where(effort > 0, np.inf, 0) if f is None else effort
        return Reach(
            *self._reach(
                best,
                pd.Series(effort, pd.Index(list(catchability), name="fleet"), name="effort"),
                f,
            )
        )

    @property
    def interactions(self) -> pd.DataFrame:
        """For each pair that interacts: its kind, and for predation which one is the prey."""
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
        if self.has_symbols:
            raise EcoboxError("this needs numbers for all the coefficients, and some are symbols.")
        return np.array(self.a, float), np.array(self.b, float), np.array(self.c, float)

    @cached_property
    def _surface(self) -> Surface:
        a, b, c = self._arrays
        if len(a) > MOST_SYMBOLIC_SPECIES:
            return Surface(a, lambda f: b * f - f @ c.T)
        from ecobox.yields.pope_system.algebra import stock_function

        return Surface(a, lambda f: -stock_function(len(a))(0 * a, b, c, f))

    @cached_property
    def _maximum(self) -> pope_maximum.Maximum:
        a, b, c = self._arrays
        return pope_maximum.maximum(a, np.diag(b) - c)

    @cached_property
    def _exact_optimum(self) -> list[Any]:
        """The search says which limits hold at the top, and sympy where the top then is."""
        states, found = np.array(self._maximum.states), self._maximum.f
        unfished, at_brink = (
            np.flatnonzero(states == s).tolist()
            for s in (pope_maximum.UNFISHED, pope_maximum.AT_BRINK)
        )
        f = self.algebra.optimum_where(unfished, at_brink)
        if all(value.is_number and value >= 0 for value in f) or found is None:
            return f
        from ecobox.yields.derivation import exact

        return list(map(exact, found))  # the top is a ridge, and this is one point of it

    def _direction(self, name: str, entries: Any) -> Floats:
        if not isinstance(entries, Iterable):
            raise EcoboxError(f"{name} needs a number for each species; ratios is as [[1, 3]].")
        direction = numbers(name, entries, NOT_NEGATIVE, len(self.a))
        if not direction.max() > 1e-30:
            raise EcoboxError(f"{name} must fish at least one species.")
        return direction

    def _reach(
        self, best: float, effort: Any, f: Floats | None
    ) -> tuple[float, float, Any, pd.DataFrame]:
        msy = self.optimum.msy
        shortfall = 0.0 if best >= msy * (1 - 1e-12) else 1 - best / msy
        shortfall = shortfall if math.isfinite(msy) else math.nan
        return float(best), float(shortfall), effort, self._species(f)

    def _species(self, f: Floats | None) -> pd.DataFrame:
        names = pd.Index(self.names, name="species")
        if f is None:
            return pd.DataFrame({"f": np.nan, "yield": np.nan, "state": ""}, names)
        *_, (present, stocks) = self._surface.rounds(f)
        at_brink = stocks < 1e-7 * self._arrays[0]
        states = np.select(
            [f == 0, ~present, at_brink], ["unfished", "dropped out", "at the brink"], "fished"
        )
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
    """Two species, in the paper's letters.

    P yields a·F_P − b·F_P² + c1·F_P·F_Q, and Q yields d·F_Q − e·F_Q² + c2·F_P·F_Q.
    """
    positive = [(key, value, POSITIVE) for key, value in zip("abde", (a, b, d, e), strict=True)]
    check([*positive, ("c1", c1, ANY), ("c2", c2, ANY)], symbols=True)
    return PopeSystem([a, d], [b, e], [[0, c1], [c2, 0]], names, derived)


def _require_count(count: float) -> None:
    if count not in range(1, MOST_SPECIES + 1):
        raise EcoboxError(f"there are {count} species; a system has from 1 to {MOST_SPECIES}.")


def _names(names: Sequence[str] | None, count: int) -> tuple[str, ...]:
    if names is None:
        return ("P", "Q") if count == 2 else tuple(f"Species {i + 1}" for i in range(count))
    tidy = tuple(tidy_name(str(name)) for name in as_list("names", names, count))
    if len(set(tidy) - {""}) < count:
        raise EcoboxError("each species needs a name of its own.")
    return tidy


def _conclusion(msy: float, species: pd.DataFrame, is_proven: bool) -> str:
    sentences = [
        f"MSY is {rounded(msy, 4)}."
        if is_proven
        else f"The best yield found is {rounded(msy, 4)}; the system is too large to prove that "
        "none is higher."
    ]
    for state, outcome in (
        ("unfished", "left unfished"),
        ("at the brink", "fished to the brink of dropping out, for no yield"),
    ):
        if names := list(species.index[species["state"] == state]):
            sentences.append(f"{list_names(names)} {'is' if len(names) == 1 else 'are'} {outcome}.")
    return " ".join(sentences)


def exact_optimum(system: PopeSystem) -> list[Any]:
    return system._exact_optimum


def get_surface(system: PopeSystem) -> Surface:
    return system._surface
