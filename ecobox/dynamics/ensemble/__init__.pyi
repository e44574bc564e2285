from .results import Ensemble as Ensemble
from .sample import sample as sample
