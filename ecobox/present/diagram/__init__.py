"""The box diagram: choose the flows, size the boxes, place them, and have Graphviz draw it."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
