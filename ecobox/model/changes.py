"""One change that a scenario makes: to what, by how much, and when."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, ClassVar

from pydantic import PlainValidator, PrivateAttr

from ecobox.errors import EcoboxError, Problem
from ecobox.model.fields import valid_name
from ecobox.model.record import Record
from ecobox.model.series import Factor, Level, Series, Year
from ecobox.text import join_words

# What can be changed, and what each can be narrowed to.
LEVERS = {
    "effort": ("fleet",),
    "closed": ("fleet", "group"),
    "selectivity": ("fleet", "group"),
    "discard_share": ("fleet", "group"),
    "discard_mortality": ("fleet", "group"),
    "f": ("group",),
    "catch": ("group",),
    "harvest_rule": ("group",),
    "production": ("group",),
    "mortality": ("group",),
    "recruitment": ("group",),
    "search_rate": ("group", "prey"),
    "biomass": ("group",),
    "relative_biomass": ("group",),
    "nutrients": (),
}
_NEEDS_A_GROUP = ("selectivity", "f", "catch", "harvest_rule", "biomass", "relative_biomass")
_RIVALS = (("f", "catch", "harvest_rule"), ("biomass", "relative_biomass"))
_INSTEAD = {
    ("effort", "group"): " To change one group's share of a fleet's catch, use selectivity.",
    ("f", "fleet"): " It is shared among the fleets that catch the group.",
    ("catch", "fleet"): " It is shared among the fleets that catch the group.",
}


def _names(raw: Any) -> tuple[str, ...]:
    names = raw.tolist() if hasattr(raw, "tolist") else raw
    names = names if isinstance(names, list | tuple) else [names]
    if not names:
        raise ValueError("is an empty list; name one, or leave the key out to mean all.")
    return tuple(dict.fromkeys(map(valid_name, names)))


def _months(raw: Any) -> tuple[int, ...]:
    months = list(raw) if isinstance(raw, list | tuple | range) else [raw]
    if not months or not all(type(month) is int and 1 <= month <= 12 for month in months):
        raise ValueError(f"is {raw!r}; list months by their numbers from 1 to 12, as in [5, 6].")
    return tuple(sorted(set(months)))


class HarvestRule(Record):
    """F is `f` down to a relative biomass of `trigger`, and then falls to 0 at `limit`."""

    f: Factor
    limit: Factor = 0.0
    trigger: Factor


def _rule(raw: Any) -> HarvestRule:
    if not isinstance(raw, Mapping | HarvestRule):
        raise ValueError(f"is {raw!r}; write it as {{ f = 0.3, limit = 0.2, trigger = 0.8 }}.")
    try:
        rule = raw if isinstance(raw, HarvestRule) else HarvestRule(**raw)
    except EcoboxError as error:
        raise ValueError(f"cannot be used: {' '.join(map(str, error.problems))}") from None
    if rule.limit > rule.trigger:
        raise ValueError("has its limit above its trigger; F falls from the trigger to the limit.")
    return rule


Targets = Annotated[tuple[str, ...], PlainValidator(_names)]


class Change(Record):
    """The fields are the keys of a `[[changes]]` table in the scenario file."""

    note: str = ""
    fleet: Targets = ()
    group: Targets = ()
    prey: Targets = ()
    effort: Level | None = None
    closed: bool | None = None
    selectivity: Level | None = None
    discard_share: Level | None = None
    discard_mortality: Level | None = None
    f: Level | None = None
    catch: Level | None = None
    harvest_rule: Annotated[HarvestRule, PlainValidator(_rule)] | None = None
    production: Level | None = None
    mortality: Level | None = None
    recruitment: Level | None = None
    search_rate: Level | None = None
    biomass: Level | None = None
    relative_biomass: Level | None = None
    nutrients: Level | None = None
    from_year: Year | None = None
    to_year: Year | None = None
    ramp_years: Factor = 0.0
    months: Annotated[tuple[int, ...], PlainValidator(_months)] = ()

    # Its place in the file that it was read from.
    _number: int = PrivateAttr(0)
    _known_as: ClassVar[Mapping[str, str]] = {
        "year": "from_year",
        "from": "from_year",
        "start": "from_year",
        "start_year": "from_year",
        "to": "to_year",
        "until": "to_year",
        "end": "to_year",
        "end_year": "to_year",
        "gear": "fleet",
        "species": "group",
        "predator": "group",
        "quota": "catch",
        "tac": "catch",
        "fishing_mortality": "f",
        "catchability": "selectivity",
        "hcr": "harvest_rule",
        "closure": "closed",
    }

    def __init__(self, /, **fields: Any) -> None:
        super().__init__(**fields)
        if problems := list(self._problems()):
            raise EcoboxError(*problems)

    @property
    def levers(self) -> list[str]:
        return [lever for lever in LEVERS if getattr(self, lever) is not None]

    def to_dict(self) -> dict[str, Any]:
        fields = super().to_dict()
        alone = [key for key in ("fleet", "group", "prey") if len(fields.get(key, ())) == 1]
        return fields | {key: fields[key][0] for key in alone}

    def _problems(self) -> Iterator[Problem]:
        levers = self.levers
        if not levers:
            yield Problem(f"it changes nothing; give one of {join_words(LEVERS, 'or')}.")
        for lever in levers:
            for target in ("fleet", "group", "prey"):
                if getattr(self, target) and target not in LEVERS[lever]:
                    hint = _INSTEAD.get((lever, target), "")
                    yield Problem(f"{lever} cannot be set by {target}; remove that key.{hint}")
            if lever in _NEEDS_A_GROUP and not self.group:
                yield Problem(f'{lever} needs a group; add one as group = "Cod".')
            if lever.startswith("discard"):
                level = getattr(self, lever)
                if any(v > 1 for v in (level.values if isinstance(level, Series) else [level])):
                    yield Problem(f"{lever} is above 1; give a share from 0 to 1 (0.2 for 20%).")
        for rivals in _RIVALS:
            if len(given := [lever for lever in rivals if lever in levers]) > 1:
                yield Problem(f"{join_words(given)} set the same thing; keep one.")
        if self.closed is not None and self.ramp_years:
            yield Problem("a closure cannot be ramped; use effort = 0 or selectivity = 0.")
        if (
            self.from_year is not None
            and self.to_year is not None
            and self.to_year < self.from_year
        ):
            yield Problem(f"to_year is {self.to_year}, which is before from_year.")
