"""Tell the rows and columns that summarise a table (totals, means) from those that are data.

A line, which is a row or a column, is a summary because it adds up. Its label only decides how much
proof is needed: "Total zooplankton" can be a group, and a sum can have no label at all.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cache

from ecobox.io.tables.agreement import Agreement, Figures, compare, count_terms
from ecobox.io.tables.headings import split_brackets
from ecobox.io.tables.units import is_unit

_SUMMARY_WORDS = re.compile(
    r"(sub)?tota(l[es]?|ux|al)|sum(a|me)?|σ|all|overall|mean|average|avg|median|min|max|std?(dev)?"
)
# Words that can stand beside one of those without making it the name of a group or a fleet.
_GENERAL_WORDS = re.compile(
    r"grand|of|the|for|dev|\d+|(catch|landing|discard|yield|gear|fleet|group|year|haul|prey|diet)e?s?"
)
# These are summaries only among other summaries or numbers: SE can also be the south-east.
_SPREAD = re.compile(r"(?i)s\.?[de]\.?|c\.?v\.?|n")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*|\d+")
_YEAR = re.compile(r"(1[5-9]|20)\d\d(?!\d)")
# Each is compared with all the others, so a table that is full of them would take too long.
_MAX_DOUBTFUL_LINES = 50
_LINES_OF_A_FOOTER = 3


class _Doubt(Enum):
    """Why a line may be a summary, with the `Agreement` that it needs.

    The values are the share of its numbers that must match, the evidence that makes it a summary,
    and the evidence that deserves a warning.
    """

    NO_YEAR = (0.5, 0.0, 0.0)
    ODD_LABEL = (0.5, 0.7, 0.3)
    SUMMARY_WORD = (0.75, 0.3, 0.3)
    LAST_COLUMN = (0.75, 1.0, 0.3)
    LAST_LINE = (0.75, 2.4, 0.3)
    ANY_LINE = (1.0, 3.0, 1.8)


_OUT_OF_PLACE = (_Doubt.NO_YEAR, _Doubt.ODD_LABEL)


@dataclass(frozen=True)
class Judgement:
    """What a doubtful line was taken for. `reason` continues a sentence about the line.

    `is_plain` marks a line that is labelled as a total and adds up, as most formats have one.
    """

    is_summary: bool
    reason: str
    is_plain: bool = False


def is_summary_label(label: str) -> bool:
    """Whether a label says no more than that its line is a summary, as "Total catch" does."""
    outside, inside = split_brackets(label)
    text = outside if outside and all(map(is_unit, inside)) else label
    text = re.sub("(?i)^total(?=catch|landing|discard)", "Total ", text)
    words = [word.casefold() for word in _WORD.findall(text)]
    own = [word for word in words if not _GENERAL_WORDS.fullmatch(word)]
    return bool(own) and all(map(_SUMMARY_WORDS.fullmatch, own))


def judge_lines(
    labels: Sequence[str],
    read_figures: Callable[[int], Figures],
    certain: Collection[int] = (),
    can_be_data: Callable[[int], bool] = lambda _: False,
    are_columns: bool = False,
) -> dict[int, Judgement]:
    """Judge each line that might be a summary, by its position in `labels`.

    The lines in `certain` are known to be data. `can_be_data` decides for a line that is labelled
    as a summary and does not add up. A column with an ordinary label can be a sum wherever it
    stands. A row can be a sum or a mean, at the top or the foot of its table.
    """
    figures, certain, judged = cache(read_figures), set(certain), dict[int, Judgement]()
    doubts = dict(_list_doubts(labels, are_columns))
    labelled: list[int] = []
    for line, label in enumerate(labels):
        is_set_apart = labelled[-1:] == [line - 1] or doubts.get(line) in _OUT_OF_PLACE
        is_spread = is_set_apart and _SPREAD.fullmatch(label)
        if line not in certain and (is_spread or is_summary_label(label)):
            labelled.append(line)
    summaries = set(labelled)

    def find_terms(line: int) -> tuple[Agreement, Sequence[int]]:
        # A subtotal stands next to its terms. Among rows, that happens too often by chance.
        can_be_subtotal = are_columns or doubts.get(line) is _Doubt.SUMMARY_WORD
        pools = _list_terms(line, len(labels), summaries, figures if can_be_subtotal else None)
        statistics = ("sum",) if are_columns and line not in labelled else ("sum", "mean")
        return max(
            (
                (compare(figures(line), [figures(i) for i in terms], statistics), terms)
                for terms in dict.fromkeys(map(tuple, pools))
                if len(terms) > (line not in labelled)
            ),
            key=lambda found: (found[0].share, found[0].rough_share),
            default=(Agreement(), ()),
        )

    in_totals = set[int]()
    for line in labelled[:_MAX_DOUBTFUL_LINES]:
        agreement, terms = find_terms(line)
        judged[line] = _judge_labelled(agreement, can_be_data(line))
        if agreement.share == 1 and agreement.evidence:
            in_totals.update(terms)
        elif not judged[line].is_summary:
            summaries.remove(line)
    judged |= dict.fromkeys(labelled[_MAX_DOUBTFUL_LINES:], _judge_labelled(Agreement(), False))
    for line in sorted(doubts.keys() - certain - in_totals - judged.keys())[-_MAX_DOUBTFUL_LINES:]:
        doubt = doubts[line]
        if doubt is _Doubt.LAST_LINE and line - 1 in summaries:
            doubt = _Doubt.ODD_LABEL
        elif doubt is _Doubt.LAST_LINE and are_columns and _count_numbers(figures(line)) > 1:
            doubt = _Doubt.LAST_COLUMN
        if found := _judge_unlabelled(find_terms(line)[0], doubt):
            judged[line] = found
            summaries.update([line] * found.is_summary)
        elif are_columns and in_totals and not any("sub" in labels[i].lower() for i in labelled):
            judged[line] = Judgement(False, "is not included in the table's total")
    return dict(sorted(judged.items()))


def _count_numbers(figures: Figures) -> int:
    return sum(bool(figure and figure.value) for figure in figures)


def _list_terms(
    line: int, count: int, summaries: set[int], figures: Callable[[int], Figures] | None
) -> Iterator[list[int]]:
    """Yield the sets of lines that a line may summarise. With `figures`, look for subtotals too."""
    before = [i for i in range(line) if i not in summaries]
    after = [i for i in range(line + 1, count) if i not in summaries]
    start = max((i for i in summaries if i < line), default=-1)
    yield from (before + after, before, [i for i in before if i > start])
    for run in (before[::-1], before, after):
        if figures and (terms := count_terms(figures(line), [figures(i) for i in run])) > 1:
            yield sorted(run[:terms])


def _list_doubts(labels: Sequence[str], are_columns: bool) -> Iterator[tuple[int, _Doubt]]:
    """Yield the lines whose label or place suggests a summary, each with the reason."""
    # "1969-77" stands out among years, as "Jumlah" does among numbers and a blank among names.
    shapes = [re.sub(r"\d+", "9", _YEAR.sub("Y", re.sub(r"[^\W\d]+", "a", x))) for x in labels]
    usual, count = Counter(shapes or [""]).most_common(1)[0]
    usual = usual if count > max(1, len(labels) / 2) else ""
    has_years = sum(bool(_YEAR.match(label)) for label in labels) > max(1, len(labels) / 2)
    is_labelled = sum(map(bool, labels)) > max(1, len(labels) / 2)
    for line, label in enumerate(labels):
        if has_years and not re.search(r"\d", label):
            yield line, _Doubt.NO_YEAR
        elif (is_labelled and not label) or (usual[:1] in ("Y", "9") and shapes[line] != usual):
            yield line, _Doubt.ODD_LABEL
        elif any(_SUMMARY_WORDS.fullmatch(word.casefold()) for word in _WORD.findall(label)):
            yield line, _Doubt.SUMMARY_WORD
        elif _continues_numbering(labels, line, has_years):
            continue
        elif line == len(labels) - 1:
            yield line, _Doubt.LAST_LINE
        elif are_columns or not line or line >= len(labels) - _LINES_OF_A_FOOTER:
            yield line, _Doubt.ANY_LINE


def _continues_numbering(labels: Sequence[str], line: int, has_years: bool) -> bool:
    if has_years:  # a mean of years has decimals, or repeats a year in the last line
        return "." not in labels[line] and (line < len(labels) - 1 or labels[-1] not in labels[:-1])
    start = max(0, line - 1)
    first, second, *_ = [*labels[start : start + 2], ""]
    return first.isdecimal() and second == str(int(first[:9]) + 1)


def _judge_labelled(agreement: Agreement, can_be_data: bool) -> Judgement:
    if agreement.share == 1:
        return Judgement(True, f"is the {agreement.statistic} of the others", True)
    if can_be_data and agreement.rough_share < 0.5:
        return Judgement(False, "is named like a total, but is not the sum of the others")
    reason = "is named as a summary, though it is not the sum or mean of the others"
    return Judgement(True, f"{reason}. If it is data, rename it")


def _judge_unlabelled(agreement: Agreement, doubt: _Doubt) -> Judgement | None:
    share, proof, notable = doubt.value
    reason = f"is the {agreement.statistic} of the others"
    if agreement.share >= share and agreement.evidence > proof:
        return Judgement(True, reason)
    if doubt is _Doubt.NO_YEAR:
        return Judgement(True, "has no year")
    # A single small number equals the mean of its neighbours too often to deserve a remark.
    notable += 1.2 * (agreement.statistic == "mean")
    return (
        Judgement(False, reason) if agreement.share == 1 and agreement.evidence > notable else None
    )
