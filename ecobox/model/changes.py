"""The kinds of change that a scenario can make: which quantity, for which groups, and when.

To declare a new kind of change, add its key to `CHANGE_TARGETS` and a field to `Change`, and
describe it in the docstring of `Scenario`. `ecobox.dynamics.run.changes` then has to apply it.
"""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, ClassVar

from pydantic import PlainValidator, PrivateAttr

from ecobox.errors import EcoboxError
from ecobox.model.fields import PROPORTION_ADVICE, read_name
from ecobox.model.record import Record
from ecobox.model.series import NonNegative, NumberOrSeries, Series, Year
from ecobox.text import join_words

# Each quantity that a change can set, and the keys that can choose its targets.
EMPTY_CHANGE = "this entry changes nothing."
CHANGE_TARGETS = {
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
_EXCLUSIVE = (("f", "catch", "harvest_rule"), ("biomass", "relative_biomass"))
_HINTS = {
    ("effort", "group"): " To change a fleet's catch of one group, use selectivity.",
    ("f", "fleet"): " F is shared among the fleets that catch the group.",
    ("catch", "fleet"): " The catch is shared among the fleets that catch the group.",
}


def _read_targets(raw: Any) -> tuple[str, ...]:
    names = raw.tolist() if hasattr(raw, "tolist") else raw
    names = names if isinstance(names, list | tuple) else [names]
    if not names:
        raise ValueError("is an empty list; give a name, or leave the key out to mean all.")
    return tuple(dict.fromkeys(map(read_name, names)))


def _read_months(raw: Any) -> tuple[int, ...]:
    months = list(raw) if isinstance(raw, list | tuple | range) else [raw]
    if not months or not all(type(month) is int and 1 <= month <= 12 for month in months):
        raise ValueError(f"is {raw!r}; list months by their numbers from 1 to 12, as in [5, 6].")
    return tuple(sorted(set(months)))


class HarvestRule(Record):
    """A harvest control rule.

    F is `f` while relative biomass is above `trigger`, and falls linearly to 0 at `limit`.
    """

    f: NonNegative
    limit: NonNegative = 0.0
    trigger: NonNegative


def _read_harvest_rule(raw: Any) -> HarvestRule:
    if not isinstance(raw, Mapping | HarvestRule):
        raise ValueError(f"is {raw!r}; write it as {{ f = 0.3, limit = 0.2, trigger = 0.8 }}.")
    try:
        rule = raw if isinstance(raw, HarvestRule) else HarvestRule(**raw)
    except EcoboxError as error:
        raise ValueError(f"cannot be used: {' '.join(map(str, error.problems))}") from None
    if rule.limit > rule.trigger:
        raise ValueError("has its limit above its trigger; the limit must be the lower biomass.")
    return rule


Targets = Annotated[tuple[str, ...], PlainValidator(_read_targets)]


class Change(Record):
    """One `[[changes]]` table in a scenario file. `Scenario`'s docstring describes the keys."""

    note: str = ""
    fleet: Targets = ()
    group: Targets = ()
    prey: Targets = ()
    effort: NumberOrSeries | None = None
    closed: bool | None = None
    selectivity: NumberOrSeries | None = None
    discard_share: NumberOrSeries | None = None
    discard_mortality: NumberOrSeries | None = None
    f: NumberOrSeries | None = None
    catch: NumberOrSeries | None = None
    harvest_rule: Annotated[HarvestRule, PlainValidator(_read_harvest_rule)] | None = None
    production: NumberOrSeries | None = None
    mortality: NumberOrSeries | None = None
    recruitment: NumberOrSeries | None = None
    search_rate: NumberOrSeries | None = None
    biomass: NumberOrSeries | None = None
    relative_biomass: NumberOrSeries | None = None
    nutrients: NumberOrSeries | None = None
    from_year: Year | None = None
    to_year: Year | None = None
    ramp_years: NonNegative = 0.0
    months: Annotated[tuple[int, ...], PlainValidator(_read_months)] = ()

    # The position of the change in its file, if the reader split it into several. Otherwise 0.
    _number: int = PrivateAttr(0)
    _synonyms: ClassVar = {
        "fleet": ["gear"],
        "group": ["species", "predator"],
        "closed": ["closure"],
        "selectivity": ["catchability"],
        "f": ["fishing_mortality"],
        "catch": ["quota", "tac"],
        "harvest_rule": ["hcr"],
        "from_year": ["year", "from", "start", "start_year"],
        "to_year": ["to", "until", "end", "end_year"],
    }

    def __init__(self, /, **fields: Any) -> None:
        super().__init__(**fields)
        if mistakes := list(self._find_mistakes()):
            raise EcoboxError(*mistakes)

    @property
    def quantities(self) -> list[str]:
        """The keys of the quantities that this change sets, such as "effort"."""
        return [key for key in CHANGE_TARGETS if getattr(self, key) is not None]

    def to_dict(self) -> dict[str, Any]:
        """Return the change as it is written in a file, where a single target needs no list."""
        fields = super().to_dict()
        single = [key for key in ("fleet", "group", "prey") if len(fields.get(key, ())) == 1]
        return fields | {key: fields[key][0] for key in single}

    def _find_mistakes(self) -> Iterator[str]:
        if not (quantities := self.quantities):
            yield f"{EMPTY_CHANGE} Give one of {join_words(CHANGE_TARGETS, 'or')}."
        for key in quantities:
            for target in ("fleet", "group", "prey"):
                if getattr(self, target) and target not in CHANGE_TARGETS[key]:
                    hint = _HINTS.get((key, target), "")
                    yield f"{key} cannot be set for each {target}; remove the key {target}.{hint}"
            if key in _NEEDS_A_GROUP and not self.group:
                yield f'{key} needs a group; add one, as in group = "Cod".'
            if key.startswith("discard"):
                value = getattr(self, key)
                if any(v > 1 for v in (value.values if isinstance(value, Series) else [value])):
                    yield f"{key} is above 1; {PROPORTION_ADVICE}"
        for exclusive in _EXCLUSIVE:
            if len(given := [key for key in exclusive if key in quantities]) > 1:
                yield f"{join_words(given)} set the same quantity; keep one."
        if self.closed is not None and self.ramp_years:
            yield "closed cannot have ramp_years; to close slowly, set effort or selectivity to 0."
        first, last = self.from_year, self.to_year
        if first is not None and last is not None and last < first:
            yield f"to_year is {last}, which is before from_year."
