"""Natural mortality as a power of body weight, M = Mu·W^b (Lorenzen 1996)."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.estimators.equation import equation
from ecobox.estimators.growth import require_below_w_inf
from ecobox.estimators.inputs import (
    AmountSample,
    NotNegative,
    Numbers,
    Positive,
    PositiveSample,
    Real,
    require,
    warn_if_too_heavy,
    warn_outside,
)
from ecobox.estimators.registry import estimator
from ecobox.estimators.result import Estimate

System = Literal["natural", "ocean", "lakes", "rivers", "ponds_cages", "ponds", "cages", "tanks"]
Zone = Literal["tropical", "temperate", "polar"]

# Tables I and II: b, then Mu, each with its 90% limits.
_PUBLISHED_CURVES = {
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
# The paper leaves out eggs and larvae, but gives no weight for them. This limit is ecobox's own.
_MIN_JUVENILE_WEIGHT = 0.01


@dataclass(frozen=True)
class MortalityCurve:
    """Natural mortality as a power of body weight.

    `lorenzen1996_curve` and `fit_mortality_curve` return one, and you can make one from your own
    parameters. `ecobox.plot` can draw it.

    Parameters
    ----------
    m_unit : float
        Natural mortality at a weight of 1 g, Mu (per year).
    b : float
        The exponent of weight.
    m_unit_limits : tuple of float, optional
        The lower and upper confidence limits of `m_unit` (per year).
    b_limits : tuple of float, optional
        The lower and upper confidence limits of `b`.
    weight : numpy.ndarray, optional
        The weights that the curve was fitted to (g).
    m : numpy.ndarray, optional
        The mortalities that the curve was fitted to (per year).

    Notes
    -----
    The equation is::

        M = m_unit * weight^b, per year with weight in g

    The confidence limits are those of the fitted line. Single stocks scatter far more widely.

    Source: Lorenzen 1996, equation 2 [1]_.

    References
    ----------
    .. [1] Lorenzen, K. 1996. The relationship between body weight and natural mortality in juvenile
       and adult fish: a comparison of natural ecosystems and aquaculture. Journal of Fish Biology
       49: 627–647.

    Examples
    --------
    >>> from ecobox.estimators import MortalityCurve
    >>> round(MortalityCurve(m_unit=3.0, b=-0.288).predict(weight=1000), 2)
    0.41
    """

    m_unit: float
    b: float
    m_unit_limits: tuple[float, float] | None = None
    b_limits: tuple[float, float] | None = None
    weight: Floats | None = field(default=None, repr=False, compare=False)
    m: Floats | None = field(default=None, repr=False, compare=False)

    @equation
    def predict(self, weight: Positive) -> Numbers:
        """Calculate the natural mortality of fish of a given weight.

        Parameters
        ----------
        weight : float or array-like
            Body weight (g).

        Returns
        -------
        float or array-like
            Natural mortality, M (per year).
        """
        return self.m_unit * weight**self.b

    @equation
    def population_mean(
        self, w_inf: Positive, k: Positive, f: NotNegative = 0, start_weight: Positive | None = None
    ) -> Numbers:
        """Calculate the biomass-weighted M of a population, as `lorenzen1996_population` does.

        Parameters
        ----------
        w_inf : float or array-like
            Asymptotic weight (g).
        k : float or array-like
            Von Bertalanffy growth coefficient K (per year).
        f : float or array-like, default 0
            Fishing mortality, which makes the population younger (per year).
        start_weight : float or array-like, optional
            Weight of the smallest fish counted (g); a thousandth of `w_inf` if left out.

        Returns
        -------
        float or array-like
            Natural mortality, M (per year).
        """
        start_weight = w_inf / 1000 if start_weight is None else start_weight
        require_below_w_inf(start_weight, w_inf, "start_weight")
        start = np.cbrt(start_weight / w_inf)
        return np.vectorize(self._cohort_mean, "d")(self.predict(w_inf), k, f, start)

    def _cohort_mean(self, m_inf: float, k: float, f: float, start: float) -> float:
        """Integrate over a cohort's life. `m_inf` is M at W∞; `start` is the first length / L∞."""
        from scipy.integrate import solve_ivp

        def rates(age: float, state: Any) -> list[float]:
            length = 1 - (1 - start) * np.exp(-k * age)
            m, biomass = m_inf * length ** (3 * self.b), (length / start) ** 3 * np.exp(-state[0])
            return [m + f, biomass * m, biomass]

        lifetime = 60 / (m_inf * min(1, start ** (3 * self.b)) + f)
        solution = solve_ivp(rates, (0, lifetime), [0, 0, 0], "DOP853", rtol=1e-10, atol=1e-13)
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
        """Calculate survival from stocking to harvest, as `stocking_survival` does.

        Give either `years`, or both `w_inf` and `k`.

        Parameters
        ----------
        start_weight : float or array-like
            Weight at stocking (g).
        end_weight : float or array-like
            Weight at harvest (g).
        years : float or array-like, optional
            Time from stocking to harvest (years).
        w_inf : float or array-like, optional
            Asymptotic weight (g).
        k : float or array-like, optional
            Von Bertalanffy growth coefficient K (per year).

        Returns
        -------
        float or array-like
            The proportion of the fish that survive.
        """
        message = "end_weight is {} g; it cannot be below start_weight, which is {} g."
        require(end_weight >= start_weight, message, end_weight, start_weight)
        nodes, weights = np.polynomial.legendre.leggauss(48)
        given = [x for x in (start_weight, end_weight, years, w_inf, k) if x is not None]
        fraction = ((nodes + 1) / 2).reshape(-1, *[1] * np.broadcast(*given).ndim)
        first, last = np.cbrt(start_weight), np.cbrt(end_weight)
        if years is not None and w_inf is None and k is None:
            # Integrate over ln(length), where the integrand is smooth even for very small fish.
            length = first * (last / first) ** fraction
            pace = np.where(last > first, length * np.log(last / first) / (last - first), 1) * years
        elif years is None and w_inf is not None and k is not None:
            require_below_w_inf(end_weight, w_inf, "end_weight")
            l_inf = np.cbrt(w_inf)
            odds, end_odds = first / (l_inf - first), last / (l_inf - last)
            length = l_inf / (1 + 1 / (odds * (end_odds / odds) ** fraction))
            pace = length / l_inf / k * np.log(end_odds / odds)
        else:
            raise EcoboxError("give either years, or both w_inf and k, to set the growth period.")
        return np.exp(-np.tensordot(weights / 2, self.m_unit * length ** (3 * self.b) * pace, 1))

    def as_estimate(self) -> Estimate:
        """Convert the curve to an `Estimate`.

        Returns
        -------
        Estimate
            Its value is b. Its `details` are ``m_unit``, ``b`` and their limits.
        """
        keys = ("m_unit", "m_unit_limits", "b", "b_limits")
        return Estimate(self.b, details={key: getattr(self, key) for key in keys}, fit=self)


