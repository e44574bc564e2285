"""Small panels in a grid, one for each group, fleet or series."""

import math
import textwrap
from collections.abc import Collection, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ecobox.errors import EcoboxError
from ecobox.text import did_you_mean, list_names, quote, rounded, shorten

MOST_PANELS = 120


def panels(figure: Figure, titles: Sequence[str], x_label: str = "Year") -> list[Axes]:
    """Panels by year share their axis, and only the lowest are labelled."""
    if (count := len(titles)) > MOST_PANELS:
        raise EcoboxError(f"this plot takes up to {MOST_PANELS} panels; choose some with groups=.")
    if not titles:
        raise EcoboxError("there is nothing of that kind to plot.")
    columns = min(count, 2 if count == 4 else 3 if count <= 9 else 4 if count <= 24 else 6)
    rows, is_by_year = math.ceil(count / columns), x_label == "Year"
    height = (2.4 if count <= 6 else 1.55 if count <= 24 else 1.25) + 0.2 * (not is_by_year)
    figure.set_size_inches(6.8 if count == 1 else 9.6 if count <= 24 else 11.5, 1 + rows * height)
    grid = figure.subplots(rows, columns, squeeze=False).ravel()
    for spare in grid[count:]:
        spare.remove()
    for i, (axes, title) in enumerate(zip(grid, titles, strict=False)):
        width = 34 if count <= 9 else 22
        lines = textwrap.fill(shorten(title, 2 * width), width, max_lines=3, placeholder="…")
        axes.set_title(lines, fontsize=10 if count <= 24 else 8.5, pad=3)
        is_labelled = i >= count - columns or not is_by_year
        axes.tick_params(labelsize=9 if count <= 24 else 8, labelbottom=is_labelled)
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=is_by_year, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_locator(MaxNLocator(4 if count > 6 else 6, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: rounded(y, 3)))
        axes.margins(x=0)
    figure.supxlabel(x_label, fontsize=11)
    return list(grid[:count])


def from_zero(axes: Axes) -> None:
    axes.set_ylim(0, 1.08 * axes.dataLim.y1 if axes.dataLim.y1 > 0 else 1)


def legend_above(figure: Figure, axes: Sequence[Axes]) -> None:
    pairs = (zip(*one.get_legend_handles_labels(), strict=True) for one in axes)
    handles = {label: handle for own in pairs for handle, label in own}
    figure.legend(
        handles.values(), list(handles), loc="outside upper left", ncols=min(len(handles), 4)
    )


def chosen_groups(names: Sequence[str], groups: Sequence[str] | None) -> list[str]:
    groups = [groups] if isinstance(groups, str) else list(names if groups is None else groups)
    if not groups:
        raise EcoboxError("there is no group to plot.")
    for name in (name for name in groups if name not in names):
        hint = did_you_mean(name, names, f"It has {list_names(names)}.")
        raise EcoboxError(f"this plot has no group {quote(name)}. {hint}")
    return groups


def require_kind(kind: object, kinds: Collection[str]) -> None:
    if kind not in kinds:
        raise EcoboxError(f"there is no plot {quote(kind)}; it can be {list_names(kinds, 'or')}.")
