"""The scenario: the changes made to a food web through time, and the settings of its dynamics."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, ClassVar, Self, TypeVar

from pydantic import Field, PrivateAttr

from ecobox.errors import EcoboxError, Problem
from ecobox.limits import MAX_ALTERNATIVES, MAX_CHANGES, MAX_YEARS
from ecobox.model.behaviour import Dynamics, GroupBehaviour
from ecobox.model.changes import CHANGE_TARGETS, Change
from ecobox.model.fields import ByName, FrozenDict
from ecobox.model.model import Origin
from ecobox.model.record import Record
from ecobox.model.series import Year
from ecobox.text import pluralise, quote, shorten

Part = TypeVar("Part", bound=Record)
BASELINE = "Baseline"


class Scenario(Record):
    """Changes to fishing or to the environment, for a simulation through time.

    The parameters are the keys of a scenario file. Pass a scenario to `simulate`, `compare`,
    `sample` or `fit`. With no changes, it is the baseline scenario.

    Parameters
    ----------
    name, description : str, optional
        Text for tables and the report.
    model : str or os.PathLike, optional
        The path of the model file, for the command line. `simulate` takes a `FoodWeb` instead.
    years : int, default 50
        The number of years to run, from 1 to 1,000.
    start_year : int, default 1
        The number of the first year, such as 1990.
    dynamics : dict, optional
        How the groups respond to each other. The keys are listed under Notes.
    changes : list of dict, optional
        The changes, at most 5,000. The keys are listed under Notes.
    alternatives : dict of str to list of dict, optional
        Named lists of further changes, at most 50 lists, for `compare` and `sample`. Each
        alternative is run on top of `changes`, which then belong to the baseline too.

    Raises
    ------
    EcoboxError
        If the input has mistakes. The error lists all of them. The names of groups and fleets are
        checked when the scenario is run.

    Notes
    -----
    **A change** sets one or more of the quantities below. "Relative" means relative to the Ecopath
    baseline, which is 1. In brackets are the keys that choose the targets. Each takes a name or a
    list of names, and means all if it is left out; a star marks a key that is required. The name of
    a multi-stanza group stands for all its stanzas.

    effort (fleet)
        Relative fishing effort.
    selectivity (group*, fleet)
        The relative catch of the group for the same effort.
    discard_share, discard_mortality (group, fleet)
        The proportion of what is caught that is discarded, and the proportion of that which dies.
    closed (fleet, group)
        True stops that fishing, whatever else is set. False opens it again.
    f (group*)
        Fishing mortality, per year, in place of the effect of effort.
    catch (group*)
        Landings plus dead discards, t/km²/year. In a monthly series, the catch of that month.
    harvest_rule (group*)
        A dict such as ``{"f": 0.3, "trigger": 0.8, "limit": 0.2}``. F is `f` while relative
        biomass is above `trigger`, and falls linearly to 0 at `limit` (default 0). F is set at the
        start of each year.
    production (group)
        Relative primary production.
    mortality (group)
        Relative other mortality: that which is not due to predators or fishing.
    recruitment (group)
        Relative recruitment of a multi-stanza group.
    search_rate (group, prey)
        The relative rate at which a predator searches for a prey.
    biomass, relative_biomass (group*)
        Forces the biomass to an amount, t/km², or to a relative value.
    nutrients
        The relative total of nutrients.

    These keys say when a change applies:

    from_year, to_year
        From the start of one year to the end of the other. By default, the whole run.
    ramp_years
        The number of years over which the new value is reached, linearly. By default, 0.
    months
        Only in these months, such as ``[5, 6, 7]``.
    note
        Any remark.

    If two changes set the same quantity, the one that starts later applies, and then the one that
    is later in the list. Relative values replace each other: they are not multiplied.

    **A time series** can take the place of any quantity's number. Give a list with one value for
    each year from `from_year`, a pandas Series indexed by year, (year, month) or date, or a dict
    of:

    values
        The list of values. None is a gap.
    per
        "year" (the default) or "month".
    start_year
        The year of the first value. By default, the year in which the change starts.
    repeat
        True starts the series again after its last value, as for a seasonal cycle.

    In a gap, and after the last value, the previous value is kept, with a warning. There are two
    exceptions: a biomass is then no longer forced, and a month without a catch has no catch.

    **The dynamics** take the keys below. In brackets are the defaults of the presets "rpath" and
    "ewe", in that order.

    preset
        "rpath" (the default) or "ewe". It chooses the form of the equations and the defaults.
    vulnerability (2, 2)
        The largest factor by which a predator can raise the predation mortality that it causes.
        Near 1 is bottom-up control, and 100 is top-down control.
    feeding_time_adjustment (0, 0.5)
        How fast feeding time changes to keep the ration constant, from 0 to 1.
    min_feeding_time (0.1, 0.01), max_feeding_time (2, 2)
        The limits of relative feeding time.
    feeding_mortality_share (0, 1)
        The proportion of other mortality that changes with feeding time.
    risk_sensitivity (0, 0)
        How strongly feeding time responds to the risk of predation, from 0 to 1.
    max_relative_qb (no limit, 1000)
        The highest relative Q/B that handling time allows.
    switching_power (0, 0)
        How strongly a predator switches to abundant prey, from 0 to 4.
    max_relative_pb (v / (v − 1) for vulnerability v, 2)
        The relative P/B of a producer at very low biomass.
    max_relative_catchability (1, 1)
        The relative catchability of a group at very low biomass.
    free_nutrient_share (1, 0.9999)
        The proportion of nutrients that is not bound in biomass.
    groups
        A dict from a group's name to its own settings. These are any of the keys above except
        `preset` and `free_nutrient_share`, and also `prey_vulnerability`: a dict from a prey's name
        to its vulnerability to this predator.

    Examples
    --------
    >>> scenario = ecobox.Scenario(
    ...     name="Less trawling",
    ...     years=20,
    ...     start_year=2025,
    ...     changes=[
    ...         {"fleet": "Trawl", "effort": 0.5, "from_year": 2030, "ramp_years": 3},
    ...         {"group": "Phytoplankton", "production": [1, 0.9, 0.8, 1], "to_year": 2028},
    ...     ],
    ...     dynamics={"vulnerability": 3, "groups": {"Grouper": {"vulnerability": 10}}},
    ... )
    >>> scenario
    <Scenario "Less trawling": 20 years, 2 changes>
    >>> scenario.last_year
    2044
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
    _synonyms: ClassVar = {
        "name": ["title"],
        "alternatives": ["scenarios"],
        "years": ["duration"],
        "start_year": ["first_year"],
    }

    def __init__(self, /, **fields: Any) -> None:
        problems: list[Problem] = []
        if isinstance(fields.get("model"), os.PathLike):
            fields["model"] = os.fspath(fields["model"])
        fields["dynamics"] = _read_dynamics(fields.get("dynamics", {}), problems)
        fields["changes"] = parse_changes(fields.get("changes", ()), problems)
        fields["alternatives"] = _read_alternatives(fields.get("alternatives", {}), problems)
        try:
            super().__init__(**fields)
        except EcoboxError as error:
            raise EcoboxError(*error.problems, *problems) from None
        if problems := self._check_years() + problems:
            raise EcoboxError(*dict.fromkeys(problems))

    def replace(self, **changes: Any) -> Self:
        """Return a copy of the scenario with some keys changed.

        Parameters
        ----------
        **changes : any
            The new value of each key of `Scenario`. A list or a dict is replaced as a whole.

        Returns
        -------
        Scenario
            The validated copy. The original does not change.

        Raises
        ------
        EcoboxError
            If the copy is not valid.
        """
        try:
            copy = super().replace(**changes)
        except EcoboxError as error:
            raise error.in_file(self._origin.label) from None
        copy._origin = self._origin
        return copy

    @property
    def last_year(self) -> int:
        """The number of the last year of the run."""
        return self.start_year + self.years - 1

    def __repr__(self) -> str:
        parts = [pluralise(self.years, "year"), pluralise(len(self.changes), "change")]
        parts += [pluralise(len(self.alternatives), "alternative")] * bool(self.alternatives)
        return f"<Scenario {quote(self.name)}: {', '.join(parts)}>"

    __str__ = __repr__

    @classmethod
    def _suggest_key(cls, key: str, entry: object) -> str:
        if key in CHANGE_TARGETS or key in Change.model_fields:
            return "It belongs to a change: put it under the heading [[changes]]."
        if key in Dynamics.model_fields and key != "groups":
            return "Put it under the heading [dynamics]."
        return super()._suggest_key(key, None)

    def _check_years(self) -> list[Problem]:
        if not 1 <= self.years <= MAX_YEARS:
            text = f"years is {self.years}; give how many years to run, from 1 to {MAX_YEARS:,}."
            return [Problem(text)]
        problems = []
        span = f"the years are numbered from {self.start_year} to {self.last_year}"
        for alternative in ("", *self.alternatives):
            for where, change in label_changes(self, alternative):
                for key in ("from_year", "to_year"):
                    if (year := getattr(change, key)) is not None and year < self.start_year:
                        problems.append(Problem(f"{key} is {year}, but {span}.", where))
        return problems


