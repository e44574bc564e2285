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
from ecobox.model.consistency import ConsistencyCheck, name_part
from ecobox.model.diets import find_negative_proportions, name_food
from ecobox.model.fields import Amount, ByName, FrozenDict, PercentRange, Positive, read_name
from ecobox.model.missing_inputs import QB_NOT_SOLVABLE, find_missing_inputs
from ecobox.model.parts import Fleet, Group, Stanzas, stanza_names
from ecobox.model.rates import resolve_rates
from ecobox.model.record import Record, stated_fields
from ecobox.text import did_you_mean, join_words, pluralise, quote, rounded

# The sections of a model that hold named parts, and what a message calls one part of each.
SECTIONS = {"groups": "group", "stanzas": "stanzas", "fleets": "fleet"}
_MAX_NEGATIVES_NAMED = 12

Part = TypeVar("Part", bound=Record)
Currency = Literal[
    "wet weight", "dry weight", "carbon", "energy", "nitrogen", "phosphorus", "nutrient"
]


@dataclass(frozen=True)
class Origin:
    """Where a model or scenario was read from. It is not compared, and not saved.

    `label` names the file in messages, `files` lists every file that was read, and `notes` holds
    the reader's warnings. `toml` is the text of a TOML file. A repaired model also keeps the model
    `before` the repair, so that saving can edit that text and keep its comments.
    """

    label: str = ""
    files: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()
    toml: str = ""
    before: "Model | None" = None


