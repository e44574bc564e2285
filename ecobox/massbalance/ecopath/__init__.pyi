from .inputs import build_inputs as build_inputs
from .solver import Solution as Solution
from .stanzas import (
    largest_departure as largest_departure,
    plus_group_month as plus_group_month,
    stanza_shares as stanza_shares,
    sums_by_stanza as sums_by_stanza,
    weight_at as weight_at,
)
from .steady_state import (
    UNASSIMILATED as UNASSIMILATED,
    SteadyState as SteadyState,
    compute_flows as compute_flows,
    solve_steady_state as solve_steady_state,
)
from .trophic_levels import omnivory as omnivory, trophic_levels as trophic_levels