def get_scenario_origin(scenario: Scenario) -> Origin:
    """Return where the scenario was read from."""
    return scenario._origin


def set_scenario_origin(scenario: Scenario, origin: Origin) -> None:
    """Record where the scenario was read from."""
    scenario._origin = origin


def label_change(number: int, alternative: str = "") -> str:
    """Name a change as a message does: `change 2 of "No trawling"`."""
    return f"change {number}" + f" of {quote(alternative)}" * bool(alternative)


def label_changes(scenario: Scenario, alternative: str = "") -> list[tuple[str, Change]]:
    """List the scenario's changes, or those of one alternative, each with its name in messages."""
    changes = scenario.alternatives[alternative] if alternative else scenario.changes
    return [
        (label_change(c._number or n, alternative) + f" ({shorten(c.note)})" * bool(c.note), c)
        for n, c in enumerate(changes, 1)
    ]


def parse_changes(
    raw: object, problems: list[Problem], alternative: str = ""
) -> tuple[Change, ...]:
    """Build the changes from one table or a list of tables. Their mistakes go to `problems`."""
    entries = [raw] if isinstance(raw, Mapping | Change) else raw
    if not isinstance(entries, Iterable) or isinstance(entries, str):
        entries = [raw]
    entries = list(entries)
    if len(entries) > MAX_CHANGES:
        text = f"the scenario has {len(entries):,} changes, and the limit is {MAX_CHANGES:,}."
        raise EcoboxError(f"{text} One change with a time series can replace many.")
    changes = []
    for number, entry in enumerate(entries, 1):
        # The reader splits a change that names a table of series into a list, one for each column.
        for fields in entry if isinstance(entry, list) else [entry]:
            if change := _read_table(Change, fields, label_change(number, alternative), problems):
                if isinstance(entry, list) and change is not fields:
                    change._number = number
                changes.append(change)
    return tuple(changes)


