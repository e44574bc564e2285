from .ewe_writer import ewe_grids as ewe_grids
from .layout import BASIC as BASIC, GRIDS as GRIDS, key_for as key_for
from .reader import read_grids as read_grids
from .writer import Rows as Rows, annotated as annotated, workbook_grids as workbook_grids
