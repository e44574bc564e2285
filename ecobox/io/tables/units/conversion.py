"""Convert the unit in a heading to the unit that a format needs, or say why that cannot be done."""

import math
import re
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, Any

from ecobox.io.tables.units.spellings import Unit, parse_unit
from ecobox.text import quote, rounded

if TYPE_CHECKING:
    from pint import UnitRegistry

CELSIUS = "°C"
_TEMPERATURE = re.compile(
    r"(?i)(?:in )?(?:[°º˚o]|deg(?:ree)?s?)?[\W_]*(c|f|k|celsius|centigrade|fahrenheit|kelvin|)\.?"
)
_DEGREES = re.compile(r"(?i)([°º˚]|deg(rees?)?)[\W_]*[cfk]?[a-z]*|celsius|fahrenheit|kelvin|℃|℉")
_TEMPERATURE_SCALES = {"f": "degF", "k": "kelvin"}
# Elsewhere, kt is a kilotonne, and M stands for males.
_SAME = (("kt", "knots"), ("M", "m"))
# Pint's year has 365.25 days, and its fathom and acre are those of the US land survey.
_USUAL_SIZES = {"year": "365 * day", "month": "365 / 12 * day"}
_USUAL_SIZES |= {"fathom": "6 * foot", "acre": "43560 * foot ** 2"}
_TIMES = ("year", "month", "day", "hour")


class UnitError(ValueError):
    """A unit cannot be converted. The text continues a sentence whose subject is the column."""


class UnknownUnitError(UnitError):
    """The text may be a remark, and not a unit at all."""


class MissingAreaError(UnitError):
    """One unit is per area and the other is not, and the model's area is unknown."""


@dataclass(frozen=True)
class Conversion:
    """A factor, and for a temperature an offset, that turn one unit into another."""

    factor: float = 1.0
    offset: float = 0.0

    def apply(self, number: float) -> float:
        """Convert a number, rounding away the error in its last binary digits."""
        if self.factor == 1 and not self.offset:
            return number
        return float(f"{number * self.factor + self.offset:.{12 if self.offset else 15}g}")

    def __str__(self) -> str:
        steps = [f"× {rounded(self.factor, 6)}"] * (self.factor != 1)
        return " ".join(steps + [f"− {rounded(-self.offset, 6)}"] * bool(self.offset))


def find_conversion(stated: str, wanted: str, area_km2: float | None = None) -> Conversion:
    """Find how to turn numbers in the `stated` unit into the `wanted` one, or raise `UnitError`.

    An empty `wanted` is a pure number. A flow may leave out its time, as in "Catch (t)".
    """
    if stated in ("", wanted, re.sub("/(year|day)$", "", wanted)) or (stated, wanted) in _SAME:
        return Conversion()
    if wanted == CELSIUS:
        return _convert_temperature(stated)
    theirs, ours = parse_unit(stated), parse_unit(wanted)
    if theirs is None or stated == "M":
        raise _unknown_unit_error(stated, wanted)
    if ours is None or (theirs.substance != ours.substance and (theirs.powers or theirs.substance)):
        raise _mismatch_error(stated, wanted)
    theirs = _complete_time(theirs, ours)
    if not theirs.powers:
        return Conversion(theirs.multiple)
    if theirs.powers - {("count", 1)} == ours.powers:
        return Conversion(theirs.multiple / ours.multiple)
    if theirs.powers == {("percent", 1)} and not wanted:
        return Conversion(theirs.multiple / 100)
    if theirs.is_amount and theirs.powers | {("kilometer", -2)} == ours.powers:
        if not area_km2:
            raise _missing_area_error(stated, wanted)
        return Conversion(theirs.multiple / ours.multiple / area_km2)
    return _convert_with_pint(stated, theirs, wanted, ours, area_km2)


def _convert_with_pint(
    stated: str, theirs: Unit, wanted: str, ours: Unit, area_km2: float | None
) -> Conversion:
    if (size := _measure(theirs)) is None:
        raise _unknown_unit_error(stated, wanted)
    own_size, area = _measure(ours), _registry().Quantity(area_km2 or 1.0, "km ** 2")
    for power in () if own_size is None else (0, -1, 1) if theirs.is_amount else (0,):
        if (ratio := size / own_size * area**power).dimensionless:
            if power and not area_km2:
                raise _missing_area_error(stated, wanted)
            factor = float(ratio.m_as(""))
            tidy = float(f"{factor:.12g}")  # 1000, and not 999.9999999999999
            return Conversion(tidy if math.isclose(factor, tidy, rel_tol=1e-14) else factor)
    raise _mismatch_error(stated, wanted)


def is_unit(text: str) -> bool:
    """Tell whether a text is a common unit or a temperature scale, without loading pint."""
    unit = parse_unit(text)
    return bool(unit and unit.powers and unit.is_familiar) or bool(_DEGREES.fullmatch(text))


def _complete_time(theirs: Unit, ours: Unit) -> Unit:
    """Add the time that a flow leaves out, and read "P/B (year)" as per year."""
    if ours.powers == {("year", -1)} and theirs.powers == {("year", 1)}:
        return replace(theirs, powers=ours.powers)
    own_time = {(name, power) for name, power in ours.powers if name in _TIMES and power == -1}
    has_time = any(name in (*_TIMES, "week", "minute", "second") for name, _ in theirs.powers)
    is_flow = theirs.is_amount or theirs.powers == ours.powers - own_time
    if theirs.powers and is_flow and not has_time:
        return replace(theirs, powers=theirs.powers | own_time)
    return theirs


def _convert_temperature(stated: str) -> Conversion:
    if not (found := _TEMPERATURE.fullmatch(stated.replace("℃", "C").replace("℉", "F"))):
        if parse_unit(stated) == Unit():
            return Conversion()
        raise _unknown_unit_error(stated, CELSIUS)
    if not (scale := _TEMPERATURE_SCALES.get(found[1][:1].casefold())):
        return Conversion()
    zero, high = (_registry().Quantity(value, scale).m_as("degC") for value in (0.0, 900.0))
    return Conversion(float(f"{(high - zero) / 900:.14g}"), float(f"{zero:.14g}"))


def _missing_area_error(stated: str, wanted: str) -> MissingAreaError:
    text = f"is in {quote(stated)}, and converting it to {wanted}"
    return MissingAreaError(f"{text} needs the model's area.")


def _mismatch_error(stated: str, wanted: str) -> UnitError:
    target = wanted or "a pure number"
    return UnitError(f"is in {quote(stated)}, which cannot be converted to {target}.")


def _unknown_unit_error(stated: str, wanted: str) -> UnknownUnitError:
    example = f"such as ({wanted or '%'})"
    return UnknownUnitError(
        f"has {quote(stated)} in its heading, which is not a unit that ecobox knows. Write the "
        f"unit in brackets, {example}, or remove the text."
    )


def _measure(unit: Unit) -> Any:
    """Return the unit as a pint quantity, or None if pint does not know one of its words."""
    from pint import PintError

    size = _registry().Quantity(unit.multiple)
    for name, power in unit.powers:
        # Pint reads many short words as a prefix and a symbol: "pt", "am" and "as" are all units.
        if len(name) < 4 and name not in ("day", "mol"):
            return None
        try:
            size *= _registry()(f"usual_{name}" if name in _USUAL_SIZES else name) ** power
        except (PintError, AttributeError):
            return None
    return size


@cache
def _registry() -> "UnitRegistry[float]":
    import pint

    registry: UnitRegistry[float] = pint.UnitRegistry()
    for name, size in _USUAL_SIZES.items():
        registry.define(f"usual_{name} = {size}")
    return registry
