"""Run one scenario through time. Start reading at `simulate.py`, which shows the four steps.

1. Resolve the scenario: `changes/timeline.py`.
2. Build the arrays: `arrays.py`, from `parameters.py`, `cohorts.py` and `changes/`.
3. Run the engine: `integration.py`.
4. Wrap the results: `results.py`, from `totals.py`, `events.py` and `stability.py`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
