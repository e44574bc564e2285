"""A model as the CSV set that Rpath balances to the same answer."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ecobox.io.grids import Rows
from ecobox.massbalance import SteadyState
from ecobox.model import GRADED_INPUTS, Model, biomass_leader, stanza_names
from ecobox.text import list_names

_HEADER = "Group Type Biomass PB QB EE ProdCons BioAcc Unassim DetInput"
_SPECIES_HEADER = "StGroupNum StanzaGroup nstanzas VBGF_Ksp VBGF_d Wmat BAB RecPower"
_STAGES_HEADER = "StGroupNum StanzaNum GroupNum Group First Last Z Leading"
# Rpath knows the oldest stages by their sharing the largest Last, which it then replaces.
_LAST = 9999


def as_rpath_needs_it(model: Model, notes: list[str]) -> Model:
    """With a pool, with a fleet, and with no fleet named as a group is."""

    def unused(name: str) -> str:
        return unused(f"{name} 2") if name in model.groups or name in model.fleets else name

    if all(group.kind != "detritus" for group in model.groups.values()):
        notes.append("Rpath needs a detritus group, so one was added.")
        model = model.replace(groups={**model.groups, unused("Detritus"): {"kind": "detritus"}})
    if not model.fleets:
        notes.append("Rpath needs a fleet, so one that catches nothing was added.")
        model = model.replace(fleets={unused("Fleet"): {}})
    if twins := [name for name in model.fleets if name in model.groups]:
        notes.append(f"Rpath needs fleets and groups to differ, so {list_names(twins)} is renamed.")
        fleets = {unused(f"{n} fleet") if n in twins else n: f for n, f in model.fleets.items()}
        model = model.replace(fleets=fleets)
    return model


def rpath_tables(model: Model, state: SteadyState, notes: list[str]) -> dict[str, Rows]:
    """Rpath solves only a biomass or an EE, so the rest comes from the solved `state`."""
    inputs = state.inputs
    order = [*np.flatnonzero(inputs.living).tolist(), *inputs.detritus.tolist()]
    names = [inputs.names[i] for i in order]
    # Rpath gives a mixotroph's diet only the share of its food that it does not make itself.
    own = np.where(
        inputs.eats & (inputs.diet_import >= inputs.producer_share - 1e-12),
        inputs.producer_share,
        0,
    )
    notes += _conversions(model, state, own)
    diet = np.vstack([inputs.diet[order], np.maximum(inputs.diet_import - own, 0)]) / (1 - own)
    living = [i for i in order if inputs.living[i]]
    shares = [[share or None for share in row] for row in diet[:, living].tolist()]
    pedigree = [
        [model.groups[name].pedigree.get(key, 1) for key in GRADED_INPUTS] for name in names
    ]
    fleets = list(model.fleets)
    return {
        "model": _model_rows(model, state, order, own),
        "diet": [
            ["Group", *names[: len(living)]],
            *([name, *row] for name, row in zip([*names, "Import"], shares, strict=True)),
        ],
        "pedigree": [
            ["Group", "Biomass", "PB", "QB", "Diet", *fleets],
            *(
                [n, *row[:4], *row[4:] * len(fleets)]
                for n, row in zip(names, pedigree, strict=True)
            ),
        ],
        **_stanza_rows(model, state, names),
    }


def _model_rows(model: Model, state: SteadyState, order: list[int], own: Any) -> Rows:
    inputs, fishery = state.inputs, state.inputs.fishery
    pools, fleets = [inputs.names[pool] for pool in inputs.detritus], fishery.names
    rows: Rows = [[*_HEADER.split(), *pools, *fleets, *(f"{name}.disc" for name in fleets)]]
    survivors = (fishery.discards - fishery.dead_discards).sum(axis=1) @ fishery.discard_fate
    # What Rpath would not bring to a pool by itself.
    extra = inputs.detritus_import[inputs.detritus] + survivors
    extra += state.detritus.from_groups[inputs.detritus].sum(axis=0)
    stages = stanza_names(model.stanzas)
    for i in order:
        name, catches = inputs.names[i], [*fishery.landings[:, i], *fishery.dead_discards[:, i]]
        if not inputs.living[i]:
            pool = pools.index(name)
            fate = np.eye(len(pools))[pool] * (extra[pool] > 0)
            biomass, pb = (None if np.isnan(x[i]) else x[i] for x in (inputs.biomass, inputs.pb))
            rows.append(
                [name, 2, biomass, pb, None, None, None, 0.0, 0.0, extra[pool], *fate, *catches]
            )
            continue
        is_solved = np.isnan(inputs.biomass[i]) and name not in stages and inputs.ee[i] > 0
        biomass, ee = (None, state.ee[i]) if is_solved else (state.biomass[i], None)
        eaten = state.consumption[i]
        rates = [state.pb[i], state.qb[i] if inputs.eats[i] else None, ee, None]
        leaving = state.accumulation[i] + state.emigration[i] - state.immigration[i]
        unassimilated = float(f"{state.unassimilated[i] / eaten:.15g}") if eaten else 0.0
        kind = own[i] if inputs.eats[i] else 1
        fate = inputs.detritus_fate[i]
        rows.append([name, kind, biomass, *rates, leaving, unassimilated, None, *fate, *catches])
    for name, fate in zip(fleets, fishery.discard_fate, strict=True):
        rows.append([name, 3, *[None] * 8, *fate, *[None] * 2 * len(fleets)])
    return rows


def _stanza_rows(model: Model, state: SteadyState, names: list[str]) -> dict[str, Rows]:
    species_rows: Rows = [_SPECIES_HEADER.split()]
    stage_rows: Rows = [_STAGES_HEADER.split()]
    for number, (name, one) in enumerate(model.stanzas.items(), 1):
        growth = [one.k, one.consumption_exponent, one.maturity_weight, one.accumulation_rate]
        species_rows.append([number, name, len(one.stages), *growth, one.recruitment_power])
        starts = [one.start_months[stage] for stage in one.stages]
        for i, (stage, end) in enumerate(zip(one.stages, [*starts[1:], _LAST + 1], strict=True)):
            z, leads = (
                state.pb[state.inputs.position[stage]],
                stage == biomass_leader(one, model.groups),
            )
            place = [number, i + 1, names.index(stage) + 1, stage]
            stage_rows.append([*place, starts[i], end - 1, z, "TRUE" if leads else "FALSE"])
    if not model.stanzas:  # as Rpath itself writes them
        for rows in (species_rows, stage_rows):
            rows.append([None] * len(rows[0]))
    return {"stanza_groups": species_rows, "stanzas": stage_rows}


def _conversions(model: Model, state: SteadyState, own: Any) -> Iterator[str]:
    inputs, fishery = state.inputs, state.inputs.fishery
    for affected, text in (
        (inputs.living & (state.immigration + state.emigration > 0), "migration is part of BioAcc"),
        (inputs.eats & (inputs.producer_share > own), "a mixotroph is written as a consumer"),
        (
            (fishery.discards > fishery.dead_discards).any(axis=0),
            "the discards are those that die; what the rest gives to detritus is DetInput",
        ),
        (
            ~inputs.living & state.detritus.from_groups.any(axis=1),
            "the surplus passed to other pools is part of their DetInput",
        ),
    ):
        if affected.any():
            yield f"for {list_names(inputs.names[i] for i in np.flatnonzero(affected))}, {text}."
    if fishery.prices.any() or fishery.cost_share.any():
        yield "Rpath's files have no prices or costs."
