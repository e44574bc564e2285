"""A model as arrays: shares summing to 1, defaults filled in, and NaN for the unknowns."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Flags, Floats, Indices
from ecobox.errors import Problem
from ecobox.model import EXACT_WITHIN, Model, diet_import, diet_sum, name_part, whole_of_shares
from ecobox.text import list_names, rounded


@dataclass(frozen=True)
class Fishery:
    """Each matrix is fleet × group, except `discard_fate`, which is fleet × pool."""

    names: list[str]
    landings: Floats
    discards: Floats
    dead_discards: Floats
    prices: Floats
    cost_share: Floats
    discard_fate: Floats

    @property
    def catch(self) -> Floats:
        """What fishing kills."""
        return self.landings + self.dead_discards


@dataclass(frozen=True)
class Inputs:
    """One entry a group. `diet` is prey × predator, and `detritus_fate` is group × pool."""

    names: list[str]
    position: dict[str, int]
    eats: Flags
    living: Flags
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


def build_inputs(model: Model, notes: list[Problem]) -> Inputs:
    """What had to be adjusted on the way is added to `notes`."""
    groups = list(model.groups.values())
    position = {name: i for i, name in enumerate(model.groups)}
    pools = [name for name, group in model.groups.items() if group.kind == "detritus"]

    def column(key: str) -> Floats:
        return np.array([getattr(group, key) for group in groups], dtype=float)

    eats = np.array([group.feeds for group in groups])
    living = np.array([group.kind != "detritus" for group in groups])
    diet_scale = np.array([_diet_scale(model, name, notes) for name in model.groups])
    fates = {
        name: {} if group.detritus_fate is None and name in pools else group.detritus_fate
        for name, group in model.groups.items()
    }
    return Inputs(
        names=list(position),
        position=position,
        eats=eats,
        living=living,
        detritus=np.flatnonzero(~living),
        producer_share=np.array([g.producer_share or float(g.kind == "producer") for g in groups]),
        biomass=column("stated_biomass"),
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
        detritus_fate=_fates(fates, model.detritus_fate, pools, "group", "detritus_fate", notes),
        diet=_rows([group.diet for group in groups], position).T * diet_scale,
        diet_import=np.array([diet_import(group) for group in groups]) * diet_scale,
        fishery=_fishery(model, position, pools, notes),
    )


def _rows(
    tables: Iterable[Mapping[str, float]], position: Mapping[str, int], default: float = 0.0
) -> Floats:
    tables = list(tables)
    matrix = np.full((len(tables), len(position)), default)
    rows = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
    columns = np.array([position[name] for table in tables for name in table], dtype=np.intp)
    matrix[rows, columns] = [number for table in tables for number in table.values()]
    return matrix


def _diet_scale(model: Model, name: str, notes: list[Problem]) -> float:
    total = diet_sum(model.groups[name])
    unit = whole_of_shares(total) or 1.0
    if total == 0 or abs(total / unit - 1) <= EXACT_WITHIN:
        return 1 / unit
    as_it_is = model.convention == "rpath"
    outcome = "is used as it is, as Rpath does" if as_it_is else f"was rescaled to {unit:g}"
    notes.append(
        Problem(f"diet sums to {rounded(total, 4)} and {outcome}.", name_part("group", name))
    )
    return 1 / unit if as_it_is else 1 / total


def _fates(
    fates: Mapping[str, Mapping[str, float] | None],
    default: Mapping[str, float] | None,
    detritus: list[str],
    noun: str,
    key: str,
    notes: list[Problem],
) -> Floats:
    fates = {name: default if fate is None else fate for name, fate in fates.items()}
    # Equal parts, because any one pool would make the result depend on the order of the groups.
    even = {pool: 1 / len(detritus) for pool in detritus}
    unstated = [name for name, fate in fates.items() if fate is None]
    if unstated and len(detritus) > 1:
        text = f"no {key} is given for {list_names(unstated)}, so each pool receives an equal part."
        notes.append(Problem(text))
    position = {pool: i for i, pool in enumerate(detritus)}
    matrix = _rows((even if fate is None else fate for fate in fates.values()), position)
    for row, (name, fate) in zip(matrix, fates.items(), strict=True):
        if fate and (total := math.fsum(fate.values())) > 1 + EXACT_WITHIN:
            row /= total
            text = f"{key} sums to {rounded(total, 4)} and was rescaled to 1."
            notes.append(Problem(text, name_part(noun, name)))
    return matrix


def _fishery(
    model: Model, position: Mapping[str, int], pools: list[str], notes: list[Problem]
) -> Fishery:
    fleets = list(model.fleets.values())
    discards = _rows([fleet.discards for fleet in fleets], position)
    fates = {
        name: fleet.discard_fate if any(fleet.discards.values()) else fleet.discard_fate or {}
        for name, fleet in model.fleets.items()
    }
    return Fishery(
        names=list(model.fleets),
        landings=_rows([fleet.landings for fleet in fleets], position),
        discards=discards,
        dead_discards=discards * _rows([f.discard_mortality for f in fleets], position, 1.0),
        prices=_rows([fleet.prices for fleet in fleets], position),
        cost_share=np.array([f.fixed_cost + f.effort_cost + f.sailing_cost for f in fleets]),
        discard_fate=_fates(fates, model.detritus_fate, pools, "fleet", "discard_fate", notes),
    )
