"""A scenario's `[dynamics]` settings: vulnerabilities, feeding time and the like, with presets.

They say how the groups respond to each other through time, which a mass balance cannot tell.
The docstring of `Scenario` describes each setting.
"""

from collections.abc import Mapping
from math import inf, nan
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, PlainValidator

from ecobox.model.fields import PROPORTION_ADVICE, ByName, FrozenDict
from ecobox.model.record import Record
from ecobox.model.value import read_number
from ecobox.text import quote


def _between(low: float, high: float, advice: str = "") -> PlainValidator:
    advice = advice or f"give a number from {low:g} to {high:,g}."

    def validate(raw: Any) -> float:
        if not low <= (number := read_number(raw)) <= high:
            raise ValueError(f"is {number:g}; {advice}")
        return number

    return PlainValidator(validate)


Vulnerability = Annotated[
    float, _between(1, inf, "it must be at least 1. Near 1 is bottom-up control; 100 is top-down.")
]
RelativeMax = Annotated[float, _between(1, inf, "it must be at least 1, the Ecopath baseline.")]
Proportion = Annotated[float, _between(0, 1, PROPORTION_ADVICE)]


class Behaviour(Record):
    """The settings that apply to all groups or to one. The preset supplies any that is left out."""

    vulnerability: Vulnerability | None = None
    feeding_time_adjustment: Proportion | None = None
    min_feeding_time: Annotated[float, _between(1e-6, 1)] | None = None
    max_feeding_time: Annotated[float, _between(1, 1e3)] | None = None
    feeding_mortality_share: Proportion | None = None
    risk_sensitivity: Proportion | None = None
    max_relative_qb: Annotated[float, _between(1.001, inf, "give 1.001 or more.")] | None = None
    switching_power: Annotated[float, _between(0, 4)] | None = None
    max_relative_pb: RelativeMax | None = None
    max_relative_catchability: RelativeMax | None = None

    _synonyms: ClassVar = {
        "vulnerability": ["v", "vv"],
        "max_relative_qb": ["handling", "handling_time"],
        "feeding_time_adjustment": ["feeding_time"],
    }


class GroupBehaviour(Behaviour):
    """The settings of one group: a `[dynamics.groups.NAME]` table in a scenario file."""

    prey_vulnerability: ByName[Vulnerability] = Field(default_factory=FrozenDict)

    def fill_in_from(self, other: "GroupBehaviour") -> "GroupBehaviour":
        """Return these settings, with those of `other` for any that are left out."""
        return other.replace(**self.to_dict())


class Dynamics(Behaviour):
    """The settings of the whole food web: the `[dynamics]` table in a scenario file."""

    preset: Literal["rpath", "ewe"] = "rpath"
    free_nutrient_share: Annotated[float, _between(1e-3, 1)] | None = None
    groups: ByName[GroupBehaviour] = Field(default_factory=FrozenDict)

    @classmethod
    def _suggest_key(cls, key: str, entry: object) -> str:
        if isinstance(entry, Mapping):
            name = "NAME" if key == "prey_vulnerability" else quote(key)
            return f"The settings of one group go under [dynamics.groups.{name}]."
        return super()._suggest_key(key, entry)


# The value of each setting in the presets "rpath" and "ewe".
_DEFAULTS = {
    "vulnerability": (2.0, 2.0),
    "max_feeding_time": (2.0, 2.0),
    "risk_sensitivity": (0.0, 0.0),
    "switching_power": (0.0, 0.0),
    "max_relative_catchability": (1.0, 1.0),
    "feeding_time_adjustment": (0.0, 0.5),
    "min_feeding_time": (0.1, 0.01),
    "feeding_mortality_share": (0.0, 1.0),
    "max_relative_qb": (inf, 1000.0),
    "max_relative_pb": (nan, 2.0),  # in Rpath it follows from the vulnerability
    "free_nutrient_share": (1.0, 0.9999),
}
PRESETS = {
    preset: {key: values[column] for key, values in _DEFAULTS.items()}
    for column, preset in enumerate(("rpath", "ewe"))
}
