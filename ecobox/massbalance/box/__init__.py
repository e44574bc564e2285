"""Pauly's (1981) box method: a food web from catches, mortalities and lists of prey.

`balance` is the entry point. `flows` solves the boxes, `ecopath_model` restates them as an Ecopath
model, and `results` has the table of boxes and the checks of ration and conversion efficiency.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
