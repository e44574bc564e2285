from .fishing import Fishing as Fishing, apply_fishing as apply_fishing
from .forcing import apply_forcing as apply_forcing
from .targets import (
    describe_unknown_name as describe_unknown_name,
    find_change_problems as find_change_problems,
)
from .timeline import Setting as Setting, Timeline as Timeline, resolve_scenario as resolve_scenario
