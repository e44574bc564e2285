"""Plots, in one style.

`plot` chooses the drawing for a result, and `style` and `panels` are shared. Each other module
draws the results of the part of ecobox that it is named for.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
