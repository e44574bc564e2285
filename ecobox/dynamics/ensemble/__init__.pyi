from .sample import Ensemble as Ensemble, sample as sample
