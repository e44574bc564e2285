"""The equations of an equilibrium, as residuals that are zero at the solution.

A guess has four rows, and one column for each group. ABUNDANCE is the relative biomass; for the
youngest stanza of a multi-stanza group, it is the relative recruitment. The other rows are
logarithms: a stanza's biomass per recruit, its search effort per recruit, and feeding time. Each
residual falls as its own unknown rises.
"""

import math
from typing import Any

from ecobox.arrays import Floats
from ecobox.dynamics.engine import monthly_updates as monthly, rows
from ecobox.dynamics.engine.compilation import compile_entry_point, compile_inline, compile_internal
from ecobox.dynamics.engine.data_structures import Cohorts, Period, WebParameters
from ecobox.dynamics.engine.derivatives import compute_derivatives, set_constant_terms

ABUNDANCE, BIOMASS_PER_RECRUIT, SEARCH_PER_RECRUIT, LOG_FEEDING_TIME = range(4)
# The rows of `work`. The first three are log biomass: at the start, over and at the end of a month.
MONTH_START, MONTH_MEAN, _MONTH_END, _SLOPES, _SPARE = range(5)
WORK_ROWS = 5
_TINY = 1e-30


@compile_entry_point
def compute_residuals(
    web: WebParameters,
    cohorts: Cohorts,
    period: Period,
    guesses: Floats,
    found: Floats,
    work: Floats,
) -> None:
    """Compute the residuals of each of `guesses`, and write them to `found`.

    The last guess leaves its state in `work`, `web` and `cohorts`.
    """
    for k in range(len(guesses)):
        guess, out = guesses[k], found[k]
        _set_state(web, cohorts, guess, work)
        count = set_constant_terms(web, period.forcing, period.discards, period.managed)
        managed = period.managed[:count]
        current = Period(period.forcing, period.discards, period.search_rates, 1.0, managed)
        compute_derivatives(web, current, work[MONTH_START], work[_SLOPES])
        if len(cohorts.stanzas):
            _drift_through_month(web, cohorts, current, work)
        for i in range(len(web.groups)):
            # The rate per unit of biomass is nearly linear, unless there is a fixed inflow.
            is_supplied = web.table[rows.INFLOW, i] > 0
            slope = work[_SLOPES, i]
            out[ABUNDANCE, i] = slope * (web.table[rows.BIOMASS, i] if is_supplied else 1.0)
        for i in web.detritus:
            out[ABUNDANCE, i] = work[_SLOPES, i] * web.table[rows.BIOMASS, i]
        monthly.set_relative_qb(web)
        for i in range(len(web.groups)):
            if web.groups[i].feeding_adjustment > 0:
                time = monthly.next_feeding_time(web.groups[i], web.table, i)
                out[LOG_FEEDING_TIME, i] = math.log(time) - guess[LOG_FEEDING_TIME, i]
        for multi_stanza in cohorts.multi_stanzas:
            _set_stanza_residuals(web, cohorts, current, multi_stanza, guess, out)


@compile_inline
def _set_state(web: WebParameters, cohorts: Cohorts, guess: Floats, work: Floats) -> None:
    """Set the biomasses, feeding times and search efforts from a guess."""
    for i in range(len(web.groups)):
        work[MONTH_START, i] = math.log(guess[ABUNDANCE, i])
        log_time = guess[LOG_FEEDING_TIME, i]
        web.table[rows.FEEDING_TIME, i] = math.exp(log_time) if log_time else 1.0
        web.table[rows.MIN_SLOPE, i] = -math.inf
    for multi_stanza in cohorts.multi_stanzas:
        recruits = guess[ABUNDANCE, cohorts.stanzas[multi_stanza.first_stanza].group]
        for stanza in cohorts.stanzas[multi_stanza.first_stanza : multi_stanza.end_stanza]:
            i = stanza.group
            work[MONTH_START, i] = math.log(recruits) + guess[BIOMASS_PER_RECRUIT, i]
            web.table[rows.SEARCH_EFFORT, i] = recruits * math.exp(guess[SEARCH_PER_RECRUIT, i])
    for i in range(len(web.groups)):
        work[MONTH_MEAN, i] = work[_MONTH_END, i] = work[MONTH_START, i]


@compile_inline
def _drift_through_month(
    web: WebParameters, cohorts: Cohorts, period: Period, work: Floats
) -> None:
    """Allow for the drift of each stanza's biomass within a month.

    Even at equilibrium, a stanza drifts away from the sum of its cohorts until the month ends.
    Other groups respond to its mean biomass. Its own survival and Q/B are taken at the end of the
    month.
    """
    for stanza in cohorts.stanzas:
        i = stanza.group
        loss, gain = max(monthly.loss_rate(web, period, i), 1e-4) / 12, work[_SLOPES, i] / 12
        settled = -math.expm1(-loss) / loss
        work[_MONTH_END, i] += math.log(max(1 + gain * settled, _TINY))
        work[MONTH_MEAN, i] += math.log(max(1 + gain * (1 - settled) / loss, _TINY))
    compute_derivatives(web, period, work[MONTH_MEAN], work[_SLOPES])
    compute_derivatives(web, period, work[_MONTH_END], work[_SPARE])


@compile_internal
def _set_stanza_residuals(
    web: WebParameters,
    cohorts: Cohorts,
    period: Period,
    multi_stanza: Any,
    guess: Floats,
    out: Floats,
) -> None:
    """Compute the residuals of one multi-stanza group, from its stable age structure."""
    stanzas = cohorts.stanzas[multi_stanza.first_stanza : multi_stanza.end_stanza]
    numbers, weights, carried = cohorts.numbers[0], cohorts.weights[0], cohorts.carried_weight
    number = weight = survival = relative_qb = 1.0
    for stanza in stanzas:
        survival = monthly.relative_survival(web, period, stanza)
        relative_qb = web.table[rows.RELATIVE_QB, stanza.group]
        for age in range(stanza.first_cohort, stanza.end_cohort):
            numbers[age], weights[age] = number, weight
            number = min(max(number * survival, _TINY), 1 / _TINY)
            weight = relative_qb + carried[age] * (weight - relative_qb)

    # The plus group is the sum of a geometric series.
    last, entering = stanzas[len(stanzas) - 1].end_cohort - 1, multi_stanza.entering_biomass
    arriving = entering * numbers[last] * weights[last]
    staying = (1 - entering) * survival
    numbers[last] *= multi_stanza.entering_number / max(
        1 - (1 - multi_stanza.entering_number) * survival, 1e-6
    )
    grown = arriving / numbers[last] + staying * relative_qb * (1 - carried[last])
    weights[last] = grown / max(1 - staying * carried[last], 1e-6)

    eggs = 0.0
    for stanza in stanzas:
        biomass, _, stanza_eggs, search = monthly.sum_cohorts(
            cohorts, multi_stanza, stanza, numbers, weights, web.has_ewe_forms
        )
        i, eggs = stanza.group, eggs + stanza_eggs
        out[BIOMASS_PER_RECRUIT, i] = math.log(biomass) - guess[BIOMASS_PER_RECRUIT, i]
        out[SEARCH_PER_RECRUIT, i] = math.log(search) - guess[SEARCH_PER_RECRUIT, i]
    power, youngest = multi_stanza.recruitment_power, stanzas[0].group
    out[ABUNDANCE, youngest] = eggs**power - guess[ABUNDANCE, youngest] ** (1 - power)
