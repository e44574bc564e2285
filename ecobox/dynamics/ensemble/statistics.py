"""Drawing the members of an ensemble, running them, and adding up what they give."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ecobox.arrays import Floats
from ecobox.dynamics.comparison import NOTABLE_CHANGE
from ecobox.dynamics.ensemble.inputs import QUANTITIES, UncertainInputs
from ecobox.dynamics.ensemble.members import Outcomes, outcomes_of
from ecobox.dynamics.ensemble.samplers import CHUNK, Chunk, by_markov_chain, by_rejection
from ecobox.dynamics.ensemble.summaries import Correlations, Mixing, Quantiles
from ecobox.dynamics.ensemble.workers import Workers
from ecobox.errors import EcoboxError
from ecobox.model import Scenario

REJECTION, MARKOV_CHAIN = "rejection", "markov_chain"
DRAWS_KEPT = 1_000
_TRIAL_DRAWS = 2_000
# Under this, a chain's draw costs less than rejection's.
_LEAST_ACCEPTANCE = 0.01
_CHUNKS_AT_ONCE, _MEMBERS_A_TASK = 16, 25

Progress = Callable[[str, int, int], None]


class Tally:
    def __init__(
        self,
        inputs: UncertainInputs,
        runs: Mapping[str, Scenario],
        tables: Sequence[str],
        samples: int,
        limit: float,
    ) -> None:
        self.inputs, self.runs, self.tables, self.samples, self.limit = (
            inputs,
            runs,
            tables,
            samples,
            limit,
        )
        count, deviates = inputs.count, len(inputs.sd)
        self.method, self.failures = REJECTION, 0
        # How many were tried and how many accepted: as plain draws, and as a chain's steps.
        self.trials = {REJECTION: np.zeros(2), MARKOV_CHAIN: np.zeros(2)}
        self.values = Quantiles((len(QUANTITIES), count), samples)
        self.mixing = Mixing(len(QUANTITIES) * count)
        self.kept: list[Floats] = []
        self.bands: dict[tuple[str, str], Quantiles] = {}
        self.changes = Quantiles((len(runs), count + 1), samples)
        # Under the limit at some time, and at the end; winners; losers.
        self.counts = np.zeros((4, len(runs), count))
        self.drivers = Correlations(deviates, len(runs) * (count + 1) if runs else 2 * count)

    def fill(self, seed: int, method: str | None, workers: Workers, progress: Progress) -> None:
        self._choose(seed, method)
        draw = by_rejection if self.method == REJECTION else by_markov_chain
        for start in range(0, self.samples, CHUNK * _CHUNKS_AT_ONCE):
            wanted, deviates = min(self.samples - start, CHUNK * _CHUNKS_AT_ONCE), list[Floats]()
            numbers = range(start // CHUNK, -(-(start + wanted) // CHUNK))
            progress("Drawing", start, self.samples)
            tasks = [(self.inputs, np.random.SeedSequence(seed, spawn_key=(1, n))) for n in numbers]
            for chunk in workers.map(draw, tasks):
                deviates.append(self._take(chunk, wanted - CHUNK * len(deviates)))
                progress("Drawing", min(start + CHUNK * len(deviates), self.samples), self.samples)
            if self.runs:
                self._run(np.hstack(deviates), start, workers, progress)

    def _choose(self, seed: int, method: str | None) -> None:
        trial = by_rejection(
            self.inputs, np.random.SeedSequence(seed, spawn_key=(0,)), _TRIAL_DRAWS
        )
        self.trials[REJECTION] += (trial.tried, trial.accepted)
        origin = self.inputs.drawn(np.zeros((len(self.inputs.sd), 1)))
        can_start = self.inputs.balance(origin).is_feasible[0]
        is_tight = trial.accepted < _LEAST_ACCEPTANCE * trial.tried
        self.method = method or (MARKOV_CHAIN if is_tight and can_start else REJECTION)
        if (self.method == MARKOV_CHAIN and not can_start) or (
            trial.accepted < 4 and not can_start
        ):
            raise EcoboxError(
                "the model is out of balance, and so is nearly every draw around it. Balance it "
                "first; `ecobox repair` can."
            )
        if self.method == REJECTION and trial.accepted < 4:
            text = f"only {trial.accepted} of {trial.tried:,} plain draws balance"
            raise EcoboxError(f"{text}, which is too few for rejection; leave the method out.")

    def _take(self, chunk: Chunk, wanted: int) -> Floats:
        self.trials[self.method] += (chunk.tried, chunk.accepted)
        values = np.moveaxis(self.inputs.balance(self.inputs.drawn(chunk.deviates)).values, -1, 0)
        logs = np.log(np.maximum(values, 1e-30))
        self.mixing.add(logs.reshape(CHUNK, -1))
        self.values.add(values[:wanted])
        if len(self.kept) * CHUNK < DRAWS_KEPT:
            self.kept.append(values[:wanted])
        if not self.runs:
            answers = np.hstack([logs[:wanted, 0], values[:wanted, 4]])
            self.drivers.add(chunk.deviates.T[:wanted], answers)
        return chunk.deviates[:, :wanted]

    def _run(self, deviates: Floats, done: int, workers: Workers, progress: Progress) -> None:
        parts = [
            deviates[:, i : i + _MEMBERS_A_TASK]
            for i in range(0, deviates.shape[1], _MEMBERS_A_TASK)
        ]
        tasks = [(self.inputs, part, self.runs, self.tables) for part in parts]
        for outcomes, part in zip(workers.map(outcomes_of, tasks), parts, strict=True):
            self.failures += int((~outcomes.could_run).sum())
            if outcomes.could_run.any():
                self._add(outcomes, part.T[outcomes.could_run])
            done += part.shape[1]
            progress("Running", done, self.samples)

    def _add(self, outcomes: Outcomes, deviates: Floats) -> None:
        for key, table in outcomes.tables.items():
            if key not in self.bands:
                self.bands[key] = Quantiles(table.shape[1:], self.samples)
            self.bands[key].add(table)
        answers = np.concatenate([outcomes.last, outcomes.catch[..., None]], axis=-1)
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = answers / answers[:, :1]
            # The baseline's own answer is its change from the start.
            logs = np.log(np.concatenate([answers[:, :1], ratios[:, 1:]], axis=1))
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
