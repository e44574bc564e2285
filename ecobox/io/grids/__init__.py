"""Read and write EwE's grids (Basic input, Diet composition...), as CSV files or a workbook."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
