from .balance import balance_box_model as balance_box_model
from .ecopath_model import CompletedValue as CompletedValue, Placeholder as Placeholder
from .flows import (
    PERCENT_PER_DAY as PERCENT_PER_DAY,
    BoxSolution as BoxSolution,
    is_range as is_range,
)
from .results import build_box_table as build_box_table, check_box_ranges as check_box_ranges
