"""The stable age structure that ties the life stages of one species together."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError, Problem
from ecobox.limits import MAX_AGE_MONTHS
from ecobox.model import Group, Stanzas, biomass_leader, name_part, qb_leader
from ecobox.text import quote, rounded

# EwE follows cohorts until they reach 90% of W∞, which takes this many months when K is 1.
_MONTHS_TO_FULL_SIZE = 40.3978
_OLDEST_PLUS_GROUP = 400


@dataclass(frozen=True)
class StanzaShares:
    """Each stage's biomass and consumption, relative to those of the stage that leads them."""

    stages: list[str]
    biomass_leader: str
    qb_leader: str
    biomass: Floats
    consumption: Floats
    keep_entered: bool


def stanza_shares(name: str, species: Stanzas, groups: Mapping[str, Group]) -> StanzaShares:
    stages = species.stages
    starts = np.array([species.start_months[stage] for stage in stages])
    z = np.array([groups[stage].stated_pb for stage in stages], dtype=float)
    monthly_loss = (z + species.accumulation_rate) / 12
    where = name_part("stanzas", name)
    if monthly_loss[-1] <= 0 or monthly_loss.min() < -0.1:
        stage = stages[-1] if monthly_loss[-1] <= 0 else stages[monthly_loss.argmin()]
        text = (
            f"accumulation_rate is {rounded(species.accumulation_rate)}: a faster decline than "
            f"the mortality of {quote(stage)} can cause. Raise it, or that stage's pb."
        )
        raise EcoboxError(Problem(text, where))

    biomass, consumption = sums_by_stanza(species, starts, monthly_loss)
    for stage, relative_biomass in zip(stages, biomass, strict=True):
        if not relative_biomass > 1e-30 * biomass.max():
            text = (
                f"{quote(stage)} has no biomass: fish weigh nothing in month 0, or none survive "
                "to this stage. Check start_months, and that pb and k are per year."
            )
            raise EcoboxError(Problem(text, where))
    leaders = biomass_leader(species, groups), qb_leader(species, groups)
    return StanzaShares(
        stages,
        *leaders,
        biomass=biomass / biomass[stages.index(leaders[0])],
        consumption=consumption / consumption[stages.index(leaders[1])],
        keep_entered=species.keep_entered,
    )


def largest_departure(shares: StanzaShares, groups: Mapping[str, Group]) -> tuple[float, str, str]:
    """How far an entered biomass or Q/B lies from the age structure's, and the stage and key."""
    qb = shares.consumption / shares.biomass * shares.biomass[shares.stages.index(shares.qb_leader)]
    departures = [(0.0, "", "")]
    for key, leader, relative in (
        ("biomass", shares.biomass_leader, shares.biomass),
        ("qb", shares.qb_leader, qb),
    ):
        leading = getattr(groups[leader], f"stated_{key}")
        for stage, share in zip(shares.stages, relative, strict=True):
            if leading and (entered := getattr(groups[stage], f"stated_{key}")):
                departures.append((abs(entered / (leading * share) - 1), stage, key))
    return max(departures)


def sums_by_stanza(species: Stanzas, starts: Floats, monthly_loss: Floats) -> tuple[Floats, Floats]:
    """Biomass and consumption per recruit, each up to a constant."""
    ages = np.arange(starts[0], _last_month(species) + 1)
    stage = np.searchsorted(starts, ages, side="right") - 1
    survivors = np.exp(-np.concatenate([[0], np.cumsum(monthly_loss[stage[:-1]])]))
    weight = weight_at(species, ages)
    ration = weight**species.consumption_exponent
    if species.plus_group:
        survival = np.exp(-monthly_loss[-1])
        slope = _ford_walford_slope(weight)
        if survival * max(slope, _ford_walford_slope(ration)) >= 1:
            # Growth is still speeding up, so the plus group's sum diverges: follow every month.
            unbounded = species.replace(plus_group=False, last_month=None)
            return sums_by_stanza(unbounded, starts, monthly_loss)
        survivors[-1] /= -np.expm1(-monthly_loss[-1])
        # EwE takes the intercept for the ration from the slope for the weight too.
        ration[-1] = _plus_group_mean(ration, slope, survival)
        weight[-1] = _plus_group_mean(weight, slope, survival)
    return (
        np.bincount(stage, survivors * weight).astype(float),
        np.bincount(stage, survivors * ration).astype(float),
    )


def weight_at(species: Stanzas, months: Floats) -> Floats:
    """As a share of W∞."""
    power = 1 - species.consumption_exponent
    return np.asarray((-np.expm1(-3 * species.k * power * months / 12)) ** (1 / power))


def plus_group_month(species: Stanzas) -> int:
    oldest_start = max(species.start_months.values())
    month = min(max(round(_MONTHS_TO_FULL_SIZE / species.k), oldest_start + 12), _OLDEST_PLUS_GROUP)
    return max(month, oldest_start + 2)


def _last_month(species: Stanzas) -> int:
    if species.last_month is not None:
        return species.last_month
    if not species.plus_group:
        return max(species.start_months.values()) + MAX_AGE_MONTHS
    return plus_group_month(species)


def _ford_walford_slope(size: Floats) -> float:
    last_step, step_before = size[-1] - size[-2], size[-2] - size[-3]
    return float(last_step / step_before) if step_before > 1e-12 * size[-1] else 0.0


def _plus_group_mean(size: Floats, intercept_slope: float, survival: float) -> float:
    intercept = size[-1] - intercept_slope * size[-2]
    mean = (survival * intercept + (1 - survival) * size[-1]) / (
        1 - _ford_walford_slope(size) * survival
    )
    return float(mean)
