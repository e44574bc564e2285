"""One module for each command. The docstring of a command's function is its `--help` text.

The program imports every command when it starts. So a command reaches the library through the lazy
packages, or imports inside a function, and does not load pandas or numba until it needs them.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
