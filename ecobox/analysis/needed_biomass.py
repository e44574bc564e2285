"""Find the biomass that an absent group needs, which both the checks and repair use."""

from typing import NamedTuple

import numpy as np

from ecobox.errors import EcoboxError, Problem
from ecobox.massbalance import ROUNDING, SteadyState, solve_steady_state
from ecobox.model import (
    Group,
    Model,
    biomass_leader,
    derive_rates,
    find_absent_groups,
    find_missing_inputs,
    fleet_catches,
    name_part,
)

# Far below any biomass that a flow can need, so that the search only ever rises.
_FIRST_GUESS = 1e-40
_MAX_STEPS = 300


class NeededBiomass(NamedTuple):
    """The biomass by group. If cannibalism leaves little or nothing, it is only an estimate."""

    by_group: dict[str, float]
    is_enough: bool


def find_needed_biomass(model: Model, inputs: Model, max_ee: float) -> NeededBiomass:
    """Find the lowest biomass with which each absent group supplies what is taken of it.

    `inputs` is `model` in terms of B, P/B and fleets. The result has the absent groups that are
    eaten or caught, and the absent groups that these then eat. A multi-stanza group is there under
    its leading stanza.
    """
    if not find_absent_groups(inputs.groups, inputs.stanzas):
        return NeededBiomass({}, True)
    leaders = {name: get_leader(inputs, name) for name in inputs.groups}
    needed, early = dict[str, float](), dict[str, float]()
    for _ in range(_MAX_STEPS):
        state, factors = _solve_with(inputs, needed), dict[str, float]()
        for i, (name, group) in enumerate(inputs.groups.items()):
            if (leader := leaders[name]) in needed or np.isinf(state.ee[i]):
                factor = float(state.ee[i]) / get_highest_ee(group, max_ee)
                factors[leader] = max(factors.get(leader, 1.0), factor)
        short = {name: factor for name, factor in factors.items() if factor > 1 + ROUNDING / 100}
        if not short:
            return NeededBiomass(needed, True)
        for name, factor in short.items():
            if name in needed:
                needed[name] *= factor
                early.setdefault(name, needed[name])
            else:
                needed[name] = _guess_biomass(model, inputs, name)
        if any(needed[name] > 1e6 * biomass for name, biomass in early.items()):
            break
    return NeededBiomass(needed | early, False)


def get_leader(model: Model, name: str) -> str:
    """Return the group whose biomass sets this group's: its leading stanza, or else itself."""
    owners = (one for one in model.stanzas.values() if name in one.start_months)
    return next((biomass_leader(one, model.groups) for one in owners), name)


def get_highest_ee(group: Group, max_ee: float) -> float:
    """Return the EE that a new biomass may give: the entered one, or else `max_ee`."""
    return min(group.ee or max_ee, max_ee)


def restate_biomass(group: Group, biomass: float) -> tuple[str, float]:
    """Return the key under which the group gives its biomass, and `biomass` in that key's terms."""
    if group.biomass_in_habitat is None:
        return "biomass", biomass
    return "biomass_in_habitat", biomass / group.habitat_fraction


def _guess_biomass(model: Model, inputs: Model, name: str) -> float:
    """Return where the search starts: at catch / F if both are given, and otherwise near 0."""
    if inputs.groups[name].stated_pb is None:
        text = "the group needs a biomass, which cannot be found without its P/B. Give pb."
        raise EcoboxError(Problem(text, name_part("group", name)))
    rates = derive_rates(model.groups[name], fleet_catches(model.fleets).get(name, 0))
    return rates.catch / rates.f if rates.catch and rates.f else _FIRST_GUESS


def _solve_with(inputs: Model, biomasses: dict[str, float]) -> SteadyState:
    groups = dict(inputs.groups)
    for name, biomass in biomasses.items():
        fields = {"biomass": biomass, "biomass_in_habitat": None, "ee": None}
        groups[name] = groups[name].model_copy(update=fields)
    if problems := find_missing_inputs(groups, inputs.fleets, inputs.stanzas):
        raise EcoboxError(*problems)
    with np.errstate(over="ignore"):
        return solve_steady_state(inputs.model_copy(update={"groups": groups}), [])
