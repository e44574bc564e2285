from .behaviour import (
    PRESETS as PRESETS,
    Behaviour as Behaviour,
    Dynamics as Dynamics,
    GroupBehaviour as GroupBehaviour,
)
from .changes import (
    CHANGE_TARGETS as CHANGE_TARGETS,
    EMPTY_CHANGE as EMPTY_CHANGE,
    Change as Change,
)
from .consistency import name_part as name_part
from .diets import (
    MAX_NEGATIVE as MAX_NEGATIVE,
    SUM_TOLERANCE as SUM_TOLERANCE,
    diet_import as diet_import,
    diet_in_percent as diet_in_percent,
    diet_sum as diet_sum,
    find_negative_proportions as find_negative_proportions,
    intended_sum as intended_sum,
    name_food as name_food,
    remove_negative_proportions as remove_negative_proportions,
)
from .estimated import EstimatedValue as EstimatedValue, call_estimator as call_estimator
from .fields import (
    PEDIGREE_INPUTS as PEDIGREE_INPUTS,
    find_repeats as find_repeats,
    format_key as format_key,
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
    describe_negative_diets as describe_negative_diets,
    describe_size as describe_size,
    duplicate_name_problem as duplicate_name_problem,
    fleet_labels as fleet_labels,
    get_origin as get_origin,
    has_respiration as has_respiration,
    is_qb_solved as is_qb_solved,
    refuse_too_many as refuse_too_many,
    set_origin as set_origin,
    to_ecopath_inputs as to_ecopath_inputs,
)
from .observations import (
    FLEET_TYPES as FLEET_TYPES,
    FORCING_TYPES as FORCING_TYPES,
    OBSERVED_TYPES as OBSERVED_TYPES,
    SERIES_COLUMNS as SERIES_COLUMNS,
    SERIES_TYPES as SERIES_TYPES,
    series_to_change as series_to_change,
    tidy_series as tidy_series,
)
from .parts import (
    Fleet as Fleet,
    Group as Group,
    Stanzas as Stanzas,
    biomass_leader as biomass_leader,
    find_absent_groups as find_absent_groups,
    qb_leader as qb_leader,
    stanza_names as stanza_names,
)
from .rates import (
    DEFAULT_FLEET as DEFAULT_FLEET,
    DerivedValue as DerivedValue,
    Rates as Rates,
    add_landings as add_landings,
    derive_rates as derive_rates,
    find_rate_conflicts as find_rate_conflicts,
    fleet_catches as fleet_catches,
    gives_rates as gives_rates,
)
from .record import Record as Record, stated_fields as stated_fields
from .scenario import (
    BASELINE as BASELINE,
    Scenario as Scenario,
    get_scenario_origin as get_scenario_origin,
    label_change as label_change,
    label_changes as label_changes,
    parse_changes as parse_changes,
    set_scenario_origin as set_scenario_origin,
)
from .series import Series as Series, points_to_series as points_to_series
from .value import Value as Value, is_number as is_number
