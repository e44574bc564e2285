from .account import (
    Account as Account,
    Entry as Entry,
    collect_accounts as collect_accounts,
    keep_account as keep_account,
)
from .cells import is_blank as is_blank
from .columns import (
    AREA_ADVICE as AREA_ADVICE,
    convert_column as convert_column,
    convert_price_column as convert_price_column,
    find_field as find_field,
    fold_unit_column as fold_unit_column,
    match_columns as match_columns,
)
from .csv_writer import Rows as Rows, format_csv as format_csv
from .header_rows import is_units_row as is_units_row
from .headings import (
    Field as Field,
    Reading as Reading,
    header_key as header_key,
    list_name_readings as list_name_readings,
    list_readings as list_readings,
    split_remark as split_remark,
)
from .names import Names as Names
from .results import (
    as_csv as as_csv,
    as_json as as_json,
    with_index_as_column as with_index_as_column,
)
from .series import (
    ABSOLUTE_QUANTITIES as ABSOLUTE_QUANTITIES,
    AMOUNTS as AMOUNTS,
    VALUE_FIELD as VALUE_FIELD,
    DateError as DateError,
    Points as Points,
    Quantity as Quantity,
    SeriesTable as SeriesTable,
    YearMonth as YearMonth,
    drop_months_if_yearly as drop_months_if_yearly,
    is_long_header as is_long_header,
    is_time as is_time,
    join_units_row as join_units_row,
    omit_named_totals as omit_named_totals,
    omit_row_numbers as omit_row_numbers,
    omit_undated_rows as omit_undated_rows,
    parse_times as parse_times,
    read_series as read_series,
    read_times as read_times,
    read_values as read_values,
    refuse_long_table as refuse_long_table,
)
from .sheets import (
    HeaderTest as HeaderTest,
    Sheet as Sheet,
    read_sheets as read_sheets,
    read_table as read_table,
)
from .stated_units import (
    SeriesNames as SeriesNames,
    find_amount_unit as find_amount_unit,
    find_remarks as find_remarks,
    find_title_unit as find_title_unit,
    find_units as find_units,
    is_amount as is_amount,
)
from .table import Fields as Fields, Table as Table
from .text import (
    PREVIEW_BYTES as PREVIEW_BYTES,
    preview_text as preview_text,
    read_text as read_text,
)
from .totals import is_summary_label as is_summary_label
from .units import (
    MissingAreaError as MissingAreaError,
    UnitError as UnitError,
    find_conversion as find_conversion,
    is_unit as is_unit,
    parse_unit as parse_unit,
)
from .workbooks import (
    MAX_CELL_TEXT as MAX_CELL_TEXT,
    is_workbook as is_workbook,
    pack_workbook as pack_workbook,
)
