from .ecopath_tables import MODEL_TABLES as MODEL_TABLES, model_from_tables as model_from_tables
from .ecosim_tables import (
    ECOSIM_TABLES as ECOSIM_TABLES,
    scenario_from_tables as scenario_from_tables,
)
from .files import database_tables as database_tables, read_ewe_tables as read_ewe_tables
from .pedigree_and_remarks import HAS_SCENARIOS as HAS_SCENARIOS
from .time_series import (
    CODES as CODES,
    SERIES_TABLES as SERIES_TABLES,
    UNUSED as UNUSED,
    is_ewe_layout as is_ewe_layout,
    rows_of_csv as rows_of_csv,
    rows_of_tables as rows_of_tables,
)
from .xml_files import read_xml as read_xml
