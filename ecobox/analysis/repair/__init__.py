"""Find the balanced model nearest to a given one. The entry point is `repair`."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
