"""Which knobs to fit, the most sensitive first, and the least squares that fit them."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from ecobox.arrays import Floats
from ecobox.dynamics.fitting.parameters import Knob
from ecobox.dynamics.fitting.sum_of_squares import aicc
from ecobox.errors import EcoboxError

MOST_CHOSEN = 12
_PATIENCE = 2
# After the first ranking, only so many of the best are ranked again.
_SHORTLIST = 40
# Far above the integrator's error, and small beside a knob's range.
_NUDGE = 5e-3
_PENALTY = 30.0
# The tolerance of the sum of squares, and the most steps: while choosing, and at the end.
_ROUGHLY, _CLOSELY = (3e-3, 6), (1e-4, 25)

Turns = dict[Knob, float]


@dataclass(frozen=True)
class Selection:
    residuals_of: Callable[[Turns], Floats]
    observations: int
    threads: Executor
    progress: Callable[[str, int, int], None]

    def stepwise(self, always: Sequence[Knob], candidates: list[Knob], count: int | None) -> Turns:
        """`count` of the candidates; or as many as give the lowest AICc."""
        turns = dict.fromkeys(always, 0.0)
        if count is not None and count >= len(candidates):
            return self._fitted(turns | dict.fromkeys(candidates, 0.0), _CLOSELY)
        most = min(MOST_CHOSEN if count is None else count, len(candidates))
        most = min(most, self.observations - len(turns) - 2)
        best = turns = self._fitted(turns, _ROUGHLY)
        for step in range(most):
            self.progress("Fitting", step, most)
            before, candidates = turns, self._ranked(turns, candidates)[: max(_SHORTLIST, 2 * most)]
            turns = self._fitted(before | {candidates[0]: 0.0}, _ROUGHLY)
            if self._aicc(turns) >= self._aicc(before):
                leap = self._fitted(self._best_leap(before, candidates), _ROUGHLY)
                turns = min(turns, leap, key=self._aicc)
            candidates = [knob for knob in candidates if knob not in turns]
            if count is not None or self._aicc(turns) < self._aicc(best):
                best = turns
            elif len(turns) - len(best) >= _PATIENCE:
                break
        best = self._fitted(best, _CLOSELY)
        self.progress("Fitting", most, most)
        return best

    def _residuals(self, turns: Turns) -> Floats:
        try:
            return self.residuals_of(turns)
        except EcoboxError:  # these settings make the web too wild to follow
            return np.full(self.observations, _PENALTY)

    def _aicc(self, turns: Turns) -> float:
        return aicc(float((self._residuals(turns) ** 2).sum()), self.observations, len(turns))

    def _slopes(self, turns: Turns, knobs: Sequence[Knob], here: Floats) -> Floats:
        def slope(knob: Knob) -> Floats:
            turn = turns.get(knob, 0.0)
            nudge = _NUDGE if turn + _NUDGE <= knob.high else -_NUDGE
            return (self._residuals(turns | {knob: turn + nudge}) - here) / nudge

        return np.column_stack(list(self.threads.map(slope, knobs)))

    def _ranked(self, turns: Turns, candidates: list[Knob]) -> list[Knob]:
        """By how much each would lower the sum of squares, beyond what the chosen ones can."""
        here = self._residuals(turns)
        slopes = self._slopes(turns, [*turns, *candidates], here)
        is_free = np.array(
            [k.low + 1e-4 < turn < k.high - 1e-4 for k, turn in turns.items()], dtype=bool
        )
        basis, own = np.linalg.qr(slopes[:, : len(turns)][:, is_free])[0], slopes[:, len(turns) :]
        own = own - basis @ (basis.T @ own)
        pull, stiffness = -(here @ own), (own**2).sum(axis=0) + 1e-300
        steps = np.clip(pull / stiffness, [k.low for k in candidates], [k.high for k in candidates])
        gains = 2 * pull * steps - stiffness * steps**2
        return [candidates[i] for i in np.argsort(-gains, kind="stable")]

    def _best_leap(self, turns: Turns, candidates: list[Knob]) -> Turns:
        """Where a stock has collapsed, no small step helps it. So each is tried near both ends."""
        leaps = [turns | {k: 0.9 * end} for k in candidates for end in (k.low, k.high) if end]
        scores = list(self.threads.map(self._aicc, leaps))
        return leaps[int(np.argmin(scores))]

    def _fitted(self, turns: Turns, effort: tuple[float, int]) -> Turns:
        if not turns:
            return turns
        knobs, last = list(turns), dict[bytes, Floats]()

        def named(x: Floats) -> Turns:
            # least_squares sizes its first step by the start, so that must not be 0.
            return dict(zip(knobs, (x - 1).tolist(), strict=True))

        def residuals(x: Floats) -> Floats:
            if x.tobytes() not in last:
                last[x.tobytes()] = self._residuals(named(x))
            return last[x.tobytes()]

        def slopes(x: Floats) -> Floats:
            return self._slopes(named(x), knobs, residuals(x))

        low, high = 1 + np.array([(knob.low, knob.high) for knob in knobs]).T
        found = least_squares(
            residuals,
            np.clip(1 + np.array(list(turns.values())), low, high),
            slopes,
            bounds=(low, high),
            ftol=effort[0],
            xtol=1e-4,
            max_nfev=effort[1],
        )
        return named(found.x)
