"""Where the marks of the live charts go. Templates draw them: matplotlib is too slow to follow."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, product

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from ecobox.arrays import Floats
from ecobox.present.plots import BLUE, COLOURS, GREY, RED
from ecobox.text import format_change, rounded, shorten

WIDTH, HEIGHT = 560, 300
LEFT, RIGHT, TOP, BOTTOM = 58, 405, 10, 258
_LINE_HEIGHT, _MOST_BARS, _MOST_LINES, _MOST_POINTS = 15, 14, 150, 200
_LEAST_MULTIPLE = 0.01


@dataclass(frozen=True)
class Line:
    """`label` is empty for one of the many grey lines, which have only a tooltip."""

    name: str
    points: str
    colour: str
    end: float
    label: str = ""
    label_at: float = 0


@dataclass(frozen=True)
class LineChart:
    y_label: str
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    lines: list[Line] = field(default_factory=list)


@dataclass(frozen=True)
class Bar:
    """`start` and `width` are percentages of the chart's width."""

    name: str
    text: str
    start: float
    width: float
    colour: str


def multiples_chart(table: pd.DataFrame, y_label: str) -> LineChart:
    """On a log scale, where halving looks as large as doubling. The largest moves are named."""
    logs = table.clip(lower=_LEAST_MULTIPLE).transform("log")
    low, high = min(logs.min().min(), math.log(0.8)), max(logs.max().max(), math.log(1.25))
    moves = logs.abs().max().sort_values(ascending=False, kind="stable")
    logs = logs[moves.index[:_MOST_LINES]]
    ends = table.iloc[-1].clip(lower=1e-30).transform("log")
    moved = ends[[name for name in logs.columns if moves[name] > 0.005]]
    # Those that rise and those that fall, in turn.
    rank = moved.abs().groupby(moved > 0).rank(method="first", ascending=False)
    named = list(rank.sort_values(kind="stable").index[: len(COLOURS)])
    return _chart(logs, named, (low, high), _log_ticks(low, high), y_label)


def _log_ticks(low: float, high: float) -> dict[float, str]:
    """The roundest first, and then any other that has room."""
    ticks: dict[float, str] = {}
    for step, power in product((1, 2, 5, 1.5, 3, 7, 1.2, 8, 1.1, 9), (0, -1, -2, *range(1, 16))):
        at = math.log(tick := step * 10.0**power)
        has_room = all(abs(at - other) > (high - low) / 10 for other in ticks)
        if has_room and low - 1e-9 <= at <= high + 1e-9:
            ticks[at] = "≤" * (tick == _LEAST_MULTIPLE) + rounded(tick)
    return ticks


def amounts_chart(table: pd.DataFrame, y_label: str) -> LineChart:
    """From zero. The largest are named."""
    ticks = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, table.max().max() or 1)
    order = table.max().sort_values(ascending=False, kind="stable").index[:_MOST_LINES]
    labels = {float(tick): rounded(tick) for tick in ticks}
    return _chart(table[order], list(order[: len(COLOURS)]), (0, max(labels)), labels, y_label)


def _chart(
    table: pd.DataFrame,
    named: list[str],
    span: tuple[float, float],
    y_ticks: dict[float, str],
    y_label: str,
) -> LineChart:
    years = table.index.to_numpy(dtype=float)
    x_of, y_of = _scale((years[0], years[-1]), (LEFT, RIGHT)), _scale(span, (BOTTOM, TOP))
    rows = np.unique(np.linspace(0, len(years) - 1, _MOST_POINTS).round().astype(int))
    xs, ys = x_of(years[rows]), y_of(table.to_numpy(dtype=float)[rows])
    ends = dict(zip(table.columns, ys[-1], strict=True))
    label_heights = dict(zip(named, _spread([ends[name] for name in named]), strict=True))
    # By the name, so that a line keeps its colour while the others come and go.
    colours = dict(zip(sorted(named), COLOURS, strict=False))
    lines = [
        Line(
            name,
            " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, column, strict=True)),
            colours.get(name, GREY),
            ends[name],
            shorten(name, 22) * (name in colours),
            label_heights.get(name, 0),
        )
        for name, column in zip(table.columns, ys.T, strict=True)
    ]
    marks = MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]).tick_values(years[0], years[-1])
    return LineChart(
        y_label,
        [(float(x_of(x)), f"{x:.0f}") for x in marks if years[0] <= x <= years[-1]],
        [(float(y_of(y)), text) for y, text in y_ticks.items()],
        sorted(lines, key=lambda line: bool(line.label)),
    )


def _scale(
    values: tuple[float, float], places: tuple[float, float]
) -> Callable[[Floats | float], Floats]:
    return lambda value: np.asarray(np.interp(value, values, places))


def _spread(heights: Sequence[float]) -> list[float]:
    """Labels as near to their lines' ends as they can be without touching."""
    order, placed = np.argsort(heights, kind="stable"), list(heights)
    for above, below in pairwise(order):
        placed[below] = max(placed[below], placed[above] + _LINE_HEIGHT)
    for rank, line in enumerate(order[::-1]):
        placed[line] = min(placed[line], BOTTOM - rank * _LINE_HEIGHT)
    return placed


def change_bars(changes: "pd.Series[float]") -> list[Bar]:
    """The largest changes, the winners first."""
    sizes = changes.abs()
    shown = changes[sizes[sizes >= 5e-4].nlargest(_MOST_BARS).index].sort_values(ascending=False)
    # One group that multiplies would leave the other bars too short to read.
    limit = min(max(sizes.max(), 0.1), 2.0)
    bars = []
    for name, change in shown.items():
        width = 50 * min(abs(change) / limit, 1)
        start, colour = (50, BLUE) if change > 0 else (50 - width, RED)
        bars.append(Bar(str(name), format_change(change), start, width, colour))
    return bars
