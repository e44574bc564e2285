from .reader import read_rpath as read_rpath
from .writer import as_rpath_needs_it as as_rpath_needs_it, rpath_tables as rpath_tables
