"""Check the keys and parts of a model against each other: names, sums and contradictions."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass

from ecobox.errors import Problem
from ecobox.model.diets import (
    MAX_NEGATIVE,
    MAX_SUM,
    diet_sum,
    find_negative_proportions,
    intended_sum,
)
from ecobox.model.parts import Fleet, Group, Stanzas
from ecobox.model.rates import find_rate_conflicts, fleet_catches, gives_rates
from ecobox.model.record import stated_fields
from ecobox.text import did_you_mean, list_names, quote, rounded

# Each fault is the key that has a mistake, and the message.
Faults = Iterator[tuple[str, str]]

_EQUIVALENT_KEYS = (
    ("biomass", "biomass_in_habitat"),
    ("pb", "z"),
    ("accumulation", "accumulation_rate"),
    ("immigration", "immigration_rate"),
    ("emigration", "emigration_rate"),
)
_FEEDING_KEYS = ("diet", "diet_import", "pq", "eats")
_ACCUMULATION_KEYS = ("accumulation", "accumulation_rate")
_MIGRATION_KEYS = ("immigration", "immigration_rate", "emigration", "emigration_rate")
_BOX_KEYS = ("eats", "ration_range", "conversion_range")
_ECOPATH_KEYS = ("diet", "diet_import", "ee", "pq", *_ACCUMULATION_KEYS, *_MIGRATION_KEYS)
# Each spelling suggestion searches every name, so a file full of wrong names gets only this many.
_MAX_SUGGESTIONS = 100


def name_part(noun: str, name: str) -> str:
    """Name a part of a model as a message does: `group "Cod"`."""
    return f"{noun} {quote(name)}"


@dataclass
class ConsistencyCheck:
    """A check of the parts of a model, as far as they could be read.

    `reported` gives the keys at each place that already have a problem, so that no mistake is
    reported twice. `misplaced_names` are names in mistyped headings, which are not reported again.
    """

    method: str
    groups: Mapping[str, Group]
    fleets: Mapping[str, Fleet]
    stanzas: Mapping[str, Stanzas]
    reported: Mapping[str, Collection[str]]
    misplaced_names: Collection[str]
    suggestions_left: int = _MAX_SUGGESTIONS

    def find_problems(self, default_fate: Mapping[str, float] | None) -> Iterator[Problem]:
        """Yield every problem. `default_fate` is the `detritus_fate` of the model itself."""
        yield from _locate("", self._check_fate("detritus_fate", default_fate))
        yield from self._check_method()
        catches = fleet_catches(self.fleets)
        for name, group in self.groups.items():
            where = name_part("group", name)
            yield from _locate(where, self._check_group(group, self.reported.get(where, ())))
            if gives_rates(group) and not self.reported.get(where):
                yield from _locate(where, find_rate_conflicts(group, catches.get(name, 0)))
        for name, fleet in self.fleets.items():
            yield from _locate(name_part("fleet", name), self._check_fleet(fleet))
        owners: dict[str, str] = {}
        for name, stanzas in self.stanzas.items():
            where = name_part("stanzas", name)
            if "start_months" not in self.reported.get(where, ()):
                yield from _locate(where, self._check_stanzas(stanzas, owners))
            owners.update(dict.fromkeys(stanzas.start_months, name))

    def _check_method(self) -> Iterator[Problem]:
        if self.method == "ecopath":
            boxes = [n for n, g in self.groups.items() if any(getattr(g, k) for k in _BOX_KEYS)]
            if boxes:
                yield Problem(
                    "only the box method uses eats, ration_range and conversion_range (see "
                    f'{list_names(boxes, most=3)}). Add method = "box" at the top of the file, or '
                    "give diets in their place."
                )
        elif self.method == "box":
            if self.stanzas:
                yield Problem("the box method has no multi-stanza groups; remove the stanzas.")
            for name, group in self.groups.items():
                for key in [key for key in stated_fields(group) if key in _ECOPATH_KEYS]:
                    fix = "list the prey as eats = [...]" if key == "diet" else "remove it"
                    text = f"the box method does not use {key}; {fix}."
                    yield Problem(text, name_part("group", name), keys=(key,))

    def _check_group(self, group: Group, reported: Collection[str]) -> Faults:
        for key, equivalent in _EQUIVALENT_KEYS:
            numbers = getattr(group, key), getattr(group, equivalent)
            # A flow of 0 is the default, but a biomass of 0 is a statement.
            if None not in numbers if key == "biomass" else all(numbers):
                yield key, f"{key} and {equivalent} give the same quantity; keep one."
        yield from self._check_names("diet", group.diet)
        yield from self._check_names("eats", group.eats)
        yield from self._check_fate("detritus_fate", group.detritus_fate)
        # An unknown key may be a misspelt kind or a misspelt diet.
        has_unknown_key = any(key not in Group.model_fields for key in reported)
        if not has_unknown_key and "kind" not in reported:
            yield from (fault for fault in _check_kind(group) if fault[0] not in reported)
        is_diet_whole = not has_unknown_key and not any(key.startswith("diet") for key in reported)
        total = diet_sum(group)
        if too_negative := list(_check_negative_proportions(group, total)):
            yield from too_negative
        elif group.feeds and total and is_diet_whole and intended_sum(total) is None:
            fix = "Correct the proportions, or give any imported diet as diet_import"
            yield "diet", f"diet sums to {rounded(total, 4)}; it must sum to 1 (or 100). {fix}."

    def _check_fleet(self, fleet: Fleet) -> Faults:
        for key in ("landings", "discards", "discard_mortality", "prices"):
            yield from self._check_names(key, getattr(fleet, key))
        yield from self._check_fate("discard_fate", fleet.discard_fate)

    def _check_stanzas(self, stanzas: Stanzas, owners: Mapping[str, str]) -> Faults:
        """Check the stanzas and their ages. `owners` has each earlier stanza's group."""
        key, starts = "start_months", stanzas.start_months
        yield from self._check_names(key, starts)
        if not starts or len(set(starts.values())) < len(starts):
            yield key, f"{key} must give each stanza its own age, as in {{ Young = 0, Old = 24 }}."
        for name in starts:
            if name in owners:
                yield key, f"{quote(name)} is also a stanza of {quote(owners[name])}; keep one."
            if name in self.groups and not self.groups[name].feeds:
                yield key, f"{quote(name)} is not a consumer, so it cannot be a stanza."
        for leading_key in ("leading_biomass", "leading_qb"):
            leading = getattr(stanzas, leading_key)
            if starts and leading is not None and leading not in starts:
                hint = did_you_mean(leading, starts, f"Choose {list_names(starts, 'or')}.")
                yield leading_key, f"{leading_key} {quote(leading)} is not a stanza here. {hint}"
        oldest = max(starts.values(), default=0)
        if stanzas.last_month is not None and stanzas.last_month < oldest + 2:
            yield "last_month", f"last_month must be {oldest + 2} or more. Raise it, or remove it."

    def _check_names(self, key: str, names: Iterable[str]) -> Faults:
        for name in names:
            if name in self.groups or name in self.misplaced_names:
                continue
            hint = "Add that group, or remove the entry."
            if key == "diet" and name.casefold() in ("import", "imports"):
                hint = "Give the imported diet as diet_import."
            elif self.suggestions_left:
                self.suggestions_left -= 1
                hint = did_you_mean(name, self.groups, hint)
            yield key, f"{key} names {quote(name)}, which is not a group. {hint}"

    def _check_fate(self, key: str, fate: Mapping[str, float] | None) -> Faults:
        if fate is None:
            return
        yield from self._check_names(key, fate)
        for name in fate:
            is_kind_valid = "kind" not in self.reported.get(name_part("group", name), ())
            if name in self.groups and self.groups[name].kind != "detritus" and is_kind_valid:
                yield key, f"{key} names {quote(name)}, but it can name only detritus groups."
        if (total := math.fsum(fate.values())) > MAX_SUM:
            yield key, f"{key} sums to {rounded(total, 4)}; the proportions must sum to 1 or less."


