"""Yield theory from Pauly 1981: Pope's surfaces, catch and effort, economics, and two species."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
