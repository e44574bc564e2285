"""Time samples, reference points and fits: python -m tests.benchmarks.advice"""

import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import ecobox
from ecobox.dynamics.ensemble.samplers import sample_by_markov_chain
from ecobox.dynamics.ensemble.scenario_runs import run_samples
from ecobox.dynamics.ensemble.uncertain_inputs import UncertainInputs
from ecobox.dynamics.ensemble.workers import Workers
from ecobox.massbalance.foodweb import get_solved
from tests.benchmarks.dynamics import BERING, doubled, rpath_run
from tests.benchmarks.timing import median_seconds, whole_process
from tests.support import CORPUS


def samples_beside_rpath(web):
    """Simulation alone: from the samples to each one's yearly biomass, on two started cores."""
    inputs, workers = UncertainInputs(get_solved(web)), Workers(2)
    seeds = [(inputs, np.random.SeedSequence(n)) for n in range(4)]
    deviates = np.hstack([chunk.deviates for chunk in workers.map(sample_by_markov_chain, seeds)])
    tasks = [
        (inputs, part, {"": doubled()}, ["biomass"]) for part in np.split(deviates, 40, axis=1)
    ]
    rounds = [
        (median_seconds(lambda: list(workers.map(run_samples, tasks)), 1), rpath_run(BERING))
        for _ in range(3)
    ]
    ours = min(seconds for seconds, _ in rounds)
    print(f"1,000 samples of 100 years: {ours:.2f} s")
    if rounds[0][1]:
        theirs = 1000 * min(seconds for _, seconds in rounds)
        print(f"  Rpath, 1,000 times one run: {theirs:.0f} s, {theirs / ours:.0f} times")


def main(folder):
    web = ecobox.balance(ecobox.load(BERING))
    start = time.perf_counter()
    ensemble = ecobox.sample(web)
    print(f"Drawing: {time.perf_counter() - start:.1f} s. {ensemble}")
    samples_beside_rpath(web)
    ecobox.save(doubled().replace(model=BERING), folder / "doubled.toml")
    for samples in (1000, 10_000):
        options = ("--samples", samples, "--format", "csv", "--workers", 1)
        result = whole_process("simulate", folder / "doubled.toml", *options, repeats=0)
        print(f"ecobox simulate, {samples:,} samples in one process:", result)
    for command, path in (
        ("msy", BERING),
        ("msy", CORPUS / "ecobase" / "north-sea"),
        ("fit", CORPUS / "access" / "Anchovy Bay Spatial.ewemdb"),
        ("fit", CORPUS / "access" / "Georgia_Strait.EwEmdb"),
    ):
        print(
            f"ecobox {command}, {path.relative_to(CORPUS)}:",
            whole_process(command, path, repeats=0),
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", ecobox.EcoboxWarning)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
