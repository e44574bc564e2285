"""Two interacting species through time, with fishing (Pauly 1981)."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
