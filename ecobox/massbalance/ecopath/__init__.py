"""Ecopath's mass balance, on arrays.

`steady_state` is the entry point. It turns a model into arrays (`inputs`, `stanzas`), writes the
master equations (`equations`), and solves them (`solver`) or explains why it cannot (`unsolvable`).
It then adds `detritus` and `trophic_levels`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
