"""Choose the parameters to fit, the most sensitive first, and fit them by least squares."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from ecobox.arrays import Floats
from ecobox.dynamics.fitting.parameters import Offsets, Parameter
from ecobox.dynamics.fitting.sum_of_squares import aicc
from ecobox.errors import EcoboxError

_MAX_CHOSEN = 12
_MAX_STEPS_WITHOUT_GAIN = 2
# After the first ranking, only this many of the best candidates are ranked again.
_SHORTLIST = 40
# The finite difference: far above the solver's error, and small beside a parameter's range.
_DELTA = 5e-3
_FAILED_RESIDUAL = 30.0
# The tolerance of the sum of squares and the maximum evaluations: while choosing, and at the end.
_ROUGHLY, _CLOSELY = (3e-3, 6), (1e-4, 25)


@dataclass(frozen=True)
class StepwiseSearch:
    """A stepwise search for the lowest AICc. `residuals_of` runs the model at some offsets."""

    residuals_of: Callable[[Offsets], Floats]
    observations: int
    threads: Executor
    progress: Callable[[str, int, int], None]

    def run(
        self, always: Sequence[Parameter], candidates: list[Parameter], count: int | None
    ) -> Offsets:
        """Fit the parameters in `always` and `count` of the candidates, adding one at a time.

        If `count` is None, fit as many candidates as give the lowest AICc.
        """
        offsets = dict.fromkeys(always, 0.0)
        max_steps = min(_MAX_CHOSEN if count is None else count, len(candidates))
        max_steps = min(max_steps, self.observations - len(offsets) - 2)
        if count is not None and max_steps == len(candidates):
            return self._fit(offsets | dict.fromkeys(candidates, 0.0), _CLOSELY)
        best = offsets = self._fit(offsets, _ROUGHLY)
        for step in range(max_steps):
            self.progress("Fitting", step, max_steps)
            before = offsets
            candidates = self._rank(before, candidates)[: max(_SHORTLIST, 2 * max_steps)]
            offsets = self._fit(before | {candidates[0]: 0.0}, _ROUGHLY)
            if self._aicc(offsets) >= self._aicc(before):
                leap = self._fit(self._try_bounds(before, candidates), _ROUGHLY)
                offsets = min(offsets, leap, key=self._aicc)
            candidates = [parameter for parameter in candidates if parameter not in offsets]
            if count is not None or self._aicc(offsets) < self._aicc(best):
                best = offsets
            elif len(offsets) - len(best) >= _MAX_STEPS_WITHOUT_GAIN:
                break
        best = self._fit(best, _CLOSELY)
        self.progress("Fitting", max_steps, max_steps)
        return best

    def _residuals(self, offsets: Offsets) -> Floats:
        try:
            return self.residuals_of(offsets)
        except EcoboxError:  # the solver cannot run the model with these values
            return np.full(self.observations, _FAILED_RESIDUAL)

    def _aicc(self, offsets: Offsets) -> float:
        return aicc(float((self._residuals(offsets) ** 2).sum()), self.observations, len(offsets))

    def _slopes(self, offsets: Offsets, parameters: Sequence[Parameter], here: Floats) -> Floats:
        """Return the derivatives of the residuals by each parameter. `here` are the residuals."""

        def slope(parameter: Parameter) -> Floats:
            offset = offsets.get(parameter, 0.0)
            delta = _DELTA if offset + _DELTA <= parameter.high else -_DELTA
            return (self._residuals(offsets | {parameter: offset + delta}) - here) / delta

        return np.column_stack(list(self.threads.map(slope, parameters)))

    def _rank(self, offsets: Offsets, candidates: list[Parameter]) -> list[Parameter]:
        """Sort candidates by how far each would lower the sum of squares beyond those chosen."""
        here = self._residuals(offsets)
        slopes = self._slopes(offsets, [*offsets, *candidates], here)
        is_free = [p.low + 1e-4 < offset < p.high - 1e-4 for p, offset in offsets.items()]
        chosen, own = slopes[:, : len(offsets)], slopes[:, len(offsets) :]
        basis = np.linalg.qr(chosen[:, np.array(is_free, dtype=bool)])[0]
        own = own - basis @ (basis.T @ own)
        descent, curvature = -(here @ own), (own**2).sum(axis=0) + 1e-300
        low, high = [p.low for p in candidates], [p.high for p in candidates]
        steps = np.clip(descent / curvature, low, high)
        gains = 2 * descent * steps - curvature * steps**2
        return [candidates[i] for i in np.argsort(-gains, kind="stable")]

    def _try_bounds(self, offsets: Offsets, candidates: list[Parameter]) -> Offsets:
        """Try each candidate near both of its bounds, and return the best offsets.

        Where a stock has collapsed, no small step improves the fit.
        """
        leaps = [offsets | {p: 0.9 * end} for p in candidates for end in (p.low, p.high) if end]
        scores = list(self.threads.map(self._aicc, leaps))
        return leaps[int(np.argmin(scores))]

    def _fit(self, offsets: Offsets, precision: tuple[float, int]) -> Offsets:
        """Return the offsets that minimise the sum of squares, starting from `offsets`."""
        if not offsets:
            return offsets
        parameters, cache = list(offsets), dict[bytes, Floats]()

        def to_offsets(x: Floats) -> Offsets:
            # least_squares sizes its first step by the start, so x is the offset plus 1.
            return dict(zip(parameters, (x - 1).tolist(), strict=True))

        def residuals(x: Floats) -> Floats:
            if x.tobytes() not in cache:
                cache[x.tobytes()] = self._residuals(to_offsets(x))
            return cache[x.tobytes()]

        def slopes(x: Floats) -> Floats:
            return self._slopes(to_offsets(x), parameters, residuals(x))

        low, high = 1 + np.array([(p.low, p.high) for p in parameters]).T
        start = np.clip(1 + np.array(list(offsets.values())), low, high)
        ftol, max_nfev = precision
        found = least_squares(
            residuals, start, slopes, bounds=(low, high), ftol=ftol, xtol=1e-4, max_nfev=max_nfev
        )
        return to_offsets(found.x)
