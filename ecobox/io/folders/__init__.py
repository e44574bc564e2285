"""Find the files that make up one model, in a folder or among the sheets of a workbook.

Each format's package recognises its own files. This package decides which of them belong together.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
