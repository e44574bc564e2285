"""Tell the rows and columns that summarise a table (totals, means) from those that are data.

A line, which is a row or a column, is a summary because it adds up. Its label only decides how much
proof is needed: "Total zooplankton" can be a group, and a sum can have no label at all.
"""

import math
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

from ecobox.io.tables.headings import split_brackets
from ecobox.io.tables.units import is_unit

_SUMMARY_WORDS = re.compile(
    r"(sub)?tota(l[es]?|ux|al)|sum(a|me)?|σ|all|overall|mean|average|avg|median|min|max|s[de]|stdev"
)
# Words that can stand beside one of those without making it the name of a group or a fleet.
_GENERAL_WORDS = re.compile(
    r"grand|of|the|for|\d+|(catch|landing|discard|yield|gear|fleet|group|year|haul|prey|diet)e?s?"
)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*|\d+")
_YEAR = re.compile(r"(1[5-9]|20)\d\d(?!\d)")
_NUMERAL = re.compile(r"\d")
# Published totals were added before their terms were rounded.
_ROUNDING_OF_TERMS, _ROUGHLY = 0.01, 0.1
# A line with an ordinary label must match in this many digits, or it may do so by chance.
_DIGITS_BEYOND_CHANCE = 3
# Each is compared with all the others, so a table that is full of them would take too long.
_MAX_DOUBTFUL_LINES = 50


class _Doubt(Enum):
    NO_YEAR = auto()
    ODD_LABEL = auto()
    SUMMARY_WORD = auto()
    LAST_LINE = auto()


class Figure(NamedTuple):
    """A number as it was written: `step` is the value of its last digit."""

    value: float
    step: float


@dataclass(frozen=True)
class Judgement:
    """What a doubtful line was taken for. `reason` continues a sentence about the line.

    `is_plain` marks a line that is labelled as a total and adds up, as most formats have one.
    """

    is_summary: bool
    reason: str
    is_plain: bool = False


@dataclass(frozen=True)
class _Agreement:
    """How well a line matches the sum or the mean of others.

    `share` and `rough_share` are the proportions of its numbers that match closely and roughly.
    `digits` counts the digits that the match explains. `is_exact` means that every number matches.
    """

    statistic: str = ""
    share: float = 0.0
    rough_share: float = 0.0
    digits: int = 0
    is_exact: bool = False


Figures = Sequence[Figure | None]


def is_summary_label(label: str) -> bool:
    """Whether a label says no more than that its line is a summary, as "Total catch" does."""
    outside, inside = split_brackets(label)
    text = outside if outside and all(map(is_unit, inside)) else label
    words = [word.casefold() for word in _WORD.findall(text)]
    own = [word for word in words if not _GENERAL_WORDS.fullmatch(word)]
    return bool(own) and all(map(_SUMMARY_WORDS.fullmatch, own))


def judge_lines(
    labels: Sequence[str],
    read_figures: Callable[[int], Figures],
    certain: Collection[int] = (),
    can_be_data: Callable[[int], bool] = lambda _: False,
    statistics: Collection[str] = ("sum", "mean"),
) -> dict[int, Judgement]:
    """Judge each line that might be a summary, by its position in `labels`.

    The lines in `certain` are known to be data. `can_be_data` decides for a line that is labelled
    as a summary and does not add up. A line with an ordinary label can be one of `statistics`.
    """
    figures, certain, judged = cache(read_figures), set(certain), dict[int, Judgement]()
    labelled = [i for i, label in enumerate(labels) if i not in certain and is_summary_label(label)]
    summaries = set(labelled)

    def find_terms(line: int, at_least: int) -> tuple[_Agreement, list[int]]:
        others = [i for i in range(len(labels)) if i != line and i not in summaries]
        above = [i for i in others if i < line]
        start = max((i for i in summaries if i < line), default=-1)
        candidates = (others, above, [i for i in above if i > start])
        return max(
            (
                (_compare(figures(line), [figures(i) for i in terms]), list(terms))
                for terms in dict.fromkeys(map(tuple, candidates))
                if len(terms) >= at_least
            ),
            key=lambda found: (found[0].share, found[0].rough_share),
            default=(_Agreement(), []),
        )

    for line in labelled[:_MAX_DOUBTFUL_LINES]:
        agreement, terms = find_terms(line, at_least=1)
        judged[line] = _judge_labelled(agreement, can_be_data(line))
        if agreement.share == 1 and agreement.statistic:
            certain.update(terms)
        elif not judged[line].is_summary:
            summaries.remove(line)
    judged |= dict.fromkeys(labelled[_MAX_DOUBTFUL_LINES:], _judge_labelled(_Agreement(), False))
    doubts = [item for item in _list_doubts(labels) if item[0] not in certain | judged.keys()]
    for line, doubt in doubts[-_MAX_DOUBTFUL_LINES:]:
        agreement = find_terms(line, at_least=2)[0]
        if agreement.statistic not in statistics:
            agreement = _Agreement()
        if found := _judge_unlabelled(agreement, doubt):
            judged[line] = found
            summaries.update([line] * found.is_summary)
    return dict(sorted(judged.items()))