@estimator(unit="")
def lorenzen1996_curve(system: System = "natural", zone: Zone | None = None) -> MortalityCurve:
    """Look up Lorenzen's mortality-weight curve for a system, with its 90% confidence limits.

    The method's value is the exponent b.

    Parameters
    ----------
    system : {"natural", "ocean", "lakes", "rivers", "ponds_cages", "ponds", "cages", "tanks"}, \
default "natural"
        Ecosystem or aquaculture system; natural combines ocean, lakes and rivers.
    zone : {"tropical", "temperate", "polar"}, optional
        Latitudinal zone, for the systems natural and ponds_cages only.

    Returns
    -------
    MortalityCurve
        Mu (per year) and b, each with its limits.

    Raises
    ------
    EcoboxError
        If the paper has no curve for this system in this zone.

    Notes
    -----
    The equations are::

        M = Mu * W^b, per year with the weight W in g
        M = 3.00 * W^-0.288, for natural
        M = 3.69 * W^-0.305, for ocean
        M = 3.37 * W^-0.291, for lakes
        M = 2.53 * W^-0.289, for rivers
        M = 2.24 * W^-0.423, for ponds_cages
        M = 2.23 * W^-0.382, for ponds
        M = 2.04 * W^-0.461, for cages
        M = 0.91 * W^-0.427, for tanks
        M = 3.08 * W^-0.210, for natural, tropical
        M = 3.13 * W^-0.309, for natural, temperate
        M = 1.69 * W^-0.292, for natural, polar
        M = 1.96 * W^-0.416, for ponds_cages, tropical
        M = 2.85 * W^-0.427, for ponds_cages, temperate

    The curves are for juvenile and adult fish. The tropical zone is from 0 to 30° of latitude, the
    temperate zone from 30 to 60°, and the polar zone from 60 to 90°.

    Source: Lorenzen 1996, Tables I and II [1]_.

    References
    ----------
    .. [1] Lorenzen, K. 1996. The relationship between body weight and natural mortality in juvenile
       and adult fish: a comparison of natural ecosystems and aquaculture. Journal of Fish Biology
       49: 627–647.

    Examples
    --------
    >>> from ecobox.estimators import lorenzen1996_curve
    >>> curve = lorenzen1996_curve("ocean")
    >>> curve.m_unit, curve.b, curve.b_limits
    (3.69, -0.305, (-0.351, -0.257))
    """
    if (system, zone) not in _PUBLISHED_CURVES:
        raise EcoboxError(
            f"the paper has no {zone} estimate for {system}. Leave out zone, or use the system "
            "natural (any zone) or ponds_cages (tropical or temperate)."
        )
    b, b_low, b_high, m_unit, m_low, m_high = _PUBLISHED_CURVES[system, zone]
    return MortalityCurve(m_unit, b, (m_low, m_high), (b_low, b_high))


