from .msy import msy as msy
from .pope_approximation import PopeApproximation as PopeApproximation
from .results import (
    ALL_FLEETS as ALL_FLEETS,
    DEPLETED as DEPLETED,
    ReferencePoints as ReferencePoints,
)
