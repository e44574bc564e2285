from .arrays import build_arrays as build_arrays, prepare_run as prepare_run
from .changes import (
    describe_unknown_name as describe_unknown_name,
    find_change_problems as find_change_problems,
    resolve_scenario as resolve_scenario,
)
from .initial_state import (
    find_unknown_biomass as find_unknown_biomass,
    get_biomass_scale as get_biomass_scale,
    prepare_baseline as prepare_baseline,
)
from .integration import integrate as integrate
from .parameters import expand_to_stanzas as expand_to_stanzas
from .results import Run as Run
from .run_state import RunState as RunState
from .simulate import (
    require_scenario as require_scenario,
    run_scenario as run_scenario,
    simulate as simulate,
)
from .stability import find_growing_gaps as find_growing_gaps, run_disturbed as run_disturbed
from .tables import YEARLY_TABLES as YEARLY_TABLES
from .totals import RunTotals as RunTotals, fleet_costs as fleet_costs
