from .grid_sets import find_grid_set as find_grid_set, find_workbook_grids as find_workbook_grids
from .listing import TABLE_SUFFIXES as TABLE_SUFFIXES
from .rpath_sets import find_rpath_set as find_rpath_set
from .search import (
    find_model_file as find_model_file,
    find_scenario_file as find_scenario_file,
    find_series_files as find_series_files,
)
