"""Equilibrium yields and reference points of a food web. The entry point is `msy`."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
