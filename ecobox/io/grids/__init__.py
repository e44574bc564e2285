"""Read and write EwE's grids (Basic input, Diet composition...), as CSV files or a workbook.

A grid's *role* is its key in `layout.GRIDS`, such as "basic" or "diet".
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
