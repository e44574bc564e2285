"""Running statistics of any number of samples, in a memory that does not grow with them."""

import numpy as np

from ecobox.arrays import Floats, ratio
from ecobox.dynamics.ensemble.samplers import CHAINS

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
_MAX_BATCH_SIZE, _MAX_CELLS = 1_000, 15_000_000


class Quantiles:
    """Running quantiles: exact for one batch of samples, and otherwise the mean over batches."""

    def __init__(self, shape: tuple[int, ...], expected: int) -> None:
        size = min(max(_MAX_CELLS // max(int(np.prod(shape)), 1), 200), _MAX_BATCH_SIZE)
        # The batches are of equal size, because the quantiles of a small last batch are biased.
        self._batch = np.empty((*shape, -(-expected // -(-expected // size))), dtype=np.float32)
        self._filled = self._count = 0
        self._sums = np.zeros((len(QUANTILES), *shape))

    def add(self, samples: Floats) -> None:
        """Add samples, which lie along the first axis."""
        while len(samples):
            part = samples[: self._batch.shape[-1] - self._filled]
            self._batch[..., self._filled : self._filled + len(part)] = np.moveaxis(part, 0, -1)
            self._filled, samples = self._filled + len(part), samples[len(part) :]
            if self._filled == self._batch.shape[-1]:
                self._close_batch()

    def result(self) -> Floats:
        """Return the QUANTILES along the first axis, and release the memory of the batch."""
        self._close_batch()
        self._batch = self._batch[..., :1].copy()
        return self._sums / self._count

    def _close_batch(self) -> None:
        """Add the quantiles of the current batch to the sums, ignoring NaN."""
        if not self._filled:
            return
        batch = self._batch[..., : self._filled]
        batch.sort(axis=-1)
        last = np.maximum((batch == batch).sum(axis=-1, keepdims=True) - 1, 0)
        for i, quantile in enumerate(QUANTILES):
            place = np.floor(quantile * last).astype(int)
            low = np.take_along_axis(batch, place, -1)
            high = np.take_along_axis(batch, np.minimum(place + 1, last), -1)
            self._sums[i] += self._filled * (low + (quantile * last - place) * (high - low))[..., 0]
        self._count, self._filled = self._count + self._filled, 0


class Correlations:
    """Running correlations of each input with each result."""

    def __init__(self, inputs: int, results: int) -> None:
        self.count, self._products = 0, np.zeros((inputs, results))
        self._inputs, self._results = np.zeros((2, inputs)), np.zeros((2, results))

    def add(self, inputs: Floats, results: Floats) -> None:
        """Add samples. Both arrays have one row for each sample."""
        results = np.nan_to_num(results, posinf=0, neginf=0)
        self.count += len(inputs)
        self._products += np.einsum("di,dr->ir", inputs, results)  # a fixed order of summing
        for sums, values in ((self._inputs, inputs), (self._results, results)):
            sums += [values.sum(axis=0), (values**2).sum(axis=0)]

    def result(self) -> Floats:
        """Return the correlations as input × result, with 0 where either does not vary."""
        (x, xx), (y, yy) = self._inputs / self.count, self._results / self.count
        spreads = (np.sqrt(np.where(v > 1e-10, v, 0)) for v in (xx - x * x, yy - y * y))
        return ratio(self._products / self.count - np.outer(x, y), np.outer(*spreads))


class ChainDiagnostics:
    """How well the Markov chains have mixed, from the variance between and within them."""

    def __init__(self, size: int) -> None:
        self._chains, self._sums = 0, np.zeros((4, size))

    def add(self, chunk: Floats) -> None:
        """Add one whole chunk, which has one row for each sample."""
        rounds = chunk.reshape(-1, CHAINS, chunk.shape[1])
        means, half = rounds.mean(axis=0), len(rounds) // 2
        shift = rounds[half:].mean(axis=0) - rounds[:half].mean(axis=0)
        self._chains += CHAINS
        self._sums += np.sum([means, means**2, (rounds**2).mean(axis=0), shift], axis=1)

    def result(self, chain_length: float, samples: int) -> tuple[Floats, Floats]:
        """Return the effective sample size, and the drift between the two halves of the chains."""
        mean, mean_squares, squares, shift = self._sums / self._chains
        variance = np.where(squares - mean**2 > 1e-10, squares - mean**2, np.nan)
        between = (mean_squares - mean**2) * self._chains / (self._chains - 1)
        # The chains are independent, so the spread of their means gives their effective size.
        worth = np.clip(variance / np.maximum(between, 1e-300), 1, chain_length)
        minimum = min(samples, self._chains)
        return np.maximum(samples * worth / chain_length, minimum), shift / np.sqrt(variance)
