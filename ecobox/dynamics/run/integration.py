"""Step 3: run the engine to the end of the scenario."""

from typing import Any

import numpy as np

from ecobox.dynamics.engine import advance, announcing_compilation
from ecobox.dynamics.run.run_state import RunState
from ecobox.errors import EcoboxError, Problem
from ecobox.model import name_part


def integrate(state: RunState, earlier: RunState | None = None) -> None:
    """Run every month of the scenario, and fill `state.history`.

    With `earlier`, a finished run of the first years, continue from where that run ended.
    """
    month = _copy_progress(earlier, state) if earlier else 0
    arrays = state.web, state.cohorts, state.solver, state.schedule, state.history
    with announcing_compilation():
        while month < len(state.schedule.period_of):
            month, can_continue = advance(*arrays, month)
            if not can_continue:
                fastest = np.argmax(np.nan_to_num(np.abs(state.solver.slopes[0]), nan=np.inf))
                text = (
                    f"in year {state.scenario.start_year + month // 12} its biomass changes too "
                    "fast for the solver. Reduce the forcing on this group, or the vulnerabilities "
                    "of its links to predators and prey."
                )
                name = state.solved.state.inputs.names[fastest]
                raise EcoboxError(Problem(text, name_part("group", name)))


def _copy_progress(earlier: RunState, state: RunState) -> int:
    """Copy the results and the final state of `earlier`, and return its number of months."""
    state.web.table[:] = earlier.web.table
    sources: list[Any] = [*earlier.cohorts, *earlier.solver, *earlier.history]
    targets: list[Any] = [*state.cohorts, *state.solver, *state.history]
    for source, target in zip(sources, targets, strict=True):
        target[: len(source)] = source
    return len(earlier.schedule.period_of)
