"""Yield theory from Pauly 1981: Pope's surfaces, catch and effort, economics, and two species."""

from typing import TYPE_CHECKING

from ecobox.lazy import lazily

if TYPE_CHECKING:
    from ecobox.yields.curve_fits import fit_curves
    from ecobox.yields.curves import Asymptotic, Fox, Schaefer
    from ecobox.yields.fishery_economics import economics
    from ecobox.yields.pope_system import PopeSystem, pope
    from ecobox.yields.two_species_models import (
        competition,
        larkin,
        logistic_competition,
        predator_prey,
    )

__all__ = [
    "Asymptotic",
    "Fox",
    "PopeSystem",
    "Schaefer",
    "competition",
    "economics",
    "fit_curves",
    "larkin",
    "logistic_competition",
    "pope",
    "predator_prey",
]

if not TYPE_CHECKING:
    __getattr__, __dir__ = lazily(
        globals(),
        {
            "curve_fits": ("fit_curves",),
            "curves": ("Asymptotic", "Fox", "Schaefer"),
            "fishery_economics": ("economics",),
            "pope_system": ("PopeSystem", "pope"),
            "two_species_models": (
                "competition",
                "larkin",
                "logistic_competition",
                "predator_prey",
            ),
        },
    )
