"""Ecopath's mass balance."""

from collections.abc import Iterator

import numpy as np

from ecobox.arrays import Floats, ratio
from ecobox.errors import EcoboxError, Problem
from ecobox.massbalance.ecopath.detritus import balance_detritus
from ecobox.massbalance.ecopath.equations import equations_of
from ecobox.massbalance.ecopath.inputs import Inputs, build_inputs
from ecobox.massbalance.ecopath.stanzas import StanzaShares, largest_departure, stanza_shares
from ecobox.massbalance.ecopath.state import SteadyState
from ecobox.massbalance.ecopath.trophic_levels import trophic_levels
from ecobox.massbalance.ecopath.unknowns import Solution, solve
from ecobox.model import Model, has_respiration, name_part
from ecobox.text import quote, rounded

UNASSIMILATED = 0.2


def solve_steady_state(model: Model, notes: list[Problem]) -> SteadyState:
    """For a model that states enough, in terms of biomass, P/B and diets."""
    problems: list[Problem] = []
    inputs = build_inputs(model, notes)
    species: list[StanzaShares] = []
    for name, stanzas in model.stanzas.items():
        try:
            species.append(stanza_shares(name, stanzas, model.groups))
            notes += _kept_values(name, species[-1], model)
        except EcoboxError as error:
            problems += error.problems
    try:
        levels = trophic_levels(inputs, model.convention)
    except EcoboxError as error:
        problems += error.problems
    if len(species) == len(model.stanzas):
        try:
            with np.errstate(over="ignore", invalid="ignore"):
                solution = solve(equations_of(inputs, species))
        except EcoboxError as error:
            problems += error.problems
    if problems:
        raise EcoboxError(*problems)
    return compute_flows(inputs, solution, levels, has_respiration(model))


def compute_flows(
    inputs: Inputs, solution: Solution, levels: Floats, is_respired: bool
) -> SteadyState:
    production, consumption = solution.production, solution.consumption
    biomass, pools = solution.biomass.copy(), inputs.detritus
    ee = _as_entered(inputs.ee, ratio(solution.used, production))
    other_deaths = production * (1 - ee)
    not_retained = np.where(consumption > 0, consumption - production, 0.0)
    stated = consumption * inputs.unassimilated
    default = consumption * UNASSIMILATED if is_respired else not_retained
    unassimilated = np.where(np.isnan(stated), default, stated)
    metabolism = not_retained - unassimilated
    predation = inputs.diet @ consumption
    detritus = balance_detritus(inputs, other_deaths + unassimilated, predation)

    pb = _as_entered(inputs.pb, ratio(production, biomass))
    qb = _as_entered(inputs.qb, ratio(consumption, biomass))
    accumulation = inputs.accumulation + inputs.accumulation_rate * biomass
    immigration = inputs.immigration + inputs.immigration_rate * biomass
    emigration = inputs.emigration + inputs.emigration_rate * biomass
    turnover = ratio(detritus.inflow, detritus.biomass, np.nan)
    pb[pools] = np.where(np.isnan(inputs.pb[pools]), turnover, inputs.pb[pools])
    qb[pools] = inputs.qb[pools]
    biomass[pools], ee[pools] = detritus.biomass, detritus.ee
    accumulation[pools] = detritus.accumulation
    return SteadyState(
        inputs=inputs,
        detritus=detritus,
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


def _as_entered(entered: Floats, computed: Floats) -> Floats:
    """So that an entered 0.95 does not come back as 0.9500000000000002."""
    return np.where(np.abs(computed - entered) <= 1e-11 * entered, entered, computed)


def _kept_values(name: str, shares: StanzaShares, model: Model) -> Iterator[Problem]:
    if shares.keep_entered:
        departure, stage, key = largest_departure(shares, model.groups)
        if departure > 0.01:
            text = (
                f"the {key} of {quote(stage)} is kept as entered, though it is "
                f"{rounded(100 * departure)}% off what the age structure gives."
            )
            yield Problem(text, name_part("stanzas", name))