def _list_doubts(labels: Sequence[str]) -> Iterator[tuple[int, _Doubt]]:
    """Yield the lines whose label or place suggests a summary, each with the reason."""

    def is_usual(test: Callable[[str], object]) -> bool:
        return sum(bool(test(label)) for label in labels) > max(1, len(labels) / 2)

    has_years, is_numbered = is_usual(_YEAR.match), is_usual(_NUMERAL.match)
    is_labelled = is_usual(bool)
    for line, label in enumerate(labels):
        if has_years and not _YEAR.match(label):
            yield line, _Doubt.NO_YEAR
        elif (is_labelled and not label) or (is_numbered and not _NUMERAL.match(label)):
            yield line, _Doubt.ODD_LABEL
        elif any(_SUMMARY_WORDS.fullmatch(word.casefold()) for word in _WORD.findall(label)):
            yield line, _Doubt.SUMMARY_WORD
        elif line == len(labels) - 1 and not _continues_numbering(labels, has_years):
            yield line, _Doubt.LAST_LINE


def _continues_numbering(labels: Sequence[str], has_years: bool) -> bool:
    *earlier, last = labels
    if has_years:
        return last not in earlier and "." not in last
    return bool(earlier) and earlier[-1].isdecimal() and last == str(int(earlier[-1][:9]) + 1)


def _judge_labelled(agreement: _Agreement, can_be_data: bool) -> Judgement:
    if agreement.share == 1:
        return Judgement(True, f"is the {agreement.statistic or 'sum'} of the others", True)
    if can_be_data and agreement.rough_share < 0.5:
        return Judgement(False, "is named like a total, but is not the sum of the others")
    reason = "is named as a summary, though it is not the sum or mean of the others"
    return Judgement(True, f"{reason}. If it is data, rename it")


def _judge_unlabelled(agreement: _Agreement, doubt: _Doubt) -> Judgement | None:
    reason = f"is the {agreement.statistic} of the others"
    needed = {_Doubt.SUMMARY_WORD: 0.75, _Doubt.LAST_LINE: math.inf}.get(doubt, 0.5)
    if agreement.digits and agreement.share >= needed:
        return Judgement(True, reason)
    if doubt is _Doubt.NO_YEAR:
        return Judgement(True, "has no year")
    if agreement.is_exact and agreement.digits >= _DIGITS_BEYOND_CHANCE:
        return Judgement(True, reason)
    # A single small number equals the mean of its neighbours too often to deserve a remark.
    is_notable = agreement.statistic == "sum" or agreement.digits > 1
    return Judgement(False, reason) if agreement.is_exact and is_notable else None


def _compare(figures: Figures, others: Sequence[Figures]) -> _Agreement:
    """Compare a line with the sum and with the mean of others, and return the better agreement."""
    pairs = [
        (figure, [term.value for other in others if (term := other[place]) is not None])
        for place, figure in enumerate(figures)
        if figure is not None
    ]
    pairs = [(figure, terms) for figure, terms in pairs if figure.value or any(terms)]
    if not pairs:
        return _Agreement(share=1.0)
    gaps = {
        "sum": [abs(figure.value - math.fsum(terms)) for figure, terms in pairs],
        "mean": [abs(f.value - math.fsum(terms) / (len(terms) or 1)) for f, terms in pairs],
    }
    stated = [figure for figure, _ in pairs]

    def share_within(gaps: Sequence[float], tolerance: float) -> float:
        limits = (max(0.501 * f.step, tolerance * abs(f.value)) for f in stated)
        return sum(gap <= limit for gap, limit in zip(gaps, limits, strict=True)) / len(pairs)

    statistic = max(gaps, key=lambda name: share_within(gaps[name], _ROUNDING_OF_TERMS))
    # A row of totals often gives the mean of its rates.
    nearest = list(map(min, *gaps.values()))
    # A sum of one term, or a mean of equal terms, proves nothing.
    proofs = [
        figure
        for figure, terms in pairs
        if (sum(map(bool, terms)) if statistic == "sum" else len(set(terms))) > 1
    ]
    is_exact = bool(proofs) and all(
        gap <= min(0.501 * f.step, _ROUNDING_OF_TERMS * abs(f.value)) + 1e-12 * abs(f.value)
        for gap, f in zip(gaps[statistic], stated, strict=True)
    )
    explained = stated if proofs and statistic == "sum" else proofs
    return _Agreement(
        statistic,
        share_within(nearest, _ROUNDING_OF_TERMS),
        share_within(gaps["sum"], _ROUGHLY),
        sum(len(str(round(abs(figure.value) / figure.step))) for figure in explained),
        is_exact,
    )
