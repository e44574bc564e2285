"""One module for each tab of the page, with the functions that answer its actions.

Every action takes the store of states, the state that the page is showing, and the fields that the
page sent. It returns a `Reply`, or raises an `EcoboxError` that the page shows as a message.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
