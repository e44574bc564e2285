from .display_table import (
    Cell as Cell,
    DisplayTable as DisplayTable,
    Section as Section,
    cut_list as cut_list,
    format_table as format_table,
)
from .ensemble_tables import ensemble_sections as ensemble_sections
from .estimator_tables import (
    describe_all_methods as describe_all_methods,
    describe_method as describe_method,
    format_inputs as format_inputs,
)
from .finding_sentences import count_findings as count_findings, summarise_notes as summarise_notes
from .fit_tables import fit_sections as fit_sections
from .headings import find_fishery_units as find_fishery_units
from .network_tables import statistics_table as statistics_table
from .reference_point_tables import reference_point_sections as reference_point_sections
from .repair_tables import (
    describe_repair as describe_repair,
    largest_changes as largest_changes,
    repair_cautions as repair_cautions,
    repair_table as repair_table,
)
from .scenario_sentences import (
    ScenarioSummary as ScenarioSummary,
    baseline_cautions as baseline_cautions,
    describe_dynamics as describe_dynamics,
    describe_outcome as describe_outcome,
    summarise_scenarios as summarise_scenarios,
)
from .scenario_tables import OUTCOME_RULE as OUTCOME_RULE, scenario_sections as scenario_sections
from .web_tables import format_box_flows as format_box_flows, main_table as main_table
from .yield_tables import YieldSummary as YieldSummary, summarise_study as summarise_study
