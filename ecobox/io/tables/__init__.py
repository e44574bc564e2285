"""Read tables as people save them, and write tables for them.

Encodings, separators, header rows, numbers and dates are guessed only here. A file is read as
`text`, split into `sheets`, and becomes a `table` once its header row is found.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
