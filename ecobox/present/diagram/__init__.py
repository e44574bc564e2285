"""The flow diagram of a food web.

`picture` is the entry point. `selection` chooses the flows, `boxes` sizes the boxes, `layout`
places them and `arrows` routes the arrows. `drawing` adds the axis and the `legend`, and puts
everything on a `canvas` for Graphviz to render.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
