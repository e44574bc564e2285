"""Running the scenarios on some draws, and the little that is sent back of each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Flags, Floats
from ecobox.dynamics.ensemble.inputs import UncertainInputs
from ecobox.dynamics.run import RunTotals, prepare_run, run_through, timeline_of
from ecobox.errors import EcoboxError
from ecobox.model import Scenario

# A run stays within about 1e-4, and no band is known nearly so well.
_TOLERANCE = 3e-5


@dataclass(frozen=True)
class Outcomes:
    """For the draws that `could_run`. `tables` are by scenario and table: draw × year × column.

    The rest are draw × scenario × group: the lowest relative biomass in any month, and its mean in
    the last year. `catch` is the total in that year.
    """

    could_run: Flags
    tables: dict[tuple[str, str], Floats]
    lowest: Floats
    last: Floats
    catch: Floats


def outcomes_of(
    inputs: UncertainInputs, deviates: Floats, runs: Mapping[str, Scenario], tables: Sequence[str]
) -> Outcomes:
    kept: dict[tuple[str, str], list[Floats]] = {(name, t): [] for name in runs for t in tables}
    could_run, lowest, last, catch = [], [], [], []
    timelines = {name: timeline_of(inputs.solved, one, []) for name, one in runs.items()}
    for member in inputs.members(deviates, with_levels="totals" in tables):
        try:
            results = {
                name: RunTotals(member, prepare_run(member, one, [], timelines[name]))
                for name, one in runs.items()
            }
            for amounts in results.values():
                amounts.course.solver.control["tolerance"] = _TOLERANCE
                run_through(amounts.course, member)
        except EcoboxError:
            could_run.append(False)
            continue
        could_run.append(True)
        for (name, table), rows in kept.items():
            rows.append(getattr(results[name], table).astype(np.float32))
        lowest.append([one.course.history.biomass.min(axis=0) for one in results.values()])
        last.append(
            [one.course.history.mean_biomass[-12:].mean(axis=0) for one in results.values()]
        )
        catch.append([one.last_catch for one in results.values()])
    arrays = {key: np.array(rows) for key, rows in kept.items()}
    return Outcomes(np.array(could_run), arrays, np.array(lowest), np.array(last), np.array(catch))
