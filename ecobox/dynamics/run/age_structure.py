"""The monthly cohorts of each species with life stages, as they stand in the balanced web."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from ecobox.arrays import Floats
from ecobox.dynamics.engine import POWER_TERMS, SPECIES, STAGE, Cohorts, Records
from ecobox.errors import EcoboxError, Problem
from ecobox.massbalance import SolvedWeb, SteadyState, plus_group_month, weight_at
from ecobox.model import Stanzas, name_part

# Evenly likely lifetimes, at a mortality of 1.
_LIFETIMES = -np.log((np.arange(32) + 0.5) / 32)


def cohorts_of(solved: SolvedWeb) -> Cohorts:
    stanzas = solved.model.stanzas
    species = np.zeros(len(stanzas), SPECIES)
    stages = np.zeros(sum(len(one.start_months) for one in stanzas.values()), STAGE)
    blocks, stage, cohort = [np.zeros((5, 0))], 0, 0
    for record, (name, one) in zip(species, stanzas.items(), strict=True):
        own = stages[stage : stage + len(one.start_months)]
        record["first_stage"], record["end_stage"] = stage, stage + len(own)
        blocks.append(_cohorts(name, one, solved.state, record, own))
        own["first_cohort"] += cohort
        own["end_cohort"] += cohort
        stage, cohort = stage + len(own), cohort + blocks[-1].shape[1]
    return Cohorts(species, stages, *np.hstack(blocks), *np.ones((2, 2, cohort)))


def _cohorts(name: str, one: Stanzas, state: SteadyState, record: Any, stages: Records) -> Floats:
    """Fills in `record` and `stages`. Returns the constant rows of `Cohorts`."""
    groups = np.array([state.inputs.position[stage] for stage in one.stages])
    starts = np.array([one.start_months[stage] for stage in one.stages])
    last = one.last_month if one.plus_group and one.last_month else plus_group_month(one)
    ages = np.arange(starts[0], max(last, starts[-1] + 1) + 1)
    stage_of = np.searchsorted(starts, ages, side="right") - 1
    loss = state.pb[groups] / 12
    stages["group"], stages["survival"] = groups, np.exp(-loss)
    stages["immigration"] = np.expm1(state.immigration[groups] / state.biomass[groups] / 12)
    stages["first_cohort"] = starts - starts[0]
    stages["end_cohort"] = [*stages["first_cohort"][1:], len(ages)]

    numbers = np.exp(-np.concatenate([[0], np.cumsum(loss[stage_of[:-1]])]))
    weight = weight_at(one, ages)
    grown, entering = np.roll(weight, -1), -math.expm1(-loss[-1])
    numbers[-1] /= entering
    mean = weight_at(one, ages[-1] + _LIFETIMES / loss[-1]).mean()
    record["entering_number"], record["entering_biomass"] = entering, entering * weight[-1] / mean
    # What the plus group must grow to in a month, for its mean weight to stay as it is.
    grown[-1] = (mean - entering * weight[-1]) / max(1 - entering, 1e-12)
    weight[-1] = mean

    eggs = numbers @ np.maximum(weight - one.maturity_weight, 0)
    if not eggs > 0:
        text = "no fish grows to its maturity_weight, so none would spawn; lower that share of W∞."
        raise EcoboxError(Problem(text, name_part("stanzas", name)))
    record["maturity_weight"], record["exponent"] = one.maturity_weight, one.consumption_exponent
    record["recruitment_power"] = one.recruitment_power
    record["has_fixed_fecundity"] = one.fixed_fecundity
    record["power_terms"] = power_terms(one.consumption_exponent)

    rows = np.zeros((5, len(ages) + 1))
    rows[0, :-1] = max(1 - 3 * one.k / 12, 0.0) * weight / grown
    rows[1, :-1] = weight
    for row, amount in ((2, numbers * weight), (3, numbers * weight**one.consumption_exponent)):
        rows[row, :-1] = amount / np.bincount(stage_of, amount)[stage_of]
    rows[4, :-1] = numbers / eggs
    return rows


@lru_cache(maxsize=32)
def power_terms(exponent: float) -> list[float]:
    """The numerator of the Padé approximant of x**exponent at 1. The denominator is its reverse.

    From a third to three times, it is good to 1e-7.
    """

    def choose(top: float, count: int) -> float:
        return math.prod((top - i) / (i + 1) for i in range(count))

    order = POWER_TERMS - 1
    return [
        choose(order + exponent, k) * choose(order - exponent, order - k) for k in range(order + 1)
    ]
