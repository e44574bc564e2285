"""The stable age structure that links the stanzas of a multi-stanza group."""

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
_MAX_PLUS_GROUP_MONTH = 400


@dataclass(frozen=True)
class StanzaShares:
    """Each stanza's biomass and consumption, relative to those of the leading stanzas."""

    stages: list[str]
    biomass_leader: str
    qb_leader: str
    biomass: Floats
    consumption: Floats
    keep_entered: bool

    @property
    def qb(self) -> Floats:
        """Each stanza's Q/B, relative to that of the leading stanza."""
        leading = self.biomass[self.stages.index(self.qb_leader)]
        return np.asarray(self.consumption / self.biomass * leading)


def stanza_shares(name: str, stanzas: Stanzas, groups: Mapping[str, Group]) -> StanzaShares:
    """Compute the age structure of the multi-stanza group `name`, or raise why it has none."""
    names = stanzas.stages
    starts = np.array([stanzas.start_months[stanza] for stanza in names])
    z = np.array([groups[stanza].stated_pb for stanza in names], dtype=float)
    monthly_loss = (z + stanzas.accumulation_rate) / 12
    where = name_part("stanzas", name)
    if monthly_loss[-1] <= 0 or monthly_loss.min() < -0.1:
        stanza = names[-1] if monthly_loss[-1] <= 0 else names[monthly_loss.argmin()]
        text = (
            f"accumulation_rate is {rounded(stanzas.accumulation_rate)}, a faster decline than the "
            f"mortality of {quote(stanza)} can cause. Raise accumulation_rate, or that stanza's pb."
        )
        raise EcoboxError(Problem(text, where))

    biomass, consumption = sums_by_stanza(stanzas, starts, monthly_loss)
    for stanza, relative_biomass in zip(names, biomass, strict=True):
        if not relative_biomass > 1e-30 * biomass.max():
            text = (
                f"{quote(stanza)} has no biomass: fish weigh nothing in month 0, or none survive "
                "to this stanza. Check start_months, and that pb and k are per year."
            )
            raise EcoboxError(Problem(text, where))
    leading = biomass_leader(stanzas, groups), qb_leader(stanzas, groups)
    return StanzaShares(
        names,
        *leading,
        biomass=biomass / biomass[names.index(leading[0])],
        consumption=consumption / consumption[names.index(leading[1])],
        keep_entered=stanzas.keep_entered,
    )


def largest_departure(shares: StanzaShares, groups: Mapping[str, Group]) -> tuple[float, str, str]:
    """Find the entered biomass or Q/B that differs most from what the age structure gives.

    Return the relative difference, the stanza and the key.
    """
    departures = [(0.0, "", "")]
    for key, leading_name, relative in (
        ("biomass", shares.biomass_leader, shares.biomass),
        ("qb", shares.qb_leader, shares.qb),
    ):
        leading = getattr(groups[leading_name], f"stated_{key}")
        for stanza, share in zip(shares.stages, relative, strict=True):
            if leading and (entered := getattr(groups[stanza], f"stated_{key}")):
                departures.append((abs(entered / (leading * share) - 1), stanza, key))
    return max(departures)


def sums_by_stanza(stanzas: Stanzas, starts: Floats, monthly_loss: Floats) -> tuple[Floats, Floats]:
    """Sum each stanza's biomass and consumption per recruit, up to a constant factor.

    `starts` is each stanza's first month, and `monthly_loss` its (Z + accumulation rate) / 12.
    """
    ages = np.arange(starts[0], _find_last_month(stanzas) + 1)
    stanza = np.searchsorted(starts, ages, side="right") - 1
    survivors = np.exp(-np.concatenate([[0], np.cumsum(monthly_loss[stanza[:-1]])]))
    weight = weight_at(stanzas, ages)
    ration = weight**stanzas.consumption_exponent
    if stanzas.plus_group:
        survival = np.exp(-monthly_loss[-1])
        slope = _ford_walford_slope(weight)
        if survival * max(slope, _ford_walford_slope(ration)) >= 1:
            # Growth is still speeding up, so the plus group's sum diverges: follow every month.
            unbounded = stanzas.replace(plus_group=False, last_month=None)
            return sums_by_stanza(unbounded, starts, monthly_loss)
        survivors[-1] /= -np.expm1(-monthly_loss[-1])
        # As in EwE, the intercept for the ration also uses the slope for the weight.
        ration[-1] = _plus_group_mean(ration, slope, survival)
        weight[-1] = _plus_group_mean(weight, slope, survival)
    biomass = np.bincount(stanza, survivors * weight).astype(float)
    return biomass, np.bincount(stanza, survivors * ration).astype(float)


def weight_at(stanzas: Stanzas, months: Floats) -> Floats:
    """Compute the von Bertalanffy weight at these ages, relative to the asymptotic weight W∞."""
    power = 1 - stanzas.consumption_exponent
    return np.asarray((-np.expm1(-3 * stanzas.k * power * months / 12)) ** (1 / power))


def plus_group_month(stanzas: Stanzas) -> int:
    """Return the age in months at which EwE starts the plus group."""
    oldest_start = max(stanzas.start_months.values())
    month = max(round(_MONTHS_TO_FULL_SIZE / stanzas.k), oldest_start + 12)
    return max(min(month, _MAX_PLUS_GROUP_MONTH), oldest_start + 2)


def _find_last_month(stanzas: Stanzas) -> int:
    if stanzas.last_month is not None:
        return stanzas.last_month
    if not stanzas.plus_group:
        return max(stanzas.start_months.values()) + MAX_AGE_MONTHS
    return plus_group_month(stanzas)


def _ford_walford_slope(size: Floats) -> float:
    last_step, step_before = size[-1] - size[-2], size[-2] - size[-3]
    return float(last_step / step_before) if step_before > 1e-12 * size[-1] else 0.0


def _plus_group_mean(size: Floats, intercept_slope: float, survival: float) -> float:
    intercept = size[-1] - intercept_slope * size[-2]
    numerator = survival * intercept + (1 - survival) * size[-1]
    return float(numerator / (1 - _ford_walford_slope(size) * survival))
