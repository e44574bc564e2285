from .system import (
    Optimum as Optimum,
    PopeSystem as PopeSystem,
    Ray as Ray,
    Reach as Reach,
    get_surface as get_surface,
    pope as pope,
)
