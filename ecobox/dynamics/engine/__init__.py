"""The compiled Ecosim equations and their solver. It knows arrays, and nothing of models or names.

The equations are in `foraging_arena`, `derivatives`, `monthly_updates` and `equilibrium_equations`.
`time_loop` integrates them, with `runge_kutta` and `jacobian`.

"Relative" always means relative to the Ecopath baseline. The state is the logarithm of each
relative biomass. So no biomass can be negative, and one tolerance is a relative tolerance for every
group.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
