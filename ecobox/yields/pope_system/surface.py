"""Pope's yield surface in numbers: drop-outs, and the best yield of an F-ratio or of fleets."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Flags, Floats

_ROUNDING = 1e-9
# How far past a drop-out line a point must be to count as beyond it.
_JUST_PAST = 1 + 1e-7


@dataclass(frozen=True)
class Surface:
    """The yield as a function of the fishing mortalities F, with the species on the last axis.

    `a` holds the unfished stocks, and `depletion` gives how far F lowers each stock from there.
    """

    a: Floats
    depletion: Callable[[Floats], Floats]

    def stocks(self, f: Floats) -> Floats:
        """Return each species' biomass, which is its yield divided by its F, before drop-outs."""
        return self.a - self.depletion(f)

    def drop_out_rounds(self, f: Floats) -> Iterator[tuple[Flags, Floats]]:
        """Yield the species that are present, and the stocks, in each round of dropping out.

        A species with a negative yield drops out, and its interaction terms are removed. That can
        make other species drop out in the next round.
        """
        present = np.ones(f.shape, dtype=bool)
        while True:
            stocks = self.stocks(f * present)
            yield present, stocks
            gone = present & (f > 0) & (stocks < -_ROUNDING * (self.a + np.abs(self.a - stocks)))
            if not gone.any():
                return
            present = present & ~gone

    def partial_yields(self, f: Floats) -> Floats:
        """Return each species' yield after all rounds of dropping out."""
        *_, (present, stocks) = self.drop_out_rounds(f)
        return np.asarray(f * present * np.maximum(stocks, 0))

    def best_along(self, ratios: Floats) -> tuple[Floats, Floats]:
        """Find, for each row of ratios, the t at which F = ratio × t yields most, and that yield.

        The yield is a parabola between the points at which a stock changes sign, so each such
        interval is solved in turn. Both results are infinite if there is no maximum.
        """
        ratios = np.where(ratios > _ROUNDING * ratios.max(axis=1, keepdims=True), ratios, 0)
        best_t, best = np.zeros((2, len(ratios)))
        rays = np.arange(len(ratios))
        start = 1e-9 / (np.abs(self.depletion(ratios)) / self.a).max(axis=1).clip(min=1e-100)
        while len(rays):
            ratio, end = ratios[rays], np.full(len(rays), np.inf)
            for present, _ in self.drop_out_rounds(ratio * start[:, None]):
                fall = self.depletion(ratio * present)
                crossing = np.divide(self.a, fall, out=np.full(fall.shape, np.inf), where=fall > 0)
                ahead = present & (ratio > 0) & (crossing * (1 + 3 * _ROUNDING) > start[:, None])
                end = np.minimum(end, np.where(ahead, crossing, np.inf).min(axis=1))
            rise, bend = (ratio * present) @ self.a, (ratio * present * fall).sum(axis=1)
            vertex = np.divide(rise, 2 * bend, out=np.full(len(rays), np.inf), where=bend > 0)
            t = np.where(rise > 0, np.clip(vertex, start, np.maximum(end, start)), start)
            finite = np.where(np.isfinite(t), t, 0)
            total = np.where(np.isfinite(t), finite * (rise - bend * finite), np.inf)
            better = total > best[rays] * (1 + 1e-12)
            best_t[rays[better]], best[rays[better]] = t[better], total[better]
            goes_on = np.isfinite(end)
            rays, start = rays[goes_on], np.maximum(end, start)[goes_on] * _JUST_PAST
        return best_t, best

    def best_efforts(self, catchability: Floats) -> tuple[Floats, float]:
        """Find the fleets' efforts that yield most, and that yield, by a random search.

        Each mix of fleets gives a fixed F-ratio, which `best_along` solves exactly. The best few
        mixes are then improved by ever smaller random steps.
        """
        fleets = len(catchability)
        unit = catchability / catchability.sum(axis=1, keepdims=True)
        random = np.random.default_rng(0)
        count = max(150, 12_000 // len(self.a)) * (fleets > 1)
        mixes = np.vstack([np.eye(fleets), random.dirichlet(np.full(fleets, 0.4), count)])
        totals = self.best_along(mixes @ unit)[1]
        leaders = mixes[np.argsort(-totals)[:4]]
        for radius in 0.1 * 0.6 ** np.arange(45 * (fleets > 1)):
            steps = random.normal(0, radius, (len(leaders), min(10 * fleets, 80), fleets))
            steps[:, 0] = 0
            # An idle fleet stays idle in half of the trials, as the best mix often omits a fleet.
            steps[:, ::2] *= leaders[:, None] > 0
            trials = np.maximum(leaders[:, None] + steps, 0)
            trials = np.where(trials.any(axis=2, keepdims=True), trials, leaders[:, None])
            trials /= trials.sum(axis=2, keepdims=True)
            totals = self.best_along(trials.reshape(-1, fleets) @ unit)[1].reshape(len(leaders), -1)
            leaders = trials[np.arange(len(leaders)), totals.argmax(axis=1)]
        t, totals = self.best_along(leaders @ unit)
        best = totals.argmax()
        mix = np.where(leaders[best] > _ROUNDING, leaders[best], 0)
        scale = t[best] if np.isfinite(t[best]) else 1.0
        return mix * scale / catchability.sum(axis=1), float(totals[best])
