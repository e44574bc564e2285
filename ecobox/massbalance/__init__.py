"""Solve a `Model`, and give the result as a `FoodWeb`.

`methods` has `balance`, which chooses between the two methods, `ecopath` and `box`. `foodweb` has
the result and its tables, with `graph` and `origins` for two larger views of it. `imbalances` finds
the groups that are out of balance, and `input_warnings` finds the doubtful inputs.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
