"""The daily cycle of stomach contents: Models I and II of Jarre et al. 1991.

While the fish feed, dS/dt = c − (E + J2)·S; otherwise dS/dt = −E·S. In Model I, J2 = 0 and c is the
ingestion rate J1. In Model II, c = (E + J2)·S∞.
"""

from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.estimators.equation import equation
from ecobox.estimators.inputs import Numbers, Positive, require
from ecobox.estimators.registry import estimator
from ecobox.estimators.result import Estimate
from ecobox.estimators.time_of_day import Time, Times, format_clock_time


@dataclass(frozen=True)
class UnitCycle:
    """A daily cycle with a supply c of 1. Contents and ration are proportional to c.

    The day begins at `start`, and is cut into phases of feeding and fasting by turns. `hours` has
    the length of each phase on its last axis. `evacuation` is E, and `satiation` is J2. Each field
    can have leading axes, so that a fit can try many cycles at once.
    """

    start: Floats
    hours: Floats
    evacuation: Floats
    satiation: Floats

    def _phases(self) -> list[tuple[Floats, Floats, Floats]]:
        """List each phase's length, the rate of change of the content, and its asymptote."""
        feeding_rate = self.evacuation + self.satiation
        feeding, fasting = (feeding_rate, 1 / feeding_rate), (self.evacuation, 0 * feeding_rate)
        return [
            (self.hours[..., phase], *(fasting if phase % 2 else feeding))
            for phase in range(self.hours.shape[-1])
        ]

    def contents_at_changes(self) -> list[Floats]:
        """Return the content at the start of each phase, for a day that ends as it began."""

        def run_through_day(content: Floats) -> list[Floats]:
            contents = [content]
            for hours, rate, target in self._phases():
                contents.append(target + (contents[-1] - target) * np.exp(-rate * hours))
            return contents

        from_empty = run_through_day(np.zeros(()))[-1]
        lost = -np.expm1(-sum(rate * hours for hours, rate, _ in self._phases()))
        return run_through_day(from_empty / lost)[:-1]

    def content(self, time: Floats) -> Floats:
        """Return the content at each time, with the times on the last axis."""
        elapsed = (time - self.start[..., None]) % 24
        content = np.zeros(())
        for (hours, rate, target), first in zip(
            self._phases(), self.contents_at_changes(), strict=True
        ):
            decay = np.exp(-rate[..., None] * np.maximum(elapsed, 0))
            content = np.where(
                elapsed >= 0, target[..., None] + (first - target)[..., None] * decay, content
            )
            elapsed = elapsed - hours[..., None]
        return content

    def ration(self) -> Floats:
        """Return the food eaten in a day."""
        feeding = list(zip(self._phases(), self.contents_at_changes(), strict=True))[::2]
        # Ingestion at the full rate, less the slowing that the stomach contents cause.
        eaten = [
            hours
            - self.satiation * (target * hours - (first - target) * np.expm1(-rate * hours) / rate)
            for (hours, rate, target), first in feeding
        ]
        return np.asarray(sum(eaten))


