"""Ecopath-style food-web models: build, balance and draw them.

model = ecobox.load("bay.toml")
web = ecobox.balance(model)
ecobox.diagram(web).save("bay.svg")
"""

from typing import TYPE_CHECKING

from ecobox.errors import EcoboxError, EcoboxWarning, InputWarning, RangeWarning
from ecobox.lazy import lazily

if TYPE_CHECKING:
    from ecobox import estimators, yields
    from ecobox.analysis.checks import check
    from ecobox.analysis.merging import merge
    from ecobox.analysis.network import Network, network
    from ecobox.analysis.repair import Repair, repair
    from ecobox.io.data_files import load_data
    from ecobox.io.examples import example_path
    from ecobox.io.formats import load
    from ecobox.io.saving import save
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
    "Network",
    "Plot",
    "RangeWarning",
    "Repair",
    "Stanzas",
    "Value",
    "balance",
    "check",
    "diagram",
    "estimators",
    "example_path",
    "load",
    "load_data",
    "merge",
    "network",
    "plot",
    "repair",
    "save",
    "to_ecopath",
    "write_report",
    "yields",
]

if not TYPE_CHECKING:
    __getattr__, __dir__ = lazily(
        globals(),
        {
            "analysis.checks": ("check",),
            "analysis.merging": ("merge",),
            "analysis.network": ("Network", "network"),
            "analysis.repair": ("Repair", "repair"),
            "estimators": (),
            "io.data_files": ("load_data",),
            "io.examples": ("example_path",),
            "io.formats": ("load",),
            "io.saving": ("save",),
            "massbalance.foodweb": ("FoodWeb",),
            "massbalance.methods": ("balance", "to_ecopath"),
            "model.model": ("Model",),
            "model.parts": ("Fleet", "Group", "Stanzas"),
            "model.value": ("Value",),
            "present.diagram.picture": ("Diagram", "diagram"),
            "present.plots.plot": ("Plot", "plot"),
            "present.report": ("write_report",),
            "yields": (),
        },
    )
