from .box import PERCENT_PER_DAY as PERCENT_PER_DAY, check_box_ranges as check_box_ranges
from .detritus_order import find_order_fault as find_order_fault
from .ecopath import (
    UNASSIMILATED as UNASSIMILATED,
    Solution as Solution,
    SteadyState as SteadyState,
    build_inputs as build_inputs,
    compute_flows as compute_flows,
    largest_departure as largest_departure,
    omnivory as omnivory,
    plus_group_month as plus_group_month,
    solve_steady_state as solve_steady_state,
    stanza_shares as stanza_shares,
    sums_by_stanza as sums_by_stanza,
    trophic_levels as trophic_levels,
    weight_at as weight_at,
)
from .foodweb import (
    FoodWeb as FoodWeb,
    SolvedWeb as SolvedWeb,
    get_solved as get_solved,
    judge_balance as judge_balance,
    require_web as require_web,
)
from .imbalances import (
    ROUNDING as ROUNDING,
    find_ee_above_one as find_ee_above_one,
    find_imbalances as find_imbalances,
    find_negative_respiration as find_negative_respiration,
    find_stanza_deficits as find_stanza_deficits,
)
from .methods import balance as balance, to_ecopath as to_ecopath
from .origins import find_annotated_values as find_annotated_values
