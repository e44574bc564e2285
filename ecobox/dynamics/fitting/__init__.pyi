from .fit import fit as fit
from .results import Fit as Fit
