"""What the plots share: grids of panels, axes, legends, and the checks of their options."""

import math
import textwrap
from collections.abc import Collection, Sequence

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from ecobox.errors import EcoboxError
from ecobox.text import did_you_mean, list_names, quote, rounded, shorten

_MAX_PANELS = 120


def add_panels(figure: Figure, titles: Sequence[str], x_label: str = "Year") -> list[Axes]:
    """Add a grid with one panel for each title. Years are labelled only on the lowest panels."""
    if (count := len(titles)) > _MAX_PANELS:
        raise EcoboxError(f"this plot takes up to {_MAX_PANELS} panels; list fewer in groups=.")
    if not titles:
        raise EcoboxError("this result has no data for that kind of plot.")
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


def start_at_zero(axes: Axes) -> None:
    """Make the y axis run from 0 to a little above the data."""
    axes.set_ylim(0, 1.08 * axes.dataLim.y1 if axes.dataLim.y1 > 0 else 1)


def label_log_axis(axis: Axis) -> None:
    """Label the major ticks of a logarithmic axis with plain numbers, and not with powers."""
    axis.set_major_formatter(FuncFormatter(lambda number, _: rounded(number)))
    axis.set_minor_formatter(NullFormatter())


def add_legend_below(axes: Axes, columns: int = 2) -> None:
    """Add a legend under the label of the x axis."""
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=columns, fontsize=10)


def add_legend_above(figure: Figure, axes: Sequence[Axes]) -> None:
    """Add one legend for all the panels, with each label once."""
    pairs = (zip(*one.get_legend_handles_labels(), strict=True) for one in axes)
    handles = {label: handle for own in pairs for handle, label in own}
    columns = 2 if len(axes) == 1 else 4 if len(handles) <= 4 else 3  # one panel is narrow
    figure.legend(handles.values(), list(handles), loc="outside upper left", ncols=columns)


def choose_groups(names: Sequence[str], groups: Sequence[str] | None) -> list[str]:
    """Check the user's `groups` against the `names` that a plot has. None chooses them all."""
    groups = [groups] if isinstance(groups, str) else list(names if groups is None else groups)
    if not groups:
        raise EcoboxError("there is no group to plot.")
    for name in (name for name in groups if name not in names):
        hint = did_you_mean(name, names, f"Choose from {list_names(names)}.")
        raise EcoboxError(f"this plot has no group {quote(name)}. {hint}")
    return groups


def find_pair(names: Sequence[str], pair: Sequence[str], count: int = 2) -> list[int]:
    """Return the positions in `names` of the `count` different names in the user's `pair`."""
    if len(set(pair)) != count or not set(pair) <= set(names):
        raise EcoboxError(f"pair must be two of {list_names(names)}.")
    return [names.index(name) for name in pair]


def require_kind(kind: object, kinds: Collection[str]) -> None:
    """Refuse a kind of plot that is not among `kinds`."""
    if kind not in kinds:
        raise EcoboxError(f"there is no plot {quote(kind)}; kind can be {list_names(kinds, 'or')}.")
