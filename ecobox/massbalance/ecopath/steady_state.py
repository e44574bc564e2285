"""Solve Ecopath's mass balance, and compute every flow of the steady state."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Flags, Floats, ratio
from ecobox.errors import EcoboxError, Problem
from ecobox.massbalance.ecopath.detritus import DetritusBudget, balance_detritus
from ecobox.massbalance.ecopath.equations import build_equations
from ecobox.massbalance.ecopath.inputs import Inputs, build_inputs
from ecobox.massbalance.ecopath.solver import Solution, solve_equations
from ecobox.massbalance.ecopath.stanzas import StanzaShares, largest_departure, stanza_shares
from ecobox.massbalance.ecopath.trophic_levels import trophic_levels
from ecobox.model import Model, has_respiration, name_part
from ecobox.text import quote, rounded

UNASSIMILATED = 0.2  # the default proportion of consumption that is not assimilated


@dataclass(frozen=True)
class SteadyState:
    """The solved food web as arrays, one entry for each group, in the order of `inputs.names`.

    Flows are per unit area and year. `other_deaths` is the flow of other mortality.
    """

    inputs: Inputs
    detritus: DetritusBudget
    trophic_level: Floats
    biomass: Floats
    pb: Floats
    qb: Floats
    ee: Floats
    production: Floats
    consumption: Floats
    unassimilated: Floats
    respiration: Floats
    excretion: Floats
    predation: Floats
    catch: Floats
    accumulation: Floats
    immigration: Floats
    emigration: Floats
    other_deaths: Floats

    @property
    def absent(self) -> Flags:
        """The living groups whose biomass is 0, whether entered or solved."""
        return np.asarray(self.inputs.living & (self.biomass == 0))

    @property
    def eaten(self) -> Floats:
        """The flow from prey (rows) to predator (columns)."""
        return np.where(self.inputs.diet > 0, self.inputs.diet * self.consumption, 0.0)


def solve_steady_state(model: Model, notes: list[Problem]) -> SteadyState:
    """Solve a model that has no missing inputs and is in the form that `to_ecopath_inputs` gives.

    A warning for each input that is adjusted is added to `notes`.
    """
    problems: list[Problem] = []
    inputs = build_inputs(model, notes)
    age_structures: list[StanzaShares] = []
    for name, stanzas in model.stanzas.items():
        try:
            age_structures.append(stanza_shares(name, stanzas, model.groups))
            notes += _check_kept_values(name, age_structures[-1], model)
        except EcoboxError as error:
            problems += error.problems
    try:
        levels = trophic_levels(inputs, model.convention)
    except EcoboxError as error:
        problems += error.problems
    if len(age_structures) == len(model.stanzas):
        try:
            with np.errstate(over="ignore", invalid="ignore"):
                solution = solve_equations(build_equations(inputs, age_structures))
        except EcoboxError as error:
            problems += error.problems
    if problems:
        raise EcoboxError(*problems)
    state = compute_flows(inputs, solution, levels, has_respiration(model))
    for shares in age_structures:
        members = [inputs.position[stanza] for stanza in shares.stages]
        if state.absent[members].all():  # there are no flows to take Q/B from
            state.qb[members] = inputs.qb[inputs.position[shares.qb_leader]] * shares.qb
    return state


def compute_flows(
    inputs: Inputs, solution: Solution, levels: Floats, is_respired: bool
) -> SteadyState:
    """Compute every flow from the solved biomass, production and consumption."""
    production, consumption = solution.production, solution.consumption
    biomass, detritus = solution.biomass.copy(), inputs.detritus
    ee = _prefer_entered(inputs.ee, ratio(solution.used, production))
    absent = inputs.living & (biomass == 0)
    other_deaths = np.where(absent, -solution.used, production * (1 - ee))
    ee = np.where(absent & ~inputs.absent, np.nan_to_num(inputs.ee), ee)  # B was solved from it
    ee[absent & (solution.used > 0)] = np.inf
    not_retained = np.where(consumption > 0, consumption - production, 0.0)
    stated = consumption * inputs.unassimilated
    default = consumption * UNASSIMILATED if is_respired else not_retained
    unassimilated = np.where(np.isnan(stated), default, stated)
    metabolism = not_retained - unassimilated
    predation = inputs.diet @ consumption
    budget = balance_detritus(inputs, other_deaths + unassimilated, predation)

    pb = np.where(absent, inputs.pb, _prefer_entered(inputs.pb, ratio(production, biomass)))
    qb = np.where(absent, inputs.qb, _prefer_entered(inputs.qb, ratio(consumption, biomass)))
    accumulation = inputs.accumulation + inputs.accumulation_rate * biomass
    immigration = inputs.immigration + inputs.immigration_rate * biomass
    emigration = inputs.emigration + inputs.emigration_rate * biomass
    turnover = ratio(budget.inflow, budget.biomass, np.nan)
    pb[detritus] = np.where(np.isnan(inputs.pb[detritus]), turnover, inputs.pb[detritus])
    qb[detritus] = inputs.qb[detritus]
    biomass[detritus], ee[detritus] = budget.biomass, budget.ee
    accumulation[detritus] = budget.accumulation
    return SteadyState(
        inputs=inputs,
        detritus=budget,
        trophic_level=levels,
        biomass=biomass,
        pb=pb,
        qb=qb,
        ee=ee,
        production=production,
        consumption=consumption,
        unassimilated=unassimilated,
        respiration=metabolism * is_respired,
        excretion=metabolism * (not is_respired),
        predation=predation,
        catch=inputs.fishery.catch.sum(axis=0),
        accumulation=accumulation,
        immigration=immigration,
        emigration=emigration,
        other_deaths=other_deaths,
    )


def _prefer_entered(entered: Floats, computed: Floats) -> Floats:
    """Keep an entered value where only rounding differs: 0.95, and not 0.9500000000000002."""
    return np.where(np.abs(computed - entered) <= 1e-11 * entered, entered, computed)


def _check_kept_values(name: str, shares: StanzaShares, model: Model) -> Iterator[Problem]:
    if shares.keep_entered:
        departure, stanza, key = largest_departure(shares, model.groups)
        if departure > 0.01:
            text = (
                f"the {key} of {quote(stanza)} is kept as entered, although it differs by "
                f"{rounded(100 * departure)}% from the value that the age structure gives."
            )
            yield Problem(text, name_part("stanzas", name))