class Model(Record):
    """A food-web model as you state it: groups, diets and fleets, with the unknowns left out.

    The parameters are the keys of a model file. `load` reads a model from a file, and `balance`
    solves it. A model cannot be changed in place: `replace` and `replace_group` return copies.

    Parameters
    ----------
    name : str, optional
        The name that tables, diagrams and reports show.
    method : {"ecopath", "box"}, default "ecopath"
        How `balance` solves the model: by Ecopath's mass balance, or by Pauly's box method.
    description, authors, citation : str, optional
        Text for the reader.
    year : int, optional
        The year that the model describes. It is not used in the calculations.
    area_km2 : float, optional
        The model area, km². It is not used in the mass balance.
    unit : str, default "t/km²"
        The unit of biomass. It is only a label: no number is converted.
    currency : str, default "wet weight"
        What biomass measures: "wet weight", "dry weight", "carbon", "energy", "nitrogen",
        "phosphorus" or "nutrient". The last three are nutrients, which are excreted and not
        respired.
    money : str, optional
        The unit of prices, such as "EUR". It is only a label.
    convention : {"ewe", "rpath"}, default "ewe"
        With "rpath", trophic levels are computed as in Rpath, diets are not rescaled, and a
        slightly negative diet proportion is used in the mass balance.
    ration_range : (float, float), default (3, 6)
        For the box method: the expected ration, in percent of body weight per day.
    conversion_range : (float, float), default (5, 25)
        For the box method: the expected conversion efficiency, production in percent of intake.
    detritus_fate : dict of str to float, optional
        The detritus fate of each living group, and the discard fate of each fleet, that gives none
        of its own. If left out, every detritus group receives an equal part.
    groups : dict of str to Group or dict, default {}
        The functional groups, by name. A model needs at least one, and can have 2,000. A plain dict
        takes the keys of `Group`.
    stanzas : dict of str to Stanzas or dict, optional
        The multi-stanza groups, by name.
    fleets : dict of str to Fleet or dict, optional
        The fishing fleets, by name. A model can have 500.

    Raises
    ------
    EcoboxError
        If the input has mistakes, such as an unknown key, a negative biomass, or a prey that is not
        a group. The error lists all of them.

    Notes
    -----
    A model with too few inputs to be balanced is still valid, so a draft can be loaded and saved.
    `balance` says what is missing.

    Examples
    --------
    >>> model = ecobox.Model(
    ...     name="Kelp bed",
    ...     groups={
    ...         "Urchins": ecobox.Group(biomass=0.8, pb=0.6, qb=7, diet={"Kelp": 1}),
    ...         "Kelp": {"kind": "producer", "pb": 3, "ee": 0.2},
    ...     },
    ...     fleets={"Divers": {"landings": {"Urchins": 0.2}}},
    ... )
    >>> model
    <Model "Kelp bed": 2 groups, 1 fleet>
    >>> model.groups["Urchins"].qb
    7.0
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
    ration_range: PercentRange = (3.0, 6.0)
    conversion_range: PercentRange = (5.0, 25.0)
    detritus_fate: ByName[Amount] | None = None
    groups: ByName[Group] = Field(default_factory=FrozenDict)
    stanzas: ByName[Stanzas] = Field(default_factory=FrozenDict)
    fleets: ByName[Fleet] = Field(default_factory=FrozenDict)

    _origin: Origin = PrivateAttr(default_factory=Origin)
    _synonyms: ClassVar = {"name": ["title"], "fleets": ["fisheries"]}

    def __init__(self, /, **fields: Any) -> None:
        self._build(fields, [])

    def _build(self, fields: dict[str, Any], problems: list[Problem]) -> None:
        """Validate and set the fields, or raise every problem at once, with those passed in."""
        if not fields.get("groups"):
            problems.append(Problem("the model has no groups; add one as [groups.NAME]."))
        misplaced = _find_misplaced_names(fields)
        groups = _read_section(fields, "groups", Group, problems)
        fleets = _read_section(fields, "fleets", Fleet, problems)
        stanzas = _read_section(fields, "stanzas", Stanzas, problems)
        try:
            super().__init__(**fields, groups=groups, fleets=fleets, stanzas=stanzas)
        except EcoboxError as error:
            problems += error.problems
        faults: dict[str, set[str]] = defaultdict(set)
        for problem in problems:
            faults[problem.where].update(problem.keys[:1])
        method = "" if "method" in faults[""] else fields.get("method", "ecopath")
        check = ConsistencyCheck(method, groups, fleets, stanzas, faults, misplaced)
        problems += check.find_problems(self.__dict__.get("detritus_fate"))
        if problems:
            # Balancing would report the missing inputs next, so they are reported together.
            if method == "ecopath" and not any(group.eats for group in groups.values()):
                missing = find_missing_inputs(groups, fleets, stanzas)
                problems += _drop_secondary_problems(missing, faults)
            raise EcoboxError(*_sort_by_place(problems, groups))

    @classmethod
    def _suggest_key(cls, key: str, entry: object) -> str:
        if isinstance(entry, Mapping) and entry.keys() & {"biomass", "pb", "qb", "diet", "kind"}:
            return f"If it is a group, write its heading as [groups.{quote(key)}]."
        return super()._suggest_key(key, entry)

    def replace_group(self, name: str, /, **changes: Any) -> Self:
        """Return a copy of the model with one group changed.

        Parameters
        ----------
        name : str
            The name of the group.
        **changes : any
            The new value of each key of `Group`. None makes a number unknown.

        Returns
        -------
        Model
            The validated copy. The original does not change.

        Raises
        ------
        EcoboxError
            If the model has no such group, or the copy is not valid.

        Examples
        --------
        >>> model = ecobox.load(ecobox.example_path("bay"))
        >>> model.replace_group("Sardine", biomass=None, ee=0.9).groups["Sardine"].ee
        0.9
        """
        if name not in self.groups:
            hint = did_you_mean(name, self.groups, "")
            raise EcoboxError(f"{quote(name)} is not a group. {hint}".strip())
        return self.replace(
            groups={**self.groups, name: stated_fields(self.groups[name]) | changes}
        )

    def __eq__(self, other: object) -> bool:
        # Detritus passes between detritus groups in the order of the groups, so the order counts.
        same_order = isinstance(other, Model) and list(self.groups) == list(other.groups)
        return same_order and super().__eq__(other)

    def __repr__(self) -> str:
        return f"<Model {quote(self.name)}: {describe_size(self)}>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        import pandas as pd

        keys = ["kind", "biomass", "pb", "qb", "ee", "pq"]
        rows = [[g.kind, g.stated_biomass, g.pb, g.qb, g.ee, g.pq] for g in self.groups.values()]
        table = pd.DataFrame(rows, list(self.groups), keys).astype(dict.fromkeys(keys[1:], float))
        heading = f"<p><b>{html.escape(self.name)}</b> {describe_size(self)}</p>"
        return heading + table.to_html(na_rep="")


def build_model(fields: Mapping[str, Any], problems: Iterable[Problem] = ()) -> Model:
    """Build a model from the fields that a reader found. Raise its problems and the reader's."""
    model = Model.__new__(Model)
    model._build(dict(fields), list(problems))
    return model


def get_origin(model: Model) -> Origin:
    """Return where the model was read from."""
    return model._origin


def set_origin(model: Model, origin: Origin) -> None:
    """Record where the model was read from."""
    model._origin = origin


def fleet_labels(model: Model) -> list[str]:
    """Return each fleet's name, with " (fleet)" added if a group has the same name."""
    labels: list[str] = []
    for name in model.fleets:
        label = name
        while label in model.groups or label in labels or (label != name and label in model.fleets):
            label += " (fleet)"
        labels.append(label)
    return labels


def to_ecopath_inputs(model: Model) -> Model:
    """Restate the model with biomass, P/B and fleets in place of Z, M, F and a group's catch."""
    groups, fleets = resolve_rates(model.groups, model.fleets)
    return model.model_copy(update={"groups": groups, "fleets": fleets})


