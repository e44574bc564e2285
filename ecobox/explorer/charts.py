"""The layout of the Fishing tab's charts.

A template draws them from these positions, because matplotlib is too slow to follow a slider.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from ecobox.arrays import Floats
from ecobox.present.plots import BLUE, COLOURS, GREY, RED
from ecobox.text import format_change, rounded, shorten

# The size of a line chart, and the edges of its plotting area, in SVG units.
WIDTH, HEIGHT = 560, 300
LEFT, RIGHT, TOP, BOTTOM = 58, 405, 10, 258
_LABEL_HEIGHT = 15
_MAX_BARS, _MAX_LINES, _MAX_POINTS = 14, 150, 200
_MIN_RELATIVE_VALUE = 0.01


@dataclass(frozen=True)
class Line:
    """One line of a chart. A grey line has no `label`, and shows its name only as a tooltip."""

    name: str
    points: str
    colour: str
    end_y: float
    label: str = ""
    label_y: float = 0


@dataclass(frozen=True)
class LineChart:
    """A chart of lines through the years. Each tick is a position and its text."""

    y_label: str
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    lines: list[Line]


@dataclass(frozen=True)
class Bar:
    """One bar of a chart. `start` and `width` are percentages of the chart's width."""

    name: str
    text: str
    start: float
    width: float
    colour: str


def build_relative_chart(table: pd.DataFrame, y_label: str) -> LineChart:
    """Chart values relative to the Ecopath baseline, and label the lines that change most.

    The scale is logarithmic, so that halving looks as large as doubling.
    """
    logs = table.clip(lower=_MIN_RELATIVE_VALUE).transform("log")
    low, high = min(logs.min().min(), math.log(0.8)), max(logs.max().max(), math.log(1.25))
    changes = logs.abs().max().sort_values(ascending=False, kind="stable")
    logs = logs[changes.index[:_MAX_LINES]]
    ends = table.iloc[-1].clip(lower=1e-30).transform("log")
    changed = ends[[name for name in logs.columns if changes[name] > 0.005]]
    # Rising and falling lines are ranked separately, so that both kinds get labels.
    rank = changed.abs().groupby(changed > 0).rank(method="first", ascending=False)
    labelled = list(rank.sort_values(kind="stable").index[: len(COLOURS)])
    return _lay_out(logs, labelled, (low, high), _choose_log_ticks(low, high), y_label)


def _choose_log_ticks(low: float, high: float) -> dict[float, str]:
    """Choose ticks between two logarithms: the roundest numbers first, then others that fit."""
    ticks: dict[float, str] = {}
    for step, power in product((1, 2, 5, 1.5, 3, 7, 1.2, 8, 1.1, 9), (0, -1, -2, *range(1, 16))):
        at = math.log(tick := step * 10.0**power)
        has_room = all(abs(at - other) > (high - low) / 10 for other in ticks)
        if has_room and low - 1e-9 <= at <= high + 1e-9:
            ticks[at] = f"≤{rounded(tick)}" if tick == _MIN_RELATIVE_VALUE else rounded(tick)
    return ticks


def build_absolute_chart(table: pd.DataFrame, y_label: str) -> LineChart:
    """Chart amounts on a scale that starts at zero, and label the highest lines."""
    ticks = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, table.max().max() or 1)
    order = table.max().sort_values(ascending=False, kind="stable").index[:_MAX_LINES]
    labels = {float(tick): rounded(tick) for tick in ticks}
    return _lay_out(table[order], list(order[: len(COLOURS)]), (0, max(labels)), labels, y_label)


def _lay_out(
    table: pd.DataFrame,
    labelled: list[str],
    span: tuple[float, float],
    y_ticks: dict[float, str],
    y_label: str,
) -> LineChart:
    years = table.index.to_numpy(dtype=float)
    x_of = _make_scale((years[0], years[-1]), (LEFT, RIGHT))
    y_of = _make_scale(span, (BOTTOM, TOP))
    rows = np.unique(np.linspace(0, len(years) - 1, _MAX_POINTS).round().astype(int))
    xs, ys = x_of(years[rows]), y_of(table.to_numpy(dtype=float)[rows])
    ends = dict(zip(table.columns, ys[-1], strict=True))
    label_ys = dict(zip(labelled, _spread_labels([ends[name] for name in labelled]), strict=True))
    # Colours follow the order of the names, so that they do not swap as the sliders move.
    colours = dict(zip(sorted(labelled), COLOURS, strict=False))
    lines = [
        Line(
            name,
            " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, column, strict=True)),
            colours.get(name, GREY),
            ends[name],
            shorten(name, 22) if name in colours else "",
            label_ys.get(name, 0),
        )
        for name, column in zip(table.columns, ys.T, strict=True)
    ]
    x_ticks = MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]).tick_values(years[0], years[-1])
    return LineChart(
        y_label,
        [(float(x_of(x)), f"{x:.0f}") for x in x_ticks if years[0] <= x <= years[-1]],
        [(float(y_of(y)), text) for y, text in y_ticks.items()],
        sorted(lines, key=lambda line: bool(line.label)),
    )


def _make_scale(
    values: tuple[float, float], positions: tuple[float, float]
) -> Callable[[Floats | float], Floats]:
    return lambda value: np.asarray(np.interp(value, values, positions))


def _spread_labels(heights: Sequence[float]) -> list[float]:
    """Place each label as near to the end of its line as it can be without touching another."""
    order, placed = np.argsort(heights, kind="stable"), list(heights)
    for above, below in pairwise(order):
        placed[below] = max(placed[below], placed[above] + _LABEL_HEIGHT)
    for rank, line in enumerate(order[::-1]):
        placed[line] = min(placed[line], BOTTOM - rank * _LABEL_HEIGHT)
    return placed


def build_change_bars(changes: "pd.Series[float]") -> list[Bar]:
    """Make bars for the largest relative changes, from the greatest rise to the greatest fall."""
    sizes = changes.abs()
    shown = changes[sizes[sizes >= 5e-4].nlargest(_MAX_BARS).index].sort_values(ascending=False)
    # Without a limit, one very large increase would make the other bars too short to read.
    limit = min(max(sizes.max(), 0.1), 2.0)
    bars = []
    for name, change in shown.items():
        width = 50 * min(abs(change) / limit, 1)
        start, colour = (50, BLUE) if change > 0 else (50 - width, RED)
        bars.append(Bar(str(name), format_change(change), start, width, colour))
    return bars
