"""Find the inputs to warn of: those that are doubtful, or that the mass balance had to replace."""

import re
from collections.abc import Iterator

import numpy as np

from ecobox.arrays import Flags, ratio
from ecobox.errors import Problem
from ecobox.massbalance.ecopath import SteadyState
from ecobox.massbalance.imbalances import ROUNDING, find_stanza_deficits
from ecobox.model import EstimatedValue, Model, derive_rates, fleet_catches, gives_rates, name_part
from ecobox.text import list_names, quote, rounded

# The units of density that estimators know, and how each may be spelt in a model.
_DENSITIES = {"t/km2": r"t\w*\W+(per )?km|g\W+(per )?m", "kg/ha": r"kg\W+(per )?ha"}
_DENSITIES |= {"kg/km2": r"kg\W+(per )?km"}


def check_inputs(model: Model) -> Iterator[Problem]:
    """Find the doubtful inputs that show before the model is solved."""
    catches = fleet_catches(model.fleets)
    for name, group in model.groups.items():
        where, fleet_catch = name_part("group", name), catches.get(name, 0)
        if gives_rates(group) and (note := derive_rates(group, fleet_catch).note):
            yield Problem(note, where)
        catch, z = group.catch or fleet_catch, group.z or group.pb
        if catch and isinstance(z, EstimatedValue) and "z" not in z.quantities:
            text = f"{z.method} estimates M alone, but the group is also caught."
            yield Problem(f"{text} Give the estimate as m, so that F is added to it.", where)
        if group.kind == "detritus" and group.stated_biomass == 0:
            text = "its biomass of 0 is taken as unknown, because a detritus group is never absent."
            yield Problem(f"{text} Give its biomass, or leave it out.", where)
        biomass = group.biomass or group.biomass_in_habitat
        if isinstance(biomass, EstimatedValue) and biomass.unit == "t/km²":
            yield from (Problem(text, where) for text in _check_biomass_unit(biomass, model))


def check_solution(model: Model, state: SteadyState) -> Iterator[Problem]:
    """Find what is doubtful in a solved Ecopath model, apart from its imbalances."""
    yield from _find_replaced_inputs(state)
    yield from _check_living_groups(state)
    yield from _check_detritus_supply(state, f"{model.unit}/year")
    for found in find_stanza_deficits(model, state):
        yield Problem(f"{found.cause} Check qb and pb.", name_part("stanzas", found.group))
    fishery = state.inputs.fishery
    for name, costs in zip(fishery.names, fishery.cost_share, strict=True):
        if costs > 3:
            text = f"the costs are {rounded(costs)} times the landed value; write 0.2 for 20%."
            yield Problem(text, name_part("fleet", name))


def describe_absent_groups(state: SteadyState) -> Iterator[Problem]:
    """Yield the one warning about the groups whose biomass is 0, if there are any."""
    inputs = state.inputs

    def name(which: Flags) -> str:
        return list_names(inputs.names[i] for i in np.flatnonzero(which))

    if not (given := name(state.absent & inputs.absent)):
        return
    text = f"the biomass of {given} is 0. Such a group is absent: it produces and eats nothing."
    if solved := name(state.absent & ~inputs.absent):
        text += f" As a result, the biomass of {solved} solves to 0."
    if with_ee := name(state.absent & (inputs.biomass == 0) & (inputs.ee > 0)):
        text += f" To solve the biomass of {with_ee} from ee, leave out biomass."
    yield Problem(text)


def _check_biomass_unit(biomass: EstimatedValue, model: Model) -> Iterator[str]:
    given = str(biomass.inputs.get("unit", "t/km2"))
    if _identify_density(given) != (wanted := _identify_density(model.unit)):
        fix = f' Add unit = "{wanted}" to the estimator\'s inputs.' if wanted else ""
        yield f"{biomass.method} gives {given}, but the model's unit is {quote(model.unit)}.{fix}"
    if model.currency != "wet weight":
        yield f"{biomass.method} gives wet weight, but the model's currency is {model.currency}."


def _identify_density(unit: str) -> str | None:
    return next((name for name, spelt in _DENSITIES.items() if re.match(spelt, unit.lower())), None)


def _find_replaced_inputs(state: SteadyState) -> Iterator[Problem]:
    """Find the entered values that the mass balance replaced by noticeably different ones."""
    inputs = state.inputs
    pq = ratio(state.production, state.consumption, np.nan)
    ee = np.where(state.absent, np.nan, state.ee)
    from_leading = "follows from the leading stanza"
    for entered, result, tolerance, cause in (
        (inputs.ee, ee, 0.001, "biomass, pb and ee are all given, so ee was recomputed"),
        (inputs.biomass, state.biomass, 0.01 * inputs.biomass, f"biomass {from_leading}"),
        (inputs.qb, state.qb, 0.01 * inputs.qb, f"qb {from_leading}"),
        (inputs.pq, pq, 0.01 * inputs.pq, "pb and qb are both known, so pq was recomputed"),
    ):
        for i in np.flatnonzero(np.abs(result - entered) > tolerance).tolist():
            why = cause if inputs.living[i] else "the ee of a detritus group is always computed"
            values = f"{rounded(result[i], 4)}, not the {rounded(entered[i], 4)} entered"
            yield inputs.build_problem(i, f"{why}: it is {values}.")


def _check_living_groups(state: SteadyState) -> Iterator[Problem]:
    for i in np.flatnonzero(state.inputs.eats & (state.consumption == 0) & ~state.absent).tolist():
        text = (
            "qb is 0, so the group produces without eating. Give qb, or leave it out to solve it."
        )
        yield state.inputs.build_problem(i, text)
    # A negative diet proportion, which can also cause this, has its own warning.
    has_gains = (state.immigration > 0) | (state.accumulation < 0)
    for i in np.flatnonzero((state.ee < -0.001) & has_gains).tolist():
        text = (
            f"EE is {rounded(state.ee[i])}: immigration or a negative biomass accumulation exceeds "
            "all that is eaten and caught, so other mortality is larger than production."
        )
        yield state.inputs.build_problem(i, text)


def _check_detritus_supply(state: SteadyState, unit: str) -> Iterator[Problem]:
    inputs, budget = state.inputs, state.detritus
    has_ee_above_one = (state.ee[inputs.living] > 1).any()
    for i, inflow, export in zip(inputs.detritus, budget.inflow, budget.export, strict=True):
        # A living group with an EE above 1 makes the inflow negative, and is the fault to report.
        if inflow <= 0 < state.predation[i] and not (inflow < 0 and has_ee_above_one):
            text = (
                f"consumers eat {rounded(state.predation[i])} {unit} of this detritus group, but "
                "nothing flows into it. Its EE is shown as 0, as in EwE. Give it a "
                "detritus_import, or name it in a detritus_fate or discard_fate."
            )
            yield inputs.build_problem(i, text)
        elif state.ee[i] <= 1 + ROUNDING and export < -0.002 * inflow < 0:
            text = (
                f"the catch and biomass accumulation exceed the uneaten inflow by "
                f"{rounded(-export)} {unit}, so the export is negative. Lower them, or lower this "
                "group's detritus_fate."
            )
            yield inputs.build_problem(i, text)
