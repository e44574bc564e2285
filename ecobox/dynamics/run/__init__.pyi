from .initial_state import start_of as start_of
from .parameters import by_group as by_group, sizes_of as sizes_of, unsized as unsized
from .run_state import RunState as RunState, prepare_run as prepare_run, run_through as run_through
from .simulate import (
    Run as Run,
    require_scenario as require_scenario,
    run_of as run_of,
    simulate as simulate,
)
from .stability import disturbed as disturbed, grows_in as grows_in
from .targets import misfits as misfits
from .timeline import timeline_of as timeline_of
from .totals import RunTotals as RunTotals, costs_of as costs_of
