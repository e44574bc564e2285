"""The PREBAL diagnostics of Link (2010): how biomass and rates go with trophic level."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ecobox.analysis.checks.findings import Finding
from ecobox.arrays import Floats, ratio
from ecobox.massbalance import SteadyState
from ecobox.text import rounded

_LEAST_GROUPS, _FAR = 8, 2.5


@dataclass(frozen=True)
class Trend:
    """A straight line of log₁₀ `values` on `levels`. `distance` is from it, in its scatter's sd."""

    title: str
    names: list[str]
    levels: Floats
    values: Floats
    intercept: float
    slope: float
    distance: Floats

    @property
    def outliers(self) -> list[int]:
        return [int(i) for i in np.flatnonzero(np.abs(self.distance) > _FAR)]


def fit_trends(state: SteadyState) -> list[Trend]:
    found = []
    rates = {"Biomass": state.biomass, "P/B": state.pb, "Q/B": state.qb}
    for title, values in (rates | {"R/B": ratio(state.respiration, state.biomass)}).items():
        at = np.flatnonzero(state.inputs.living & (values > 0))
        levels, logs = state.trophic_level[at], np.log10(values[at])
        if len(at) > 2 and np.ptp(levels) > 1e-6:
            slope, intercept = np.polyfit(levels, logs, 1)
            residuals = logs - intercept - slope * levels
            distance = residuals / max(float(residuals.std(ddof=2)), 1e-9)
            names = [state.inputs.names[i] for i in at]
            found.append(Trend(title, names, levels, values[at], intercept, slope, distance))
    return found


def check_prebal(state: SteadyState) -> Iterator[Finding]:
    for group, cause, remedy in (*_of_trends(state), *_of_sizes(state)):
        yield Finding("note", "PREBAL", group, cause, remedy)


def _of_trends(state: SteadyState) -> Iterator[tuple[str, str, str]]:
    for trend in (trend for trend in fit_trends(state) if len(trend.names) >= _LEAST_GROUPS):
        if trend.slope >= 0:
            yield (
                "",
                f"{trend.title} does not fall as trophic level rises.",
                "Check the groups at either end.",
            )
        span = np.log10(trend.values.max() / trend.values.min())
        if trend.title == "Biomass" and not 5 <= round(span) <= 7:
            cause = f"biomass spans {span:.1f} orders of magnitude, where 5 to 7 is usual."
            yield "", cause, "Less is common in lakes and estuaries, and where groups are lumped."
        for i in trend.outliers:
            factor = trend.values[i] / 10 ** (trend.intercept + trend.slope * trend.levels[i])
            size = f"{rounded(factor, 2)} times" if factor > 1 else f"1/{rounded(1 / factor, 2)} of"
            what = trend.title if "/" in trend.title else "biomass"
            cause = f"its {what} is {size} what is usual at its trophic level in this web."
            yield trend.names[i], cause, "Check the number and its unit."


def _of_sizes(state: SteadyState) -> Iterator[tuple[str, str, str]]:
    inputs, biomass = state.inputs, np.nan_to_num(state.biomass)
    plants, animals = inputs.producer_share == 1, inputs.eats & (state.trophic_level > 2.5)
    dead, green = biomass[inputs.detritus].sum(), biomass[plants].sum()
    if dead and green and not 0.03 < dead / green < 30:
        yield (
            "",
            f"detritus has {rounded(dead / green)} times the producers' biomass.",
            "It does not affect the balance.",
        )
    food = biomass @ (inputs.diet > 0)
    production = (state.production * inputs.producer_share).sum()
    for i, name in enumerate(inputs.names):
        if animals[i] and biomass[i] > food[i] > 0 and inputs.diet_import[i] < 0.5:
            yield (
                name,
                "it outweighs all of its prey together.",
                "Check its biomass, and for prey left out.",
            )
        if animals[i] and animals.sum() >= 5 and biomass[i] > 0.8 * biomass[animals].sum():
            yield (
                name,
                "it is over 80% of the biomass above level 2.5.",
                "Check its biomass, or split it.",
            )
        if inputs.eats[i] and not plants[i] and state.production[i] > production > 0:
            yield name, "it produces more than all the producers.", "Check its biomass and P/B."
        if inputs.living[i] and state.catch[i] > state.production[i] and state.ee[i] <= 1:
            yield name, "more is caught than it produces.", "Check its accumulation and migration."
