"""The explorer: an interactive page in the browser, served from this computer.

The page's script, in `static`, posts a form's fields to `server`. From there `actions` calls a
function of one of the `tabs`, which uses the library and replies with HTML from `templates`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
