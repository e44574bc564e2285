from .csv_writer import (
    build_grid_files as build_grid_files,
    find_leftover_grids as find_leftover_grids,
)
from .layout import GRIDS as GRIDS
from .reader import read_grids as read_grids
from .recognition import (
    identify_grid as identify_grid,
    is_exact_title as is_exact_title,
    is_named_as_part as is_named_as_part,
    name_grid_set as name_grid_set,
    strip_grid_name as strip_grid_name,
)
from .workbook_writer import build_workbook as build_workbook
