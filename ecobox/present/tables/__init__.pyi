from .account_tables import build_account_sections as build_account_sections
from .display_table import (
    Cell as Cell,
    DisplayTable as DisplayTable,
    Section as Section,
    cut_list as cut_list,
    format_table as format_table,
)
from .ensemble_tables import build_ensemble_sections as build_ensemble_sections
from .estimator_tables import (
    describe_all_methods as describe_all_methods,
    describe_method as describe_method,
    format_inputs as format_inputs,
)
from .finding_sentences import count_findings as count_findings, summarise_notes as summarise_notes
from .fit_tables import build_fit_sections as build_fit_sections
from .headings import find_fishery_units as find_fishery_units
from .network_tables import format_statistics as format_statistics
from .reference_point_tables import build_reference_point_sections as build_reference_point_sections
from .repair_tables import (
    describe_repair as describe_repair,
    format_repair as format_repair,
    list_repair_cautions as list_repair_cautions,
    select_largest_changes as select_largest_changes,
)
from .scenario_sentences import (
    ScenarioSummary as ScenarioSummary,
    describe_dynamics as describe_dynamics,
    describe_outcome as describe_outcome,
    list_baseline_cautions as list_baseline_cautions,
    summarise_scenarios as summarise_scenarios,
)
from .scenario_tables import (
    OUTCOME_RULE as OUTCOME_RULE,
    build_scenario_sections as build_scenario_sections,
)
from .web_tables import format_box_flows as format_box_flows, format_main_table as format_main_table
from .yield_tables import YieldSummary as YieldSummary, summarise_study as summarise_study
