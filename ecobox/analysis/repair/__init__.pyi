from .locks import IMPORT as IMPORT
from .repair import Repair as Repair, repair as repair
from .source_notes import (
    REPAIRED_DIET_NOTE as REPAIRED_DIET_NOTE,
    REPAIRED_SOURCE as REPAIRED_SOURCE,
)
