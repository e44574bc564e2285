"""Time the optimum of large Pope systems: python -m tests.benchmarks.yields"""

import numpy as np

from ecobox.yields import PopeSystem
from tests.benchmarks.timing import median_seconds


def main(count=50):
    for kind, strength in (("weak", 0.02), ("moderate", 0.08), ("strong", 0.15), ("rival", 0.5)):
        times, proven, unbounded = [], 0, 0
        for seed in range(10):
            random = np.random.default_rng(seed)
            a, b = random.uniform(10, 200, count), random.uniform(10, 100, count)
            c = random.normal(0, strength, (count, count)) * np.sqrt(np.outer(b, b))
            c = (-abs(c) if kind == "rival" else c) * (1 - np.eye(count))
            times.append(median_seconds(lambda given=(a, b, c): PopeSystem(*given).optimum, 1))
            optimum = PopeSystem(a, b, c).optimum
            proven, unbounded = proven + optimum.is_proven, unbounded + np.isinf(optimum.msy)
        print(
            f"{count} species, {kind} (sd {strength}): median {np.median(times):.3f} s, slowest "
            f"{max(times):.3f} s; of 10, {proven} proven and {unbounded} without a maximum"
        )


if __name__ == "__main__":
    main()