@dataclass(frozen=True)
class StomachCycle:
    """A daily cycle of stomach contents, which `ecobox.plot` can draw.

    `stomach_cycle` returns one, and the result of `fit_stomach_cycle` has one as its `cycle`.

    Attributes
    ----------
    feeding : tuple of (float, float)
        The start and end of each feeding period (decimal hours).
    evacuation_per_hour : float
        The instantaneous rate of gastric evacuation, E (per hour).
    ingestion_per_hour : float
        The ingestion rate: J1 in Model I (g per hour), or J2 in Model II (per hour).
    asymptotic_content : float or None
        The content that feeding approaches in Model II, S∞ (g). It is None in Model I.
    residual_contents : tuple of float
        The stomach content at the start of each feeding period (g).
    daily_ration : float
        The food eaten by one fish (g per day).
    """

    feeding: tuple[tuple[float, float], ...]
    evacuation_per_hour: float
    ingestion_per_hour: float
    asymptotic_content: float | None = None

    def _build_unit_cycle(self) -> tuple[UnitCycle, float]:
        """Return the cycle for c = 1, and the supply c that scales it to grams."""
        changes = np.ravel(self.feeding)
        hours = (np.roll(changes, -1) - changes) % 24
        start, evacuation = np.array(changes[0]), np.array(self.evacuation_per_hour)
        ingestion = np.array(self.ingestion_per_hour)
        if self.asymptotic_content is None:
            return UnitCycle(start, hours, evacuation, np.zeros(())), float(ingestion)
        supply = float(evacuation + ingestion) * self.asymptotic_content
        return UnitCycle(start, hours, evacuation, ingestion), supply

    @equation
    def content(self, time: Time) -> Numbers:
        """Calculate the stomach content at a time of day.

        Parameters
        ----------
        time : str, float or array-like
            Time of day, written as "13:15" or as decimal hours.

        Returns
        -------
        float or array-like
            Stomach content (g).
        """
        cycle, supply = self._build_unit_cycle()
        return supply * cycle.content(time.ravel()).reshape(time.shape)

    @property
    def residual_contents(self) -> tuple[float, ...]:
        """The stomach content at the start of each feeding period (g)."""
        cycle, supply = self._build_unit_cycle()
        return tuple(supply * float(content) for content in cycle.contents_at_changes()[::2])

    @property
    def daily_ration(self) -> float:
        """The food eaten by one fish (g per day)."""
        cycle, supply = self._build_unit_cycle()
        return supply * float(cycle.ration())

    def as_estimate(self) -> Estimate:
        """Convert the cycle to an `Estimate`.

        Returns
        -------
        Estimate
            Its value is the daily ration (g per day). Its `details` are the cycle's parameters.
        """
        periods = (
            f"{format_clock_time(start)}-{format_clock_time(end)}" for start, end in self.feeding
        )
        details = {
            "feeding": ", ".join(periods),
            "evacuation_per_hour": self.evacuation_per_hour,
            "ingestion_per_hour": self.ingestion_per_hour,
            "residual_content": self.residual_contents[0],
        }
        if self.asymptotic_content is not None:
            details["asymptotic_content"] = self.asymptotic_content
        return Estimate(self.daily_ration, details=details, fit=self)


@estimator(unit="g per day")
def stomach_cycle(
    start: Times,
    end: Times,
    evacuation_per_hour: Positive,
    ingestion_per_hour: Positive,
    asymptotic_content: Positive | None = None,
) -> StomachCycle:
    """Calculate the daily cycle of stomach contents, and the daily ration, from known rates.

    The method's value is the daily ration.

    Parameters
    ----------
    start : array-like of str or float
        Start of each of the one or two feeding periods (clock time).
    end : array-like of str or float
        End of each feeding period (clock time).
    evacuation_per_hour : float
        Instantaneous rate of gastric evacuation, E, per hour.
    ingestion_per_hour : float
        Ingestion rate J, in grams per hour for Model I, and per hour for Model II.
    asymptotic_content : float, optional
        Stomach content that feeding approaches, S∞ (g); give it for Model II.

    Returns
    -------
    StomachCycle
        The cycle, with its daily ration (g per day).

    Raises
    ------
    EcoboxError
        If there are more than two feeding periods, or if they overlap or have zero length.

    Notes
    -----
    The equations are::

        dS/dt = I - E * S, for the content S in g, with E = evacuation_per_hour
        I = J from start to end in Model I, with J = ingestion_per_hour
        I = (E + J) * asymptotic_content - J * S from start to end in Model II
        I = 0 at all other times
        ration = integral(I), over 24 hours

    In Model I the fish feed at a constant rate. In Model II they feed more slowly as the stomach
    fills. The cycle is at equilibrium, so each day ends as it began. A feeding period can run
    across midnight.

    Source: Jarre et al. 1991, Appendix [1]_.

    References
    ----------
    .. [1] Jarre, A., Palomares, M.L., Soriano, M.L., Sambilay, V.C., Jr. and Pauly, D. 1991. Some
       new analytical and comparative methods for estimating the food consumption of fish. ICES
       Marine Science Symposia 193: 99–108.

    Examples
    --------
    The Baltic cod of the paper's Table 1, in Model II:

    >>> from ecobox.estimators import stomach_cycle
    >>> start, end = ["5:30", "14:05"], ["8:00", "18:35"]
    >>> cod = stomach_cycle(start, end, 0.25, 0.14, asymptotic_content=2.22)
    >>> round(cod.daily_ration, 2)
    4.92
    """
    require(len(start) == len(end) <= 2, "give a start and an end for one or two feeding periods.")
    feeding = tuple(sorted(zip((start % 24).tolist(), (end % 24).tolist(), strict=True)))
    changes = np.ravel(feeding)
    hours = (np.roll(changes, -1) - changes) % 24
    if not np.isclose(hours.sum(), 24) or not hours[::2].all():
        raise EcoboxError("a feeding period cannot have zero length, and periods cannot overlap.")
    asymptote = None if asymptotic_content is None else float(asymptotic_content)
    return StomachCycle(feeding, float(evacuation_per_hour), float(ingestion_per_hour), asymptote)
