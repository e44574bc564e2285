from .file_types import is_workbook as is_workbook, read_workbook as read_workbook
from .sheet_cells import MAX_CELL_TEXT as MAX_CELL_TEXT
from .writer import pack_workbook as pack_workbook
