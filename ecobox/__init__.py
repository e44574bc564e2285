"""Ecopath-style food-web models: build, balance and draw them.

model = ecobox.load("bay.toml")
web = ecobox.balance(model)
ecobox.diagram(web).save("bay.svg")
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ecobox.errors import EcoboxError, EcoboxWarning, InputWarning, RangeWarning

if TYPE_CHECKING:
    from ecobox import estimators
    from ecobox.io.examples import example_path
    from ecobox.io.formats import load, save
    from ecobox.massbalance.foodweb import FoodWeb
    from ecobox.massbalance.methods import balance, to_ecopath
    from ecobox.model.model import Model
    from ecobox.model.parts import Fleet, Group, Stanzas
    from ecobox.model.value import Value
    from ecobox.present.diagram.picture import Diagram, diagram
    from ecobox.present.plots.plot import Plot, plot
    from ecobox.present.report import write_report

__all__ = [
    "Diagram",
    "EcoboxError",
    "EcoboxWarning",
    "Fleet",
    "FoodWeb",
    "Group",
    "InputWarning",
    "Model",
    "Plot",
    "RangeWarning",
    "Stanzas",
    "Value",
    "balance",
    "diagram",
    "estimators",
    "example_path",
    "load",
    "plot",
    "save",
    "to_ecopath",
    "write_report",
]

# Each is imported when first used, so that a command pays only for what it needs.
_NAMES_BY_MODULE = {
    "io.examples": ("example_path",),
    "io.formats": ("load", "save"),
    "massbalance.methods": ("balance", "to_ecopath"),
    "massbalance.foodweb": ("FoodWeb",),
    "model.model": ("Model",),
    "model.parts": ("Fleet", "Group", "Stanzas"),
    "model.value": ("Value",),
    "present.diagram.picture": ("Diagram", "diagram"),
    "present.plots.plot": ("Plot", "plot"),
    "present.report": ("write_report",),
}
_PUBLIC_PACKAGES = ("estimators",)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _PUBLIC_PACKAGES:
            return import_module(f"ecobox.{name}")
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                globals()[name] = getattr(import_module(f"ecobox.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'ecobox' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
