from .conversion import (
    Conversion as Conversion,
    MissingAreaError as MissingAreaError,
    UnitError as UnitError,
    UnknownUnitError as UnknownUnitError,
    find_conversion as find_conversion,
    is_unit as is_unit,
)
from .spellings import Unit as Unit, parse_unit as parse_unit
