"""What Ecosim updates once a month: feeding times, and the cohorts of multi-stanza groups."""

import math
from typing import Any

from ecobox.arrays import Floats
from ecobox.dynamics.engine import rows
from ecobox.dynamics.engine.compilation import compile_inline
from ecobox.dynamics.engine.data_structures import (
    CEILING,
    FLOOR,
    POWER_TERMS,
    Cohorts,
    History,
    Period,
    WebParameters,
)
from ecobox.dynamics.engine.derivatives import fished_biomass

# These limits keep numbers and weights far from overflow, and from slow denormal arithmetic.
_MIN_VALUE, _MAX_VALUE = 1e-30, 1e12
_RANGE_OF_POWER_TERMS = 3.0


@compile_inline
def end_month(
    web: WebParameters,
    period: Period,
    cohorts: Cohorts,
    state: Floats,
    history: History,
    month: int,
) -> None:
    """Age the cohorts and adjust the feeding times.

    The derivatives must last have been computed at `state`.
    """
    set_relative_qb(web)
    for s, multi_stanza in enumerate(cohorts.multi_stanzas):
        spawners, recruits = _age_cohorts(web, period, cohorts, multi_stanza, state, month)
        history.spawning_biomass[month, s], history.recruitment[month, s] = spawners, recruits
    for i in range(len(web.groups)):
        if web.groups[i].feeding_adjustment > 0:
            web.table[rows.FEEDING_TIME, i] = next_feeding_time(web.groups[i], web.table, i)


@compile_inline
def _predation_mortality(table: Floats, i: int) -> float:
    demand = table[rows.DEMAND, i] * table[rows.FEEDING_TIME, i]
    return float(demand * table[rows.INVERSE_BIOMASS, i])


@compile_inline
def set_relative_qb(web: WebParameters) -> None:
    """Compute each group's RELATIVE_QB from its consumption."""
    table = web.table
    for i in range(len(web.groups)):
        is_stanza = web.groups[i].is_stanza
        foragers = table[rows.SEARCH_EFFORT, i] if is_stanza else table[rows.BIOMASS, i]
        relative_qb = table[rows.CONSUMPTION, i] / foragers
        table[rows.RELATIVE_QB, i] = min(max(relative_qb, _MIN_VALUE), _MAX_VALUE)


@compile_inline
def next_feeding_time(group: Any, table: Floats, i: int) -> float:
    """Return a group's relative feeding time for the next month.

    The group feeds for longer when its Q/B is low, and for less time when its risk of death is
    high.
    """
    target_qb = 1.0
    if group.risk_sensitivity > 0:
        base_risk = group.base_risk
        risk = max(_predation_mortality(table, i) + table[rows.OTHER_MORTALITY, i], _MIN_VALUE)
        safety = base_risk / risk
        target_qb += group.risk_sensitivity * (safety - 1)
    time = table[rows.FEEDING_TIME, i]
    time *= 1 + group.feeding_adjustment * (target_qb / table[rows.RELATIVE_QB, i] - 1)
    longest = group.max_feeding_time
    return float(min(longest, group.min_feeding_time + (1 - group.min_feeding_time) * time))


@compile_inline
def loss_rate(web: WebParameters, period: Period, i: int) -> float:
    """Return a group's total rate of loss per year: its mortality Z and its emigration."""
    table, biomass = web.table, web.table[rows.BIOMASS, i]
    loss = _predation_mortality(table, i) + table[rows.LOSS_RATE, i]
    for managed in period.managed:
        if managed == i:
            group, forcing, allowed = web.groups[i], period.forcing[i], table[rows.ALLOWED_F, i]
            fished = fished_biomass(group, forcing, allowed, biomass)
            loss += period.forcing[i].f * fished / biomass
    return float(loss)


@compile_inline
def relative_survival(web: WebParameters, period: Period, stanza: Any) -> float:
    """Return a stanza's relative survival over one month, with its immigrants included."""
    arrivals = 1 + stanza.immigration / web.table[rows.BIOMASS, stanza.group]
    return float(math.exp(-loss_rate(web, period, stanza.group) / 12) * arrivals / stanza.survival)


