"""What is kept of any number of draws, in a memory that does not grow with them."""

import numpy as np

from ecobox.arrays import Floats, ratio
from ecobox.dynamics.ensemble.samplers import CHAINS

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
_MOST_IN_A_BATCH, _MOST_CELLS = 1_000, 15_000_000


class Quantiles:
    """Exact for one batch of draws; for more, the mean of the batches' quantiles."""

    def __init__(self, shape: tuple[int, ...], expected: int) -> None:
        most = min(max(_MOST_CELLS // max(int(np.prod(shape)), 1), 200), _MOST_IN_A_BATCH)
        # Batches of one size, since the quantiles of a small last one would be biased.
        self._batch = np.empty((*shape, -(-expected // -(-expected // most))), dtype=np.float32)
        self._filled = self._count = 0
        self._sums = np.zeros((len(QUANTILES), *shape))

    def add(self, draws: Floats) -> None:
        """`draws` has them along its first axis."""
        while len(draws):
            part = draws[: self._batch.shape[-1] - self._filled]
            self._batch[..., self._filled : self._filled + len(part)] = np.moveaxis(part, 0, -1)
            self._filled, draws = self._filled + len(part), draws[len(part) :]
            if self._filled == self._batch.shape[-1]:
                self._fold()

    def result(self) -> Floats:
        self._fold()
        self._batch = self._batch[..., :1].copy()
        return self._sums / self._count

    def _fold(self) -> None:
        """A draw in which a number does not exist is left out of its quantiles."""
        if not self._filled:
            return
        batch = self._batch[..., : self._filled]
        batch.sort(axis=-1)
        last = np.maximum((batch == batch).sum(axis=-1, keepdims=True) - 1, 0)
        for i, quantile in enumerate(QUANTILES):
            place = np.floor(quantile * last).astype(int)
            low, high = (
                np.take_along_axis(batch, p, -1) for p in (place, np.minimum(place + 1, last))
            )
            self._sums[i] += self._filled * (low + (quantile * last - place) * (high - low))[..., 0]
        self._count, self._filled = self._count + self._filled, 0


class Correlations:
    """Of each input with each result."""

    def __init__(self, inputs: int, results: int) -> None:
        self.count, self._products = 0, np.zeros((inputs, results))
        self._inputs, self._results = np.zeros((2, inputs)), np.zeros((2, results))

    def add(self, inputs: Floats, results: Floats) -> None:
        """Each has a row a draw."""
        results = np.nan_to_num(results, posinf=0, neginf=0)
        self.count += len(inputs)
        self._products += np.einsum("di,dr->ir", inputs, results)  # in one order, on any machine
        for sums, values in ((self._inputs, inputs), (self._results, results)):
            sums += [values.sum(axis=0), (values**2).sum(axis=0)]

    def result(self) -> Floats:
        (x, xx), (y, yy) = self._inputs / self.count, self._results / self.count
        spreads = (
            np.sqrt(np.where(ss - s * s > 1e-10, ss - s * s, 0)) for s, ss in ((x, xx), (y, yy))
        )
        return ratio(self._products / self.count - np.outer(x, y), np.outer(*spreads))


class Mixing:
    """How well Markov chains have mixed, from the spread between and within them."""

    def __init__(self, size: int) -> None:
        self._chains, self._sums = 0, np.zeros((4, size))

    def add(self, chunk: Floats) -> None:
        """`chunk` has a row for each draw of a whole chunk."""
        rounds = chunk.reshape(-1, CHAINS, chunk.shape[1])
        means, half = rounds.mean(axis=0), len(rounds) // 2
        shift = rounds[half:].mean(axis=0) - rounds[:half].mean(axis=0)
        self._chains += CHAINS
        self._sums += np.sum([means, means**2, (rounds**2).mean(axis=0), shift], axis=1)

    def result(self, draws_a_chain: float, samples: int) -> tuple[Floats, Floats]:
        """The effective sample size, and how far the chains' second halves lie from their first."""
        mean, mean_squares, squares, shift = self._sums / self._chains
        variance = np.where(squares - mean**2 > 1e-10, squares - mean**2, np.nan)
        between = (mean_squares - mean**2) * self._chains / (self._chains - 1)
        # The chains are independent, so the spread of their means says what one is worth.
        worth = np.clip(variance / np.maximum(between, 1e-300), 1, draws_a_chain)
        least = min(samples, self._chains)
        return np.maximum(samples * worth / draws_a_chain, least), shift / np.sqrt(variance)
