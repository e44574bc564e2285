"""Apply a scenario's changes to a food web. `ecobox/model/changes.py` declares their keys.

A new kind of change is applied in `fishing.py` or in `forcing.py`. If only some groups can take
it, say which in `targets.py`. `timeline.py` works out when any change is in force.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
