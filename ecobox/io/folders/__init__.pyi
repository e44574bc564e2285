from .file_sets import find_file_set as find_file_set
from .listing import TABLE_SUFFIXES as TABLE_SUFFIXES, preview_sheet as preview_sheet
from .search import (
    find_model_file as find_model_file,
    find_scenario_file as find_scenario_file,
    find_series_files as find_series_files,
)
from .workbook_grids import find_workbook_grids as find_workbook_grids
