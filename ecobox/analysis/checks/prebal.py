"""The PREBAL diagnostics of Link (2010): how biomass and rates change with trophic level."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ecobox.analysis.checks.findings import Finding
from ecobox.arrays import Floats, ratio
from ecobox.massbalance import SteadyState
from ecobox.text import rounded

_MIN_GROUPS = 8
_OUTLIER_DISTANCE = 2.5  # standard deviations


@dataclass(frozen=True)
class Trend:
    """A regression of log₁₀ `values` on trophic level (`levels`), for the groups in `names`.

    `distance` is each group's residual, in standard deviations of the residuals.
    """

    title: str
    names: list[str]
    levels: Floats
    values: Floats
    intercept: float
    slope: float
    distance: Floats

    @property
    def outliers(self) -> list[int]:
        """The positions of the groups that lie far from the line."""
        return [int(i) for i in np.flatnonzero(np.abs(self.distance) > _OUTLIER_DISTANCE)]


def fit_trends(state: SteadyState) -> list[Trend]:
    """Regress the biomass, P/B, Q/B and R/B of the living groups on their trophic levels."""
    trends, rb = [], ratio(state.respiration, state.biomass)
    quantities = {"Biomass": state.biomass, "P/B": state.pb, "Q/B": state.qb, "R/B": rb}
    for title, values in quantities.items():
        groups = np.flatnonzero(state.inputs.living & ~state.absent & (values > 0))
        levels, logs = state.trophic_level[groups], np.log10(values[groups])
        if len(groups) > 2 and np.ptp(levels) > 1e-6:
            slope, intercept = np.polyfit(levels, logs, 1)
            residuals = logs - intercept - slope * levels
            distance = residuals / max(float(residuals.std(ddof=2)), 1e-9)
            names = [state.inputs.names[i] for i in groups]
            trends.append(Trend(title, names, levels, values[groups], intercept, slope, distance))
    return trends


def check_prebal(state: SteadyState) -> Iterator[Finding]:
    """Run the PREBAL diagnostics. Each finding is a note, because published models have them."""
    for group, cause, remedy in (*_check_trends(state), *_check_magnitudes(state)):
        yield Finding("note", "PREBAL", group, cause, (remedy,))


def _check_trends(state: SteadyState) -> Iterator[tuple[str, str, str]]:
    for trend in (trend for trend in fit_trends(state) if len(trend.names) >= _MIN_GROUPS):
        quantity = "biomass" if trend.title == "Biomass" else trend.title
        if trend.slope >= 0:
            cause = f"{quantity} does not fall as trophic level rises."
            yield "", cause, "Check the groups at the lowest and the highest trophic levels."
        span = np.log10(trend.values.max() / trend.values.min())
        if quantity == "biomass" and not 5 <= round(span) <= 7:
            cause = (
                f"biomass spans {span:.1f} orders of magnitude, and 5 to 7 is usual. A smaller "
                "span is common in lakes and estuaries, and where groups hold many species."
            )
            yield "", cause, "Check the largest and the smallest biomass."
        for i in trend.outliers:
            factor = trend.values[i] / 10 ** (trend.intercept + trend.slope * trend.levels[i])
            size = f"{rounded(factor, 2)} times" if factor > 1 else f"1/{rounded(1 / factor, 2)} of"
            cause = f"{quantity} is {size} the usual value for its trophic level in this food web."
            yield trend.names[i], cause, "Check the value and its unit."


def _check_magnitudes(state: SteadyState) -> Iterator[tuple[str, str, str]]:
    """Compare each group's biomass and production with those of other groups."""
    inputs, biomass = state.inputs, np.nan_to_num(state.biomass)
    producers, predators = inputs.producer_share == 1, inputs.eats & (state.trophic_level > 2.5)
    predators &= ~state.absent
    of_detritus, of_producers = biomass[inputs.detritus].sum(), biomass[producers].sum()
    if of_detritus and of_producers and not 0.03 < (factor := of_detritus / of_producers) < 30:
        cause = f"the biomass of detritus is {rounded(factor)} times that of the producers."
        yield "", cause, "Check the biomass of detritus, although it does not affect the balance."
    prey_biomass = biomass @ (inputs.diet > 0)
    primary_production = (state.production * inputs.producer_share).sum()
    for i, name in enumerate(inputs.names):
        if predators[i] and biomass[i] > prey_biomass[i] > 0 and inputs.diet_import[i] < 0.5:
            cause = "the group has more biomass than all of its prey together."
            yield name, cause, "Check the group's biomass, and whether its diet lacks some prey."
        if predators[i] and predators.sum() >= 5 and biomass[i] > 0.8 * biomass[predators].sum():
            cause = "the group has over 80% of the biomass above trophic level 2.5."
            yield name, cause, "Check the group's biomass, or split the group."
        if inputs.eats[i] and not producers[i] and state.production[i] > primary_production > 0:
            cause = "the group's production is greater than the total primary production."
            yield name, cause, "Check the group's biomass and P/B."
        if inputs.living[i] and state.catch[i] > state.production[i] and state.ee[i] <= 1:
            cause = "the group's catch is greater than its production."
            yield name, cause, "Check the group's biomass accumulation and migration."
