from .as_ecopath import (
    CompletedValue as CompletedValue,
    Placeholder as Placeholder,
    as_ecopath as as_ecopath,
    box_notes as box_notes,
    is_qualitative as is_qualitative,
    is_range as is_range,
    rate_ranges as rate_ranges,
    with_equal_shares as with_equal_shares,
)
from .flows import (
    PERCENT_A_DAY as PERCENT_A_DAY,
    BoxSolution as BoxSolution,
    boxes_of as boxes_of,
    solve_boxes as solve_boxes,
)
from .results import box_table as box_table, check_box_ranges as check_box_ranges
