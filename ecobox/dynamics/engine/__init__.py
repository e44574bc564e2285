"""The compiled part: it knows arrays, and nothing of models or names.

The state is the logarithm of each biomass relative to the balanced web's. So no biomass can be
negative, and one tolerance is a relative one for every group.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
