"""Time repair and network analysis on published models: python -m tests.benchmarks.repair"""

import time
import warnings

import ecobox
from tests.support import CORPUS, noisy


def time_call(action):
    start = time.perf_counter()
    return action(), time.perf_counter() - start


def compute_tables(network):
    names = (
        "statistics",
        "keystoneness",
        "prey_overlap",
        "predator_overlap",
        "cycles",
        "positions",
    )
    return [getattr(network, name) for name in names]


def main():
    warnings.simplefilter("ignore", ecobox.EcoboxWarning)
    for name in ("rpath/mid_atlantic_unbalanced/model", "ecobase/gulf-of-mexico"):
        result, seconds = time_call(lambda path=CORPUS / name: ecobox.repair(ecobox.load(path)))
        print(f"{name}: {seconds:.1f} s, cost {result.cost:.1f}")
    times, analyses = [], []
    for seed, path in enumerate(sorted(CORPUS.glob("ecobase/*/"))):
        model = noisy(ecobox.load(path), seed)[0]
        times.append(time_call(lambda model=model: ecobox.repair(model))[1])
        web = ecobox.balance(ecobox.load(path))
        analyses.append(time_call(lambda web=web: compute_tables(ecobox.network(web)))[1])
    print(f"Every network table: slowest {max(analyses):.2f} s")
    print(f"With noise: median {sorted(times)[len(times) // 2]:.2f} s, slowest {max(times):.1f} s")


if __name__ == "__main__":
    main()
