from .grid_sets import (
    basic_grids_in as basic_grids_in,
    grid_set_name as grid_set_name,
    grids_beside as grids_beside,
    grids_of_workbook as grids_of_workbook,
    has_basic_grid as has_basic_grid,
    is_basic_header as is_basic_header,
)
from .rpath_sets import (
    HEADERS as HEADERS,
    TABLE_SUFFIXES as TABLE_SUFFIXES,
    role_of as role_of,
    set_name as set_name,
    set_of as set_of,
    tables_in as tables_in,
)
