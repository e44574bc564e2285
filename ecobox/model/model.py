"""The model: everything the user states about one food web."""

import html
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar, Literal, Self, TypeVar

from pydantic import Field, PrivateAttr

from ecobox.errors import EcoboxError, Problem
from ecobox.limits import MAX_FLEETS, MAX_GROUPS
from ecobox.model.fields import Amount, ByName, FrozenDict, Percentages, Positive, valid_name
from ecobox.model.parts import Fleet, Group, Stanzas, stanza_names
from ecobox.model.rates import with_rates_resolved
from ecobox.model.record import Record, stated_fields
from ecobox.model.rules import Rules, name_part
from ecobox.model.sufficiency import find_missing_inputs
from ecobox.text import did_you_mean, pluralise, quote

# The tables of named parts, and what one part of each is called.
SECTIONS = {"groups": "group", "stanzas": "stanzas", "fleets": "fleet"}

Part = TypeVar("Part", bound=Record)
Currency = Literal[
    "wet weight", "dry weight", "carbon", "energy", "nitrogen", "phosphorus", "nutrient"
]


@dataclass(frozen=True)
class Origin:
    """Where a model was read from, and what its reader had to say. No part of the model itself.

    A repaired model has the model `before` it, so that saving can edit the `toml` that was read.
    """

    label: str = ""
    files: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()
    toml: str = ""
    before: "Model | None" = None


class Model(Record):
    """A food web as the user states it, with the unknowns left unknown.

    The fields are the keys of the model file. `groups`, `fleets` and `stanzas` map names to
    `Group`, `Fleet` and `Stanzas`, or to plain dicts with the same keys.
    """

    name: str = ""
    method: Literal["ecopath", "box"] = "ecopath"
    description: str = ""
    authors: str = ""
    citation: str = ""
    year: int | None = None
    area_km2: Positive | None = None
    unit: str = "t/km²"
    currency: Currency = "wet weight"
    money: str = ""
    convention: Literal["ewe", "rpath"] = "ewe"
    ration_range: Percentages = (3.0, 6.0)
    conversion_range: Percentages = (5.0, 25.0)
    detritus_fate: ByName[Amount] | None = None
    groups: ByName[Group] = Field(default_factory=FrozenDict)
    stanzas: ByName[Stanzas] = Field(default_factory=FrozenDict)
    fleets: ByName[Fleet] = Field(default_factory=FrozenDict)

    _origin: Origin = PrivateAttr(default_factory=Origin)
    _known_as: ClassVar[Mapping[str, str]] = {"title": "name", "fisheries": "fleets"}

    def __init__(self, /, **fields: Any) -> None:
        self._build(fields, [])

    def _build(self, fields: dict[str, Any], problems: list[Problem]) -> None:
        if not fields.get("groups"):
            problems.append(Problem("the model has no groups; add one as [groups.NAME]."))
        misplaced = _misplaced_names(fields)
        groups = _parts(fields, "groups", Group, problems)
        fleets = _parts(fields, "fleets", Fleet, problems)
        stanzas = _parts(fields, "stanzas", Stanzas, problems)
        try:
            super().__init__(**fields, groups=groups, fleets=fleets, stanzas=stanzas)
        except EcoboxError as error:
            problems += error.problems
        faults: dict[str, set[str]] = defaultdict(set)
        for problem in problems:
            faults[problem.where].update(problem.keys[:1])
        default_fate = self.__dict__.get("detritus_fate")
        method = "" if "method" in faults[""] else fields.get("method", "ecopath")
        problems += Rules(method, groups, fleets, stanzas, faults, misplaced).problems(default_fate)
        if problems:
            # The user would meet these next, so they are told now.
            unreadable = {where.split()[0] for where in faults if where}
            is_ecopath = method == "ecopath" and not any(group.eats for group in groups.values())
            problems += [
                problem
                for problem in (find_missing_inputs(groups, fleets, stanzas) if is_ecopath else ())
                if not _may_follow_from(problem, faults, unreadable)
            ]
            raise EcoboxError(*_by_place(problems, groups))

    @classmethod
    def _suggest_key(cls, key: str, entry: object) -> str:
        if isinstance(entry, Mapping) and entry.keys() & {"biomass", "pb", "qb", "diet", "kind"}:
            return f"A group's table is written [groups.{quote(key)}]."
        return super()._suggest_key(key, entry)

    def replace_group(self, name: str, /, **changes: Any) -> Self:
        """A validated copy with one group changed, as in `replace_group("Cod", ee=None)`."""
        if name not in self.groups:
            hint = did_you_mean(name, self.groups, "")
            raise EcoboxError(f"{quote(name)} is not a group. {hint}".strip())
        return self.replace(
            groups={**self.groups, name: stated_fields(self.groups[name]) | changes}
        )

    def __eq__(self, other: object) -> bool:
        # Detritus passes between pools in the order of the groups, so that order counts.
        same_order = isinstance(other, Model) and list(self.groups) == list(other.groups)
        return same_order and super().__eq__(other)

    def __repr__(self) -> str:
        return f"<Model {quote(self.name)}: {describe_size(self)}>"

    def __str__(self) -> str:
        return repr(self)

    def _repr_html_(self) -> str:
        import pandas as pd

        keys = ["kind", "biomass", "pb", "qb", "ee", "pq"]
        rows = [[g.kind, g.stated_biomass, g.pb, g.qb, g.ee, g.pq] for g in self.groups.values()]
        table = pd.DataFrame(rows, list(self.groups), keys).astype(dict.fromkeys(keys[1:], float))
        heading = f"<p><b>{html.escape(self.name)}</b> {describe_size(self)}</p>"
        return heading + table.to_html(na_rep="")