@compile_inline
def _age_cohorts(
    web: WebParameters,
    period: Period,
    cohorts: Cohorts,
    multi_stanza: Any,
    state: Floats,
    month: int,
) -> tuple[float, float]:
    """Apply a month of mortality, growth and spawning to one multi-stanza group.

    Return its spawning biomass and its relative recruitment.
    """
    stanzas = cohorts.stanzas[multi_stanza.first_stanza : multi_stanza.end_stanza]
    search = web.table[rows.SEARCH_EFFORT]
    numbers, weights = cohorts.numbers[1 - month % 2], cohorts.weights[1 - month % 2]
    for stanza in stanzas:
        _survive_and_grow(web, period, cohorts, stanza, month % 2)
    _join_plus_group(multi_stanza, numbers, weights, stanzas[len(stanzas) - 1].end_cohort - 1)
    first, youngest = stanzas[0].first_cohort, stanzas[0].group
    numbers[first], weights[first] = 0.0, 1.0

    # The eggs give the new youngest cohort.
    eggs = spawners = 0.0
    for stanza in stanzas:
        stanza.biomass, mature, stanza_eggs, search[stanza.group] = sum_cohorts(
            cohorts, multi_stanza, stanza, numbers, weights, web.has_ewe_forms
        )
        eggs += stanza_eggs
        spawners += mature * web.groups[stanza.group].biomass
    recruits = eggs if multi_stanza.recruitment_power == 1 else eggs**multi_stanza.recruitment_power
    numbers[first] = min(max(period.forcing[youngest].recruitment * recruits, _MIN_VALUE), CEILING)
    stanzas[0].biomass += numbers[first] * cohorts.biomass_share[first]
    search[youngest] += numbers[first] * cohorts.consumption_share[first]

    # Where a biomass is forced or at a limit, scale the numbers to match it.
    for stanza in stanzas:
        forcing, biomass = period.forcing[stanza.group], min(max(stanza.biomass, FLOOR), CEILING)
        biomass = math.exp(forcing.log_biomass) if forcing.is_forced else biomass
        if biomass != stanza.biomass:
            search[stanza.group] *= biomass / stanza.biomass
            for age in range(stanza.first_cohort, stanza.end_cohort):
                numbers[age] *= biomass / stanza.biomass
        search[stanza.group] = max(search[stanza.group], _MIN_VALUE)
        state[stanza.group] = math.log(biomass)
    return spawners, numbers[first]


@compile_inline
def _survive_and_grow(
    web: WebParameters, period: Period, cohorts: Cohorts, stanza: Any, row: int
) -> None:
    """Make a stanza's cohorts a month older, writing them from `row` to the other row."""
    survival = relative_survival(web, period, stanza)
    relative_qb = web.table[rows.RELATIVE_QB, stanza.group]
    first, end = stanza.first_cohort, stanza.end_cohort
    numbers, older_numbers = cohorts.numbers[row, first:end], cohorts.numbers[1 - row, first + 1 :]
    weights, older_weights = cohorts.weights[row, first:end], cohorts.weights[1 - row, first + 1 :]
    carried = cohorts.carried_weight[first:end]
    for age in range(len(numbers)):
        older_numbers[age] = max(numbers[age] * survival, _MIN_VALUE)
        older_weights[age] = relative_qb + carried[age] * (weights[age] - relative_qb)


@compile_inline
def _join_plus_group(multi_stanza: Any, numbers: Floats, weights: Floats, last: int) -> None:
    """Merge the cohort that enters the plus group with the survivors already in it."""
    entering, staying = numbers[last] * weights[last], numbers[last + 1] * weights[last + 1]
    numbers[last] += (1 - multi_stanza.entering_number) * (numbers[last + 1] - numbers[last])
    weights[last] = (staying + multi_stanza.entering_biomass * (entering - staying)) / numbers[last]


@compile_inline
def sum_cohorts(
    cohorts: Cohorts, multi_stanza: Any, stanza: Any, numbers: Floats, weights: Floats, is_ewe: bool
) -> tuple[float, float, float, float]:
    """Sum a stanza's cohorts: its relative biomass, mature biomass, eggs and search effort."""
    is_fixed, maturity = multi_stanza.has_fixed_fecundity, multi_stanza.maturity_weight
    biomass = mature = eggs = effort = outliers = 0.0
    for age in range(stanza.first_cohort, stanza.end_cohort):
        number, weight = numbers[age], weights[age]
        part = number * weight * cohorts.biomass_share[age]
        excess = cohorts.base_weight[age] * (1.0 if is_fixed else weight) - maturity
        biomass += part
        mature += part if excess > 0 else 0.0
        eggs += number * cohorts.egg_share[age] * max(excess, 0.0)
        appetite = 1.0 if is_ewe else _power(multi_stanza.power_terms, weight)
        effort += number * cohorts.consumption_share[age] * appetite
        outliers += (weight > _RANGE_OF_POWER_TERMS) | (weight < 1 / _RANGE_OF_POWER_TERMS)
    if outliers and not is_ewe:  # beyond the range of `_power`, so use the exact power
        effort = 0.0
        for age in range(stanza.first_cohort, stanza.end_cohort):
            share = numbers[age] * cohorts.consumption_share[age]
            effort += share * weights[age] ** multi_stanza.exponent
    return biomass, mature, eggs, effort


@compile_inline
def _power(terms: Floats, base: float) -> float:
    """Approximate a power of `base` by a ratio of polynomials, which can be vectorised."""
    top, bottom = terms[POWER_TERMS - 1], terms[0]
    for k in range(1, POWER_TERMS):
        top, bottom = top * base + terms[POWER_TERMS - 1 - k], bottom * base + terms[k]
    return float(top / bottom)
