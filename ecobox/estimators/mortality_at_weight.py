"""Natural mortality as a power of body weight, M = Mu·W^b (Lorenzen 1996)."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.estimators.equation import equation
from ecobox.estimators.growth import require_below_w_inf
from ecobox.estimators.inputs import (
    CountSample,
    NotNegative,
    Numbers,
    Positive,
    PositiveSample,
    Real,
    require,
    warn_if_giant,
    warn_outside,
)
from ecobox.estimators.registry import estimator
from ecobox.estimators.result import Estimate

System = Literal["natural", "ocean", "lakes", "rivers", "ponds_cages", "ponds", "cages", "tanks"]
Zone = Literal["tropical", "temperate", "polar"]

# Tables I and II: b, then Mu, each with its 90% limits.
_PUBLISHED = {
    ("lakes", None): (-0.291, -0.356, -0.224, 3.37, 2.94, 3.85),
    ("rivers", None): (-0.289, -0.360, -0.230, 2.53, 2.29, 2.96),
    ("ocean", None): (-0.305, -0.351, -0.257, 3.69, 2.84, 4.49),
    ("ponds", None): (-0.382, -0.442, -0.342, 2.23, 1.75, 2.77),
    ("cages", None): (-0.461, -0.583, -0.339, 2.04, 1.06, 2.94),
    ("tanks", None): (-0.427, -0.526, -0.329, 0.91, 0.68, 1.35),
    ("natural", None): (-0.288, -0.315, -0.261, 3.00, 2.70, 3.30),
    ("ponds_cages", None): (-0.423, -0.475, -0.370, 2.24, 1.82, 2.71),
    ("natural", "tropical"): (-0.210, -0.356, -0.111, 3.08, 1.87, 4.48),
    ("natural", "temperate"): (-0.309, -0.342, -0.278, 3.13, 2.79, 3.46),
    ("natural", "polar"): (-0.292, -0.450, -0.151, 1.69, 0.87, 3.12),
    ("ponds_cages", "tropical"): (-0.416, -0.507, -0.315, 1.96, 1.45, 2.61),
    ("ponds_cages", "temperate"): (-0.427, -0.493, -0.364, 2.85, 2.03, 3.73),
}
# The paper leaves out eggs and larvae but prints no weights; this is where ecobox draws the line.
_SMALLEST_JUVENILE = 0.01


@dataclass(frozen=True)
class MortalityCurve:
    """M = m_unit·W^b, per year with W in grams.

    The limits are those of the line. Single stocks scatter far more widely.
    """

    m_unit: float
    b: float
    m_unit_limits: tuple[float, float] | None = None
    b_limits: tuple[float, float] | None = None
    weight: Floats | None = field(default=None, repr=False, compare=False)
    m: Floats | None = field(default=None, repr=False, compare=False)

    @equation
    def predict(self, weight: Positive) -> Numbers:
        return self.m_unit * weight**self.b

    @equation
    def population_mean(
        self, w_inf: Positive, k: Positive, f: NotNegative = 0, start_weight: Positive | None = None
    ) -> Numbers:
        """As `lorenzen1996_population`, on this curve."""
        start_weight = w_inf / 1000 if start_weight is None else start_weight
        require_below_w_inf(start_weight, w_inf, "start_weight")
        start = np.cbrt(start_weight / w_inf)
        return np.vectorize(self._cohort_mean, "d")(self.predict(w_inf), k, f, start)

    def _cohort_mean(self, m_inf: float, k: float, f: float, start: float) -> float:
        from scipy.integrate import solve_ivp

        def change(age: float, state: Any) -> list[float]:
            length = 1 - (1 - start) * np.exp(-k * age)
            m, biomass = m_inf * length ** (3 * self.b), (length / start) ** 3 * np.exp(-state[0])
            return [m + f, biomass * m, biomass]

        lifetime = 60 / (m_inf * min(1, start ** (3 * self.b)) + f)
        solution = solve_ivp(change, (0, lifetime), [0, 0, 0], "DOP853", rtol=1e-10, atol=1e-13)
        return float(solution.y[1, -1] / solution.y[2, -1]) if solution.success else np.nan

    @equation
    def survival(
        self,
        start_weight: Positive,
        end_weight: Positive,
        years: Positive | None = None,
        w_inf: Positive | None = None,
        k: Positive | None = None,
    ) -> Numbers:
        """As `stocking_survival`, on this curve."""
        message = "end_weight is {} g; it cannot be below start_weight, {} g."
        require(end_weight >= start_weight, message, end_weight, start_weight)
        nodes, weights = np.polynomial.legendre.leggauss(48)
        given = [x for x in (start_weight, end_weight, years, w_inf, k) if x is not None]
        share = ((nodes + 1) / 2).reshape(-1, *[1] * np.broadcast(*given).ndim)
        first, last = np.cbrt(start_weight), np.cbrt(end_weight)
        if years is not None and w_inf is None and k is None:
            # Evenly in ln L, where the integrand is smooth however small the seed fish.
            length = first * (last / first) ** share
            pace = np.where(last > first, length * np.log(last / first) / (last - first), 1) * years
        elif years is None and w_inf is not None and k is not None:
            require_below_w_inf(end_weight, w_inf, "end_weight")
            l_inf = np.cbrt(w_inf)
            odds, end_odds = first / (l_inf - first), last / (l_inf - last)
            length = l_inf / (1 + 1 / (odds * (end_odds / odds) ** share))
            pace = length / l_inf / k * np.log(end_odds / odds)
        else:
            raise EcoboxError("give either years, or both w_inf and k, for the time to grow.")
        return np.exp(-np.tensordot(weights / 2, self.m_unit * length ** (3 * self.b) * pace, 1))

    def as_estimate(self) -> Estimate:
        keys = ("m_unit", "m_unit_limits", "b", "b_limits")
        return Estimate(self.b, details={key: getattr(self, key) for key in keys}, fit=self)


@estimator(unit="")
def lorenzen1996_curve(system: System = "natural", zone: Zone | None = None) -> MortalityCurve:
    """The published Mu and b of a system, with their 90% limits. Its value is b.

    system : the ecosystem or culture system
    zone : the latitude, for natural and ponds_cages only

    Source: Lorenzen 1996, Tables I and II.
    """
    if (system, zone) not in _PUBLISHED:
        raise EcoboxError(
            f"Lorenzen has no {zone} estimate for {system}. There are zones for natural, and "
            "tropical and temperate for ponds_cages."
        )
    b, b_low, b_high, m_unit, m_low, m_high = _PUBLISHED[system, zone]
    return MortalityCurve(m_unit, b, (m_low, m_high), (b_low, b_high))


@estimator("m")
def lorenzen1996(weight: Positive, system: System = "natural", zone: Zone | None = None) -> Numbers:
    """M of juvenile and adult fish of a given weight.

    The paper's limits are those of its line and not of single stocks, so no interval is given.

    weight : body weight (g)
    system : the ecosystem or culture system
    zone : the latitude, for natural and ponds_cages only

    Source: Lorenzen 1996, equation 2.
    """
    _warn_of_larvae("weight", weight)
    return lorenzen1996_curve(system, zone).predict(weight)


@estimator(unit="")
def lorenzen1996_survival(
    weight: Positive, system: System = "natural", zone: Zone | None = None
) -> Numbers:
    """The share of fish that survive a year at a given weight.

    weight : body weight (g)
    system : the ecosystem or culture system
    zone : the latitude, for natural and ponds_cages only

    Source: Lorenzen 1996, Figure 6.
    """
    return np.exp(-lorenzen1996(weight, system, zone))


@estimator("m")
def lorenzen1996_population(
    w_inf: Positive,
    k: Positive,
    f: NotNegative = 0,
    start_weight: Positive | None = None,
    system: System = "natural",
    zone: Zone | None = None,
) -> Numbers:
    """The biomass-weighted M of a steady population. Unfished, that is its P/B; fished, add F.

    Where growth is slow for the fish's size, the young hold most of the biomass, and the result
    depends strongly on start_weight: set it to the smallest fish that the group's biomass counts.

    w_inf : asymptotic weight (g)
    k : von Bertalanffy K (per year)
    f : fishing mortality, which makes the population younger (per year)
    start_weight : the smallest fish counted; a thousandth of W∞ if left out (g)
    system : the ecosystem or culture system
    zone : the latitude, for natural and ponds_cages only

    Source: Lorenzen 1996, equation 2, over a von Bertalanffy cohort.
    """
    return lorenzen1996_curve(system, zone).population_mean(w_inf, k, f, start_weight)


@estimator("m")
def lorenzen1996_sample(
    weight: PositiveSample, count: CountSample, system: System = "natural", zone: Zone | None = None
) -> Numbers:
    """The biomass-weighted M of a sampled population.

    weight : each weight class (g)
    count : the number of fish in it
    system : the ecosystem or culture system
    zone : the latitude, for natural and ponds_cages only

    Source: Lorenzen 1996, equation 2.
    """
    require(count.any(), "every count is 0.")
    return (count * weight * lorenzen1996(weight, system, zone)).sum() / (count * weight).sum()


@estimator(unit="")
def stocking_survival(
    start_weight: Positive,
    end_weight: Positive,
    years: Positive | None = None,
    w_inf: Positive | None = None,
    k: Positive | None = None,
    system: System = "natural",
    zone: Zone | None = None,
) -> Numbers:
    """The share of stocked fish that survive to harvest.

    Give years, for steady growth in length over that time, or else w_inf and k.

    start_weight : weight at stocking (g)
    end_weight : weight at harvest (g)
    years : time from stocking to harvest (years)
    w_inf : asymptotic weight (g)
    k : von Bertalanffy K (per year)
    system : the ecosystem or culture system
    zone : the latitude, for natural and ponds_cages only

    Source: Lorenzen 1996, equation 2, along the growth curve.
    """
    _warn_of_larvae("start_weight", start_weight)
    return lorenzen1996_curve(system, zone).survival(start_weight, end_weight, years, w_inf, k)


class MortalityParts(NamedTuple):
    """Rates per year, and the exponent of predation mortality at this weight."""

    predation: Numbers
    non_predation: Numbers
    predation_exponent: Numbers

    def as_estimate(self) -> Estimate:
        return Estimate(self.predation, details=self._asdict())


@estimator()
def lorenzen1996_predation(
    weight: Positive,
    non_predation_unit: NotNegative,
    m_unit: Positive = 3.0,
    b: Real = -0.29,
    b_non_predation: Real = -0.43,
) -> MortalityParts:
    """The predation part of M, with the other part and the local exponent of predation.

    weight : body weight (g)
    non_predation_unit : mortality from other causes at 1 g; the paper tries 0, 1 and 2 (per year)
    m_unit : natural mortality at 1 g (per year)
    b : its exponent
    b_non_predation : the exponent of the other causes, as found in aquaculture

    Source: Lorenzen 1996, equations 3 and A4.
    """
    other = non_predation_unit * weight**b_non_predation
    predation = m_unit * weight**b - other
    require(predation > 0, "at {} g other causes would exceed M; lower non_predation_unit.", weight)
    return MortalityParts(predation, other, b + other / predation * (b - b_non_predation))


def _warn_of_larvae(name: str, weight: Numbers) -> None:
    warn_outside(name, weight, _SMALLEST_JUVENILE, np.inf, " g", "juvenile and adult fish")
    warn_if_giant(name, weight)