@estimator("m")
def lorenzen1996(weight: Positive, system: System = "natural", zone: Zone | None = None) -> Numbers:
    """Estimate M of juvenile and adult fish from their weight.

    Parameters
    ----------
    weight : float or array-like
        Body weight (g).
    system : {"natural", "ocean", "lakes", "rivers", "ponds_cages", "ponds", "cages", "tanks"}, \
default "natural"
        Ecosystem or aquaculture system.
    zone : {"tropical", "temperate", "polar"}, optional
        Latitudinal zone, for the systems natural and ponds_cages only.

    Returns
    -------
    float or array-like
        Natural mortality, M (per year).

    Warns
    -----
    RangeWarning
        If a weight is below 0.01 g or above 3 t.

    Notes
    -----
    The equation is::

        M = Mu * weight^b, where by default Mu = 3.00 and b = -0.288

    `lorenzen1996_curve` lists Mu and b for each system and zone. The equation is not for eggs or
    larvae, so a weight below 0.01 g gives a warning. The estimate has no interval, because the
    paper's confidence limits are for the fitted line and not for single stocks.

    Source: Lorenzen 1996, equation 2 [1]_.

    References
    ----------
    .. [1] Lorenzen, K. 1996. The relationship between body weight and natural mortality in juvenile
       and adult fish: a comparison of natural ecosystems and aquaculture. Journal of Fish Biology
       49: 627–647.

    Examples
    --------
    >>> from ecobox.estimators import lorenzen1996
    >>> round(lorenzen1996(weight=1000), 2)
    0.41
    >>> lorenzen1996([1, 10, 100], system="ocean").round(2).tolist()
    [3.69, 1.83, 0.91]
    """
    _warn_outside_weights("weight", weight)
    return lorenzen1996_curve(system, zone).predict(weight)


@estimator(unit="")
def lorenzen1996_survival(
    weight: Positive, system: System = "natural", zone: Zone | None = None
) -> Numbers:
    """Estimate the proportion of fish of a given weight that survive for a year.

    Parameters
    ----------
    weight : float or array-like
        Body weight (g).
    system : {"natural", "ocean", "lakes", "rivers", "ponds_cages", "ponds", "cages", "tanks"}, \
default "natural"
        Ecosystem or aquaculture system.
    zone : {"tropical", "temperate", "polar"}, optional
        Latitudinal zone, for the systems natural and ponds_cages only.

    Returns
    -------
    float or array-like
        Annual survival, from 0 to 1.

    Warns
    -----
    RangeWarning
        If a weight is below 0.01 g or above 3 t.

    Notes
    -----
    The equation is::

        S = exp(-Mu * weight^b), where by default Mu = 3.00 and b = -0.288

    `lorenzen1996_curve` lists Mu and b for each system and zone. The equation is for unfished
    juveniles and adults, and the weight is taken as constant over the year. For growing fish, use
    `stocking_survival`.

    Source: Lorenzen 1996, Figure 6 [1]_.

    References
    ----------
    .. [1] Lorenzen, K. 1996. The relationship between body weight and natural mortality in juvenile
       and adult fish: a comparison of natural ecosystems and aquaculture. Journal of Fish Biology
       49: 627–647.

    Examples
    --------
    The paper gives 5% at 1 g, and 66% at 1 kg:

    >>> from ecobox.estimators import lorenzen1996_survival
    >>> lorenzen1996_survival([1, 1000]).round(2).tolist()
    [0.05, 0.66]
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
    """Estimate the biomass-weighted M of a population at equilibrium, from its growth.

    For an unfished population, the result is its P/B. For a fished population, add F.

    Parameters
    ----------
    w_inf : float or array-like
        Asymptotic weight (g).
    k : float or array-like
        Von Bertalanffy growth coefficient K (per year).
    f : float or array-like, default 0
        Fishing mortality, which makes the population younger (per year).
    start_weight : float or array-like, optional
        Weight of the smallest fish counted (g); a thousandth of `w_inf` if left out.
    system : {"natural", "ocean", "lakes", "rivers", "ponds_cages", "ponds", "cages", "tanks"}, \
