"""Measure how well a row or column matches the sum or the mean of others."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

# Published totals were added before their terms were rounded.
_ROUNDING_OF_TERMS, _ROUGHLY = 0.01, 0.1


class Figure(NamedTuple):
    """A number as it was written: `step` is the value of its last digit."""

    value: float
    step: float

    def is_near(self, number: float, tolerance: float = _ROUNDING_OF_TERMS) -> bool:
        """Tell whether this figure can be that number, rounded."""
        return abs(self.value - number) <= max(0.501 * self.step, tolerance * abs(self.value))


Figures = Sequence[Figure | None]


@dataclass(frozen=True)
class Agreement:
    """How well a line matches the sum or the mean of others.

    `share` and `rough_share` are the proportions of its numbers that match closely and roughly.
    `evidence` counts digits: data would match as closely once in 10 ** evidence times.
    """

    statistic: str = "sum"
    share: float = 0.0
    rough_share: float = 0.0
    evidence: float = 0.0


def compare(figures: Figures, others: Sequence[Figures], statistics: Collection[str]) -> Agreement:
    """Compare a line with the `statistics` of others. A row of sums can give the mean of a rate."""
    evidence, close, rough = dict.fromkeys(statistics, 0.0), [], []
    for place, figure in enumerate(figures):
        terms = [term for other in others if (term := other[place]) is not None]
        values = [term.value for term in terms]
        # A constant that the line repeats, such as the width of a net, says nothing either way.
        if figure is None or ({*values} <= {figure.value} and (values or not figure.value)):
            continue
        finest, total = min(term.step for term in (figure, *terms)), math.fsum(values)
        figure = figure if figure.value else Figure(0.0, finest)
        # Each statistic, and the span in which a number would fall by chance.
        expected = {"sum": (total, abs(total) * max(1, sum(map(bool, values)) - 1))}
        if values and "mean" in statistics:
            expected["mean"] = total / len(values), (max(values) - min(values)) / 3
        matches = {
            name: math.log10(max(1, span / max(finest, 2 * abs(figure.value - number))))
            for name, (number, span) in expected.items()
            if figure.is_near(number)
        }
        if matches:
            best = max(matches, key=matches.__getitem__)
            evidence[best] += matches[best]
        close.append(bool(matches))
        rough.append(figure.is_near(total, _ROUGHLY))
    if not close:
        return Agreement(share=1.0)
    stated = [figure and figure.value for figure in figures]
    is_copy = any(stated == [term and term.value for term in other] for other in others)
    return Agreement(
        max(evidence, key=evidence.__getitem__),
        sum(close) / len(close),
        sum(rough) / len(rough),
        0.0 if is_copy else sum(evidence.values()),
    )


def count_terms(figures: Figures, others: Sequence[Figures]) -> int:
    """Count how many of `others`, from the first, add up to a line's largest number; or give 0."""
    filled = [(abs(figure.value), place, figure) for place, figure in enumerate(figures) if figure]
    if not filled:
        return 0
    (_, place, largest), total, count = max(filled), 0.0, 0
    for position, other in enumerate(others, 1):
        total += term.value if (term := other[place]) else 0.0
        if largest.is_near(total):
            count = position
    return count
