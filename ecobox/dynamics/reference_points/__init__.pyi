from .msy import (
    ALL_FLEETS as ALL_FLEETS,
    DEPLETED as DEPLETED,
    ReferencePoints as ReferencePoints,
    msy as msy,
)
from .pope_approximation import PopeApproximation as PopeApproximation
