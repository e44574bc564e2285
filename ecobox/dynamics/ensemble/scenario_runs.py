"""Run the scenarios on some samples, and keep the few results that an ensemble needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Flags, Floats
from ecobox.dynamics.ensemble.uncertain_inputs import UncertainInputs
from ecobox.dynamics.run import RunTotals, build_arrays, integrate, resolve_scenario
from ecobox.errors import EcoboxError
from ecobox.model import Scenario

# This keeps a run within about 1e-4, which is far less than the error of any quantile.
_TOLERANCE = 3e-5


@dataclass(frozen=True)
class Outcomes:
    """The results of the samples that `could_run`.

    `tables` has an array of sample × year × column for each scenario and table. `lowest` and `last`
    are sample × scenario × group: the lowest relative biomass in any month, and the mean in the
    last year. `catch` is the total catch in the last year, as sample × scenario.
    """

    could_run: Flags
    tables: dict[tuple[str, str], Floats]
    lowest: Floats
    last: Floats
    catch: Floats


def run_samples(
    inputs: UncertainInputs, deviates: Floats, runs: Mapping[str, Scenario], tables: Sequence[str]
) -> Outcomes:
    """Run every scenario on each sample, by the steps of `simulate` but without its tables."""
    kept: dict[tuple[str, str], list[Floats]] = {(name, t): [] for name in runs for t in tables}
    could_run, lowest, last, catch = [], [], [], []
    timelines = {name: resolve_scenario(inputs.solved, one) for name, one in runs.items()}
    for solved in inputs.build_webs(deviates, with_levels="totals" in tables):
        try:
            states = {name: build_arrays(solved, timeline) for name, timeline in timelines.items()}
            for state in states.values():
                state.solver.control["tolerance"] = _TOLERANCE
                integrate(state)
        except EcoboxError:
            could_run.append(False)
            continue
        could_run.append(True)
        results = {name: RunTotals(state) for name, state in states.items()}
        for (name, table), rows in kept.items():
            rows.append(getattr(results[name], table).astype(np.float32))
        lowest.append([state.history.biomass.min(axis=0) for state in states.values()])
        last.append([state.history.mean_biomass[-12:].mean(axis=0) for state in states.values()])
        catch.append([one.last_catch for one in results.values()])
    arrays = {key: np.array(rows) for key, rows in kept.items()}
    return Outcomes(np.array(could_run), arrays, np.array(lowest), np.array(last), np.array(catch))
