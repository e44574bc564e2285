from .compiling import announcing_compilation as announcing_compilation
from .layout import (
    BIOMASS_SHARE as BIOMASS_SHARE,
    CEILING as CEILING,
    DRIVER as DRIVER,
    FLOOR as FLOOR,
    GROUP as GROUP,
    GROWTH as GROWTH,
    INFLOW as INFLOW,
    LINK as LINK,
    PER_BIOMASS as PER_BIOMASS,
    POWER_TERMS as POWER_TERMS,
    ROWS as ROWS,
    SEARCH as SEARCH,
    SPECIES as SPECIES,
    STAGE as STAGE,
    TIME as TIME,
    Cohorts as Cohorts,
    History as History,
    Period as Period,
    Records as Records,
    Schedule as Schedule,
    Solver as Solver,
    Web as Web,
)
from .loop import advance as advance
from .solver_memory import TOLERANCE as TOLERANCE, solver_for as solver_for
from .steady import (
    AT_TURN as AT_TURN,
    FEEDING_TIME as FEEDING_TIME,
    MEAN as MEAN,
    PER_RECRUIT as PER_RECRUIT,
    SEARCH_PER_RECRUIT as SEARCH_PER_RECRUIT,
    SIZE as SIZE,
    WORK_ROWS as WORK_ROWS,
    residuals as residuals,
)
