"""Ecosim's differential equations: the rate of change of each group's log biomass."""

import math
from typing import Any

from ecobox.arrays import Floats
from ecobox.dynamics.engine import rows
from ecobox.dynamics.engine.compilation import compile_inline, compile_internal
from ecobox.dynamics.engine.data_structures import (
    LOG_CEILING,
    LOG_FLOOR,
    Period,
    Records,
    WebParameters,
)
from ecobox.dynamics.engine.foraging_arena import compute_consumption, saturated

_MIN_FREE_NUTRIENTS = 0.00101
_TAYLOR = tuple(1 / math.factorial(power) for power in range(11, -1, -1))


@compile_internal
def exponentiate(logs: Floats, biomass: Floats) -> None:
    """Compute relative biomass from its logarithm, within the floor and the ceiling.

    It takes exp(z) as exp(z/64)⁶⁴, which is accurate to 1e-13. Unlike the C library's exp, this can
    be vectorised.
    """
    for i in range(len(logs)):
        small = min(max(logs[i], LOG_FLOOR), LOG_CEILING) / 64
        power = 0.0
        for coefficient in _TAYLOR:
            power = power * small + coefficient
        for _ in range(6):
            power *= power
        biomass[i] = power


@compile_internal
def set_constant_terms(
    web: WebParameters, all_forcing: Records, discards: Floats, managed: Any
) -> int:
    """Compute the terms that stay constant until a forcing or a feeding time changes.

    Also list the managed groups in `managed`, and return their number.
    """
    table, count = web.table, 0
    for i in range(len(web.groups)):
        group, forcing, feeding_time = web.groups[i], all_forcing[i], table[rows.FEEDING_TIME, i]
        is_managed = forcing.quota >= 0 or forcing.trigger > 0 or forcing.catch_saturation > 0
        if is_managed:
            managed[count], count = i, count + 1
            excess = table[rows.NEW_YEAR_BIOMASS, i] - forcing.limit
            span = forcing.trigger - forcing.limit
            allowed = 1.0 if excess >= span else excess / span if excess > 0 else 0.0
            table[rows.ALLOWED_F, i] = allowed
        exposure = 1 + group.feeding_mortality_share * (feeding_time - 1)
        table[rows.ARENA_EXCHANGE, i] = (1 + feeding_time) / 2
        m0 = group.other_mortality * forcing.mortality * exposure
        table[rows.OTHER_MORTALITY, i] = m0
        table[rows.LOSS_RATE, i] = m0 + group.emigration + (0.0 if is_managed else forcing.f)
        table[rows.IS_FREE, i] = 0.0 if forcing.is_forced else 1.0
        for d in range(len(web.detritus)):
            fate, discarded = web.fates[d, i], 0.0 if is_managed else discards[d, i]
            web.detritus_gains[d, 0, i] = fate * m0 * group.biomass + discarded
            web.detritus_gains[d, 1, i] = fate * group.unassimilated
    return count


@compile_inline
def fished_biomass(group: Any, forcing: Any, allowed: float, biomass: float) -> float:
    """Return the relative biomass that a managed group's F applies to."""
    if forcing.quota >= 0:
        return float(min(forcing.quota, group.max_f * biomass))
    return allowed * saturated(biomass, forcing.catch_saturation)


@compile_internal
def compute_derivatives(web: WebParameters, period: Period, state: Floats, slopes: Floats) -> None:
    """Compute d(log biomass)/dt at `state`, and write it to `slopes`.

    A group gains its production and inflow. It loses what is eaten, dies, emigrates or is caught.
    """
    table, biomass, consumption = web.table, web.table[rows.BIOMASS], web.table[rows.CONSUMPTION]
    exponentiate(state, biomass)
    for i in range(len(state)):
        table[rows.AVAILABLE, i] = table[rows.FEEDING_TIME, i] * biomass[i]
        table[rows.DEMAND, i] = 0.0
    compute_consumption(web, period.search_rates)
    for i in range(len(state)):
        eaten = table[rows.DEMAND, i] * table[rows.AVAILABLE, i] * table[rows.INVERSE_BIOMASS, i]
        gain = table[rows.INFLOW, i] + table[rows.CONSUMER_PB, i] * consumption[i]
        slopes[i] = gain - eaten - table[rows.LOSS_RATE, i] * biomass[i]

    # Add the terms that only some groups have: primary production, managed catch, detritus inflow.
    nutrient_effect = _nutrient_effect(web, period.nutrients)
    for i in web.producers:
        pb = web.groups[i].primary_pb * period.forcing[i].production * nutrient_effect
        slopes[i] += pb * saturated(biomass[i], web.groups[i].primary_saturation)
    for i in period.managed:
        group, forcing, allowed = web.groups[i], period.forcing[i], table[rows.ALLOWED_F, i]
        fished = fished_biomass(group, forcing, allowed, biomass[i])
        slopes[i] -= period.forcing[i].f * fished
        for d, j in enumerate(web.detritus):
            slopes[j] += period.discards[d, i] * fished * table[rows.INVERSE_BIOMASS, j]
    for d, j in enumerate(web.detritus):
        gains, inflow = web.detritus_gains[d], 0.0
        for i in range(len(state)):
            inflow += gains[0, i] * biomass[i] + gains[1, i] * consumption[i]
        slopes[j] += inflow * table[rows.INVERSE_BIOMASS, j]

    # Convert dB/dt to d(log B)/dt.
    for i in range(len(state)):
        slopes[i] = max(slopes[i] * table[rows.IS_FREE, i] / biomass[i], table[rows.MIN_SLOPE, i])


@compile_inline
def _nutrient_effect(web: WebParameters, nutrients: float) -> float:
    """Return the factor by which the free nutrients multiply primary production.

    Nutrients that are bound in biomass are not free.
    """
    bound = 0.0
    for i in range(len(web.groups) if web.free_nutrients < 1 else 0):
        bound += web.table[rows.BIOMASS_SHARE, i] * web.table[rows.BIOMASS, i]
    free = (nutrients - (1 - web.free_nutrients) * bound) / web.free_nutrients
    return saturated(max(free, _MIN_FREE_NUTRIENTS), 0.5)
