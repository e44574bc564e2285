"""The live page. It turns a page's fields into calls of the library, and results into HTML."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
