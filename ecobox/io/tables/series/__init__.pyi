from .dates import (
    DateError as DateError,
    YearMonth as YearMonth,
    drop_months_if_yearly as drop_months_if_yearly,
    is_time as is_time,
    parse_times as parse_times,
)
from .layouts import (
    VALUE_FIELD as VALUE_FIELD,
    Points as Points,
    SeriesTable as SeriesTable,
    is_long_header as is_long_header,
    omit_row_numbers as omit_row_numbers,
    read_series as read_series,
)
from .quantities import (
    ABSOLUTE_QUANTITIES as ABSOLUTE_QUANTITIES,
    AMOUNTS as AMOUNTS,
    Quantity as Quantity,
    read_values as read_values,
)
from .time_columns import (
    join_units_row as join_units_row,
    omit_named_totals as omit_named_totals,
    omit_undated_rows as omit_undated_rows,
    read_times as read_times,
    refuse_long_table as refuse_long_table,
)
