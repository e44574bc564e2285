from .dates import (
    DateError as DateError,
    When as When,
    times_in as times_in,
    yearly_if_one_a_year as yearly_if_one_a_year,
)
from .names import Names as Names
from .results import (
    as_csv as as_csv,
    as_json as as_json,
    with_index_as_column as with_index_as_column,
)
from .series import (
    VALUES as VALUES,
    Points as Points,
    is_long_header as is_long_header,
    read_series as read_series,
    times_of as times_of,
)
from .table import (
    Sheet as Sheet,
    Table as Table,
    csv_text as csv_text,
    header_key as header_key,
    is_blank as is_blank,
    is_total as is_total,
    is_units_row as is_units_row,
    read_table as read_table,
    read_text as read_text,
    sheets_of as sheets_of,
    spreadsheet_text as spreadsheet_text,
)
from .workbooks import (
    LONGEST_TEXT as LONGEST_TEXT,
    is_workbook as is_workbook,
    workbook_bytes as workbook_bytes,
)
