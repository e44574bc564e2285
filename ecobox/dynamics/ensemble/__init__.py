"""Monte Carlo samples of a food web and of its scenarios. The entry point is `sample`."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