def build_model(fields: Mapping[str, Any], problems: Iterable[Problem] = ()) -> Model:
    """The model that a reader found; or its problems, together with those the reader met."""
    model = Model.__new__(Model)
    model._build(dict(fields), list(problems))
    return model


def get_origin(model: Model) -> Origin:
    return model._origin


def set_origin(model: Model, origin: Origin) -> None:
    model._origin = origin


def fleet_labels(model: Model) -> list[str]:
    """A fleet is often named for the group it catches, and then needs a label of its own."""
    labels: list[str] = []
    for name in model.fleets:
        label = name
        while label in model.groups or label in labels or (label != name and label in model.fleets):
            label += " (fleet)"
        labels.append(label)
    return labels


def to_ecopath_inputs(model: Model) -> Model:
    """In terms of biomass, P/B and fleets, in place of Z, M, F and a group's own catch."""
    groups, fleets = with_rates_resolved(model.groups, model.fleets)
    return model.model_copy(update={"groups": groups, "fleets": fleets})


def qb_is_solved(model: Model, name: str) -> bool:
    """From the prey: it is not entered, and follows from no P/Q or leading stage."""
    group = model.groups[name]
    is_unstated = group.feeds and group.qb is None and group.pq is None
    return is_unstated and name not in stanza_names(model.stanzas)


def has_respiration(model: Model) -> bool:
    return model.currency not in ("nitrogen", "phosphorus", "nutrient")


def describe_size(model: Model) -> str:
    return f"{pluralise(len(model.groups), 'group')}, {pluralise(len(model.fleets), 'fleet')}"


def refuse_too_many(count: int, noun: str) -> None:
    limit = MAX_FLEETS if noun == "fleet" else MAX_GROUPS
    if count > limit:
        raise EcoboxError(
            f"the model has {pluralise(count, noun)}, and the limit is "
            f"{limit:,}. Merge similar ones."
        )


def _parts(
    model: dict[str, Any], section: str, kind: type[Part], problems: list[Problem]
) -> dict[str, Part]:
    """The parts of one section, as far as they can be read; their faults go to `problems`."""
    raw, noun = model.pop(section, {}), SECTIONS[section]
    if not isinstance(raw, Mapping):
        problems.append(Problem(f"{section} must be tables with names, as in [{section}.NAME]."))
        return {}
    refuse_too_many(len(raw), noun)
    parts: dict[str, Part] = {}
    for raw_name, fields in raw.items():
        try:
            name = valid_name(raw_name)
        except ValueError as error:
            problems.append(Problem(f"one of the {section} {error}"))
            continue
        where = name_part(noun, name)
        if name in parts:
            problems.append(duplicate_name_problem(noun, name))
        elif isinstance(fields, kind):
            parts[name] = fields
        elif isinstance(fields, Mapping):
            part, faults = kind._salvage(fields)
            problems += [replace(fault, where=where) for fault in faults]
            if part is not None:
                parts[name] = part
        else:
            text = f"it must be a table, with its keys under [{section}.{quote(name)}]."
            problems.append(Problem(text, where))
    return parts


def _misplaced_names(model: Mapping[str, Any]) -> set[str]:
    """Names that stand in a mistyped header, which is reported once and not at each mention."""
    tables = {key: entry for key, entry in model.items() if isinstance(entry, Mapping)}
    names = {
        name for key, entry in tables.items() if key not in Model.model_fields for name in entry
    }
    for name, fields in tables.get("groups", {}).items():
        if isinstance(fields, Mapping):
            names |= {f"{name}.{key}" for key in fields if key not in Group.model_fields}
        elif not isinstance(fields, Group):
            names.add(name)
    return names


def duplicate_name_problem(noun: str, name: str) -> Problem:
    text = "the name is used twice; rename one, or merge the two."
    return Problem(text, name_part(noun, name), keys=("name",))


def _may_follow_from(lack: Problem, faults: Mapping[str, set[str]], unreadable: set[str]) -> bool:
    """Whether an input may seem to be missing only because another fault hid it."""
    hidden_stage = "stanzas" in unreadable and lack.keys != ("diet",)
    hidden_leader = "group" in unreadable and lack.where.startswith("stanzas")
    hidden_prey = "group" in unreadable and lack.text.startswith("qb is unknown")
    return bool(faults.get(lack.where)) or hidden_stage or hidden_leader or hidden_prey


def _by_place(problems: list[Problem], groups: Iterable[str]) -> list[Problem]:
    """In the order of the file, with the problems of one group together."""
    places = ["", *(name_part("group", name) for name in groups), *(p.where for p in problems)]
    rank = {where: position for position, where in enumerate(dict.fromkeys(places))}
    return sorted(problems, key=lambda problem: rank[problem.where])
