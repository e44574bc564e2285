"""Pope's (1979) model of the yield from interacting species. The entry point is `pope`."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