default "natural"
        Ecosystem or aquaculture system.
    zone : {"tropical", "temperate", "polar"}, optional
        Latitudinal zone, for the systems natural and ponds_cages only.

    Returns
    -------
    float or array-like
        Natural mortality, M (per year).

    Notes
    -----
    The equations are::

        W = w_inf * (1 - exp(-k * t))^3, the weight at age t
        m = Mu * W^b, where by default Mu = 3.00 and b = -0.288
        dN/dt = -(m + f) * N, for the number of fish N
        M = integral(m * N * W) / integral(N * W),
            both over all ages t from the age at start_weight

    `lorenzen1996_curve` lists Mu and b for each system and zone. If the fish grow slowly for their
    size, the young hold most of the biomass, and the result depends strongly on `start_weight`. Set
    it to the weight of the smallest fish that the group's biomass includes.

    Source: Lorenzen 1996, equation 2 [1]_, over a von Bertalanffy cohort.

    References
    ----------
    .. [1] Lorenzen, K. 1996. The relationship between body weight and natural mortality in juvenile
       and adult fish: a comparison of natural ecosystems and aquaculture. Journal of Fish Biology
       49: 627–647.

    Examples
    --------
    >>> from ecobox.estimators import lorenzen1996_population
    >>> round(lorenzen1996_population(w_inf=1880, k=0.24, start_weight=50), 2)
    0.5
    """
    return lorenzen1996_curve(system, zone).population_mean(w_inf, k, f, start_weight)


@estimator("m")
def lorenzen1996_sample(
    weight: PositiveSample,
    count: AmountSample,
    system: System = "natural",
    zone: Zone | None = None,
) -> Numbers:
    """Estimate the biomass-weighted M of a population, from a sample of its weights.

    Parameters
    ----------
    weight : array-like
        Body weight of each weight class (g).
    count : array-like
        Number of fish in each weight class.
    system : {"natural", "ocean", "lakes", "rivers", "ponds_cages", "ponds", "cages", "tanks"}, \
default "natural"
        Ecosystem or aquaculture system.
    zone : {"tropical", "temperate", "polar"}, optional
        Latitudinal zone, for the systems natural and ponds_cages only.

    Returns
    -------
    float
        Natural mortality, M (per year).

    Warns
    -----
    RangeWarning
        If a weight is below 0.01 g or above 3 t.

    Notes
    -----
    The equations are::

        m = Mu * weight^b, where by default Mu = 3.00 and b = -0.288
        M = sum(m * count * weight) / sum(count * weight)

    `lorenzen1996_curve` lists Mu and b for each system and zone. The sample must represent the
    sizes in the population, so correct it for the selectivity of the gear first.

    Source: Lorenzen 1996, equation 2 [1]_.

    References
    ----------
    .. [1] Lorenzen, K. 1996. The relationship between body weight and natural mortality in juvenile
       and adult fish: a comparison of natural ecosystems and aquaculture. Journal of Fish Biology
       49: 627–647.

    Examples
    --------
    >>> from ecobox.estimators import lorenzen1996_sample
    >>> round(lorenzen1996_sample(weight=[10, 100, 1000], count=[500, 100, 10]), 2)
    0.79
    """
    require(count.any(), "every count is 0; at least one must be above 0.")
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
    """Estimate the proportion of stocked fish that survive to harvest.

    Give either `years`, for constant growth in length, or both `w_inf` and `k`.

    Parameters
    ----------
    start_weight : float or array-like
        Weight at stocking (g).
    end_weight : float or array-like
        Weight at harvest (g).
    years : float or array-like, optional
        Time from stocking to harvest (years).
    w_inf : float or array-like, optional
        Asymptotic weight (g).
    k : float or array-like, optional
        Von Bertalanffy growth coefficient K (per year).
    system : {"natural", "ocean", "lakes", "rivers", "ponds_cages", "ponds", "cages", "tanks"}, \
