from .cells import (
    header_key as header_key,
    is_blank as is_blank,
    is_total as is_total,
    is_units_row as is_units_row,
)
from .csv_writer import Rows as Rows, format_csv as format_csv
from .dates import (
    DateError as DateError,
    YearMonth as YearMonth,
    drop_months_if_yearly as drop_months_if_yearly,
    parse_times as parse_times,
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
    read_times as read_times,
)
from .sheets import (
    HeaderTest as HeaderTest,
    Sheet as Sheet,
    read_sheets as read_sheets,
    read_table as read_table,
)
from .table import Fields as Fields, Table as Table
from .text import (
    PREVIEW_BYTES as PREVIEW_BYTES,
    preview_text as preview_text,
    read_text as read_text,
)
from .workbooks import (
    MAX_CELL_TEXT as MAX_CELL_TEXT,
    is_workbook as is_workbook,
    pack_workbook as pack_workbook,
)
