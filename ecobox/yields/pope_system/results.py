"""The results of Pope's model: its optimum, and the best yield of a fixed F-ratio or of fleets."""

import math
from dataclasses import dataclass, field
from typing import Any

import pandas as pd


@dataclass(frozen=True)
class Optimum:
    """The maximum sustainable yield (MSY) of a whole system, as given by `PopeSystem.optimum`.

    Attributes
    ----------
    msy : float
        The greatest total yield, in the unit of the coefficients. It is infinite if there is no
        maximum.
    conclusion : str
        The result, in words.
    is_proven : bool
        False if a system of more than 8 species had to be searched. A higher yield may then
        exist, or there may be no maximum.
    species : pandas.DataFrame
        One row for each species, with the index ``species``. The columns are:

        - ``f``, ``yield``: its fishing mortality (per year) and its yield at the system's MSY.
          They are NaN if there is no maximum.
        - ``state``: "fished", "unfished" or "at the brink". A species at the brink is fished to
          the point of dropping out. It yields nothing, but another species yields more.
        - ``f_alone``, ``msy_alone``: its optimum if no other species is fished, which is a/(2·b)
          and a²/(4·b).
    f : pandas.Series
        The column ``f`` of `species`.
    """

    msy: float
    conclusion: str
    is_proven: bool
    species: pd.DataFrame = field(repr=False)

    @property
    def f(self) -> "pd.Series[float]":
        """The fishing mortality at MSY (per year), with the index ``species``."""
        return self.species["f"]


@dataclass(frozen=True)
class Reach:
    """The greatest yield that fleets can reach, as returned by `PopeSystem.with_fleets`.

    A fleet catches several species together, so it cannot set each fishing mortality freely.

    Attributes
    ----------
    best_yield : float
        The greatest total yield. It is infinite if there is no maximum.
    shortfall : float
        The fraction of MSY that is lost, 1 − best_yield/MSY. It is NaN if MSY is infinite.
    effort : pandas.Series
        The effort of each fleet that takes `best_yield`, with the index ``fleet``.
    species : pandas.DataFrame
        One row for each species, with the index ``species``. The columns are ``f`` (per year),
        ``yield`` and ``state``, which is "fished", "unfished", "at the brink" or "dropped out".
    """

    best_yield: float
    shortfall: float
    effort: Any
    species: pd.DataFrame = field(repr=False)


@dataclass(frozen=True)
class Ray(Reach):
    """The yield along a fixed ratio of fishing mortalities, as returned by `PopeSystem.along`.

    At effort t, the fishing mortalities are F = ratio × t. Until a species drops out, the total
    yield is a parabola::

        Y = rise·t − bend·t²

    Attributes
    ----------
    best_yield : float
        The greatest total yield, allowing for species that drop out. It is infinite if there is
        no maximum.
    shortfall : float
        The fraction of MSY that is lost, 1 − best_yield/MSY. It is NaN if MSY is infinite.
    effort : float
        The effort t that takes `best_yield`.
    species : pandas.DataFrame
        Each species' ``f``, ``yield`` and ``state`` at that effort, as in `Reach`.
    ratio : tuple of float
        The ratio of the fishing mortalities.
    rise, bend : float
        The coefficients of the parabola.
    first_drop_out : float
        The effort t at which the first species drops out. It is infinite if none does.
    parabola_maximum : float
        The maximum of the parabola, which does not allow for species that drop out.
    """

    ratio: tuple[float, ...] = ()
    rise: float = 0.0
    bend: float = 0.0
    first_drop_out: float = math.inf

    @property
    def parabola_maximum(self) -> float:
        """The maximum of the parabola, rise²/(4·bend). It is infinite unless `bend` is above 0."""
        return self.rise**2 / (4 * self.bend) if self.bend > 0 else math.inf
