from .layout import (
    identify_rpath_file as identify_rpath_file,
    is_rpath_table as is_rpath_table,
    name_rpath_set as name_rpath_set,
    strip_role as strip_role,
)
from .reader import read_rpath as read_rpath
from .writer import build_rpath_files as build_rpath_files
