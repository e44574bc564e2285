"""What is doubtful in a solved web, short of being out of balance."""

import re
from collections.abc import Iterator

import numpy as np

from ecobox.arrays import ratio
from ecobox.errors import Problem
from ecobox.massbalance.ecopath import SteadyState
from ecobox.massbalance.verdict import ROUNDING, find_stanza_deficits
from ecobox.model import EstimatedValue, Model, derive_rates, fleet_catches, name_part, states_rates
from ecobox.text import quote, rounded

_DENSITIES = {"t/km2": r"t\w*\W+(per )?km|g\W+(per )?m", "kg/ha": r"kg\W+(per )?ha"}
_DENSITIES |= {"kg/km2": r"kg\W+(per )?km"}


def cautions(model: Model, state: SteadyState) -> Iterator[Problem]:
    for find in (_overruled_inputs, _odd_groups, _overdrawn_pools):
        for group, text in find(state):
            yield Problem(text, name_part("group", state.inputs.names[group]))
    for found in find_stanza_deficits(model, state):
        yield Problem(f"{found.cause} Check qb and pb.", name_part("stanzas", found.group))
    fishery = state.inputs.fishery
    for name, share in zip(fishery.names, fishery.cost_share, strict=True):
        if share > 3:
            text = f"its costs are {rounded(share)} times its landed value; write 0.2 for 20%."
            yield Problem(text, name_part("fleet", name))


def input_cautions(model: Model) -> Iterator[Problem]:
    catches = fleet_catches(model.fleets)
    for name, group in model.groups.items():
        catch, z = group.catch or catches.get(name, 0), group.z or group.pb
        if states_rates(group) and (note := derive_rates(group, catches.get(name, 0)).note):
            yield Problem(note, name_part("group", name))
        if catch and isinstance(z, EstimatedValue) and "z" not in z.quantities:
            text = f"{z.method} estimates M alone, and the group is caught. Give it as m, to add F."
            yield Problem(text, name_part("group", name))
        biomass = group.biomass or group.biomass_in_habitat
        if isinstance(biomass, EstimatedValue) and biomass.unit == "t/km²":
            yield from (
                Problem(text, name_part("group", name)) for text in _other_unit(biomass, model)
            )


def _other_unit(biomass: EstimatedValue, model: Model) -> Iterator[str]:
    given = str(biomass.inputs.get("unit", "t/km2"))
    if _density_named(given) != (wanted := _density_named(model.unit)):
        fix = f' Add unit = "{wanted}" to the call.' if wanted else ""
        yield f"{biomass.method} gives {given}, and the model's unit is {quote(model.unit)}.{fix}"
    if model.currency != "wet weight":
        yield f"{biomass.method} gives wet weight, and the model's currency is {model.currency}."


def _density_named(unit: str) -> str | None:
    return next((name for name, spelt in _DENSITIES.items() if re.match(spelt, unit.lower())), None)


def _overruled_inputs(state: SteadyState) -> Iterator[tuple[int, str]]:
    """The entered values that the balance replaced by noticeably different ones."""
    inputs = state.inputs
    pq = ratio(state.production, state.consumption, np.nan)
    ee_cause = "biomass, pb and ee are all given, so ee was recomputed"
    stage_cause = "follows from the leading stage"
    for entered, result, tolerance, cause in (
        (inputs.ee, state.ee, 0.001, ee_cause),
        (inputs.biomass, state.biomass, 0.01 * inputs.biomass, f"biomass {stage_cause}"),
        (inputs.qb, state.qb, 0.01 * inputs.qb, f"qb {stage_cause}"),
        (inputs.pq, pq, 0.01 * inputs.pq, "pb and qb are both known, so pq was recomputed"),
    ):
        for i in np.flatnonzero(np.abs(result - entered) > tolerance).tolist():
            why = cause if inputs.living[i] else "its ee is always computed"
            yield (
                i,
                f"{why}: it is {rounded(result[i], 4)}, not the {rounded(entered[i], 4)} entered.",
            )


def _odd_groups(state: SteadyState) -> Iterator[tuple[int, str]]:
    for i in np.flatnonzero(state.inputs.eats & (state.consumption == 0)).tolist():
        yield i, "qb is 0, so it produces without eating. Give its qb, or leave it out to solve it."
    for i in np.flatnonzero(state.ee < -0.001).tolist():
        yield (
            i,
            f"EE is {rounded(state.ee[i])}: immigration or a negative accumulation outweighs all "
            "that is eaten and caught, so more dies of other causes than is produced.",
        )


def _overdrawn_pools(state: SteadyState) -> Iterator[tuple[int, str]]:
    pools, is_overused = state.detritus, (state.ee[state.inputs.living] > 1).any()
    for i, inflow, export in zip(
        state.inputs.detritus.tolist(), pools.inflow, pools.export, strict=True
    ):
        # An EE above 1 makes a negative inflow, and is the fault to mend.
        if inflow <= 0 < state.predation[i] and not (inflow < 0 and is_overused):
            yield (
                i,
                f"{rounded(state.predation[i])} a year is eaten, though nothing flows into it; EE "
                "is shown as 0, as in EwE. Give it a detritus_import, or name it in a "
                "detritus_fate or discard_fate.",
            )
        elif state.ee[i] <= 1 + ROUNDING and export < -0.002 * inflow < 0:
            yield (
                i,
                f"its catch and accumulation take {rounded(-export)} a year more than is left in "
                "it, which shows as a negative export. Lower them, or its detritus_fate.",
            )
