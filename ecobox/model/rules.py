"""The rules that tie one part of a model to another."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass

from ecobox.errors import Problem
from ecobox.model.parts import Fleet, Group, Stanzas
from ecobox.model.rates import find_rate_conflicts, fleet_catches, states_rates
from ecobox.model.record import stated_fields
from ecobox.model.shares import HIGHEST_SUM, diet_sum, whole_of_shares
from ecobox.text import did_you_mean, list_names, quote, rounded

_ALTERNATIVES = (
    ("biomass", "biomass_in_habitat"),
    ("pb", "z"),
    ("accumulation", "accumulation_rate"),
    ("immigration", "immigration_rate"),
    ("emigration", "emigration_rate"),
)
_FEEDING_KEYS = ("diet", "diet_import", "pq", "eats")
_MIGRATION_KEYS = ("immigration", "immigration_rate", "emigration", "emigration_rate")
_BOX_KEYS = ("eats", "ration_range", "conversion_range")
_ECOPATH_KEYS = (
    "diet",
    "diet_import",
    "ee",
    "pq",
    "accumulation",
    "accumulation_rate",
    *_MIGRATION_KEYS,
)
# A spelling search costs a pass over every name, so a file full of wrong names gets only some.
_MOST_SUGGESTIONS = 100


def name_part(noun: str, name: str) -> str:
    return f"{noun} {quote(name)}"


@dataclass
class Rules:
    """The parts of a model, as far as they could be read.

    `faults` gives the keys already reported at each place, so that no fault is told twice.
    """

    method: str
    groups: Mapping[str, Group]
    fleets: Mapping[str, Fleet]
    stanzas: Mapping[str, Stanzas]
    faults: Mapping[str, Collection[str]]
    misplaced_names: Collection[str]
    suggestions_left: int = _MOST_SUGGESTIONS

    def problems(self, default_fate: Mapping[str, float] | None) -> Iterator[Problem]:
        yield from _at("", self._fate_faults("detritus_fate", default_fate))
        yield from self._method_problems()
        catches = fleet_catches(self.fleets)
        for name, group in self.groups.items():
            where = name_part("group", name)
            yield from _at(where, self._group_faults(group, self.faults.get(where, ())))
            if states_rates(group) and not self.faults.get(where):
                yield from _at(where, find_rate_conflicts(group, catches.get(name, 0)))
        for name, fleet in self.fleets.items():
            yield from _at(name_part("fleet", name), self._fleet_faults(fleet))
        owners: dict[str, str] = {}
        for name, stanzas in self.stanzas.items():
            where = name_part("stanzas", name)
            if "start_months" not in self.faults.get(where, ()):
                yield from _at(where, self._stanza_faults(stanzas, owners))
            owners.update(dict.fromkeys(stanzas.start_months, name))

    def _method_problems(self) -> Iterator[Problem]:
        if self.method == "ecopath":
            users = [n for n, g in self.groups.items() if any(getattr(g, k) for k in _BOX_KEYS)]
            if users:
                yield Problem(
                    f"eats and the ranges, as in {list_names(users, most=3)}, belong to the box "
                    'method. Add method = "box" at the top of the file, or give diets.'
                )
        elif self.method == "box":
            if self.stanzas:
                yield Problem("the box method has no stanzas; remove them.")
            for name, group in self.groups.items():
                for key in [key for key in stated_fields(group) if key in _ECOPATH_KEYS]:
                    fix = "list its prey as eats = [...]" if key == "diet" else "remove it"
                    text = f"the box method does not use {key}; {fix}."
                    yield Problem(text, name_part("group", name), keys=(key,))

    def _group_faults(self, group: Group, faulty: Collection[str]) -> Iterator[tuple[str, str]]:
        for absolute, other in _ALTERNATIVES:
            if getattr(group, absolute) and getattr(group, other):
                yield absolute, f"{absolute} and {other} say the same thing twice; keep one."
        yield from self._unknown_groups("diet", group.diet)
        yield from self._unknown_groups("eats", group.eats)
        yield from self._fate_faults("detritus_fate", group.detritus_fate)
        if all(key in Group.model_fields and key != "kind" for key in faulty):
            yield from (fault for fault in _kind_faults(group) if fault[0] not in faulty)
        total = diet_sum(group)
        if group.feeds and total and not _faulty_diet(faulty) and whole_of_shares(total) is None:
            yield (
                "diet",
                f"diet sums to {rounded(total, 4)}; it must sum to 1 (or 100). Correct the "
                "shares, or give the part eaten outside the system as diet_import.",
            )

    def _fleet_faults(self, fleet: Fleet) -> Iterator[tuple[str, str]]:
        for key in ("landings", "discards", "discard_mortality", "prices"):
            yield from self._unknown_groups(key, getattr(fleet, key))
        yield from self._fate_faults("discard_fate", fleet.discard_fate)

    def _stanza_faults(
        self, stanzas: Stanzas, owners: Mapping[str, str]
    ) -> Iterator[tuple[str, str]]:
        key, starts = "start_months", stanzas.start_months
        yield from self._unknown_groups(key, starts)
        if not starts or len(set(starts.values())) < len(starts):
            yield key, f"{key} must give each stage its own age, as in {{ Young = 0, Old = 24 }}."
        for stage in starts:
            if stage in owners:
                yield key, f"{quote(stage)} is a stage of {quote(owners[stage])} too; keep one."
            if stage in self.groups and not self.groups[stage].feeds:
                yield key, f"{quote(stage)} is not a consumer, so it cannot be a stage."
        for leader_key in ("leading_biomass", "leading_qb"):
            leader = getattr(stanzas, leader_key)
            if starts and leader is not None and leader not in starts:
                hint = did_you_mean(leader, starts, f"Choose {list_names(starts, 'or')}.")
                yield leader_key, f"{leader_key} is {quote(leader)}, which is not a stage. {hint}"
        oldest = max(starts.values(), default=0)
        if stanzas.last_month is not None and stanzas.last_month < oldest + 2:
            yield "last_month", f"last_month must be {oldest + 2} or more; or leave it out."

    def _unknown_groups(self, key: str, names: Iterable[str]) -> Iterator[tuple[str, str]]:
        for name in names:
            if name in self.groups or name in self.misplaced_names:
                continue
            hint = "Add that group, or remove the entry."
            if key == "diet" and name.casefold() in ("import", "imports"):
                hint = "Give food from outside the system as diet_import."
            elif self.suggestions_left:
                self.suggestions_left -= 1
                hint = did_you_mean(name, self.groups, hint)
            yield key, f"{key} names {quote(name)}, which is not a group. {hint}"

    def _fate_faults(self, key: str, fate: Mapping[str, float] | None) -> Iterator[tuple[str, str]]:
        if fate is None:
            return
        yield from self._unknown_groups(key, fate)
        for name in fate:
            kind_is_sure = "kind" not in self.faults.get(name_part("group", name), ())
            if name in self.groups and self.groups[name].kind != "detritus" and kind_is_sure:
                yield key, f'{key} names {quote(name)}; name only groups of kind = "detritus".'
        total = math.fsum(fate.values())
        if total > HIGHEST_SUM:
            yield key, f"{key} sums to {rounded(total, 4)}; lower the shares to sum to 1 or less."


def _faulty_diet(faulty: Collection[str]) -> bool:
    """Whether a diet's sum means nothing, because an entry or a key could not be read."""
    return any(key.startswith("diet") or key not in Group.model_fields for key in faulty)


def _kind_faults(group: Group) -> Iterator[tuple[str, str]]:
    if group.kind == "mixotroph" and group.producer_share is None:
        yield (
            "producer_share",
            "a mixotroph needs producer_share: the part of its production that is primary.",
        )
    misplaced = {}
    if group.kind != "mixotroph":
        misplaced["producer_share"] = 'set kind = "mixotroph"'
    if group.kind != "detritus":
        misplaced["detritus_import"] = "move it to a detritus group"
    if group.kind == "producer":
        misplaced |= dict.fromkeys((*_FEEDING_KEYS, "qb"), 'set kind = "mixotroph"')
    if group.kind == "detritus":
        misplaced |= dict.fromkeys(_FEEDING_KEYS, 'set kind = "consumer"')
        misplaced |= dict.fromkeys(("z", "m", "f"), "give its turnover as pb")
        misplaced |= dict.fromkeys(_MIGRATION_KEYS, "use detritus_import and detritus_fate")
    for key, fix in misplaced.items():
        if getattr(group, key):
            yield key, f"a {group.kind} group has no {key}; remove it, or {fix}."


def _at(where: str, faults: Iterable[tuple[str, str]]) -> Iterator[Problem]:
    return (Problem(text, where, keys=(key,)) for key, text in faults)