def _read_alternatives(raw: object, problems: list[Problem]) -> dict[str, tuple[Change, ...]]:
    if not isinstance(raw, Mapping):
        problems.append(Problem('alternatives need names, as in [[alternatives."No trawling"]].'))
        return {}
    if len(raw) > MAX_ALTERNATIVES:
        raise EcoboxError(f"there are {len(raw):,} alternatives; the limit is {MAX_ALTERNATIVES}.")
    if any(str(name).strip().casefold() == BASELINE.casefold() for name in raw):
        text = f"the name {quote(BASELINE)} is reserved for the baseline scenario."
        fix = "Rename that alternative, or put its changes under [[changes]]."
        problems.append(Problem(f"{text} {fix}"))
    return {name: parse_changes(changes, problems, name) for name, changes in raw.items()}


def _read_dynamics(raw: object, problems: list[Problem]) -> Dynamics:
    if isinstance(raw, Mapping) and isinstance(raw.get("groups"), Mapping):
        groups = {
            name: _read_table(GroupBehaviour, fields, f"dynamics of {quote(name)}", problems)
            for name, fields in raw["groups"].items()
        }
        raw = {**raw, "groups": {name: part for name, part in groups.items() if part is not None}}
    return _read_table(Dynamics, raw, "dynamics", problems) or Dynamics()


def _read_table(cls: type[Part], raw: object, where: str, problems: list[Problem]) -> Part | None:
    """Build a record from a table of keys. If that fails, add to `problems` and return None."""
    if isinstance(raw, cls):
        return raw
    if not isinstance(raw, Mapping):
        problems.append(Problem(f"{repr(raw)[:80]} is not a table; write keys and values.", where))
        return None
    try:
        return cls(**{str(key): entry for key, entry in raw.items()})
    except EcoboxError as error:
        problems += [replace(problem, where=where) for problem in error.problems]
        return None