def _check_negative_proportions(group: Group, total: float) -> Faults:
    """Find the negative entries of a diet that sums to `total`, if rounding cannot explain them."""
    negative, whole = find_negative_proportions(group), intended_sum(total) or max(total, 0)
    if -math.fsum(negative.values()) > (MAX_NEGATIVE + 1e-9) * whole:
        limit = f"Negative proportions are accepted only up to {MAX_NEGATIVE:.0%} of a diet in all."
        for prey, proportion in negative.items():
            key, subject = ("diet", f"diet of {quote(prey)}") if prey else ("diet_import",) * 2
            yield key, f"{subject} is {proportion:g}; it cannot be negative. {limit}"


def _check_kind(group: Group) -> Faults:
    """Find the keys that the group's kind requires or does not allow."""
    if group.kind == "mixotroph" and group.producer_share is None:
        meaning = "the proportion of its production that is primary production"
        yield "producer_share", f"a mixotroph needs producer_share: {meaning}."
    fixes = {}
    if group.kind != "mixotroph":
        fixes["producer_share"] = 'set kind = "mixotroph"'
    if group.kind != "detritus":
        fixes["detritus_import"] = "move it to a detritus group"
    if group.kind == "producer":
        fixes |= dict.fromkeys((*_FEEDING_KEYS, "qb"), 'set kind = "mixotroph"')
    if group.kind == "detritus":
        fixes |= dict.fromkeys(_FEEDING_KEYS, 'set kind = "consumer"')
        fixes |= dict.fromkeys(("z", "m", "f"), "give the turnover rate as pb")
        fixes |= dict.fromkeys(_MIGRATION_KEYS, "use detritus_import and detritus_fate")
    for key, fix in fixes.items():
        if getattr(group, key):
            yield key, f"a {group.kind} group cannot have {key}. Remove {key}, or {fix}."


def _locate(where: str, faults: Faults) -> Iterator[Problem]:
    return (Problem(text, where, keys=(key,)) for key, text in faults)