default "natural"
        Ecosystem or aquaculture system.
    zone : {"tropical", "temperate", "polar"}, optional
        Latitudinal zone, for the systems natural and ponds_cages only.

    Returns
    -------
    float or array-like
        The proportion that survive, from 0 to 1.

    Raises
    ------
    EcoboxError
        If `end_weight` is below `start_weight` or is not below `w_inf`, or if growth is not given
        in exactly one of the two ways.

    Warns
    -----
    RangeWarning
        If `start_weight` is below 0.01 g or above 3 t.

    Notes
    -----
    The equations are::

        m = Mu * W^b, where by default Mu = 3.00 and b = -0.288
        S = exp(-integral(m)), over the time t from start_weight to end_weight
        With years, W^(1/3) rises at a constant rate over that time.
        With w_inf and k, W = w_inf * (1 - exp(-k * t))^3.

    `lorenzen1996_curve` lists Mu and b for each system and zone. The result allows for natural
    mortality only.

    Source: Lorenzen 1996, equation 2 [1]_, along the growth curve.

    References
    ----------
    .. [1] Lorenzen, K. 1996. The relationship between body weight and natural mortality in juvenile
       and adult fish: a comparison of natural ecosystems and aquaculture. Journal of Fish Biology
       49: 627–647.

    Examples
    --------
    >>> from ecobox.estimators import stocking_survival
    >>> round(stocking_survival(start_weight=10, end_weight=500, years=1, system="ponds"), 2)
    0.66
    """
    _warn_outside_weights("start_weight", start_weight)
    return lorenzen1996_curve(system, zone).survival(start_weight, end_weight, years, w_inf, k)


class MortalityParts(NamedTuple):
    """The result of `lorenzen1996_predation`: natural mortality, split by its cause.

    Attributes
    ----------
    predation : float or array-like
        Predation mortality (per year).
    non_predation : float or array-like
        Natural mortality from other causes (per year).
    predation_exponent : float or array-like
        The weight exponent of predation mortality, at this weight.
    """

    predation: Numbers
    non_predation: Numbers
    predation_exponent: Numbers

    def as_estimate(self) -> Estimate:
        """Convert the result to an `Estimate`.

        Returns
        -------
        Estimate
            Its value is predation mortality (per year). Its `details` are the three attributes.
        """
        return Estimate(self.predation, details=self._asdict())


@estimator()
def lorenzen1996_predation(
    weight: Positive,
    non_predation_unit: NotNegative,
    m_unit: Positive = 3.0,
    b: Real = -0.29,
    b_non_predation: Real = -0.43,
) -> MortalityParts:
    """Split natural mortality into predation mortality and mortality from other causes.

    The method's value is predation mortality.

    Parameters
    ----------
    weight : float or array-like
        Body weight (g).
    non_predation_unit : float or array-like
        Non-predation mortality at 1 g (per year); the paper tries 0, 1 and 2.
    m_unit : float or array-like, default 3.0
        Natural mortality at 1 g (per year).
    b : float or array-like, default -0.29
        Weight exponent of natural mortality.
    b_non_predation : float or array-like, default -0.43
        Weight exponent of non-predation mortality, as found in aquaculture.

    Returns
    -------
    MortalityParts
        The two mortalities (per year), and the weight exponent of predation mortality.

    Raises
    ------
    EcoboxError
        If non-predation mortality would be as large as natural mortality, or larger.

    Notes
    -----
    The equations are::

        non_predation = non_predation_unit * weight^b_non_predation
        predation = m_unit * weight^b - non_predation
        predation_exponent = b + non_predation / predation * (b - b_non_predation)

    The paper's hypothesis is that non-predation mortality depends on weight in the wild as
    mortality does in aquaculture. The exponent of predation holds only at the weight given.

    Source: Lorenzen 1996, equations 3 and A4 [1]_.

    References
    ----------
    .. [1] Lorenzen, K. 1996. The relationship between body weight and natural mortality in juvenile
       and adult fish: a comparison of natural ecosystems and aquaculture. Journal of Fish Biology
       49: 627–647.

    Examples
    --------
    >>> from ecobox.estimators import lorenzen1996_predation
    >>> parts = lorenzen1996_predation(weight=1, non_predation_unit=1)
    >>> parts.predation, parts.non_predation, round(parts.predation_exponent, 2)
    (2.0, 1.0, -0.22)
    """
    other = non_predation_unit * weight**b_non_predation
    predation = m_unit * weight**b - other
    message = "at {} g, non-predation mortality would exceed M. Lower non_predation_unit."
    require(predation > 0, message, weight)
    return MortalityParts(predation, other, b + other / predation * (b - b_non_predation))


def _warn_outside_weights(name: str, weight: Numbers) -> None:
    warn_outside(name, weight, _MIN_JUVENILE_WEIGHT, np.inf, " g", "juvenile and adult fish")
    warn_if_too_heavy(name, weight)
