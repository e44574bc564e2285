"""Pope's model for part of a web: its equilibrium biomass, made linear in the fishing."""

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
    """`system` is the `PopeSystem`, and `base` the F of each group, or each fleet's effort, now.

    At `base` it has the full model's yields and their slopes.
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

        def stocks(f: Floats) -> Floats:  # the yield per unit of F
            f = np.maximum(f, 1e-9 * scale)
            return yields(f) / f

        steps = 1e-3 * np.diag(scale)
        here = stocks(base)
        # One-sided and of second order, since an F can be 0.
        slopes = np.array([4 * stocks(base + s) - stocks(base + 2 * s) - 3 * here for s in steps])
        slopes = slopes.T / (2e-3 * scale)
        a, b = here - slopes @ base, -np.diag(slopes)
        if len(odd := names[(b * scale <= 1e-7 * here) | (a <= 0)]):
            raise EcoboxError(
                f"Pope's form does not hold for {list_names(odd)}: fishing "
                "it harder does not lower "
                "its biomass, or it has none unless the others are fished. Leave it out."
            )
        c = slopes + np.diag(b)
        self.system = PopeSystem(a.tolist(), b.tolist(), c.tolist(), list(names), derived=True)

    @cached_property
    def coefficients(self) -> pd.DataFrame:
        """For each: its F or effort now, a, b, and c with each of the others."""
        own = {str(self.base.name): self.base, "a": self.system.a, "b": self.system.b}
        others = dict(zip(self.base.index, zip(*self.system.c, strict=True), strict=True))
        return pd.DataFrame(own | {f"c: {name}": c for name, c in others.items()}, self.base.index)

    def full_yields(self, f: object) -> Floats:
        """The full model's, to set beside `system.yields(f)`."""
        shape = self.system.yields(f).shape  # which also checks f
        points = np.asarray(f, dtype=float).reshape(-1, len(self.base))
        return np.array([self._yields(point) for point in points]).reshape(shape)

    @cached_property
    def errors(self) -> pd.DataFrame:
        """The largest error in the total yield, as a share of the full model's total at `base`.

        One that is not fished counts there as fished at a quarter of its P/B. There is a row
        for each `range` that F is varied within, and one for Pope's own optimum.
        """
        base, count = self.base.to_numpy(), len(self.base)
        corners = 2.0 * (qmc.Sobol(count, seed=0).random(16) > 0.5) - 1
        directions = np.unique(np.vstack([np.eye(count), -np.eye(count), corners]), axis=0)
        points = {f"±{r:.0%}": np.maximum(base + r * directions * self._scale, 0) for r in _RANGES}
        if np.isfinite(self.system.optimum.msy):
            points["at Pope's optimum"] = self.system.optimum.f.to_numpy()[None]
        now, rows = self.full_yields(self._scale).sum(), []
        for f in points.values():
            pope, full = self.system.yields(f).sum(axis=1), self.full_yields(f).sum(axis=1)
            worst = np.abs(pope - full).argmax()
            rows.append((pope[worst], full[worst], (pope[worst] - full[worst]) / now))
        index = pd.Index(list(points), name="range")
        return pd.DataFrame(rows, index, ["pope_yield", "full_yield", "error"])

    def __repr__(self) -> str:
        return f"<PopeApproximation for {list_names(self.base.index)}>"

    def _repr_markdown_(self) -> str:
        return self.system._repr_markdown_()
