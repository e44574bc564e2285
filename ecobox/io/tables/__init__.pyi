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
from .dates import (
    DateError as DateError,
    YearMonth as YearMonth,
    drop_months_if_yearly as drop_months_if_yearly,
    parse_times as parse_times,
)
from .header_rows import is_units_row as is_units_row
from .headings import (
    Field as Field,
    Reading as Reading,
    find_amount_unit as find_amount_unit,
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
from .totals import is_summary_label as is_summary_label
from .unit_spellings import parse_unit as parse_unit
from .units import (
    MissingAreaError as MissingAreaError,
    UnitError as UnitError,
    find_conversion as find_conversion,
    is_unit as is_unit,
)
from .workbooks import (
    MAX_CELL_TEXT as MAX_CELL_TEXT,
    is_workbook as is_workbook,
    pack_workbook as pack_workbook,
)
