from .layout import (
    TITLES as TITLES,
    describe_rpath_companion as describe_rpath_companion,
    identify_rpath_file as identify_rpath_file,
    is_rpath_table as is_rpath_table,
    name_rpath_set as name_rpath_set,
    strip_role as strip_role,
)
from .parameter_objects import read_parameter_object as read_parameter_object
from .r_files import (
    R_SUFFIXES as R_SUFFIXES,
    SEVERAL_MODELS as SEVERAL_MODELS,
    is_r_file as is_r_file,
    split_object_name as split_object_name,
)
from .reader import read_rpath as read_rpath
from .writer import build_rpath_files as build_rpath_files
