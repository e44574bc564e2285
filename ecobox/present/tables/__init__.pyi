from .advice_tables import (
    ensemble_sections as ensemble_sections,
    fit_sections as fit_sections,
    reference_point_sections as reference_point_sections,
)
from .analysis_tables import (
    count_findings as count_findings,
    describe_repair as describe_repair,
    largest_changes as largest_changes,
    repair_cautions as repair_cautions,
    repair_table as repair_table,
    statistics_table as statistics_table,
    summarise_notes as summarise_notes,
)
from .estimator_tables import (
    describe_all_methods as describe_all_methods,
    describe_method as describe_method,
    format_inputs as format_inputs,
)
from .scenario_tables import (
    ScenarioSummary as ScenarioSummary,
    baseline_cautions as baseline_cautions,
    describe_dynamics as describe_dynamics,
    describe_outcome as describe_outcome,
    scenario_sections as scenario_sections,
    summarise_scenarios as summarise_scenarios,
)
from .web_tables import (
    Cell as Cell,
    DisplayTable as DisplayTable,
    Section as Section,
    box_flows as box_flows,
    format_table as format_table,
    main_table as main_table,
)
from .yield_tables import YieldSummary as YieldSummary, summarise_study as summarise_study
