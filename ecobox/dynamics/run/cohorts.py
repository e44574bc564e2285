"""Build the monthly cohorts of each multi-stanza group, as they are in the Ecopath baseline."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from ecobox.arrays import Floats, ratio
from ecobox.dynamics.engine import MULTI_STANZA, POWER_TERMS, STANZA, Cohorts, Records
from ecobox.errors import EcoboxError, Problem
from ecobox.massbalance import SolvedWeb, SteadyState, plus_group_month, weight_at
from ecobox.model import Stanzas, name_part

# Equally likely lifetimes, at a mortality of 1.
_LIFETIMES = -np.log((np.arange(32) + 0.5) / 32)


def build_cohorts(solved: SolvedWeb) -> Cohorts:
    """Build the cohorts of all multi-stanza groups, with relative numbers and weights of 1."""
    multi_stanzas = solved.model.stanzas
    records = np.zeros(len(multi_stanzas), MULTI_STANZA)
    stanzas = np.zeros(sum(len(given.start_months) for given in multi_stanzas.values()), STANZA)
    blocks, stanza, cohort = [np.zeros((5, 0))], 0, 0
    for record, (name, given) in zip(records, multi_stanzas.items(), strict=True):
        own = stanzas[stanza : stanza + len(given.start_months)]
        record["first_stanza"], record["end_stanza"] = stanza, stanza + len(own)
        blocks.append(_build_age_structure(name, given, solved.state, record, own))
        own["first_cohort"] += cohort
        own["end_cohort"] += cohort
        stanza, cohort = stanza + len(own), cohort + blocks[-1].shape[1]
    return Cohorts(records, stanzas, *np.hstack(blocks), *np.ones((2, 2, cohort)))


def _build_age_structure(
    name: str, given: Stanzas, state: SteadyState, record: Any, stanzas: Records
) -> Floats:
    """Fill in the records of one multi-stanza group, and return its constant rows of `Cohorts`."""
    groups = np.array([state.inputs.position[stanza] for stanza in given.stages])
    starts = np.array([given.start_months[stanza] for stanza in given.stages])
    last = given.last_month if given.plus_group and given.last_month else plus_group_month(given)
    ages = np.arange(starts[0], max(last, starts[-1] + 1) + 1)
    stanza_of = np.searchsorted(starts, ages, side="right") - 1
    loss = state.pb[groups] / 12
    stanzas["group"], stanzas["survival"] = groups, np.exp(-loss)
    stanzas["immigration"] = np.expm1(ratio(state.immigration, state.biomass)[groups] / 12)
    stanzas["first_cohort"] = starts - starts[0]
    stanzas["end_cohort"] = [*stanzas["first_cohort"][1:], len(ages)]

    numbers = np.exp(-np.concatenate([[0], np.cumsum(loss[stanza_of[:-1]])]))
    weight = weight_at(given, ages)
    grown, entering = np.roll(weight, -1), -math.expm1(-loss[-1])
    numbers[-1] /= entering
    mean = weight_at(given, ages[-1] + _LIFETIMES / loss[-1]).mean()
    record["entering_number"], record["entering_biomass"] = entering, entering * weight[-1] / mean
    # The weight that the plus group must reach in a month to keep its mean weight constant.
    grown[-1] = (mean - entering * weight[-1]) / max(1 - entering, 1e-12)
    weight[-1] = mean

    eggs = numbers @ np.maximum(weight - given.maturity_weight, 0)
    if not eggs > 0:
        text = "no fish reaches maturity_weight (a proportion of W∞), so none would spawn."
        raise EcoboxError(Problem(f"{text} Lower maturity_weight.", name_part("stanzas", name)))
    record["maturity_weight"] = given.maturity_weight
    record["exponent"] = exponent = given.consumption_exponent
    record["recruitment_power"] = given.recruitment_power
    record["has_fixed_fecundity"] = given.fixed_fecundity
    record["power_terms"] = power_terms(exponent)

    rows = np.zeros((5, len(ages) + 1))
    carried_weight, base_weight, biomass_share, consumption_share, egg_share = rows[:, :-1]
    carried_weight[:] = max(1 - 3 * given.k / 12, 0.0) * weight / grown
    base_weight[:], egg_share[:] = weight, numbers / eggs
    biomass, consumption = numbers * weight, numbers * weight**exponent
    biomass_share[:] = biomass / np.bincount(stanza_of, biomass)[stanza_of]
    consumption_share[:] = consumption / np.bincount(stanza_of, consumption)[stanza_of]
    return rows


@lru_cache(maxsize=32)
def power_terms(exponent: float) -> list[float]:
    """Return the numerator of the Padé approximant of x**exponent at x = 1.

    The denominator has the same terms in reverse. From x = 1/3 to x = 3, it is accurate to 1e-7.
    """

    def choose(top: float, count: int) -> float:
        return math.prod((top - i) / (i + 1) for i in range(count))

    order = POWER_TERMS - 1
    return [
        choose(order + exponent, k) * choose(order - exponent, order - k) for k in range(order + 1)
    ]
