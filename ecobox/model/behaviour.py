"""How the groups respond to each other through time: what a steady state cannot tell."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, PlainValidator

from ecobox.model.fields import ByName, FrozenDict
from ecobox.model.record import Record
from ecobox.model.value import as_float, is_number, not_a_number
from ecobox.text import quote


def _between(low: float, high: float, demand: str) -> PlainValidator:
    def validate(raw: Any) -> float:
        if not is_number(raw):
            raise ValueError(not_a_number(raw))
        if not low <= (number := float(as_float(raw))) <= high:
            raise ValueError(f"is {number:g}; {demand}")
        return number

    return PlainValidator(validate)


_ANY = float("inf")
Vulnerability = Annotated[
    float, _between(1, _ANY, "it must be at least 1: near 1 is bottom-up control, 100 top-down.")
]
Multiple = Annotated[float, _between(1, _ANY, "it is a multiple of the model's, so at least 1.")]
Share = Annotated[float, _between(0, 1, "give a share from 0 to 1.")]


class Behaviour(Record):
    """The settings that all groups or one can have. What is left out comes from the preset."""

    vulnerability: Vulnerability | None = None
    feeding_time_adjustment: Share | None = None
    min_feeding_time: Annotated[float, _between(1e-6, 1, "give a share above 0.")] | None = None
    max_feeding_time: Annotated[float, _between(1, 1e3, "give from 1 to 1,000.")] | None = None
    feeding_mortality_share: Share | None = None
    risk_sensitivity: Share | None = None
    max_relative_qb: Annotated[float, _between(1.001, _ANY, "it must be above 1.")] | None = None
    switching_power: Annotated[float, _between(0, 4, "give a power from 0 to 4.")] | None = None
    max_relative_pb: Multiple | None = None
    max_relative_catchability: Multiple | None = None

    _known_as: ClassVar[Mapping[str, str]] = {
        "v": "vulnerability",
        "vv": "vulnerability",
        "handling": "max_relative_qb",
        "handling_time": "max_relative_qb",
        "feeding_time": "feeding_time_adjustment",
    }


class GroupBehaviour(Behaviour):
    """The fields are the keys of a `[dynamics.groups.NAME]` table in the scenario file."""

    prey_vulnerability: ByName[Vulnerability] = Field(default_factory=FrozenDict)

    def over(self, other: "GroupBehaviour") -> "GroupBehaviour":
        return other.replace(**self.to_dict())


class Dynamics(Behaviour):
    """The fields are the keys of the `[dynamics]` table in the scenario file."""

    preset: Literal["rpath", "ewe"] = "rpath"
    free_nutrient_share: Annotated[float, _between(1e-3, 1, "give from 0.001 to 1.")] | None = None
    groups: ByName[GroupBehaviour] = Field(default_factory=FrozenDict)

    @classmethod
    def _suggest_key(cls, key: str, entry: object) -> str:
        if isinstance(entry, Mapping):
            name = "NAME" if key == "prey_vulnerability" else quote(key)
            return f"The settings of one group go under [dynamics.groups.{name}]."
        return super()._suggest_key(key, entry)


_BOTH = {
    "vulnerability": 2.0,
    "max_feeding_time": 2.0,
    "risk_sensitivity": 0.0,
    "switching_power": 0.0,
    "max_relative_catchability": 1.0,
}
PRESETS = {
    "rpath": _BOTH
    | {
        "feeding_time_adjustment": 0.0,
        "min_feeding_time": 0.1,
        "feeding_mortality_share": 0.0,
        "max_relative_qb": _ANY,
        "max_relative_pb": float("nan"),  # it follows from the vulnerability
        "free_nutrient_share": 1.0,
    },
    "ewe": _BOTH
    | {
        "feeding_time_adjustment": 0.5,
        "min_feeding_time": 0.01,
        "feeding_mortality_share": 1.0,
        "max_relative_qb": 1000.0,
        "max_relative_pb": 2.0,
        "free_nutrient_share": 0.9999,
    },
}
