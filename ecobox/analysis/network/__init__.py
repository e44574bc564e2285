"""System statistics and network indices. The entry point is `network`.

A single number for the whole food web belongs in `indices`, unless it is one of EwE's summary
statistics. A table has a module that is named for it, and a property in `Network`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
