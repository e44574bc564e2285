from . import equilibrium_equations as equilibrium_equations, rows as rows
from .compilation import announcing_compilation as announcing_compilation
from .data_structures import (
    CEILING as CEILING,
    FLOOR as FLOOR,
    FORCING as FORCING,
    GROUP as GROUP,
    LINK as LINK,
    MULTI_STANZA as MULTI_STANZA,
    POWER_TERMS as POWER_TERMS,
    STANZA as STANZA,
    Cohorts as Cohorts,
    History as History,
    Period as Period,
    Records as Records,
    Schedule as Schedule,
    Solver as Solver,
    WebParameters as WebParameters,
)
from .solver_setup import TOLERANCE as TOLERANCE, build_solver as build_solver
from .time_loop import advance as advance
