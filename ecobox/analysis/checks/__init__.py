"""Find what is wrong with a food web, and suggest remedies. The entry point is `check`."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
