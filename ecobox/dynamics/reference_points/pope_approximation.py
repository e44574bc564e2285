"""Pope's model for part of a food web, from its equilibrium biomass made linear in F."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.stats import qmc

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.text import list_names
from ecobox.yields.pope_system import PopeSystem

_RANGES = (0.1, 0.25, 0.5, 1.0)


class PopeApproximation:
    """Pope's multispecies yield model, derived from a food web by `ReferencePoints.pope`.

    At the baseline fishing, it has the same yields as the full model, and the same slopes.

    Attributes
    ----------
    coefficients : pandas.DataFrame
        Pope's a, b and c.
    errors : pandas.DataFrame
        How far Pope's total yield is from that of the full model.
    system : ecobox.yields.PopeSystem
        The model with these coefficients, with its optimum and its derivation.
    base : pandas.Series
        Each group's F (per year), or each fleet's relative effort, at the baseline fishing.
    unit : str
        The model's unit of biomass. Yields are in this unit per year.

    Notes
    -----
    Yield is F·B, and the equilibrium biomass B is made linear in F. With the slopes
    S_ij = ∂B_i/∂F_j, the coefficients are a_i = B_i − Σ_j S_ij·F_j, b_i = −S_ii and c_ij = S_ij.
    For fleets, effort takes the place of F, and landings per unit of effort that of B.

    Examples
    --------
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> pope = ecobox.msy(web).pope(groups=["Grouper", "Bottom fish"])
    >>> pope.full_yields(pope.base).round(2).tolist()
    [0.2, 1.2]
    """

    def __init__(
        self,
        names: pd.Index,
        base: Floats,
        scale: Floats,
        yields: Callable[[Floats], Floats],
        unit: str,
    ) -> None:
        self.base = pd.Series(base, names, name="f" if names.name == "group" else "effort")
        self._scale, self._yields, self.unit = scale, yields, unit

        def per_f(f: Floats) -> Floats:  # the yield per unit of F
            f = np.maximum(f, 1e-9 * scale)
            return yields(f) / f

        steps = 1e-3 * np.diag(scale)
        here = per_f(base)
        # The differences are one-sided and of second order, because an F can be 0.
        slopes = np.array([4 * per_f(base + s) - per_f(base + 2 * s) - 3 * here for s in steps])
        slopes = slopes.T / (2e-3 * scale)
        a, b = here - slopes @ base, -np.diag(slopes)
        if len(odd := names[(b * scale <= 1e-7 * here) | (a <= 0)]):
            raise EcoboxError(
                f"Pope's model does not hold for {list_names(odd)}. Either more fishing does not "
                "lower the biomass, or the biomass is 0 unless the others are fished. Choose "
                f"another {names.name} in place of each."
            )
        c = slopes + np.diag(b)
        self.system = PopeSystem(a.tolist(), b.tolist(), c.tolist(), list(names), derived=True)

    @cached_property
    def coefficients(self) -> pd.DataFrame:
        """Pope's coefficients for each group or fleet.

        Index: ``group`` or ``fleet``. Columns:

        - ``f`` (per year) or ``effort`` (relative): the baseline fishing.
        - ``a``: the yield per unit of F when none of these is fished, by the linear model.
        - ``b``: how much the yield per unit of F falls for each unit of its own F.
        - ``c: NAME``: how much it rises for each unit of the F of NAME.
        """
        own = {str(self.base.name): self.base, "a": self.system.a, "b": self.system.b}
        others = dict(zip(self.base.index, zip(*self.system.c, strict=True), strict=True))
        return pd.DataFrame(own | {f"c: {name}": c for name, c in others.items()}, self.base.index)

    def full_yields(self, f: object) -> Floats:
        """Compute the equilibrium yields of the full model, to compare with ``system.yields(f)``.

        Parameters
        ----------
        f : array_like
            Each group's F (per year), or each fleet's relative effort, along the last axis.

        Returns
        -------
        numpy.ndarray
            Each group's catch, or each fleet's landings, in the model's unit per year. It has the
            shape of `f`.
        """
        shape = self.system.yields(f).shape  # this call also validates f
        points = np.asarray(f, dtype=float).reshape(-1, len(self.base))
        return np.array([self._yields(point) for point in points]).reshape(shape)

    @cached_property
    def errors(self) -> pd.DataFrame:
        """The largest error in Pope's total yield, within each range of fishing.

        Index: ``range``, from "±10%" to "±100%" of the baseline fishing, and "at Pope's optimum" if
        that is finite. Columns:

        - ``pope_yield``, ``full_yield``: the two total yields where they differ most, in the
          model's unit per year.
        - ``error``: their difference, as a proportion of the full model's baseline total yield.

        For the ranges and for that total, an unfished group counts as fished at a quarter of its
        P/B.
        """
        base, count = self.base.to_numpy(), len(self.base)
        corners = 2.0 * (qmc.Sobol(count, seed=0).random(16) > 0.5) - 1
        directions = np.unique(np.vstack([np.eye(count), -np.eye(count), corners]), axis=0)
        points = {f"±{r:.0%}": np.maximum(base + r * directions * self._scale, 0) for r in _RANGES}
        if np.isfinite(self.system.optimum.msy):
            points["at Pope's optimum"] = self.system.optimum.f.to_numpy()[None]
        total, rows = self.full_yields(self._scale).sum(), []
        for f in points.values():
            pope, full = self.system.yields(f).sum(axis=1), self.full_yields(f).sum(axis=1)
            worst = np.abs(pope - full).argmax()
            rows.append((pope[worst], full[worst], (pope[worst] - full[worst]) / total))
        index = pd.Index(list(points), name="range")
        return pd.DataFrame(rows, index, ["pope_yield", "full_yield", "error"])

    def __repr__(self) -> str:
        return f"<PopeApproximation for {list_names(self.base.index)}>"

    def _repr_markdown_(self) -> str:
        return self.system._repr_markdown_()
