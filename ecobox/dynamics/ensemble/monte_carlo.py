"""Draw the Monte Carlo samples, run the scenarios on them, and accumulate the results."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ecobox.arrays import Floats
from ecobox.dynamics.comparison import NOTABLE_CHANGE
from ecobox.dynamics.ensemble.samplers import (
    CHUNK_SIZE,
    Chunk,
    sample_by_markov_chain,
    sample_by_rejection,
)
from ecobox.dynamics.ensemble.scenario_runs import Outcomes, run_samples
from ecobox.dynamics.ensemble.statistics import ChainDiagnostics, Correlations, Quantiles
from ecobox.dynamics.ensemble.uncertain_inputs import QUANTITIES, UncertainInputs
from ecobox.dynamics.ensemble.workers import Workers
from ecobox.errors import EcoboxError, warn
from ecobox.model import Scenario

REJECTION, MARKOV_CHAIN = "rejection", "markov_chain"
_SAMPLES_KEPT = 1_000
_TRIAL_SAMPLES = 2_000
# Below this acceptance rate, a Markov chain is cheaper than rejection sampling.
_MIN_ACCEPTANCE = 0.01
_CHUNKS_AT_ONCE, _SAMPLES_PER_TASK = 16, 25

Progress = Callable[[str, int, int], None]


class MonteCarlo:
    """The progress and the accumulated results of one call of `sample`.

    Attributes
    ----------
    trials
        For each method, how many samples or steps were tried, and how many were accepted.
    values, mixing, kept
        The quantiles, the chain diagnostics and the first samples of the balanced food webs.
    bands, changes
        The quantiles of each scenario's tables, and of its changes from the baseline scenario.
    counts
        By scenario and group, the number of samples that were ever below the limit, ended below
        it, won, and lost.
    drivers
        The correlations of the inputs with the results.
    """

    def __init__(
        self,
        inputs: UncertainInputs,
        runs: Mapping[str, Scenario],
        tables: Sequence[str],
        samples: int,
        limit: float,
    ) -> None:
        self.inputs, self.runs, self.tables = inputs, runs, tables
        self.samples, self.limit = samples, limit
        count, deviates = inputs.count, len(inputs.sd)
        self.method, self.failures = REJECTION, 0
        self.trials = {REJECTION: np.zeros(2), MARKOV_CHAIN: np.zeros(2)}
        self.values = Quantiles((len(QUANTITIES), count), samples)
        self.mixing = ChainDiagnostics(len(QUANTITIES) * count)
        self.kept: list[Floats] = []
        self.bands: dict[tuple[str, str], Quantiles] = {}
        self.changes = Quantiles((len(runs), count + 1), samples)
        self.counts = np.zeros((4, len(runs), count))
        self.drivers = Correlations(deviates, len(runs) * (count + 1) if runs else 2 * count)

    def run(self, seed: int, method: str | None, workers: Workers, progress: Progress) -> None:
        """Draw and run all the samples, a few chunks at a time so that the memory stays bounded."""
        self._choose_method(seed, method)
        draw = sample_by_rejection if self.method == REJECTION else sample_by_markov_chain
        for start in range(0, self.samples, CHUNK_SIZE * _CHUNKS_AT_ONCE):
            wanted = min(self.samples - start, CHUNK_SIZE * _CHUNKS_AT_ONCE)
            deviates: list[Floats] = []
            numbers = range(start // CHUNK_SIZE, -(-(start + wanted) // CHUNK_SIZE))
            progress("Drawing", start, self.samples)
            tasks = [(self.inputs, np.random.SeedSequence(seed, spawn_key=(1, n))) for n in numbers]
            for chunk in workers.map(draw, tasks):
                deviates.append(self._add_chunk(chunk, wanted - CHUNK_SIZE * len(deviates)))
                done = min(start + CHUNK_SIZE * len(deviates), self.samples)
                progress("Drawing", done, self.samples)
            if self.runs:
                self._run_scenarios(np.hstack(deviates), start, workers, progress)

    def _choose_method(self, seed: int, method: str | None) -> None:
        """Choose the sampling method from a trial, or check that the given method can work."""
        trial_seed = np.random.SeedSequence(seed, spawn_key=(0,))
        trial = sample_by_rejection(self.inputs, trial_seed, _TRIAL_SAMPLES)
        self.trials[REJECTION] += (trial.tried, trial.accepted)
        origin = self.inputs.to_inputs(np.zeros((len(self.inputs.sd), 1)))
        can_start = self.inputs.balance(origin).is_feasible[0]
        is_tight = trial.accepted < _MIN_ACCEPTANCE * trial.tried
        self.method = method or (MARKOV_CHAIN if is_tight and can_start else REJECTION)
        if not can_start and (self.method == MARKOV_CHAIN or trial.accepted < 4):
            raise EcoboxError(
                "the model is out of balance, and so is nearly every Monte Carlo sample of it. "
                "Balance the model first, for example with `ecobox repair`."
            )
        if self.method == REJECTION and trial.accepted < 4:
            text = f"only {trial.accepted} of {trial.tried:,} random samples balanced"
            raise EcoboxError(f"{text}, which is too few for rejection sampling; leave out method.")
        if not can_start and not self.runs:  # a run gives its own warning
            warn(
                "the model is out of balance. Only the samples that balance are kept, so their "
                "ranges are not centred on the model's inputs."
            )

    def _add_chunk(self, chunk: Chunk, wanted: int) -> Floats:
        """Accumulate the first `wanted` samples of a chunk, and return their deviates."""
        self.trials[self.method] += (chunk.tried, chunk.accepted)
        balances = self.inputs.balance(self.inputs.to_inputs(chunk.deviates))
        values = np.moveaxis(balances.values, -1, 0)
        logs = np.log(np.maximum(values, 1e-30))
        self.mixing.add(logs.reshape(CHUNK_SIZE, -1))
        self.values.add(values[:wanted])
        if len(self.kept) * CHUNK_SIZE < _SAMPLES_KEPT:
            self.kept.append(values[:wanted])
        if not self.runs:
            results = np.hstack([logs[:wanted, 0], values[:wanted, 4]])
            self.drivers.add(chunk.deviates.T[:wanted], results)
        return chunk.deviates[:, :wanted]

    def _run_scenarios(
        self, deviates: Floats, done: int, workers: Workers, progress: Progress
    ) -> None:
        parts = np.hsplit(deviates, range(_SAMPLES_PER_TASK, deviates.shape[1], _SAMPLES_PER_TASK))
        tasks = [(self.inputs, part, self.runs, self.tables) for part in parts]
        for outcomes, part in zip(workers.map(run_samples, tasks), parts, strict=True):
            self.failures += int((~outcomes.could_run).sum())
            if outcomes.could_run.any():
                self._add_outcomes(outcomes, part.T[outcomes.could_run])
            done += part.shape[1]
            progress("Running", done, self.samples)

    def _add_outcomes(self, outcomes: Outcomes, deviates: Floats) -> None:
        for key, table in outcomes.tables.items():
            if key not in self.bands:
                self.bands[key] = Quantiles(table.shape[1:], self.samples)
            self.bands[key].add(table)
        results = np.concatenate([outcomes.last, outcomes.catch[..., None]], axis=-1)
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = results / results[:, :1]
            # For the baseline scenario, the result is its change from the start of the run.
            logs = np.log(np.concatenate([results[:, :1], ratios[:, 1:]], axis=1))
        self.changes.add(np.where(np.isfinite(ratios), ratios - 1, np.nan))
        self.drivers.add(deviates, logs.reshape(len(logs), -1))
        change = ratios[..., :-1] - 1
        events = (
            outcomes.lowest < self.limit,
            outcomes.last < self.limit,
            change >= NOTABLE_CHANGE,
            change <= -NOTABLE_CHANGE,
        )
        self.counts += np.sum(events, axis=1)
