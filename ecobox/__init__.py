"""Ecopath-style food-web models: build, balance and draw them, and run scenarios.

model = ecobox.load("bay.toml")
web = ecobox.balance(model)
ecobox.diagram(web).save("bay.svg")
"""

import lazy_loader

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
