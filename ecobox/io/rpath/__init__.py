"""Read an Rpath model from a set of CSV files or a data file of R, and write the CSV files.

A file's *role* is its key in `layout.HEADERS`: "model", "diet", "pedigree", "stanza_groups" or
"stanzas".
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
