"""Read and write whole files, whatever their format, and never lose one.

`writing` changes a set of files whole or not at all. `backups` keeps what would be lost.
`results_folder` knows which files of a folder are results, with the help of `result_recognition`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
