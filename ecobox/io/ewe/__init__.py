"""The files of Ecopath with Ecosim (EwE): databases, .eiixml, EcoBase XML and time series."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
