from .results import Optimum as Optimum, Ray as Ray, Reach as Reach
from .system import PopeSystem as PopeSystem, get_surface as get_surface, pope as pope
