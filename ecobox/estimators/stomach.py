"""The daily cycle of stomach contents: Models I and II of Jarre et al. 1991.

While the fish feed, dS/dt = c − (E + J2)·S; otherwise dS/dt = −E·S. In Model I, J2 = 0 and c is the
ingestion rate J1. In Model II, c = (E + J2)·S∞.
"""

from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.estimators.clock import Time, Times, clock_text
from ecobox.estimators.equation import equation
from ecobox.estimators.inputs import Numbers, Positive, require
from ecobox.estimators.registry import estimator
from ecobox.estimators.result import Estimate


@dataclass(frozen=True)
class Cycle:
    """A day cut into phases that feed and fast by turns, from the first `start`, for c = 1.

    Each field can have leading axes, to try many cycles at once; `hours` has the phases last.
    """

    start: Floats
    hours: Floats
    evacuation: Floats
    satiation: Floats

    def _phases(self) -> list[tuple[Floats, Floats, Floats]]:
        """The length, rate of approach and content approached of each phase."""
        feeding_rate = self.evacuation + self.satiation
        feeding, fasting = (feeding_rate, 1 / feeding_rate), (self.evacuation, 0 * feeding_rate)
        return [
            (self.hours[..., phase], *(fasting if phase % 2 else feeding))
            for phase in range(self.hours.shape[-1])
        ]

    def contents_at_changes(self) -> list[Floats]:
        """At the start of each phase, such that the day ends as it began."""

        def through_the_day(content: Floats) -> list[Floats]:
            contents = [content]
            for hours, rate, target in self._phases():
                contents.append(target + (contents[-1] - target) * np.exp(-rate * hours))
            return contents

        from_empty = through_the_day(np.zeros(()))[-1]
        lost = -np.expm1(-sum(rate * hours for hours, rate, _ in self._phases()))
        return through_the_day(from_empty / lost)[:-1]

    def content(self, time: Floats) -> Floats:
        """The times are on the last axis."""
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
        feeding = list(zip(self._phases(), self.contents_at_changes(), strict=True))[::2]
        # What would go in at the full rate, less what the contents hold back.
        eaten = [
            hours
            - self.satiation * (target * hours - (first - target) * np.expm1(-rate * hours) / rate)
            for (hours, rate, target), first in feeding
        ]
        return np.asarray(sum(eaten))


@dataclass(frozen=True)
class StomachCycle:
    """A steady daily cycle, made by `stomach_cycle` or `fit_stomach_cycle`.

    `feeding` has each period's start and end in hours. `asymptotic_content` is None in Model I.
    """

    feeding: tuple[tuple[float, float], ...]
    evacuation_per_hour: float
    ingestion_per_hour: float
    asymptotic_content: float | None = None

    def _cycle(self) -> tuple[Cycle, float]:
        changes = np.ravel(self.feeding)
        hours = (np.roll(changes, -1) - changes) % 24
        evacuation, ingestion = (
            np.array(self.evacuation_per_hour),
            np.array(self.ingestion_per_hour),
        )
        if self.asymptotic_content is None:
            return Cycle(np.array(changes[0]), hours, evacuation, np.zeros(())), float(ingestion)
        supply = float(evacuation + ingestion) * self.asymptotic_content
        return Cycle(np.array(changes[0]), hours, evacuation, ingestion), supply

    @equation
    def content(self, time: Time) -> Numbers:
        """Stomach content in grams, at clock times or hours."""
        cycle, supply = self._cycle()
        return supply * cycle.content(time.ravel()).reshape(time.shape)

    @property
    def residual_contents(self) -> tuple[float, ...]:
        """The content in grams as each feeding period begins."""
        cycle, supply = self._cycle()
        return tuple(supply * float(content) for content in cycle.contents_at_changes()[::2])

    @property
    def daily_ration(self) -> float:
        """In grams."""
        cycle, supply = self._cycle()
        return supply * float(cycle.ration())

    def as_estimate(self) -> Estimate:
        periods = (f"{clock_text(start)}-{clock_text(end)}" for start, end in self.feeding)
        details = {
            "feeding": ", ".join(periods),
            "evacuation_per_hour": self.evacuation_per_hour,
            "ingestion_per_hour": self.ingestion_per_hour,
            "residual_content": self.residual_contents[0],
        }
        if self.asymptotic_content is not None:
            details["asymptotic_content"] = self.asymptotic_content
        return Estimate(self.daily_ration, details=details, fit=self)


@estimator(unit="g a day")
def stomach_cycle(
    start: Times,
    end: Times,
    evacuation_per_hour: Positive,
    ingestion_per_hour: Positive,
    asymptotic_content: Positive | None = None,
) -> StomachCycle:
    """The stomach's daily cycle for known rates. Its value is the daily ration.

    With asymptotic_content it is Model II, in which feeding slows as the stomach fills; without,
    Model I. A period can run across midnight.

    start : when each of the one or two feeding periods begins (clock time)
    end : when it ends (clock time)
    evacuation_per_hour : the instantaneous rate E
    ingestion_per_hour : grams in Model I, and the instantaneous rate J2 in Model II
    asymptotic_content : the content S∞ that feeding tends to (g)

    Source: Jarre et al. 1991, Appendix.
    """
    require(len(start) == len(end) <= 2, "give a start and an end for one feeding period, or two.")
    feeding = tuple(sorted(zip((start % 24).tolist(), (end % 24).tolist(), strict=True)))
    changes = np.ravel(feeding)
    hours = (np.roll(changes, -1) - changes) % 24
    if not np.isclose(hours.sum(), 24) or not hours[::2].all():
        raise EcoboxError("each feeding period must last a while, and two cannot overlap.")
    asymptote = None if asymptotic_content is None else float(asymptotic_content)
    return StomachCycle(feeding, float(evacuation_per_hour), float(ingestion_per_hour), asymptote)
