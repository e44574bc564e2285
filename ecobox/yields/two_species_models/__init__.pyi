from .equations import (
    competition as competition,
    larkin as larkin,
    logistic_competition as logistic_competition,
    predator_prey as predator_prey,
)
from .system import Trajectory as Trajectory, TwoSpecies as TwoSpecies
