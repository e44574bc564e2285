from .behaviour import (
    PRESETS as PRESETS,
    Behaviour as Behaviour,
    Dynamics as Dynamics,
    GroupBehaviour as GroupBehaviour,
)
from .changes import LEVERS as LEVERS, Change as Change
from .consistency import name_part as name_part
from .diets import (
    EXACT_WITHIN as EXACT_WITHIN,
    diet_import as diet_import,
    diet_in_percent as diet_in_percent,
    diet_sum as diet_sum,
    whole_of_shares as whole_of_shares,
)
from .estimated import EstimatedValue as EstimatedValue, call_estimator as call_estimator
from .fields import (
    GRADED_INPUTS as GRADED_INPUTS,
    find_repeats as find_repeats,
    key_title as key_title,
)
from .missing_inputs import (
    QB_NOT_SOLVABLE as QB_NOT_SOLVABLE,
    find_missing_inputs as find_missing_inputs,
)
from .model import (
    SECTIONS as SECTIONS,
    Model as Model,
    Origin as Origin,
    build_model as build_model,
    describe_size as describe_size,
    duplicate_name_problem as duplicate_name_problem,
    fleet_labels as fleet_labels,
    get_origin as get_origin,
    has_respiration as has_respiration,
    qb_is_solved as qb_is_solved,
    refuse_too_many as refuse_too_many,
    set_origin as set_origin,
    to_ecopath_inputs as to_ecopath_inputs,
)
from .observations import (
    BY_FLEET as BY_FLEET,
    COLUMNS as COLUMNS,
    DRIVERS as DRIVERS,
    OBSERVED as OBSERVED,
    TYPES as TYPES,
    series_to_change as series_to_change,
    tidy_series as tidy_series,
)
from .parts import (
    Fleet as Fleet,
    Group as Group,
    Stanzas as Stanzas,
    biomass_leader as biomass_leader,
    qb_leader as qb_leader,
    stanza_names as stanza_names,
)
from .rates import (
    FISHERY as FISHERY,
    DerivedValue as DerivedValue,
    Rates as Rates,
    add_landings as add_landings,
    derive_rates as derive_rates,
    find_rate_conflicts as find_rate_conflicts,
    fleet_catches as fleet_catches,
    states_rates as states_rates,
)
from .record import Record as Record, stated_fields as stated_fields
from .scenario import (
    BASELINE as BASELINE,
    Scenario as Scenario,
    get_scenario_origin as get_scenario_origin,
    name_change as name_change,
    named_changes as named_changes,
    parse_changes as parse_changes,
    set_scenario_origin as set_scenario_origin,
)
from .series import Series as Series, points_to_series as points_to_series
from .value import Value as Value, is_number as is_number