def is_qb_solved(model: Model, name: str) -> bool:
    """Tell whether a group's Q/B is solved from its prey, and not from P/Q or a leading stanza."""
    group = model.groups[name]
    is_unstated = group.feeds and group.qb is None and group.pq is None
    return is_unstated and group.stated_biomass != 0 and name not in stanza_names(model.stanzas)


def describe_negative_diets(model: Model) -> list[Problem]:
    """Return the one warning about a model's negative diet proportions, or nothing without any."""
    entries = [
        f"{name_food(prey)} in the diet of {quote(name)} ({rounded(proportion)})"
        for name, group in model.groups.items()
        for prey, proportion in find_negative_proportions(group).items()
    ]
    if not entries:
        return []
    if (more := len(entries) - _MAX_NEGATIVES_NAMED) > 0:
        entries[_MAX_NEGATIVES_NAMED:] = [f"{more} more"]
    use = "Such a proportion is taken as 0, and the rest of the diet is scaled to keep its sum."
    if model.convention == "rpath":
        use = (
            "The mass balance uses such a proportion, as in Rpath. The diagram, the network "
            "analysis, Monte Carlo samples and runs through time take it as 0."
        )
    found = f"the proportion is negative for {join_words(entries)}."
    return [Problem(f"{found} {use} `ecobox repair` removes it.")]


def has_respiration(model: Model) -> bool:
    """Tell whether the model's currency is respired. Nutrients are not."""
    return model.currency not in ("nitrogen", "phosphorus", "nutrient")


def describe_size(model: Model) -> str:
    """Count the groups and fleets in words: "8 groups, 2 fleets"."""
    return f"{pluralise(len(model.groups), 'group')}, {pluralise(len(model.fleets), 'fleet')}"


def refuse_too_many(count: int, noun: str) -> None:
    """Raise an error if `count` is above the limit for the `noun`, such as "group" or "fleet"."""
    limit = MAX_FLEETS if noun == "fleet" else MAX_GROUPS
    if count > limit:
        size = pluralise(count, noun)
        raise EcoboxError(f"the model has {size}, and the limit is {limit:,}. Merge similar ones.")


def _read_section(
    model: dict[str, Any], section: str, part_class: type[Part], problems: list[Problem]
) -> dict[str, Part]:
    """Take a section out of `model`, and build its parts. Their mistakes go to `problems`."""
    raw, noun = model.pop(section, {}), SECTIONS[section]
    if not isinstance(raw, Mapping):
        problems.append(Problem(f"{section} must be tables with names, as in [{section}.NAME]."))
        return {}
    refuse_too_many(len(raw), noun)
    parts: dict[str, Part] = {}
    for raw_name, fields in raw.items():
        try:
            name = read_name(raw_name)
        except ValueError as error:
            problems.append(Problem(f"one of the {section} {error}"))
            continue
        where = name_part(noun, name)
        if name in parts:
            problems.append(duplicate_name_problem(noun, name))
        elif isinstance(fields, part_class):
            parts[name] = fields
        elif isinstance(fields, Mapping):
            part, faults = part_class._build_from_valid_entries(fields)
            problems += [replace(fault, where=where) for fault in faults]
            if part is not None:
                parts[name] = part
        else:
            text = f"it must be a table, with its keys under [{section}.{quote(name)}]."
            problems.append(Problem(text, where))
    return parts


def _find_misplaced_names(model: Mapping[str, Any]) -> set[str]:
    """Find the names in mistyped headings. The heading is reported, and not each use of a name."""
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
    """Build the problem of a name that two groups, fleets or multi-stanza groups share."""
    text = "the name is used twice; rename one, or merge the two."
    return Problem(text, name_part(noun, name), keys=("name",))


def _drop_secondary_problems(
    missing: list[Problem], faults: Mapping[str, set[str]]
) -> list[Problem]:
    """Leave out the inputs that may seem missing only because a mistake elsewhere hides them."""
    faulty_parts = {where.split()[0] for where in faults if where}
    if "stanzas" in faulty_parts:  # any group may be a stanza, which needs fewer inputs
        missing = [problem for problem in missing if problem.keys == ("diet",)]
    if "group" in faulty_parts:  # the faulty group may be a leading stanza, or prey that gives Q/B
        missing = [p for p in missing if not p.where.startswith("stanzas")]
        missing = [p for p in missing if p.text != QB_NOT_SOLVABLE]
    return [problem for problem in missing if not faults.get(problem.where)]


def _sort_by_place(problems: list[Problem], groups: Iterable[str]) -> list[Problem]:
    """Sort problems into the order of the file, with those of one group together."""
    places = ["", *(name_part("group", name) for name in groups), *(p.where for p in problems)]
    rank = {where: position for position, where in enumerate(dict.fromkeys(places))}
    return sorted(problems, key=lambda problem: rank[problem.where])
