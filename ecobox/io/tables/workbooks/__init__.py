"""Read workbooks (.xlsx, .xlsm, .xls and .ods) as plain cells, and write .xlsx.

`file_types` picks the reader for a file. Each reader puts its cells into a `SheetCells`, which
enforces the limits, so that the same workbook gives the same text in every format.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
