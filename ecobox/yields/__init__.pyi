from .curve_fits import fit_curves as fit_curves
from .curves import Asymptotic as Asymptotic, Fox as Fox, Schaefer as Schaefer
from .fishery_economics import economics as economics
from .pope_system import PopeSystem as PopeSystem, pope as pope
from .two_species_models import (
    competition as competition,
    larkin as larkin,
    logistic_competition as logistic_competition,
    predator_prey as predator_prey,
)
