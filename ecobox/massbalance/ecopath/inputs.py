"""Put a model into arrays: diets and fates rescaled, defaults filled in, and NaN for unknowns."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Flags, Floats, Indices
from ecobox.errors import Problem
from ecobox.model import (
    SUM_TOLERANCE,
    Model,
    diet_import,
    diet_sum,
    find_absent_groups,
    intended_sum,
    name_part,
    remove_negative_proportions,
)
from ecobox.text import list_names, rounded

Fate = Mapping[str, float] | None


@dataclass(frozen=True)
class Fishery:
    """The fleets. Each matrix is fleet × group, except `discard_fate`: fleet × detritus group."""

    names: list[str]
    landings: Floats
    discards: Floats
    dead_discards: Floats
    prices: Floats
    cost_share: Floats
    discard_fate: Floats

    @property
    def catch(self) -> Floats:
        """Landings plus dead discards."""
        return self.landings + self.dead_discards


@dataclass(frozen=True)
class Inputs:
    """The inputs of the groups, one entry for each, in the order of `names`.

    `detritus` holds the positions of the detritus groups. `diet` is prey × predator, and
    `detritus_fate` is group × detritus group. `absent` flags the groups that are given a B of 0.
    """

    names: list[str]
    position: dict[str, int]
    eats: Flags
    living: Flags
    absent: Flags
    detritus: Indices
    producer_share: Floats
    biomass: Floats
    pb: Floats
    qb: Floats
    ee: Floats
    pq: Floats
    unassimilated: Floats
    accumulation: Floats
    accumulation_rate: Floats
    immigration: Floats
    immigration_rate: Floats
    emigration: Floats
    emigration_rate: Floats
    detritus_import: Floats
    detritus_fate: Floats
    diet: Floats
    diet_import: Floats
    fishery: Fishery

    def build_problem(self, group: int, text: str) -> Problem:
        """Build a problem that names the group at this position."""
        return Problem(text, name_part("group", self.names[group]))


def build_inputs(model: Model, notes: list[Problem]) -> Inputs:
    """Put a model into arrays. A warning for each input that is adjusted is added to `notes`."""
    groups = list(model.groups.values())
    if model.convention != "rpath":
        groups = list(map(remove_negative_proportions, groups))
    position = {name: i for i, name in enumerate(model.groups)}
    detritus = [name for name, group in model.groups.items() if group.kind == "detritus"]

    def column(key: str) -> Floats:
        return np.array([getattr(group, key) for group in groups], dtype=float)

    eats = np.array([group.feeds for group in groups])
    living = np.array([group.kind != "detritus" for group in groups])
    absent, biomass = find_absent_groups(model.groups, model.stanzas), column("stated_biomass")
    biomass[~living & (biomass == 0)] = np.nan  # flows pass through detritus whatever its biomass
    diet_scale = np.array([_find_diet_scale(model, name, notes) for name in model.groups])
    fates = {
        name: {} if group.detritus_fate is None and name in detritus else group.detritus_fate
        for name, group in model.groups.items()
    }
    return Inputs(
        names=list(position),
        position=position,
        eats=eats,
        living=living,
        absent=np.array([name in absent for name in position]),
        detritus=np.flatnonzero(~living),
        producer_share=np.array([g.producer_share or float(g.kind == "producer") for g in groups]),
        biomass=biomass,
        pb=column("stated_pb"),
        qb=np.where(eats, column("stated_qb"), np.nan_to_num(column("qb"))),
        ee=column("ee"),
        pq=column("pq"),
        unassimilated=np.where(eats, column("unassimilated"), 0.0),
        accumulation=column("accumulation"),
        accumulation_rate=column("accumulation_rate"),
        immigration=column("immigration"),
        immigration_rate=column("immigration_rate"),
        emigration=column("emigration"),
        emigration_rate=column("emigration_rate"),
        detritus_import=column("detritus_import"),
        detritus_fate=_build_fates(model, fates, detritus, "group", notes),
        diet=_build_matrix([group.diet for group in groups], position).T * diet_scale,
        diet_import=np.array([diet_import(group) for group in groups]) * diet_scale,
        fishery=_build_fishery(model, position, detritus, notes),
    )


def _build_matrix(
    tables: Iterable[Mapping[str, float]], position: Mapping[str, int], default: float = 0.0
) -> Floats:
    tables = list(tables)
    matrix = np.full((len(tables), len(position)), default)
    rows = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
    columns = np.array([position[name] for table in tables for name in table], dtype=np.intp)
    matrix[rows, columns] = [number for table in tables for number in table.values()]
    return matrix


def _find_diet_scale(model: Model, name: str, notes: list[Problem]) -> float:
    """Return the factor that turns a group's diet into proportions."""
    total = diet_sum(model.groups[name])
    whole = intended_sum(total) or 1.0
    if total == 0 or abs(total / whole - 1) <= SUM_TOLERANCE:
        return 1 / whole
    is_rpath = model.convention == "rpath"
    outcome = "was not rescaled, as in Rpath" if is_rpath else f"was rescaled to {whole:g}"
    text = f"diet sums to {rounded(total, 4)} and {outcome}."
    notes.append(Problem(text, name_part("group", name)))
    return 1 / whole if is_rpath else 1 / total


def _build_fates(
    model: Model, fates: Mapping[str, Fate], detritus: list[str], noun: str, notes: list[Problem]
) -> Floats:
    """Build the matrix of fates, with a row for each "group" or "fleet", as `noun` says."""
    key = "detritus_fate" if noun == "group" else "discard_fate"
    fates = {name: model.detritus_fate if fate is None else fate for name, fate in fates.items()}
    # Choosing one detritus group by default would make results depend on the order of the groups.
    even = {name: 1 / len(detritus) for name in detritus}
    unstated = [name for name, fate in fates.items() if fate is None]
    if unstated and len(detritus) > 1:
        text = f"no {key} is given for {list_names(unstated)}"
        notes.append(Problem(f"{text}, so each detritus group receives an equal part."))
    position = {name: i for i, name in enumerate(detritus)}
    matrix = _build_matrix((even if fate is None else fate for fate in fates.values()), position)
    for row, (name, fate) in zip(matrix, fates.items(), strict=True):
        if fate and (total := math.fsum(fate.values())) > 1 + SUM_TOLERANCE:
            row /= total
            text = f"{key} sums to {rounded(total, 4)} and was rescaled to 1."
            notes.append(Problem(text, name_part(noun, name)))
    return matrix


def _build_fishery(
    model: Model, position: Mapping[str, int], detritus: list[str], notes: list[Problem]
) -> Fishery:
    fleets = list(model.fleets.values())
    discards = _build_matrix([fleet.discards for fleet in fleets], position)
    mortality = _build_matrix([fleet.discard_mortality for fleet in fleets], position, 1.0)
    fates = {
        name: fleet.discard_fate if any(fleet.discards.values()) else fleet.discard_fate or {}
        for name, fleet in model.fleets.items()
    }
    return Fishery(
        names=list(model.fleets),
        landings=_build_matrix([fleet.landings for fleet in fleets], position),
        discards=discards,
        dead_discards=discards * mortality,
        prices=_build_matrix([fleet.prices for fleet in fleets], position),
        cost_share=np.array([f.fixed_cost + f.effort_cost + f.sailing_cost for f in fleets]),
        discard_fate=_build_fates(model, fates, detritus, "fleet", notes),
    )
