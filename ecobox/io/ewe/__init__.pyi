from .ecopath_tables import (
    ECOPATH_TABLES as ECOPATH_TABLES,
    read_ecopath_model as read_ecopath_model,
)
from .ecosim_tables import (
    ECOSIM_TABLES as ECOSIM_TABLES,
    read_ecosim_scenario as read_ecosim_scenario,
)
from .file_types import (
    is_database as is_database,
    read_database as read_database,
    read_ewe_tables as read_ewe_tables,
)
from .series_grid import (
    describe_quantity as describe_quantity,
    is_series_csv as is_series_csv,
    read_series_csv as read_series_csv,
)
from .table_meanings import NOT_READ as NOT_READ, describe_ewe_tables as describe_ewe_tables
from .time_series import (
    SERIES_TABLES as SERIES_TABLES,
    TYPE_CODES as TYPE_CODES,
    UNUSED_CODES as UNUSED_CODES,
    read_dataset as read_dataset,
)
from .unread_tables import HAS_SCENARIOS as HAS_SCENARIOS
from .xml_files import read_xml_model as read_xml_model
