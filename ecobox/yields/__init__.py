"""The yield models of Pauly (1981), which need no food web.

- `pope` and `PopeSystem`: the total yield of interacting species.
- `Schaefer`, `Fox`, `Asymptotic` and `fit_curves`: equilibrium catch against fishing effort.
- `economics`: maximum economic yield and the open-access equilibrium.
- `competition`, `logistic_competition`, `predator_prey` and `larkin`: two species through time.

Examples
--------
>>> system = ecobox.yields.pope(a=100, b=50, d=50, e=25, c1=10, c2=25)
>>> round(system.optimum.msy, 1)
145.7
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
