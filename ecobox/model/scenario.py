"""The scenario: what is done to a food web through time, and how the web responds."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any, ClassVar, Self, TypeVar

from pydantic import Field, PrivateAttr

from ecobox.errors import EcoboxError, Problem
from ecobox.limits import MAX_ALTERNATIVES, MAX_CHANGES, MAX_YEARS
from ecobox.model.behaviour import Dynamics, GroupBehaviour
from ecobox.model.changes import LEVERS, Change
from ecobox.model.fields import ByName, FrozenDict
from ecobox.model.model import Origin
from ecobox.model.record import Record
from ecobox.model.series import Year
from ecobox.text import pluralise, quote, shorten

Part = TypeVar("Part", bound=Record)
BASELINE = "Baseline"


class Scenario(Record):
    """What is done to a food web through time. The fields are the keys of the scenario file.

    `changes` is a list of dicts, such as `{"fleet": "Trawl", "effort": 0.5, "from_year": 6}`.
    `alternatives` maps names to more such lists, for `compare`.
    """

    name: str = ""
    description: str = ""
    model: str = ""
    years: Year = 50
    start_year: Year = 1
    dynamics: Dynamics = Dynamics()
    changes: tuple[Change, ...] = ()
    alternatives: ByName[tuple[Change, ...]] = Field(default_factory=FrozenDict)

    _origin: Origin = PrivateAttr(default_factory=Origin)
    _known_as: ClassVar[Mapping[str, str]] = {
        "title": "name",
        "scenarios": "alternatives",
        "duration": "years",
        "first_year": "start_year",
    }

    def __init__(self, /, **fields: Any) -> None:
        problems: list[Problem] = []
        if isinstance(fields.get("model"), os.PathLike):
            fields["model"] = os.fspath(fields["model"])
        fields["dynamics"] = _dynamics(fields.get("dynamics", {}), problems)
        fields["changes"] = parse_changes(fields.get("changes", ()), problems)
        fields["alternatives"] = _alternatives(fields.get("alternatives", {}), problems)
        try:
            super().__init__(**fields)
        except EcoboxError as error:
            raise EcoboxError(*error.problems, *problems) from None
        if problems := self._problems_with_years() + problems:
            raise EcoboxError(*dict.fromkeys(problems))

    def replace(self, **changes: Any) -> Self:
        """A validated copy with these fields changed."""
        try:
            copy = super().replace(**changes)
        except EcoboxError as error:
            raise error.in_file(self._origin.label) from None
        copy._origin = self._origin
        return copy

    @property
    def last_year(self) -> int:
        return self.start_year + self.years - 1

    def __repr__(self) -> str:
        parts = [pluralise(self.years, "year"), pluralise(len(self.changes), "change")]
        parts += [pluralise(len(self.alternatives), "alternative")] * bool(self.alternatives)
        return f"<Scenario {quote(self.name)}: {', '.join(parts)}>"

    def __str__(self) -> str:
        return repr(self)

    @classmethod
    def _suggest_key(cls, key: str, entry: object) -> str:
        if key in LEVERS or key in Change.model_fields:
            return "It belongs to a change: put it under a line [[changes]]."
        if key in Dynamics.model_fields and key != "groups":
            return "Put it under a line [dynamics]."
        return super()._suggest_key(key, None)

    def _problems_with_years(self) -> list[Problem]:
        if not 1 <= self.years <= MAX_YEARS:
            text = f"years is {self.years}; give how many years to run, from 1 to {MAX_YEARS:,}."
            return [Problem(text)]
        problems = []
        lists = (named_changes(self, name) for name in ("", *self.alternatives))
        for where, change in chain.from_iterable(lists):
            for key in ("from_year", "to_year"):
                if (year := getattr(change, key)) is not None and year < self.start_year:
                    span = f"the years are numbered from {self.start_year} to {self.last_year}"
                    problems.append(Problem(f"{key} is {year}, but {span}.", where))
        return problems


def get_scenario_origin(scenario: Scenario) -> Origin:
    return scenario._origin


def set_scenario_origin(scenario: Scenario, origin: Origin) -> None:
    scenario._origin = origin


def name_change(number: int, alternative: str = "") -> str:
    return f"change {number}" + f" of {quote(alternative)}" * bool(alternative)


def named_changes(scenario: Scenario, alternative: str = "") -> list[tuple[str, Change]]:
    """Its own changes, or those of one alternative, each with how a message names it."""
    changes = scenario.alternatives[alternative] if alternative else scenario.changes
    return [
        (name_change(c._number or n, alternative) + f" ({shorten(c.note)})" * bool(c.note), c)
        for n, c in enumerate(changes, 1)
    ]


def parse_changes(
    raw: object, problems: list[Problem], alternative: str = ""
) -> tuple[Change, ...]:
    entries = [raw] if isinstance(raw, Mapping | Change) else raw
    if not isinstance(entries, Iterable) or isinstance(entries, str):
        entries = [raw]
    entries = list(entries)
    if len(entries) > MAX_CHANGES:
        raise EcoboxError(
            f"it has {len(entries):,} changes, and the limit is {MAX_CHANGES:,}. Use series."
        )
    changes = []
    for number, entry in enumerate(entries, 1):
        # One change in a file becomes a list, with a change for each column of its series.
        for fields in entry if isinstance(entry, list) else [entry]:
            if change := _part(Change, fields, name_change(number, alternative), problems):
                if isinstance(entry, list) and change is not fields:
                    change._number = number
                changes.append(change)
    return tuple(changes)


def _alternatives(raw: object, problems: list[Problem]) -> dict[str, tuple[Change, ...]]:
    if not isinstance(raw, Mapping):
        problems.append(Problem('alternatives need names, as in [[alternatives."No trawling"]].'))
        return {}
    if len(raw) > MAX_ALTERNATIVES:
        raise EcoboxError(f"it has {len(raw):,} alternatives; the limit is {MAX_ALTERNATIVES}.")
    if any(str(name).strip().casefold() == BASELINE.casefold() for name in raw):
        text = f"the name {quote(BASELINE)} is kept for the run that all are compared with."
        problems.append(Problem(f"{text} Put its changes under [[changes]], or rename it."))
    return {name: parse_changes(changes, problems, name) for name, changes in raw.items()}


def _dynamics(raw: object, problems: list[Problem]) -> Dynamics:
    if isinstance(raw, Mapping) and isinstance(raw.get("groups"), Mapping):
        groups = {
            name: _part(GroupBehaviour, fields, f"dynamics of {quote(name)}", problems)
            for name, fields in raw["groups"].items()
        }
        raw = {**raw, "groups": {name: part for name, part in groups.items() if part is not None}}
    return _part(Dynamics, raw, "dynamics", problems) or Dynamics()


def _part(kind: type[Part], raw: object, where: str, problems: list[Problem]) -> Part | None:
    if isinstance(raw, kind):
        return raw
    if not isinstance(raw, Mapping):
        problems.append(Problem(f"it is {repr(raw)[:80]}; write a table of keys.", where))
        return None
    try:
        return kind(**{str(key): entry for key, entry in raw.items()})
    except EcoboxError as error:
        problems += [replace(problem, where=where) for problem in error.problems]
        return None
